//! Which type of vehicle drives a route.
//!
//! Within a class the distances stay the same, so the best type follows from the sums of a route.
//! A change of class, such as to another depot, is left to chance and to the annealing.

use colim_core::{Item, NO_ITEM};
use fastrand::Rng;

use crate::penalties::Penalties;
use crate::ruin::Ruin;
use crate::sums::Sums;
use crate::tours::{AFTER, BEFORE, Node, Tours};
use crate::{Resource, Routing, requests};

/// The shares of the steps that give a ruined route another type, and that begin a new route.
const CHANGE_SHARE: f64 = 0.12;
const NEW_ROUTE_SHARE: f64 = 0.04;
/// A changed route tries the vehicles of the others that have changed, and of so many more.
const OTHER_ROUTES: usize = 4;

/// The type for a route with only `customer` or its request, and what that adds to the objective. That is infinite
/// if no vehicle is left for it. If it `is_needed`, the type is one that lacks routes.
#[inline]
pub(crate) fn for_new_route<R: Routing, S: Resource>(
    (tours, penalties): (&Tours<R, S>, &Penalties),
    customer: Item,
    is_needed: bool,
) -> (usize, f64) {
    let is_free = |&kind: &usize| {
        if is_needed { tours.beyond_fewest(kind) < 0 } else { tours.has_spare(kind) }
    };
    let alone = |kind: usize| {
        if let Some(ends) = tours.instance.request(customer) {
            return (kind, requests::alone((tours, penalties), ends, kind));
        }
        let vehicle = tours.instance.of_type(kind);
        let (there, back) = (vehicle.cost(NO_ITEM, customer), vehicle.cost(customer, NO_ITEM));
        let added = match R::IS_MIXED {
            false => (there + back) as f64,
            true if !tours.resource.of_type(kind).allows([(there, customer)], back) => {
                f64::INFINITY
            }
            true => penalties.with_price(vehicle, Sums::of_visit(vehicle, customer, there + back)),
        };
        (kind, added)
    };
    let all = (0..tours.instance.types()).filter(is_free).map(alone);
    all.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY))
}

/// The other types of its class that `route` could have without a swap.
#[inline]
pub(crate) fn spare_ones<R: Routing, S: Resource>(
    tours: &Tours<R, S>,
    route: usize,
) -> impl Iterator<Item = (usize, R)> {
    let (own, class) = (tours.kind(route), tours.vehicle(route).class());
    let types = if tours.beyond_fewest(own) > 0 { tours.instance.types() } else { 0 };
    let others = (0..types).filter(move |&kind| kind != own && tours.has_spare(kind));
    others
        .map(|kind| (kind, tours.instance.of_type(kind)))
        .filter(move |(_, other)| other.class() == class)
}

/// The most that other types could take off the cost of the ruined routes.
pub(crate) fn possible_saving<R: Routing, S: Resource>(tours: &Tours<R, S>, ruin: &Ruin) -> f64 {
    let saving = |&route: &usize| {
        let (sums, own) = (tours.routes[route].sums, tours.vehicle(route));
        let all = (0..own.types()).map(|kind| own.of_type(kind));
        let fitting = all
            .filter(|other| other.class() == own.class() && other.capacity() >= sums.most_load());
        fitting.map(|other| sums.price(own) - sums.price(other)).fold(0, i64::max)
    };
    ruin.routes.iter().map(saving).sum::<i64>() as f64
}

fn change<R: Routing, S: Resource>(tours: &mut Tours<R, S>, route: usize, kind: usize) {
    let depot = tours.depot(route);
    let customers: Vec<_> = tours.beyond(depot, AFTER).collect();
    tours.splice([depot, depot], &[]);
    tours.set_type(route, kind);
    tours.splice([depot, depot], &customers);
}

fn swap<R: Routing, S: Resource>(tours: &mut Tours<R, S>, routes: [usize; 2]) {
    let [first, second] = routes.map(|route| tours.kind(route));
    change(tours, routes[0], second);
    change(tours, routes[1], first);
}

/// Gives the route of `stop` a spare vehicle, if it is overloaded and that gains.
#[inline]
pub(crate) fn enlarge<R: Routing, S: Resource>(
    (tours, penalties): (&mut Tours<R, S>, &Penalties),
    stop: Node,
) {
    if let Some(route) = tours.stops[stop].route().filter(|_| R::IS_MIXED)
        && tours.routes[route].sums.most_load() > tours.vehicle(route).capacity()
    {
        take_best_spare((tours, penalties), route);
    }
}

