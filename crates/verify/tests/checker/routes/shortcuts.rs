//! What the checker grants without a labelling: a first bound, and a late departure.

use colim_verify::{Certificate, Rejection, Relaxation};
use itertools::iproduct;

use super::instances::{self, Limit, depot_bound, latest_departure, optimum};
use super::{check, plain};
use crate::common::{assert_says, for_seeds};

#[test]
fn the_bound_without_a_stage() {
    for_seeds(100, |rng| {
        let instance = instances::random(rng, Limit::None);
        let all = || 0..instance.locations();
        let mut ways: Vec<Vec<_>> =
            all().map(|from| all().map(|to| instance.cost(from, to) as u64).collect()).collect();
        for (via, from, to) in iproduct!(all(), all(), all()) {
            ways[from][to] = ways[from][to].min(ways[from][via] + ways[via][to]);
        }
        let (there, trips) = (&ways[0], Vec::from_iter(all().map(|at| ways[0][at] + ways[at][0])));
        let crossings = |distances: &[u64], radius: u64| -> u64 {
            let beyond = |circle| all().filter(move |&at| distances[at] > circle);
            let demand = |circle| beyond(circle).map(|at| instance.demand(at)).sum::<u64>();
            (0..radius).map(|circle| demand(circle).div_ceil(instance.capacity())).sum()
        };
        let two_edges = |at: usize, radius: u64| {
            let share =
                |end| (instance.cost(at, end) as u64).min(2 * there[at].saturating_sub(radius));
            let pairs =
                iproduct!(all(), all()).filter(|&(a, b)| a != at && b != at && (a != b || a == 0));
            pairs.map(|(a, b)| share(a) + share(b)).min().unwrap()
        };
        let at_radius = |&radius: &u64| {
            let shares: u64 = all().skip(1).map(|at| two_edges(at, radius)).sum();
            2 * crossings(there, radius) + shares.div_ceil(2)
        };
        let radial = if instance.is_symmetric() {
            there.iter().map(at_radius).max().unwrap()
        } else {
            crossings(&trips, *trips.iter().max().unwrap())
        };
        let bound = depot_bound(&instance).max(radial as i64);
        assert!(optimum(&instance).is_none_or(|cost| bound <= cost));
        let check = |bound| check(&instance, &Certificate { bound, ..plain(&instance) });
        assert_eq!(check(bound), Ok(()));
        assert_eq!(check(bound + 1), Err(Rejection::FallsShort));
    });
}

#[test]
fn the_latest_departure() {
    for_seeds(200, |rng| {
        let limit = rng.choice([Limit::Length, Limit::Windows, Limit::Windows]).unwrap();
        let instance = instances::random(rng, limit);
        let check = |time| {
            let mut certificate = Certificate { bound: 1 << 20, ..plain(&instance) };
            if let Relaxation::Routes { departure, .. } = &mut certificate.relaxation {
                *departure = time;
            }
            check(&instance, &Certificate::parse(&certificate.to_text()).unwrap())
        };
        let latest = latest_departure(&instance);
        assert_eq!(check(latest), Err(Rejection::FallsShort));
        assert_says(check(latest + 1), "may have to leave before the departure");
        assert_says(check(-1), "may have to leave before the departure");
    });
}
