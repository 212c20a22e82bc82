//! A smoothed proximal bundle method.
//!
//! Each pricing pass adds about a path for each item to a pool. The multipliers then climb the
//! smoothed bound of that pool, staying near where they were, and the next pricing pass tests them.
//! If it finds them far worse than the last, the step is taken back: a null step.

mod levels;
mod pricing;
mod repair;
mod schedule;

use std::sync::Arc;

use colim_core::Path;
use colim_diagram::{Flow, FlowError, FlowProblem, FlowSolver, Multipliers};

use crate::basis::Basis;
use crate::pool::{Column, Pool};
use crate::proximal::ProximalStep;
use crate::smoothed::flow_and_penalty;
use levels::{Level, PricingLevels};
use schedule::{Measurement, Schedule};

const MAX_PASSES_PER_ROUND: usize = 6;
/// The first temperature, in mean multipliers and in short edges, whichever is less; and its least.
const FIRST_TEMPERATURE: f64 = 0.06;
const EDGE_TEMPERATURE: f64 = 0.15;
const LEAST_FIRST_TEMPERATURE: f64 = 0.002;
/// A row gathers momentum while it is off by this much, up to the limit.
const CLEARLY_OFF: f64 = 0.05;
const MAX_MOMENTUM: f64 = 100.0;
/// Near convergence this much is enough, or a shallow ridge would take for ever.
const SLIGHTLY_OFF: f64 = 0.01;
/// When elimination takes this share of the flow, the pool is filled again before the next step.
const MUCH_LOST: f64 = 0.25;
/// A flow that covers less than this share of the items has collapsed.
const COLLAPSE: f64 = 0.7;
/// Less flow than this is left out of the result.
const LEAST_FLOW: f64 = 1e-4;

/// Finds multipliers on any form of diagram, without an LP.
#[derive(Clone)]
pub struct Bundle {
    pool: Pool,
    /// Paths to start the pool with.
    seeds: Vec<Path>,
    multipliers: Multipliers,
    /// The last that a pricing pass has accepted.
    centre: Multipliers,
    /// By row: a factor on its reach, which grows while it keeps moving in the signed direction.
    /// A capacity cut may need a price of hundreds of temperatures.
    momentum: Multipliers,
    /// By location: the share of a path that it takes. Empty if that is not known.
    shares: Arc<[f64]>,
    schedule: Schedule,
    levels: PricingLevels,
    /// The latest.
    measurement: Measurement,
}

impl Bundle {
    /// Starts from `multipliers`, which should add up to about the cost of a solution.
    pub fn new(multipliers: Multipliers) -> Self {
        Self::with_short_edge(multipliers, f64::INFINITY)
    }

    /// The same if a usual edge between two items costs `edge`, in real units. Far from the depot,
    /// that is a small part of a multiplier, and a step of its size makes cycles negative.
    pub fn with_short_edge(multipliers: Multipliers, edge: f64) -> Self {
        let mean = multipliers.values.iter().sum::<f64>() / multipliers.values.len() as f64;
        let (mean, by_edge) = (mean.max(1e-3), EDGE_TEMPERATURE * edge);
        let schedule =
            Schedule::new(by_edge.clamp(LEAST_FIRST_TEMPERATURE * mean, FIRST_TEMPERATURE * mean));
        let (pool, seeds, momentum, shares, levels, measurement) = Default::default();
        let centre = multipliers.clone();
        Self { pool, seeds, multipliers, centre, momentum, shares, schedule, levels, measurement }
    }

    /// Tells it about what share of a path each location takes, so that it can raise the prices of
    /// the fleet and of capacity cuts in long steps.
    pub fn with_shares(self, shares: Vec<f64>) -> Self {
        Self { shares: shares.into(), ..self }
    }

    /// Goes on where another has left off, with its cheapest `paths` and at its `temperature`.
    pub fn resuming(self, paths: Vec<Path>, temperature: f64) -> Self {
        let mut bundle = Self { seeds: paths, ..self };
        bundle.schedule.temperature = temperature;
        bundle
    }

    /// The latest.
    pub fn multipliers(&self) -> &Multipliers {
        &self.multipliers
    }

    /// The `count` paths of the pool with the least reduced costs.
    pub fn cheapest_paths(&self, count: usize) -> Vec<Path> {
        let threshold = self.pool.quantile(count);
        let cheap = self.pool.columns.iter().filter(|column| column.reduced_cost < threshold);
        cheap.map(|column| &column.path).chain(&self.seeds).cloned().collect()
    }

    /// That of its smoothing, in real units.
    pub fn temperature(&self) -> f64 {
        self.schedule.temperature
    }

    fn flows(&self) -> impl Iterator<Item = (&Column, f64)> {
        let flow = |cost| flow_and_penalty(cost, self.schedule.temperature).0;
        self.pool.columns.iter().map(move |column| (column, flow(column.reduced_cost)))
    }

