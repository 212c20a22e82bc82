//! Compilation by A*, after Horn, Maschler, Raidl and Rönnberg.
//!
//! The diagram has no layers of equal depth. The most promising node is expanded first, and when
//! too many wait, the least promising are merged with others of the same *label*: the model's
//! layer and class, and the rough bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use colim_core::{INFINITE, Item, Limits, NO_ITEM};
use rustc_hash::FxHashMap;

use super::compile::Compiled;
use super::diagram::{Diagram, Edge};
use super::model::Sequencing;
use crate::{End, Set};

const TERMINAL: u32 = 0;

struct Node<State, const W: usize> {
    /// The model's state, and the items that may still come. The terminal has none.
    state: Option<(State, Set<W>)>,
    value: i64,
    rough: i64,
    /// The item, the cost and the head of each, once it is expanded.
    arcs: Option<Vec<(Item, i64, u32)>>,
    /// The node that it has been merged into, or itself.
    heir: u32,
}

struct AStar<'a, M: Sequencing, const W: usize> {
    model: &'a M,
    nodes: Vec<Node<M::State, W>>,
    numbers: FxHashMap<(M::State, Set<W>), u32>,
    /// The bound and the number of each node whose value its heads do not know yet.
    open: BinaryHeap<Reverse<(i64, u32)>>,
    /// The value and the number of each node that may be merged.
    mergeable: BinaryHeap<(i64, u32)>,
    /// By label: the node that others are merged into.
    collectors: FxHashMap<(u64, u64, i64), u32>,
    /// By layer: the nodes that have been expanded.
    expanded: FxHashMap<u64, Vec<u32>>,
    /// How many nodes are neither expanded nor merged into another.
    waiting: usize,
}

/// A diagram with the sequences below `cutoff`. At most `width` nodes wait, as far as their labels
/// allow. `report` gets each bound on the way. The model must be able to merge.
pub(super) fn compile<M: Sequencing, const W: usize>(
    model: &M,
    (width, cutoff): (usize, i64),
    limits: &Limits,
    mut report: impl FnMut(i64) -> Result<(), End>,
) -> Result<Compiled<M::State>, End> {
    let terminal = Node { state: None, value: INFINITE, rough: 0, arcs: None, heir: TERMINAL };
    let mut search = AStar::<M, W> {
        model,
        nodes: vec![terminal],
        numbers: FxHashMap::default(),
        open: BinaryHeap::new(),
        mergeable: BinaryHeap::new(),
        collectors: FxHashMap::default(),
        expanded: FxHashMap::default(),
        waiting: 0,
    };
    let (starts, all) = (model.starts(), (1..=model.items()).collect());
    let firsts: Vec<_> = starts.iter().map(|start| search.node(start.clone(), all)).collect();
    firsts.iter().for_each(|&first| search.reach(first, 0));
    let mut proved = -INFINITE;
    while let Some(Reverse((bound, number))) = search.open.pop().filter(|top| top.0.0 < cutoff) {
        let node = &search.nodes[number as usize];
        if node.heir != number || node.value + node.rough != bound {
            continue;
        }
        let bound = bound.min(search.nodes[TERMINAL as usize].value);
        if bound > proved {
            proved = bound;
            report(bound)?;
        }
        limits.check()?;
        if !search.merge_if_dominated(number) {
            search.expand(number);
            search.merge_down_to(width);
        }
    }
    Ok((search.into_diagram(&firsts), starts))
}

