//! What all nodes of a run share.

use colim_core::{INFINITE, Incumbent, Limits, Route, Settings};
use colim_edges::Bound;
use colim_instance::{BinaryProgram, Constraint};
use colim_search::{Bounds, End};
use num_integer::Integer;

use crate::conflicts::is_clique;
use crate::knapsack::{Knapsack, Occurrences, occurrences, whole};

/// Costs here lack the constant of the objective, and count in its greatest common divisor.
pub struct Task<'a> {
    pub program: &'a BinaryProgram,
    pub settings: &'a Settings,
    pub limits: &'a Limits,
    pub costs: Vec<i64>,
    pub knapsacks: Vec<Knapsack>,
    /// By constraint: the knapsacks of its lower and its upper limit, unless those always hold.
    pub sides: Vec<[Option<usize>; 2]>,
    pub occurrences: Occurrences,
    /// The terms of all knapsacks.
    pub size: u64,
    /// How many knapsacks say more than their conflicts do.
    pub beyond_conflicts: usize,
    incumbent: &'a Incumbent,
    constant: i64,
    divisor: i64,
    /// More than any solution costs.
    ceiling: i64,
}

impl<'a> Task<'a> {
    pub fn new(
        program: &'a BinaryProgram,
        settings: &'a Settings,
        incumbent: &'a Incumbent,
        limits: &'a Limits,
    ) -> Self {
        let objective = &program.objective;
        let sign = if objective.maximises { -1 } else { 1 };
        let divisor = objective.coefficients.iter().fold(0, |all, own| own.gcd(&all)).max(1);
        let costs = Vec::from_iter(objective.coefficients.iter().map(|own| sign * own / divisor));
        let (mut knapsacks, mut sides) = (Vec::new(), Vec::new());
        for Constraint { terms, limits, .. } in &program.constraints {
            sides.push([(-1, limits[0]), (1, limits[1])].map(|(sign, limit)| {
                let knapsack = Knapsack::of_side(terms, sign, limit);
                knapsack.can_overflow().then(|| {
                    knapsacks.push(knapsack);
                    knapsacks.len() - 1
                })
            }));
        }
        Self {
            program,
            settings,
            limits,
            occurrences: occurrences(costs.len(), &knapsacks),
            size: knapsacks.iter().map(|own| own.terms.len() as u64 + 1).sum(),
            beyond_conflicts: knapsacks.iter().filter(|own| !is_clique(own)).count(),
            ceiling: costs.iter().map(|&cost| cost.max(0)).sum::<i64>() + 1,
            costs,
            knapsacks,
            sides,
            incumbent,
            constant: sign * objective.constant,
            divisor,
        }
    }

    /// The bound that needs no constraint.
    pub fn floor(&self) -> Bound {
        whole(self.costs.iter().map(|&cost| cost.min(0)).sum())
    }

    /// Solutions that cost this much or more are of no interest.
    pub fn cutoff(&self) -> i64 {
        Integer::div_ceil(&(self.incumbent.cutoff() - self.constant), &self.divisor)
            .min(self.ceiling)
    }

    pub fn has_upper_bound(&self) -> bool {
        self.cutoff() < self.ceiling
    }

    /// Keeps these `values` if they are the best solution so far. Returns whether they are one.
    pub fn offer(&self, values: &[bool]) -> bool {
        let is_feasible = self.knapsacks.iter().all(|own| own.excess(values) <= 0);
        let ones = || (0..values.len()).filter(|&at| values[at]);
        if is_feasible {
            let ticks = self.constant + self.divisor * ones().map(|at| self.costs[at]).sum::<i64>();
            self.incumbent.offer(ticks, || vec![Route::covering(ones().map(|at| at + 1))]);
        }
        is_feasible
    }

    /// The values of the best solution.
    #[cfg(feature = "scip")]
    pub fn best(&self) -> Option<Vec<bool>> {
        let mut values = vec![false; self.costs.len()];
        let routes = self.incumbent.solution()?.routes;
        routes.iter().flat_map(Route::items).for_each(|item| values[item - 1] = true);
        Some(values)
    }

    /// Takes note of a bound on the solutions below the cutoff.
    pub fn report(&self, bounds: &mut Bounds, bound: Bound) -> Result<(), End> {
        if bound.ticks >= self.cutoff() {
            return bounds.raise(INFINITE);
        }
        let ticks = self.constant + self.divisor * bound.ticks;
        let unrounded = bound.unrounded.mul_add(self.divisor as f64, self.constant as f64);
        let rounded_down =
            if unrounded < ticks as f64 { unrounded.next_down() } else { ticks as f64 };
        bounds.raise_with_fraction(ticks, rounded_down)
    }
}
