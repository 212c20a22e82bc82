//! How the CVRP, with or without time windows, is read, run and reported.

use std::sync::Arc;

use colim_instance::{Cvrp, ReadError, SolutionFault, Text, Warning};
use colim_verify::{Certificate, GoesOn, Rejection, Subject};

use crate::request::certified;
use crate::{About, Certifier, Problem, Ran, Reader, Request, Solution};

const IN_DOUBT: &str = "the decimals of the file may be fractions, and the best routes fit in only \
    one of the two readings; give the loads and times as whole numbers";

pub(crate) const READER: Reader = Reader {
    extensions: &["vrp"],
    is_asked_for: |_| false,
    recognises: Cvrp::is_solomon,
    is_instance: Cvrp::is_solomon,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(Cvrp::parse(text, rules)?)),
};

impl Problem for Cvrp {
    fn about(&self) -> About {
        let about = About::new(self.name(), self.problem(), self.locations());
        About { fleet: self.fleet(), rounding: self.rounding(), ..about }
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings()
    }

    /// A solution has at most two edges a customer, and each loses about a tick at most.
    fn precision(&self) -> (i64, i64) {
        let lost = if self.costs_are_exact() { 0 } else { 2 * self.locations() as i64 };
        (self.ticks_per_unit(), lost)
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility().map(|reason| reason.to_string())
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        let routes = solution.routes()?;
        self.check(routes).map(|_| self.length(routes))
    }

    fn why_a_gap_stays(&self) -> Option<&'static str> {
        self.is_in_doubt().then_some(IN_DOUBT)
    }

    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        self.parse_solution(text).map(|file| (Solution::Routes(file.routes), file.cost))
    }

    fn bound(&self, request: Request) -> Ran {
        let certify = |journal, bound| super::certificate(self, journal, bound);
        request.on_routes(|run| certified(run, |run| super::bound(self, run), certify))
    }

    fn loads(&self, solution: &Solution) -> Vec<[String; 2]> {
        solution
            .routes()
            .unwrap_or_default()
            .iter()
            .map(|route| self.show_peak_load(route))
            .collect()
    }

    fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.coordinates()
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(solution.routes()?)
    }

    fn certifier(&self) -> Option<&dyn Certifier> {
        Some(self)
    }
}

impl Certifier for Cvrp {
    fn in_earlier_ticks(&self) -> Option<Box<dyn Certifier>> {
        Some(Box::new(self.in_ticks_by_longest_distance()?))
    }

    fn subject(&self) -> Subject {
        Subject::of_cvrp(self)
    }

    fn max_locations(&self) -> usize {
        colim_verify::cvrp::max_locations(self)
    }

    fn verify(&self, certificate: &Certificate, goes_on: GoesOn) -> Result<(), Rejection> {
        colim_verify::cvrp::certificate(self, certificate, goes_on)
    }
}
