//! How a problem hands a run to the loop or to the search.

use colim_engine::{Error, Limits, Outcome, Progress, Settings, Start};
use colim_models::cvrp;
use colim_search::{Known, Request};

use super::Problem;
use crate::{Options, Solution};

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

pub(crate) type Ran = Result<(Outcome, Option<Solution>), Error>;

impl Run<'_> {
    /// Those of column elimination.
    pub fn settings(&self) -> Result<Settings, Error> {
        self.options.elimination(self.branching).map_err(|why| Error::Usage(why.into()))
    }

    /// Runs `search` on a problem whose solution is one path.
    pub fn on_path(
        self,
        problem: &dyn Problem,
        search: impl FnOnce(Request) -> Result<Outcome, Error>,
    ) -> Ran {
        let settings =
            self.options.search(self.branching).map_err(|why| Error::Usage(why.into()))?;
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
    pub fn on_routes(mut self, bound: impl FnOnce(Self) -> Result<Outcome, Error>) -> Ran {
        self.start.routes = self.initial.and_then(|known| known.routes().ok()).map(cvrp::labels);
        let outcome = bound(self)?;
        let routes = outcome.solution.as_ref().map(|best| cvrp::customers(&best.routes));
        Ok((outcome, routes.map(Solution::Routes)))
    }
}
