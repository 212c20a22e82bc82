//! Runs that accept no solution, so that nothing but the user's value limits the bound.

use std::sync::Arc;
use std::time::{Duration, Instant};

use colim_core::{Limits, Route, Settings, Stop};
use colim_engine::{Formulation, Problem, Report};

pub struct Blind<'a>(pub &'a dyn Problem);

impl Problem for Blind<'_> {
    fn first_bound(&self) -> i64 {
        self.0.first_bound()
    }

    fn cost(&self, _: &[Route]) -> Option<i64> {
        None
    }

    fn formulate(&self, limits: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
        self.0.formulate(limits)
    }
}

pub fn run_blind(
    problem: &dyn Problem,
    settings: &Settings,
    upper_bound: Option<i64>,
    limits: &Limits,
) -> Report {
    colim_testkit::run(settings, upper_bound, limits, |run| {
        colim_engine::bound(&Blind(problem), run)
    })
}

pub fn seconds(seconds: u64) -> Limits {
    Limits::new(Instant::now(), Duration::from_secs(seconds), u64::MAX, Arc::default())
}
