//! From distances to whole ticks.

use crate::{Cause, MAX_COST, Rounding};

/// Unrounded distances get this many decimal places, unless they are very long or very short.
const USUAL_PLACES: i32 = 6;
const MAX_PLACES: i32 = 15;
/// Short distances get more places, until the longest has this many ticks.
const FEWEST_TICKS_OF_LONGEST: f64 = 1e7;

/// A rounding rule, and the size of a tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub rounding: Rounding,
    pub ticks_per_unit: f64,
    /// Whether ticks lose nothing of a cost.
    pub exact: bool,
    /// Added before cutting off the fraction of a tick.
    offset: f64,
}

impl Grid {
    pub const WHOLE: Self =
        Self { rounding: Rounding::None, ticks_per_unit: 1.0, exact: true, offset: 0.5 };

    /// For distances up to `longest` that were computed from numbers up to `magnitude`.
    pub fn new(rounding: Rounding, longest: f64, magnitude: f64) -> Result<Self, Cause> {
        let (ticks_per_unit, offset) = match rounding {
            Rounding::Nearest => (1.0, 0.5),
            Rounding::Trunc1 => (10.0, 0.0),
            Rounding::Ceil | Rounding::Floor => (1.0, 0.0),
            Rounding::Geo => (1.0, 1.0),
            Rounding::None => {
                let ticks_per_unit = fine_ticks_per_unit(longest);
                // Covers the error of floating point, so that no cost is above the true distance.
                let error = 8.0 * f64::EPSILON * (longest + magnitude);
                (ticks_per_unit, -error * ticks_per_unit)
            }
        };
        let grid = Self { rounding, ticks_per_unit, exact: rounding != Rounding::None, offset };
        if grid.ticks(longest) > MAX_COST {
            let limit = (MAX_COST as f64 / ticks_per_unit) as u64;
            return Err(Cause::TooLarge { what: format!("a distance of {longest:.0}"), limit });
        }
        Ok(grid)
    }

    /// The coarsest grid that holds all of `distances` exactly, if they have few decimal places.
    pub fn holding(distances: &[f64], longest: f64) -> Option<Self> {
        (0..=USUAL_PLACES)
            .map(|places| Self { ticks_per_unit: 10f64.powi(places), ..Self::WHOLE })
            .take_while(|grid| grid.ticks(longest) <= MAX_COST)
            .find(|grid| distances.iter().all(|&d| grid.units(grid.ticks(d)) == d))
    }

    #[inline]
    pub fn ticks(&self, distance: f64) -> i64 {
        match self.rounding {
            Rounding::Ceil => distance.ceil() as i64,
            _ => ((distance * self.ticks_per_unit + self.offset) as i64).max(0),
        }
    }

    pub fn units(&self, ticks: i64) -> f64 {
        ticks as f64 / self.ticks_per_unit
    }
}

fn fine_ticks_per_unit(longest: f64) -> f64 {
    let ticks = |places| longest * 10f64.powi(places);
    let wanted = (USUAL_PLACES..MAX_PLACES).find(|&p| ticks(p) >= FEWEST_TICKS_OF_LONGEST);
    let fitting = (0..=wanted.unwrap_or(MAX_PLACES)).rfind(|&p| ticks(p) <= MAX_COST as f64);
    10f64.powi(fitting.unwrap_or(0))
}
