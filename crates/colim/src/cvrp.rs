//! The CVRP behind the front.

use colim_engine::Journal;
use colim_instance::{Cvrp, ReadError, SolutionFault, SolutionFile, Text, Warning};
use colim_models::cvrp as model;
use colim_verify::{Certificate, Rejection};

use crate::problem::{Problem, Ran, Run};
use crate::{Outcome, Solution};

fn routes(solution: &Solution) -> Result<&[Vec<usize>], SolutionFault> {
    match solution {
        Solution::Routes(routes) => Ok(routes),
        _ => Err(SolutionFault::OtherProblem),
    }
}

impl Problem for Cvrp {
    fn describe(&self) -> Outcome {
        Outcome::new(self.name(), "cvrp", self.locations(), self.fleet(), self.rounding())
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings()
    }

    /// A solution has at most two edges a customer, and each loses about a tick at most.
    fn precision(&self) -> (i64, i64) {
        (
            self.ticks_per_unit(),
            if self.costs_are_exact() { 0 } else { 2 * self.locations() as i64 },
        )
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility().map(|reason| reason.to_string())
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        let routes = routes(solution)?;
        self.check(routes).map(|_| self.length(routes))
    }

    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        SolutionFile::parse(text).map(|file| (Solution::Routes(file.routes), file.cost))
    }

    fn format_solution(&self, solution: &Solution) -> Result<String, SolutionFault> {
        let (routes, cost) = (routes(solution)?.to_vec(), Some(self.cost_of(solution)?));
        Ok(SolutionFile { routes, cost }.to_string())
    }

    fn bound(&self, mut run: Run) -> Ran {
        run.start.routes = run.initial.and_then(|initial| routes(initial).ok()).map(model::labels);
        let outcome = model::bound(self, &run.settings, run.start, run.limits, run.observer)?;
        let routes = outcome.solution.as_ref().map(|best| model::customers(&best.routes));
        Ok((outcome, routes.map(Solution::Routes)))
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(routes(solution)?)
    }

    fn max_certified_locations(&self) -> usize {
        colim_verify::cvrp::MAX_LOCATIONS
    }

    fn certificate(&self, journal: Journal, bound: i64) -> Certificate {
        model::certificate(self, journal, bound)
    }

    fn check_certificate(&self, certificate: &Certificate) -> Result<(), Rejection> {
        colim_verify::cvrp::certificate(self, certificate)
    }
}
