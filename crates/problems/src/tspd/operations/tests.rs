//! Prices, passes and cuts against every operation of a small instance.

use std::sync::Arc;

use colim_core::{Incumbent, Known, Limits, Settings};
use colim_edges::tree::NodeJournal;
use colim_instance::DroneRules;
use colim_testkit::{cases, drone, seeds};
use colim_verify::{Count, Rejection};
use fastrand::Rng;
use fixedbitset::FixedBitSet;
use proptest::proptest;

use super::branch_row::{BranchRow, coefficient};
use super::context::Context;
use super::costs::Costs;
use super::cut::Cut;
use super::labelling::{Effort, Labelling};
use super::memory::Memory;
use super::operation::Operation;
use super::prices::{Prices, Proof};
use super::pricing::COMPLETE;
use super::{certificate, tour};
use crate::tspd::TruckAndDrone;
use crate::tspd::heuristic::best_split;

fn with_instance(seed: u64, customers: usize, test: impl FnOnce(Context, &mut Rng)) {
    let rng = &mut Rng::with_seed(seed);
    let rules = [DroneRules::Strict, DroneRules::Loops, DroneRules::Revisits][rng.usize(..3)];
    let instance = drone::instance(rng, customers, rules);
    let vehicles = &TruckAndDrone::new(&instance);
    let (neighbours, incumbent) = (&vehicles.neighbours(), &Incumbent::new(Known::default()));
    let (memory, settings, limits) =
        (&Memory::new(neighbours), &Settings::default(), &Limits::default());
    test(
        Context {
            vehicles,
            neighbours,
            memory,
            borders: &[],
            shift: 2,
            settings,
            incumbent,
            limits,
            pool: None,
        },
        rng,
    );
}

fn cut(rng: &mut Rng, size: usize) -> Cut {
    let (witness, share) = (rng.usize(1..size), [0.3, 0.7, 1.0][rng.usize(..3)]);
    let (mut set, mut memory) =
        (FixedBitSet::with_capacity(size), FixedBitSet::with_capacity(size));
    set.extend((1..size).filter(|&at| at == witness || rng.bool()));
    memory.extend((1..size).filter(|&at| at != witness && rng.f64() < share));
    Cut { set, witness, memory }
}

fn decision(rng: &mut Rng, size: usize) -> BranchRow {
    let (customer, location) = (rng.usize(1..size), rng.usize(..size));
    let count = match rng.u8(..5) {
        0 => Count::Flights(customer),
        1 => Count::Drives([rng.usize(..customer), customer]),
        2 => Count::Border(vec![customer]),
        3 => Count::Legs([customer, location]),
        _ => Count::Meetings(location),
    };
    BranchRow::around(&count, [0.5, 0.5, 1.5][rng.usize(..3)])[rng.usize(..2)].clone()
}

/// Of any quality: up to a little more than the mean drive.
fn prices(context: Context, rng: &mut Rng, decisions: usize) -> Prices {
    let size = context.locations();
    let most = context.vehicles.longest() as f64 * [0.02, 0.05, 0.15][rng.usize(..3)];
    let cuts: Vec<_> =
        (0..rng.usize(..8)).map(|_| (Arc::new(cut(rng, size)), most * rng.f64() / 2.0)).collect();
    let degrees: Vec<_> = (0..size).map(|_| most * (rng.f64() - 0.2)).collect();
    let decisions: Vec<_> = (0..decisions).map(|_| most * rng.f64()).collect();
    Prices::rounded(context, (&degrees, &decisions), cuts.iter().map(|(cut, price)| (cut, *price)))
}

fn reduced_cost(
    context: Context,
    (prices, decisions): (&Prices, &[BranchRow]),
    operation: &Operation,
) -> i64 {
    let ends = operation.drives().chain(operation.drone.map(|at| [at; 2])).flatten();
    let cuts = prices.cuts.iter().map(|(cut, price)| price * i64::from(cut.coefficient(operation)));
    let rows = (decisions.iter().zip(&prices.decisions))
        .map(|(own, price)| own.sign * price * coefficient(&own.count, operation) as i64);
    let earned: i64 = ends.map(|end| prices.degrees[end]).chain(cuts).chain(rows).sum();
    (operation.time(context.vehicles) << context.shift) - earned
}

/// All with a flight to `customer` that a tour in normal form can have.
fn flights(context: Context, customer: usize) -> Vec<Operation> {
    let (instance, size) = (context.vehicles.instance, context.locations());
    let others = || (0..size).filter(move |&stop| stop != customer);
    let (mut open, mut all): (Vec<_>, Vec<_>) =
        (others().map(|stop| vec![stop]).collect(), Vec::new());
    if instance.rules().allows_loops() || size == 2 {
        all.clone_from(&open);
    }
    while let Some(stops) = open.pop() {
        for next in others() {
            let (is_new, longer) = (!stops.contains(&next), [&stops[..], &[next]].concat());
            let closes =
                next == stops[0] && stops.len() > 1 && (next == 0 || context.allows_revisits());
            open.extend((is_new && next != 0).then(|| longer.clone()));
            all.extend((is_new || closes).then_some(longer));
        }
    }
    all.retain(|stops| instance.may_fly(stops[0], customer, stops[stops.len() - 1]));
    all.into_iter().map(|stops| Operation::new(stops, Some(customer))).collect()
}