    /// Moves the multipliers towards the top of the smoothed bound.
    ///
    /// A path that is thousands of temperatures below zero can throw them so far down that no path
    /// has flow, and cold steps would take ages to return. Such a step is made again, hotter.
    fn climb(&mut self, problem: &mut FlowProblem) -> Result<(), FlowError> {
        let start = self.multipliers.values.clone();
        loop {
            self.step(problem)?;
            let visits = |(column, flow): (&Column, f64)| flow * column.path.items().count() as f64;
            let covered = self.flows().map(visits).sum::<f64>() / problem.constraints.items as f64;
            if covered > COLLAPSE || !self.schedule.reheat() {
                return Ok(());
            }
            self.multipliers.values.clone_from(&start);
            self.momentum.values.fill(1.0);
        }
    }

    /// Goes back to the centre and its `measurement`, but keeps the paths that the step has found.
    fn take_null_step(&mut self, problem: &mut FlowProblem, measurement: Measurement) {
        self.multipliers = self.centre.carried_to(problem.constraints);
        self.momentum.values.fill(1.0);
        self.measurement = Measurement { work: self.measurement.work, ..measurement };
        problem.work += self.pool.price(&self.multipliers.values);
    }

    fn step(&mut self, problem: &mut FlowProblem) -> Result<(), FlowError> {
        let (centre, temperature) = (&self.multipliers.values, self.schedule.temperature);
        let rows = problem.constraints;
        let basis = &Basis::new(rows, &self.shares);
        let has_ridges = basis.rows().next().is_some();
        let reach = |(row, momentum): (usize, &f64)| {
            // The row that counts the paths is off by as much as many items together.
            let size = if row < rows.first_cut_row() && !has_ridges {
                rows.range(row).start().max(1.0)
            } else {
                1.0
            };
            self.schedule.reach() * momentum.abs().max(1.0) / size
        };
        let reaches: &Vec<_> = &self.momentum.values.iter().enumerate().map(reach).collect();
        let proximal = ProximalStep {
            centre,
            basis,
            reaches,
            temperature,
            fixed: &[],
            is_fine: self.schedule.is_calm(),
            work: self.measurement.work,
        };
        let earlier_work = problem.work;
        let top = proximal.run(&mut self.pool, problem)?;
        self.levels.note_climb(problem.work - earlier_work);

        let may_hurry = !self.measurement.shows_poor_pool();
        let least_off = if self.measurement.is_fine() { SLIGHTLY_OFF } else { CLEARLY_OFF };
        self.measurement.drift = 0.0;
        for (row, momentum) in self.momentum.values.iter_mut().enumerate() {
            let off_by = (top[row] - centre[row]) / reaches[row];
            self.measurement.drift += reaches[row] * off_by * off_by;
            let goes_on = may_hurry && off_by * *momentum > 0.0 && off_by.abs() > least_off;
            let size = momentum.abs() * if goes_on { 2.0 } else { 0.5 };
            *momentum = size.clamp(1.0, MAX_MOMENTUM).copysign(off_by);
        }
        self.multipliers.values = basis.multipliers(centre, &top);
        Ok(())
    }
}

impl FlowSolver for Bundle {
    fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError> {
        let constraints = problem.constraints;
        let flow = |this: &Self| this.flows().map(|(_, flow)| flow).sum::<f64>();
        let earlier_flow = flow(self);
        self.pool.follow(problem.diagram, constraints);
        let has_lost_much = flow(self) < (1.0 - MUCH_LOST) * earlier_flow;
        self.multipliers = self.multipliers.carried_to(constraints);
        // Like a price, that of a cut is not negative after this, so only a rise keeps its speed.
        self.momentum = self.momentum.carried_to(constraints);
        let (mut columns, mut level) = (constraints.columns(), self.levels.thorough());
        if !self.levels.has_begun() {
            self.begin(problem, &mut columns)?;
        } else if has_lost_much {
            // A step on what is left would raise the multipliers of the bare items far too much.
            self.momentum.values.fill(1.0);
            self.price(problem, &mut columns, level)?;
        }
        for count in 1..=MAX_PASSES_PER_ROUND {
            if problem.is_closing() {
                self.schedule.close();
            }
            self.climb(problem)?;
            let earlier = self.measurement;
            let passes_left = problem.is_closing().then(|| problem.passes_left());
            level = if self.levels.is_proof_overdue(problem.limits) {
                Level::Complete
            } else {
                self.levels.next(passes_left, &self.measurement)
            };
            self.price(problem, &mut columns, level)?;
            if self.measurement.is_far_worse_than(&earlier) && self.schedule.shorten_steps() {
                self.take_null_step(problem, earlier);
                // The measurement is not of this pass, so it cannot confirm convergence.
                level = Level::Narrow;
                continue;
            }
            self.centre.clone_from(&self.multipliers);
            self.schedule.adapt(&self.measurement);
            if count > 1 && self.schedule.is_ready(&self.measurement) {
                break;
            }
        }
        let mut converged = self.schedule.end_round(&self.measurement);
        if converged && level != Level::Complete {
            self.price(problem, &mut columns, Level::Complete)?;
            converged = self.measurement.is_settled();
        }
        self.climb(problem)?;
        let carrying = self.flows().filter(|&(_, flow)| flow > LEAST_FLOW);
        let mut paths: Vec<_> =
            carrying.map(|(column, flow)| (column.path.clone(), flow)).collect();
        paths.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (multipliers, value) = (self.multipliers.clone(), self.measurement.value);
        Ok(Flow { paths, visited: vec![], multipliers, value, converged })
    }
}
