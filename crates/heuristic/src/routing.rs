//! What a heuristic needs to know of a problem.

use std::ops::RangeInclusive;

use colim_core::Item;

/// Equal vehicles that start and end at location 0. It is copied freely, so keep it a reference.
/// A [mixed](Self::IS_MIXED) fleet has one of these for each type.
///
/// ```
/// use colim_core::Heuristic;
/// use colim_heuristic::{Routing, RuinAndRecreate};
///
/// /// Four customers along a street, and vehicles that serve two each.
/// #[derive(Clone, Copy)]
/// struct Street;
///
/// impl Routing for Street {
///     fn locations(self) -> usize { 5 }
///     fn cost(self, from: usize, to: usize) -> i64 { from.abs_diff(to) as i64 }
///     fn demand(self, _: usize) -> u64 { 1 }
///     fn capacity(self) -> u64 { 2 }
///     fn routes(self) -> std::ops::RangeInclusive<usize> { 1..=4 }
/// }
///
/// let neighbours = [vec![], vec![2], vec![1, 3], vec![2, 4], vec![3]];
/// let routes = RuinAndRecreate::new(Street, (), &neighbours, 1).improve(100_000).unwrap();
/// let farthest = routes.iter().filter_map(|route| route.items().max());
/// assert_eq!(farthest.sum::<usize>(), 2 + 4);
/// ```
pub trait Routing: Copy + Send {
    /// Whether it has types of vehicle, tariffs, prizes, pickups or requests; without this, all are
    /// ignored. The costs of the edges are then distances,
    /// which all types share but for those at their depots.
    const IS_MIXED: bool = false;

    /// The customers and the depot.
    fn locations(self) -> usize;

    /// In ticks.
    fn cost(self, from: Item, to: Item) -> i64;

    /// Whether every edge costs the same both ways.
    fn is_symmetric(self) -> bool {
        false
    }

    /// The load that `customer` adds.
    fn demand(self, customer: Item) -> u64;

    /// The most load on a route.
    fn capacity(self) -> u64;

    /// How many routes a solution may have.
    fn routes(self) -> RangeInclusive<usize>;

    /// A cost above this is a penalty, and says nothing of the scale of the others.
    fn longest_usual_edge(self) -> i64 {
        i64::MAX
    }

    /// The most time that a route may take for its travel and its services.
    fn length_limit(self) -> Option<i64> {
        None
    }

    /// The time for edges that `cost` so much together.
    fn travel_time(self, cost: i64) -> i64 {
        cost
    }

    /// The time spent at `customer`.
    fn service(self, _customer: Item) -> i64 {
        0
    }

    /// Whether every edge between two customers costs the same both ways.
    fn is_symmetric_inside(self) -> bool {
        self.is_symmetric()
    }

    /// The number of types of vehicle.
    fn types(self) -> usize {
        1
    }

    /// The problem as the vehicles of one type see it.
    fn of_type(self, _kind: usize) -> Self {
        self
    }

    /// Types of one class differ only in their capacities, tariffs and numbers.
    fn class(self) -> usize {
        0
    }

    /// What a unit of distance costs. Positive.
    fn rate(self) -> f64 {
        1.0
    }

    /// What each route costs besides.
    fn fixed_cost(self) -> i64 {
        0
    }

    /// Whether the [rate](Self::rate) only guides the search, and is no part of the true cost.
    fn is_distance_free(self) -> bool {
        false
    }

    /// The load that `customer` sends to the depot. These have to fit the capacity too.
    fn pickup(self, _customer: Item) -> u64 {
        0
    }

    /// Whether any customer is an end of a [request](Self::request).
    fn has_requests(self) -> bool {
        false
    }

    /// The pickup and the delivery of the request of `customer`, which share a route in this order.
    /// Their loads are a [`Resource`](crate::Resource).
    fn request(self, _customer: Item) -> Option<[Item; 2]> {
        None
    }

    /// Whether a route less is likely to be worth any distance.
    fn wants_fewest_routes(self) -> bool {
        false
    }

    /// What it costs to leave `customer` out, if that is allowed.
    fn prize(self, _customer: Item) -> Option<i64> {
        None
    }
}
