//! The bounds that need no stage.

use colim_instance::Cvrp;
use itertools::Itertools;

/// Each of so many `routes` has a first customer of its own, and a last one.
pub(super) fn depot_bound(instance: &Cvrp, routes: usize) -> i64 {
    let cheapest = |cost: &dyn Fn(usize) -> i64| {
        let mut costs: Vec<_> = (1..instance.locations()).map(cost).collect();
        costs.sort_unstable();
        costs.iter().take(routes).sum::<i64>()
    };
    cheapest(&|first| instance.cost(0, first)) + cheapest(&|last| instance.cost(last, 0))
}

/// The distance of a location is its least cost from the depot. An edge costs at least the
/// difference between the distances of its ends. The part of that difference which lies within a
/// radius is counted by [`crossings`], and the rest of its cost by its ends.
pub(super) fn radial_bound(instance: &Cvrp) -> u128 {
    let outward = by_distance(instance, |from, to| instance.cost(from, to));
    if !instance.is_symmetric() {
        let inward = by_distance(instance, |to, from| instance.cost(from, to));
        // A route is as long as the round trip to any one of its customers.
        let by_customer = |ways: Vec<_>| ways.into_iter().sorted_by_key(|&(_, customer)| customer);
        let ways = by_customer(outward).zip(by_customer(inward));
        let trips = ways.map(|((there, customer), (back, _))| (there + back, customer));
        return crossings(instance, &trips.sorted().collect_vec()).last().unwrap_or(0);
    }
    // A customer is at the end of two edges. Only the depot can be at the other end of both.
    let ends = |&(distance, customer): &(i64, usize)| {
        let others = (0..instance.locations()).chain([0]).filter(|&other| other != customer);
        let cheapest = others.map(|other| instance.cost(customer, other)).k_smallest(2);
        cheapest.map(move |cost| (distance, cost))
    };
    let ends: Vec<_> = outward.iter().flat_map(ends).collect();
    let radii = [0].into_iter().chain(outward.iter().map(|&(distance, _)| distance));
    let at_radius = |(inside, (radius, crossings)): (usize, (i64, u128))| {
        // An edge with both ends outside has two shares. What is left of any other is at least the
        // way from its outer end to the radius.
        let share = |&(distance, cost): &(i64, i64)| cost.min(2 * (distance - radius)) as u128;
        2 * crossings + ends[2 * inside..].iter().map(share).sum::<u128>().div_ceil(2)
    };
    let candidates = radii.zip(crossings(instance, &outward)).enumerate();
    candidates.map(at_radius).max().unwrap_or(0)
}

/// The customers with their distances, the nearest first.
fn by_distance(instance: &Cvrp, cost: impl Fn(usize, usize) -> i64) -> Vec<(i64, usize)> {
    let mut open: Vec<_> = (1..instance.locations()).map(|at| (cost(0, at), at)).collect();
    let mut reached = Vec::new();
    while let Some(nearest) = (0..open.len()).min_by_key(|&place| open[place].0) {
        let (way, via) = open.swap_remove(nearest);
        open.iter_mut().for_each(|(least, at)| *least = (way + cost(via, *at)).min(*least));
        reached.push((way, via));
    }
    reached
}

/// For the radius zero, and then for the distance of each customer in turn: what it costs to get so
/// far. Each stretch is driven by as many routes as the demand beyond it needs.
fn crossings(instance: &Cvrp, customers: &[(i64, usize)]) -> impl Iterator<Item = u128> {
    let mut beyond: u128 = customers.iter().map(|&(_, at)| u128::from(instance.demand(at))).sum();
    let (mut total, mut radius) = (0, 0);
    let further = move |&(distance, customer): &(i64, usize)| {
        total += beyond.div_ceil(instance.capacity().into()) * (distance - radius) as u128;
        (beyond, radius) = (beyond - u128::from(instance.demand(customer)), distance);
        total
    };
    [0].into_iter().chain(customers.iter().map(further))
}
