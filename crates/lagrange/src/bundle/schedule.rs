//! The temperature of the bundle method's smoothing, and the length of its steps.
//!
//! Smoothing and missing paths both weaken the bound. At a high temperature few paths are missing,
//! so the method cools only as fast as pricing keeps up, and no further than the cuts make useful.

const COOLING: f64 = 0.75;
const REHEATING: f64 = 4.0;
/// In temperatures.
const MIN_REACH: f64 = 0.25;
const MAX_REACH: f64 = 200.0;
const REACH_STEP: f64 = 1.4;
/// A step that loses this many times what the bound lacked before is taken back, and the next is
/// so many times shorter.
const RUINOUS_LOSS: f64 = 10.0;
const NULL_STEP_CUT: f64 = 8.0;
/// A pool is good below this dual infeasibility, in smoothing losses, and poor at twice that.
const GOOD_INFEASIBILITY: f64 = 1.3;
/// The multipliers have arrived when the drift is below this many smoothing losses.
const SMALL_DRIFT: f64 = 0.5;
/// A correction is worth repairs beyond this many times the infeasibility and the smoothing loss.
const OVERCHARGE: f64 = 2.0;
/// Cooling stops when the smoothing loss is this many times what a round gains.
const LOSS_PER_GAIN: f64 = 2.0;
/// The method has converged when the smoothing loss is this share of the bound.
const FINEST_LOSS: f64 = 2e-5;
/// Steps are then so short that it also takes this many rounds without gain to be sure.
const CALM_ROUNDS: usize = 3;

/// What one proximal step and one pricing pass showed, in real units.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measurement {
    /// An estimate of the optimum of the flow.
    pub value: f64,
    /// What smoothing costs the bound.
    pub smoothing_loss: f64,
    /// The dual infeasibility: about what the paths of negative reduced cost take from the bound.
    pub infeasibility: f64,
    /// What the last complete pass without repairs took from the bound for those paths.
    pub correction: f64,
    /// What another step would gain if the slope stayed as it is.
    pub drift: f64,
    /// Of the pricing pass.
    pub work: u64,
}

impl Measurement {
    pub fn is_settled(&self) -> bool {
        self.infeasibility < GOOD_INFEASIBILITY * self.smoothing_loss
            && self.drift < SMALL_DRIFT * self.smoothing_loss
    }

    pub fn shows_poor_pool(&self) -> bool {
        self.infeasibility >= 2.0 * GOOD_INFEASIBILITY * self.smoothing_loss
    }

    /// Whether the step since the `earlier` one has left the region that the pool describes.
    pub fn is_far_worse_than(&self, earlier: &Self) -> bool {
        let loss = (earlier.value - earlier.infeasibility) - (self.value - self.infeasibility);
        loss > RUINOUS_LOSS * (earlier.infeasibility + earlier.smoothing_loss)
    }

    /// Whether repairs would cost the bound far less than the correction does.
    pub fn is_overcharged(&self) -> bool {
        self.correction > OVERCHARGE * (self.infeasibility + self.smoothing_loss)
    }

    pub fn is_fine(&self) -> bool {
        self.smoothing_loss <= FINEST_LOSS * self.value.abs().max(1.0)
    }
}

#[derive(Clone)]
pub(crate) struct Schedule {
    pub temperature: f64,
    first_temperature: f64,
    /// In temperatures.
    reach: f64,
    /// Cooling stops at this smoothing loss.
    wanted_loss: f64,
    /// At the end of the last round.
    value: f64,
    calm_rounds: usize,
}

impl Schedule {
    pub fn new(temperature: f64) -> Self {
        let (wanted_loss, value, calm_rounds) = Default::default();
        let (first_temperature, reach) = (temperature, MIN_REACH);
        Self { temperature, first_temperature, reach, wanted_loss, value, calm_rounds }
    }

    /// Raises the temperature. Returns false if it is already as high as at first.
    pub fn reheat(&mut self) -> bool {
        let is_cold = self.temperature < self.first_temperature;
        self.temperature = self.first_temperature.min(REHEATING * self.temperature);
        is_cold
    }

    /// Cuts the reach after a null step. Returns false if it is already the least.
    pub fn shorten_steps(&mut self) -> bool {
        let is_long = self.reach > MIN_REACH;
        self.reach = (self.reach / NULL_STEP_CUT).max(MIN_REACH);
        is_long
    }

    /// A row that is off by one moves its multiplier at least this far in a proximal step.
    pub fn reach(&self) -> f64 {
        self.reach * self.temperature
    }

    pub fn adapt(&mut self, measurement: &Measurement) {
        if measurement.infeasibility < GOOD_INFEASIBILITY * measurement.smoothing_loss {
            self.reach = (self.reach * REACH_STEP).min(MAX_REACH);
        } else if measurement.shows_poor_pool() {
            self.reach = (self.reach / REACH_STEP).max(MIN_REACH);
        }
        if measurement.is_settled() && !self.is_ready(measurement) {
            self.temperature *= COOLING;
        }
    }

    /// Whether more pricing passes would do little until the problem changes.
    pub fn is_ready(&self, measurement: &Measurement) -> bool {
        measurement.is_settled()
            && (measurement.is_fine() || measurement.smoothing_loss <= self.wanted_loss)
    }

    /// Returns whether the method has converged, as far as `measurement` can tell.
    pub fn end_round(&mut self, measurement: &Measurement) -> bool {
        let gain = measurement.value - std::mem::replace(&mut self.value, measurement.value);
        let useful_loss = LOSS_PER_GAIN * gain.clamp(0.0, 0.01 * measurement.value.abs());
        self.wanted_loss = (self.wanted_loss + useful_loss) / 2.0;
        let is_calm = measurement.is_fine()
            && measurement.is_settled()
            && gain < SMALL_DRIFT * measurement.smoothing_loss;
        self.calm_rounds = if is_calm { self.calm_rounds + 1 } else { 0 };
        self.calm_rounds >= CALM_ROUNDS
    }

    /// Whether the last round has gained nothing.
    pub fn is_calm(&self) -> bool {
        self.calm_rounds > 0
    }

    /// From now on the problem stays as it is.
    pub fn close(&mut self) {
        self.wanted_loss = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_ruinous_step_is_taken_back_and_only_while_a_shorter_one_is_left() {
        let at = |value, infeasibility| Measurement {
            value,
            infeasibility,
            smoothing_loss: 7.0,
            ..Measurement::default()
        };
        let centre = at(3581.0, 71.0);
        assert!(at(3203.0, 4954.0).is_far_worse_than(&centre));
        assert!(!at(3590.0, 300.0).is_far_worse_than(&centre));

        let mut schedule = Schedule { reach: MAX_REACH, ..Schedule::new(1.0) };
        assert_eq!((0..10).filter(|_| schedule.shorten_steps()).count(), 4);
    }
}
