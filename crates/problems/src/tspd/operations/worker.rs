//! The work on one branch.

use colim_diagram::FlowError;
use colim_edges::PseudoCosts;
use colim_edges::tree::{Node, Visit};
use colim_verify::Count;

use super::branching::{self, Operations};
use super::context::Context;
use super::operation::Flow;
use super::pricing::Pricer;
use super::program::Program;
use super::relaxation::{Patience, Relaxation, State};
use super::separation::Separator;

const PATIENCE: Patience =
    Patience { rounds: 1, share: 0.15, violation: 0.15, lag: 0.2, proves: true };
/// Only leaves need a proof. Those of other nodes raise the bound on the way, and get this share.
const PROOF_SHARE: f64 = 0.2;

/// What one thread keeps from node to node.
#[derive(Default)]
pub(super) struct Worker {
    pub separator: Separator,
    pseudo_costs: PseudoCosts<Count>,
    /// The latest that was split.
    pub flow: Flow,
    /// That of its last complete pass, of all those in nodes that stayed open, and of everything.
    complete_work: u64,
    proof_work: u64,
    work: u64,
}

impl Worker {
    pub fn visit(
        &mut self,
        context: Context,
        node: &Node<Operations>,
    ) -> Result<Visit<Operations>, FlowError> {
        let program = Program::new(context, &node.record, node.decisions.clone())?;
        let proves = self.proof_work as f64 <= PROOF_SHARE * self.work as f64;
        let effort = (Pricer::of_branch(self.complete_work), Patience { proves, ..PATIENCE });
        let mut relaxation = Relaxation::new(context, program, effort);
        while relaxation.round(&mut self.separator)? == State::Changed {}
        self.split(context, &mut relaxation)
    }

    /// Ends the work on a node whose `relaxation` has nothing left to add.
    pub fn split(
        &mut self,
        context: Context,
        relaxation: &mut Relaxation,
    ) -> Result<Visit<Operations>, FlowError> {
        let (is_closed, mut split) = (relaxation.bound().ticks >= context.cutoff(), None);
        self.complete_work = relaxation.pricer.complete_work;
        if !is_closed {
            self.proof_work += relaxation.proof.as_ref().map_or(0, |_| self.complete_work);
            self.flow.clone_from(&relaxation.flow);
            split = branching::choose(context, relaxation, &mut self.pseudo_costs)?;
        }
        let work = relaxation.work() + std::mem::take(&mut self.separator.work);
        self.work += work;
        let proof = relaxation.proof.clone().map(|proof| (proof.bound, proof));
        Ok(Visit { proof, is_closed, split, value: relaxation.program.value(), work })
    }
}
