//! A tree of branches on a linear program, which takes up the least bound first.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::panic::resume_unwind;
use std::sync::Arc;

use colim_core::{Limits, Stop};
use colim_diagram::FlowError;
use ordered_float::OrderedFloat;

use crate::Bound;

/// The checker follows no more splits from the root.
const MAX_CERTIFIED_DEPTH: usize = 4096;

/// The least bound comes first. Among equals the deepest does, which leads to a tour soonest.
type Rank = (i64, Reverse<usize>, OrderedFloat<f64>, usize);

/// What the nodes of a tree are made of.
pub trait Terms {
    /// What a branch adds to the node above.
    type Decision: Clone + Send + Sync;
    /// What its program starts from.
    type Record: Default + Send + Sync;
    /// What its bound rests on.
    type Proof: Send + Sync;
}

/// A branch that is still open.
pub struct Node<T: Terms> {
    /// In the journal.
    position: usize,
    bound: Bound,
    /// From the root down.
    pub decisions: Vec<T::Decision>,
    /// That of the node above.
    pub record: Arc<T::Record>,
}

/// Two branches.
pub struct Split<T: Terms> {
    /// What each adds.
    pub decisions: [T::Decision; 2],
    /// What each promises to gain, in ticks.
    pub gains: [f64; 2],
    /// What both start from.
    pub record: T::Record,
}

/// What has become of a node.
pub struct Visit<T: Terms> {
    /// The best.
    pub proof: Option<(Bound, Arc<T::Proof>)>,
    /// Whether it has no solution below the cutoff.
    pub is_closed: bool,
    /// If not, and it has none of these either, its bound stays for good.
    pub split: Option<Split<T>>,
    /// An estimate in ticks, which orders its branches among those with the same bound.
    pub value: f64,
    /// In steps of very roughly a nanosecond.
    pub work: u64,
}

impl<T: Terms> Visit<T> {
    /// One that has achieved nothing.
    pub const STUCK: Self =
        Self { proof: None, is_closed: false, split: None, value: 0.0, work: 0 };
}

/// A node as a certificate needs it.
#[derive(Clone, Debug)]
pub struct NodeJournal<D, P> {
    /// Its best. A branch has none until it is taken up, nor if it is closed at sight.
    pub proof: Option<Arc<P>>,
    /// The decision and the position of each branch.
    pub split: Option<[(D, usize); 2]>,
}

impl<D, P> Default for NodeJournal<D, P> {
    fn default() -> Self {
        Self { proof: None, split: None }
    }
}

/// The branches that are still open.
pub struct Tree<T: Terms> {
    open: BTreeMap<Rank, Node<T>>,
    /// The least bound of the nodes that could be neither closed nor split.
    stuck: Bound,
    certifies: bool,
    /// The root comes first. They have proofs only if the tree `certifies`.
    pub journal: Vec<NodeJournal<T::Decision, T::Proof>>,
    /// The nodes that have been taken up.
    pub visits: usize,
}

impl<T: Terms> Tree<T> {
    /// The tree below the root, which has had this `visit`.
    pub fn new(bound: Bound, visit: Visit<T>, certifies: bool) -> Self {
        let (open, journal) = (BTreeMap::new(), vec![NodeJournal::default()]);
        let mut tree = Self { open, stuck: Bound::INFINITE, certifies, journal, visits: 0 };
        tree.file(
            Node { position: 0, bound, decisions: Vec::new(), record: Arc::default() },
            visit,
        );
        tree
    }

    /// The least of all nodes that are not closed.
    pub fn bound(&self) -> Bound {
        let first = self.open.first_key_value().map_or(Bound::INFINITE, |(_, node)| node.bound);
        let least = first.min(self.stuck);
        // Other nodes have the same bound only once it is rounded up.
        Bound { unrounded: least.ticks as f64, ..least }
    }

    /// Whether no node below `cutoff` is left to take up.
    pub fn is_finished(&self, cutoff: i64) -> bool {
        self.open.first_key_value().is_none_or(|(_, node)| node.bound.ticks >= cutoff)
    }

    /// Lets each of the `workers` `visit` one node below `cutoff`. Returns the most work of any.
    pub fn step<W: Send>(
        &mut self,
        (cutoff, limits): (i64, &Limits),
        workers: &mut [W],
        visit: impl Fn(&mut W, &Node<T>) -> Result<Visit<T>, FlowError> + Sync,
    ) -> Result<u64, Stop> {
        let (first, visit) =
            (self.open.iter().take_while(|(_, node)| node.bound.ticks < cutoff), &visit);
        let mut tasks =
            first.zip(workers).map(|((&rank, node), worker)| move || (rank, visit(worker, node)));
        let outcomes: Vec<_> = std::thread::scope(|scope| {
            let own = tasks.next();
            let others: Vec<_> = tasks.map(|task| scope.spawn(task)).collect();
            let own = own.map(|mut task| task());
            let others = others.into_iter().map(|other| other.join());
            own.into_iter()
                .chain(others.map(|end| end.unwrap_or_else(|panic| resume_unwind(panic))))
                .collect()
        });
        limits.check()?;
        let mut work = 0;
        for (rank, outcome) in outcomes {
            let Some(node) = self.open.remove(&rank) else { continue };
            // A node whose program fails keeps its bound.
            let visit = outcome.unwrap_or(Visit::STUCK);
            work = work.max(visit.work);
            self.file(node, visit);
        }
        Ok(work)
    }

    fn file(&mut self, node: Node<T>, visit: Visit<T>) {
        self.visits += 1;
        let (bound, proof) = visit.proof.unzip();
        let bound = bound.map_or(node.bound, |own| node.bound.max(own));
        self.journal[node.position].proof = proof.filter(|_| self.certifies);
        let has_room = !self.certifies || node.decisions.len() < MAX_CERTIFIED_DEPTH;
        let Some(Split { decisions, gains, record }) = visit.split.filter(|_| has_room) else {
            self.stuck = if visit.is_closed { self.stuck } else { self.stuck.min(bound) };
            return;
        };
        let (record, first) = (Arc::new(record), self.journal.len());
        self.journal[node.position].split =
            Some([0, 1].map(|side| (decisions[side].clone(), first + side)));
        for ((decision, gain), position) in decisions.into_iter().zip(gains).zip(first..) {
            let decisions = [&node.decisions[..], &[decision]].concat();
            let estimate = OrderedFloat(visit.value + gain);
            let rank = (bound.ticks, Reverse(decisions.len()), estimate, position);
            self.open.insert(rank, Node { position, bound, decisions, record: record.clone() });
            self.journal.push(NodeJournal::default());
        }
    }
}
