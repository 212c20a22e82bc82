//! A state-space relaxation of the tours, after Christofides, Mingozzi and Toth. It runs from the
//! end to the start.
//!
//! A node is a customer at a *level*: the number of customers that are left, itself included, or
//! the latest time there in coarse steps. A path may visit a customer twice, or never.

use colim_core::{Decision, NO_ITEM};
use colim_diagram::{Model, Transition};
use colim_search::Set;

use super::network::Network;

/// Time is as fine as this many arcs allow.
const TIMED_ARCS: u64 = 1_500_000;
/// Beyond this there is no backward relaxation.
const MAX_ARCS: u64 = 12_000_000;

/// What a level is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Levels {
    Counted,
    /// A time without its last so many bits.
    Timed(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub at: u32,
    /// The edges since the level last changed.
    edges_at_level: u32,
    pub level: i64,
}

pub(super) struct BackwardRelaxation<'a, const W: usize> {
    network: &'a Network<W>,
    pub levels: Levels,
    /// By location: its least and its greatest level.
    pub ranges: Vec<[i64; 2]>,
    /// By location: those that may come right before it.
    previous: Vec<Set<W>>,
    /// By location: the size of its component in the graph of edges too short to change the level.
    /// No tour stays longer at one level, and this limit keeps the diagram acyclic.
    component_sizes: Vec<u32>,
    /// It has no more than these, apart from those of the depot.
    pub arcs: u64,
}

impl<'a, const W: usize> BackwardRelaxation<'a, W> {
    /// The finest backward relaxation that is small enough, if there is one.
    pub fn choose(network: &'a Network<W>) -> Option<Self> {
        let bits = if network.has_windows() { network.windows[0][1].max(1).ilog2() + 1 } else { 0 };
        let mut timed = (0..bits).map(|dropped| Self::new(network, Levels::Timed(dropped)));
        let counted = || Some(Self::new(network, Levels::Counted)).filter(|s| s.arcs <= MAX_ARCS);
        timed.find(|relaxation| relaxation.arcs <= TIMED_ARCS).or_else(counted)
    }

    pub fn new(network: &'a Network<W>, levels: Levels) -> Self {
        let size = network.size;
        let range = |at: usize| match levels {
            Levels::Counted if at == 0 => [0, 0],
            Levels::Counted => {
                [1 + network.after[at].len(), size - 1 - network.before[at].len()].map(|n| n as i64)
            }
            Levels::Timed(dropped) => network.windows[at].map(|time| time >> dropped),
        };
        let mut previous = vec![Set::EMPTY; size];
        network.edges().for_each(|(from, to)| previous[to] = previous[to] | Set::of(from));
        let (ranges, component_sizes): (Vec<_>, _) =
            ((0..size).map(range).collect(), component_sizes(network, levels));
        let arcs_into = |at: usize| {
            let nodes = (ranges[at][1] - ranges[at][0] + 1).max(0) as u64;
            nodes.saturating_mul(u64::from(component_sizes[at]) * previous[at].len().max(1) as u64)
        };
        let arcs = (1..size).map(arcs_into).fold(0, u64::saturating_add);
        Self { network, levels, ranges, previous, component_sizes, arcs }
    }
}

fn component_sizes<const W: usize>(network: &Network<W>, levels: Levels) -> Vec<u32> {
    let Levels::Timed(dropped) = levels else { return vec![1; network.size] };
    let mut components: Vec<Set<W>> = (0..network.size).map(Set::of).collect();
    for (from, to) in network.edges().filter(|&(from, to)| from != 0 && to != 0) {
        if network.travel(from, to) >> dropped == 0 && !components[from].has(to) {
            let joined = components[from] | components[to];
            joined.members().for_each(|member| components[member] = joined);
        }
    }
    components.into_iter().map(|component| component.len() as u32).collect()
}

impl<const W: usize> Model for BackwardRelaxation<'_, W> {
    type State = Node;

    fn root(&self) -> Node {
        Node { at: 0, edges_at_level: 0, level: self.ranges[0][1] }
    }

    fn layer(&self, node: &Node) -> u64 {
        let progress = node.level.abs_diff(self.root().level) + u64::from(node.at != 0);
        progress * self.network.size as u64 + u64::from(node.edges_at_level)
    }

    fn transitions(&self, node: &Node, mut emit: impl FnMut(Transition<Node>)) {
        let (network, to) = (self.network, node.at as usize);
        for from in self.previous[to].members() {
            let [least, greatest] = self.ranges[from];
            let level = match self.levels {
                Levels::Counted => node.level + 1,
                Levels::Timed(bits) => {
                    greatest.min(node.level - (network.travel(from, to) >> bits))
                }
            };
            let edges_at_level =
                if level == node.level && to != 0 { node.edges_at_level + 1 } else { 0 };
            let is_possible = match self.levels {
                Levels::Counted if from == NO_ITEM => level == network.size as i64,
                _ if from == NO_ITEM => level >= least,
                _ => {
                    (least..=greatest).contains(&level)
                        && edges_at_level < self.component_sizes[from]
                }
            };
            if is_possible {
                let target =
                    (from != NO_ITEM).then_some(Node { at: from as u32, edges_at_level, level });
                let cost = network.cost(from, to);
                emit(Transition { decision: Decision::new(from), cost, target });
            }
        }
    }
}
