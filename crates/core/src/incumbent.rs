//! The best solution known, which all threads share.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Known, Outcome, Progress, Route, Solution, Status};

/// More than any solution costs. Sums of three such numbers fit.
pub const INFINITE: i64 = i64::MAX / 4;

/// The best solution, and the cost that the user vouches for.
pub struct Incumbent {
    claimed: i64,
    cost: AtomicI64,
    routes: Mutex<Vec<Route>>,
}

impl Incumbent {
    /// Starts from what is `known`.
    pub fn new(known: Known) -> Self {
        let Solution { cost, routes } =
            known.solution.unwrap_or(Solution { cost: INFINITE, routes: Vec::new() });
        let claimed = known.upper_bound.unwrap_or(INFINITE);
        Self { claimed, cost: cost.into(), routes: Mutex::new(routes) }
    }

    fn routes(&self) -> MutexGuard<'_, Vec<Route>> {
        self.routes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps the `routes` of a solution if its `cost` is the least so far.
    pub fn offer(&self, cost: i64, routes: impl FnOnce() -> Vec<Route>) {
        if cost < self.cost.load(Relaxed) {
            let mut best = self.routes();
            if cost < self.cost.fetch_min(cost, Relaxed) {
                *best = routes();
            }
        }
    }

    /// Solutions that cost this much or more are of no interest.
    #[inline]
    pub fn cutoff(&self) -> i64 {
        self.cost.load(Relaxed).min(self.claimed)
    }

    /// The cutoff, if it is finite.
    pub fn upper_bound(&self) -> Option<i64> {
        Some(self.cutoff()).filter(|&cutoff| cutoff < INFINITE)
    }

    /// The cost that the user has given.
    pub fn claim(&self) -> Option<i64> {
        Some(self.claimed).filter(|&claimed| claimed < INFINITE)
    }

    /// The best solution.
    pub fn solution(&self) -> Option<Solution> {
        let routes = self.routes();
        let cost = self.cost.load(Relaxed);
        (cost < INFINITE).then(|| Solution { cost, routes: routes.clone() })
    }

    /// The outcome of a run that has ended with `status`, unless its bounds say more. No solution
    /// costs more than `ceiling`.
    pub fn outcome(&self, progress: Progress, status: Status, ceiling: i64) -> Outcome {
        let solution = self.solution();
        let status = match &solution {
            Some(best) if progress.lower_bound >= best.cost => Status::Optimal,
            None if progress.lower_bound > ceiling => Status::Infeasible,
            _ => status,
        };
        Outcome { status, progress, solution, flow: Vec::new() }
    }
}
