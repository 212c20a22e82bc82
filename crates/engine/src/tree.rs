//! The open nodes of a run, which its threads share.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use colim_core::{Incumbent, Progress};
use colim_diagram::FlowError;
use rustc_hash::FxHashSet;

use crate::bounds::{Bound, Bounds, Proven};
use crate::frontier::OpenNode;
use crate::{Frontier, NodeJournal};

/// A thread leaves a branch to the one on which it starts warm, unless it is weaker than its own by
/// this share of its gap.
const LOYALTY: f64 = 0.3;

/// How the work on a node has ended.
pub(crate) enum End {
    Closed,
    Split([OpenNode; 2]),
    /// No branch would raise its bound.
    Stuck(OpenNode),
    Stopped(OpenNode, FlowError),
}

/// What a thread has done in a node.
pub(crate) struct Effort {
    pub journal: Option<NodeJournal>,
    /// The counts of the thread, before and after.
    pub counts: [Progress; 2],
    /// That of the thread in all.
    pub work: u64,
}

struct State {
    /// Its open nodes wait for a thread, the newest last.
    frontier: Frontier,
    /// The addresses of the nodes from an earlier run, which start cold on every thread.
    resumed: FxHashSet<Vec<bool>>,
    /// The nodes in work, as their threads have last described them.
    taken: Vec<OpenNode>,
    /// The stuck nodes, and those that cannot raise the bound of the whole because of them.
    parked: Vec<OpenNode>,
    counts: Progress,
    max_nodes: usize,
    /// The first reason to stop.
    error: Option<FlowError>,
}

fn least<'a>(nodes: impl IntoIterator<Item = &'a OpenNode>) -> Bound {
    nodes.into_iter().map(|node| node.bound).fold(Bound::INFINITE, Bound::least)
}

impl State {
    fn bound(&self) -> Bound {
        let own = least(self.frontier.open.iter().chain(&self.taken).chain(&self.parked));
        self.frontier.elsewhere.iter().copied().fold(own, Bound::least)
    }

    /// The position of the weakest node that can still raise the bound of the whole.
    fn choose(&mut self, cutoff: i64, is_own: impl Fn(&OpenNode) -> bool) -> Option<usize> {
        self.frontier.prune(cutoff);
        let (open, stuck) = (&mut self.frontier.open, least(&self.parked).ticks);
        self.parked.extend(open.extract_if(.., |node| node.bound.ticks >= stuck));
        let rank = |&number: &usize| {
            let (node, bound) = (&open[number], open[number].bound.unrounded);
            let gap = (cutoff as f64 - bound).min(bound.abs());
            let is_foreign = !is_own(node) && !self.resumed.contains(&node.address);
            if is_foreign { bound + LOYALTY * gap } else { bound }
        };
        (0..open.len()).rev().min_by(|a, b| rank(a).total_cmp(&rank(b)))
    }

    fn note(&mut self, address: &[bool], journal: Option<NodeJournal>) {
        self.taken.retain(|node| node.address != address);
        if let Some((all, own)) = self.frontier.journal.as_mut().zip(journal) {
            all.insert(address.into(), Arc::new(own));
        }
    }
}

pub(crate) struct Tree {
    state: Mutex<State>,
    changed: Condvar,
}

