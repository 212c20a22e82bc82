//! Asteroid routing, after López-Ibáñez, Chicano and Gil-Merino.

mod orbit;
mod read;

use std::cell::Cell;

use slsqp::{Func, StopTols};

use super::{Heading, check_order};
use crate::SolutionFault;
use orbit::Orbit;
pub use orbit::{Motion, velocity_change};

/// The longest wait, and the longest flight.
pub const MAX_DAYS: f64 = 730.0;
/// Of waiting or of flight, in km/s.
pub const COST_PER_DAY: f64 = 1.0 / 15.0;
/// The modified Julian date of day 0.
const LAUNCH: f64 = 95_739.0;
const EARTH: [f64; 7] = [
    59_396.0,
    0.999_801_277_076_920_7,
    0.016_933_094_755_054_24,
    0.003_049_485_258_137_714,
    166.286_970_621_687_9,
    297.821_488_988_739_1,
    175.735_229_098_335_1,
];
/// The wait and the flight that the optimiser starts from.
const FIRST_GUESS: [f64; 2] = [1.0, 30.0];
/// In days, for the slope.
const DIFFERENCE: f64 = 1e-4;
const MAX_EVALUATIONS: usize = 1_000;
const TOLERANCE: f64 = 1e-6;

/// Asteroids to visit from Earth, which is body 0.
#[derive(Clone, Debug)]
pub struct Asteroids {
    /// Its name and its notes.
    pub heading: Heading,
    orbits: Vec<Orbit>,
}

impl Asteroids {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.orbits.len() - 1
    }

    /// That of a `body`, so many days after the launch.
    pub fn motion(&self, body: usize, day: f64) -> Motion {
        self.orbits[body].at(LAUNCH + day)
    }

    /// The cost of a leg that may begin on this `day`, and the day on which it ends. By definition
    /// its wait and its flight are the best that SLSQP meets.
    pub fn leg(&self, [from, to]: [usize; 2], day: f64) -> (f64, f64) {
        let cost = |wait: f64, flight: f64| {
            let (start, end) =
                (self.motion(from, day + wait), self.motion(to, day + wait + flight));
            velocity_change(start, end, flight) + COST_PER_DAY * (wait + flight)
        };
        let best = Cell::new((f64::INFINITY, day));
        let objective = |point: &[f64], slope: Option<&mut [f64]>, _: &mut ()| {
            let (wait, flight) = (point[0], point[1]);
            let value = cost(wait, flight);
            if value < best.get().0 {
                best.set((value, day + wait + flight));
            }
            if let Some(slope) = slope {
                slope[0] = (cost(wait + DIFFERENCE, flight) - value) / DIFFERENCE;
                slope[1] = (cost(wait, flight + DIFFERENCE) - value) / DIFFERENCE;
            }
            value
        };
        let (bounds, constraints) = ([(0.0, MAX_DAYS), (1.0, MAX_DAYS)], [] as [&dyn Func<()>; 0]);
        let stop = Some(StopTols { ftol_abs: TOLERANCE, ..StopTols::default() });
        // However it ends, the best point so far counts.
        let _ = slsqp::minimize(
            objective,
            &FIRST_GUESS,
            &bounds,
            &constraints,
            (),
            MAX_EVALUATIONS,
            stop,
        );
        best.get()
    }

    /// The cost of each leg through the asteroids in this `order`.
    pub fn check(&self, order: &[usize]) -> Result<Vec<f64>, SolutionFault> {
        check_order(order, ("asteroid", self.count()))?;
        let legs = order.iter().scan((0, 0.0), |(from, day), &to| {
            let (cost, arrival) = self.leg([*from, to], *day);
            (*from, *day) = (to, arrival);
            Some(cost)
        });
        Ok(legs.collect())
    }
}
