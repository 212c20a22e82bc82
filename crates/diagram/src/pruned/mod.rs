//! The diagram of a model with dominance, without its nodes and arcs.
//!
//! A node is a state and a set of remembered items. A pricing pass creates only the nodes that no
//! cheaper one dominates. Conflicts are eliminated by memory, as in a factored diagram.

mod fixing;
mod graph;
mod labelling;

use colim_core::{Limits, NO_ITEM, Path, Stop};

use crate::{Diagram, Dominance, Fixing, Prices, PricingPass, Remainder, Request};
pub use graph::Pruned;

impl<M: Dominance + Clone> Diagram for Pruned<M> {
    fn price(
        &mut self,
        prices: &Prices,
        request: Request,
        limits: &Limits,
    ) -> Result<PricingPass, Stop> {
        if request.hasty {
            return Ok(PricingPass::default());
        }
        let Some(nodes) = self.explore(prices, (request.max_work, false), limits)? else {
            return Ok(PricingPass::given_up());
        };
        self.arcs = nodes.arcs;
        Ok(nodes.cheapest_paths(prices, request))
    }

    fn contains(&self, path: &Path) -> bool {
        let heads = path.decisions.iter().map(|decision| decision.item());
        let mut edges = [NO_ITEM].into_iter().chain(path.items()).zip(heads);
        edges.all(|(tail, head)| self.is_open(tail, head)) && self.memory.allows(path)
    }

    fn eliminate(&mut self, path: &Path) -> bool {
        self.memory.allows(path) && self.memory.forbid_cycle(path)
    }

    fn fix_arcs(
        &mut self,
        prices: &Prices,
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Remainder, Stop> {
        if let Some(nodes) = self.explore(prices, (fixing.max_work, true), limits)? {
            self.successors = nodes.successors_within(fixing.slack, prices.items());
        }
        Ok(Remainder::InPlace)
    }

    fn prices_rank_one(&self) -> bool {
        false
    }

    fn arcs(&self) -> u64 {
        self.arcs
    }

    fn fork<'a>(&self) -> Box<dyn Diagram + 'a>
    where
        Self: 'a,
    {
        Box::new(self.clone())
    }
}
