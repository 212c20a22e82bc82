//! Which solver works on the flow.

use colim_core::{FlowMethod, Path};
use colim_diagram::{Constraints, Flow, FlowError, FlowProblem, FlowSolver, Multipliers};
use colim_flow::{ArcLp, PathLp};
use colim_lagrange::{Bundle, Cadence, Subgradient};

use crate::Formulation;

pub(crate) enum Method {
    /// The bundle method, until the path LP is the better one.
    Opening(Box<Bundle>),
    Paths(Box<PathLp>),
    /// Another that the user chose. Branches use the path LP instead.
    Chosen(Box<dyn FlowSolver>),
}

fn bundle(first: Multipliers, formulation: &dyn Formulation) -> Bundle {
    Bundle::with_short_edge(first, formulation.short_edge()).with_shares(formulation.shares())
}

impl Method {
    pub fn new(choice: FlowMethod, first: Multipliers, formulation: &dyn Formulation) -> Self {
        let bundle = |first| Box::new(bundle(first, formulation));
        Self::Chosen(match choice {
            FlowMethod::PathLp => return Self::Paths(Box::new(PathLp::new(first, Vec::new()))),
            FlowMethod::ArcLp => Box::new(ArcLp::default()),
            FlowMethod::Lagrangian => bundle(first),
            FlowMethod::Subgradient => Box::new(Subgradient::new(first, Cadence::Batches)),
            FlowMethod::LagAdapt => Box::new(Subgradient::new(first, Cadence::Adapt)),
            FlowMethod::LagRestart => Box::new(Subgradient::new(first, Cadence::Restart)),
            _ => return Self::Opening(bundle(first)),
        })
    }

    /// The bundle method if there is a `temperature`, and else the path LP.
    pub fn resuming(
        (multipliers, paths): (Multipliers, Vec<Path>),
        temperature: Option<f64>,
        formulation: &dyn Formulation,
    ) -> Self {
        match temperature {
            Some(at) => {
                Self::Opening(Box::new(bundle(multipliers, formulation).resuming(paths, at)))
            }
            None => Self::Paths(Box::new(PathLp::new(multipliers, paths))),
        }
    }

    pub fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError> {
        match self {
            Self::Opening(bundle) => bundle.solve(problem),
            Self::Paths(lp) => lp.solve(problem),
            Self::Chosen(solver) => solver.solve(problem),
        }
    }

    /// Whether its flows are vertices of the LP.
    pub fn is_exact(&self) -> bool {
        matches!(self, Self::Paths(_))
    }

    /// About `count` promising paths, where `flow` is its last.
    pub fn paths(&self, flow: &Flow, count: usize) -> Vec<Path> {
        match self {
            Self::Opening(bundle) => bundle.cheapest_paths(count),
            Self::Paths(lp) => lp.paths(),
            Self::Chosen(_) => flow.paths.iter().map(|(path, _)| path.clone()).collect(),
        }
    }

    /// The bundle method, until it hands over.
    pub fn bundle(&self) -> Option<&Bundle> {
        if let Self::Opening(bundle) = self { Some(bundle) } else { None }
    }

    fn path_lp(&self, flow: &Flow, rows: usize) -> Self {
        Self::Paths(Box::new(PathLp::new(flow.multipliers.clone(), self.paths(flow, 3 * rows))))
    }

    /// A copy for one branch.
    pub fn fork(&self, flow: &Flow) -> Result<Self, FlowError> {
        Ok(match self {
            Self::Opening(bundle) => Self::Opening(bundle.clone()),
            Self::Paths(lp) => Self::Paths(Box::new(lp.fork()?)),
            _ => self.path_lp(flow, flow.multipliers.values.len()),
        })
    }

    /// Goes on with the path LP.
    pub fn settle(&mut self, flow: &Flow, constraints: &Constraints) {
        if !self.is_exact() {
            *self = self.path_lp(flow, constraints.rows());
        }
    }
}
