//! What the front needs to know of each kind of problem.

use std::fmt::Debug;

use colim_engine::{Journal, Limits, Progress, Settings, Start};
use colim_instance::{Operation, ReadError, SolutionFault, SolutionFile, Text, Warning};
use colim_models::cvrp;
use colim_verify::{Certificate, Rejection};

use crate::Outcome;

/// A solution of some kind of problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solution {
    /// The customers of each route, numbered as in a CVRPLIB `.sol`; or the items of each path of
    /// a [model](crate::model).
    Routes(Vec<Vec<usize>>),
    /// Of a TSP with drone.
    Operations(Vec<Operation>),
}

impl Solution {
    pub(crate) fn routes(&self) -> Result<&[Vec<usize>], SolutionFault> {
        match self {
            Self::Routes(routes) => Ok(routes),
            _ => Err(SolutionFault::OtherProblem),
        }
    }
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

impl Run<'_> {
    /// Runs `bound` on a problem whose solutions are routes.
    pub fn on_routes(
        mut self,
        bound: impl FnOnce(Self) -> Result<colim_engine::Outcome, colim_engine::Error>,
    ) -> Ran {
        self.start.routes = self.initial.and_then(|known| known.routes().ok()).map(cvrp::labels);
        let outcome = bound(self)?;
        let routes = outcome.solution.as_ref().map(|best| cvrp::customers(&best.routes));
        Ok((outcome, routes.map(Solution::Routes)))
    }
}

/// What is provided suits a problem whose solutions are routes.
pub(crate) trait Problem: Debug + Send + Sync {
    /// An outcome that names the instance and its rules, and knows nothing else yet.
    fn describe(&self) -> Outcome;

    fn warnings(&self) -> &[Warning] {
        &[]
    }

    /// The ticks in one of the user's units, and the most that a solution loses to them.
    fn precision(&self) -> (i64, i64);

    /// A plain reason why there is no solution.
    fn infeasibility(&self) -> Option<String> {
        None
    }

    /// The true cost of a solution.
    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault>;

    /// The solution in a file, unchecked, and the cost that the file states.
    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        SolutionFile::parse(text).map(|file| (Solution::Routes(file.routes), file.cost))
    }

    /// The text of a solution file.
    fn format_solution(&self, solution: &Solution) -> Result<String, SolutionFault> {
        let (routes, cost) = (solution.routes()?.to_vec(), Some(self.cost_of(solution)?));
        Ok(SolutionFile { routes, cost }.to_string())
    }

    fn bound(&self, run: Run) -> Ran;

    /// The cost of a solution in ticks.
    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault>;

    /// `None` if the checker does not know this problem.
    fn certifier(&self) -> Option<&dyn Certifier>;
}

pub(crate) trait Certifier {
    /// The most locations for which a certificate can be checked.
    fn max_locations(&self) -> usize;

    fn certificate(&self, journal: Journal, bound: i64) -> Certificate;

    fn check_certificate(&self, certificate: &Certificate) -> Result<(), Rejection>;
}
