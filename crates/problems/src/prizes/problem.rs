//! How prize-collecting sequencing is read, run and reported.

use std::sync::Arc;

use colim_instance::{PrizeJobs, SolutionFault, Warning};

use super::Resources;
use crate::{About, Problem, Ran, Reader, Request, Solution};

pub(crate) const READER: Reader = Reader {
    extensions: &[],
    is_asked_for: |_| false,
    recognises: PrizeJobs::recognises,
    is_instance: PrizeJobs::recognises,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(PrizeJobs::parse(text, rules)?)),
};

impl Problem for PrizeJobs {
    fn about(&self) -> About {
        About::of_items(&self.heading.name, "prize-sequencing", (self.jobs.len(), "jobs"))
    }

    fn warnings(&self) -> &[Warning] {
        &self.heading.warnings
    }

    fn maximises(&self) -> bool {
        true
    }

    fn bound(&self, request: Request) -> Ran {
        request.on_sequence(&Resources::new(self))
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(solution.path()?)
    }
}
