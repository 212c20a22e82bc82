//! An instance with types of vehicle and prizes, as the heuristic sees it.

use std::ops::RangeInclusive;

use colim_core::{Heuristic, Item};
use colim_heuristic::{Resource, Routing, RuinAndRecreate};
use colim_instance::{Cvrp, Timetable, VehicleType, Vrp};

use super::segment::Stops;
use crate::cvrp::Windows;

/// Where distance is free, the way to a second neighbour still counts as this share of a mean
/// prize, since a short route has room for more.
const GUIDING_SHARE: f64 = 0.3;
/// Costs are multiplied until a tick of distance has this much, so that small ones do not round.
const FINE_RATE: f64 = 64.0;
/// No type counts its distance at less than this share of the highest rate.
const LEAST_RATE: f64 = 1e-4;

/// What the heuristic needs of one type.
struct Kind<'a> {
    routing: &'a Cvrp,
    counts: RangeInclusive<usize>,
    class: usize,
    rate: f64,
    fixed_cost: i64,
}

/// The costs of an instance, in a unit of the heuristic's own.
pub(super) struct Tariffs<'a> {
    types: Vec<Kind<'a>>,
    prizes: Vec<Option<i64>>,
    neighbours: Vec<Vec<Item>>,
    is_distance_free: bool,
    is_symmetric_inside: bool,
    wants_fewest_routes: bool,
    stops: Option<Stops<'a>>,
}

impl<'a> Tariffs<'a> {
    pub fn new(instance: &'a Vrp, neighbours: Vec<Vec<Item>>) -> Self {
        let (types, customers) = (instance.types(), instance.customers());
        let (first, highest) =
            (&types[0].routing, types.iter().map(|own| own.tariff.rate()).fold(0.0, f64::max));
        let near = |at: Item| {
            neighbours[at].iter().take(2).next_back().map_or(0, |&to| first.cost(at, to))
        };
        let way =
            (1..=customers).map(|at| near(at).min(first.longest_usual_road()) as f64).sum::<f64>();
        let guide = GUIDING_SHARE * instance.cost_ceiling().max(1) as f64 / way.max(1.0);
        let wants_fewest_routes = highest == 0.0
            && types.len() == 1
            && types[0].tariff.fixed > 0
            && instance.optional().all(|(_, prize)| prize == 0);
        let guide = if wants_fewest_routes { guide / customers as f64 } else { guide };
        let least = if highest > 0.0 { LEAST_RATE * highest } else { guide };
        let room = (1_i64 << 58) as f64 / (instance.cost_ceiling() as f64).max(1.0);
        let by_distance = if highest > 0.0 {
            FINE_RATE / highest
        } else {
            1e6 / instance.ticks_per_unit() as f64 * if wants_fewest_routes { 1e3 } else { 1.0 }
        };
        let factor = by_distance.min(room).max(1.0) as i64;
        let kind = |own: &'a VehicleType| Kind {
            routing: &own.routing,
            counts: own.counts.clone(),
            class: own.class,
            rate: factor as f64 * own.tariff.rate().max(least),
            fixed_cost: factor * own.tariff.fixed,
        };
        let is_mirrored = |a: Item| (1..a).all(|b| first.cost(a, b) == first.cost(b, a));
        Self {
            types: types.iter().map(kind).collect(),
            prizes: (0..=customers)
                .map(|at| instance.prize(at).map(|prize| factor * prize))
                .collect(),
            is_distance_free: highest == 0.0,
            is_symmetric_inside: first.is_symmetric() || (1..=customers).all(is_mirrored),
            wants_fewest_routes,
            stops: Stops::new(types),
            neighbours,
        }
    }

    pub fn heuristic(&self, seed: u64) -> Box<dyn Heuristic + '_> {
        let fleet = Vehicles { all: self, own: &self.types[0] };
        match (&self.stops, self.types.iter().any(|own| own.routing.windows().is_some())) {
            (Some(stops), _) => {
                Box::new(RuinAndRecreate::new(fleet, stops.resource(), &self.neighbours, seed))
            }
            (_, true) => Box::new(RuinAndRecreate::new(fleet, fleet, &self.neighbours, seed)),
            (_, false) => Box::new(RuinAndRecreate::new(fleet, (), &self.neighbours, seed)),
        }
    }
}

