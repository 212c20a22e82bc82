//! The cost of travel between locations.

mod grid;
mod metric;
mod outliers;
mod points;
mod sample;

use std::sync::Arc;

use crate::fractions::Fractions;
use crate::{Cause, MAX_MATRIX_LOCATIONS, Rounding, Warning};
pub(crate) use grid::{Grid, Span};
pub(crate) use metric::{Metric, WeightType};
use outliers::Outliers;
pub(crate) use points::Points;
pub(crate) use sample::Sample;

/// Beyond this size a matrix misses the cache, and computing a cost is as fast as looking it up.
const MAX_CACHED_LOCATIONS: usize = 1_500;

/// Sums of such costs over a solution still fit.
const MAX_NO_ROAD_COST: i64 = 1 << 44;

#[derive(Clone, Debug)]
pub(crate) struct Costs {
    pub locations: usize,
    /// Row by row; empty if costs are computed from `points` on demand.
    ticks: Arc<[i64]>,
    /// A given matrix, if the ticks do not tell all of it; otherwise empty.
    distances: Arc<[f64]>,
    pub points: Option<Points>,
    pub grid: Grid,
    pub symmetric: bool,
    /// No road costs more ticks. Where there is none, the edge costs more than any solution.
    pub longest: i64,
    /// The same without the roads that are far dearer than all others.
    pub usual: i64,
    /// A location that no roads connect with the depot.
    pub cut_off: Option<usize>,
}

/// A rounding rule, for so many times each distance.
pub(crate) type Scaled = (Rounding, u64);

impl Costs {
    pub fn from_points(points: Points, (rounding, scale): Scaled) -> Result<Self, Cause> {
        let longest = points.diameter();
        let short = Sample::new(points.plane.len(), |a, b| points.distance(a, b)).short(longest);
        let span = Span { short, longest, magnitude: points.magnitude() };
        Ok(Self::of_points(points, Grid::new(rounding, scale, span)?))
    }

    fn of_points(points: Points, grid: Grid) -> Self {
        let (locations, longest) = (points.plane.len(), grid.ticks(points.diameter()) + 1);
        let mut costs =
            Self { locations, longest, points: Some(points), ..Self::from_ticks(vec![], grid) };
        if locations <= MAX_CACHED_LOCATIONS {
            let pairs = (0..locations).flat_map(|from| (0..locations).map(move |to| (from, to)));
            costs.ticks = pairs.map(|(from, to)| costs.cost(from, to)).collect();
            costs.longest = costs.ticks.iter().copied().fold(0, i64::max);
        }
        Self { usual: costs.longest, ..costs }
    }

    /// `distances` is a square matrix, row by row, with nothing negative.
    pub fn from_distances(distances: Vec<f64>, scaled: Scaled) -> Result<Self, Cause> {
        let (outliers, size) = (Outliers::find(&distances), distances.len().isqrt());
        let short = Sample::new(size, |a, b| distances[a * size + b]).short(outliers.usual);
        let grid = grid_for(&distances, scaled, [short, outliers.longest])?;
        Ok(Self::of_matrix(distances, outliers, grid))
    }

    fn of_matrix(distances: Vec<f64>, outliers: Outliers, grid: Grid) -> Self {
        let [usual, longest] = [outliers.usual, outliers.longest].map(|length| grid.ticks(length));
        let no_road = no_road_cost(distances.len().isqrt(), longest);
        let ticks = |&d: &f64| if d > outliers.longest { no_road } else { grid.ticks(d) };
        let costs = Self::from_ticks(distances.iter().map(ticks).collect(), grid);
        let distances = if grid.exact && costs.longest == longest { vec![] } else { distances };
        Self { distances: distances.into(), longest, usual, cut_off: outliers.cut_off, ..costs }
    }

    /// `ticks` is a square matrix of roads, row by row, whose diagonal is ignored.
    pub fn from_ticks(mut ticks: Vec<i64>, grid: Grid) -> Self {
        let locations = ticks.len().isqrt();
        ticks.iter_mut().step_by(locations + 1).for_each(|diagonal| *diagonal = 0);
        let symmetric = (0..locations)
            .all(|i| (0..i).all(|j| ticks[i * locations + j] == ticks[j * locations + i]));
        let longest = ticks.iter().copied().fold(0, i64::max);
        let (distances, points, usual, cut_off) = (Arc::default(), None, longest, None);
        let ticks = ticks.into();
        Self { locations, ticks, distances, points, grid, symmetric, longest, usual, cut_off }
    }

