//! How hot the bundle method runs, and how far it steps.
//!
//! Smoothing and missing paths both cost the bound. A hot pool misses few paths, so the method
//! cools only as fast as the sweeps keep up, and no further than the pace of the cuts makes useful.

use colim_diagram::knob;

/// What one climb and one sweep showed, in real units.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    /// An estimate of the optimum of the flow.
    pub value: f64,
    /// What smoothing costs the bound.
    pub blur: f64,
    /// About what the paths of negative reduced cost do.
    pub deficit: f64,
    /// What the next climb would gain if the slope stayed as it is.
    pub drift: f64,
    pub work: u64,
}

impl Reading {
    pub fn is_settled(&self) -> bool {
        self.deficit < knob("A", 1.0) * self.blur && self.drift < knob("B", 0.3) * self.blur
    }
}

pub(crate) struct Schedule {
    pub temperature: f64,
    /// In temperatures.
    reach: f64,
    /// Cooling stops at this blur.
    wanted_blur: f64,
    /// At the end of the last round.
    value: f64,
}

impl Schedule {
    /// For multipliers whose mean is `unit`.
    pub fn new(unit: f64) -> Self {
        let temperature = knob("T0", 0.06) * unit;
        Self { temperature, reach: knob("REACH", 0.25), wanted_blur: 0.0, value: 0.0 }
    }

    /// A row that is off by one moves its multiplier this far in a climb.
    pub fn reach(&self) -> f64 {
        self.reach * self.temperature
    }

    pub fn adapt(&mut self, reading: Reading) {
        if reading.deficit < knob("RUP", 1.0) * reading.blur {
            self.reach = (self.reach * 1.4).min(knob("RMAX", 10.0));
        } else if reading.deficit > knob("RDOWN", 2.0) * reading.blur {
            self.reach = (self.reach / 1.4).max(knob("RMIN", 0.25));
        }
        if reading.is_settled() && !self.is_cold(&reading) {
            self.temperature *= knob("COOL", 0.75);
        }
    }

    fn is_cold(&self, reading: &Reading) -> bool {
        reading.blur <= self.wanted_blur.max(FINEST * reading.value.abs().max(1.0))
    }

    /// Whether more sweeps would do little until the problem changes.
    pub fn is_ready(&self, reading: &Reading) -> bool {
        reading.is_settled() && self.is_cold(reading)
    }

    /// Returns whether the method has converged.
    pub fn end_round(&mut self, reading: &Reading) -> bool {
        let gain = (reading.value - std::mem::replace(&mut self.value, reading.value)).max(0.0);
        let pace = knob("PACE", 1.0) * gain.min(0.01 * reading.value.abs());
        self.wanted_blur = (self.wanted_blur + pace) / 2.0;
        let is_fine = reading.blur <= FINEST * reading.value.abs().max(1.0);
        is_fine && reading.is_settled()
    }

    /// From now on the problem stays as it is.
    pub fn close(&mut self) {
        self.wanted_blur = 0.0;
    }
}

/// The method has converged when the blur is this share of the bound.
const FINEST: f64 = 2e-5;
