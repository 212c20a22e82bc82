//! The diagram as stored nodes and arcs.

mod compile;
mod graph;
mod merged;
mod shortest_paths;
mod split;

use colim_core::{Limits, Path, Stop};

pub use graph::{Arc, Explicit};
pub use merged::Merged;
pub use shortest_paths::{Distances, UNREACHED};

use crate::{Diagram, Fixing, Prices, PricingPass, Remainder, Request};

impl Diagram for Explicit {
    fn price(
        &mut self,
        prices: &Prices,
        request: Request,
        limits: &Limits,
    ) -> Result<PricingPass, Stop> {
        limits.reserve(self.arc_slots() * size_of::<i64>())?;
        Ok(self.cheapest_paths(prices, request))
    }

    fn contains(&self, path: &Path) -> bool {
        self.trace(&path.decisions)
            .is_some_and(|arcs| Path { block: path.block, ..self.path(arcs) } == *path)
    }

    fn eliminate(&mut self, path: &Path) -> bool {
        let (Some(conflict), Some(arcs)) = (path.conflicts().next(), self.trace(&path.decisions))
        else {
            return false;
        };
        self.split(&arcs[conflict.0..=conflict.1]);
        true
    }

    fn fix_arcs(
        &mut self,
        prices: &Prices,
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Remainder, Stop> {
        limits.reserve(self.arc_slots() * (size_of::<i64>() + size_of::<usize>()))?;
        for number in self.arcs_above(prices, fixing.slack) {
            self.remove_arc(number);
        }
        Ok(Remainder::InPlace)
    }

    fn fork<'a>(&self) -> Box<dyn Diagram + 'a>
    where
        Self: 'a,
    {
        Box::new(self.clone())
    }

    fn arcs(&self) -> u64 {
        self.live_arcs
    }

    fn explicit(&self) -> Option<&Explicit> {
        Some(self)
    }
}
