//! Under each set of rules, no bound exceeds the optimum, and the default finds it.

mod common;

use std::sync::Arc;

use colim_core::{
    CutFamilies, FlowMethod, Limits, Outcome, Path, Relaxation, Run, Settings, Status,
};
use colim_cuts::{RobustSearch, Violated};
use colim_diagram::{Explicit, Fixing, Multipliers, Prices, Proof, Remainder, Request};
use colim_engine::{Form, Formulation, Problem};
use colim_instance::{DroneRules, Rules, Text, Tspd};
use colim_problems::tspd::{TruckAndDrone, TspdFormulation, bound, operations};
use colim_testkit::drone;
use colim_testkit::records::finish_in_parts;
use colim_testkit::seeds;
use fastrand::Rng;
use proptest::proptest;

fn instance(rng: &mut Rng, customers: usize) -> (Tspd, i64) {
    let rules = [DroneRules::Strict, DroneRules::Loops, DroneRules::Revisits][rng.usize(..3)];
    let instance = drone::instance(rng, customers, rules);
    let optimum = drone::optimum(&instance);
    (instance, optimum)
}

fn settings(flow: FlowMethod, relaxation: Relaxation) -> Settings {
    Settings { flow, relaxation, cuts: Some(CutFamilies::CAPACITY), ..Settings::default() }
}

fn run(
    vehicles: &TruckAndDrone,
    settings: &Settings,
    upper_bound: Option<i64>,
    limits: &Limits,
) -> Outcome {
    colim_testkit::run(settings, upper_bound, limits, |run| bound(vehicles, run)).outcome
}

fn check(seed: u64, customers: usize, flow: FlowMethod) {
    use Relaxation::{Auto, Buckets, Exact, NgRoute};
    let mut rng = Rng::with_seed(seed);
    let (instance, optimum) = instance(&mut rng, customers);
    let relaxation = [Auto, NgRoute(1), NgRoute(3), Buckets(1), Buckets(2), Exact][rng.usize(..6)];
    let (refine, fixing) = (rng.u8(..4) > 0, rng.u8(..4) > 0);
    let settings = Settings { refine, fixing, seed, ..settings(flow, relaxation) };
    let claims =
        [None, Some(optimum), Some(optimum + 1), Some(optimum * 5 / 4), Some(optimum * 9 / 10)];
    let (vehicles, claimed) = (TruckAndDrone::new(&instance), claims[rng.usize(..5)]);
    // Splitting one path at a time can take minutes, even on seven customers.
    let may_run_long =
        matches!(relaxation, Buckets(_)) || !matches!(flow, FlowMethod::Auto | FlowMethod::PathLp);
    let limits = common::seconds(if may_run_long { 1 } else { 60 });
    let outcome = match rng.u8(..4) {
        0 => run(&vehicles, &settings, claimed, &limits),
        _ => common::run_blind(&vehicles, &settings, claimed, &limits).outcome,
    };
    let context = format!("{optimum}: {outcome:?} under {settings:?} on {instance:?}");
    assert!(outcome.progress.lower_bound <= optimum, "{context}");
    let has_ended = matches!(outcome.status, Status::Optimal | Status::Converged);
    assert!(has_ended || (may_run_long && outcome.status == Status::TimeLimit), "{context}");
    assert!(outcome.solution.is_none_or(|solution| solution.cost >= optimum), "{context}");
}

fn cuts(formulation: &TspdFormulation, paths: &[(Path, f64)], count: usize) -> Vec<Violated> {
    let (families, rng, limits) =
        (CutFamilies::CAPACITY, &mut Rng::with_seed(0), &Limits::default());
    formulation.cuts(RobustSearch { paths, families, count, tailored: true, rng, limits })
}