fn proof(context: Context, (prices, decisions): (&Prices, &[BranchRow]), max_work: u64) -> Proof {
    let costs = Costs::new(context, prices, decisions);
    let least = |customer| {
        let flights = costs.of_flights(customer).filter(|_| customer > 0)?;
        Some(Labelling::new(&costs, &flights, Effort { max_work, ..COMPLETE }).run().unwrap().least)
    };
    let flights = (0..context.locations()).map(|customer| least(customer).unwrap_or(0)).collect();
    Proof::new((context, decisions), prices.clone(), (costs.least_drive(), flights))
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn no_flight_is_cheaper_than_the_labelling_says(seed in seeds(), customers in 1..=6_usize) {
        with_instance(seed, customers, |context, rng| {
            let decisions: Vec<_> = (0..rng.usize(..4)).map(|_| decision(rng, customers + 1)).collect();
            let prices = prices(context, rng, decisions.len());
            let costs = Costs::new(context, &prices, &decisions);
            let effort = Effort { max_work: [2000, u64::MAX, u64::MAX][rng.usize(..3)], count: rng.usize(1..4), ..COMPLETE };
            for customer in 1..=customers {
                let mut all = flights(context, customer);
                all.retain(|operation| decisions.iter().all(|own| own.allows(operation)));
                let Some(own) = costs.of_flights(customer) else {
                    assert!(all.is_empty());
                    continue;
                };
                let priced = Labelling::new(&costs, &own, effort).run().unwrap();
                let cost = |operation: &Operation| reduced_cost(context, (&prices, &decisions), operation);
                let with_drives = |own: &Operation| cost(own) - own.drives().count() as i64 * costs.least_drive();
                assert!(all.iter().all(|operation| with_drives(operation) >= priced.least));
                // And what it finds is what it says.
                for (found, operation) in &priced.operations {
                    assert!((cost(operation)..=with_drives(operation)).contains(found));
                    assert!(decisions.iter().all(|own| own.allows(operation)));
                }
                assert!(priced.was_cut_short || priced.least == priced.operations.first().map_or(0, |own| own.0));
            }
        });
    }

    #[test]
    fn any_prices_give_a_valid_bound_that_the_checker_accepts(seed in seeds(), customers in 1..=6_usize) {
        with_instance(seed, customers, |context, rng| {
            let (instance, prices) = (context.vehicles.instance, prices(context, rng, 0));
            let max_work = [2000, u64::MAX][rng.usize(..2)];
            let proof = proof(context, (&prices, &[]), max_work);
            let bound = proof.bound.ticks;
            assert!(bound <= drone::optimum(instance));
            let root = [NodeJournal { proof: Some(Arc::new(proof)), split: None }];
            let mut certificate = certificate::assemble(context, &root, bound);
            let check = |certificate: &_| colim_verify::tspd::certificate(instance, certificate, &|| Ok(()));
            assert_eq!(check(&certificate), Ok(()));

            // Each claim of a complete pass is the best that holds.
            let claims = &mut certificate.stages[0].flight_prices;
            let weak = claims.iter().position(|&claim| claim > 0);
            if let Some(at) = weak.filter(|_| max_work == u64::MAX && bound > context.vehicles.effort_bound()) {
                claims[at] -= 1;
                let cause = Rejection::CheaperFlight { customer: at + 1 }.into();
                assert_eq!(check(&certificate), Err(Rejection::InStage { stage: 0, cause }));
            }
        });
    }

    #[test]
    fn every_tour_meets_every_cut(seed in seeds(), customers in 1..=7_usize) {
        with_instance(seed, customers, |context, rng| {
            let mut order: Vec<_> = (1..=customers).collect();
            rng.shuffle(&mut order);
            let route = best_split(context.vehicles, [&[0], &order[..], &[0]].concat()).route();
            let operations = tour::operations(&route);
            let time: i64 = operations.iter().map(|own| own.time(context.vehicles)).sum();
            let check = |decisions: &[_]| context.vehicles.instance.check(&context.vehicles.operations(decisions));
            assert_eq!(check(&route.decisions), Ok(time));
            let flow = operations.iter().map(|own| (Arc::new(own.clone()), 1.0)).collect();
            assert_eq!(check(&tour::of_flow(context.vehicles, &flow).decisions), Ok(time));
            for mut cut in (0..20).map(|_| cut(rng, customers + 1)) {
                operations.iter().filter(|own| own.stops.len() % 2 == 0).for_each(|own| cut.remember(own));
                assert!(operations.iter().map(|own| i64::from(cut.coefficient(own))).sum::<i64>() >= Cut::LEAST);
            }
        });
    }
}
