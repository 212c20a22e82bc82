//! The bounds of a run.

use std::sync::mpsc::Sender;

use colim_diagram::{FlowError, Ledger, Limits, Path, Proof};

use crate::incumbent::Incumbent;
use crate::{Journal, Outcome, Progress, Status};

/// An optimum is seldom further from the bound than this share of it.
pub(crate) const LIKELY_GAP: f64 = 0.02;

/// A lower bound in ticks, before the cutoff caps it.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub ticks: i64,
    /// Before it was rounded up.
    pub unrounded: f64,
}

impl Bound {
    pub const INFINITE: Self = Self { ticks: i64::MAX, unrounded: f64::INFINITY };

    fn whole(ticks: i64) -> Self {
        Self { ticks, unrounded: ticks as f64 }
    }

    pub fn least(self, other: Self) -> Self {
        Self { ticks: self.ticks.min(other.ticks), unrounded: self.unrounded.min(other.unrounded) }
    }

    fn raise(&mut self, to: Self) {
        (self.ticks, self.unrounded) = (self.ticks.max(to.ticks), self.unrounded.max(to.unrounded));
    }
}

/// What is known of the solutions in one node.
#[derive(Clone)]
pub(crate) struct Proven {
    pub bound: Bound,
    /// The best of the sweeps.
    pub proof: Option<Proof>,
}

pub(crate) struct Standing<'a> {
    pub incumbent: &'a Incumbent<'a>,
    /// Only its counts are kept up.
    pub progress: Progress,
    /// Of the node that is being worked on.
    pub here: Proven,
    /// The least bound of all other nodes.
    pub elsewhere: Bound,
    pub journal: Option<Journal>,
    /// The last at the root.
    pub flow: Vec<(Path, f64)>,
    /// No solution costs more.
    pub cost_ceiling: i64,
    limits: &'a Limits,
    observer: Sender<Progress>,
}

impl<'a> Standing<'a> {
    pub fn new(
        first_bound: i64,
        incumbent: &'a Incumbent<'a>,
        limits: &'a Limits,
        observer: Sender<Progress>,
    ) -> Self {
        Self {
            incumbent,
            progress: Progress::default(),
            here: Proven { bound: Bound::whole(first_bound), proof: None },
            elsewhere: Bound::INFINITE,
            journal: None,
            flow: Vec::new(),
            cost_ceiling: i64::MAX - 1,
            limits,
            observer,
        }
    }

    /// Solutions that cost this much or more are of no interest.
    pub fn cutoff(&self) -> i64 {
        self.incumbent.upper_bound().unwrap_or(i64::MAX).min(self.cost_ceiling + 1)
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

    pub fn check_open(&self) -> Result<(), FlowError> {
        if self.here.bound.ticks < self.cutoff() { Ok(()) } else { Err(FlowError::Closed) }
    }

    /// Fixing drops the solutions from the cutoff up, so a proof holds only up to there.
    fn snapshot(&self) -> Progress {
        let upper_bound = self.incumbent.upper_bound();
        let bound = self.here.bound.least(self.elsewhere);
        let bound = upper_bound.map_or(bound, |cap| bound.least(Bound::whole(cap)));
        Progress {
            seconds: self.limits.elapsed().as_secs_f64(),
            lower_bound: bound.ticks,
            relaxation_bound: bound.unrounded,
            upper_bound,
            ..self.progress
        }
    }

    pub fn report(&self) {
        if self.here.bound.least(self.elsewhere).ticks <= self.cost_ceiling {
            self.observer.send(self.snapshot()).ok();
        }
    }

    /// The outcome of a run that ended with `status`, unless its bounds say more.
    pub fn outcome(self, status: Status) -> Outcome {
        let (progress, solution) = (self.snapshot(), self.incumbent.solution());
        let status = match &solution {
            Some(solution) if progress.lower_bound >= solution.cost => Status::Optimal,
            None if progress.lower_bound > self.cost_ceiling => Status::Infeasible,
            _ => status,
        };
        let journal = self.journal.map(|kept| kept.closed(self.here.proof, progress.lower_bound));
        Outcome { status, progress, solution, flow: self.flow, journal }
    }
}

impl Ledger for Standing<'_> {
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
