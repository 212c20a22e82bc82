//! Routing with several depots, types of vehicle, open routes, optional customers and pickups.
//!
//! Each type of vehicle sees the instance as a [`Cvrp`] of its own, in which location 0 is where it
//! starts and ends. All that limits a route is said there, and a [`Tariff`] says what it costs.

mod chao;
mod check;
mod cordeau;
mod draft;
mod fleet_size;
mod golden;
mod pickups;
mod read;
mod requests;
mod routings;
mod rows;
mod solution;
mod tariff;
mod vehicles;
mod vrplib;

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::costs::Costs;
use crate::ids::Ids;
use crate::{Cargo, Cvrp, Fleet, Rounding, Warning};
pub use solution::TypedRoute;
pub use tariff::Tariff;

/// What drives a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Vehicle {
    /// Where it starts, counted from 0 in the order of the file.
    pub depot: usize,
    /// Its type, counted from 0 in the order of the file. Each type has one depot.
    #[serde(rename = "type")]
    pub kind: usize,
}

impl Vehicle {
    /// A vehicle of the type `kind`, which starts at `depot`.
    pub fn new(depot: usize, kind: usize) -> Self {
        Self { depot, kind }
    }
}

/// Equal vehicles.
#[derive(Clone, Debug)]
pub struct VehicleType {
    /// Its distances, loads and times. A customer whom it may not serve has a demand above the
    /// capacity. The fleet rule there means nothing.
    pub routing: Cvrp,
    /// What its routes cost.
    pub tariff: Tariff,
    /// How many routes it may have. No more than there are customers, unless that is required.
    pub counts: RangeInclusive<usize>,
    /// The depot at which it starts.
    pub start: usize,
    /// That at which it ends, unless its routes are open.
    pub end: Option<usize>,
    /// The first type that differs from it at most in capacity, costs and numbers.
    pub class: usize,
    /// The fixed cost and the cost of a unit of distance, in the user's units.
    prices: [f64; 2],
}

/// An instance with at least one customer and one type of vehicle.
///
/// Its methods number the customers from 1, as its types do, except in a [`TypedRoute`].
#[derive(Clone, Debug)]
pub struct Vrp {
    name: String,
    problem: String,
    /// Between all locations, numbered as in a solution file.
    distances: Costs,
    /// The location of each.
    depots: Vec<usize>,
    /// The location of customer 1. The others follow.
    first_customer: usize,
    types: Vec<VehicleType>,
    /// By vehicle of a solution file: its type.
    vehicles: Vec<usize>,
    /// By customer, after a zero for the depot.
    demands: Vec<u64>,
    /// Likewise: what leaving it out costs, in ticks and in the user's units.
    prizes: Vec<Option<(i64, f64)>>,
    maximises: bool,
    has_fewest_routes: bool,
    ticks_per_unit: i64,
    /// The most that a solution's true cost exceeds its ticks.
    lost_ticks: i64,
    /// No solution costs more ticks.
    ceiling: i64,
    ids: Ids,
    warnings: Vec<Warning>,
}

impl Vrp {
    /// The file's `NAME`, or else the name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The usual abbreviation, such as `mdvrp`, `hfvrp`, `ovrp`, `pcvrptw` or `top`.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// The number of customers.
    pub fn customers(&self) -> usize {
        self.demands.len() - 1
    }

    /// The number of customers and depots.
    pub fn locations(&self) -> usize {
        self.distances.locations
    }

    /// The location of each depot.
    pub fn depots(&self) -> &[usize] {
        &self.depots
    }

    /// The location of `customer`, which is its number in a solution file.
    pub fn location_of(&self, customer: usize) -> usize {
        self.first_customer + customer - 1
    }

    /// The customer at a `location` that has one.
    pub fn customer_at(&self, location: usize) -> usize {
        location + 1 - self.first_customer
    }

    /// In the order of the file.
    pub fn types(&self) -> &[VehicleType] {
        &self.types
    }

    /// In the unit of the capacities of all types.
    pub fn demand(&self, customer: usize) -> u64 {
        self.demands[customer]
    }

    /// What it costs in ticks to leave `customer` out, if that is allowed.
    #[inline]
    pub fn prize(&self, customer: usize) -> Option<i64> {
        self.prizes[customer].map(|(ticks, _)| ticks)
    }

    /// The customers who may be left out, each with its prize.
    pub fn optional(&self) -> impl Iterator<Item = (usize, i64)> + Clone {
        (1..=self.customers()).filter_map(|customer| Some((customer, self.prize(customer)?)))
    }

    /// If the aim is stated as the most prizes: their sum in ticks. A solution is then worth this
    /// less its cost.
    pub fn total_prize(&self) -> Option<i64> {
        self.maximises.then(|| self.optional().map(|(_, prize)| prize).sum())
    }

    /// What all types carry besides the demands.
    pub fn cargo(&self) -> &Cargo {
        self.types[0].routing.cargo()
    }

    /// The ticks in one of the user's units.
    pub fn ticks_per_unit(&self) -> i64 {
        self.ticks_per_unit
    }

    /// The most ticks that the cost of a solution loses to rounding.
    pub fn lost_ticks(&self) -> i64 {
        self.lost_ticks
    }

    /// No solution costs more ticks.
    pub fn cost_ceiling(&self) -> i64 {
        self.ceiling
    }

    /// What the types allow together.
    pub fn fleet(&self) -> Fleet {
        let counts = || self.types.iter().map(|kind| &kind.counts);
        let (least, most): (usize, usize) = (
            counts().map(|c| *c.start()).fold(0, usize::saturating_add),
            counts().map(|c| *c.end()).fold(0, usize::saturating_add),
        );
        match counts().all(|counts| *counts.end() >= self.customers()) {
            _ if least == most => Fleet::Exactly(most),
            true => Fleet::Free,
            false => Fleet::AtMost(most),
        }
    }

    /// The rounding rule of the distances.
    pub fn rounding(&self) -> Rounding {
        self.distances.grid.rounding
    }

    /// The first two coordinates of each location, if distances come from coordinates.
    pub fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.distances.points.as_ref().map(|points| points.plane.as_slice())
    }

    /// What the user should know about the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