    /// The costs of a vehicle that leaves one location and ends at another, or else where it stops.
    /// Both become location 0, and the `customers` follow.
    pub fn between(
        &self,
        (start, end): (usize, Option<usize>),
        customers: &[usize],
    ) -> Result<Self, Cause> {
        let locations = || [start].into_iter().chain(customers.iter().copied());
        if let Some(points) = self.points.as_ref().filter(|_| end == Some(start)) {
            return Ok(Self::of_points(points.selection(locations()), self.grid));
        }
        let what = "the locations, with routes that end elsewhere than they start,";
        Cause::check_limit(what, customers.len() + 1, MAX_MATRIX_LOCATIONS)?;
        let row = |from| {
            let back = end.map_or(0, |end| self.cost(from, end));
            [back].into_iter().chain(customers.iter().map(move |&to| self.cost(from, to)))
        };
        let costs = Self::from_ticks(locations().flat_map(row).collect(), self.grid);
        Ok(Self { longest: self.longest, usual: self.usual, ..costs })
    }

    /// These costs without the roads from one location to another that are `barred`.
    pub fn without(&self, barred: impl Fn(usize, usize) -> bool) -> Result<Self, Cause> {
        let size = self.locations;
        Cause::check_limit("the locations, with backhauls,", size, MAX_MATRIX_LOCATIONS)?;
        let no_road = no_road_cost(size, self.longest);
        let row = |from| {
            let barred = &barred;
            (0..size).map(move |to| if barred(from, to) { no_road } else { self.cost(from, to) })
        };
        let costs = Self::from_ticks((0..size).flat_map(row).collect(), self.grid);
        Ok(Self { longest: self.longest, usual: self.usual, ..costs })
    }

    pub fn has_missing_roads(&self) -> bool {
        self.points.is_none() && self.ticks.iter().any(|&ticks| ticks > self.longest)
    }

    /// The entries of its matrix.
    pub fn cells(&self) -> usize {
        self.ticks.len()
    }

    /// The entries of a given matrix to which no rounding applies; otherwise nothing.
    pub fn unrounded(&self) -> impl Iterator<Item = f64> + Clone {
        let is_given = self.points.is_none() && self.grid.rounding == Rounding::None;
        let size = if is_given { self.locations } else { 0 };
        (0..size * size).map(move |cell| self.length(cell / size, cell % size))
    }

    /// With the [unrounded](Self::unrounded) entries read as fractions of `denominator`.
    pub fn in_fractions(self, denominator: u64) -> Result<Self, Cause> {
        let distances: Vec<_> = self.unrounded().collect();
        if distances.is_empty() {
            return Ok(self);
        }
        let outliers = Outliers::find(&distances);
        Ok(Self::of_matrix(distances, outliers, Grid::of_fractions(denominator, outliers.longest)?))
    }

    /// With each [unrounded](Self::unrounded) entry at most itself and its fraction.
    pub fn at_most(self, fractions: Fractions) -> Result<Self, Cause> {
        let distances: Vec<_> = self.unrounded().map(|length| fractions.at_most(length)).collect();
        if distances.is_empty() {
            Ok(self)
        } else {
            Self::from_distances(distances, (Rounding::None, 1))
        }
    }

    /// With every entry a road, and the size of a tick set by the longest distance alone.
    pub fn by_longest_distance(&self) -> Option<Self> {
        let rounding = self.grid.rounding;
        // Under another rule the ticks are part of the costs, and may include a `SCALE`.
        let keeps_costs = |grid: &Grid| {
            rounding == Rounding::None || grid.ticks_per_unit == self.grid.ticks_per_unit
        };
        if let Some(points) = &self.points {
            let (longest, magnitude) = (points.diameter(), points.magnitude());
            let grid = Grid::new(rounding, 1, Span { short: longest, longest, magnitude });
            return Some(Self::of_points(points.clone(), grid.ok().filter(keeps_costs)?));
        }
        let longest = self.distances.iter().copied().reduce(f64::max)?;
        let grid =
            grid_for(&self.distances, (rounding, 1), [longest; 2]).ok().filter(keeps_costs)?;
        let outliers = Outliers { usual: longest, longest, cut_off: None };
        Some(Self::of_matrix(self.distances.to_vec(), outliers, grid))
    }

