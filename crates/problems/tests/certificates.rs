//! The checker accepts what runs write, and no claim above the optimum.

mod common;

use colim_core::{CutFamilies, FlowMethod, Relaxation, Settings};
use colim_engine::Problem;
use colim_instance::{Cvrp, DroneRules, Fleet, Vrp};
use colim_problems::{cvrp, tspd, vrp};
use colim_testkit::fleet::Mixture;
use colim_testkit::records::finish_in_parts;
use colim_testkit::{cases, seeds};
use colim_verify::cvrp::fleet_certificate;
use colim_verify::{Certificate, Count, Cut, Rejection};
use fastrand::Rng;
use proptest::proptest;

fn settings(rng: &mut Rng, cuts: CutFamilies) -> Settings {
    use FlowMethod::{Auto, Lagrangian, PathLp};
    Settings {
        flow: [Auto, Auto, PathLp, Lagrangian][rng.usize(..4)],
        relaxation: Relaxation::NgRoute(rng.usize(1..5)),
        cuts: Some(cuts),
        refine: rng.u8(..5) > 0,
        fixing: rng.u8(..5) > 0,
        certificate: true,
        branching: rng.bool(),
        threads: rng.usize(1..=2),
        ..Settings::default()
    }
}

fn run(
    rng: &mut Rng,
    problem: &dyn Problem,
    optimum: i64,
    cuts: CutFamilies,
) -> colim_engine::Report {
    let claimed =
        [None, Some(optimum), Some(optimum + 3), Some(optimum * 6 / 5), Some(optimum * 9 / 10)];
    let (claimed, settings) = (claimed[rng.usize(..5)], settings(rng, cuts));
    let limits = common::seconds(2);
    if rng.bool() {
        return common::run_blind(problem, &settings, claimed, &limits);
    }
    colim_testkit::run(&settings, claimed, &limits, |run| colim_engine::bound(problem, run))
}

/// Changes one thing in the way that a forger would.
fn forge(rng: &mut Rng, certificate: &mut Certificate) {
    let (scale, split) = (certificate.scale, rng.usize(..=certificate.splits.len()));
    let mut stages = &mut certificate.stages;
    if let Some(split) = certificate.splits.get_mut(split) {
        let branch = if rng.bool() { &mut split.at_most } else { &mut split.at_least };
        match rng.u8(..6) {
            0 => branch.limit += rng.i64(-2..=2),
            1 => branch.split = None,
            _ => {}
        }
        stages = &mut branch.stages;
    }
    let number = rng.usize(..stages.len().max(1));
    let Some(stage) = stages.get_mut(number) else { return };
    let step = scale.saturating_mul(rng.i64(1..20)) / rng.i64(1..8);
    if let Some(block) = stage.blocks.get_mut(rng.usize(..8)) {
        match rng.u8(..3) {
            0 => block.route_price += step,
            1 => block.arcs.iter_mut().for_each(|arcs| arcs.retain(|_| rng.u8(..6) > 0)),
            _ => block.routes.iter_mut().for_each(|routes| routes.retain(|_| rng.u8(..6) > 0)),
        }
        return;
    }
    match rng.u8(..12) {
        0 => stage.route_price += step,
        1 => stage.customer_prices.iter_mut().for_each(|price| *price += rng.i64(0..=step)),
        2 => stage.cut_prices.iter_mut().for_each(|(_, price)| *price += rng.i64(0..=step)),
        3 => stage.arcs.iter_mut().for_each(|arcs| arcs.retain(|_| rng.u8(..6) > 0)),
        4 => stage.routes.iter_mut().for_each(|routes| routes.retain(|_| rng.u8(..6) > 0)),
        5 => stage.arcs.iter_mut().flatten().filter(|arc| arc[2] > 0).for_each(|arc| arc[2] += 1),
        6 => stage.branch_prices.iter_mut().for_each(|price| *price += rng.i64(0..=step)),
        7 => stage.routes.iter_mut().flatten().for_each(|route| rng.shuffle(route)),
        8 => stage.search = true,
        9 => stage.flight_prices.iter_mut().for_each(|price| *price = rng.i64(0..=*price)),
        10 => certificate.cuts.iter_mut().for_each(|cut| {
            if let Cut::Subtour { witness, memory, .. } = cut {
                memory.push(*witness);
            }
        }),
        _ => certificate.cuts.iter_mut().for_each(|cut| match cut {
            Cut::Capacity { entries, .. }
            | Cut::Comb { entries, .. }
            | Cut::Weighted { entries, .. } => *entries += 1,
            Cut::RankOne { limit, .. } => *limit -= 1,
            Cut::Subtour { witness, .. } => *witness = 1,
            Cut::Precedence { .. } => unreachable!(),
        }),
    }
}

