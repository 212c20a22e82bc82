//! The loop at one node: solve, price, and cut.

use std::sync::Arc;

use colim_diagram::FlowError;
use colim_edges::Bound;

use super::context::Context;
use super::costs::Costs;
use super::cut::Cut;
use super::operation::{Flow, Operation};
use super::prices::{Prices, Proof};
use super::pricing::{Pass, Pricer};
use super::program::Program;
use super::separation::Separator;
use super::{counts, tour};

/// In judging progress, the gap counts as at most this share of the objective.
const WIDEST_GAP: f64 = 0.02;
/// Cuts wait while the operations that are lacking are worth this share of the objective.
const MAX_LAG: f64 = 0.05;
/// Quick passes suffice while they find operations that are worth this share of the gap.
const QUICK_LAG: f64 = 0.3;
/// A proof in passing needs prices that lose at most this share of what it could gain. The other
/// work between two such proofs is so many times theirs.
const PROOF_LAG: f64 = 0.3;
const WORK_PER_PROOF: u64 = 5;
/// From this share of the time on, a root adds no cuts while its proof lags. It then takes
/// operations that are worth this share of that lag for none.
const LATE: f64 = 0.45;
const LATE_LAG: f64 = 0.1;
/// A node may be split once its proof is within this share of the gap of its objective.
const SETTLED_LAG: f64 = 0.5;

/// How much a node does before it is split.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// Cutting ends when so many rounds have closed less than this `share` of the gap.
    pub rounds: usize,
    pub share: f64,
    /// A cut has to be violated by this.
    pub violation: f64,
    /// Pricing ends when the operations that are lacking are worth this share of the gap.
    pub lag: f64,
    /// Whether a node that stays open needs a proof of its own.
    pub proves: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// It has new cuts or operations.
    Changed,
    /// Nothing of note is left to add.
    Settled,
    /// Its bound has met the cutoff.
    Closed,
}

/// A solution of the program. Costs are in ticks.
#[derive(Clone, Copy)]
struct Round {
    value: f64,
    gap: f64,
    /// Whether a proof of its value would close the node.
    may_close: bool,
    /// Whether there is nothing to branch on.
    is_whole: bool,
    /// Whether the proof has to catch up before anything else.
    is_late: bool,
    /// So much of the objective is not worth another round.
    tolerance: f64,
}

pub(super) struct Relaxation<'a> {
    context: Context<'a>,
    pub program: Program<'a>,
    pub pricer: Pricer,
    patience: Patience,
    /// The best so far.
    pub proof: Option<Arc<Proof>>,
    /// The latest.
    pub flow: Flow,
    /// The objective after each round that lacked few operations.
    values: Vec<f64>,
    /// From then on nothing is deleted, so the loop ends.
    has_stalled: bool,
    /// The work from which the root is due a proof in passing.
    next_proof: u64,
}

impl<'a> Relaxation<'a> {
    pub fn new(
        context: Context<'a>,
        program: Program<'a>,
        (pricer, patience): (Pricer, Patience),
    ) -> Self {
        let (proof, flow, values, has_stalled, next_proof) = Default::default();
        Self { context, program, pricer, patience, proof, flow, values, has_stalled, next_proof }
    }

    pub fn work(&self) -> u64 {
        self.program.work + self.pricer.work
    }

    pub fn bound(&self) -> Bound {
        self.proof.as_ref().map_or_else(Bound::default, |proof| proof.bound)
    }

    fn is_root(&self) -> bool {
        self.program.decisions.is_empty()
    }

