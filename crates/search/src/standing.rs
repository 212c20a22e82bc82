//! The bounds of a search.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use colim_diagram::{Item, Label, Limits, Stop};
use colim_engine::{Outcome, Progress, Solution, Status};

use crate::{INFINITE, Known};

/// Why a search does not go on.
pub(crate) enum End {
    /// The bound has met the cutoff.
    Closed,
    Stopped(Stop),
}

impl From<Stop> for End {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// The best solution, which all threads share.
pub(crate) struct Incumbent {
    cutoff: AtomicI64,
    best: Mutex<Option<Solution>>,
}

impl Incumbent {
    pub fn new(Known { upper_bound, solution }: Known) -> Self {
        let costs = solution.iter().map(|solution| solution.cost).chain(upper_bound);
        Self { cutoff: costs.fold(INFINITE, i64::min).into(), best: Mutex::new(solution) }
    }

    /// Solutions that cost this much or more are of no interest.
    #[inline]
    pub fn cutoff(&self) -> i64 {
        self.cutoff.load(Relaxed)
    }

    pub fn offer(&self, cost: i64, items: impl FnOnce() -> Vec<Item>) {
        if cost < self.cutoff() {
            let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
            if cost < self.cutoff.fetch_min(cost, Relaxed) {
                *best = Some(Solution { cost, routes: vec![Label::covering(items())] });
            }
        }
    }
}

pub(crate) struct Standing<'a> {
    pub incumbent: &'a Incumbent,
    pub progress: Progress,
    limits: &'a Limits,
    observer: &'a mut dyn FnMut(&Progress),
}

impl<'a> Standing<'a> {
    pub fn new(
        incumbent: &'a Incumbent,
        limits: &'a Limits,
        observer: &'a mut dyn FnMut(&Progress),
    ) -> Self {
        let mut progress = Progress::default();
        (progress.lower_bound, progress.relaxation_bound) = (-INFINITE, f64::NEG_INFINITY);
        Self { incumbent, progress, limits, observer }
    }

    /// Takes note of a bound on the solutions below the cutoff, and ends the run if none is left.
    pub fn raise(&mut self, bound: i64) -> Result<(), End> {
        self.raise_with_fraction(bound, bound as f64)
    }

    pub fn raise_with_fraction(&mut self, bound: i64, unrounded: f64) -> Result<(), End> {
        let (cutoff, progress) = (self.incumbent.cutoff(), &mut self.progress);
        progress.lower_bound = progress.lower_bound.max(bound).min(cutoff);
        progress.relaxation_bound = progress.relaxation_bound.max(unrounded).min(cutoff as f64);
        progress.upper_bound = (cutoff < INFINITE).then_some(cutoff);
        progress.seconds = self.limits.elapsed().as_secs_f64();
        if progress.lower_bound < INFINITE {
            (self.observer)(progress);
        }
        if progress.lower_bound < cutoff { Ok(()) } else { Err(End::Closed) }
    }

    pub fn outcome(mut self, end: Result<(), End>) -> Outcome {
        let end = self.raise(-INFINITE).and(end);
        let solution = self.incumbent.best.lock().unwrap_or_else(PoisonError::into_inner).take();
        let status = match (&solution, end) {
            (Some(best), _) if self.progress.lower_bound >= best.cost => Status::Optimal,
            _ if self.progress.lower_bound == INFINITE => Status::Infeasible,
            (_, Err(End::Stopped(stop))) => stop.into(),
            _ => Status::Converged,
        };
        Outcome { status, progress: self.progress, solution, flow: Vec::new(), journal: None }
    }
}
