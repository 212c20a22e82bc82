//! A tour as the edge relaxation and the heuristic see it.

use colim_edges::{Graph, Order, Tours};
use colim_heuristic::{Times, Touring};
use colim_instance::Sequence;

use super::network::Network;

/// An instance, with what its precedences and windows imply if it has any.
pub(super) struct Edges<'a> {
    sequence: &'a Sequence,
    /// By location: those that may come right after it, and the customers that come before it.
    implied: Option<Vec<[Vec<usize>; 2]>>,
}

impl<'a> Edges<'a> {
    pub fn new<const W: usize>(sequence: &'a Sequence, network: Option<&Network<W>>) -> Self {
        let implied = network.filter(|_| sequence.has_rules()).map(|network| {
            let sets = network.next.iter().zip(&network.before);
            sets.map(|(&next, &before)| [next, before].map(|set| set.members().collect())).collect()
        });
        Self { sequence, implied }
    }

    fn order(&self) -> Option<Order> {
        let implied = self.implied.as_ref()?;
        let precedes = |first, then: usize| implied[then][1].binary_search(&first).is_ok();
        Some(Order::new(implied.len(), precedes))
    }

    pub fn graph(&self) -> Graph<'_> {
        let heads = self.implied.iter().flatten().map(|[next, _]| next.clone());
        match self.order() {
            Some(order) => Graph::ordered(self, order, heads.collect()),
            None => Graph::complete(self, self.sequence.routing().is_symmetric()),
        }
    }

    /// `cost` is that of the instance.
    pub fn touring<'b>(&self, cost: &'b (dyn Fn(usize, usize) -> i64 + Sync)) -> Touring<'b> {
        let (routing, size) = (self.sequence.routing(), self.locations());
        let mut touring = Touring::new(size, cost, routing.is_symmetric());
        let order = self.order();
        let pairs = order.iter().flat_map(Order::direct_pairs);
        for pair in pairs.filter(|&[first, then]| first != 0 && then != size) {
            touring.add_precedence(pair);
        }
        if let Some(times) = routing.windows() {
            touring.set_times(Times {
                windows: (0..size).map(|at| times.window(at)).collect(),
                services: (0..size).map(|at| times.service(at)).collect(),
                time_per_cost: times.travel(1),
            });
        }
        touring
    }
}

impl Tours for Edges<'_> {
    fn locations(&self) -> usize {
        self.sequence.routing().locations()
    }

    fn costs_from(&self, tail: usize, heads: &[usize], costs: &mut [i64]) {
        self.sequence.routing().costs_from(tail, heads, costs);
    }

    fn longest_edge(&self) -> i64 {
        self.sequence.routing().longest_road()
    }

    fn cost_of(&self, customers: &[usize]) -> Option<i64> {
        self.sequence.check(&[customers.into()]).ok()
    }
}
