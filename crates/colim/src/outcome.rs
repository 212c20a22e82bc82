//! What a run reports, in the units of the instance file.

use colim_problems::Problem;
use serde::{Deserialize, Serialize};

use crate::{EdgeFlow, Operation, Solution, Status, Vehicle};

/// The state of a run. The fields mean the same as in an [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// Since the clock started.
    pub seconds: f64,
    /// No solution costs less.
    pub lower_bound: f64,
    /// The lower bound before it was rounded up to the cost grid.
    pub relaxation_bound: f64,
    /// The cost of the best solution, or the user's value if that is lower.
    pub upper_bound: Option<f64>,
    /// The finished rounds of the loop.
    pub rounds: usize,
    /// The nodes of the tree that have been taken up; zero without branching.
    pub nodes: usize,
    /// The arcs of the diagram.
    pub arcs: u64,
    /// The conflicts eliminated.
    pub conflicts: usize,
    /// The cuts in force.
    pub cuts: usize,
}

impl Progress {
    /// 100 (upper - lower) / upper. If `lower` is negative and larger in size, that size divides.
    pub fn gap_percent(&self) -> Option<f64> {
        let (lower, upper) = (self.lower_bound, self.upper_bound?);
        let size = upper.max(-lower);
        Some(if size > 0.0 { 100.0 * ((upper - lower) / size) } else { 0.0 })
    }
}

/// The result of a run. What is unknown is `None`, as are all bounds of an infeasible instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The name of the instance.
    pub instance: String,
    /// The kind of problem: `cvrp`, `vrptw`, `tspd`, `tsp`, `atsp`, `sop`, `tsptw`, `misp`, `binary`, one
    /// like `mdvrp`, `hfvrp`, `ovrp`, `pcvrptw`, `top`, `latency` or `tardiness`, or `model` for one's own.
    pub problem: String,
    /// Whether the dearest solution is the best. If so, the bounds change places: no solution is
    /// worth more than the upper bound, of which the relaxation bound is the unrounded form, and
    /// the lower bound is what the best solution is worth, or without one the least that any can be.
    #[serde(default)]
    pub maximise: bool,
    /// The number of locations, depot included.
    pub locations: usize,
    /// Why the run ended.
    pub status: Status,
    /// Why the instance is infeasible, why a gap is left that no search can close, or why the bound is
    /// no proof.
    pub reason: Option<String>,
    /// No solution costs less.
    pub lower_bound: Option<f64>,
    /// The lower bound before it was rounded up to the cost grid.
    pub relaxation_bound: Option<f64>,
    /// The cost of the best solution, or the user's value if that is lower.
    pub upper_bound: Option<f64>,
    /// As in [`Progress::gap_percent`].
    pub gap_percent: Option<f64>,
    /// The best solution, with customers numbered as in a CVRPLIB `.sol`. With a drone, this is
    /// the route of the truck.
    pub routes: Option<Vec<Vec<usize>>>,
    /// Unless all vehicles are alike and return to the one depot: that of each route.
    #[serde(default)]
    pub vehicles: Option<Vec<Vehicle>>,
    /// With a drone: the best solution.
    pub operations: Option<Vec<Operation>>,
    /// The cost of the best solution.
    pub solution_cost: Option<f64>,
    /// The fleet rule: `free`, `exactly K` or `at most K`.
    pub fleet: String,
    /// The rounding rule.
    pub rounding: String,
    /// With a drone: `strict`, `loops` or `revisits`.
    pub drone_rules: Option<String>,
    /// With a drone: how many times faster than the truck it is.
    pub drone_speed: Option<f64>,
    /// Since the clock started.
    pub seconds: f64,
    /// The finished rounds of the loop.
    pub rounds: usize,
    /// The nodes of the tree that have been taken up; zero without branching.
    #[serde(default)]
    pub nodes: usize,
    /// The arcs of the last diagram; an estimate if it was factored.
    pub arcs: u64,
    /// The conflicts eliminated.
    pub conflicts: usize,
    /// The cuts in force at the end.
    pub cuts: usize,
    /// How the file was read, wherever that is not plain: its warnings.
    #[serde(default)]
    pub notes: Vec<String>,
    /// The last fractional flow before any branch. A search has none, and neither has a run that
    /// ends within its first round.
    #[serde(skip)]
    pub flow: Vec<EdgeFlow>,
    /// The text of a certificate for the lower bound, if the options ask for one.
    #[serde(skip)]
    pub certificate: Option<String>,
    /// Why the checkpoint could not be written at the end, if so. It then holds an earlier state.
    #[serde(skip)]
    pub checkpoint_failure: Option<String>,
}

impl Outcome {
    /// That of a run which has ended in the state `last`, as yet without its solution.
    pub(crate) fn new(problem: &dyn Problem, status: Status, last: Progress) -> Self {
        let (about, is_feasible) = (problem.about(), status != Status::Infeasible);
        Self {
            instance: about.name,
            problem: about.problem,
            maximise: problem.maximises(),
            locations: about.locations,
            status,
            reason: None,
            lower_bound: is_feasible.then_some(last.lower_bound),
            relaxation_bound: is_feasible.then_some(last.relaxation_bound),
            upper_bound: last.upper_bound.filter(|_| is_feasible),
            gap_percent: last.gap_percent().filter(|_| is_feasible),
            routes: None,
            vehicles: None,
            operations: None,
            solution_cost: None,
            fleet: about.fleet.to_string(),
            rounding: about.rounding.to_string(),
            drone_rules: about.drone_rules,
            drone_speed: about.drone_speed,
            seconds: last.seconds,
            rounds: last.rounds,
            nodes: last.nodes,
            arcs: last.arcs,
            conflicts: last.conflicts,
            cuts: last.cuts,
            notes: problem.warnings().iter().map(ToString::to_string).collect(),
            flow: Vec::new(),
            certificate: None,
            checkpoint_failure: None,
        }
    }

    /// The best solution known.
    pub fn solution(&self) -> Option<Solution> {
        let operations = self.operations.clone().map(Solution::Operations);
        let of_routes = |routes: Vec<_>| match &self.vehicles {
            Some(vehicles) => Solution::Fleet(vehicles.iter().copied().zip(routes).collect()),
            None => Solution::Routes(routes),
        };
        operations.or_else(|| self.routes.clone().map(of_routes))
    }

    /// The final state, unless the instance is infeasible.
    pub fn progress(&self) -> Option<Progress> {
        let Self { seconds, upper_bound, rounds, nodes, arcs, conflicts, cuts, .. } = *self;
        let (lower_bound, relaxation_bound) = self.lower_bound.zip(self.relaxation_bound)?;
        Some(Progress {
            seconds,
            lower_bound,
            relaxation_bound,
            upper_bound,
            rounds,
            nodes,
            arcs,
            conflicts,
            cuts,
        })
    }
}