    pub fn round(&mut self, separator: &mut Separator) -> Result<State, FlowError> {
        let round = self.solve()?;
        let (prices, decisions) = (self.program.prices(), self.program.decisions.clone());
        let costs = Costs::new(self.context, &prices, &decisions);
        let enough = round.tolerance.max(QUICK_LAG * round.gap);
        let Pass { mut operations, lag, .. } = self.pricer.search(&costs, &self.program, enough)?;

        let is_near = lag <= MAX_LAG * round.value.max(1.0) && !round.may_close;
        let mut cuts = Vec::new();
        if is_near && (round.is_whole || !self.has_stalled && !round.is_late) {
            cuts = separator.separate(self.context, &self.flow, self.patience.violation)?;
        }
        let is_discounted =
            !round.may_close && self.program.discounts(&self.flow) > round.tolerance;
        let is_exact = round.may_close || round.is_whole;
        let lacks_little = operations.is_empty() || !is_exact && lag <= round.tolerance;
        let mut is_settled = lacks_little && cuts.is_empty() && !is_discounted;

        if is_settled && (is_exact || self.patience.proves) || self.is_proof_due(round, &costs, lag)
        {
            let mut pass = self.prove((&costs, &prices), is_settled)?;
            if self.bound().ticks >= self.context.cutoff() {
                return Ok(State::Closed);
            }
            let is_close =
                !is_exact && round.value - self.bound().unrounded < SETTLED_LAG * round.gap;
            is_settled &= !pass.was_cut_short && (pass.operations.is_empty() || is_close);
            operations.append(&mut pass.operations);
        }
        if is_settled && (self.has_stalled || !round.is_late) {
            return Ok(State::Settled);
        }
        if lag < round.gap && !round.may_close && !round.is_late {
            self.note(round);
        }
        if is_discounted && is_near {
            self.program.end_discounts(&self.flow)?;
        }
        self.add(operations, cuts).map(|()| State::Changed)
    }

    fn solve(&mut self) -> Result<Round, FlowError> {
        let (context, value) = (self.context, self.program.solve()?);
        self.flow = self.program.flow();
        let is_whole = counts::fractional(context, &self.flow).next().is_none();
        if is_whole {
            context.offer(tour::of_flow(context.vehicles, &self.flow));
        }
        let (left, unproved) = (context.cutoff() as f64 - value, value - self.bound().unrounded);
        let gap = left.min(WIDEST_GAP * value).max(1.0);
        let is_late = self.is_root()
            && !is_whole
            && unproved > gap
            && context.limits.elapsed() > context.limits.time().mul_f64(LATE);
        let tolerance = match is_whole {
            true => 0.0,
            false if is_late => LATE_LAG * unproved,
            false => self.patience.lag * gap,
        };
        Ok(Round { value, gap, may_close: left < 0.999, is_whole, is_late, tolerance })
    }

    /// Whether the root should prove a bound although it is still changing.
    fn is_proof_due(&self, round: Round, costs: &Costs, lag: f64) -> bool {
        let of_drives = -self.context.ticks(costs.least_drive()) * self.context.locations() as f64;
        let is_promising = lag.max(of_drives) < PROOF_LAG * (round.value - self.bound().unrounded);
        self.is_root() && self.work() >= self.next_proof && is_promising
    }

    fn prove(
        &mut self,
        (costs, prices): (&Costs, &Prices),
        is_awaited: bool,
    ) -> Result<Pass, FlowError> {
        let pass = self.pricer.prove(costs, &self.program, is_awaited)?;
        self.next_proof = self.work() + WORK_PER_PROOF * pass.work;
        let least = (costs.least_drive(), pass.flights.clone());
        let proof = Proof::new((self.context, &self.program.decisions), prices.clone(), least);
        if self.proof.is_none() || proof.bound.unrounded > self.bound().unrounded {
            self.proof = Some(Arc::new(proof));
        }
        Ok(pass)
    }

    fn note(&mut self, Round { value, gap, .. }: Round) {
        let Patience { rounds, share, .. } = self.patience;
        let earlier = self.values.len().checked_sub(rounds).map(|round| self.values[round]);
        self.values.push(value);
        self.has_stalled |= earlier.is_some_and(|earlier| value - earlier < share * gap);
    }

    fn add(&mut self, operations: Vec<Operation>, cuts: Vec<Arc<Cut>>) -> Result<(), FlowError> {
        // The best tour meets every cut, so the root needs no artificial column and has tame prices.
        let best = self.context.incumbent.solution().filter(|_| self.is_root());
        let best = best.map(|best| tour::operations(&best.routes[0])).unwrap_or_default();
        if !self.has_stalled {
            self.program.purge(&best)?;
        }
        self.program.add_operations(best.into_iter().chain(operations).map(Arc::new))?;
        self.program.add_cuts(cuts.into_iter())
    }
}
