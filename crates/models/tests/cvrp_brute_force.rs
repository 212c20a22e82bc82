//! No bound exceeds the optimum, whatever the switches.

mod common;

use colim_diagram::{Limits, Matrix};
use colim_engine::{CutFamilies, FlowMethod, Outcome, Relaxation, Settings, Start, Status};
use colim_instance::{Cvrp, Fleet};
use colim_models::cvrp::{self, Roads};
use colim_testkit::{brute, random};
use fastrand::Rng;
use proptest::proptest;

/// An instance with its optimum. Some demands are zero, and some capacities huge.
fn instance(rng: &mut Rng, customers: usize) -> (Cvrp, Option<i64>) {
    let length = rng.u32(2..5);
    let mut network = random::network(rng, customers, length);
    if rng.u8(..4) == 0 {
        random::subset(rng, customers, 2).into_iter().for_each(|item| network.weights[item] = 0);
    }
    let needed =
        network.weights[1..].iter().sum::<u32>().div_ceil(network.capacity).max(1) as usize;
    let vehicles = (needed + rng.usize(..2)).min(customers);
    let (fleet, count) = match rng.u8(..3) {
        0 => (Fleet::Free, 1..=customers),
        1 => (Fleet::AtMost(vehicles), 1..=vehicles),
        _ => (Fleet::Exactly(vehicles), vehicles..=vehicles),
    };
    let optimum =
        brute::best_partition(&brute::routes(&network), customers, count, |route| route.cost);
    let Matrix { costs, weights, capacity } = network;
    // The extra that each demand gets adds up to less than a unit, so the same routes fit.
    let unit: u64 = [1, 1, 3000, 1 << 36][rng.usize(..4)];
    let mut demands: Vec<_> = weights
        .iter()
        .map(|&w| u64::from(w) * unit + u64::from(w.min(1)) * rng.u64(..=unit / 16))
        .collect();
    demands[0] = 0;
    let capacity = u64::from(capacity) * unit + unit - 1;
    (Cvrp::from_matrix("random", costs, demands, capacity, fleet).unwrap(), optimum)
}

fn settings(rng: &mut Rng, flow: FlowMethod) -> Settings {
    use Relaxation::{Auto, Exact, NgRoute, QRoute};
    let relaxation = [Auto, QRoute(1), QRoute(2), NgRoute(2), NgRoute(4), Exact][rng.usize(..6)];
    let (capacity, comb, clique) = (rng.bool(), rng.bool(), rng.u8(..4) == 0);
    let is_explicit = matches!(flow, FlowMethod::ArcLp | FlowMethod::Subgradient);
    let rank1 = !is_explicit && !clique && relaxation != QRoute(2) && rng.bool();
    let cuts = rng.bool().then_some(CutFamilies { capacity, comb, clique, rank1 });
    let (refine, fixing) = (rng.u8(..4) > 0, rng.u8(..4) > 0);
    Settings { flow, relaxation, cuts, refine, fixing, threads: 1, seed: rng.u64(..) }
}

/// Cliques can tail off for minutes, even on nine customers.
fn may_run_long(settings: &Settings) -> bool {
    let is_explicit = matches!(settings.flow, FlowMethod::ArcLp | FlowMethod::Subgradient)
        || settings.relaxation == Relaxation::QRoute(2);
    settings.cuts.map_or(is_explicit, |cuts| cuts.clique)
}

/// Any other run that would never end fails its test, by its status.
fn limits(settings: &Settings) -> Limits {
    common::seconds(if may_run_long(settings) { 1 } else { 60 })
}

fn run(instance: &Cvrp, settings: &Settings, upper_bound: Option<i64>) -> Outcome {
    let start = Start { upper_bound, routes: None };
    cvrp::bound(instance, settings, start, &limits(settings), &mut |_| ()).unwrap()
}

fn check(seed: u64, customers: usize, flow: FlowMethod) {
    let mut rng = Rng::with_seed(seed);
    let ((instance, optimum), settings) = (instance(&mut rng, customers), settings(&mut rng, flow));
    let Some(optimum) = optimum else {
        return assert_eq!(run(&instance, &settings, None).solution, None);
    };
    // A heuristic that finds the optimum would cap any bound there, so it is hidden half the time.
    let claimed =
        [None, Some(optimum), Some(optimum + 1), Some(optimum + 20), Some(optimum * 9 / 10)]
            [rng.usize(..5)];
    let outcome = if rng.bool() {
        run(&instance, &settings, claimed)
    } else {
        common::run_blind(&Roads::new(&instance), &settings, claimed, &limits(&settings))
    };
    let (progress, context) = (outcome.progress, format!("{outcome:?} under {settings:?}"));
    assert!(
        progress.lower_bound <= optimum.min(claimed.unwrap_or(optimum)),
        "{optimum}: {context}"
    );
    assert!(progress.relaxation_bound <= progress.lower_bound as f64, "{context}");
    let has_ended = matches!(outcome.status, Status::Optimal | Status::Converged);
    assert!(
        has_ended || (outcome.status == Status::TimeLimit && may_run_long(&settings)),
        "{context}"
    );
    if let Some(solution) = outcome.solution {
        assert_eq!(instance.check(&cvrp::customers(&solution.routes)), Ok(solution.cost));
    }
}

proptest! {
    #![proptest_config(colim_testkit::cases(150))]

    #[test]
    fn auto_is_valid(seed: u64, customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::Auto);
    }

    #[test]
    fn the_path_lp_is_valid(seed: u64, customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::PathLp);
    }

    #[test]
    fn the_arc_lp_is_valid(seed: u64, customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::ArcLp);
    }

    #[test]
    fn the_bundle_method_is_valid(seed: u64, customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::Lagrangian);
    }

    #[test]
    fn the_subgradient_method_is_valid(seed: u64, customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::Subgradient);
    }

    #[test]
    fn the_default_closes_nearly_every_gap(seed: u64) {
        let (instance, optimum) = instance(&mut Rng::with_seed(seed), 7);
        let outcome = run(&instance, &Settings::default(), None);
        if let Some(optimum) = optimum {
            assert_eq!(outcome.solution.map(|solution| solution.cost), Some(optimum));
            assert!(outcome.progress.lower_bound >= optimum * 9 / 10);
        }
    }
}
