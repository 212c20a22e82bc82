//! Seeded instances: uniform as Tang and van Hoeve make them, or around centres as Agatz et al. do.

use std::f64::consts::TAU;
use std::fmt::Write;

use fastrand::Rng;

use super::read::{RULES_COMMENT, check_speed};
use crate::{Cause, DroneRules};

/// Coordinates are from 0 to this.
const SIDE: f64 = 1000.0;

/// The standard deviation of the distance from a centre, and the distance between two centres.
const SPREAD: f64 = 500.0;
const APART: f64 = 2000.0;

/// Where the locations are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DronePlacement {
    /// Anywhere in a square.
    Uniform,
    /// In any direction from one centre, at a distance with a normal distribution.
    SingleCenter,
    /// The same, from either of two centres.
    DoubleCenter,
}

impl DronePlacement {
    fn draw(self, rng: &mut Rng) -> [f64; 2] {
        if self == Self::Uniform {
            return [SIDE * rng.f64(), SIDE * rng.f64()];
        }
        // By the transform of Box and Muller.
        let radius = SPREAD * (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
        let (sine, cosine) = (TAU * rng.f64()).sin_cos();
        let centre = if self == Self::DoubleCenter && rng.bool() { APART } else { 0.0 };
        [centre + radius * cosine, radius * sine]
    }
}

/// The recipe of an instance. Equal recipes give equal instances.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TspdGenerator {
    /// The number of locations, depot included.
    pub locations: usize,
    /// Where they are.
    pub placement: DronePlacement,
    /// How many times faster than the truck the drone is.
    pub speed: f64,
    /// The seed of every random choice.
    pub seed: u64,
}

impl TspdGenerator {
    /// The text of the instance, under the rules `loops`.
    pub fn generate(&self, comment: &str) -> Result<String, Cause> {
        super::check_size(self.locations)?;
        check_speed(self.speed)?;
        let mut text = format!(
            "/* {comment} */\n/* {RULES_COMMENT} {} */\n\
             /* Time per unit of distance: truck, then drone */\n1\n{}\n\
             /* Locations, the depot first */\n{}\n",
            DroneRules::Loops,
            1.0 / self.speed,
            self.locations
        );
        let mut rng = Rng::with_seed(self.seed);
        for location in 0..self.locations {
            let name = if location == 0 { "depot".into() } else { format!("loc{location}") };
            let [x, y] = self.placement.draw(&mut rng);
            _ = writeln!(text, "{x:.3} {y:.3} {name}");
        }
        Ok(text)
    }
}
