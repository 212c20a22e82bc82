//! The capacitated vehicle routing problem, with or without time windows.

mod check;
mod generate;
mod read;
mod schedule;
mod solomon;
mod timetable;
mod write;

use crate::costs::{Costs, Grid};
use crate::{Cause, Fleet, MAX_COST, MAX_LOAD, MAX_MATRIX_LOCATIONS, Rounding, Warning, decimal};
pub use check::{Infeasibility, check_cover};
pub use generate::{CustomerPlacement, CvrpGenerator, DemandKind, DepotPosition};
pub(crate) use read::read_windows;
use timetable::Limit;
pub use timetable::Timetable;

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
    limit: Limit,
    service_times: Vec<f64>,
    timetable: Option<Timetable>,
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
        decimal::unscale(load.into(), self.places)
    }
}

impl Cvrp {
    fn new(name: String, costs: Costs, loads: Loads, fleet: Fleet) -> Self {
        let service_times = vec![0.0; loads.demands.len()];
        let (limit, timetable) = (Limit::None, None);
        Self { name, costs, loads, fleet, limit, service_times, timetable, warnings: vec![] }
    }

    fn limited(self, limit: Limit, service_times: Vec<f64>) -> Result<Self, Cause> {
        let timetable = Timetable::new(&self.costs, &service_times, &limit)?;
        Ok(Self { limit, service_times, timetable, ..self })
    }

    /// An instance whose one vehicle has nothing to carry.
    pub(crate) fn of_one_vehicle(
        name: String,
        costs: Costs,
        windows: Option<Vec<[f64; 2]>>,
        warnings: Vec<Warning>,
    ) -> Result<Self, Cause> {
        let size = costs.locations;
        let cvrp = Self::new(name, costs, Loads::new(vec![0; size], 1, 0)?, Fleet::Exactly(1));
        Self { warnings, ..cvrp }
            .limited(windows.map_or(Limit::None, Limit::Windows), vec![0.0; size])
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

    /// This instance with a window for the start of each service, and a time for it. Both begin
    /// with the depot's.
    pub fn with_windows(self, windows: &[[u32; 2]], services: &[u32]) -> Result<Self, Cause> {
        if windows.len() != self.locations() || windows.iter().any(|[open, due]| open > due) {
            return Err(Cause::Inconsistent("each location needs a window".into()));
        }
        let windows = windows.iter().map(|window| window.map(f64::from)).collect();
        self.with_services(Limit::Windows(windows), services)
    }

    /// This instance with a limit on the travel and the `services` of each route.
    pub fn with_length_limit(self, length: u32, services: &[u32]) -> Result<Self, Cause> {
        self.with_services(Limit::Length(length.into()), services)
    }

    fn with_services(self, limit: Limit, services: &[u32]) -> Result<Self, Cause> {
        if services.len() != self.locations() || services[0] != 0 {
            let cause = "each location needs a service time, and the depot's is 0";
            return Err(Cause::Inconsistent(cause.into()));
        }
        self.limited(limit, services.iter().copied().map(f64::from).collect())
    }

    /// `vrptw` if there are time windows, and else `cvrp`.
    pub fn problem(&self) -> &'static str {
        if self.windows().is_some() { "vrptw" } else { "cvrp" }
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

    /// The times, if there are windows or a limit on the length of a route.
    #[inline]
    pub fn timetable(&self) -> Option<&Timetable> {
        self.timetable.as_ref()
    }

    /// The times, if there are windows.
    #[inline]
    pub fn windows(&self) -> Option<&Timetable> {
        self.timetable().filter(|times| times.has_windows())
    }

    /// What the user should know about the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
