//! How single-row layout is read, run and reported.

use std::sync::Arc;

use colim_instance::{Layout, SolutionFault, Variant, Warning};

use crate::{About, Problem, Ran, Reader, Request, Solution};

pub(crate) const READER: Reader = Reader {
    extensions: &[],
    is_asked_for: |rules| rules.problem == Some(Variant::Srflp),
    recognises: Layout::recognises,
    is_instance: Layout::recognises,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(Layout::parse(text, rules)?)),
};

impl Problem for Layout {
    fn about(&self) -> About {
        About::of_items(&self.heading.name, "srflp", (self.lengths.len(), "departments"))
    }

    fn warnings(&self) -> &[Warning] {
        &self.heading.warnings
    }

    fn precision(&self) -> (i64, i64) {
        (2, 0)
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        Ok(self.ticks_of(solution)? as f64 / 2.0)
    }

    fn bound(&self, request: Request) -> Ran {
        request.on_path(|run| Ok((super::bound(self, run)?, None)))
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(solution.path()?)
    }
}
