//! A bound that needs no table: a customer pays for half of its two cheapest edges, or its prize.
//! With one type of vehicle, the routes that have the time for those edges pay their fixed costs.

use colim_core::{Limits, NO_ITEM, Stop};
use colim_instance::{VehicleType, Vrp};

/// Memory is no reason to stop this.
pub(super) fn degree_bound(instance: &Vrp, limits: &Limits) -> Result<i64, Stop> {
    let (types, customers) = (instance.types(), Vec::from_iter(1..=instance.customers()));
    // By customer: the shortest way from another one, and to another one.
    let (mut shortest, mut row) =
        (vec![[i64::MAX; 2]; customers.len() + 1], vec![0; customers.len()]);
    for &from in &customers {
        limits.check_time()?;
        types[0].routing.costs_from(from, &customers, &mut row);
        for (&to, &distance) in customers.iter().zip(&row).filter(|&(&to, _)| to != from) {
            shortest[to][0] = distance.min(shortest[to][0]);
            shortest[from][1] = distance.min(shortest[from][1]);
        }
    }
    let doubled = |&at: &usize| {
        let served = types.iter().map(|kind| {
            let at_depot = [kind.routing.cost(NO_ITEM, at), kind.routing.cost(at, NO_ITEM)];
            (0..2)
                .map(|side| kind.tariff.of_edge(shortest[at][side].min(at_depot[side])))
                .sum::<i64>()
        });
        served.chain(instance.prize(at).map(|prize| 2 * prize)).min().unwrap_or(0)
    };
    let mut bound = customers.iter().map(doubled).sum::<i64>() / 2;
    if let [VehicleType { routing, tariff, .. }] = types
        && let Some(times) = routing.timetable()
    {
        let time = |&at: &usize| {
            times.service(at) + times.travel(shortest[at][0].min(routing.cost(NO_ITEM, at)))
        };
        let required = customers.iter().filter(|&&at| instance.prize(at).is_none());
        let total: u128 = required.map(|at| time(at) as u128).sum();
        let longest = [times.length(), times.duration()]
            .into_iter()
            .flatten()
            .fold(times.horizon(), i64::min);
        bound += total.div_ceil(longest.max(1) as u128).min(customers.len() as u128) as i64
            * tariff.fixed;
    }
    Ok(bound)
}
