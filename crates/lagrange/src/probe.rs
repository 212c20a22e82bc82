//! What one more row would do to the flow over some paths, for strong branching.
//!
//! A few steps up the smoothed bound judge a split about as well as the simplex method does, in
//! a fraction of its time on rows as dense as these.

use std::sync::Arc;

use colim_core::{Limits, Path, Stop};
use colim_diagram::{Constraints, Cut, Multipliers};

use crate::Ascent;
use crate::basis::Basis;
use crate::pool::Pool;
use crate::smoothed::{Smoothed, flow_and_penalty};

/// The steps to the top, before any row is tried.
const FIRST_STEPS: usize = 300;
/// In gaps for each path of a solution. So hot a bound is climbed in few steps.
const TEMPERATURE: f64 = 0.25;
/// In gaps: how far a multiplier moves if its row is off by one, and that of the row that is tried.
const REACH: f64 = 10.0;
const TRIAL_REACH: f64 = 100.0;
/// Keeps the temperature positive.
const LEAST_GAP: f64 = 1e-3;
/// A side that gains nothing counts as closing this share of the gap.
const LEAST_GAIN: f64 = 1e-3;

/// The smoothed bound of a fixed set of paths. Its values are estimates, and never bounds.
pub struct Probe {
    constraints: Constraints,
    pool: Pool,
    /// By location: the share of a path that it takes. Empty if that is not known.
    shares: Vec<f64>,
    gap: f64,
    temperature: f64,
    /// By row, and then for the one that is tried. A penalty on moving away from the centre stands
    /// in for the paths that are missing.
    centre: Vec<f64>,
    reaches: Vec<f64>,
    top: Vec<f64>,
    value: f64,
    /// The effort so far.
    pub work: u64,
}

impl Probe {
    /// Climbs from `multipliers`. `gap` is what the branches have to close, in real units.
    /// `shares` are as [for the bundle method](crate::Bundle::with_shares).
    pub fn new(
        constraints: &Constraints,
        paths: Vec<Path>,
        (multipliers, gap): (&Multipliers, f64),
        shares: Vec<f64>,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let gap = gap.max(LEAST_GAP);
        let mut pool = Pool::default();
        pool.take_on_cuts(constraints);
        pool.add(paths, constraints, &mut constraints.columns());
        let mut centre = multipliers.carried_to(constraints).values;
        centre.push(0.0);
        let mut reaches = vec![REACH * gap; constraints.rows()];
        reaches.push(TRIAL_REACH * gap);
        let mut probe = Self {
            constraints: constraints.clone(),
            pool,
            shares,
            gap,
            temperature: TEMPERATURE * gap / *constraints.paths().start().max(&4) as f64,
            top: centre[..constraints.rows()].to_vec(),
            centre,
            reaches,
            value: 0.0,
            work: 0,
        };
        let top = probe.climb(&Basis::default(), FIRST_STEPS, limits)?;
        (probe.top, probe.value) = (top.point, top.value);
        probe.pool.price(&probe.top);
        Ok(probe)
    }

    /// The paths with their flows, before any row is tried.
    pub fn flows(&self) -> Vec<(Path, f64)> {
        let flow = |cost| flow_and_penalty(cost, self.temperature).0;
        let flows = self.pool.columns.iter().map(|column| (column, flow(column.reduced_cost)));
        flows.filter(|&(_, flow)| flow > 1e-4).map(|(m, flow)| (m.path.clone(), flow)).collect()
    }

    /// The product of the shares of the gap that the `sides` of a split close in so many `steps`.
    pub fn score(&mut self, sides: &[Cut], steps: usize, limits: &Limits) -> Result<f64, Stop> {
        let share = |side| Ok((self.gain(side, steps, limits)? / self.gap).clamp(LEAST_GAIN, 1.0));
        sides.iter().map(share).product()
    }

    fn gain(&mut self, cut: &Cut, steps: usize, limits: &Limits) -> Result<f64, Stop> {
        self.constraints.cuts.push(Arc::new(cut.clone()));
        self.pool.take_on_cuts(&self.constraints);
        let top = self.climb(&Basis::of_last_row(&self.constraints, &self.shares), steps, limits);
        self.constraints.cuts.pop();
        Ok(top?.value - self.value)
    }

    fn climb(&mut self, basis: &Basis, steps: usize, limits: &Limits) -> Result<Ascent, Stop> {
        let (rows, centre, reaches) = (&self.constraints, &self.centre, &self.reaches);
        let mut function =
            Smoothed::new(rows, &self.pool, self.temperature, (basis, centre, reaches));
        function.admit(&self.pool, f64::INFINITY);
        let mut ascent = Ascent::new(Multipliers::new(rows, self.top.clone()).values);
        ascent.resume(&mut function);
        for _ in 0..steps {
            limits.check()?;
            if ascent.step(&mut function) == 0.0 {
                break;
            }
        }
        self.work += function.work;
        Ok(ascent)
    }
}
