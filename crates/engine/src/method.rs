//! Which solver works on the flow.

use colim_diagram::{Constraints, Diagram, Flow, FlowError, FlowProblem, FlowSolver, Multipliers};
use colim_flow::{ArcLp, PathLp};
use colim_lagrange::{Bundle, Cadence, Subgradient};

use crate::FlowMethod;

/// On listed paths over this many items, an exact flow is worth what the simplex method costs.
const MAX_LP_ITEMS: usize = 100;

pub(crate) enum Method {
    /// The bundle method, until the path LP is the better one.
    Opening(Box<Bundle>),
    Settled(Box<dyn FlowSolver>),
}

impl Method {
    pub fn new(choice: FlowMethod, first: Multipliers) -> Self {
        Self::Settled(match choice {
            FlowMethod::Auto => return Self::Opening(Box::new(Bundle::new(first))),
            FlowMethod::PathLp => Box::new(PathLp::new(first, Vec::new())),
            FlowMethod::ArcLp => Box::new(ArcLp::default()),
            FlowMethod::Lagrangian => Box::new(Bundle::new(first)),
            FlowMethod::Subgradient => Box::new(Subgradient::new(first, Cadence::Batches)),
            FlowMethod::LagAdapt => Box::new(Subgradient::new(first, Cadence::Adapt)),
            FlowMethod::LagRestart => Box::new(Subgradient::new(first, Cadence::Restart)),
        })
    }

    pub fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError> {
        match self {
            Self::Opening(bundle) => bundle.solve(problem),
            Self::Settled(solver) => solver.solve(problem),
        }
    }

    /// Hands over to the path LP if the time has come. Returns whether it did.
    pub fn hand_over(
        &mut self,
        flow: &Flow,
        constraints: &Constraints,
        diagram: &dyn Diagram,
    ) -> bool {
        let Self::Opening(bundle) = self else { return false };
        let is_small = diagram.is_listed() && constraints.items <= MAX_LP_ITEMS;
        if !flow.converged && !is_small {
            return false;
        }
        let paths = bundle.cheapest_paths(3 * constraints.rows());
        *self = Self::Settled(Box::new(PathLp::new(flow.multipliers.clone(), paths)));
        true
    }
}
