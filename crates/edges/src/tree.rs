//! The branches that are still open, and the work on each.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::panic::resume_unwind;
use std::sync::Arc;

use colim_core::Stop;
use colim_diagram::FlowError;
use ordered_float::OrderedFloat;

use crate::branching::PseudoCosts;
use crate::context::Context;
use crate::prices::Decision;
use crate::program::Record;
use crate::relaxation::{Patience, Relaxation, State};
use crate::separation::{Families, Separator};
use crate::{Bound, Edge, NodeJournal, Prices, Proof};

const PATIENCE: Patience = Patience { rounds: 1, share: 0.03, max_rounds: 20 };
/// The checker follows no more splits from the root.
const MAX_CERTIFIED_DEPTH: usize = 4096;

/// The least bound comes first. Among equals the deepest does, which leads to a tour soonest.
type Rank = (i64, Reverse<usize>, OrderedFloat<f64>, usize);

struct Node {
    /// In the journal.
    position: usize,
    bound: Bound,
    decisions: Vec<Decision>,
    /// That of the node above.
    record: Arc<Record>,
}

/// What one thread keeps from node to node.
pub(crate) struct Worker {
    pub separator: Separator,
    pseudo_costs: PseudoCosts,
}

/// What has become of a node.
#[derive(Default)]
pub(crate) struct Visit {
    proof: Option<Arc<Proof>>,
    is_closed: bool,
    /// The edge to branch on, what its branches promise to gain, and what they start from.
    split: Option<(Edge, [f64; 2], Record)>,
    /// The edges of its program, with their flows and reduced costs.
    pub edges: Vec<(Edge, f64, f64)>,
    pub work: u64,
}

impl Worker {
    pub fn new(seed: u64) -> Self {
        Self { separator: Separator::new(seed), pseudo_costs: PseudoCosts::default() }
    }

    fn visit(&mut self, context: Context, node: &Node) -> Result<Visit, FlowError> {
        if node.decisions.iter().any(|&(edge, is_taken)| is_taken && !context.graph.has(edge)) {
            return Ok(Visit { is_closed: true, ..Visit::default() });
        }
        let taken = node.decisions.iter().filter(|&&(_, is_taken)| is_taken);
        if let Some(tour) = context.graph.tour(taken.map(|&(edge, _)| edge)) {
            context.offer(tour);
        }
        let (start, families) = ((&*node.record, node.decisions.clone()), Families::of(context));
        let mut relaxation = Relaxation::new(context, start, families, PATIENCE)?;
        while relaxation.round(context, &mut self.separator)? == State::Changed {}
        self.split(context, &mut relaxation)
    }

    /// Ends the work on a node whose `relaxation` has nothing left to add.
    pub fn split(
        &mut self,
        context: Context,
        relaxation: &mut Relaxation,
    ) -> Result<Visit, FlowError> {
        let (mut split, certifies) = (None, context.settings.certificate);
        let is_too_deep = certifies && relaxation.decisions.len() == MAX_CERTIFIED_DEPTH;
        if relaxation.bound().ticks < context.cutoff() && !is_too_deep {
            let record = relaxation.program.record();
            let choice = self.pseudo_costs.choose(context, relaxation)?;
            split = choice.map(|(edge, gains)| (edge, gains, record));
            if split.is_none() {
                // Every edge of a tour is taken, so their costs prove what rounding has hidden.
                relaxation.price(context, Prices::zero(context.graph))?;
            }
        }
        let cuts = relaxation.program.priced_cuts().map(|(cut, _)| cut.clone());
        self.separator.remember(cuts.collect());
        // Its only tour has been offered, though no prices show why that is no solution.
        let taken = relaxation.decisions.iter().filter(|&&(_, is_taken)| is_taken).count();
        let is_exhausted = taken == context.graph.locations() && !certifies;
        Ok(Visit {
            proof: relaxation.proof.clone(),
            is_closed: is_exhausted || relaxation.bound().ticks >= context.cutoff(),
            split,
            edges: relaxation.program.edges().collect(),
            work: relaxation.work() + std::mem::take(&mut self.separator.work),
        })
    }
}

pub(crate) struct Tree {
    open: BTreeMap<Rank, Node>,
    /// The least bound of the nodes that could be neither closed nor split.
    stuck: Bound,
    /// They have proofs only if a certificate is wanted.
    pub journal: Vec<NodeJournal>,
    pub visits: usize,
}

impl Tree {
    /// The tree below the root, which has had this `visit`.
    pub fn new(context: Context, bound: Bound, visit: &mut Visit) -> Self {
        let (open, journal) = (BTreeMap::new(), vec![NodeJournal::default()]);
        let mut tree = Self { open, stuck: Bound::INFINITE, journal, visits: 0 };
        let root = Node { position: 0, bound, decisions: Vec::new(), record: Arc::default() };
        tree.file(context, root, visit);
        tree
    }

    pub fn bound(&self) -> Bound {
        let first = self.open.first_key_value().map_or(Bound::INFINITE, |(_, node)| node.bound);
        let least = first.min(self.stuck);
        // Other nodes have the same bound only once it is rounded up.
        Bound { unrounded: least.ticks as f64, ..least }
    }

    pub fn is_finished(&self, context: Context) -> bool {
        self.open.first_key_value().is_none_or(|(_, node)| node.bound.ticks >= context.cutoff())
    }

    /// Lets each of the `workers` take up one node.
    pub fn step(&mut self, context: Context, workers: &mut [Worker]) -> Result<Vec<Visit>, Stop> {
        let first = self.open.iter().take_while(|(_, node)| node.bound.ticks < context.cutoff());
        let mut tasks = first
            .zip(workers)
            .map(|((&rank, node), worker)| move || (rank, worker.visit(context, node)));
        let outcomes: Vec<_> = std::thread::scope(|scope| {
            let own = tasks.next();
            let others: Vec<_> = tasks.map(|task| scope.spawn(task)).collect();
            let own = own.map(|mut task| task());
            own.into_iter()
                .chain(
                    others
                        .into_iter()
                        .map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic))),
                )
                .collect()
        });
        context.limits.check()?;
        let mut visits = Vec::new();
        for (rank, outcome) in outcomes {
            let Some(node) = self.open.remove(&rank) else { continue };
            // A node whose program fails keeps its bound.
            let mut visit = outcome.unwrap_or_default();
            self.file(context, node, &mut visit);
            visits.push(visit);
        }
        Ok(visits)
    }

    fn file(&mut self, context: Context, node: Node, visit: &mut Visit) {
        self.visits += 1;
        let bound = visit.proof.as_ref().map_or(node.bound, |proof| node.bound.max(proof.bound()));
        self.journal[node.position].proof =
            visit.proof.take().filter(|_| context.settings.certificate);
        let Some((edge, gains, record)) = visit.split.take() else {
            self.stuck = if visit.is_closed { self.stuck } else { self.stuck.min(bound) };
            return;
        };
        let (record, first) = (Arc::new(record), self.journal.len());
        self.journal[node.position].split = Some((edge, [first, first + 1]));
        for ((is_taken, gain), position) in [false, true].into_iter().zip(gains).zip(first..) {
            let decisions = [&node.decisions[..], &[(edge, is_taken)]].concat();
            let estimate = OrderedFloat(bound.unrounded + gain);
            let rank = (bound.ticks, Reverse(decisions.len()), estimate, position);
            self.open.insert(rank, Node { position, bound, decisions, record: record.clone() });
            self.journal.push(NodeJournal::default());
        }
    }
}
