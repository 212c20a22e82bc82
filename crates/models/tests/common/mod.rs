//! Runs that accept no solution, so that nothing but the user's value limits the bound.

use std::sync::Arc;
use std::time::{Duration, Instant};

use colim_diagram::{Label, Limits, Stop};
use colim_engine::{Formulation, Outcome, Problem, Settings, Start};

struct Blind<'a>(&'a dyn Problem);

impl Problem for Blind<'_> {
    fn first_bound(&self) -> i64 {
        self.0.first_bound()
    }

    fn cost(&self, _: &[Vec<Label>]) -> Result<i64, String> {
        Err("hidden".into())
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
) -> Outcome {
    let start = Start { upper_bound, routes: None };
    colim_engine::bound(&Blind(problem), settings, start, limits, &mut |_| ()).unwrap()
}

pub fn seconds(seconds: u64) -> Limits {
    Limits::new(Instant::now(), Duration::from_secs(seconds), u64::MAX, Arc::default())
}
