//! Many small minimum cuts in one graph.
//!
//! Each augmenting path is sought from both ends, and the search stops when either side has run
//! out. So a cut costs about as much as its smaller side, where a general method reads the graph.

use crate::{Edge, NO_FLOW};

const NO_ARC: usize = usize::MAX;

/// The edge at position `e` is the arc `2 e`, and its reverse is `2 e + 1`.
pub struct Network {
    /// By vertex: the arcs that leave it.
    arcs: Vec<Vec<usize>>,
    /// By arc.
    heads: Vec<usize>,
    flows: Vec<f64>,
    /// The arcs whose flows have changed.
    used: Vec<usize>,
    /// By vertex: the number of the search that last reached it, and the arc by which it did.
    reached: Vec<(u64, usize)>,
    /// That from the sources. The one from the sinks has the next.
    search: u64,
    queues: [Vec<usize>; 2],
    /// That of all calls.
    pub work: u64,
}

/// A cut of least capacity.
pub struct MinCut {
    /// The vertices of one side.
    pub side: Vec<usize>,
    /// Whether the sources are among them, and not the sinks.
    pub has_sources: bool,
}

enum Found {
    /// An arc from what the sources reach to what reaches the sinks.
    Bridge(usize),
    /// The side that has run out.
    Cut(usize),
}

impl Network {
    /// The capacities come with each call.
    pub fn new(vertices: usize, edges: impl Iterator<Item = Edge>) -> Self {
        let (mut arcs, mut heads) = (vec![Vec::new(); vertices], Vec::new());
        for [tail, head] in edges.flat_map(|[a, b]| [[a, b], [b, a]]) {
            arcs[tail].push(heads.len());
            heads.push(head);
        }
        let (flows, reached) = (vec![0.0; heads.len()], vec![(0, NO_ARC); vertices]);
        let (used, search, queues, work) = Default::default();
        Self { arcs, heads, flows, used, reached, search, queues, work }
    }

    /// By arc: what the last call has sent.
    pub fn flows(&self) -> &[f64] {
        &self.flows
    }

    /// A least cut between the sources and the sinks, which are disjoint, if it is below `limit`.
    pub fn min_cut(
        &mut self,
        ends: [&[usize]; 2],
        limit: f64,
        capacity: impl Fn(usize) -> f64,
    ) -> Option<MinCut> {
        self.used.drain(..).for_each(|arc| (self.flows[arc], self.flows[arc ^ 1]) = (0.0, 0.0));
        let mut value = 0.0;
        while value < limit {
            match self.search(ends, &capacity) {
                Found::Bridge(bridge) => value += self.augment(bridge, &capacity),
                Found::Cut(side) => {
                    let (has_sources, side) = (side == 0, self.queues[side].clone());
                    return Some(MinCut { side, has_sources });
                }
            }
        }
        None
    }

    fn search(&mut self, ends: [&[usize]; 2], capacity: impl Fn(usize) -> f64) -> Found {
        self.search += 2;
        for ((queue, ends), search) in self.queues.iter_mut().zip(ends).zip(self.search..) {
            queue.clear();
            queue.extend(ends);
            ends.iter().for_each(|&end| self.reached[end] = (search, NO_ARC));
        }
        let mut turn = 0;
        loop {
            let side = turn % 2;
            let Some(&vertex) = self.queues[side].get(turn / 2) else { return Found::Cut(side) };
            let own = self.search + side as u64;
            self.work += 10 + 6 * self.arcs[vertex].len() as u64;
            for &leaving in &self.arcs[vertex] {
                // The search from the sinks goes against the arcs.
                let (arc, next) = (leaving ^ side, self.heads[leaving]);
                if self.reached[next].0 != own && capacity(arc) - self.flows[arc] > NO_FLOW {
                    if self.reached[next].0 == own ^ 1 {
                        return Found::Bridge(arc);
                    }
                    self.reached[next] = (own, arc);
                    self.queues[side].push(next);
                }
            }
            turn += 1;
        }
    }

    fn augment(&mut self, bridge: usize, capacity: impl Fn(usize) -> f64) -> f64 {
        let first = self.used.len();
        self.used.push(bridge);
        for towards_tail in [1, 0] {
            let mut arc = self.reached[self.heads[bridge ^ towards_tail]].1;
            while arc != NO_ARC {
                self.used.push(arc);
                arc = self.reached[self.heads[arc ^ towards_tail]].1;
            }
        }
        let path = &self.used[first..];
        let room = path.iter().map(|&arc| capacity(arc) - self.flows[arc]).fold(f64::MAX, f64::min);
        for &arc in path {
            self.flows[arc] += room;
            self.flows[arc ^ 1] -= room;
        }
        room
    }
}
