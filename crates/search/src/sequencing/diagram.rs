//! The relaxed diagram of a sequencing problem: filtered, reduced and split.

use std::hash::BuildHasher;

use colim_core::{INFINITE, Item, Limits, NO_ITEM, Stop};
use colim_lagrange::Dag;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::prices::Prices;

const NONE: u32 = u32::MAX;
/// It leads from a copy of a node to the arcs that all copies share.
const SHARING: Edge = Edge { cost: 0, item: NO_ITEM as u32, state: NONE - 1 };
/// Copies share their arcs if that saves so many times the arcs that it adds.
const LEAST_SAVING: usize = 3;

/// A step of the first diagram. Each arc of a later one is a copy of such a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub cost: i64,
    /// None on the arcs from the root and into the terminal.
    pub item: u32,
    /// The number of its target. From the root, that is the start itself, and not a coarse one.
    pub state: u32,
}

/// The arcs of a node are in the order of their edges, and so those of one item are together.
pub(super) struct Diagram {
    pub dag: Dag,
    pub edges: Vec<Edge>,
}

/// Which paths are of interest.
#[derive(Clone, Copy)]
pub(super) struct Filter<'a> {
    pub prices: &'a Prices,
    /// By node: the least reduced cost to the end.
    pub to_go: &'a [i64],
    /// No path of interest has a higher reduced cost.
    pub limit: i64,
}

impl Diagram {
    /// Each of the `arcs` is a tail, a later head and an edge.
    pub fn from_arcs(nodes: usize, arcs: &[[u32; 3]], edges: Vec<Edge>) -> Self {
        let mut dag = grouped(nodes, arcs.iter().copied());
        for ends in dag.starts.windows(2) {
            dag.arcs[ends[0] as usize..ends[1] as usize].sort_unstable_by_key(|&(_, edge)| edge);
        }
        Self { dag, edges }
    }

    pub fn arcs(&self) -> usize {
        self.dag.arcs.len()
    }

    #[inline]
    pub fn item(&self, edge: u32) -> Item {
        self.edges[edge as usize].item as Item
    }

    /// Whether an arc with this `edge` is no step, but leads to more arcs of its tail.
    #[inline]
    pub fn is_sharing(&self, edge: u32) -> bool {
        self.edges[edge as usize] == SHARING
    }

    /// By node: what `join` gathers from the edge of each of its arcs and the value of the head.
    /// It begins with `first`, and the terminal has `last`.
    #[inline]
    pub fn backward<T: Copy>(
        &self,
        [first, last]: [T; 2],
        join: impl Fn(T, u32, T) -> T,
    ) -> Vec<T> {
        let mut values = vec![last; self.dag.nodes()];
        for node in (0..values.len() - 1).rev() {
            let add = |own, &(head, edge): &(u32, u32)| join(own, edge, values[head as usize]);
            values[node] = self.dag.arcs_from(node).iter().fold(first, add);
        }
        values
    }

    /// By node: the least reduced cost to the end, which is infinite if there is no way.
    pub fn distances(&self, prices: &Prices) -> Vec<i64> {
        self.backward([INFINITE, 0], |least, edge, rest| match rest {
            INFINITE => least,
            _ => least.min(prices.reduced(&self.edges[edge as usize]) + rest),
        })
    }

    /// Whether the arcs into each node share their item, as where a state has the last location.
    pub fn knows_last_item(&self) -> bool {
        let mut items = vec![None; self.dag.nodes()];
        self.dag.arcs.iter().all(|&(head, edge)| {
            *items[head as usize].get_or_insert(self.item(edge)) == self.item(edge)
        })
    }

    /// Fixes the arcs that no path of interest has. There must be such a path. Returns the distances
    /// of the nodes that stay, whose best ways to the end stay with them.
    pub fn fix_arcs(&mut self, Filter { prices, to_go, limit }: Filter) -> Vec<i64> {
        let Dag { starts, arcs } = &mut self.dag;
        let (mut values, mut numbers) = (vec![INFINITE; to_go.len()], vec![NONE; to_go.len()]);
        let (mut new_starts, mut kept) = (vec![0], 0);
        values[0] = 0;
        for node in 0..to_go.len() {
            if values[node] == INFINITE {
                continue;
            }
            numbers[node] = new_starts.len() as u32 - 1;
            for position in starts[node]..starts[node + 1] {
                let (head, edge) = arcs[position as usize];
                let value = values[node] + prices.reduced(&self.edges[edge as usize]);
                if to_go[head as usize] < INFINITE && value + to_go[head as usize] <= limit {
                    values[head as usize] = value.min(values[head as usize]);
                    arcs[kept] = (head, edge);
                    kept += 1;
                }
            }
            new_starts.push(kept as u32);
        }
        arcs.truncate(kept);
        arcs.iter_mut().for_each(|(head, _)| *head = numbers[*head as usize]);
        *starts = new_starts;
        self.drop_unused_edges();
        to_go.iter().zip(numbers).filter(|&(_, number)| number != NONE).map(|own| *own.0).collect()
    }

    fn drop_unused_edges(&mut self) {
        let (mut numbers, mut kept) = (vec![NONE; self.edges.len()], 0);
        self.dag.arcs.iter().for_each(|&(_, edge)| numbers[edge as usize] = 0);
        for (edge, number) in numbers.iter_mut().enumerate().filter(|(_, own)| **own != NONE) {
            (self.edges[kept], *number) = (self.edges[edge], kept as u32);
            kept += 1;
        }
        self.edges.truncate(kept);
        self.dag.arcs.iter_mut().for_each(|(_, edge)| *edge = numbers[*edge as usize]);
    }

