//! A heuristic at work, and how fast it goes.

use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::Duration;

use colim_core::{Heuristic, Limits, Path, Route, Stop};

use crate::primal::Primal;

/// The heuristic looks up from its search after this much work, or this much for each item.
const SLICE: u64 = 5_000_000;
const SLICE_PER_ITEM: u64 = 1_000;
/// Until it is measured, a unit of work is taken to last so many seconds.
const FIRST_PACE: f64 = 2e-9;
/// On a thread of its own, it plans to end with this share of the time limit.
const PLANNED_TIME: f64 = 0.99;

/// Runs another search, and returns it if it has found the best solution.
pub(crate) type Challenger<'a> = Box<dyn FnOnce() -> Option<RunningHeuristic<'a>> + Send + 'a>;

pub(crate) struct RunningHeuristic<'a> {
    pub heuristic: Box<dyn Heuristic + 'a>,
    slice: u64,
    pub work: u64,
    time: Duration,
    /// That of its best solution.
    pub cost: i64,
}

impl<'a> RunningHeuristic<'a> {
    pub fn new(heuristic: Box<dyn Heuristic + 'a>, items: usize) -> Self {
        let slice = SLICE.max(SLICE_PER_ITEM * items as u64);
        Self { heuristic, slice, work: 0, time: Duration::ZERO, cost: i64::MAX }
    }

    /// The seconds for a unit of work.
    pub fn pace(&self) -> f64 {
        (self.time.as_secs_f64() + FIRST_PACE * self.slice as f64) / (self.work + self.slice) as f64
    }

    /// Goes on from the best solution, if another has found that. Returns whether it does.
    pub fn adopt_best(&mut self, primal: Primal) -> bool {
        let is_behind = primal.incumbent.cutoff() < self.cost;
        let best = is_behind.then(|| primal.incumbent.solution()).flatten();
        let Some(best) = best.filter(|best| best.cost < self.cost) else { return false };
        let path = |Route { block, decisions }| Path { block, decisions, ..Path::default() };
        self.heuristic.start_from(&Vec::from_iter(best.routes.into_iter().map(path)), &[]);
        self.cost = best.cost;
        true
    }

    /// Goes on for `work`.
    pub fn run(&mut self, primal: Primal, mut work: u64, limits: &Limits) -> Result<(), Stop> {
        while work > 0 {
            limits.check()?;
            let (started, slice) = (limits.elapsed(), work.min(self.slice));
            let found = self.heuristic.improve(slice).and_then(|routes| primal.offer(routes));
            self.cost = found.map_or(self.cost, |cost| cost.min(self.cost));
            self.time += limits.elapsed() - started;
            (self.work, work) = (self.work + slice, work - slice);
        }
        Ok(())
    }

    /// Goes on for a slice, and plans to end at so many `seconds` of the run. Returns whether that
    /// time is still to come.
    pub fn run_towards(
        &mut self,
        primal: Primal,
        seconds: f64,
        limits: &Limits,
    ) -> Result<bool, Stop> {
        let left = seconds - limits.elapsed().as_secs_f64();
        self.heuristic.expect((left / self.pace()) as u64);
        self.run(primal, self.slice, limits).map(|()| left > 0.0)
    }

    /// Goes on for as long as `challengers` may come, and gives way to each that wins.
    pub fn run_on_thread(
        mut self,
        primal: Primal,
        challengers: Receiver<Challenger<'a>>,
        limits: &Limits,
    ) {
        let end = PLANNED_TIME * limits.time().as_secs_f64();
        while self.run_towards(primal, end, limits).is_ok() {
            match challengers.try_recv() {
                Ok(challenger) => self = challenger().unwrap_or(self),
                Err(TryRecvError::Empty) => {}
                Err(TryRecvError::Disconnected) => return,
            }
        }
    }
}
