//! Asteroid routing, after Rudich, López-Ibáñez, Römer, Cappart and Rousseau.
//!
//! The cost of a leg comes from a local optimiser, so it is computed on demand. Arriving earlier
//! is not always better, so no state dominates another.

mod grid;
pub(crate) mod problem;

use colim_core::{INFINITE, Item};
use colim_instance::Asteroids;
use colim_search::{Relaxed, Sequencing};
use ordered_float::OrderedFloat;

use grid::Grid;

const TICKS_PER_UNIT: i64 = 1_000_000;
const WORK_PER_LEG: u64 = 100_000;

/// A body, and the day on which the craft arrives there.
pub type Arrival = (usize, OrderedFloat<f64>);

/// The tour as a model for the search.
pub struct Voyage<'a>(pub &'a Asteroids);

fn ticks(cost: f64) -> i64 {
    (cost * TICKS_PER_UNIT as f64).floor() as i64
}

impl Sequencing for Voyage<'_> {
    type State = Arrival;

    fn items(&self) -> usize {
        self.0.count()
    }

    fn starts(&self) -> Vec<Arrival> {
        vec![Arrival::default()]
    }

    fn step(&self, &(from, day): &Arrival, to: Item) -> Option<(i64, Arrival)> {
        let (cost, arrival) = self.0.leg([from, to], day.0);
        Some((ticks(cost), (to, arrival.into())))
    }

    fn layer(&self, (_, day): &Arrival) -> u64 {
        day.0 as u64
    }

    fn work_on_demand(&self) -> Option<u64> {
        Some(WORK_PER_LEG)
    }

    /// Each day costs something, so the `cutoff` limits the days.
    fn relaxation(&self, level: u32, cutoff: i64) -> Option<Relaxed<'_, Arrival>> {
        let grid = Grid::new(self.0, cutoff, level).filter(|_| cutoff < INFINITE)?;
        Some(Box::new(grid))
    }
}
