//! A search for solutions that starts from the flow.

use colim_core::{Limits, Path};
use colim_diagram::{Constraints, Diagram, Flow, FlowError, FlowProblem, Proof, ProofLog};
use colim_lagrange::dive;

use crate::Formulation;
use crate::heuristic::RunningHeuristic;
use crate::node::Node;
use crate::primal::Primal;

/// The shares of its work that the dive, and the search from there, may take.
const DIVE_SHARE: f64 = 0.5;
const TRIAL_SHARE: f64 = 0.25;
/// The least temperature of a dive, in mean costs of an item.
const COLDEST_DIVE: f64 = 0.002;
/// A dive needs this share of the flow to be on routes with so much each. On long routes it is not.
const FIRM_SHARE: f64 = 0.3;
const FIRM_FLOW: f64 = 0.03;
const PATHS_PER_ROW: usize = 10;

/// What a dive and a search need of a node. Another thread may take it.
pub(crate) struct Start {
    constraints: Constraints,
    flow: Flow,
    /// The paths and the temperature to dive with, if the flow is firm enough.
    dive: Option<(Vec<Path>, f64)>,
    seed: u64,
    work: u64,
}

impl Start {
    /// `flow` is the last of `node`.
    pub fn new((node, flow): (&Node, &Flow), seed: u64, work: u64) -> Self {
        let is_firm = |(path, flow): &&(Path, f64)| *flow >= FIRM_FLOW && path.is_elementary();
        let firm: f64 = flow.paths.iter().filter(is_firm).map(|(_, flow)| flow).sum();
        let total: f64 = flow.paths.iter().map(|(_, flow)| flow).sum();
        let rows = &node.constraints;
        let dive = (firm >= FIRM_SHARE * total).then(|| {
            let mut paths = node.method.paths(flow, PATHS_PER_ROW * rows.rows());
            paths.retain(|path| node.diagram.contains(path));
            let coldest = COLDEST_DIVE * flow.value / rows.items as f64;
            let own = node.method.bundle().map_or(0.0, |bundle| bundle.temperature());
            (paths, own.max(coldest).max(1e-9))
        });
        Self { constraints: rows.clone(), flow: flow.clone(), dive, seed, work }
    }

    /// Dives on a `copy` of the node's diagram, and searches from there. Returns the search if it
    /// has found the best solution.
    pub fn run<'a, 'd>(
        self,
        copy: impl FnOnce() -> Result<Box<dyn Diagram + 'd>, FlowError>,
        (formulation, primal): (&'a dyn Formulation, Primal),
        limits: &Limits,
    ) -> Result<Option<RunningHeuristic<'a>>, FlowError> {
        let (rows, flow) = (&self.constraints, &self.flow);
        let Some(heuristic) = formulation.heuristic(self.seed) else { return Ok(None) };
        let mut trial = RunningHeuristic::new(heuristic, rows.items);
        let work = (self.work as f64).min(limits.remaining().as_secs_f64() / trial.pace() / 3.0);
        let mut routes = Vec::new();
        if let Some((paths, temperature)) = self.dive {
            let (mut diagram, mut unrecorded) = (copy()?, Unrecorded);
            let mut problem = FlowProblem::new(&mut *diagram, rows, limits, &mut unrecorded);
            let max_work = (DIVE_SHARE * work) as u64;
            match dive(&mut problem, (&flow.multipliers, paths), temperature, max_work) {
                Err(FlowError::PricingTooSlow) => {}
                paths => routes = paths?,
            }
        }
        trial.heuristic.start_from(&routes, &flow.paths);
        trial.heuristic.expect((TRIAL_SHARE * work) as u64);
        trial.run(primal, (TRIAL_SHARE * work) as u64, limits)?;
        Ok((trial.cost <= primal.incumbent.cutoff()).then_some(trial))
    }
}

/// The diagram of a dive has memory that the run's has not, so its bounds have no certificate.
struct Unrecorded;

impl ProofLog for Unrecorded {
    fn record(&mut self, _: Proof) -> Result<(), FlowError> {
        Ok(())
    }
}