impl<M: Sequencing, const W: usize> AStar<'_, M, W> {
    fn heir(&self, mut number: u32) -> u32 {
        while self.nodes[number as usize].heir != number {
            number = self.nodes[number as usize].heir;
        }
        number
    }

    /// The node that stands for this state.
    fn node(&mut self, own: M::State, open: Set<W>) -> u32 {
        let model = self.model;
        let is_lost = |&item: &Item| model.is_optional(item) && !model.may_follow(&own, item);
        let open = open.less(open.members().filter(is_lost).collect());
        let number = match self.numbers.entry((own.clone(), open)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let least = open.members().map(|item| model.least_cost(item).min(0)).sum::<i64>();
                let rough = model.rough_bound(&own, |item| open.has(item)).max(least);
                let (state, heir) = (Some((own, open)), self.nodes.len() as u32);
                self.nodes.push(Node { state, value: INFINITE, rough, arcs: None, heir });
                self.waiting += 1;
                *new.insert(heir)
            }
        };
        self.heir(number)
    }

    fn reach(&mut self, number: u32, value: i64) {
        let node = &mut self.nodes[number as usize];
        if value < node.value {
            node.value = value;
            if number != TERMINAL {
                self.open.push(Reverse((value + node.rough, number)));
                self.mergeable.extend(node.arcs.is_none().then_some((value, number)));
            }
        }
    }

    /// A node is expanded once. If a cheaper way to it turns up later, its heads are told again.
    fn expand(&mut self, number: u32) {
        let Node { state, value, arcs, .. } = &mut self.nodes[number as usize];
        let (Some((own, open)), value, arcs) = (state.clone(), *value, arcs.take()) else { return };
        let arcs = arcs.unwrap_or_else(|| {
            let mut arcs =
                Vec::from_iter(self.model.end(&own).map(|cost| (NO_ITEM, cost, TERMINAL)));
            for item in open.members() {
                if let Some((cost, target)) = self.model.step(&own, item) {
                    arcs.push((item, cost, self.node(target, open.without(item))));
                }
            }
            self.waiting -= 1;
            self.expanded.entry(self.model.layer(&own)).or_default().push(number);
            arcs
        });
        arcs.iter().for_each(|&(_, cost, head)| self.reach(self.heir(head), value + cost));
        self.nodes[number as usize].arcs = Some(arcs);
    }

    /// The state of a node that is neither expanded nor merged into another.
    fn waiting_state(&self, number: u32) -> Option<&(M::State, Set<W>)> {
        let node = &self.nodes[number as usize];
        node.state.as_ref().filter(|_| node.heir == number && node.arcs.is_none())
    }

    /// Merges a waiting node into an expanded one that is no dearer and has all its ways on. That
    /// adds no cheaper path. Returns whether there is one.
    fn merge_if_dominated(&mut self, number: u32) -> bool {
        let Some((own, open)) = self.waiting_state(number) else { return false };
        let dominates = |&&other: &&u32| {
            let Node { state, value, .. } = &self.nodes[other as usize];
            *value <= self.nodes[number as usize].value
                && state.as_ref().is_some_and(|(theirs, also_open)| {
                    open.less(*also_open).is_empty() && self.model.dominates(theirs, own)
                })
        };
        let others = self.expanded.get(&self.model.layer(own));
        let Some(&heir) = others.and_then(|all| all.iter().find(dominates)) else { return false };
        (self.nodes[number as usize].heir, self.waiting) = (heir, self.waiting - 1);
        true
    }

    fn merge_down_to(&mut self, width: usize) {
        while self.waiting > width
            && let Some((_, number)) = self.mergeable.pop()
        {
            let Some((own, open)) = self.waiting_state(number).cloned() else { continue };
            let label =
                (self.model.layer(&own), self.model.class(&own), self.nodes[number as usize].rough);
            let collector = self.collectors.insert(label, number).filter(|&other| other != number);
            let merged = collector.and_then(|other| {
                let (theirs, also_open) = self.waiting_state(other)?;
                Some((other, self.model.merge(&own, theirs)?, open | *also_open))
            });
            let Some((other, own, open)) = merged else { continue };
            let heir = self.node(own, open);
            for member in [number, other].into_iter().filter(|&member| member != heir) {
                (self.nodes[member as usize].heir, self.waiting) = (heir, self.waiting - 1);
                self.reach(heir, self.nodes[member as usize].value);
            }
            self.mergeable.push((self.nodes[heir as usize].value, heir));
        }
    }

    /// The nodes that were never expanded lead to nothing below the cutoff, and are left out.
    fn into_diagram(self, firsts: &[u32]) -> Diagram {
        let expanded = self.nodes.iter().zip(0_u32..).filter(|(node, _)| node.arcs.is_some());
        let layer =
            |node: &Node<M::State, W>| node.state.as_ref().map(|own| self.model.layer(&own.0));
        let mut order: Vec<_> = expanded.map(|(node, number)| (layer(node), number)).collect();
        order.sort_unstable();
        let mut places = vec![None; self.nodes.len()];
        let numbers = order.iter().map(|&(_, number)| number).chain([TERMINAL]);
        numbers.zip(1..).for_each(|(number, place)| places[number as usize] = Some(place));

        let (mut arcs, mut edges) = (Vec::new(), Vec::new());
        let mut add = |tail, (item, cost, head): (Item, i64, u32), state| {
            if let Some(head) = places[self.heir(head) as usize] {
                arcs.push([tail, head, edges.len() as u32]);
                edges.push(Edge { cost, item: item as u32, state });
            }
        };
        firsts.iter().zip(0..).for_each(|(&first, start)| add(0, (NO_ITEM, 0, first), start));
        for (&(_, number), tail) in order.iter().zip(1..) {
            self.nodes[number as usize].arcs.iter().flatten().for_each(|&arc| add(tail, arc, 0));
        }
        Diagram::from_arcs(order.len() + 2, &arcs, edges)
    }
}
