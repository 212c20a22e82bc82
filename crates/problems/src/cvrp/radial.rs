//! A bound that needs no table.
//!
//! Near the depot it counts the routes that have to cross each circle around it, as in the radial
//! bound of Haimovich and Rinnooy Kan. Further out each customer pays for its two cheapest edges.

use colim_core::{Limits, NO_ITEM, Stop};
use colim_instance::Cvrp;

/// Memory is no reason to stop this.
pub(super) fn bound_without_tables(instance: &Cvrp, limits: &Limits) -> Result<i64, Stop> {
    let at_depot = |at| [instance.cost(NO_ITEM, at); 2];
    let mut cheapest: Vec<_> = (0..instance.locations()).map(at_depot).collect();
    // Dijkstra's algorithm reads each edge between two customers once.
    let there = shortest_ways(instance, limits, |from, open, costs| {
        instance.costs_from(from, open, costs);
        for (&to, &cost) in open.iter().zip(&*costs).filter(|_| from != NO_ITEM) {
            for end in [from, to] {
                let [first, second] = &mut cheapest[end];
                if cost < *second {
                    (*first, *second) = (cost.min(*first), cost.max(*first));
                }
            }
        }
    })?;
    let bound = if instance.is_symmetric() {
        doubled_bound(instance, &there, &cheapest).div_ceil(2)
    } else {
        let back = shortest_ways(instance, limits, |to, open, costs| {
            costs.iter_mut().zip(open).for_each(|(cost, &from)| *cost = instance.cost(from, to));
        })?;
        // The ways to one customer and back from another may overlap, so only round trips count.
        let trips: Vec<_> = there.iter().zip(back).map(|(there, back)| there + back).collect();
        doubled_bound(instance, &trips, &[]) / 4
    };
    Ok(bound.min(i64::MAX as u128 / 2) as i64)
}

/// Twice the bound for the best radius, given by location the `ways` from the depot and the
/// `cheapest` edges.
///
/// Inside the radius, a route pays for crossing a circle twice. A customer outside pays for half of
/// each edge, or for its way to the radius if that is less, since the edge may lead inside.
fn doubled_bound(instance: &Cvrp, ways: &[i64], cheapest: &[[i64; 2]]) -> u128 {
    // By doubled radius: the demand that comes inside, and the edges that start or cease to shrink.
    let mut events = Vec::new();
    let mut value = 0;
    for (customer, &way) in ways.iter().enumerate().skip(1) {
        let (way, edges) = (2 * way, cheapest.get(customer).map_or(&[][..], |edges| edges));
        events.push((way, Some(instance.demand(customer)), -(edges.len() as i128)));
        events.extend(edges.iter().map(|&edge| ((way - edge).max(0), None, 1)));
        value += edges.iter().map(|&edge| i128::from(edge.min(way))).sum::<i128>();
    }
    events.sort_unstable();
    let mut outside: u64 = (1..ways.len()).map(|customer| instance.demand(customer)).sum();
    let (mut best, mut radius, mut shrinking) = (value, 0, 0);
    for (next, demand, change) in events {
        let crossings = 2 * i128::from(outside.div_ceil(instance.capacity()));
        value += (crossings - shrinking) * i128::from(next - radius);
        (radius, shrinking) = (next, shrinking + change);
        // The checker tries the radii at which there is a customer.
        if let Some(demand) = demand {
            (best, outside) = (best.max(value), outside - demand);
        }
    }
    best as u128
}

/// By location: the least cost from the depot, by Dijkstra's algorithm.
fn shortest_ways(
    instance: &Cvrp,
    limits: &Limits,
    mut costs_from: impl FnMut(usize, &[usize], &mut [i64]),
) -> Result<Vec<i64>, Stop> {
    let mut least = vec![0; instance.locations()];
    let mut open: Vec<_> = (1..least.len()).collect();
    let (mut tentative, mut costs) = (vec![i64::MAX; open.len()], vec![0; open.len()]);
    let mut tail = NO_ITEM;
    while !open.is_empty() {
        limits.check_time()?;
        costs_from(tail, &open, &mut costs[..open.len()]);
        let (reached, mut nearest) = (least[tail], (i64::MAX, 0));
        for (place, (tentative, cost)) in tentative.iter_mut().zip(&costs).enumerate() {
            *tentative = (reached + cost).min(*tentative);
            if *tentative < nearest.0 {
                nearest = (*tentative, place);
            }
        }
        tail = open.swap_remove(nearest.1);
        least[tail] = tentative.swap_remove(nearest.1);
    }
    Ok(least)
}
