//! What the front needs to know of each kind of problem.

use std::fmt::Debug;

use colim_diagram::Label;
use colim_engine::{Journal, Limits, Progress, Start};
use colim_instance::{Operation, ReadError, SolutionFault, SolutionFile, Text, Warning};
use colim_models::cvrp;
use colim_search::{Known, Request};
use colim_verify::{Certificate, Rejection};

use crate::flow::Leg;
use crate::{Options, Outcome};

/// A solution of some kind of problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solution {
    /// The customers of each route, numbered as in a CVRPLIB `.sol`; or the items of each path of
    /// a [model](crate::model). An independent set is one route, of its vertices.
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

    pub(crate) fn path(&self) -> Result<&[usize], SolutionFault> {
        match self.routes()? {
            [] => Ok(&[]),
            [path] => Ok(path),
            _ => Err(SolutionFault::OtherProblem),
        }
    }
}

/// The arguments of a run, in ticks.
pub(crate) struct Run<'a> {
    pub options: &'a Options,
    pub branching: bool,
    pub start: Start,
    /// It has been checked.
    pub initial: Option<&'a Solution>,
    pub limits: &'a Limits,
    pub observer: &'a mut dyn FnMut(&Progress),
}

pub(crate) type Ran = Result<(colim_engine::Outcome, Option<Solution>), colim_engine::Error>;

impl Run<'_> {
    /// Those of column elimination.
    pub fn settings(&self) -> Result<colim_engine::Settings, colim_engine::Error> {
        self.options
            .elimination(self.branching)
            .map_err(|why| colim_engine::Error::Usage(why.into()))
    }

    /// Runs `search` on a problem whose solution is one path.
    pub fn on_path(
        self,
        problem: &dyn Problem,
        search: impl FnOnce(Request) -> Result<colim_engine::Outcome, colim_engine::Error>,
    ) -> Ran {
        let settings = self
            .options
            .search(self.branching)
            .map_err(|why| colim_engine::Error::Usage(why.into()))?;
        let sign = if problem.maximises() { -1 } else { 1 };
        let cost = self.initial.and_then(|known| problem.ticks_of(known).ok());
        self.on_routes(|Run { start, limits, observer, .. }| {
            let solution = start.routes.zip(cost).map(|(routes, cost)| colim_engine::Solution {
                cost: sign * cost,
                routes: vec![routes.concat()],
            });
            let known = Known { upper_bound: start.upper_bound, solution };
            search(Request { settings, known, limits, observer })
        })
    }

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

/// What is provided suits a problem whose solutions are routes, with whole costs.
pub(crate) trait Problem: Debug + Send + Sync {
    /// An outcome that names the instance and its rules, and knows nothing else yet.
    fn describe(&self) -> Outcome;

    fn warnings(&self) -> &[Warning] {
        &[]
    }

    /// If so, a run works on the negated ticks.
    fn maximises(&self) -> bool {
        false
    }

    /// The ticks in one of the user's units, and the most that a solution loses to them.
    fn precision(&self) -> (i64, i64) {
        (1, 0)
    }

    /// A plain reason why there is no solution.
    fn infeasibility(&self) -> Option<String> {
        None
    }

    /// What to say when a run has proved that there is no solution.
    fn why_nothing_is_feasible(&self) -> &'static str {
        "no feasible routes that the fleet allows serve each customer once"
    }

    /// The true cost of a solution.
    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        self.ticks_of(solution).map(|cost| cost as f64)
    }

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

    fn coordinates(&self) -> Option<&[[f64; 2]]> {
        None
    }

    /// Those of a path, which need not be feasible.
    fn legs(&self, labels: &[Label]) -> Vec<Leg> {
        let stops: Vec<_> = [0].into_iter().chain(Label::items(labels)).chain([0]).collect();
        stops.windows(2).map(|ends| ([ends[0], ends[1]], false)).collect()
    }

    /// The cost of a solution in ticks.
    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault>;

    /// `None` if the checker does not know this problem.
    fn certifier(&self) -> Option<&dyn Certifier> {
        None
    }
}

pub(crate) trait Certifier {
    /// The most locations for which a certificate can be checked.
    fn max_locations(&self) -> usize;

    fn certificate(&self, journal: Journal, bound: i64) -> Certificate;

    fn check_certificate(&self, certificate: &Certificate) -> Result<(), Rejection>;
}
