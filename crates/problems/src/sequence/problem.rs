//! How the TSP and its variants are read, run and reported.

use std::sync::Arc;

use colim_instance::{ReadError, Sequence, SolutionFault, Text, Warning};
use colim_verify::{Certificate, GoesOn, Rejection, Subject};

use crate::{About, Certifier, Problem, Ran, Reader, Request, Solution};

pub(crate) const READER: Reader = Reader {
    extensions: &["tsp", "atsp", "sop", "tsptw"],
    is_asked_for: |_| false,
    recognises: |text| Sequence::is_matrix(text) || Sequence::is_tsplib(text),
    is_instance: Sequence::is_matrix,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(Sequence::parse(text, rules)?)),
};

impl Problem for Sequence {
    fn about(&self) -> About {
        About { problem: self.problem().into(), ..self.routing().about() }
    }

    fn warnings(&self) -> &[Warning] {
        self.routing().warnings()
    }

    fn precision(&self) -> (i64, i64) {
        self.routing().precision()
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility().map(|reason| reason.to_string())
    }

    fn why_nothing_is_feasible(&self) -> &'static str {
        match self.loads() {
            Some(_) => "no path on the roads keeps the precedences within the capacity",
            None => "no tour on the roads meets all time windows and precedences",
        }
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        let routes = solution.routes()?;
        self.check(routes).map(|_| self.routing().length(routes))
    }

    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        Problem::parse_solution(self.routing(), text)
    }

    fn bound(&self, request: Request) -> Ran {
        request.on_path(|run| super::bound(self, run))
    }

    fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.routing().coordinates()
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(solution.routes()?)
    }

    /// The checker derives no precedences from windows, and knows no loads.
    fn certifier(&self) -> Option<&dyn Certifier> {
        (self.routing().windows().is_none() && self.loads().is_none()).then_some(self)
    }
}

impl Certifier for Sequence {
    fn subject(&self) -> Subject {
        Subject::of_sequence(self)
    }

    fn max_locations(&self) -> usize {
        colim_verify::sequence::MAX_LOCATIONS
    }

    fn has_checkpoints(&self) -> bool {
        false
    }

    fn verify(&self, certificate: &Certificate, goes_on: GoesOn) -> Result<(), Rejection> {
        colim_verify::sequence::certificate(self, certificate, goes_on)
    }
}
