//! The nodes that no other dominates, one layer at a time.

use std::collections::BTreeMap;

use colim_core::{Item, Limits, NO_ITEM, Path, Stop};

use super::graph::Pruned;
use crate::crossing::CrossingPrices;
use crate::{Dominance, Prices, PricingPass, Request};

/// A partial path.
pub(super) struct Node {
    pub item: Item,
    /// The node that it extends; the root has its own number, 0.
    pub parent: usize,
    /// Reduced, in fixed point.
    pub cost: i64,
    ticks: i64,
    memory: u64,
}

/// An arc into the node that is, or dominates, what the arc leads to.
pub(super) struct Link {
    pub tail: usize,
    /// How much dearer the arc is than the way into that node.
    pub loss: i64,
}

#[derive(Default)]
pub(super) struct Nodes {
    pub kept: Vec<Node>,
    /// The whole paths, each as a node without an item.
    pub ends: Vec<Node>,
    /// By kept node, if they were asked for.
    pub links: Vec<Vec<Link>>,
    pub arcs: u64,
    work: u64,
}

impl<M: Dominance> Pruned<M> {
    /// `None` if it takes more than `max_work`.
    pub(super) fn explore(
        &self,
        prices: &Prices,
        (max_work, with_links): (u64, bool),
        limits: &Limits,
    ) -> Result<Option<Nodes>, Stop> {
        let (crossing, mut nodes) = (CrossingPrices::new(prices), Nodes::default());
        let root = Node { item: NO_ITEM, parent: 0, cost: -prices.of_path(), ticks: 0, memory: 0 };
        let mut layers = BTreeMap::from([(0, vec![(root, self.model.root())])]);
        let mut fronts: Vec<Vec<(usize, M::State)>> = vec![Vec::new(); prices.items() + 1];
        while let Some((_, mut layer)) = layers.pop_first() {
            layer.sort_by_key(|(node, _)| node.cost);
            for (node, state) in layer {
                limits.check()?;
                if nodes.work > max_work {
                    return Ok(None);
                }
                let better = fronts[node.item].iter().rev().find(|(number, known)| {
                    let kept = &nodes.kept[*number];
                    nodes.work += 3;
                    kept.cost <= node.cost
                        && kept.memory & !node.memory == 0
                        && (*known == state || self.model.dominates(known, &state))
                });
                let (number, tail) = (better.map_or(nodes.kept.len(), |b| b.0), node.parent);
                if with_links {
                    let loss = nodes.kept.get(number).map_or(0, |kept| node.cost - kept.cost);
                    nodes.links.resize_with(nodes.links.len().max(number + 1), Vec::new);
                    nodes.links[number].extend((number > 0).then_some(Link { tail, loss }));
                }
                if better.is_some() {
                    continue;
                }
                self.model.transitions(&state, |step| {
                    (nodes.arcs, nodes.work) = (nodes.arcs + 1, nodes.work + 100);
                    let item = step.decision.item();
                    let memory = node.memory & self.memory.carried_on(node.item, item);
                    if memory & self.memory.bit(item) != 0 || !self.is_open(node.item, item) {
                        return;
                    }
                    let cost = node.cost + prices.scale().fixed(step.cost) - crossing.prize(item)
                        + crossing.surcharge(node.item, item);
                    let (ticks, memory) = (node.ticks + step.cost, memory | self.memory.bit(item));
                    let next = Node { item, parent: number, cost, ticks, memory };
                    match step.target {
                        Some(to) => {
                            layers.entry(self.model.layer(&to)).or_default().push((next, to))
                        }
                        None => nodes.ends.push(next),
                    }
                });
                fronts[node.item].push((number, state));
                nodes.kept.push(node);
            }
        }
        Ok(Some(nodes))
    }
}

impl Nodes {
    /// The best path that ends at each item, then the second best, and so on.
    pub fn cheapest_paths(mut self, prices: &Prices, request: Request) -> PricingPass {
        self.ends.retain(|end| end.cost < request.below);
        self.ends.sort_by_key(|end| end.cost);
        let least = self.ends.first().map_or(0, |end| end.cost.min(0));
        let mut seen = vec![0; prices.items() + 1];
        let mut turn = |end: &Node| {
            seen[self.kept[end.parent].item] += 1;
            seen[self.kept[end.parent].item]
        };
        let mut ranked: Vec<_> = self.ends.iter().map(|end| (turn(end), end)).collect();
        ranked.sort_by_key(|&(turn, _)| turn);
        let path = |&(_, end): &(usize, &Node)| {
            let nodes = std::iter::successors(Some(end), |node| Some(&self.kept[node.parent]));
            let items = nodes.skip(1).map(|node| node.item).take_while(|&item| item != NO_ITEM);
            Path::covering(items.collect::<Vec<_>>().into_iter().rev(), end.ticks)
        };
        let paths = ranked.iter().take(request.paths).map(path).collect();
        PricingPass::exact(paths, least, prices, self.work)
    }
}
