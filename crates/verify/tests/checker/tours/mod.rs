//! The TSP with drone. The check ends with an exact search, so whatever the multipliers are, a
//! certificate passes just if its bound is at most the optimum.

mod optimum;

use colim_instance::{DroneRules, Tspd};
use colim_verify::{Certificate, Cut, Rejection, Relaxation, Stage, Subject, tspd};
use fastrand::Rng;

use crate::common::{assert_says, bare, for_seeds, matrix, set};
use optimum::{drives, optimum};

fn instance(rng: &mut Rng, rules: DroneRules) -> Tspd {
    let (size, most) = (rng.usize(2..=6), rng.choice([4, 12, 60]).unwrap());
    let slowest_flight = rng.choice([most / 3, most, 2 * most]).unwrap();
    let (truck, drone) = (matrix(rng, size, most, true), matrix(rng, size, slowest_flight, true));
    let range = if rng.bool() { f64::INFINITY } else { rng.i64(1..=slowest_flight * 3 / 2) as f64 };
    let truck_only: Vec<_> = (1..size).filter(|_| rng.u8(..5) == 0).collect();
    Tspd::from_matrices("tiny", &truck, &drone, rules).unwrap().restricted(range, &truck_only)
}

/// With random memories, cuts and multipliers.
fn certificate(rng: &mut Rng, instance: &Tspd, bound: i64) -> Certificate {
    let (customers, scale) = (instance.locations() - 1, rng.choice([1, 1, 3]).unwrap());
    let share = rng.choice([0.0, 0.5, 1.0, 1.0]).unwrap();
    let mut stops = |_| (0..=customers).filter(|_| rng.f64() < share).collect();
    let memory = (0..customers).map(&mut stops).collect();
    let cuts: Vec<_> = (0..rng.usize(..4))
        .map(|_| {
            let set = set(rng, customers, 1);
            Cut::Subtour { witness: *rng.choice(&set).unwrap(), set, memory: vec![] }
        })
        .collect();
    let most = 2 * scale * bound / customers as i64 + 1;
    let stages = (0..rng.usize(1..=3))
        .map(|_| Stage {
            route_price: rng.i64(-most..=3 * most),
            customer_prices: (0..customers).map(|_| rng.i64(-most / 2..=most)).collect(),
            cut_prices: (0..cuts.len()).map(|cut| (cut, rng.i64(0..=most / 2))).collect(),
            ..Stage::default()
        })
        .collect();
    let bare = bare(Subject::of_tspd(instance), Relaxation::Tours { memory });
    Certificate { bound, scale, cuts, stages, ..bare }
}

/// Four locations that are 10 apart for both vehicles, and a bound of 0.
pub fn equidistant() -> (Tspd, Certificate) {
    let times = vec![vec![10; 4]; 4];
    let instance = Tspd::from_matrices("", &times, &times, DroneRules::Strict).unwrap();
    let relaxation = Relaxation::Tours { memory: vec![vec![]; 3] };
    let certificate = bare(Subject::of_tspd(&instance), relaxation);
    (instance, certificate)
}

pub fn check(instance: &Tspd, certificate: &Certificate) -> Result<(), Rejection> {
    tspd::certificate(instance, certificate, &|| Ok(()))
}

fn only_the_optimum_passes(rules: DroneRules) {
    for_seeds(300, |rng| {
        let instance = instance(rng, rules);
        let optimum = optimum(&instance);
        assert_eq!(check(&instance, &certificate(rng, &instance, optimum)), Ok(()));
        for excess in [1, 1, rng.i64(1..9)] {
            let result = check(&instance, &certificate(rng, &instance, optimum + excess));
            let words =
                if excess == 1 { format!(" {optimum} ticks is") } else { "ticks is".into() };
            assert_says(result, &words);
        }
    });
}

#[test]
fn strict() {
    only_the_optimum_passes(DroneRules::Strict);
}

#[test]
fn loops() {
    only_the_optimum_passes(DroneRules::Loops);
}

#[test]
fn revisits() {
    only_the_optimum_passes(DroneRules::Revisits);
}

#[test]
fn the_bound_without_a_stage() {
    for_seeds(60, |rng| {
        let rules = rng.choice([DroneRules::Strict, DroneRules::Revisits]).unwrap();
        let instance = instance(rng, rules);
        let (size, drives) = (instance.locations(), drives(&instance));
        // In sixteenths: the truck's share of its drive, or the drone's share of its two legs.
        let effort = |share: i64, to: usize| {
            let others = || (0..size).filter(|&from| from != to);
            let drive = others().map(|from| drives[from][to]).min().unwrap();
            let leg = others().map(|from| instance.fly(from, to)).min().unwrap();
            (share * drive).min((16 - share) * 2 * leg)
        };
        let total = |share| (1..size).map(|to| effort(share, to)).sum::<i64>();
        let bound = (1..16).map(total).max().unwrap() / 16;
        assert!(bound <= optimum(&instance));
        let mut certificate = Certificate { stages: vec![], ..certificate(rng, &instance, bound) };
        assert_eq!(check(&instance, &certificate), Ok(()));
        certificate.bound += 1;
        assert_eq!(check(&instance, &certificate), Err(Rejection::FallsShort));
    });
}
