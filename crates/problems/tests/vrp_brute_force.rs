//! Random mixtures of depots, types of vehicle, open routes, prizes, pickups and shifts, against
//! brute force.

use std::time::{Duration, Instant};

use colim_core::{Known, Limits, Relaxation, Run, Settings, Status};
use colim_engine::Problem as _;
use colim_instance::SolutionFault::{AfterBackhaul, BackhaulsAlone, NoRoad};
use colim_problems::vrp::{self, Networks};
use colim_problems::{Answer, Problem, Request};
use colim_testkit::fleet::Mixture;
use colim_testkit::{cases, seeds};
use colim_verify::Certificate;
use colim_verify::cvrp::fleet_certificate;
use fastrand::Rng;
use proptest::proptest;

/// Solves `mixture` as the command does. A certificate proves the optimum, and no more.
fn assert_solved(mixture: &Mixture, rng: &mut Rng) {
    let (instance, optimum, text) = (mixture.instance(), mixture.optimum(), mixture.text());
    if instance.infeasibility().is_some() {
        return assert_eq!(optimum, None, "{text}");
    }
    let relaxation =
        [Relaxation::Auto, Relaxation::Auto, Relaxation::QRoute(1), Relaxation::QRoute(2)]
            [rng.usize(..4)];
    let (threads, certificate) = (rng.usize(1..=2), relaxation == Relaxation::Auto && rng.bool());
    let settings =
        Settings { branching: true, relaxation, threads, certificate, ..Settings::default() };
    let limits =
        &Limits::new(Instant::now(), Duration::from_secs(60), u64::MAX, Default::default());
    let run = Run { settings, known: Known::default(), limits, store: None, observer: &mut |_| () };
    let Answer { outcome, solution, certificate, .. } =
        instance.bound(Request { run, initial: None }).unwrap();
    let found = solution.map(|best| instance.cost_of(&best).unwrap());
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!((found, outcome.status), (optimum, status), "{text}");
    if let Some(honest) = certificate {
        assert_eq!(Some(honest.bound as f64 / instance.ticks_per_unit() as f64), optimum, "{text}");
        assert_eq!(
            fleet_certificate(&instance, &honest, &|| Ok(())).map_err(|why| why.to_string()),
            Ok(()),
            "{text}"
        );
        let forged = Certificate { bound: honest.bound + 1, ..honest };
        assert!(fleet_certificate(&instance, &forged, &|| Ok(())).is_err(), "{text}");
    }
}

proptest! {
    #![proptest_config(cases(700))]

    #[test]
    fn solve_finds_the_optimum_or_that_there_is_none(seed in seeds(), customers in 1..=8_usize) {
        let rng = &mut Rng::with_seed(seed);
        assert_solved(&Mixture::random(rng, customers), rng);
    }

    #[test]
    fn so_it_does_with_pickups_and_shifts(seed in seeds(), customers in 2..=8_usize) {
        let rng = &mut Rng::with_seed(seed);
        assert_solved(&Mixture::with_pickups_and_shifts(rng, customers), rng);
    }
}

#[test]
fn the_heuristic_gives_only_solutions_and_mostly_the_best() {
    [Mixture::random, Mixture::with_pickups_and_shifts].into_iter().for_each(assert_mostly_best);
}

fn assert_mostly_best(random: fn(&mut Rng, usize) -> Mixture) {
    let (mut feasible, mut best) = (0, 0);
    for seed in 0..cases(300).cases {
        let mixture = random(&mut Rng::with_seed(seed.into()), 7);
        let (instance, Some(optimum)) = (mixture.instance(), mixture.optimum()) else { continue };
        let networks = Networks::new(&instance);
        let formulation = networks.formulate(&Limits::default()).unwrap();
        let routes = formulation.heuristic(1).unwrap().improve(3_000_000);
        let cost = routes.and_then(|routes| {
            match instance.check(&vrp::typed_routes(&instance, &routes)) {
                // It takes a missing road for a dear one.
                Err(NoRoad { .. } | AfterBackhaul { .. } | BackhaulsAlone { .. }) => None,
                checked => Some(checked.unwrap() as f64 / instance.ticks_per_unit() as f64),
            }
        });
        (feasible, best) = (feasible + 1, best + usize::from(cost == Some(optimum)));
    }
    assert!(feasible > 100 && 100 * best > 85 * feasible, "{best} of {feasible}");
}
