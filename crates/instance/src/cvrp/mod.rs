//! The capacitated vehicle routing problem, with or without time windows.

mod cargo;
mod check;
mod columns;
mod generate;
mod loads;
mod numbers;
mod read;
mod schedule;
pub(crate) mod solomon;
mod timetable;
mod write;

use std::sync::Arc;

use crate::costs::{Costs, Grid};
use crate::ids::Ids;
use crate::{Cause, Fleet, MAX_COST, MAX_MATRIX_LOCATIONS, Rounding, Warning};
pub use cargo::{Cargo, Request};
pub(crate) use check::edges;
pub use check::{Infeasibility, check_cover};
pub(crate) use columns::read_windows;
pub use generate::{CustomerPlacement, CvrpGenerator, DemandKind, DepotPosition};
pub(crate) use loads::Loads;
pub(crate) use numbers::Numbers;
pub(crate) use read::{take_fleet, take_times};
pub(crate) use timetable::Limit;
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
    /// Only the routing of a [type of vehicle](crate::VehicleType) has any.
    cargo: Arc<Cargo>,
    bars_backhauls_alone: bool,
    fleet: Fleet,
    limit: Limit,
    service_times: Vec<f64>,
    /// If the times are fractions: the one that they share.
    time_denominator: Option<u64>,
    timetable: Option<Timetable>,
    /// If the numbers of the file can be read in two ways: both. This instance relaxes them.
    readings: Vec<Cvrp>,
    ids: Ids,
    warnings: Vec<Warning>,
}

impl Cvrp {
    fn new(name: String, costs: Costs, loads: Loads, fleet: Fleet) -> Self {
        Self {
            service_times: vec![0.0; costs.locations],
            ids: Ids::consecutive(1, costs.locations),
            cargo: Arc::default(),
            bars_backhauls_alone: false,
            limit: Limit::default(),
            time_denominator: None,
            timetable: None,
            readings: vec![],
            warnings: vec![],
            name,
            costs,
            loads,
            fleet,
        }
    }

    /// With a free fleet and no name. Times are fractions if there is a `time_denominator`.
    pub(crate) fn of_parts(
        costs: Costs,
        loads: Loads,
        (limit, service_times): (Limit, Vec<f64>),
        time_denominator: Option<u64>,
    ) -> Result<Self, Cause> {
        Self { time_denominator, ..Self::new(String::new(), costs, loads, Fleet::Free) }
            .limited(limit, service_times)
    }

    /// Its costs must have no roads that the backhauls rule out.
    pub(crate) fn with_cargo(self, cargo: Arc<Cargo>, bars_backhauls_alone: bool) -> Self {
        Self { cargo, bars_backhauls_alone, ..self }
    }

    /// What is carried besides the demands.
    #[inline]
    pub fn cargo(&self) -> &Cargo {
        &self.cargo
    }

    /// A load as the user wrote it.
    pub(crate) fn show_load(&self, load: u64) -> String {
        self.loads.show(load)
    }

    pub(crate) fn has_service_times(&self) -> bool {
        self.service_times.iter().any(|&time| time > 0.0)
    }

    fn limited(self, limit: Limit, service_times: Vec<f64>) -> Result<Self, Cause> {
        let timetable = Timetable::new(&self.costs, &service_times, &limit, self.time_denominator)?;
        Ok(Self { limit, service_times, timetable, ..self })
    }

    /// This instance in the ticks of certificates by colim 0.1.0, which took every entry of a
    /// matrix for a road. That only adds solutions, so a bound for it holds for this instance.
    pub fn in_ticks_by_longest_distance(&self) -> Option<Self> {
        let costs = self.costs.by_longest_distance()?;
        Self { costs, ..self.clone() }.limited(self.limit.clone(), self.service_times.clone()).ok()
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
        Ok(Self::new(name.into(), costs, Loads::whole(demands, capacity)?, fleet))
    }

    /// This instance with a window for the start of each service, and a time for it. Both begin
    /// with the depot's.
    pub fn with_windows(self, windows: &[[u32; 2]], services: &[u32]) -> Result<Self, Cause> {
        if windows.len() != self.locations() || windows.iter().any(|[open, due]| open > due) {
            return Err(Cause::Inconsistent("each location needs a window".into()));
        }
        let windows = windows.iter().map(|window| window.map(f64::from)).collect();
        let limit = Limit { windows: Some(windows), ..self.limit.clone() };
        self.with_services(limit, services)
    }

    /// This instance with a limit on the travel and the `services` of each route.
    pub fn with_length_limit(self, length: u32, services: &[u32]) -> Result<Self, Cause> {
        let limit = Limit { length: Some(length.into()), ..self.limit.clone() };
        self.with_services(limit, services)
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

    /// The positive capacity, in a unit that makes it and all demands whole.
    #[inline]
    pub fn capacity(&self) -> u64 {
        self.loads.capacity
    }

    /// The cost of an edge in ticks, never above its true cost. For a road it is at most
    /// [`MAX_COST`], and otherwise at most 2⁴⁴.
    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> i64 {
        self.costs.cost(from, to)
    }

    /// Fills `costs` with the [cost](Self::cost) from `from` to each of `others`.
    pub fn costs_from(&self, from: usize, others: &[usize], costs: &mut [i64]) {
        self.costs.costs_from(from, others, costs);
    }

    /// For each of `tails`, writes its least [cost](Self::cost) to any of `heads` to `least`.
    /// Returns the greatest cost between the two.
    pub fn least_costs(&self, tails: &[usize], heads: &[usize], least: &mut [i64]) -> i64 {
        self.costs.least_costs(tails, heads, least)
    }

    /// Whether a route may take this edge.
    #[inline]
    pub fn is_road(&self, from: usize, to: usize) -> bool {
        self.costs.is_road(from, to)
    }

    /// Whether some edge is no road.
    pub fn has_missing_roads(&self) -> bool {
        self.costs.has_missing_roads()
    }

    /// No road costs more ticks.
    pub fn longest_road(&self) -> i64 {
        self.costs.longest
    }

    /// The same without the roads that are far dearer than all others, if those others connect
    /// all locations.
    pub fn longest_usual_road(&self) -> i64 {
        self.costs.usual
    }

    /// Whether the numbers of the file can be read in two ways. The methods of this type then give
    /// the more lenient of each, and [`Self::check`] accepts only what suits both.
    pub fn is_in_doubt(&self) -> bool {
        !self.readings.is_empty()
    }

    /// If the numbers are in doubt, the instance with each as it stands; otherwise this one.
    pub fn literal(&self) -> &Self {
        self.readings.first().unwrap_or(self)
    }

    /// The ticks in one of the user's units.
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
