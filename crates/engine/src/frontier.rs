//! A tree between two runs, as plain data that can be stored, dealt into parts and joined again.

use std::sync::Arc;

use colim_core::{Error, Run, Solution};
use colim_diagram::Cut;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::bounds::Bound;
use crate::record::Record;
use crate::{Journal, Problem};

/// A part of the solutions that has yet to be closed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OpenNode {
    /// The sides that lead to it from the root.
    pub address: Vec<bool>,
    pub bound: Bound,
    /// That of its parent if there is a `side`, and else its own, unless the root has not begun.
    #[serde(skip)]
    pub record: Option<Arc<Record>>,
    /// The row of its branch, until it is in its own record.
    pub side: Option<Cut>,
}

/// All that a run needs to go on with a tree. The default is the root.
///
/// It means something only to the problem that it came from. Checkpoints hold these fields, and
/// those of the types within, in their order, so any change to them needs a new version.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Frontier {
    pub(crate) open: Vec<OpenNode>,
    /// For each split that it is a part of: the least bound of the other parts at that time.
    pub(crate) elsewhere: Vec<Bound>,
    /// The nodes know nothing of the solutions that cost as much as either of these two.
    pub(crate) claim: Option<i64>,
    pub(crate) solution: Option<Solution>,
    /// That of the solver, by which a run decides what it can afford.
    pub(crate) work: u64,
    /// That of all nodes, also the closed ones and those of other parts.
    pub(crate) journal: Option<Journal>,
}

/// The records, each once, and by open node the position of its own.
type Records = (Vec<Arc<Record>>, Vec<Option<usize>>);

impl Default for Frontier {
    fn default() -> Self {
        let bound = Bound::whole(i64::MIN);
        let open = vec![OpenNode { address: Vec::new(), bound, record: None, side: None }];
        Self { open, elsewhere: Vec::new(), claim: None, solution: None, work: 0, journal: None }
    }
}

impl Frontier {
    /// A tree whose root has begun.
    pub(crate) fn of_node(bound: Bound, record: Record) -> Self {
        let root = OpenNode { address: Vec::new(), bound, record: Some(record.into()), side: None };
        Self { open: vec![root], ..Self::default() }
    }

    /// The number of nodes that are open.
    pub fn open_nodes(&self) -> usize {
        self.open.len()
    }

    /// The cost in ticks that a user has given, unless a solution is as cheap.
    pub fn claim(&self) -> Option<i64> {
        self.claim.filter(|&claim| self.solution.as_ref().is_none_or(|best| claim < best.cost))
    }

    /// The bytes that [`Self::decode`] reads.
    pub fn encode(&self) -> Vec<u8> {
        let (mut records, mut positions) = (Vec::new(), FxHashMap::default());
        let mut position = |record: &Arc<Record>| {
            *positions.entry(Arc::as_ptr(record)).or_insert_with(|| {
                records.push(record.clone());
                records.len() - 1
            })
        };
        let own = self.open.iter().map(|node| node.record.as_ref().map(&mut position)).collect();
        let records: Records = (records, own);
        postcard::to_stdvec(&(self, records)).unwrap_or_default()
    }

    /// What the bytes say is trusted, so the caller has to make sure that they are undamaged.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let (mut frontier, (records, own)): (Self, Records) = postcard::from_bytes(bytes)
            .map_err(|error| Error::Usage(format!("the tree cannot be read: {error}")))?;
        for (node, position) in frontier.open.iter_mut().zip(own) {
            node.record = position.and_then(|position| records.get(position)).cloned();
        }
        Ok(frontier)
    }

    /// Deals the open nodes into `count` parts, the weakest first and to and fro, so that each
    /// part gets about as much work. A run on a part still reports a bound for the whole.
    pub fn split(&self, count: usize) -> impl Iterator<Item = Self> {
        let mut open = self.open.clone();
        open.sort_by(|a, b| a.bound.unrounded.total_cmp(&b.bound.unrounded));
        let owner = move |turn: usize| (turn % (2 * count)).min(2 * count - 1 - turn % (2 * count));
        (0..count).map(move |number| {
            let (mut part, mut elsewhere) = (self.clone(), Bound::INFINITE);
            part.open.clear();
            for (turn, node) in open.iter().enumerate() {
                match owner(turn) == number {
                    true => part.open.push(node.clone()),
                    false => elsewhere = elsewhere.least(node.bound),
                }
            }
            part.elsewhere.push(elsewhere);
            part
        })
    }

    /// Joins `parts`, which must be all those of one split, each once.
    pub fn merge(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = parts.into_iter().reduce(Self::joined).unwrap_or_default();
        whole.elsewhere.pop();
        whole.prune(i64::MAX);
        whole
    }

    fn joined(mut self, other: Self) -> Self {
        self.open.extend(other.open);
        self.claim = self.claim.into_iter().chain(other.claim).min();
        self.solution = self.solution.into_iter().chain(other.solution).min_by_key(|s| s.cost);
        self.work = self.work.max(other.work);
        self.journal = self.journal.zip(other.journal).map(|(mut journal, more)| {
            for (address, node) in more {
                if journal.get(&address).is_none_or(|own| own.progress() < node.progress()) {
                    journal.insert(address, node);
                }
            }
            journal
        });
        self
    }

    fn cutoff(&self) -> i64 {
        self.solution.iter().map(|best| best.cost).chain(self.claim).fold(i64::MAX, i64::min)
    }

    fn bound(&self) -> i64 {
        let bounds = self.open.iter().map(|node| &node.bound).chain(&self.elsewhere);
        bounds.map(|bound| bound.ticks).fold(self.cutoff(), i64::min)
    }

    /// Drops the nodes that hold nothing below `cutoff`, its claim and its solution.
    pub(crate) fn prune(&mut self, cutoff: i64) {
        let cutoff = cutoff.min(self.cutoff());
        self.open.retain(|node| node.bound.ticks < cutoff);
    }

    /// Makes `run` one that goes on from here.
    pub(crate) fn prepare(&mut self, problem: &dyn Problem, run: &mut Run) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::Usage(cause.into()));
        // A solution that the user gave may be cheaper in the terms of the model.
        let holds =
            |best: &Solution| problem.cost(&best.routes).is_some_and(|cost| cost <= best.cost);
        if !self.solution.iter().all(holds) {
            return refuse("the solution of the tree is not one of this instance");
        }
        // It would close every node, for good.
        if run.known.upper_bound.is_some_and(|claim| claim < self.bound()) {
            return refuse("the upper bound is below the lower bound that the tree has proved");
        }
        if run.settings.certificate && self.journal.is_none() {
            let is_root = matches!(&self.open[..], [root] if root.record.is_none());
            if !is_root {
                return refuse("the tree was begun without a certificate, so it cannot give one");
            }
            self.journal = Some(Journal::new());
        }
        (run.settings.branching, run.settings.certificate) = (true, self.journal.is_some());
        run.known.upper_bound = run.known.upper_bound.into_iter().chain(self.claim()).min();
        Ok(())
    }
}
