//! The pricing passes of the bundle method, and how it prepares those that prove a bound.

use colim_diagram::{Columns, FlowError, FlowProblem, Multipliers, PricingPass, Request, Scale};

use super::Bundle;
use super::levels::Level;
use super::repair::repair;
use super::schedule::Measurement;
use crate::pool::{Column, paths_wanted};

/// A pricing pass returns paths with a reduced cost below this many temperatures.
const WANTED_BELOW: f64 = 4.0;
/// The first pricing pass takes far dearer ones, so that every item is covered.
const FIRST_WANTED_BELOW: f64 = 200.0;
/// A dear proof is prepared by so many heuristic passes at most, while the correction is more than
/// this many smoothing losses.
const REPAIRS: usize = 4;
const WORTH_REPAIR: f64 = 0.3;
/// After so many, none begins with time for fewer complete passes than this.
const SURE_REPAIRS: usize = 2;
const LAST_REPAIR: f64 = 1.5;
/// Another complete pass follows a repair only if the correction has fallen to this share.
const USEFUL_FALL: f64 = 0.9;
/// A run with time for fewer complete passes than this cannot count on one at its end.
const FEW_PASSES: f64 = 5.0;
/// Better prices, memory and cuts make a pass about so many times slower than at the start.
const LATER_SLOWDOWN: u64 = 2;

impl Bundle {
    /// Fills the pool, and proves the first guess if the next proof is far off or in doubt.
    pub(super) fn begin(
        &mut self,
        problem: &mut FlowProblem,
        columns: &mut Columns,
    ) -> Result<(), FlowError> {
        let mut seeds = std::mem::take(&mut self.seeds);
        seeds.retain(|path| problem.diagram.contains(path));
        self.pool.add(seeds, problem.constraints, columns);
        self.pool.price(&self.multipliers.values);
        let hasty = Request { hasty: true, ..Request::complete(0) };
        let has_bound = problem.price(&self.multipliers, hasty)?.0.complete;
        self.price(problem, columns, self.levels.thorough())?;
        if !has_bound && !problem.has_proved {
            if problem.passes_left() < FEW_PASSES {
                self.prove((problem, columns), &mut self.multipliers.clone(), 0.0)?;
            }
            (problem.pass_work, problem.has_proved) = (LATER_SLOWDOWN * problem.pass_work, false);
        }
        Ok(())
    }

    /// Adds to the pool what a pricing pass finds under `multipliers`. Also returns their bound.
    fn collect(
        &mut self,
        (problem, columns): (&mut FlowProblem, &mut Columns),
        multipliers: &Multipliers,
        level: Level,
    ) -> Result<(PricingPass, f64), FlowError> {
        let items = problem.constraints.items;
        let below = if self.pool.columns.is_empty() { FIRST_WANTED_BELOW } else { WANTED_BELOW };
        let is_overdue = self.levels.is_proof_overdue(problem.limits);
        let request = Request {
            below: Scale::fixed_from_real(below * self.schedule.temperature),
            width: self.levels.width(level),
            is_sparse: level == Level::Narrow,
            max_work: if is_overdue || problem.is_closing() || self.schedule.is_calm() {
                u64::MAX
            } else {
                self.levels.max_work(level)
            },
            sharpen: !is_overdue && (problem.is_closing() || self.levels.is_proof_due()),
            ..Request::complete(paths_wanted(items))
        };
        let (mut pass, bound) = problem.price(multipliers, request)?;
        self.pool.make_room(items);
        self.pool.add(std::mem::take(&mut pass.paths), problem.constraints, columns);
        Ok((pass, bound))
    }

    /// Makes a pricing pass at this `level`, and measures the progress.
    pub(super) fn price(
        &mut self,
        problem: &mut FlowProblem,
        columns: &mut Columns,
        level: Level,
    ) -> Result<(), FlowError> {
        let (items, temperature) = (problem.constraints.items, self.schedule.temperature);
        let loss = |(path, flow): (&Column, f64)| flow * (path.reduced_cost.max(0.0) + temperature);
        let smoothing_loss: f64 = self.flows().map(loss).sum();
        let mut point = self.multipliers.clone();
        let (is_closing, earlier_work) = (problem.is_closing(), problem.work);
        let is_repaired =
            self.levels.is_proof_dear() || self.levels.is_repair_due(is_closing, &self.measurement);
        let (pass, bound) = if level == Level::Complete && is_repaired {
            let proof = self.prove((problem, columns), &mut point, smoothing_loss)?;
            self.levels.note_repair(problem.work - earlier_work);
            proof
        } else {
            self.collect((problem, columns), &point, level)?
        };
        if level == Level::Complete && !is_repaired {
            self.measurement.correction = -Scale::real_from_fixed(pass.correction);
        }
        problem.work += self.pool.price(&self.multipliers.values);
        let lowered = self.multipliers.values.iter().zip(&point.values).map(|(from, to)| from - to);
        let base = bound - Scale::real_from_fixed(pass.correction) + lowered.sum::<f64>();
        self.measurement = Measurement {
            value: base + smoothing_loss / 2.0,
            smoothing_loss,
            infeasibility: self.pool.infeasibility(items),
            work: pass.work,
            ..self.measurement
        };
        self.levels.note(level, &self.measurement, pass.complete_work);
        Ok(())
    }

    /// Makes the most of a complete pass, by lowering `point` wherever a path is negative. If it is
    /// dear, heuristic passes find those paths, and it is repeated only near the time limit.
    fn prove(
        &mut self,
        (problem, columns): (&mut FlowProblem, &mut Columns),
        point: &mut Multipliers,
        smoothing_loss: f64,
    ) -> Result<(PricingPass, f64), FlowError> {
        let items = problem.constraints.items;
        let is_dear = self.levels.is_proof_dear();
        for count in (0..REPAIRS).filter(|_| is_dear) {
            if count >= SURE_REPAIRS && problem.passes_left() < LAST_REPAIR {
                break;
            }
            let (pass, _) = self.collect((problem, columns), point, Level::Wide)?;
            problem.work += repair(&mut point.values, &mut self.pool, items);
            if -Scale::real_from_fixed(pass.correction) < WORTH_REPAIR * smoothing_loss {
                break;
            }
        }
        let mut earlier_correction = f64::INFINITY;
        loop {
            let (pass, bound) = self.collect((problem, columns), point, Level::Complete)?;
            let correction = -Scale::real_from_fixed(pass.correction);
            let has_fallen =
                correction < USEFUL_FALL * std::mem::replace(&mut earlier_correction, correction);
            if is_dear && !problem.is_closing()
                || !has_fallen
                || correction <= WORTH_REPAIR * smoothing_loss
            {
                return Ok((pass, bound));
            }
            problem.work += repair(&mut point.values, &mut self.pool, items);
        }
    }
}