fn take_best_spare<R: Routing, S: Resource>(
    (tours, penalties): (&mut Tours<R, S>, &Penalties),
    route: usize,
) {
    let sums = tours.routes[route].sums;
    let costs =
        spare_ones(tours, route).map(|(kind, other)| (kind, penalties.with_price(other, sums)));
    if let Some((kind, cost)) = costs.min_by(|a, b| a.1.total_cmp(&b.1))
        && cost < penalties.with_price(tours.vehicle(route), sums)
    {
        change(tours, route, kind);
    }
    tours.work += 10 * tours.instance.types() as u64;
}

/// Gives each route that has changed the best vehicle that is spare, or that a swap frees.
pub(crate) fn refit_changed<R: Routing, S: Resource>(
    (tours, penalties): (&mut Tours<R, S>, &Penalties),
    rng: &mut Rng,
) {
    let mut changed: Vec<_> = tours.changed().filter(|_| tours.instance.types() > 1).collect();
    changed.sort_unstable();
    changed.dedup();
    changed.retain(|&route| tours.routes[route].sums.customers > 0);
    for &route in &changed {
        take_best_spare((tours, penalties), route);
        let random = [(); OTHER_ROUTES].map(|()| rng.usize(..tours.routes.len()));
        for &other in changed.iter().rev().take(2 * OTHER_ROUTES).chain(&random) {
            let ([own, theirs], [a, b]) = (
                [route, other].map(|at| tours.vehicle(at)),
                [route, other].map(|at| tours.routes[at].sums),
            );
            let cost =
                |first, second| penalties.with_price(first, a) + penalties.with_price(second, b);
            let is_other = b.customers > 0 && tours.kind(route) != tours.kind(other);
            if is_other && own.class() == theirs.class() && cost(theirs, own) < cost(own, theirs) {
                swap(tours, [route, other]);
            }
            tours.work += 15;
        }
    }
}

/// Now and then gives a ruined route a random type, or begins a route of one. No insertion would,
/// since the first customer does not pay for it.
pub(crate) fn shake<R: Routing, S: Resource>(
    tours: &mut Tours<R, S>,
    ruin: &mut Ruin,
    rng: &mut Rng,
) {
    let (chance, kind) = (rng.f64(), rng.usize(..tours.instance.types()));
    if chance < NEW_ROUTE_SHARE {
        if tours.has_spare(kind)
            && ruin.removed.len() > tours.totals.missing
            && !tours.instance.has_requests()
        {
            let (depot, customer) =
                (tours.open(kind), ruin.removed.swap_remove(rng.usize(..ruin.removed.len())));
            tours.splice([depot, depot], &[customer]);
            ruin.routes.extend(tours.stops[depot].route());
        }
    } else if chance < NEW_ROUTE_SHARE + CHANGE_SHARE
        && let Some(route) = rng.choice(ruin.routes.iter().copied())
        && tours.routes[route].sums.customers > 0
        && tours.kind(route) != kind
    {
        if tours.has_spare(kind) && tours.beyond_fewest(tours.kind(route)) > 0 {
            change(tours, route, kind);
        } else if let Some(other) = route_of_type(tours, (kind, &ruin.routes), rng) {
            swap(tours, [route, other]);
            unload(tours, other, ruin, rng);
        }
        unload(tours, route, ruin, rng);
    }
}

/// One of the `ruined` routes if possible, and else any.
fn route_of_type<R: Routing, S: Resource>(
    tours: &Tours<R, S>,
    (kind, ruined): (usize, &[usize]),
    rng: &mut Rng,
) -> Option<usize> {
    let (count, first) = (tours.routes.len(), rng.usize(..tours.routes.len()));
    let mut all = ruined.iter().copied().chain((first..first + count).map(|route| route % count));
    all.find(|&route| tours.kind(route) == kind && tours.routes[route].sums.customers > 0)
}

/// Takes customers off one end of `route` until it is feasible.
fn unload<R: Routing, S: Resource>(
    tours: &mut Tours<R, S>,
    route: usize,
    ruin: &mut Ruin,
    rng: &mut Rng,
) {
    let (depot, side) = (tours.depot(route), if rng.bool() { AFTER } else { BEFORE });
    while !tours.is_feasible(route) {
        let customer = tours.stops[depot].beside(side);
        tours.remove(customer);
        ruin.removed.push(customer);
    }
    ruin.routes.extend((!ruin.routes.contains(&route)).then_some(route));
}