    /// Refuses a default rounding that destroys the distances.
    pub fn check_default_rounding(&self) -> Result<(), Cause> {
        self.points.as_ref().map_or(Ok(()), |points| {
            let sample = Sample::new(self.locations, |a, b| points.distance(a, b));
            sample.check_rounding(self.grid, &points.plane)
        })
    }

    /// Tells of the entries that are no road.
    pub fn warning(&self) -> Option<Warning> {
        let cells = self.distances.iter().zip(&*self.ticks);
        let huge = cells.filter(|&(_, &ticks)| ticks > self.longest).map(|(&entry, _)| entry);
        let least = huge.clone().reduce(f64::min)?.to_string();
        Some(Warning::NoRoads { entries: huge.count(), least })
    }

    #[inline]
    pub fn is_road(&self, from: usize, to: usize) -> bool {
        self.points.is_some() || self.cost(from, to) <= self.longest
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> i64 {
        match &self.points {
            Some(_) if self.ticks.is_empty() && from == to => 0,
            Some(points) if self.ticks.is_empty() => self.grid.ticks(points.distance(from, to)),
            _ => self.ticks[from * self.locations + to],
        }
    }

    /// The costs from one location to many. In the plane, computing them beats looking them up.
    pub fn costs_from(&self, from: usize, others: &[usize], costs: &mut [i64]) {
        let pairs = costs.iter_mut().zip(others);
        match &self.points {
            Some(points) if points.is_euclidean_plane() => {
                let ([x, y], grid) = (points.plane[from], self.grid);
                for (cost, &to) in pairs {
                    let [a, b] = points.plane[to];
                    *cost = grid.ticks(((x - a) * (x - a) + (y - b) * (y - b)).sqrt());
                }
            }
            _ => pairs.for_each(|(cost, &to)| *cost = self.cost(from, to)),
        }
    }

    /// In the plane the squares of the distances decide, and they need no root.
    pub fn least_costs(&self, tails: &[usize], heads: &[usize], least: &mut [i64]) -> i64 {
        let mut most = 0;
        let plane = self.points.as_ref().filter(|points| points.is_euclidean_plane());
        for (tails, least) in tails.chunks(points::LANES).zip(least.chunks_mut(points::LANES)) {
            if let Some(points) = plane {
                let (nearest, farthest) = points.squared_extremes(tails, heads);
                let ticks = |square: f64| self.grid.ticks(square.sqrt());
                least
                    .iter_mut()
                    .zip(&nearest[..tails.len()])
                    .for_each(|(least, &square)| *least = ticks(square));
                most = most.max(ticks(farthest));
                continue;
            }
            for (least, &tail) in least.iter_mut().zip(tails) {
                let costs = heads.iter().map(|&head| self.cost(tail, head));
                *least = costs.inspect(|&cost| most = cost.max(most)).fold(i64::MAX, i64::min);
            }
        }
        most
    }

    /// The cost in the user's units, with nothing lost to ticks. Infinite if there is no road.
    pub fn length(&self, from: usize, to: usize) -> f64 {
        match &self.points {
            _ if !self.is_road(from, to) => f64::INFINITY,
            _ if self.grid.exact || from == to => self.grid.units(self.cost(from, to)),
            Some(points) => points.distance(from, to),
            None => self.distances[from * self.locations + to],
        }
    }
}

/// More than any solution costs.
fn no_road_cost(locations: usize, longest: i64) -> i64 {
    (2 * locations as i64 * longest + 1).min(MAX_NO_ROAD_COST)
}

fn grid_for(
    distances: &[f64],
    (rounding, scale): Scaled,
    [short, longest]: [f64; 2],
) -> Result<Grid, Cause> {
    let exact = (rounding == Rounding::None).then(|| Grid::holding(distances, longest)).flatten();
    exact.map_or_else(|| Grid::new(rounding, scale, Span { short, longest, magnitude: 0.0 }), Ok)
}
