//! The bounds of a run.

use std::sync::mpsc::{self, Sender};

use colim_core::{INFINITE, Limits, Outcome, Path, Progress, Status};
use colim_diagram::{Diagram, FlowError, Proof, ProofLog};
use serde::{Deserialize, Serialize};

use crate::NodeJournal;
use crate::primal::Primal;

/// An optimum is seldom further from the bound than this share of it.
pub(crate) const LIKELY_GAP: f64 = 0.02;

/// A lower bound in ticks, before the cutoff caps it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Bound {
    pub ticks: i64,
    /// Before it was rounded up.
    pub unrounded: f64,
}

impl Bound {
    pub const INFINITE: Self = Self { ticks: i64::MAX, unrounded: f64::INFINITY };

    pub fn whole(ticks: i64) -> Self {
        Self { ticks, unrounded: ticks as f64 }
    }

    pub fn least(self, other: Self) -> Self {
        Self { ticks: self.ticks.min(other.ticks), unrounded: self.unrounded.min(other.unrounded) }
    }

    pub fn raise(&mut self, to: Self) {
        (self.ticks, self.unrounded) = (self.ticks.max(to.ticks), self.unrounded.max(to.unrounded));
    }
}

/// What is known of the solutions in one node.
#[derive(Clone)]
pub(crate) struct Proven {
    pub bound: Bound,
    /// The best of the pricing passes.
    pub proof: Option<Proof>,
}

#[derive(Clone)]
pub(crate) struct Bounds<'a> {
    pub primal: Primal<'a>,
    /// Only its counts are kept up.
    pub progress: Progress,
    /// Of the node that is being worked on.
    pub here: Proven,
    /// The least bound of all other nodes.
    pub elsewhere: Bound,
    /// That of this node, if a certificate is wanted.
    pub journal: Option<NodeJournal>,
    pub is_at_root: bool,
    /// The last at the root.
    pub flow: Vec<(Path, f64)>,
    /// No solution costs more.
    pub cost_ceiling: i64,
    limits: &'a Limits,
    observer: Sender<Progress>,
}

impl<'a> Bounds<'a> {
    pub fn new(primal: Primal<'a>, limits: &'a Limits, observer: Sender<Progress>) -> Self {
        Self {
            primal,
            progress: Progress::default(),
            here: Proven { bound: Bound::whole(primal.problem.first_bound()), proof: None },
            elsewhere: Bound::INFINITE,
            journal: None,
            is_at_root: true,
            flow: Vec::new(),
            cost_ceiling: INFINITE - 1,
            limits,
            observer,
        }
    }

    /// For a tree on the solutions below `cutoff`, whose bounds must not reach the observer.
    pub fn below(&self, cutoff: i64) -> Self {
        let cost_ceiling = self.cost_ceiling.min(cutoff - 1);
        Self { cost_ceiling, ..Self::new(self.primal, self.limits, mpsc::channel().0) }
    }

    /// Solutions that cost this much or more are of no interest.
    pub fn cutoff(&self) -> i64 {
        self.primal.incumbent.cutoff().min(self.cost_ceiling + 1)
    }

    /// What is left between the bound of this node and the cutoff, in ticks.
    pub fn gap(&self) -> f64 {
        self.cutoff() as f64 - self.here.bound.unrounded
    }

    /// The gap from `value` in ticks, or less if the cutoff looks poor.
    pub fn likely_gap(&self, value: f64) -> f64 {
        (self.cutoff() as f64 - value).min(LIKELY_GAP * value)
    }

    /// Takes note of a bound that a search has proved for the solutions below the cutoff.
    pub fn raise(&mut self, ticks: i64) {
        self.here.bound.raise(Bound::whole(ticks.min(self.cutoff())));
    }

    /// The journal of this node so far, whose `diagram` that is.
    pub fn completed_journal(&self, diagram: &dyn Diagram) -> Option<NodeJournal> {
        Some(self.journal.as_ref()?.completed(diagram, self.here.proof.as_ref()))
    }

    /// Whether a better solution may exist, in this node or in another.
    pub fn has_gap(&self) -> bool {
        self.here.bound.least(self.elsewhere).ticks < self.cutoff()
    }

    pub fn check_open(&self) -> Result<(), FlowError> {
        if self.here.bound.ticks < self.cutoff() { Ok(()) } else { Err(FlowError::Closed) }
    }

    /// Fixing drops the solutions from the cutoff up, so a proof holds only up to there.
    fn snapshot(&self) -> Progress {
        let upper_bound = self.primal.incumbent.upper_bound();
        let bound = self.here.bound.least(self.elsewhere);
        let bound = upper_bound.map_or(bound, |cap| bound.least(Bound::whole(cap)));
        let mut progress = self.progress;
        progress.upper_bound = upper_bound;
        (progress.lower_bound, progress.relaxation_bound) = (bound.ticks, bound.unrounded);
        progress
    }

    pub fn report(&self) {
        if self.here.bound.least(self.elsewhere).ticks <= self.cost_ceiling {
            self.observer.send(self.snapshot()).ok();
        }
    }

    /// The outcome of a run that ended with `status`, unless its bounds say more.
    pub fn finish(self, status: Status) -> Outcome {
        let outcome = self.primal.incumbent.outcome(self.snapshot(), status, self.cost_ceiling);
        Outcome { flow: self.flow, ..outcome }
    }
}

impl ProofLog for Bounds<'_> {
    fn record(&mut self, proof: Proof) -> Result<(), FlowError> {
        if self.here.proof.as_ref().is_none_or(|best| proof.fixed() > best.fixed()) {
            self.here
                .bound
                .raise(Bound { ticks: proof.ticks(), unrounded: proof.unrounded_ticks() });
            self.here.proof = Some(proof);
            self.report();
        }
        self.check_open()
    }
}
