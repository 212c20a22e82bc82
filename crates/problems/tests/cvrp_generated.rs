//! Runs on generated instances that are too large for brute force.

use std::sync::Arc;
use std::time::{Duration, Instant};

use colim_core::{CutFamilies, FlowMethod, Limits, Outcome, Relaxation, Settings};
use colim_instance::{CustomerPlacement, Cvrp, CvrpGenerator, DemandKind, DepotPosition};
use colim_problems::cvrp;

fn instance(customers: usize, route_length: f64) -> Cvrp {
    let (depot, placement) = (DepotPosition::Random, CustomerPlacement::Mixed);
    let demands = DemandKind::Small;
    CvrpGenerator { customers, depot, placement, demands, route_length, seed: 1 }
        .generate()
        .unwrap()
}

fn run(customers: usize, settings: &Settings) -> Outcome {
    let instance = instance(customers, 6.0);
    colim_testkit::run(settings, None, &Limits::default(), |run| cvrp::bound(&instance, run))
        .outcome
}

#[test]
fn every_method_gives_the_same_q1_bound() {
    use FlowMethod::{ArcLp, Lagrangian, PathLp, Subgradient};
    let (relaxation, cuts) = (Relaxation::QRoute(1), Some(CutFamilies::default()));
    let [arcs, paths, bundle, subgradient] = [ArcLp, PathLp, Lagrangian, Subgradient].map(|flow| {
        let (refine, fixing) = (false, false);
        let settings = Settings { flow, relaxation, cuts, refine, fixing, ..Settings::default() };
        run(25, &settings).progress.relaxation_bound
    });
    assert!((paths / arcs - 1.0).abs() < 1e-6, "{paths} against {arcs}");
    for lagrangian in [bundle, subgradient] {
        assert!((0.999..1.0 + 1e-6).contains(&(lagrangian / arcs)), "{lagrangian} against {arcs}");
    }
}

#[test]
fn one_thread_repeats_its_result() {
    let [first, second] = [(); 2].map(|()| {
        let Outcome { status, progress, solution, flow, .. } = run(40, &Settings::default());
        assert!(progress.round > 1 && progress.cuts > 0, "too easy a run: {progress:?}");
        (status, progress, solution.unwrap(), flow)
    });
    assert_eq!(first, second);
}

/// Enough customers for several groups of tiles, whose edges a pricing pass dismisses together.
#[test]
fn the_checker_confirms_the_bound_of_a_large_instance() {
    let free = instance(210, 12.0);
    let trip = (1..=210).map(|at| 2 * free.cost(0, at)).max().unwrap() as u32;
    // Its length orders the diagram, in coarse units.
    let limited = free.with_length_limit(trip * 5 / 4, &[0; 211]).unwrap();
    for instance in [instance(700, 5.0), instance(300, 30.0), limited] {
        let settings = Settings { certificate: true, ..Settings::default() };
        let limits = Limits::new(Instant::now(), Duration::from_secs(4), u64::MAX, Arc::default());
        let report =
            colim_testkit::run(&settings, None, &limits, |run| cvrp::bound(&instance, run));
        let bound = report.outcome.progress.lower_bound;
        let mut certificate = cvrp::certificate(&instance, report.journal.unwrap(), bound);
        let check =
            |certificate: &_| colim_verify::cvrp::certificate(&instance, certificate, &|| Ok(()));
        assert_eq!(check(&certificate), Ok(()));
        certificate.bound += 1;
        assert!(check(&certificate).is_err());
    }
}