fn assert_sound_and_complete(
    rng: &mut Rng,
    (honest, optimum): (Certificate, i64),
    check: impl Fn(&Certificate) -> Result<(), Rejection>,
) {
    assert_eq!(Certificate::parse(&honest.to_text()).as_ref(), Ok(&honest));
    assert_eq!(check(&honest), Ok(()), "{optimum}: {}", honest.to_text());
    for changes in (0..4).cycle().take(40) {
        let mut forged = Certificate { bound: optimum + 1, ..honest.clone() };
        (0..changes).for_each(|_| forge(rng, &mut forged));
        assert!(check(&forged).is_err(), "{optimum}: {}", forged.to_text());
    }
}

proptest! {
    #![proptest_config(cases(450))]

    #[test]
    fn of_a_cvrp(seed in seeds(), customers in 1..=9_usize) {
        let mut rng = Rng::with_seed(seed);
        let (instance, Some(optimum)) = colim_testkit::cvrp::instance(&mut rng, customers) else { return Ok(()) };
        let mut cuts = CutFamilies::default();
        (cuts.capacity, cuts.comb, cuts.rank1) = (rng.bool(), rng.bool(), rng.bool());
        let report = run(&mut rng, &cvrp::CvrpNetwork::new(&instance), optimum, cuts);
        let honest = cvrp::certificate(&instance, report.journal.unwrap(), report.outcome.progress.lower_bound);
        assert_sound_and_complete(&mut rng, (honest, optimum), |c| colim_verify::cvrp::certificate(&instance, c, &|| Ok(())));
    }

    #[test]
    fn of_the_bound_without_tables(seed in seeds(), customers in 1..=9_usize) {
        let (instance, Some(optimum)) = colim_testkit::cvrp::instance(&mut Rng::with_seed(seed), customers) else { return Ok(()) };
        let bound = cvrp::CvrpNetwork::new(&instance).bound_without_tables(&Default::default()).unwrap();
        assert!(bound <= optimum, "{bound} > {optimum}");
        let check = |bound| colim_verify::cvrp::certificate(&instance, &cvrp::certificate(&instance, Default::default(), bound), &|| Ok(()));
        assert_eq!(check(bound), Ok(()));
        assert_eq!(check(optimum + 1), Err(Rejection::FallsShort));
    }

    #[test]
    fn of_operations(seed in seeds(), customers in 1..=8_usize, rules in 0..3_usize) {
        let mut rng = Rng::with_seed(seed);
        let rules = [DroneRules::Strict, DroneRules::Loops, DroneRules::Revisits][rules];
        let instance = colim_testkit::drone::instance(&mut rng, customers, rules);
        let optimum = colim_testkit::drone::optimum(&instance);
        let claimed = [None, None, Some(optimum), Some(optimum * 9 / 10)][rng.usize(..4)];
        let (vehicles, settings) = (tspd::TruckAndDrone::new(&instance), Settings { certificate: true, ..Settings::default() });
        let (_, honest) = colim_testkit::run(&settings, claimed, &common::seconds(60), |run| tspd::operations::bound(&vehicles, run));
        assert_sound_and_complete(&mut rng, (honest.unwrap(), optimum), |c| colim_verify::tspd::certificate(&instance, c, &|| Ok(())));
    }

    #[test]
    fn of_a_tour_with_a_drone(seed in seeds(), customers in 1..=7_usize, rules in 0..3_usize) {
        let mut rng = Rng::with_seed(seed);
        let rules = [DroneRules::Strict, DroneRules::Loops, DroneRules::Revisits][rules];
        let instance = colim_testkit::drone::instance(&mut rng, customers, rules);
        let optimum = colim_testkit::drone::optimum(&instance);
        let cuts = if rng.bool() { CutFamilies::CAPACITY } else { CutFamilies::default() };
        let report = run(&mut rng, &tspd::TruckAndDrone::new(&instance), optimum, cuts);
        let honest = tspd::certificate(&instance, report.journal.unwrap(), report.outcome.progress.lower_bound);
        assert_sound_and_complete(&mut rng, (honest, optimum), |c| colim_verify::tspd::certificate(&instance, c, &|| Ok(())));
    }
}

/// Customer 2 is the farthest to reach and customer 1 the farthest to leave, on the same edge.
#[test]
fn the_bound_without_tables_counts_no_edge_twice() {
    let costs = vec![vec![0, 1, 99], vec![99, 0, 10], vec![1, 99, 0]];
    let instance = Cvrp::from_matrix("one way", costs, vec![0, 1, 1], 2, Fleet::Free).unwrap();
    let network = cvrp::CvrpNetwork::new(&instance);
    assert_eq!(network.bound_without_tables(&Default::default()), Ok(12));
    let forged = cvrp::certificate(&instance, Default::default(), 13);
    let verdict = colim_verify::cvrp::certificate(&instance, &forged, &|| Ok(()));
    assert_eq!(verdict, Err(Rejection::FallsShort));
}

/// Settings under which a small instance needs branches. Rank-1 cuts on cycles are slow to price.
fn weak(rng: &mut Rng, cuts: CutFamilies) -> Settings {
    Settings { fixing: false, refine: cuts.rank1 || rng.u8(..4) == 0, ..settings(rng, cuts) }
}

