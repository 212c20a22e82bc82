//! Feasibility and cost of solutions, and plain reasons why there is none.

use std::iter::once;

use super::Cvrp;
use crate::{Fleet, SolutionFault};

/// A sum of floats may pass the length limit by this share of it.
const LENGTH_TOLERANCE: f64 = 1e-9;

/// Why an instance has no solution. Loads are as the user wrote them.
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
}

impl Cvrp {
    /// The cost of a solution in ticks. Routes leave out the depot; empty ones do not count.
    pub fn check(&self, routes: &[Vec<usize>]) -> Result<i64, SolutionFault> {
        self.check_visits(routes)?;
        for (customers, route) in routes.iter().zip(1..) {
            self.check_route(customers, route)?;
        }
        let used = routes.iter().filter(|route| !route.is_empty()).count();
        if !self.fleet.allows(used) {
            return Err(SolutionFault::WrongFleet { routes: used, fleet: self.fleet });
        }
        Ok(self.ticks(routes))
    }

    /// The true cost of routes, in the user's units.
    pub fn length(&self, routes: &[Vec<usize>]) -> f64 {
        if self.costs_are_exact() {
            // Adding ticks avoids results like 827.3000000000001.
            self.costs.grid.units(self.ticks(routes))
        } else {
            routes.iter().map(|route| self.route_length(route)).sum()
        }
    }

    /// A reason that needs no search. `None` does not promise that a solution exists.
    pub fn infeasibility(&self) -> Option<Infeasibility> {
        let (loads, fleet, customers) = (&self.loads, self.fleet, self.locations() - 1);
        if let Some(customer) = loads.demands.iter().position(|&demand| demand > loads.capacity) {
            let [demand, capacity] = [self.demand(customer), loads.capacity].map(|l| loads.show(l));
            return Some(Infeasibility::DemandAboveCapacity { customer, demand, capacity });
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
            _ => None,
        }
    }

    fn check_visits(&self, routes: &[Vec<usize>]) -> Result<(), SolutionFault> {
        let last = self.locations() - 1;
        let mut visited = vec![false; last + 1];
        for (customers, route) in routes.iter().zip(1..) {
            for &customer in customers {
                if !(1..=last).contains(&customer) {
                    return Err(SolutionFault::UnknownCustomer { route, customer, last });
                }
                if std::mem::replace(&mut visited[customer], true) {
                    return Err(SolutionFault::RepeatedCustomer { route, customer });
                }
            }
        }
        let missing = (1..=last).find(|&customer| !visited[customer]);
        missing.map_or(Ok(()), |customer| Err(SolutionFault::MissingCustomer { customer }))
    }

    fn check_route(&self, customers: &[usize], route: usize) -> Result<(), SolutionFault> {
        let load: u64 = customers.iter().map(|&customer| self.demand(customer)).sum();
        if load > self.capacity() {
            let [load, capacity] = [load, self.capacity()].map(|load| self.loads.show(load));
            return Err(SolutionFault::Overloaded { route, load, capacity });
        }
        if let Some(limit) = self.length_limit {
            let service: f64 = customers.iter().map(|&customer| self.service_time(customer)).sum();
            let length = self.route_length(customers) + service;
            if length > limit * (1.0 + LENGTH_TOLERANCE) {
                return Err(SolutionFault::TooLong { route, length, limit });
            }
        }
        Ok(())
    }

    fn ticks(&self, routes: &[Vec<usize>]) -> i64 {
        routes.iter().flat_map(|route| edges(route)).map(|(from, to)| self.cost(from, to)).sum()
    }

    fn route_length(&self, customers: &[usize]) -> f64 {
        edges(customers).map(|(from, to)| self.costs.length(from, to)).sum()
    }
}

/// The edges from the depot through `customers` and back.
fn edges(customers: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    once(0).chain(customers.iter().copied()).zip(customers.iter().copied().chain(once(0)))
}