    /// Leads the arcs into nodes that have the same paths to the last of those. The others are
    /// left for fixing to remove.
    pub fn reduce(&mut self) {
        let mut twins = Vec::from_iter(0..self.dag.nodes() as u32);
        let mut by_hash = FxHashMap::<u64, u32>::default();
        for node in (0..twins.len()).rev() {
            let own = self.dag.starts[node] as usize..self.dag.starts[node + 1] as usize;
            self.dag.arcs[own].iter_mut().for_each(|(head, _)| *head = twins[*head as usize]);
            let arcs = self.dag.arcs_from(node);
            let twin = *by_hash.entry(FxBuildHasher.hash_one(arcs)).or_insert(node as u32);
            if !arcs.is_empty() && self.dag.arcs_from(twin as usize) == arcs {
                twins[node] = twin;
            }
        }
    }

    /// A diagram whose nodes also have a *memory*, which is 0 at the root. `extend` gets a memory,
    /// and a tail, a head and an edge. It gives the next memory, or removes that copy of the arc.
    /// `None` if more than `max_arcs` would be left.
    ///
    /// `reads` gives the bits of the memory that matter to an arc. On a tour most arcs lead far away
    /// and read none that their tail has, so its copies share one copy of those.
    pub fn split(
        &self,
        (filter, max_arcs): (Filter, usize),
        limits: &Limits,
        reads: impl Fn([u32; 3]) -> u64,
        mut extend: impl FnMut(u64, [u32; 3]) -> Option<u64>,
    ) -> Result<Option<Self>, Stop> {
        let nodes = self.dag.nodes();
        let reversed = (0..nodes as u32).flat_map(|tail| {
            self.dag.arcs_from(tail as usize).iter().map(move |&(head, edge)| [head, tail, edge])
        });
        let reversed = grouped(nodes, reversed);
        // The memory and the value of each new node, and where those of each old one start.
        let (mut copies, mut firsts) = (vec![(0, 0)], vec![0, 1]);
        let (mut arcs, mut entering) = (Vec::new(), Vec::new());
        // By node whose last copy has the shared arcs: the bits that its other copies have.
        let (mut bits_at, mut edges) = (vec![None; nodes], self.edges.clone());
        edges.extend((edges.last() != Some(&SHARING)).then_some(SHARING));
        for head in 1..nodes {
            if head % 256 == 0 {
                limits.check()?;
            }
            for &(tail, edge) in reversed.arcs_from(head) {
                let cost = filter.prices.reduced(&self.edges[edge as usize]);
                let (first, end) = (firsts[tail as usize], firsts[tail as usize + 1]);
                let holders = match bits_at[tail as usize] {
                    None => first..end,
                    Some(bits) if reads([tail, head as u32, edge]) & bits == 0 => end - 1..end,
                    Some(_) => first..end - 1,
                };
                for copy in holders {
                    let (memory, value) = copies[copy as usize];
                    if value + cost + filter.to_go[head] <= filter.limit
                        && let Some(next) = extend(memory, [tail, head as u32, edge])
                    {
                        let next = if head == nodes - 1 { 0 } else { next };
                        entering.push((next, value + cost, copy, edge));
                    }
                }
            }
            entering.sort_unstable_by_key(|&(memory, ..)| memory);
            for same in entering.chunk_by(|a, b| a.0 == b.0) {
                arcs.extend(same.iter().map(|&(.., tail, edge)| [tail, copies.len() as u32, edge]));
                copies.push((same[0].0, same.iter().fold(INFINITE, |least, arc| least.min(arc.1))));
            }
            if head == nodes - 1 && entering.is_empty() {
                copies.push((0, INFINITE));
            }
            entering.clear();
            let own = &copies[firsts[head] as usize..];
            let (bits, least) =
                own.iter().fold((0, INFINITE), |all, own| (all.0 | own.0, all.1.min(own.1)));
            let is_shared =
                |&&(next, edge): &&(u32, u32)| reads([head as u32, next, edge]) & bits == 0;
            let shared = self.dag.arcs_from(head).iter().filter(is_shared);
            if own.len() > 1 && (own.len() - 1) * shared.count() > LEAST_SAVING * own.len() {
                let (holder, edge) = (copies.len() as u32, edges.len() as u32 - 1);
                arcs.extend((firsts[head]..holder).map(|copy| [copy, holder, edge]));
                copies.push((0, least));
                bits_at[head] = Some(bits);
            }
            firsts.push(copies.len() as u32);
            if arcs.len() > max_arcs {
                return Ok(None);
            }
        }
        Ok(Some(Self::from_arcs(copies.len(), &arcs, edges)))
    }
}

/// By a counting sort on the first of each three numbers.
fn grouped(nodes: usize, arcs: impl Iterator<Item = [u32; 3]> + Clone) -> Dag {
    let mut starts = vec![0; nodes + 2];
    arcs.clone().for_each(|[node, ..]| starts[node as usize + 2] += 1);
    (2..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
    let mut sorted = vec![(0, 0); starts[nodes + 1] as usize];
    arcs.for_each(|[node, other, edge]| {
        let next: &mut u32 = &mut starts[node as usize + 1];
        sorted[*next as usize] = (other, edge);
        *next += 1;
    });
    starts.pop();
    Dag { starts, arcs: sorted }
}
