//! The capacitated vehicle routing problem.

mod check;
mod generate;
mod read;
mod write;

use crate::costs::{Costs, Grid};
use crate::{Cause, Fleet, MAX_COST, MAX_LOAD, MAX_MATRIX_LOCATIONS, Rounding, Warning, decimal};
pub use check::Infeasibility;
pub use generate::{CustomerPlacement, CvrpGenerator, DemandKind, DepotPosition};

/// An instance with at least one customer.
///
/// Location 0 is the depot. The customers are 1, 2, ... in the order of their ids, which is how a
/// CVRPLIB solution numbers them. Methods that take a location expect one that exists.
#[derive(Clone, Debug)]
pub struct Cvrp {
    name: String,
    costs: Costs,
    loads: Loads,
    fleet: Fleet,
    length_limit: Option<f64>,
    service_times: Vec<f64>,
    warnings: Vec<Warning>,
}

/// Demands and capacity, multiplied by ten to the `places`.
#[derive(Clone, Debug)]
struct Loads {
    demands: Vec<u64>,
    capacity: u64,
    places: usize,
}

impl Loads {
    fn new(demands: Vec<u64>, capacity: u64, places: usize) -> Result<Self, Cause> {
        let total = demands.iter().fold(0, |total: u64, &demand| total.saturating_add(demand));
        if total.max(capacity) > MAX_LOAD {
            let scaled = format!(", with its {places} decimal places made whole,");
            let scaled = if places > 0 { &scaled } else { "" };
            let what = format!("the capacity or the total demand{scaled}");
            return Err(Cause::TooLarge { what, limit: MAX_LOAD });
        }
        if capacity == 0 {
            return Err(Cause::expected("a positive capacity", "0"));
        }
        Ok(Self { demands, capacity, places })
    }

    /// A load as the user wrote it.
    fn show(&self, load: u64) -> String {
        decimal::unscale(load, self.places)
    }
}

impl Cvrp {
    fn new(name: String, costs: Costs, loads: Loads, fleet: Fleet) -> Self {
        let service_times = vec![0.0; loads.demands.len()];
        Self { name, costs, loads, fleet, length_limit: None, service_times, warnings: vec![] }
    }

    /// An instance with whole costs. `demands` starts with the depot's 0; the diagonal is ignored.
    pub fn from_matrix(
        name: &str,
        costs: Vec<Vec<i64>>,
        demands: Vec<u64>,
        capacity: u64,
        fleet: Fleet,
    ) -> Result<Self, Cause> {
        let size = demands.len();
        Cause::check_limit("the locations of a matrix", size, MAX_MATRIX_LOCATIONS)?;
        if size < 2 || demands[0] != 0 {
            let cause = "the demands must be the depot's 0 and at least one more";
            return Err(Cause::Inconsistent(cause.into()));
        }
        if costs.len() != size || costs.iter().any(|row| row.len() != size) {
            let cause = format!("{size} demands need a matrix of {size} by {size}");
            return Err(Cause::Inconsistent(cause));
        }
        let costs = Costs::from_ticks(costs.concat(), Grid::WHOLE);
        let mut all = (0..size * size).map(|cell| costs.cost(cell / size, cell % size));
        if let Some(cost) = all.find(|cost| !(0..=MAX_COST).contains(cost)) {
            return Err(Cause::expected("a cost from 0 to 2^40", &cost.to_string()));
        }
        Ok(Self::new(name.into(), costs, Loads::new(demands, capacity, 0)?, fleet))
    }

    /// The file's `NAME`, or else the name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of locations, depot included.
    #[inline]
    pub fn locations(&self) -> usize {
        self.loads.demands.len()
    }

    /// The demand, scaled like the capacity. The depot's is 0.
    #[inline]
    pub fn demand(&self, location: usize) -> u64 {
        self.loads.demands[location]
    }

    /// The positive capacity, times the power of ten that makes it and all demands whole.
    #[inline]
    pub fn capacity(&self) -> u64 {
        self.loads.capacity
    }

    /// The cost of an edge in ticks, from 0 to [`MAX_COST`], and never above its true cost.
    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> i64 {
        self.costs.cost(from, to)
    }

    /// Fills `costs` with the [cost](Self::cost) from `from` to each of `others`.
    pub fn costs_from(&self, from: usize, others: &[usize], costs: &mut [i64]) {
        self.costs.costs_from(from, others, costs);
    }

    /// The ticks in one of the user's units: a power of ten.
    pub fn ticks_per_unit(&self) -> i64 {
        self.costs.grid.ticks_per_unit as i64
    }

    /// Whether ticks hold each cost exactly. If not, costs were rounded down.
    pub fn costs_are_exact(&self) -> bool {
        self.costs.grid.exact
    }

    /// Whether each edge costs the same ticks in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.costs.symmetric
    }

    /// The fleet rule in force.
    pub fn fleet(&self) -> Fleet {
        self.fleet
    }

    /// The rounding rule in force.
    pub fn rounding(&self) -> Rounding {
        self.costs.grid.rounding
    }

    /// The first two coordinates of each location, if costs come from coordinates.
    pub fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.costs.points.as_ref().map(|points| points.plane.as_slice())
    }

    /// Whether there is a [`Self::length_limit`].
    pub fn has_length_limit(&self) -> bool {
        self.length_limit.is_some()
    }

    /// The limit on a route's length plus its service times, in the user's units.
    pub fn length_limit(&self) -> Option<f64> {
        self.length_limit
    }

    /// Counts towards the length limit, not towards the cost. The depot's is 0.
    pub fn service_time(&self, location: usize) -> f64 {
        self.service_times[location]
    }

    /// What the user should know about the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
