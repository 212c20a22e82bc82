//! What adds up along a route, in any order.

use std::ops::{Add, Sub};

use colim_core::Item;

use crate::Routing;

/// An excess of one limit in this many counts twice.
const CONVEXITY: f64 = 50.0;

/// The share of `limit` by which `amount` passes it, and more the greater that is. So an excess
/// spreads over the routes until it meets one with room.
#[inline]
pub(crate) fn excess(amount: u64, limit: u64) -> f64 {
    if amount <= limit {
        return 0.0;
    }
    let share = (amount - limit) as i64 as f64 / limit.max(1) as i64 as f64;
    share * (1.0 + CONVEXITY * share)
}

/// Of a route, or of a part of one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    pub customers: usize,
    pub load: u64,
    pub pickup: u64,
    pub cost: i64,
    /// Zero unless the length is limited.
    pub service: i128,
}

impl Sums {
    pub fn of_edge(cost: i64) -> Self {
        Self { cost, ..Self::default() }
    }

    /// A customer, and edges that `cost` so much.
    #[inline]
    pub fn of_visit(instance: impl Routing, customer: Item, cost: i64) -> Self {
        let service = instance.length_limit().map_or(0, |_| instance.service(customer).into());
        Self {
            customers: 1,
            load: instance.demand(customer),
            pickup: instance.pickup(customer),
            cost,
            service,
        }
    }

    /// What it costs as a route of `vehicle`.
    #[inline]
    pub fn price<R: Routing>(self, vehicle: R) -> i64 {
        match self.customers {
            1.. if R::IS_MIXED => vehicle.fixed_cost() + (vehicle.rate() * self.cost as f64) as i64,
            _ => self.cost,
        }
    }

    /// The load at the fuller end of its route.
    #[inline]
    pub fn most_load(self) -> u64 {
        self.load.max(self.pickup)
    }

    /// The [`excess`] at both ends.
    #[inline]
    pub fn overload<R: Routing>(self, vehicle: R) -> f64 {
        let at_start = excess(self.load, vehicle.capacity());
        if R::IS_MIXED { at_start + excess(self.pickup, vehicle.capacity()) } else { at_start }
    }

    /// How far the load and the length are beyond their limits, as [`excess`] measures it.
    #[inline]
    pub fn excess(self, instance: impl Routing) -> [f64; 2] {
        let of_length = |limit: i64| {
            let length = self.service + i128::from(instance.travel_time(self.cost));
            excess(length.min(i64::MAX.into()) as u64, limit as u64)
        };
        [self.overload(instance), instance.length_limit().map_or(0.0, of_length)]
    }
}

impl Add for Sums {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            customers: self.customers + other.customers,
            load: self.load + other.load,
            pickup: self.pickup + other.pickup,
            cost: self.cost + other.cost,
            service: self.service + other.service,
        }
    }
}

impl Sub for Sums {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            customers: self.customers - other.customers,
            load: self.load - other.load,
            pickup: self.pickup - other.pickup,
            cost: self.cost - other.cost,
            service: self.service - other.service,
        }
    }
}
