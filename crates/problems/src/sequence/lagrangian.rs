//! The Lagrangian dual over a relaxed diagram, after Bergman, Cire and van Hoeve, for a problem
//! whose one path covers each item once.
//!
//! The covering rows and subtour cuts are dualised. Each stage maximises a smoothed bound, proves
//! the true one in integers, fixes arcs, and then adds cuts or lowers the temperature.

use std::sync::Arc;

use colim_core::{INFINITE, Limits, Settings, Stop};
use colim_cuts::subtour_cuts;
use colim_diagram::explicit::UNREACHED;
use colim_diagram::{Constraints, Diagram, Explicit, Fixing, Multipliers, Prices, Proof, Scale};
use colim_lagrange::SoftMinimum;
use colim_search::Gain;

/// In mean costs of an arc of a solution.
const FIRST_TEMPERATURE: f64 = 0.2;
const COOLING: f64 = 0.6;
const MAX_STAGES_PER_TEMPERATURE: usize = 4;
/// Cooling ends when the temperatures of all items add up to this share of the gap, which counts
/// as at most such a share of the bound, and at least so many ticks.
const FINEST_SHARE: f64 = 0.1;
const WIDEST_GAP: f64 = 0.05;
const NARROWEST_GAP: f64 = 3.0;
/// The work of a stage on each arc, besides the ascent.
const WORK_PER_ARC: u64 = 50;

/// What a stage has found.
pub(super) struct Stage {
    /// Its bound.
    pub gain: Gain,
    /// The multipliers.
    pub prices: Prices,
    /// By node: the least reduced cost of a way to it, or `UNREACHED` if fixing has left none.
    pub distances: Vec<i64>,
}

/// A diagram with its multipliers.
pub(super) struct LagrangianDual {
    diagram: Explicit,
    /// A copy of the diagram from when it had so many arcs.
    smoothed: (SoftMinimum, u64),
    constraints: Constraints,
    multipliers: Multipliers,
    temperature: f64,
    stages_at_temperature: usize,
    has_cuts: bool,
    fixes: bool,
    /// Whether another stage would gain next to nothing.
    pub has_converged: bool,
    /// That of all stages.
    pub work: u64,
}

impl LagrangianDual {
    /// Starts from `guesses`, in ticks, of what each item from 1 adds to a solution of this `cost`.
    pub fn new(
        diagram: Explicit,
        scale: Scale,
        (guesses, cost): (&[i64], i64),
        settings: &Settings,
    ) -> Self {
        let constraints = Constraints::new(guesses.len(), 1..=1, scale);
        let values = [0].iter().chain(guesses).map(|&guess| scale.real(guess)).collect();
        Self {
            smoothed: (SoftMinimum::new(&diagram, scale), diagram.arcs()),
            multipliers: Multipliers::new(&constraints, values),
            temperature: FIRST_TEMPERATURE * scale.real(cost.max(1)) / guesses.len() as f64,
            stages_at_temperature: 0,
            has_cuts: settings.cuts.is_none_or(|cuts| cuts.capacity),
            fixes: settings.fixing,
            has_converged: false,
            work: WORK_PER_ARC * diagram.arcs(),
            diagram,
            constraints,
        }
    }

    /// The next stage. Only the solutions below `cutoff` count.
    pub fn step(&mut self, cutoff: i64, limits: &Limits) -> Result<Stage, Stop> {
        let arcs = self.diagram.arcs();
        if arcs < self.smoothed.1 / 10 * 9 {
            self.smoothed = (SoftMinimum::new(&self.diagram, self.constraints.scale), arcs);
        }
        let smoothed = &mut self.smoothed.0;
        let work = smoothed.maximise(&mut self.multipliers, self.temperature, limits)?;
        self.work += work + WORK_PER_ARC * arcs;

        let stage = self.prove(cutoff, limits)?;
        let has_new_cuts = self.has_cuts && self.separate(limits)?;
        self.work += (self.constraints.items as u64).pow(3) / 3;
        self.stages_at_temperature += 1;
        if !has_new_cuts || self.stages_at_temperature == MAX_STAGES_PER_TEMPERATURE {
            (self.temperature, self.stages_at_temperature) = (COOLING * self.temperature, 0);
        }
        let bound = stage.gain.unrounded;
        let gap = (cutoff as f64 - bound).min(WIDEST_GAP * bound).max(NARROWEST_GAP);
        let smoothing_loss = self.temperature * self.constraints.items as f64;
        self.has_converged =
            smoothing_loss < FINEST_SHARE * gap * self.constraints.scale.real_per_tick();
        Ok(stage)
    }

    fn prove(&mut self, cutoff: i64, limits: &Limits) -> Result<Stage, Stop> {
        let prices = Prices::new(&self.constraints, &self.multipliers);
        if self.fixes {
            let slack = Proof::new(prices.clone(), 0).slack(cutoff);
            self.diagram.fix_arcs(&prices, Fixing { slack, max_paths: 0, max_work: 0 }, limits)?;
        }
        let costs = self.diagram.reduced_costs(&prices);
        let distances = self.diagram.forward(|arc, _| costs[arc]).cost;
        let (bound, unrounded) = match distances[Explicit::TERMINAL as usize] {
            UNREACHED => (INFINITE, f64::INFINITY),
            least => {
                let proof = Proof::new(prices.clone(), least.into());
                (proof.ticks(), proof.unrounded_ticks())
            }
        };
        let (arcs, cuts) = (self.diagram.arcs(), prices.of_cuts().len());
        let gain = Gain { bound, unrounded, arcs, cuts, work: self.work };
        Ok(Stage { gain, prices, distances })
    }

    /// Swaps the cuts that have no price for violated ones. Returns whether there are any.
    fn separate(&mut self, limits: &Limits) -> Result<bool, Stop> {
        let priced = self.multipliers.of_cuts().filter(|&(_, price)| price > 0.0);
        let mut cuts: Vec<_> = priced.map(|(cut, _)| cut.clone()).collect();
        let (kept, items) = (cuts.len(), self.constraints.items);
        for found in subtour_cuts(&self.smoothed.0.flows(), items, limits)? {
            if !cuts.iter().any(|known| **known == found.cut) {
                cuts.push(Arc::new(found.cut));
            }
        }
        self.constraints.cuts = cuts;
        self.multipliers = self.multipliers.carried_to(&self.constraints);
        Ok(self.constraints.cuts.len() > kept)
    }
}
