//! The cost of travel between locations.

mod grid;
mod metric;

use crate::{Cause, Rounding};
pub(crate) use grid::Grid;
pub(crate) use metric::{Metric, WeightType};

/// Beyond this size a matrix misses the cache, and computing a cost is as fast as looking it up.
const MAX_CACHED_LOCATIONS: usize = 1_500;

/// Locations with coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Points {
    pub weight_type: WeightType,
    pub plane: Vec<[f64; 2]>,
    /// The third coordinates; empty if there are none.
    pub heights: Vec<f64>,
}

impl Points {
    #[inline]
    pub fn position(&self, location: usize) -> [f64; 3] {
        let [x, y] = self.plane[location];
        [x, y, self.heights.get(location).copied().unwrap_or(0.0)]
    }

    #[inline]
    fn distance(&self, from: usize, to: usize) -> f64 {
        self.weight_type.metric.distance(self.position(from), self.position(to))
    }

    /// The size of the largest coordinate.
    pub fn magnitude(&self) -> f64 {
        self.plane.iter().flatten().chain(&self.heights).fold(0.0, |most, c| c.abs().max(most))
    }

    fn is_euclidean_plane(&self) -> bool {
        matches!(self.weight_type.metric, Metric::Euclidean) && self.heights.is_empty()
    }

    /// No two points are further apart.
    fn diameter(&self) -> f64 {
        self.weight_type.metric.diameter(self.corner(f64::min), self.corner(f64::max))
    }

    fn corner(&self, extreme: fn(f64, f64) -> f64) -> [f64; 3] {
        (0..self.plane.len())
            .map(|location| self.position(location))
            .reduce(|a, b| [0, 1, 2].map(|axis| extreme(a[axis], b[axis])))
            .unwrap_or_default()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Costs {
    pub locations: usize,
    /// Row by row; empty if costs are computed from `points` on demand.
    ticks: Vec<i64>,
    /// A given matrix that ticks cannot hold exactly; otherwise empty.
    distances: Vec<f64>,
    pub points: Option<Points>,
    pub grid: Grid,
    pub symmetric: bool,
}

impl Costs {
    pub fn from_points(points: Points, rounding: Rounding) -> Result<Self, Cause> {
        let grid = Grid::new(rounding, points.diameter(), points.magnitude())?;
        let (locations, points) = (points.plane.len(), Some(points));
        let mut costs =
            Self { locations, ticks: vec![], distances: vec![], points, grid, symmetric: true };
        if locations <= MAX_CACHED_LOCATIONS {
            let pairs = (0..locations).flat_map(|from| (0..locations).map(move |to| (from, to)));
            costs.ticks = pairs.map(|(from, to)| costs.cost(from, to)).collect();
        }
        Ok(costs)
    }

    /// `distances` is a square matrix, row by row, with nothing negative.
    pub fn from_distances(distances: Vec<f64>, rounding: Rounding) -> Result<Self, Cause> {
        let longest = distances.iter().copied().fold(0.0, f64::max);
        let exact = (rounding == Rounding::None).then(|| Grid::holding(&distances, longest));
        let grid = exact.flatten().map_or_else(|| Grid::new(rounding, longest, 0.0), Ok)?;
        let ticks = distances.iter().map(|&distance| grid.ticks(distance)).collect();
        let distances = if grid.exact { vec![] } else { distances };
        Ok(Self { distances, ..Self::from_ticks(ticks, grid) })
    }

    /// `ticks` is a square matrix, row by row, whose diagonal is ignored.
    pub fn from_ticks(mut ticks: Vec<i64>, grid: Grid) -> Self {
        let locations = ticks.len().isqrt();
        ticks.iter_mut().step_by(locations + 1).for_each(|diagonal| *diagonal = 0);
        let symmetric = (0..locations)
            .all(|i| (0..i).all(|j| ticks[i * locations + j] == ticks[j * locations + i]));
        Self { locations, ticks, distances: vec![], points: None, grid, symmetric }
    }

    /// No edge costs more ticks.
    pub fn longest(&self) -> i64 {
        match &self.points {
            Some(points) if self.ticks.is_empty() => self.grid.ticks(points.diameter()) + 1,
            _ => self.ticks.iter().copied().fold(0, i64::max),
        }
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

    /// The cost in the user's units, with nothing lost to ticks.
    pub fn length(&self, from: usize, to: usize) -> f64 {
        match &self.points {
            _ if self.grid.exact || from == to => self.grid.units(self.cost(from, to)),
            Some(points) => points.distance(from, to),
            None => self.distances[from * self.locations + to],
        }
    }
}
