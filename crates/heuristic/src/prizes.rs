//! Which of the optional customers are served.
//!
//! A group of them may pay for a detour that none would alone. So some steps overrate the prizes
//! while they insert, and then drop the customers who have not paid.

use colim_core::Item;
use fastrand::Rng;

use crate::neighbours::Neighbour;
use crate::penalties::Penalties;
use crate::ruin::Ruin;
use crate::sums::Sums;
use crate::tours::{AFTER, BEFORE, Tours};
use crate::{Resource, Routing};

/// A step tries up to so many customers who were left out.
const MAX_RECALLED: usize = 16;
/// A step takes one of these for the factor on the prizes.
const OPTIMISM: [f64; 6] = [1.0, 1.0, 1.0, 2.0, 4.0, 30.0];

/// Lets some customers near `seed` who are on no route wait for one. Returns the step's optimism.
pub(crate) fn recall<R: Routing, S: Resource>(
    tours: &Tours<R, S>,
    (seed, neighbours): (Item, &[Neighbour]),
    ruin: &mut Ruin,
    rng: &mut Rng,
) -> f64 {
    if tours.totals.prizes == 0 {
        return 1.0;
    }
    let near = [seed].into_iter().chain(neighbours.iter().map(|near| near.customer));
    let left_out = near.filter(|&customer| tours.stops[customer].route().is_none());
    ruin.removed.extend(left_out.take(rng.usize(1..=MAX_RECALLED)));
    OPTIMISM[rng.usize(..OPTIMISM.len())]
}

/// Takes those of the `customers` off their routes who cost more than their prizes.
pub(crate) fn drop_losses<R: Routing, S: Resource>(
    (tours, penalties): (&mut Tours<R, S>, &Penalties),
    customers: &[Item],
) {
    for &customer in customers {
        let stop = tours.stops[customer];
        let Some((prize, route)) = tours.instance.prize(customer).zip(stop.route()) else {
            continue;
        };
        if tours.instance.request(customer).is_some() {
            continue;
        }
        let (vehicle, sums) = (tours.vehicle(route), tours.routes[route].sums);
        let ends = [BEFORE, AFTER].map(|side| stop.beside(side));
        let detour = stop.edges[BEFORE] + stop.edges[AFTER] - tours.cost(ends[0], ends[1]);
        let rest = sums - Sums::of_visit(vehicle, customer, detour);
        let saving = penalties.with_price(vehicle, sums) - penalties.with_price(vehicle, rest);
        if saving > prize as f64
            && (rest.customers > 0 || tours.beyond_fewest(tours.kind(route)) > 0)
        {
            tours.splice(ends, &[]);
        }
        tours.work += 20;
    }
}

/// The same for all customers, and then for whole routes.
pub(crate) fn drop_all_losses<R: Routing, S: Resource>(
    (tours, penalties): (&mut Tours<R, S>, &Penalties),
) {
    let customers = Vec::from_iter(1..tours.instance.locations());
    drop_losses((tours, penalties), &customers);
    for route in 0..tours.routes.len() {
        let prizes = tours.beyond(tours.depot(route), AFTER).map(|at| tours.instance.prize(at));
        let cost = penalties.with_price(tours.vehicle(route), tours.routes[route].sums);
        if prizes.sum::<Option<i64>>().is_some_and(|prizes| cost > prizes as f64) {
            tours.splice([tours.depot(route); 2], &[]);
        }
    }
}
