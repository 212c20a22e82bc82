//! What the front needs to know of each kind of problem.

use std::fmt::Debug;

use colim_engine::{Journal, Limits, Progress, Settings, Start};
use colim_instance::{Operation, ReadError, SolutionFault, Text, Warning};
use colim_verify::{Certificate, Rejection};

use crate::Outcome;

/// A solution of some kind of problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solution {
    /// Of a CVRP: the customers of each route, numbered as in a CVRPLIB `.sol`.
    Routes(Vec<Vec<usize>>),
    /// Of a TSP with drone.
    Operations(Vec<Operation>),
}

/// The arguments of a run, in ticks.
pub(crate) struct Run<'a> {
    pub settings: Settings,
    pub start: Start,
    /// It has been checked.
    pub initial: Option<&'a Solution>,
    pub limits: &'a Limits,
    pub observer: &'a mut dyn FnMut(&Progress),
}

pub(crate) type Ran = Result<(colim_engine::Outcome, Option<Solution>), colim_engine::Error>;

pub(crate) trait Problem: Debug + Send + Sync {
    /// An outcome that names the instance and its rules, and knows nothing else yet.
    fn describe(&self) -> Outcome;

    fn warnings(&self) -> &[Warning];

    /// The ticks in one of the user's units, and the most that a solution loses to them.
    fn precision(&self) -> (i64, i64);

    /// A plain reason why there is no solution.
    fn infeasibility(&self) -> Option<String> {
        None
    }

    /// The true cost of a solution.
    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault>;

    /// The solution in a file, unchecked, and the cost that the file states.
    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError>;

    /// The text of a solution file.
    fn format_solution(&self, solution: &Solution) -> Result<String, SolutionFault>;

    fn bound(&self, run: Run) -> Ran;

    /// The cost of a solution in ticks.
    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault>;

    /// The most locations for which a certificate can be checked.
    fn max_certified_locations(&self) -> usize;

    fn certificate(&self, journal: Journal, bound: i64) -> Certificate;

    fn check_certificate(&self, certificate: &Certificate) -> Result<(), Rejection>;
}
