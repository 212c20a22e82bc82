//! Feasibility and cost of solutions, and plain reasons why there is none.

use std::iter::once;

use super::Cvrp;
use crate::{Fleet, SolutionFault};

/// Why an instance has no solution. Loads and times are as the user wrote them.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum Infeasibility {
    #[error("customer {customer} has demand {demand}, but the capacity is {capacity}")]
    DemandAboveCapacity { customer: usize, demand: String, capacity: String },
    #[error("the total demand of {demand} needs {needed} vehicles, but the fleet rule is {fleet}")]
    FleetTooSmall { demand: String, needed: u64, fleet: Fleet },
    #[error("exactly {vehicles} non-empty routes are required of only {customers} customers")]
    FleetTooLarge { vehicles: usize, customers: usize },
    #[error("customer {customer} cannot be reached before {arrival}, but is due by {due}")]
    Unreachable { customer: usize, arrival: String, due: String },
    #[error("no route can serve customer {customer} and be back at the depot by {due}")]
    NoReturn { customer: usize, due: String },
    #[error("every route to customer {customer} is longer than the limit of {limit}")]
    TooFar { customer: usize, limit: String },
    #[error("no roads lead from the depot to customer {customer} and back")]
    NoRoad { customer: usize },
    #[error("no vehicle may serve customer {customer} and has the capacity for it")]
    NoVehicle { customer: usize },
    #[error("the total demand is {demand}, but all vehicles together carry {capacity}")]
    TooLittleCapacity { demand: String, capacity: String },
    #[error("the precedences form a cycle through customer {customer}")]
    Cycle { customer: usize },
    #[error("location {location} loads or unloads {amount}, but the capacity is {capacity}")]
    TooMuchAtOnce { location: usize, amount: i64, capacity: i64 },
}

/// Whether `routes` visit each of the customers from 1 to `last` once, and suit the `fleet`.
/// `check_route` gets each route that is not empty, with its number.
pub fn check_cover(
    routes: &[Vec<usize>],
    (last, fleet): (usize, Fleet),
    mut check_route: impl FnMut(&[usize], usize) -> Result<(), SolutionFault>,
) -> Result<(), SolutionFault> {
    let used = || routes.iter().zip(1..).filter(|(customers, _)| !customers.is_empty());
    let mut visited = vec![false; last + 1];
    for (customers, route) in used() {
        for &customer in customers {
            if !(1..=last).contains(&customer) {
                return Err(SolutionFault::UnknownCustomer { route, customer, last });
            }
            if std::mem::replace(&mut visited[customer], true) {
                return Err(SolutionFault::RepeatedCustomer { route, customer });
            }
        }
    }
    if let Some(customer) = (1..=last).find(|&customer| !visited[customer]) {
        return Err(SolutionFault::MissingCustomer { customer });
    }
    used().try_for_each(|(customers, route)| check_route(customers, route))?;
    let routes = used().count();
    fleet.allows(routes).then_some(()).ok_or(SolutionFault::WrongFleet { routes, fleet })
}

impl Cvrp {
    /// The cost of a solution in ticks. Routes leave out the depot; empty ones do not count.
    pub fn check(&self, routes: &[Vec<usize>]) -> Result<i64, SolutionFault> {
        let check_route = |customers: &[usize], route| self.check_route(customers, route);
        check_cover(routes, (self.locations() - 1, self.fleet), check_route)?;
        self.readings.iter().try_for_each(|reading| reading.check(routes).map(drop))?;
        Ok(self.ticks(routes))
    }

    /// The true cost of routes, in the user's units; the higher, if that is in doubt.
    pub fn length(&self, routes: &[Vec<usize>]) -> f64 {
        if self.is_in_doubt() {
            self.readings.iter().map(|reading| reading.length(routes)).fold(0.0, f64::max)
        } else if self.costs_are_exact() {
            // Adding ticks avoids results like 827.3000000000001.
            self.costs.grid.units(self.ticks(routes))
        } else {
            routes.iter().map(|route| self.route_length(route)).sum()
        }
    }

    /// The true cost of one edge.
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.costs.length(from, to)
    }

    /// A reason that needs no search. `None` does not promise that a solution exists.
    pub fn infeasibility(&self) -> Option<Infeasibility> {
        let (loads, fleet, customers) = (&self.loads, self.fleet, self.locations() - 1);
        if let Some(customer) = loads.demands.iter().position(|&demand| demand > loads.capacity) {
            let [demand, capacity] = [self.demand(customer), loads.capacity].map(|l| loads.show(l));
            return Some(Infeasibility::DemandAboveCapacity { customer, demand, capacity });
        }
        if let Some(customer) = self.costs.cut_off {
            return Some(Infeasibility::NoRoad { customer });
        }
        let total: u64 = loads.demands.iter().sum();
        let needed = total.div_ceil(loads.capacity).max(1);
        match fleet {
            Fleet::Exactly(vehicles) if vehicles > customers => {
                Some(Infeasibility::FleetTooLarge { vehicles, customers })
            }
            Fleet::Exactly(vehicles) | Fleet::AtMost(vehicles) if (vehicles as u64) < needed => {
                Some(Infeasibility::FleetTooSmall { demand: loads.show(total), needed, fleet })
            }
            _ => self.unreachable_customer(),
        }
    }

    pub(crate) fn check_route(
        &self,
        customers: &[usize],
        route: usize,
    ) -> Result<(), SolutionFault> {
        self.check_order(customers, route)?;
        if let Some((from, to)) = edges(customers).find(|&(from, to)| !self.is_road(from, to)) {
            return Err(SolutionFault::NoRoad { from, to });
        }
        if self.peak_load(customers) > self.capacity() {
            let [load, capacity] = self.show_peak_load(customers);
            return Err(SolutionFault::Overloaded { route, load, capacity });
        }
        self.check_times(customers, route)
    }

    /// The most that a route has on board, and the capacity, in the units of the file.
    pub fn show_peak_load(&self, customers: &[usize]) -> [String; 2] {
        [self.peak_load(customers), self.capacity()].map(|load| self.loads.show(load))
    }

    fn ticks(&self, routes: &[Vec<usize>]) -> i64 {
        routes.iter().flat_map(|route| edges(route)).map(|(from, to)| self.cost(from, to)).sum()
    }

    fn route_length(&self, customers: &[usize]) -> f64 {
        edges(customers).map(|(from, to)| self.costs.length(from, to)).sum()
    }
}

/// The edges from the depot through `customers` and back.
pub(crate) fn edges(customers: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    once(0).chain(customers.iter().copied()).zip(customers.iter().copied().chain(once(0)))
}
