//! How pigment sequencing is read, run and reported.

use std::sync::Arc;

use colim_core::Route;
use colim_instance::{Pigments, SolutionFault, Variant, Warning};

use super::Line;
use crate::{About, Problem, Ran, Reader, Request, Solution};

pub(crate) const READER: Reader = Reader {
    extensions: &[],
    is_asked_for: |rules| rules.problem == Some(Variant::Psp),
    recognises: Pigments::recognises,
    is_instance: Pigments::recognises,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(Pigments::parse(text, rules)?)),
};

impl Problem for Pigments {
    fn about(&self) -> About {
        About::of_items(&self.heading.name, "psp", (self.orders.len(), "orders"))
    }

    fn warnings(&self) -> &[Warning] {
        &self.heading.warnings
    }

    fn infeasibility(&self) -> Option<String> {
        let period = self.overbooked_period()?;
        Some(format!("more than {period} units are due by the period {period}"))
    }

    fn bound(&self, request: Request) -> Ran {
        let reverse = |solution: &mut Option<colim_core::Solution>| {
            let routes = solution.iter_mut().flat_map(|own| &mut own.routes);
            routes.for_each(|route| *route = Route::covering(route.items().rev()));
        };
        request.on_path(|mut run| {
            reverse(&mut run.known.solution);
            let mut outcome = colim_search::sequence(&Line::new(self), run)?;
            reverse(&mut outcome.solution);
            Ok((outcome, None))
        })
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(solution.path()?)
    }
}
