//! The bound as a smooth function of the multipliers, judged by a pool of paths.
//!
//! A path of reduced cost `r` carries the flow `exp(-r / T)` at temperature `T`, and costs the
//! bound `T` times that. As `T` falls, this tends to the dual of the LP over the pool.

use std::ops::RangeInclusive;

use colim_diagram::{Constraints, PATH_ROW};
use rayon::prelude::*;

use crate::Concave;
use crate::basis::Basis;
use crate::pool::{Pool, signed, sum_over};

/// A path this many temperatures above zero carries no flow to speak of.
const COLD: f64 = 12.0;
/// Along a ridge only paths with room to spare change their flow: a few of the fleet, and of a set
/// those on its border. These are their curvatures, the second for each root of the entries.
const FLEET_CURVATURE: f64 = 0.3;
const RIDGE_CURVATURE: f64 = 0.7;
/// Sums are taken over groups of paths that do not depend on the threads. Each group has a sum for
/// every row, so it is also at least half as large as there are rows.
const MIN_GROUP: usize = 512;

/// The flow on a path, and what it costs the bound in temperatures. Beyond a flow of one the
/// exponential goes on as a parabola, so that a very cheap path does not wreck a step.
#[inline]
pub(crate) fn flow_and_penalty(reduced_cost: f64, temperature: f64) -> (f64, f64) {
    match -reduced_cost / temperature {
        excess if excess > 0.0 => (1.0 + excess, 1.0 + excess + excess * excess / 2.0),
        excess if excess > -COLD => (excess.exp(), excess.exp() - (-COLD).exp()),
        _ => (0.0, 0.0),
    }
}

/// Columns side by side in memory.
#[derive(Default)]
struct Group {
    /// The cost of each, and where its rows end.
    paths: Vec<(f64, usize)>,
    rows: Vec<u32>,
    activity: Vec<f64>,
}

impl Group {
    /// Sets the activity, and returns the penalty.
    fn spread_flow(&mut self, signed: &[f64], temperature: f64) -> f64 {
        self.activity.clear();
        self.activity.resize(signed.len(), 0.0);
        let (mut start, mut total) = (0, 0.0);
        for &(cost, end) in &self.paths {
            let rows = &self.rows[std::mem::replace(&mut start, end)..end];
            let (flow, penalty) = flow_and_penalty(cost - sum_over(rows, signed), temperature);
            if flow > 0.0 {
                total += penalty;
                rows.iter().for_each(|&row| self.activity[row as usize] += flow);
            }
        }
        total
    }
}

/// The smoothed bound, less a penalty for moving away from a centre.
pub(crate) struct Smoothed<'a> {
    ranges: Vec<RangeInclusive<f64>>,
    signs: Vec<f64>,
    groups: Vec<Group>,
    /// By column of the pool: whether it is in a group.
    admitted: Vec<bool>,
    temperature: f64,
    centre: &'a [f64],
    basis: &'a Basis,
    /// By row: how far its coordinate moves if it is off by one.
    reaches: &'a [f64],
    inverse_curvatures: Vec<f64>,
    pub work: u64,
}

impl<'a> Smoothed<'a> {
    /// The function that no path of `pool` is part of yet.
    pub fn new(
        constraints: &Constraints,
        pool: &Pool,
        temperature: f64,
        (basis, centre, reaches): (&'a Basis, &'a [f64], &'a [f64]),
    ) -> Self {
        let mut curvatures: Vec<_> = (0..constraints.rows())
            .map(|row| constraints.range(row).start().abs().max(1.0))
            .collect();
        for row in basis.rows() {
            curvatures[row] = if row == PATH_ROW {
                FLEET_CURVATURE
            } else {
                RIDGE_CURVATURE * curvatures[row].sqrt()
            };
        }
        let inverse =
            |(curvature, reach): (&f64, &f64)| 1.0 / (curvature / temperature + 1.0 / reach);
        let inverse_curvatures = curvatures.iter().zip(reaches).map(inverse).collect();
        Self {
            ranges: (0..constraints.rows()).map(|row| constraints.range(row)).collect(),
            signs: pool.signs.clone(),
            groups: Vec::new(),
            admitted: vec![false; pool.columns.len()],
            temperature,
            centre,
            basis,
            reaches,
            inverse_curvatures,
            work: 0,
        }
    }

    /// Asks of each row only what its `fixed` activity leaves.
    pub fn leave_out(&mut self, fixed: &[f64]) {
        for ((range, fixed), sign) in self.ranges.iter_mut().zip(fixed).zip(&self.signs) {
            let rest = |side: f64| {
                if *sign > 0.0 { (side - fixed).max(0.0) } else { (side - fixed).min(0.0) }
            };
            let end = if range.end().is_finite() { rest(*range.end()) } else { *range.end() };
            *range = rest(*range.start())..=end;
        }
    }

    /// Takes in the columns of the priced `pool` with a reduced cost below `threshold`.
    pub fn admit(&mut self, pool: &Pool, threshold: f64) {
        let size = MIN_GROUP.max(self.ranges.len() / 2);
        for (column, admitted) in pool.columns.iter().zip(&mut self.admitted) {
            if column.reduced_cost < threshold && !std::mem::replace(admitted, true) {
                let mut group = self.groups.pop_if(|g| g.paths.len() < size).unwrap_or_default();
                group.rows.extend(&column.rows);
                group.paths.push((column.cost, group.rows.len()));
                self.groups.push(group);
            }
        }
    }
}

impl Concave for Smoothed<'_> {
    fn evaluate(&mut self, point: &[f64], slope: &mut [f64]) -> f64 {
        let multipliers = self.basis.multipliers(self.centre, point);
        let signed = signed(&multipliers, &self.signs);
        let spread = |group: &mut Group| group.spread_flow(&signed, self.temperature);
        let penalties: Vec<_> = self.groups.par_iter_mut().map(spread).collect();
        let mut value = -self.temperature * penalties.iter().sum::<f64>();
        let activity =
            |row: usize| self.groups.iter().map(|group: &Group| group.activity[row]).sum::<f64>();
        let mut activities: Vec<f64> =
            (0..point.len()).map(|row: usize| self.signs[row] * activity(row)).collect();
        self.work += self.basis.project(&mut activities);
        for (row, slope) in slope.iter_mut().enumerate() {
            let moved = point[row] - self.centre[row];
            let resisted = activities[row] + moved / self.reaches[row];
            *slope = colim_diagram::slope(&self.ranges[row], point[row], resisted);
            value +=
                (*slope + resisted) * multipliers[row] - moved * moved / (2.0 * self.reaches[row]);
        }
        self.work +=
            self.groups.iter().map(|g| g.rows.len() + 10 * g.paths.len()).sum::<usize>() as u64 * 2
                + 40 * point.len() as u64;
        value
    }

    fn is_kinked(&self, row: usize) -> bool {
        self.ranges[row].start() != self.ranges[row].end()
    }

    fn precondition(&self, vector: &mut [f64]) {
        vector.iter_mut().zip(&self.inverse_curvatures).for_each(|(entry, by)| *entry *= by);
    }
}