#[derive(Clone, Copy)]
struct Vehicles<'a> {
    all: &'a Tariffs<'a>,
    own: &'a Kind<'a>,
}

impl Routing for Vehicles<'_> {
    const IS_MIXED: bool = true;

    fn locations(self) -> usize {
        self.all.prizes.len()
    }

    #[inline]
    fn cost(self, from: Item, to: Item) -> i64 {
        self.own.routing.cost(from, to)
    }

    fn is_symmetric(self) -> bool {
        self.own.routing.is_symmetric()
    }

    fn is_symmetric_inside(self) -> bool {
        self.all.is_symmetric_inside
    }

    #[inline]
    fn demand(self, customer: Item) -> u64 {
        self.own.routing.demand(customer)
    }

    #[inline]
    fn capacity(self) -> u64 {
        self.own.routing.capacity()
    }

    fn routes(self) -> RangeInclusive<usize> {
        self.own.counts.clone()
    }

    fn longest_usual_edge(self) -> i64 {
        self.own.routing.longest_usual_road()
    }

    #[inline]
    fn length_limit(self) -> Option<i64> {
        self.own.routing.timetable().and_then(Timetable::length)
    }

    #[inline]
    fn travel_time(self, cost: i64) -> i64 {
        self.own.routing.timetable().map_or(0, |times| times.travel(cost))
    }

    #[inline]
    fn service(self, customer: Item) -> i64 {
        self.own.routing.timetable().map_or(0, |times| times.service(customer))
    }

    #[inline]
    fn types(self) -> usize {
        self.all.types.len()
    }

    #[inline]
    fn of_type(self, kind: usize) -> Self {
        Self { own: &self.all.types[kind], ..self }
    }

    fn class(self) -> usize {
        self.own.class
    }

    fn rate(self) -> f64 {
        self.own.rate
    }

    fn fixed_cost(self) -> i64 {
        self.own.fixed_cost
    }

    fn is_distance_free(self) -> bool {
        self.all.is_distance_free
    }

    #[inline]
    fn pickup(self, customer: Item) -> u64 {
        self.own.routing.cargo().pickup(customer)
    }

    fn has_requests(self) -> bool {
        !self.own.routing.cargo().requests().is_empty()
    }

    #[inline]
    fn request(self, customer: Item) -> Option<[Item; 2]> {
        self.own.routing.cargo().request_at(customer).map(|(_, own)| [own.pickup, own.delivery])
    }

    fn wants_fewest_routes(self) -> bool {
        self.all.wants_fewest_routes
    }

    #[inline]
    fn prize(self, customer: Item) -> Option<i64> {
        self.all.prizes[customer]
    }
}

/// The windows of the type, if it has any.
impl Resource for Vehicles<'_> {
    type Label = i64;

    #[inline]
    fn of_type(self, kind: usize) -> Self {
        Routing::of_type(self, kind)
    }

    fn at_depot(self) -> [i64; 2] {
        self.own.routing.windows().map_or([0; 2], |times| Windows(times).at_depot())
    }

    #[inline]
    fn extend(self, direction: usize, time: i64, cost: i64, customer: Item) -> i64 {
        self.own
            .routing
            .windows()
            .map_or(0, |times| Windows(times).extend(direction, time, cost, customer))
    }

    #[inline]
    fn joins(self, forward: i64, cost: i64, backward: i64) -> bool {
        self.own.routing.windows().is_none_or(|times| Windows(times).joins(forward, cost, backward))
    }
}
