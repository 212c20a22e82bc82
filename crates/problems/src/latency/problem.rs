//! How tours with weighted positions are read, run and reported.

use std::sync::Arc;

use colim_instance::{Latency, ReadError, SolutionFault, Text, Variant, Warning};

use super::Tour;
use crate::{About, Problem, Ran, Reader, Request, Solution};

pub(crate) const READER: Reader = Reader {
    extensions: &[],
    is_asked_for: |rules| matches!(rules.problem, Some(Variant::Latency | Variant::Position)),
    recognises: |_| false,
    is_instance: |_| false,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(Latency::parse(text, rules)?)),
};

impl Problem for Latency {
    fn about(&self) -> About {
        let problem =
            if self.sequence.routing().windows().is_some() { "position" } else { "latency" };
        About { problem: problem.into(), ..self.sequence.about() }
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn precision(&self) -> (i64, i64) {
        let (ticks_per_unit, lost) = self.sequence.precision();
        (ticks_per_unit, lost * self.weight(0))
    }

    fn infeasibility(&self) -> Option<String> {
        Problem::infeasibility(&self.sequence)
    }

    fn why_nothing_is_feasible(&self) -> &'static str {
        self.sequence.why_nothing_is_feasible()
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        Ok(self.check(solution.routes()?)?.1)
    }

    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        self.sequence.parse_solution(text)
    }

    fn bound(&self, request: Request) -> Ran {
        request.on_sequence(&Tour::new(self))
    }

    fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.sequence.coordinates()
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        Ok(self.check(solution.routes()?)?.0)
    }
}
