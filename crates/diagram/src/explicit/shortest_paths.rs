//! Shortest paths over the stored arcs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Arc, Explicit};
use crate::crossing::CrossingPrices;
use crate::{Cut, Prices, PricingPass, Request};

/// The distance of a node that no path connects. Sums of two still fit.
pub const UNREACHED: i64 = i64::MAX / 4;

/// Shortest distances between each node and one end of the diagram.
pub struct Distances {
    /// By node.
    pub cost: Vec<i64>,
    /// By node: the next arc towards that end, and the node beyond it.
    pub step: Vec<(usize, u32)>,
}

impl Distances {
    fn from_end(end: u32, nodes: usize) -> Self {
        let mut distances = Self { cost: vec![UNREACHED; nodes], step: vec![(0, end); nodes] };
        distances.cost[end as usize] = 0;
        distances
    }

    #[inline]
    fn relax(&mut self, node: u32, cost: i64, step: (usize, u32)) {
        if cost < self.cost[node as usize] {
            self.cost[node as usize] = cost;
            self.step[node as usize] = step;
        }
    }

    /// The arcs from `node` to `end`, in that order.
    pub fn arcs(&self, mut node: u32, end: u32) -> Vec<usize> {
        let mut arcs = Vec::new();
        while node != end {
            let (arc, next) = self.step[node as usize];
            arcs.push(arc);
            node = next;
        }
        arcs
    }
}

impl Explicit {
    /// The reduced cost of each arc in fixed point, by arc number.
    pub fn reduced_costs(&self, prices: &Prices) -> Vec<i64> {
        let crossing = CrossingPrices::new(prices);
        let mut surcharges = FxHashMap::default();
        let mut tolls = vec![0; self.nodes.len()];
        for (cut, price) in prices.of_cuts() {
            if let Cut::Clique { nodes } = &**cut {
                nodes.iter().for_each(|&node| tolls[node as usize] += price);
            }
        }
        let mut costs = vec![UNREACHED; self.arcs.len()];
        for &tail in &self.order {
            let from = self.item_at(tail);
            let path_price = if tail == Self::ROOT { prices.of_path() } else { 0 };
            for (number, &Arc { head, decision, cost }) in self.arcs_from(tail) {
                let to = decision.item();
                costs[number] = prices.scale().fixed(cost) + tolls[head as usize]
                    - crossing.prize(to)
                    - path_price;
                if !crossing.is_empty() {
                    costs[number] += *surcharges
                        .entry((from, to))
                        .or_insert_with(|| crossing.surcharge(from, to));
                }
            }
        }
        costs
    }

    /// The forward pricing pass: distances from the root, where `cost` prices an arc given its
    /// number.
    pub fn forward(&self, cost: impl Fn(usize, &Arc) -> i64) -> Distances {
        let mut distances = Distances::from_end(Self::ROOT, self.nodes.len());
        for &tail in &self.order {
            let reached = distances.cost[tail as usize];
            if reached != UNREACHED {
                for (number, arc) in self.arcs_from(tail) {
                    distances.relax(arc.head, reached + cost(number, arc), (number, tail));
                }
            }
        }
        distances
    }

    /// The backward pricing pass: distances to the terminal.
    pub fn backward(&self, cost: impl Fn(usize, &Arc) -> i64) -> Distances {
        let mut distances = Distances::from_end(Self::TERMINAL, self.nodes.len());
        for &tail in self.order.iter().rev() {
            for (number, arc) in self.arcs_from(tail) {
                let rest = distances.cost[arc.head as usize];
                if rest != UNREACHED {
                    distances.relax(tail, rest + cost(number, arc), (number, arc.head));
                }
            }
        }
        distances
    }

    /// The shortest paths through the most promising nodes.
    pub(super) fn cheapest_paths(&self, prices: &Prices, request: Request) -> PricingPass {
        let costs = self.reduced_costs(prices);
        let (forward, backward) = (self.forward(|n, _| costs[n]), self.backward(|n, _| costs[n]));
        let mut promising: Vec<_> = (self.order.iter())
            .map(|&node| (forward.cost[node as usize] + backward.cost[node as usize], node))
            .filter(|&(cost, _)| cost < request.below.min(UNREACHED / 2))
            .collect();
        promising.sort_unstable();

        let mut on_a_path = FxHashSet::default();
        let mut paths = Vec::new();
        for (_, node) in promising {
            if paths.len() < request.paths && !on_a_path.contains(&node) {
                let to_node = forward.arcs(node, Self::ROOT).into_iter().rev();
                let path = self.path(to_node.chain(backward.arcs(node, Self::TERMINAL)));
                on_a_path.insert(Self::ROOT);
                on_a_path.extend(&path.nodes);
                paths.push(path);
            }
        }
        let least = forward.cost[Self::TERMINAL as usize].min(0);
        PricingPass::exact(paths, least, prices, 8 * self.live_arcs)
    }

    /// The arcs on which every path has a reduced cost above `slack`.
    pub(super) fn arcs_above(&self, prices: &Prices, slack: i64) -> Vec<usize> {
        let costs = self.reduced_costs(prices);
        let (forward, backward) = (self.forward(|n, _| costs[n]), self.backward(|n, _| costs[n]));
        let mut useless = Vec::new();
        for &tail in &self.order {
            for (number, arc) in self.arcs_from(tail) {
                let (before, after) =
                    (forward.cost[tail as usize], backward.cost[arc.head as usize]);
                if before.max(after) == UNREACHED || before + costs[number] + after > slack {
                    useless.push(number);
                }
            }
        }
        useless
    }
}
