//! The best solution known, shared between the loop and the heuristic.

use std::sync::{Mutex, MutexGuard, PoisonError};

use colim_diagram::{Label, Limits, Path, Stop};
use rustc_hash::FxHashSet;

use crate::{Heuristic, Problem, Solution};

/// The heuristic looks up from its search after this much work.
const SLICE: u64 = 5_000_000;

pub(crate) struct Incumbent<'a> {
    problem: &'a dyn Problem,
    /// A cost that the user vouches for.
    claimed: Option<i64>,
    best: Mutex<Option<Solution>>,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: &'a dyn Problem, claimed: Option<i64>) -> Self {
        Self { problem, claimed, best: Mutex::new(None) }
    }

    fn best(&self) -> MutexGuard<'_, Option<Solution>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps `routes` if they are the best so far. Fails if they are no solution.
    pub fn offer(&self, routes: Vec<Vec<Label>>) -> Result<(), String> {
        let cost = self.problem.cost(&routes)?;
        let mut best = self.best();
        if best.as_ref().is_none_or(|best| cost < best.cost) {
            *best = Some(Solution { cost, routes });
        }
        Ok(())
    }

    /// Keeps `paths` if they are a solution, and the best so far.
    pub fn offer_paths<'p>(&self, paths: impl IntoIterator<Item = &'p Path>) {
        self.offer(paths.into_iter().map(|path| path.labels.clone()).collect()).ok();
    }

    /// Offers the paths with the most flow that share no item.
    pub fn offer_rounded(&self, paths: &[(Path, f64)]) {
        let mut paths = Vec::from_iter(paths);
        paths.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut covered = FxHashSet::default();
        paths.retain(|(path, _)| {
            let is_new = path.items().all(|item| !covered.contains(&item));
            covered.extend(path.items().filter(|_| is_new));
            is_new
        });
        self.offer_paths(paths.into_iter().map(|(path, _)| path));
    }

    /// Whether the user has given a cost.
    pub fn has_claim(&self) -> bool {
        self.claimed.is_some()
    }

    /// Runs `heuristic` for `work`, or until `is_done`.
    pub fn search(
        &self,
        heuristic: &mut dyn Heuristic,
        work: u64,
        limits: &Limits,
        is_done: impl Fn() -> bool,
    ) -> Result<(), Stop> {
        for _ in (0..work.div_ceil(SLICE)).take_while(|_| !is_done()) {
            limits.check()?;
            if let Some(routes) = heuristic.improve(work.min(SLICE)) {
                // The heuristic may have solved a relaxation.
                self.offer(routes).ok();
            }
        }
        Ok(())
    }

    pub fn solution(&self) -> Option<Solution> {
        self.best().clone()
    }

    pub fn upper_bound(&self) -> Option<i64> {
        self.best().iter().map(|best| best.cost).chain(self.claimed).min()
    }
}
