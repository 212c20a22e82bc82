//! The limits that keep sums from overflowing, and a check from running for ever.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use colim_instance::{Cvrp, Fleet};
use colim_verify::{Certificate, Cut, GoesOn, Rejection, Stage, cvrp, tspd};

use crate::common::{assert_says, idle_stage};
use crate::damage::{check_routes, check_tour};
use crate::{routes, tours};

const MAX_PRICES: i64 = 1 << 50;

#[test]
fn the_sum_of_prices() {
    let instance = routes::equidistant(5);
    let capacity = Cut::Capacity { set: vec![1], entries: 0 };
    let comb = Cut::Comb { handle: vec![1, 3], teeth: vec![vec![1, 2], vec![3, 4]], entries: 0 };
    // A cut counts twice, and a comb once for each of its sets.
    for (cut, times) in [(capacity, 2), (comb, 3)] {
        let with_excess = |excess: i64| {
            let stage = Stage {
                route_price: -(MAX_PRICES - 5 * times + excess),
                customer_prices: vec![0; 4],
                cut_prices: vec![(0, 5)],
                ..idle_stage()
            };
            let (cuts, stages) = (vec![cut.clone()], vec![stage]);
            routes::check(
                &instance,
                &Certificate { bound: 50, cuts, stages, ..routes::plain(&instance) },
            )
        };
        assert_eq!(with_excess(0), Err(Rejection::FallsShort));
        assert_says(with_excess(1), "cannot hold such prices");
    }
}

#[test]
fn the_cost_of_an_edge() {
    assert_eq!(check_tour(|c| c.scale = MAX_PRICES / 10), Ok(()));
    assert_says(check_tour(|c| c.scale = MAX_PRICES / 10 + 1), "costs at this scale");
    assert_says(check_routes(|c| c.scale = MAX_PRICES / 10 + 1), "costs at this scale");
}

#[test]
fn the_gap() {
    let largest = i64::MAX / 4;
    assert_eq!(check_routes(|c| c.bound = largest + 1), Err(Rejection::FallsShort));
    assert_says(check_routes(|c| c.bound = largest + 2), "stage 0: the multipliers do not add up");
}

#[test]
fn the_load() {
    let check = |capacity: u64| {
        let (costs, demands) = (vec![vec![10; 3]; 3], vec![0, capacity, 1]);
        let instance = Cvrp::from_matrix("heavy", costs, demands, capacity, Fleet::Free).unwrap();
        routes::check(&instance, &Certificate { bound: 99, ..routes::plain(&instance) })
    };
    assert_eq!(check((1 << 30) - 1), Err(Rejection::FallsShort));
    assert_says(check(1 << 30), "loads in this unit");
}

/// Whenever the caller ends the `check`, it does not pass.
fn assert_can_be_ended(check: impl Fn(GoesOn) -> Result<(), Rejection>) {
    for allowed in 0.. {
        let asked = AtomicUsize::new(0);
        let result = check(&|| match asked.fetch_add(1, Relaxed) < allowed {
            true => Ok(()),
            false => Err(Rejection::Unfinished("was ended")),
        });
        if asked.into_inner() <= allowed {
            return assert!(allowed > 1 && result.is_ok(), "{result:?}");
        }
        assert_says(result, "was ended");
    }
}

#[test]
fn a_check_that_is_ended() {
    let instance = routes::equidistant(4);
    let mut stage = idle_stage();
    (stage.route_price, stage.customer_prices) = (10, vec![10; 3]);
    let certificate = Certificate { bound: 40, stages: vec![stage], ..routes::plain(&instance) };
    assert_can_be_ended(|goes_on| cvrp::certificate(&instance, &certificate, goes_on));

    let (instance, bare) = tours::equidistant();
    let certificate = Certificate { bound: 30, stages: vec![idle_stage()], ..bare };
    assert_can_be_ended(|goes_on| tspd::certificate(&instance, &certificate, goes_on));
}