/// Multipliers of any quality: the first guess, shaken, and some for the cuts against `flow`.
fn prices(rng: &mut Rng, formulation: &TspdFormulation, flow: Option<&Path>) -> Prices {
    let (mut rows, shake) = (formulation.constraints(), [0.0, 100.0, 1000.0][rng.usize(..3)]);
    let cuts = flow.map(|path| cuts(formulation, &[(path.clone(), 0.3)], 5));
    rows.cuts.extend(cuts.into_iter().flatten().map(|found| Arc::new(found.cut)));
    let values = formulation.first_multipliers().into_iter().chain(rows.cuts.iter().map(|_| 0.0));
    let values = values.map(|value| value + shake * (rng.f64() - 0.3)).collect();
    Prices::new(&rows, &Multipliers::new(&rows, values))
}

proptest! {
    #![proptest_config(colim_testkit::cases(150))]

    #[test]
    fn auto_is_valid(seed in seeds(), customers in 1..=7_usize) {
        check(seed, customers, FlowMethod::Auto);
    }

    #[test]
    fn the_path_lp_is_valid(seed in seeds(), customers in 1..=7_usize) {
        check(seed, customers, FlowMethod::PathLp);
    }

    #[test]
    fn the_methods_on_arcs_are_valid(seed in seeds(), customers in 1..=5_usize, method in 0..4_usize) {
        use FlowMethod::{ArcLp, LagAdapt, LagRestart, Subgradient};
        check(seed, customers, [ArcLp, Subgradient, LagAdapt, LagRestart][method]);
    }

    #[test]
    fn the_diagram_of_tours_proves_the_optimum(seed in seeds(), customers in 1..=7_usize) {
        let (instance, optimum) = instance(&mut Rng::with_seed(seed), customers);
        let vehicles = TruckAndDrone::new(&instance);
        let outcome = run(&vehicles, &Settings::default(), None, &common::seconds(60));
        assert_eq!((outcome.status, outcome.progress.lower_bound), (Status::Optimal, optimum));
        let operations = vehicles.operations(&outcome.solution.unwrap().routes[0].decisions);
        assert_eq!(instance.check(&operations), Ok(optimum));
        assert_eq!(vehicles.cost(&[colim_core::Route { block: 0, decisions: vehicles.decisions(&operations) }]), Some(optimum));
    }

    /// Without the search, only branches can close the gap.
    #[test]
    fn solving_finds_the_optimum(seed in seeds(), customers in 1..=7_usize, fixing: bool, size in 1..4_usize) {
        let (instance, optimum) = instance(&mut Rng::with_seed(seed), customers);
        let (vehicles, limits) = (TruckAndDrone::new(&instance), common::seconds(60));
        let settings = Settings { branching: true, fixing, ..settings(FlowMethod::Auto, Relaxation::NgRoute(size)) };
        // Fixed point can lose some ticks of very long times, which only the search wins back.
        let near = if fixing { optimum } else { optimum - optimum / 1_000_000 }..=optimum;
        let seeing = run(&vehicles, &settings, None, &limits);
        let blind = common::run_blind(&vehicles, &settings, Some(optimum * 5 / 4 + 1), &limits).outcome;
        assert!(near.contains(&seeing.progress.lower_bound), "{optimum}: {seeing:?}");
        assert!(near.contains(&blind.progress.lower_bound), "{optimum}: {blind:?}");
        assert!(!fixing || seeing.status == Status::Optimal);
    }

    #[test]
    fn every_exact_diagram_has_the_optimum(seed in seeds(), customers in 1..=5_usize) {
        let mut rng = Rng::with_seed(seed);
        let (instance, optimum) = instance(&mut rng, customers);
        let (vehicles, limits) = (TruckAndDrone::new(&instance), Limits::default());
        let formulation = TspdFormulation::new(&vehicles);
        let prices = prices(&mut rng, &formulation, None);
        let request = Request { below: 1 << 50, ..Request::complete(1) };
        for form in [Form::Fastest, Form::Explicit] {
            let mut diagram = formulation.diagram(Relaxation::Exact, form, &limits).unwrap();
            let path = diagram.price(&prices, request, &limits).unwrap().paths.remove(0);
            assert_eq!(vehicles.cost(&[path.route()]), Some(path.cost));
            // Fixed point can lose some ticks of very long times.
            assert!((optimum..=optimum + optimum / 1_000_000).contains(&path.cost), "{form:?}");
        }
    }

    #[test]
    fn every_subtour_cut_holds_for_every_solution(seed in seeds(), customers in 1..=4_usize) {
        let mut rng = Rng::with_seed(seed);
        let (instance, _) = instance(&mut rng, customers);
        let vehicles = TruckAndDrone::new(&instance);
        let formulation = TspdFormulation::new(&vehicles);
        let diagram = formulation.diagram(Relaxation::Exact, Form::Explicit, &Limits::default());
        let diagram = diagram.unwrap();
        let (exact, mut solutions) = (diagram.explicit().unwrap(), Vec::new());
        let mut open = vec![(Explicit::ROOT, vec![])];
        while let Some((node, arcs)) = open.pop() {
            let onward = exact.arcs_from(node);
            open.extend(onward.map(|(number, arc)| (arc.head, [&arcs[..], &[number]].concat())));
            solutions.extend((node == Explicit::TERMINAL).then(|| exact.path(arcs)));
        }
        let thin_flow: Vec<_> = rng.choose_multiple(&solutions, 2).into_iter().map(|path| (path.clone(), 0.2)).collect();
        let violated = cuts(&formulation, &thin_flow, 10);
        assert!(!violated.is_empty());
        for (found, path) in violated.iter().flat_map(|cut| solutions.iter().map(move |path| (cut, path))) {
            assert!(i64::from(found.cut.coefficient(path)) >= found.cut.rhs());
        }
        assert!(cuts(&formulation, &[(solutions[0].clone(), 1.0)], 10).is_empty());
    }

    #[test]
    fn refining_buckets_ends_at_the_optimum(seed in seeds(), customers in 1..=5_usize) {
        let (instance, optimum) = instance(&mut Rng::with_seed(seed), customers);
        let settings = Settings { fixing: false, ..settings(FlowMethod::PathLp, Relaxation::Buckets(1)) };
        let outcome = common::run_blind(&TruckAndDrone::new(&instance), &settings, None, &common::seconds(60)).outcome;
        let least = optimum - optimum / 1_000_000;
        assert!((least..=optimum).contains(&outcome.progress.lower_bound), "{optimum}: {outcome:?}");
    }
}