impl Tree {
    /// It hands out `max_nodes` at most. The `incumbent` gets the solution of the `frontier`.
    pub fn new(frontier: Frontier, max_nodes: usize, incumbent: &Incumbent) -> Self {
        frontier
            .solution
            .iter()
            .for_each(|best| incumbent.offer(best.cost, || best.routes.clone()));
        let (taken, parked, counts, error) = Default::default();
        let resumed = frontier.open.iter().map(|node| node.address.clone()).collect();
        let state = State { frontier, resumed, taken, parked, counts, max_nodes, error };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes note of a `bound` that holds for all solutions.
    pub fn raise(&self, bound: Bound) {
        let Frontier { open, elsewhere, .. } = &mut self.state().frontier;
        open.iter_mut()
            .map(|node| &mut node.bound)
            .chain(elsewhere)
            .for_each(|own| own.raise(bound));
    }

    /// Lets `bounds` speak of the whole tree, and of no node in it.
    pub fn summarise(&self, bounds: &mut Bounds) {
        let state = self.state();
        (bounds.elsewhere, bounds.progress) = (state.bound(), state.counts);
        bounds.here = Proven { bound: Bound::whole(bounds.cutoff()), proof: None };
    }

    /// That of the solver so far, in all runs.
    pub fn work(&self) -> u64 {
        self.state().frontier.work
    }

    /// The nodes that wait for a thread.
    pub fn waiting(&self) -> usize {
        self.state().frontier.open.len()
    }

    /// Those and the nodes in work.
    pub fn open_nodes(&self) -> usize {
        let state = self.state();
        state.frontier.open.len() + state.taken.len()
    }

    /// Waits for a node, and lets `bounds` speak of it. `None` once no more will come.
    ///
    /// If `is_deep`, it is the newest, which keeps few open.
    pub fn take(
        &self,
        bounds: &mut Bounds,
        is_deep: bool,
        is_own: impl Fn(&OpenNode) -> bool,
    ) -> Option<OpenNode> {
        let mut state = self.state();
        while state.error.is_none() && state.counts.nodes < state.max_nodes {
            if let Some(weakest) = state.choose(bounds.cutoff(), &is_own) {
                let open = &mut state.frontier.open;
                let node = open.remove(if is_deep { open.len() - 1 } else { weakest });
                state.counts.nodes += 1;
                (bounds.elsewhere, bounds.progress) = (state.bound(), state.counts);
                bounds.here = Proven { bound: node.bound, proof: None };
                bounds.is_at_root = node.address.is_empty();
                bounds.journal = state.frontier.journal.as_ref().map(|all| {
                    all.get(&node.address).map_or_else(NodeJournal::default, |own| (**own).clone())
                });
                state.taken.push(node.clone());
                return Some(node);
            } else if state.taken.is_empty() {
                break;
            }
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Takes note of how far a node in work has come.
    pub fn update(&self, node: OpenNode, journal: Option<NodeJournal>, work: u64) {
        let mut state = self.state();
        state.note(&node.address, journal);
        state.taken.push(node);
        state.frontier.work = state.frontier.work.max(work);
    }

    /// Takes back the node at `address`.
    pub fn end(&self, address: &[bool], end: End, Effort { journal, counts, work }: Effort) {
        let (state, [before, after]) = (&mut *self.state(), counts);
        state.note(address, journal);
        state.frontier.work = state.frontier.work.max(work);
        state.counts.round += after.round - before.round;
        state.counts.conflicts += after.conflicts - before.conflicts;
        (state.counts.arcs, state.counts.cuts) = (after.arcs, after.cuts);
        match end {
            End::Closed => {}
            End::Split(sides) => state.frontier.open.extend(sides),
            End::Stuck(node) => state.parked.push(node),
            End::Stopped(node, error) => {
                state.frontier.open.push(node);
                state.error.get_or_insert(error);
            }
        }
        self.changed.notify_all();
    }

    /// Hands out no more nodes.
    pub fn stop(&self, error: FlowError) {
        self.state().error.get_or_insert(error);
        self.changed.notify_all();
    }

    /// Why it hands out no more nodes, unless none is left.
    pub fn result(&self) -> Result<(), FlowError> {
        self.state().error.clone().map_or(Ok(()), Err)
    }

    /// All that another run needs to go on from here.
    pub fn frontier(&self, incumbent: &Incumbent) -> Frontier {
        let state = self.state();
        let mut frontier = state.frontier.clone();
        frontier.open.extend(state.taken.iter().chain(&state.parked).cloned());
        // Read after the nodes, these are at most any cutoff that the nodes rest on.
        (frontier.claim, frontier.solution) = (incumbent.claim(), incumbent.solution());
        frontier.prune(i64::MAX);
        frontier
    }
}

#[cfg(test)]
mod tests {
    use colim_core::Known;

    use super::*;

    #[test]
    fn a_thread_passes_over_the_branches_of_others_but_not_those_of_an_earlier_run() {
        let node = |address: &[bool], ticks| OpenNode {
            address: address.into(),
            bound: Bound::whole(ticks),
            record: None,
            side: None,
        };
        let (weakest, own) = (node(&[false], 900), node(&[true, true], 910));
        let chosen = |resumed: &[OpenNode], added: &[OpenNode]| {
            let frontier = Frontier { open: resumed.into(), ..Frontier::default() };
            let tree = Tree::new(frontier, usize::MAX, &Incumbent::new(Known::default()));
            let mut state = tree.state();
            state.frontier.open.extend_from_slice(added);
            let position = state.choose(1000, |node| node.address == own.address);
            position.map(|position| state.frontier.open[position].bound.ticks)
        };
        let both = [weakest, own.clone()];
        assert_eq!(chosen(&[], &both), Some(910));
        assert_eq!(chosen(&both[..1], &both[1..]), Some(900));
    }
}
