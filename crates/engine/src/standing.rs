//! The bounds of a run.

use std::sync::mpsc::Sender;

use colim_diagram::{FlowError, Ledger, Limits, Proof};

use crate::incumbent::Incumbent;
use crate::{Outcome, Progress, Status};

pub(crate) struct Standing<'a> {
    pub incumbent: &'a Incumbent<'a>,
    /// The counts. Its bounds are as proven, before the cutoff caps them.
    pub progress: Progress,
    pub best_proof: Option<Proof>,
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
        let (lower_bound, relaxation_bound) = (first_bound, first_bound as f64);
        let progress = Progress { lower_bound, relaxation_bound, ..Progress::default() };
        Self { incumbent, progress, best_proof: None, cost_ceiling: i64::MAX - 1, limits, observer }
    }

    /// Solutions that cost this much or more are of no interest.
    pub fn cutoff(&self) -> i64 {
        self.incumbent.upper_bound().unwrap_or(i64::MAX).min(self.cost_ceiling + 1)
    }

    /// What is left between the bound and the cutoff, in ticks.
    pub fn gap(&self) -> f64 {
        self.cutoff() as f64 - self.progress.relaxation_bound
    }

    /// Takes note of a bound that a search has proved for the solutions below the cutoff.
    pub fn raise(&mut self, ticks: i64) {
        let ticks = ticks.min(self.cutoff());
        let Progress { lower_bound, relaxation_bound, .. } = &mut self.progress;
        *lower_bound = ticks.max(*lower_bound);
        *relaxation_bound = relaxation_bound.max(ticks as f64);
    }

    pub fn check_open(&self) -> Result<(), FlowError> {
        if self.progress.lower_bound < self.cutoff() { Ok(()) } else { Err(FlowError::Closed) }
    }

    /// Fixing drops the solutions from the cutoff up, so a proof holds only up to there.
    fn snapshot(&self) -> Progress {
        let upper_bound = self.incumbent.upper_bound();
        let cap = upper_bound.unwrap_or(i64::MAX);
        Progress {
            seconds: self.limits.elapsed().as_secs_f64(),
            lower_bound: self.progress.lower_bound.min(cap),
            relaxation_bound: self.progress.relaxation_bound.min(cap as f64),
            upper_bound,
            ..self.progress
        }
    }

    pub fn report(&self) {
        if self.progress.lower_bound <= self.cost_ceiling {
            self.observer.send(self.snapshot()).ok();
        }
    }

    /// The outcome of a run that ended with `status`, unless its bounds say more.
    pub fn outcome(&self, status: Status) -> Outcome {
        let (progress, solution) = (self.snapshot(), self.incumbent.solution());
        let status = match &solution {
            Some(solution) if progress.lower_bound >= solution.cost => Status::Optimal,
            None if progress.lower_bound > self.cost_ceiling => Status::Infeasible,
            _ => status,
        };
        Outcome { status, progress, solution }
    }
}

impl Ledger for Standing<'_> {
    fn record(&mut self, proof: Proof) -> Result<(), FlowError> {
        if self.best_proof.as_ref().is_none_or(|best| proof.fixed() > best.fixed()) {
            let Progress { lower_bound, relaxation_bound, .. } = &mut self.progress;
            *lower_bound = proof.ticks().max(*lower_bound);
            *relaxation_bound = proof.unrounded_ticks().max(*relaxation_bound);
            self.best_proof = Some(proof);
            self.report();
        }
        self.check_open()
    }
}
