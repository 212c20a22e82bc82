//! How asteroid routing is read, run and reported.

use std::sync::Arc;

use colim_instance::{Asteroids, SolutionFault, Warning};

use super::{TICKS_PER_UNIT, Voyage, ticks};
use crate::{About, Problem, Ran, Reader, Request, Solution};

const CONDITION: &str = "the bound is conditional, and no proof: a local optimiser prices each \
    leg, and a grid of departures and arrivals estimates the least that it can return";

pub(crate) const READER: Reader = Reader {
    extensions: &[],
    is_asked_for: |_| false,
    recognises: Asteroids::recognises,
    is_instance: Asteroids::recognises,
    names: |text, rules| {
        let all = Asteroids::parse_all(text, rules).ok()?;
        Some(all.into_iter().map(|own| own.heading.name).collect())
    },
    parse: |text, rules| Ok(Arc::new(Asteroids::parse(text, rules)?)),
};

impl Problem for Asteroids {
    fn about(&self) -> About {
        About::of_items(&self.heading.name, "arp", (self.count(), "asteroids"))
    }

    fn warnings(&self) -> &[Warning] {
        &self.heading.warnings
    }

    fn precision(&self) -> (i64, i64) {
        (TICKS_PER_UNIT, self.count() as i64)
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        Ok(self.check(solution.path()?)?.into_iter().sum())
    }

    fn bound(&self, request: Request) -> Ran {
        Ok(request.on_sequence(&Voyage(self))?.without_proof(CONDITION))
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        Ok(self.check(solution.path()?)?.into_iter().map(ticks).sum())
    }
}
