//! Seeded instances, as Tang and van Hoeve make them.

use std::fmt::Write;

use fastrand::Rng;

use super::read::{RULES_COMMENT, check_speed};
use crate::{Cause, DroneRules};

/// Coordinates are from 0 to this.
const SIDE: f64 = 1000.0;

/// The recipe of an instance. Equal recipes give equal instances.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TspdGenerator {
    /// The number of locations, depot included.
    pub locations: usize,
    /// How many times faster than the truck the drone is.
    pub speed: f64,
    /// The seed of every random choice.
    pub seed: u64,
}

impl TspdGenerator {
    /// The text of an instance with uniformly random locations, under the rules `loops`.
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
            _ = writeln!(text, "{:.3} {:.3} {name}", SIDE * rng.f64(), SIDE * rng.f64());
        }
        Ok(text)
    }
}
