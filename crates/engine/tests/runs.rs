//! The loop on a problem of its own: how runs end, and what they report on the way.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use colim_core::{
    CutFamilies, Error, FlowMethod, Item, Known, Limits, Outcome, Relaxation, Route, Run, Settings,
    Solution, Status, Stop,
};

use colim_diagram::{Constraints, Diagram, Explicit, Matrix, Recall, Walks};
use colim_engine::{Form, Formulation, Problem, bound};
use colim_testkit::{brute, constraints, example_one};

/// The paper's Example 1 with so many vehicles, and no heuristic.
#[derive(Clone)]
struct Example(Matrix, usize);

impl Problem for Example {
    fn first_bound(&self) -> i64 {
        7
    }

    fn cost(&self, routes: &[Route]) -> Option<i64> {
        let routes: Vec<Vec<_>> = routes.iter().map(|route| route.items().collect()).collect();
        let mut items = routes.concat();
        items.sort_unstable();
        let fits = |route: &Vec<Item>| route.iter().map(|&i| self.0.weights[i]).sum::<u32>() <= 3;
        let is_solution =
            items == [1, 2, 3, 4] && routes.len() == self.1 && routes.iter().all(fits);
        let cost = routes.iter().map(|route| brute::path(&self.0, route).cost).sum();
        is_solution.then_some(cost)
    }

    fn formulate(&self, _: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
        Ok(Box::new(self.clone()))
    }
}

impl Formulation for Example {
    fn constraints(&self) -> Constraints {
        constraints(&self.0, self.1..=self.1)
    }

    fn cost_ceiling(&self) -> i64 {
        8 * 15
    }

    fn diagram(
        &self,
        _: Relaxation,
        _: Form,
        limits: &Limits,
    ) -> Result<Box<dyn Diagram + '_>, Stop> {
        Ok(Box::new(Explicit::compile(
            &Walks { network: &self.0, recall: Recall::Last(1) },
            limits,
        )?))
    }

    fn first_multipliers(&self) -> Vec<f64> {
        vec![0.0, 500.0, 500.0, 500.0, 500.0]
    }
}

fn run(
    vehicles: usize,
    settings: &Settings,
    known: Known,
    limits: &Limits,
) -> Result<Outcome, Error> {
    let mut bounds = Vec::new();
    let problem = Example(example_one(), vehicles);
    let observer = &mut |now: &colim_core::Progress| bounds.push(now.lower_bound);
    let outcome =
        bound(&problem, Run { settings: settings.clone(), known, limits, store: None, observer })
            .map(|report| report.outcome);
    assert!(bounds.is_sorted(), "{bounds:?}");
    outcome
}

fn ending(vehicles: usize, known: Known, limits: &Limits) -> (Status, i64) {
    let outcome = run(vehicles, &Settings::default(), known, limits).unwrap();
    (outcome.status, outcome.progress.lower_bound)
}

#[test]
fn every_method_reaches_the_optimum() {
    use FlowMethod::{ArcLp, Auto, Lagrangian, PathLp, Subgradient};
    for flow in [Auto, PathLp, ArcLp, Lagrangian, Subgradient] {
        let settings = Settings { flow, ..Settings::default() };
        let outcome = run(2, &settings, Known::default(), &Limits::default()).unwrap();
        assert_eq!(outcome.progress.lower_bound, 50, "{flow:?}");
    }
}

#[test]
fn optimal_needs_a_solution_in_hand() {
    let known = Known {
        solution: Some(Solution {
            cost: 50,
            routes: vec![Route::covering([1, 2]), Route::covering([3, 4])],
        }),
        ..Known::default()
    };
    assert_eq!(ending(2, known, &Limits::default()), (Status::Optimal, 50));
    let too_low = Known { upper_bound: Some(45), ..Known::default() };
    assert_eq!(ending(2, too_low, &Limits::default()), (Status::Converged, 45));
}

#[test]
fn a_fleet_that_is_too_small_is_infeasible() {
    assert_eq!(ending(1, Known::default(), &Limits::default()).0, Status::Infeasible);
}

#[test]
fn each_limit_keeps_the_first_bound() {
    for (time, memory, interrupt, status) in [
        (Duration::ZERO, u64::MAX, false, Status::TimeLimit),
        (Duration::MAX, 1, false, Status::MemoryLimit),
        (Duration::MAX, u64::MAX, true, Status::Interrupted),
    ] {
        let limits =
            Limits::new(Instant::now(), time, memory, Arc::new(AtomicBool::new(interrupt)));
        assert_eq!(ending(2, Known::default(), &limits), (status, 7));
    }
}

#[test]
fn unusable_input_is_refused() {
    let mut cuts = CutFamilies::default();
    (cuts.clique, cuts.rank1) = (true, true);
    let cuts = Some(cuts);
    for settings in
        [Settings { cuts, ..Settings::default() }, Settings { threads: 0, ..Settings::default() }]
    {
        assert!(matches!(
            run(2, &settings, Known::default(), &Limits::default()),
            Err(Error::Usage(_))
        ));
    }
}
