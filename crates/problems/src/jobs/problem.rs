//! How jobs with due dates are read, run and reported.

use std::sync::Arc;

use colim_instance::{Jobs, SolutionFault, Variant, Warning};

use super::Machine;
use crate::{About, Problem, Ran, Reader, Request, Solution};

pub(crate) const READER: Reader = Reader {
    extensions: &[],
    is_asked_for: |rules| {
        rules.due.is_some() || matches!(rules.problem, Some(Variant::Tardiness | Variant::DueDate))
    },
    recognises: Jobs::recognises,
    is_instance: Jobs::recognises,
    names: |text, rules| {
        Some(Jobs::parse_all(text, rules).ok()?.into_iter().map(|own| own.heading.name).collect())
    },
    parse: |text, rules| Ok(Arc::new(Jobs::parse(text, rules)?)),
};

impl Problem for Jobs {
    fn about(&self) -> About {
        About::of_items(&self.heading.name, self.problem, (self.jobs.len(), "jobs"))
    }

    fn warnings(&self) -> &[Warning] {
        &self.heading.warnings
    }

    fn summary(&self, solution: &Solution) -> String {
        let start = solution.path().and_then(|order| self.check(order)).map_or(0, |own| own.1);
        format!("with {} jobs from the time {start}", self.jobs.len())
    }

    fn bound(&self, request: Request) -> Ran {
        request.on_sequence(&Machine::new(self))
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        Ok(self.check(solution.path()?)?.0)
    }
}
