//! The subgradient method of Karahalios and van Hoeve, section 5.

use colim_diagram::{
    Constraints, Flow, FlowError, FlowProblem, FlowSolver, Multipliers, PATH_ROW, Path, Prices,
    Proof, Scale, slope,
};
use rustc_hash::FxHashMap;

use crate::{DisjointPaths, Packing, Update};

/// A round ends with this many steps, so that conflicts and cuts are separated in batches.
const STEPS_PER_ROUND: usize = 100;
/// The share of each step's paths in the averaged flow.
const AVERAGING: f64 = 0.02;
/// After this many steps without a better bound, the target comes halfway down.
const PATIENCE: usize = 40;
/// The first target is this share above the bound, and the last this share.
const FIRST_AMBITION: f64 = 0.05;
const LAST_AMBITION: f64 = 1e-5;
/// The ambition that a change of the problem restores.
const RENEWED_AMBITION: f64 = 2e-3;
/// What a round needs for each arc, roughly.
const BYTES_PER_ARC: usize = 24;

/// Polyak steps towards a target a little above the best bound. It needs an explicit diagram.
pub struct Subgradient {
    multipliers: Multipliers,
    best_value: f64,
    ambition: f64,
    steps_since_best: usize,
    averaged: FxHashMap<Path, f64>,
    /// The arcs and cuts of the last round.
    size: (u64, usize),
}

/// The bound that `packing` proves. It moves the marginal cost of a path into the path's price,
/// so that the shortfall also holds for fewer paths, as arc fixing needs.
fn proof(constraints: &Constraints, multipliers: &Multipliers, packing: &Packing) -> Proof {
    let (count, last) = (packing.marginal_costs.len(), packing.marginal_costs.last().copied());
    let path_price = match last.unwrap_or(0) {
        _ if count < *constraints.paths.start() => i64::MAX,
        last if last > 0 || count == *constraints.paths.end() => last,
        _ => 0,
    };
    let mut multipliers = multipliers.clone();
    multipliers.values[PATH_ROW] = Scale::real_from_fixed(path_price.into());
    let prices = Prices::new(constraints, &multipliers);
    let short = |&cost: &i64| i128::from(cost - prices.of_path()).min(0);
    Proof { shortfall: packing.marginal_costs.iter().map(short).sum(), prices }
}

impl Subgradient {
    /// Starts from `multipliers`.
    pub fn new(mut multipliers: Multipliers) -> Self {
        multipliers.values[PATH_ROW] = 0.0;
        let (best_value, ambition) = (f64::NEG_INFINITY, FIRST_AMBITION);
        let averaged = FxHashMap::default();
        Self { multipliers, best_value, ambition, steps_since_best: 0, averaged, size: (0, 0) }
    }

    fn step(&mut self, constraints: &Constraints, value: f64, activity: &[f64]) {
        self.steps_since_best += 1;
        if value > self.best_value + 1e-9 {
            (self.best_value, self.steps_since_best) = (value, 0);
        } else if self.steps_since_best >= PATIENCE {
            (self.ambition, self.steps_since_best) = (self.ambition / 2.0, 0);
        }
        let values = &mut self.multipliers.values;
        let slope = |row| slope(&constraints.range(row), values[row], activity[row]);
        let slopes: Vec<_> = (1..values.len()).map(slope).collect();
        let squared: f64 = slopes.iter().map(|slope| slope * slope).sum();
        let target = self.best_value + self.ambition * self.best_value.abs().max(1.0);
        let length = (target - value) / squared.max(1.0);
        values[1..].iter_mut().zip(slopes).for_each(|(value, slope)| *value += length * slope);
        values[constraints.first_cut_row()..].iter_mut().for_each(|value| *value = value.max(0.0));
    }

    fn average(&mut self, paths: Vec<Path>) {
        let share = if self.averaged.is_empty() { 1.0 } else { AVERAGING };
        self.averaged.retain(|_, flow| {
            *flow *= 1.0 - share;
            *flow > AVERAGING / 50.0
        });
        paths.into_iter().for_each(|path| *self.averaged.entry(path).or_default() += share);
    }
}

impl FlowSolver for Subgradient {
    fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError> {
        let constraints = problem.constraints;
        let diagram = problem.diagram.explicit().ok_or(FlowError::NotExplicit)?;
        problem.limits.reserve(diagram.arc_slots() * BYTES_PER_ARC)?;
        let size = (diagram.arc_slots() as u64, constraints.cuts.len());
        if std::mem::replace(&mut self.size, size) != size {
            self.ambition = self.ambition.max(RENEWED_AMBITION);
        }
        self.multipliers = self.multipliers.carried_to(constraints);
        let (disjoint, mut columns) = (DisjointPaths::new(diagram), constraints.columns());
        for _ in 0..STEPS_PER_ROUND {
            let costs = diagram.reduced_costs(&Prices::new(constraints, &self.multipliers));
            let count = constraints.paths.clone();
            let packing = disjoint.cheapest(&costs, count, Update::Branch, problem.limits)?;
            let proof = proof(constraints, &self.multipliers, &packing);
            let value = proof.real();
            problem.work += 10 * costs.len() as u64;
            problem.ledger.record(proof)?;
            let mut activity = vec![0.0; constraints.rows()];
            for (row, coefficient) in packing.paths.iter().flat_map(|path| columns.of(path)) {
                activity[row] += coefficient;
            }
            self.step(constraints, value, &activity);
            self.average(packing.paths);
        }
        let mut paths: Vec<_> = self.averaged.iter().map(|(path, &f)| (path.clone(), f)).collect();
        paths.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (multipliers, converged) = (self.multipliers.clone(), self.ambition < LAST_AMBITION);
        Ok(Flow { paths, multipliers, value: self.best_value, converged })
    }
}