proptest! {
    #![proptest_config(colim_testkit::cases(1500))]

    #[test]
    fn the_default_proves_the_optimum(seed in seeds(), customers in 1..=8_usize, threads in 1..=2_usize) {
        let mut rng = Rng::with_seed(seed);
        let (instance, optimum) = instance(&mut rng, customers);
        let (vehicles, settings) = (TruckAndDrone::new(&instance), Settings { threads, seed, ..Settings::default() });
        let claimed = [None, None, Some(optimum), Some(optimum + 1), Some(optimum * 9 / 10)][rng.usize(..5)];
        let (outcome, _) = colim_testkit::run(&settings, claimed, &common::seconds(60), |run| operations::bound(&vehicles, run));
        assert_eq!(outcome.progress.lower_bound, claimed.map_or(optimum, |own| own.min(optimum)), "{outcome:?} on {instance:?}");
        let best = outcome.solution.unwrap();
        assert_eq!(instance.check(&vehicles.operations(&best.routes[0].decisions)), Ok(best.cost));
        assert!(best.cost == optimum || claimed.is_some_and(|own| own <= optimum));
    }

    /// The cutoff is just above the optimum, so one decision too few would show.
    #[test]
    fn fixing_keeps_the_optimum_under_any_prices(seed in seeds(), customers in 1..=7_usize) {
        let mut rng = Rng::with_seed(seed);
        let (instance, optimum) = instance(&mut rng, customers);
        let (vehicles, limits) = (TruckAndDrone::new(&instance), Limits::default());
        let formulation = TspdFormulation::new(&vehicles);
        let relaxation = Relaxation::NgRoute(rng.usize(1..=customers));
        let mut diagram = formulation.diagram(relaxation, Form::Fastest, &limits).unwrap();
        let mut last = None;
        for max_paths in [1, 3, 100_000, 100_000] {
            let prices = prices(&mut rng, &formulation, last.as_ref());
            let request = Request { below: 1 << 50, ..Request::complete(3) };
            let pass = diagram.price(&prices, request, &limits).unwrap();
            for path in &pass.paths {
                assert_eq!(path.items().count(), customers);
                assert!(!diagram.eliminate(path) || !diagram.contains(path));
            }
            last = pass.paths.last().cloned();
            let proof = Proof::new(prices, pass.correction);
            assert!(proof.ticks() <= optimum);
            let fixing = Fixing { slack: proof.slack(optimum + 1), max_paths, max_work: u64::MAX };
            let Ok(Remainder::Searched(search)) = diagram.fix_arcs(&proof.prices, fixing, &limits) else {
                panic!("nothing limits the search");
            };
            assert!(search.bound <= optimum && (search.bound == optimum || search.was_cut_short));
            assert!(max_paths < 100 || search.best.is_some_and(|best| vehicles.cost(&[best.route()]) == Some(optimum)));
        }
    }
}

