//! The work on one branch.

use colim_diagram::FlowError;

use crate::context::Context;
use crate::prices::Decision;
use crate::program::Record;
use crate::relaxation::{Patience, Relaxation, State};
use crate::separation::{Families, Separator};
use crate::tree::{Node, Split, Terms, Visit};
use crate::{Edge, Prices, Proof, PseudoCosts, branching};

const PATIENCE: Patience = Patience { rounds: 1, share: 0.03, max_rounds: 20 };

/// The terms of a tree on edges.
pub(crate) struct Tour;

impl Terms for Tour {
    type Decision = Decision;
    type Record = Record;
    type Proof = Proof;
}

/// What one thread keeps from node to node.
pub(crate) struct Worker {
    pub separator: Separator,
    pseudo_costs: PseudoCosts<Edge>,
    /// The edges of its latest program, with their flows and reduced costs.
    pub edges: Vec<(Edge, f64, f64)>,
}

impl Worker {
    pub fn new(seed: u64) -> Self {
        Self {
            separator: Separator::new(seed),
            pseudo_costs: PseudoCosts::default(),
            edges: Vec::new(),
        }
    }

    pub fn visit(&mut self, context: Context, node: &Node<Tour>) -> Result<Visit<Tour>, FlowError> {
        if node.decisions.iter().any(|&(edge, is_taken)| is_taken && !context.graph.has(edge)) {
            return Ok(Visit { is_closed: true, ..Visit::STUCK });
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
    ) -> Result<Visit<Tour>, FlowError> {
        let (mut split, certifies) = (None, context.settings.certificate);
        if relaxation.bound().ticks < context.cutoff() {
            let record = relaxation.program.record();
            let choice = branching::choose(context, relaxation, &mut self.pseudo_costs)?;
            split = choice.map(|(edge, gains)| Split {
                decisions: [(edge, false), (edge, true)],
                gains,
                record,
            });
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
        self.edges = relaxation.program.edges().collect();
        Ok(Visit {
            proof: relaxation.proof.clone().map(|proof| (proof.bound(), proof)),
            is_closed: is_exhausted || relaxation.bound().ticks >= context.cutoff(),
            split,
            value: relaxation.bound().unrounded,
            work: relaxation.work() + std::mem::take(&mut self.separator.work),
        })
    }
}