#[test]
fn of_a_fleet_in_parts() {
    let (mut splits, mut lists) = (0, 0);
    for seed in 0..cases(120).cases {
        let rng = &mut Rng::with_seed(seed.into());
        let (instance, Some(optimum)) = colim_testkit::cvrp::instance(rng, 9) else { continue };
        let mut cuts = CutFamilies::default();
        (cuts.capacity, cuts.rank1) = (rng.u8(..3) == 0, rng.u8(..3) == 0);
        let (network, settings) = (cvrp::CvrpNetwork::new(&instance), weak(rng, cuts));
        let (report, _) = finish_in_parts(&network, &settings, Some(optimum), rng);
        let honest = cvrp::certificate(&instance, report.journal.unwrap(), optimum);
        let stages = honest.splits.iter().flat_map(|split| &split.at_most.stages);
        lists += stages.filter(|stage| stage.routes.is_some()).count();
        splits += honest.splits.len();
        assert_sound_and_complete(rng, (honest, optimum), |certificate| {
            colim_verify::cvrp::certificate(&instance, certificate, &|| Ok(()))
        });
    }
    assert!(splits > 30 && lists > 2, "{splits} splits, {lists} lists in a branch");
}

#[test]
fn of_a_tour_with_a_drone_in_parts() {
    let mut splits = 0;
    for seed in 0..cases(90).cases {
        let rng = &mut Rng::with_seed(seed.into());
        let rules = [DroneRules::Strict, DroneRules::Loops, DroneRules::Revisits][rng.usize(..3)];
        let instance = colim_testkit::drone::instance(rng, 6, rules);
        let optimum = colim_testkit::drone::optimum(&instance);
        let (vehicles, settings) =
            (tspd::TruckAndDrone::new(&instance), weak(rng, CutFamilies::CAPACITY));
        let (report, _) = finish_in_parts(&vehicles, &settings, Some(optimum), rng);
        let honest = tspd::certificate(&instance, report.journal.unwrap(), optimum);
        splits += honest.splits.len();
        assert_sound_and_complete(rng, (honest, optimum), |certificate| {
            colim_verify::tspd::certificate(&instance, certificate, &|| Ok(()))
        });
    }
    assert!(splits > 20, "{splits} splits");
}

/// A random mixture that has a solution, with its optimum in ticks.
fn mixture(rng: &mut Rng, customers: usize) -> Option<(Vrp, i64)> {
    let mixture =
        [Mixture::random, Mixture::with_pickups_and_shifts][rng.usize(..2)](rng, customers);
    let instance = Some(mixture.instance()).filter(|own| !own.has_fewest_routes_first())?;
    let optimum = mixture.optimum()? * instance.ticks_per_unit() as f64;
    Some((instance, optimum as i64))
}

proptest! {
    #![proptest_config(cases(1200))]

    #[test]
    fn of_depots_types_and_prizes(seed in seeds(), customers in 1..=8_usize) {
        let mut rng = Rng::with_seed(seed);
        let Some((instance, optimum)) = mixture(&mut rng, customers) else { return Ok(()) };
        let mut cuts = CutFamilies::default();
        (cuts.capacity, cuts.comb, cuts.rank1) = (rng.bool(), rng.bool(), rng.bool());
        let report = run(&mut rng, &vrp::Networks::new(&instance), optimum, cuts);
        let honest = vrp::certificate(&instance, report.journal.unwrap(), report.outcome.progress.lower_bound);
        assert_sound_and_complete(&mut rng, (honest, optimum), |c| fleet_certificate(&instance, c, &|| Ok(())));
    }
}

#[test]
fn of_depots_types_and_prizes_in_parts() {
    let (mut on_routes, mut on_blocks, mut weighted) = (0, 0, 0);
    for seed in 0..cases(150).cases {
        let rng = &mut Rng::with_seed(seed.into());
        let Some((instance, optimum)) = mixture(rng, 8) else { continue };
        let mut cuts = CutFamilies::default();
        (cuts.capacity, cuts.rank1) = (rng.bool(), rng.u8(..4) == 0);
        let (networks, settings) = (vrp::Networks::new(&instance), weak(rng, cuts));
        let (report, _) = finish_in_parts(&networks, &settings, Some(optimum), rng);
        let honest = vrp::certificate(&instance, report.journal.unwrap(), optimum);
        on_routes +=
            honest.splits.iter().filter(|own| matches!(own.count, Count::Routes(_))).count();
        on_blocks +=
            honest.splits.iter().filter(|own| matches!(own.count, Count::Serves(_))).count();
        weighted += honest.cuts.iter().filter(|cut| matches!(cut, Cut::Weighted { .. })).count();
        assert_sound_and_complete(rng, (honest, optimum), |own| {
            fleet_certificate(&instance, own, &|| Ok(()))
        });
    }
    assert!(on_routes.min(on_blocks).min(weighted) > 5, "{on_routes} {on_blocks} {weighted}");
}