#[test]
fn nodes_with_tailored_cuts_are_read_back() {
    let mut nodes = 0;
    for seed in 0..colim_testkit::cases(25).cases {
        let rng = &mut Rng::with_seed(seed.into());
        let (instance, optimum) = instance(rng, 6);
        // Elimination or fixing would close so small a tour without a branch.
        let (cuts, relaxation) = (Some(CutFamilies::CAPACITY), Relaxation::NgRoute(1));
        let settings =
            Settings { cuts, relaxation, fixing: false, refine: false, ..Settings::default() };
        nodes += finish_in_parts(&TruckAndDrone::new(&instance), &settings, Some(optimum), rng).1;
    }
    assert!(nodes > 10, "only {nodes} nodes were open");
}

fn solve_in_a_minute(instance: &Tspd) {
    let (vehicles, limits) = (TruckAndDrone::new(instance), common::seconds(60));
    let solve = |run: Run| operations::bound(&vehicles, run);
    let (outcome, _) = colim_testkit::run(&Settings::default(), None, &limits, solve);
    assert_eq!(outcome.progress.lower_bound, drone::optimum(instance));
}

#[test]
fn the_truck_does_not_circle_among_close_customers_for_a_whole_flight() {
    let close = "1000 0\n1000.01 0\n1000 0.012\n1000.013 0.011\n1000.02 0.004\n1000.006 0.021\n";
    let text = format!("1\n0.5\n10\n0 0\n{close}0 3000\n-1500 200\n400 -2000\n");
    let text =
        Text::decode("close", format!("/* drone rules: loops */\n{text}").as_bytes()).unwrap();
    solve_in_a_minute(&Tspd::parse(&text, &Rules::default()).unwrap());
}

/// Three paths of equal length join the depot to customer 1, and customer 8 is in the same place.
#[test]
fn an_odd_degree_is_not_mended_by_drives_that_take_no_time() {
    let places = [(0_i64, 0), (3, 0), (1, 0), (2, 0), (1, 1), (2, 1), (1, 2), (2, 2), (3, 0)];
    let time = |(a, path): (i64, i32), (b, other): (i64, i32)| match path == other {
        true => 10 * (a - b).abs(),
        false => 10 * (a + b).min(6 - a - b),
    };
    let times = |factor| places.map(|a| places.map(|b| factor * time(a, b)).to_vec());
    solve_in_a_minute(
        &Tspd::from_matrices("theta", &times(1), &times(10), DroneRules::Revisits).unwrap(),
    );
}
