//! The travelling salesman problem with a drone.

mod check;
mod generate;
mod read;
mod solution;

use crate::costs::Grid;
use crate::{Cause, DroneRules, MAX_COST, MAX_DRONE_LOCATIONS, Rounding, Warning};
pub use generate::{DronePlacement, TspdGenerator};
pub use solution::Operation;

/// A sum of two floats may pass the drone's range by this share of it.
const RANGE_TOLERANCE: f64 = 1e-9;

/// An instance with at least one customer. The cost of a solution is the time that it takes.
///
/// Location 0 is the depot. Times are the same in both directions. Methods that take a location
/// expect one that exists.
#[derive(Clone, Debug)]
pub struct Tspd {
    name: String,
    coordinates: Option<Vec<[f64; 2]>>,
    truck: Times,
    drone: Times,
    grid: Grid,
    rules: DroneRules,
    speed: Option<f64>,
    range: f64,
    /// By location: whether the drone must not serve it.
    truck_only: Vec<bool>,
    /// If some edges are missing: the ticks that they are given, which no tour takes.
    no_road: Option<i64>,
    warnings: Vec<Warning>,
}

/// The travel times of one vehicle, row by row.
#[derive(Clone, Debug)]
struct Times {
    ticks: Vec<i64>,
    /// In the user's units, with nothing lost to ticks.
    units: Vec<f64>,
}

impl Times {
    fn new(mut units: Vec<f64>, grid: Grid) -> Self {
        let mut ticks: Vec<_> = units.iter().map(|&time| grid.ticks(time)).collect();
        ticks.iter_mut().step_by(units.len().isqrt() + 1).for_each(|diagonal| *diagonal = 0);
        if grid.exact {
            units = ticks.iter().map(|&ticks| grid.units(ticks)).collect();
        }
        Self { ticks, units }
    }
}

impl Tspd {
    /// `truck` and `drone` are symmetric matrices, row by row.
    fn new(name: String, [truck, drone]: [Vec<f64>; 2], grid: Grid, rules: DroneRules) -> Self {
        let truck_only = vec![false; truck.len().isqrt()];
        let (truck, drone) = (Times::new(truck, grid), Times::new(drone, grid));
        let (speed, range, warnings) = (None, f64::INFINITY, vec![]);
        Self {
            name,
            coordinates: None,
            truck,
            drone,
            grid,
            rules,
            speed,
            range,
            truck_only,
            no_road: None,
            warnings,
        }
    }

    /// An instance with whole times, in symmetric matrices whose diagonals are ignored.
    pub fn from_matrices(
        name: &str,
        truck: &[Vec<i64>],
        drone: &[Vec<i64>],
        rules: DroneRules,
    ) -> Result<Self, Cause> {
        let size = truck.len();
        check_size(size)?;
        for times in [truck, drone] {
            let is_square = times.len() == size && times.iter().all(|row| row.len() == size);
            let fits = |i: usize, j: usize| {
                times[i][j] == times[j][i] && (0..=MAX_COST).contains(&times[i][j])
            };
            if !is_square || !(0..size).all(|i| (0..i).all(|j| fits(i, j))) {
                let cause = "times need two symmetric matrices of one size, from 0 to 2^40";
                return Err(Cause::Inconsistent(cause.into()));
            }
        }
        let times = [truck, drone].map(|times| times.concat().iter().map(|&t| t as f64).collect());
        Ok(Self::new(name.into(), times, Grid::WHOLE, rules))
    }

    /// Limits the two legs of a flight to `range` in all, and bars the drone from `truck_only`.
    pub fn restricted(mut self, range: f64, truck_only: &[usize]) -> Self {
        self.range = range;
        self.truck_only = (0..self.locations()).map(|at| truck_only.contains(&at)).collect();
        self
    }

    /// This instance in the ticks of certificates by colim 0.1.0, which may be coarser.
    pub fn in_ticks_by_longest_distance(&self) -> Option<Self> {
        let times = [&self.truck, &self.drone].map(|times| times.units.clone());
        let grid =
            self.grid.by_longest_distance(times.iter().flatten().copied().fold(0.0, f64::max));
        let [truck, drone] = times.map(|units| Times::new(units, grid));
        (!self.grid.exact && self.no_road.is_none()).then(|| Self {
            truck,
            drone,
            grid,
            ..self.clone()
        })
    }

    /// The name of the file, or its `NAME`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of locations, depot included.
    #[inline]
    pub fn locations(&self) -> usize {
        self.truck_only.len()
    }

    /// The truck's time in ticks, from 0 to [`MAX_COST`], and never above its true time.
    #[inline]
    pub fn drive(&self, from: usize, to: usize) -> i64 {
        self.truck.ticks[from * self.locations() + to]
    }

    /// The same for the drone.
    #[inline]
    pub fn fly(&self, from: usize, to: usize) -> i64 {
        self.drone.ticks[from * self.locations() + to]
    }

    /// The drone's time in the user's units, which is what its range limits.
    #[inline]
    pub fn leg(&self, from: usize, to: usize) -> f64 {
        self.drone.units[from * self.locations() + to]
    }

    /// If the matrix has missing edges, which neither vehicle may take: their time in ticks. The
    /// best tour is faster.
    pub fn no_road(&self) -> Option<i64> {
        self.no_road
    }

    /// Whether the drone may serve `customer` at all.
    #[inline]
    pub fn allows_drone_at(&self, customer: usize) -> bool {
        !self.truck_only[customer]
    }

    /// Whether the drone may serve `customer` between these two locations.
    #[inline]
    pub fn may_fly(&self, launch: usize, customer: usize, landing: usize) -> bool {
        self.allows_drone_at(customer)
            && (!self.has_range()
                || self.leg(launch, customer) + self.leg(customer, landing)
                    <= self.range * (1.0 + RANGE_TOLERANCE))
    }

    /// Whether the length of a flight is limited.
    #[inline]
    pub fn has_range(&self) -> bool {
        self.range.is_finite()
    }

    /// The rules in force.
    pub fn rules(&self) -> DroneRules {
        self.rules
    }

    /// How many times faster than the truck the drone is, if it was made so.
    pub fn speed(&self) -> Option<f64> {
        self.speed
    }

    /// Of each location, if the times come from coordinates.
    pub fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.coordinates.as_deref()
    }

    /// The ticks in one of the user's units: a power of ten.
    pub fn ticks_per_unit(&self) -> i64 {
        self.grid.ticks_per_unit as i64
    }

    /// Whether ticks hold each time exactly. If not, times were rounded down.
    pub fn costs_are_exact(&self) -> bool {
        self.grid.exact
    }

    /// The rounding rule in force.
    pub fn rounding(&self) -> Rounding {
        self.grid.rounding
    }

    /// What the user should know about the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

fn check_size(locations: usize) -> Result<(), Cause> {
    if locations < 2 {
        let expected = "at least 2 locations: the depot and a customer";
        return Err(Cause::expected(expected, &locations.to_string()));
    }
    Cause::check_limit("the number of locations with a drone", locations, MAX_DRONE_LOCATIONS)
}
