//! The cheapest place for one customer.
//!
//! An edge is a good place if one of its ends is near, or if it is long. The first kind is found
//! through the neighbours. Of the second, those at the depot and in the gaps of a ruin are tried.

use colim_core::Item;
use fastrand::Rng;

use crate::neighbours::Neighbour;
use crate::penalties::Penalties;
use crate::ruin::Ruin;
use crate::sums::Sums;
use crate::tours::{AFTER, BEFORE, Node, Tours};
use crate::{Resource, Routing, vehicles};

/// One place in this many is overlooked.
const BLINK: u32 = 100;
/// So many neighbours are tried, and more while they are nearer than the best detour is long.
const NEAR: usize = 10;

/// The depot edges of so many other routes are tried.
const OTHER_ROUTES: usize = 2;

/// The search for a place for `customer`.
pub(crate) struct Insertion<'a, R, S: Resource> {
    tours: &'a Tours<R, S>,
    penalties: &'a Penalties,
    customer: Item,
    rng: &'a mut Rng,
    /// What the best place so far adds to the objective.
    added: f64,
    /// The stop before it.
    pub best: Option<Node>,
    pub work: u64,
}

impl<'a, R: Routing, S: Resource> Insertion<'a, R, S> {
    /// Only places that add less than `most` count.
    #[inline]
    pub fn new(
        (tours, penalties): (&'a Tours<R, S>, &'a Penalties),
        customer: Item,
        most: f64,
        rng: &'a mut Rng,
    ) -> Self {
        Self { tours, penalties, customer, rng, added: most, best: None, work: 40 }
    }

    #[inline]
    pub fn search(&mut self, neighbours: &[Neighbour], ruin: &Ruin) {
        let tours = self.tours;
        let mut nearest = 0;
        for (rank, &Neighbour { customer, distance }) in neighbours.iter().enumerate() {
            nearest = distance;
            if rank >= NEAR && distance as f64 * tours.instance.rate() >= self.added {
                break;
            }
            self.work += 5;
            let stop = &tours.stops[customer];
            let Some(route) = stop.route() else { continue };
            let (surcharge, rate) = (self.surcharge(route), tours.vehicle(route).rate());
            // An edge whose other end is nearer has been tried from there.
            for side in [BEFORE, AFTER] {
                if rate * ((2 * distance - stop.edges[side]) as f64) < self.added - surcharge {
                    let tail = if side == AFTER { customer } else { stop.beside(BEFORE) };
                    self.try_after(tail, route, surcharge);
                }
            }
        }
        for &tail in &ruin.gaps {
            self.try_if_long(tail, nearest);
        }
        let others = [(); OTHER_ROUTES].map(|()| self.rng.usize(..tours.routes.len().max(1)));
        for &route in ruin.routes.iter().chain(&others) {
            if tours.routes.get(route).is_some_and(|tour| tour.sums.customers > 0) {
                let depot = tours.depot(route);
                self.try_if_long(depot, nearest);
                self.try_if_long(tours.stops[depot].beside(BEFORE), nearest);
            }
        }
    }

    /// For a customer who fits nowhere near, and cannot have a new route.
    pub fn search_everywhere(&mut self) {
        (1..self.tours.stops.len()).for_each(|tail| self.try_if_long(tail, 0));
    }

    /// Tries the edge after `tail`, unless it cannot be best with both ends so far away.
    #[inline]
    fn try_if_long(&mut self, tail: Node, distance: i64) {
        self.work += 5;
        let stop = &self.tours.stops[tail];
        if let Some(route) = stop.route().filter(|_| stop.beside(AFTER) != tail) {
            let (surcharge, rate) = (self.surcharge(route), self.tours.vehicle(route).rate());
            if rate * ((2 * distance - stop.edges[AFTER]).max(0) as f64) < self.added - surcharge {
                self.try_after(tail, route, surcharge);
            }
        }
    }

    /// The penalty for the load that the customer adds to `route`, or what a larger vehicle adds.
    #[inline]
    fn surcharge(&mut self, route: usize) -> f64 {
        let (vehicle, sums) = (self.tours.vehicle(route), self.tours.routes[route].sums);
        let (load, pickup) = (
            sums.load + vehicle.demand(self.customer),
            sums.pickup + vehicle.pickup(self.customer),
        );
        let (new, load) =
            (Sums { load, pickup, ..sums }, if R::IS_MIXED { load.max(pickup) } else { load });
        if load <= vehicle.capacity() {
            return 0.0;
        }
        let penalty = self.penalties.of_overload(new.overload(vehicle) - sums.overload(vehicle));
        if vehicle.types() == 1 {
            return penalty;
        }
        self.work += 3 * vehicle.types() as u64;
        let larger =
            vehicles::spare_ones(self.tours, route).filter(|(_, other)| other.capacity() >= load);
        let prices =
            larger.map(|(_, other)| (sums.price(other) - sums.price(vehicle)).max(0) as f64);
        prices.fold(penalty, f64::min)
    }

    #[inline]
    fn try_after(&mut self, tail: Node, route: usize, surcharge: f64) {
        let Self { tours, customer, penalties, .. } = *self;
        let (stop, instance) = (&tours.stops[tail], tours.vehicle(route));
        let head = stop.beside(AFTER);
        let (there, onward) = (tours.cost(tail, customer), tours.cost(customer, head));
        let detour = there + onward - stop.edges[AFTER];
        let mut added = instance.rate() * detour as f64 + surcharge;
        self.work += if R::IS_MIXED { 15 + size_of::<S::Label>() as u64 / 2 } else { 15 };
        if added >= self.added {
            return;
        }
        if instance.length_limit().is_some() {
            let old = tours.routes[route].sums;
            let new = old + Sums::of_visit(instance, customer, detour);
            let [before, after] = [old, new].map(|sums| match R::IS_MIXED {
                true => penalties.of_route(instance, Sums { load: 0, pickup: 0, ..sums }),
                false => penalties.of_route(instance, sums),
            });
            added = if R::IS_MIXED { added } else { detour as f64 } + after - before;
        }
        let resource = tours.resource.of_type(tours.kind(route));
        let label = resource.extend(0, stop.labels[BEFORE], there, customer);
        if added < self.added
            && resource.joins(label, onward, tours.stops[head].labels[AFTER])
            && self.rng.u32(..BLINK) > 0
        {
            (self.added, self.best) = (added, Some(tail));
        }
    }
}
