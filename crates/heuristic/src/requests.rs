//! Requests, whose pickup and delivery leave a route together and enter one together.
//!
//! Among the customers who wait for a route, a pickup stands for its request.

use colim_core::{Item, NO_ITEM};
use fastrand::Rng;

use crate::neighbours::Neighbour;
use crate::penalties::Penalties;
use crate::ruin::Ruin;
use crate::sums::Sums;
use crate::tours::{AFTER, BEFORE, Node, Tours};
use crate::{Resource, Routing};

/// One pair of places in this many is overlooked.
const BLINK: u32 = 100;
/// A fleet with more routes tries those near the two ends first.
const FEW_ROUTES: usize = 24;

/// Takes the other ends of the removed customers off their routes, and leaves each request once.
pub(crate) fn remove_partners<R: Routing, S: Resource>(tours: &mut Tours<R, S>, ruin: &mut Ruin) {
    for customer in &mut ruin.removed {
        let Some(ends) = tours.instance.request(*customer) else { continue };
        ends.into_iter().for_each(|end| tours.remove(end));
        *customer = ends[0];
    }
    ruin.removed.sort_unstable();
    ruin.removed.dedup();
}

/// Takes off their routes the customers whose other end is not where it belongs.
pub(crate) fn remove_unpaired<R: Routing, S: Resource>(tours: &mut Tours<R, S>) {
    for customer in 1..tours.instance.locations() {
        let Some([pickup, delivery]) = tours.instance.request(customer) else { continue };
        if tours.stops[pickup].route().is_none()
            || tours.beyond(pickup, AFTER).all(|at| at != delivery)
        {
            [pickup, delivery].into_iter().for_each(|end| tours.remove(end));
        }
    }
}

/// What a route of this `kind` with only this request adds to the objective.
pub(crate) fn alone<R: Routing, S: Resource>(
    (tours, penalties): (&Tours<R, S>, &Penalties),
    [pickup, delivery]: [Item; 2],
    kind: usize,
) -> f64 {
    let vehicle = tours.instance.of_type(kind);
    let stops =
        [(vehicle.cost(NO_ITEM, pickup), pickup), (vehicle.cost(pickup, delivery), delivery)];
    let back = vehicle.cost(delivery, NO_ITEM);
    let visits = stops.map(|(cost, customer)| Sums::of_visit(vehicle, customer, cost));
    match tours.resource.of_type(kind).allows(stops, back) {
        true => penalties.with_price(vehicle, visits[0] + visits[1] + Sums::of_edge(back)),
        false => f64::INFINITY,
    }
}

/// The search for the places of both ends of a request.
pub(crate) struct PairInsertion<'a, R, S: Resource> {
    pub tours: &'a Tours<R, S>,
    pub penalties: &'a Penalties,
    pub ends: [Item; 2],
    pub rng: &'a mut Rng,
    /// What the best places so far add to the objective, and the stop before each end.
    pub added: f64,
    pub best: Option<[Node; 2]>,
    pub work: u64,
}

impl<R: Routing, S: Resource> PairInsertion<'_, R, S> {
    /// `neighbours` is by location.
    pub fn search(&mut self, neighbours: &[Vec<Neighbour>]) {
        let tours = self.tours;
        if tours.totals.used > FEW_ROUTES {
            let near = self.ends.iter().flat_map(|&end| &neighbours[end]);
            let mut routes: Vec<_> =
                near.filter_map(|near| tours.stops[near.customer].route()).collect();
            routes.sort_unstable();
            routes.dedup();
            routes.into_iter().for_each(|route| self.try_route(route));
        }
        if self.best.is_none() {
            let used =
                (0..tours.routes.len()).filter(|&route| tours.routes[route].sums.customers > 0);
            used.for_each(|route| self.try_route(route));
        }
    }

    fn try_route(&mut self, route: usize) {
        let (tours, [pickup, _]) = (self.tours, self.ends);
        let (depot, resource) = (tours.depot(route), tours.resource.of_type(tours.kind(route)));
        let rate = tours.vehicle(route).rate();
        for tail in [depot].into_iter().chain(tours.beyond(depot, AFTER)) {
            let (stop, there) = (&tours.stops[tail], tours.cost(tail, pickup));
            let detour = there + tours.cost(pickup, stop.beside(AFTER)) - stop.edges[AFTER];
            self.work += 10;
            if rate * (detour as f64) < self.added {
                let label = resource.extend(0, stop.labels[BEFORE], there, pickup);
                self.try_deliveries((route, tail), label, detour);
            }
        }
    }

    /// Goes along `route` with the `label` of the pickup, which is after `first` at this `detour`.
    fn try_deliveries(&mut self, (route, first): (usize, Node), mut label: S::Label, detour: i64) {
        let (tours, [pickup, delivery]) = (self.tours, self.ends);
        let (vehicle, resource) = (tours.vehicle(route), tours.resource.of_type(tours.kind(route)));
        let (mut tail, mut head) = (pickup, tours.stops[first].beside(AFTER));
        self.work += 15;
        while resource.may_go_on(label) {
            let (there, onward, edge) =
                (tours.cost(tail, delivery), tours.cost(delivery, head), tours.cost(tail, head));
            let detour = detour + there + onward - edge;
            self.work += 40;
            if vehicle.rate() * (detour as f64) < self.added
                && resource.joins(
                    resource.extend(0, label, there, delivery),
                    onward,
                    tours.stops[head].labels[AFTER],
                )
            {
                let old = tours.routes[route].sums;
                let new = old
                    + Sums::of_visit(vehicle, pickup, detour)
                    + Sums::of_visit(vehicle, delivery, 0);
                let added = self.penalties.with_price(vehicle, new)
                    - self.penalties.with_price(vehicle, old);
                if added < self.added && self.rng.u32(..BLINK) > 0 {
                    (self.added, self.best) = (added, Some([first, tail]));
                }
            }
            if tours.is_depot(head) {
                return;
            }
            label = resource.extend(0, label, edge, head);
            (tail, head) = (head, tours.stops[head].beside(AFTER));
        }
    }
}
