//! The bounds of a search.

use colim_core::{INFINITE, Incumbent, Outcome, Progress, Status, Stop};

/// Why a search does not go on.
pub enum End {
    /// The bound has met the cutoff.
    Closed,
    /// A limit was reached.
    Stopped(Stop),
}

impl From<Stop> for End {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// What a run has proved, which it tells its observer.
pub struct Bounds<'a> {
    incumbent: &'a Incumbent,
    /// Its counts are the caller's to set.
    pub progress: Progress,
    observer: &'a mut dyn FnMut(&Progress),
}

impl<'a> Bounds<'a> {
    /// Nothing is proved yet.
    pub fn new(incumbent: &'a Incumbent, observer: &'a mut dyn FnMut(&Progress)) -> Self {
        let mut progress = Progress::default();
        (progress.lower_bound, progress.relaxation_bound) = (-INFINITE, f64::NEG_INFINITY);
        Self { incumbent, progress, observer }
    }

    /// Takes note of a bound on the solutions below the cutoff, and ends the run if none is left.
    pub fn raise(&mut self, bound: i64) -> Result<(), End> {
        self.raise_with_fraction(bound, bound as f64)
    }

    /// The same for a bound that was rounded up.
    pub fn raise_with_fraction(&mut self, bound: i64, unrounded: f64) -> Result<(), End> {
        let (cutoff, progress) = (self.incumbent.cutoff(), &mut self.progress);
        progress.lower_bound = progress.lower_bound.max(bound).min(cutoff);
        progress.relaxation_bound = progress.relaxation_bound.max(unrounded).min(cutoff as f64);
        progress.upper_bound = self.incumbent.upper_bound();
        if progress.lower_bound < INFINITE {
            (self.observer)(progress);
        }
        if progress.lower_bound < cutoff { Ok(()) } else { Err(End::Closed) }
    }

    /// That of a run that has come to this `end`.
    pub fn outcome(mut self, end: Result<(), End>) -> Outcome {
        let status = match self.raise(-INFINITE).and(end) {
            Err(End::Stopped(stop)) => stop.into(),
            _ => Status::Converged,
        };
        self.incumbent.outcome(self.progress, status, INFINITE - 1)
    }
}
