//! The linear relaxation. Its objective is never reported: the bound comes from its duals, rounded.

use colim_diagram::FlowError;
use colim_edges::{Bound, Candidate, Choice, PseudoCosts};
use colim_flow::{Algorithm, Basis, Column, Lp, Row};

use crate::assignment::Assignment;
use crate::knapsack::{Literal, Prices};
use crate::task::Task;

/// To break a constraint by its largest coefficient costs this many times all of the objective.
const PENALTY: f64 = 100.0;
const WHOLE: f64 = 1e-6;
const TRIALS: usize = 4;
const TRIAL_ITERATIONS: u32 = 20;

/// Costs and constraints are scaled to a largest coefficient of 1.
pub struct Linear {
    lp: Lp,
    /// What its columns are fixed to now.
    values: Vec<Option<bool>>,
    cost_scale: f64,
    row_scales: Vec<f64>,
    pseudo_costs: PseudoCosts<usize>,
    /// In steps of very roughly a nanosecond.
    pub work: u64,
}

/// What the relaxation of a node has shown.
pub struct Optimum {
    pub bound: Bound,
    /// By variable.
    pub point: Vec<f64>,
    /// What holds in each solution below the cutoff, by the reduced costs.
    pub implied: Vec<Literal>,
    pub basis: Basis,
    /// As the solver has it.
    value: f64,
}

fn largest(values: impl Iterator<Item = i64>) -> f64 {
    values.map(i64::abs).fold(1, i64::max) as f64
}

impl Linear {
    /// Constraints may be broken at a price, so that there always are duals.
    pub fn new(task: &Task) -> Result<Self, FlowError> {
        let cost_scale = largest(task.costs.iter().copied());
        let column = |&cost| Column { cost: cost as f64 / cost_scale, upper: 1.0, entries: vec![] };
        let (mut lp, columns) = (Lp::default(), Vec::from_iter(task.costs.iter().map(column)));
        let penalty = PENALTY * columns.iter().map(|own| own.cost.abs()).sum::<f64>().max(1.0);
        let (mut rows, mut row_scales, mut breaches) = (Vec::new(), Vec::new(), Vec::new());
        for (constraint, sides) in task.program.constraints.iter().zip(&task.sides) {
            let scale = largest(constraint.terms.iter().map(|&(_, value)| value));
            let mut limits = [f64::NEG_INFINITY, f64::INFINITY];
            for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
                let Some(knapsack) = sides[side] else { continue };
                limits[side] = constraint.limits[side] as f64 / scale;
                // After propagation, zeros for the free variables keep any other knapsack.
                if task.knapsacks[knapsack].terms.iter().any(|&((_, value), _)| !value) {
                    breaches.push(Column::new(penalty, vec![(rows.len(), sign)]));
                }
            }
            let entries = constraint.terms.iter().map(|&(at, value)| (at, value as f64 / scale));
            rows.push(Row { range: limits[0]..=limits[1], entries: entries.collect() });
            row_scales.push(scale);
        }
        lp.add_columns(&columns)?;
        lp.add_rows(&rows)?;
        lp.add_columns(&breaches)?;
        let (values, pseudo_costs) = (vec![None; columns.len()], PseudoCosts::default());
        Ok(Self { lp, values, cost_scale, row_scales, pseudo_costs, work: 0 })
    }

    pub fn solve(
        &mut self,
        task: &Task,
        assignment: &Assignment,
        basis: &Basis,
    ) -> Result<Optimum, FlowError> {
        for (at, (own, &wanted)) in self.values.iter_mut().zip(&assignment.values).enumerate() {
            if std::mem::replace(own, wanted) != wanted {
                self.lp.set_limits(at, limits(wanted))?;
            }
        }
        self.lp.set_basis(basis);
        let mut solution = self.lp.solve(Algorithm::DualSimplex, task.limits)?;
        self.work += work(task, solution.iterations);
        let mut multipliers = vec![0.0; task.knapsacks.len()];
        for ((dual, scale), sides) in solution.duals.iter().zip(&self.row_scales).zip(&task.sides) {
            if let Some(knapsack) = sides[usize::from(*dual < 0.0)] {
                multipliers[knapsack] = dual.abs() * self.cost_scale / scale;
            }
        }
        let prices = Prices::new(&task.costs, &task.knapsacks, &multipliers);
        let taken = |(&cost, value): (&i128, &Option<bool>)| match value {
            Some(value) => cost * i128::from(*value),
            None => cost.min(0),
        };
        let least = prices.reduced_costs.iter().zip(&assignment.values).map(taken).sum();
        let (costs, cutoff) = (&prices.reduced_costs, task.cutoff());
        let is_implied = |&at: &usize| prices.bound(least + costs[at].abs()).ticks >= cutoff;
        let implied = assignment.free().filter(is_implied).map(|at| (at, costs[at] < 0));
        solution.primal.truncate(task.costs.len());
        Ok(Optimum {
            bound: prices.bound(least),
            point: solution.primal,
            implied: implied.filter(|_| task.settings.fixing).collect(),
            basis: self.lp.basis(),
            value: solution.value,
        })
    }

    /// A free variable that is fractional in the last `optimum`, by short trials of both branches.
    pub fn branch(
        &mut self,
        task: &Task,
        (assignment, optimum): (&Assignment, &Optimum),
    ) -> Result<Option<Choice<usize>>, FlowError> {
        let Self { lp, pseudo_costs, cost_scale, work: total, .. } = self;
        let candidates = assignment.free().filter_map(|key| {
            let (value, [zeros, ones]) = (optimum.point[key], &task.occurrences[key]);
            let (distances, weight) = ([value, 1.0 - value], (zeros.len() + ones.len()) as f64);
            (WHOLE..1.0 - WHOLE).contains(&value).then_some(Candidate {
                key,
                value,
                distances,
                weight,
            })
        });
        let gap = task.cutoff() as f64 - optimum.bound.unrounded;
        pseudo_costs.choose((candidates, TRIALS), |candidate| {
            let mut gains = [0.0; 2];
            for (gain, value) in gains.iter_mut().zip([false, true]) {
                lp.set_limits(candidate.key, limits(Some(value)))?;
                let (reached, iterations) = lp.estimate(TRIAL_ITERATIONS, task.limits)?;
                *gain = ((reached - optimum.value) * *cost_scale).max(0.0).min(gap);
                *total += work(task, iterations);
                lp.set_basis(&optimum.basis);
            }
            lp.set_limits(candidate.key, limits(None))?;
            Ok(gains)
        })
    }
}

fn limits(value: Option<bool>) -> [f64; 2] {
    value.map_or([0.0, 1.0], |own| [f64::from(u8::from(own)); 2])
}

fn work(task: &Task, iterations: u64) -> u64 {
    100_000 + (iterations + 20) * (4 * task.size + 20 * task.sides.len() as u64)
}
