//! Between the engine's ticks and the user's units. No conversion makes a bound claim more.

use colim_problems::Problem;

use crate::Progress;

/// Up to here, a count of ticks divided by a power of ten prints as its exact decimal.
const EXACT_TICKS: i64 = 10i64.pow(15);
/// More than any solution costs, with room left for the engine's sums.
const UNREACHABLE_TICKS: f64 = (1u64 << 60) as f64;

/// The lower bound, the relaxation bound and the upper bound.
type Bounds = (f64, f64, Option<f64>);

pub(crate) struct Units {
    pub ticks_per_unit: f64,
    /// The most that a solution's true cost exceeds its ticks.
    pub lost_ticks: i64,
    /// The user's upper bound.
    pub given: Option<f64>,
    /// If so, the engine's ticks are negated, and it is they that may exceed the true value.
    pub maximises: bool,
    /// No solution has fewer.
    pub least_ticks: i64,
}

impl Units {
    pub fn of(problem: &dyn Problem, given: Option<f64>) -> Self {
        let (ticks_per_unit, lost_ticks) = problem.precision();
        let (ticks_per_unit, maximises) = (ticks_per_unit as f64, problem.maximises());
        Self { ticks_per_unit, lost_ticks, given, maximises, least_ticks: problem.least_ticks() }
    }

    /// The user's upper bound, rounded up to whole ticks.
    pub fn given_ticks(&self) -> Option<i64> {
        let given = self.given?;
        let nearest = (given * self.ticks_per_unit).round();
        let ticks = if nearest / self.ticks_per_unit < given { nearest + 1.0 } else { nearest };
        (ticks < UNREACHABLE_TICKS).then_some(ticks.max(-UNREACHABLE_TICKS) as i64)
    }

    /// A lower bound, which may still exceed the user's upper bound.
    pub fn lower(&self, ticks: i64) -> f64 {
        let units = ticks.max(self.least_ticks) as f64 / self.ticks_per_unit;
        if ticks < EXACT_TICKS { units } else { units.next_down().next_down() }
    }

    /// An upper bound on a maximum.
    pub fn upper(&self, ticks: i64) -> f64 {
        let units = ticks.max(self.least_ticks) as f64 / self.ticks_per_unit;
        if ticks < EXACT_TICKS { units } else { units.next_up().next_up() }
    }

    /// Whether rounding the costs down could account for all that lies between `bound` and `cost`.
    pub fn is_within_rounding(&self, bound: f64, cost: f64) -> bool {
        (cost - bound) * self.ticks_per_unit < self.lost_ticks as f64
    }

    fn fractional_lower(&self, ticks: f64) -> f64 {
        let ticks = ticks.max(self.least_ticks as f64);
        let units = ticks / self.ticks_per_unit;
        let rounded_up = units.mul_add(self.ticks_per_unit, -ticks) > 0.0;
        if rounded_up { units.next_down() } else { units }
    }

    /// Converts `progress`. `solution_cost` is the true cost of the best solution, where known.
    pub fn progress(
        &self,
        progress: &colim_core::Progress,
        solution_cost: Option<f64>,
        seconds: f64,
    ) -> Progress {
        let (lower_bound, relaxation_bound, upper_bound) = match self.maximises {
            true => self.bounds_on_maximum(progress, solution_cost),
            false => self.bounds_on_minimum(progress, solution_cost),
        };
        Progress {
            seconds,
            lower_bound,
            relaxation_bound,
            upper_bound,
            rounds: progress.round,
            nodes: progress.nodes,
            arcs: progress.arcs,
            conflicts: progress.conflicts,
            cuts: progress.cuts,
        }
    }

    fn bounds_on_minimum(&self, ticks: &colim_core::Progress, cost: Option<f64>) -> Bounds {
        let at_most = |ticks: i64| (ticks + self.lost_ticks) as f64 / self.ticks_per_unit;
        let found = cost.or(ticks.upper_bound.map(at_most));
        let lower = self.lower(ticks.lower_bound).min(self.given.unwrap_or(f64::INFINITY));
        let relaxation = self.fractional_lower(ticks.relaxation_bound).min(lower);
        (lower, relaxation, found.into_iter().chain(self.given).reduce(f64::min))
    }

    fn bounds_on_maximum(&self, negated: &colim_core::Progress, gain: Option<f64>) -> Bounds {
        let at_least = negated.upper_bound.map_or(self.least_ticks, |own| -own - self.lost_ticks);
        let (found, upper) =
            (gain.unwrap_or(self.lower(at_least)), self.upper(-negated.lower_bound));
        // Adding zero takes the sign from a negative zero.
        (found, (-negated.relaxation_bound / self.ticks_per_unit).max(upper) + 0.0, Some(upper))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn units(ticks_per_unit: f64, given: f64) -> Units {
        Units {
            ticks_per_unit,
            lost_ticks: 0,
            given: Some(given),
            maximises: false,
            least_ticks: 0,
        }
    }

    #[test]
    fn a_given_bound_is_rounded_up_only_when_it_is_off_the_grid() {
        assert_eq!(units(1.0, 784.0).given_ticks(), Some(784));
        assert_eq!(units(1.0, 784.2).given_ticks(), Some(785));
        assert_eq!(units(100.0, 1.1).given_ticks(), Some(110));
        assert_eq!(units(1e6, 1e300).given_ticks(), None);
    }

    #[test]
    fn lower_bounds_are_never_rounded_up() {
        let huge = (1 << 55) + 7;
        assert!(units(1.0, 0.0).lower(huge) as i64 <= huge);
        assert_eq!(units(10.0, 0.0).lower(8273), 827.3);
        // The float nearest to 0.1 is above it.
        assert!(units(10.0, 0.0).fractional_lower(1.0) < 0.1);
    }

    #[test]
    fn no_bound_exceeds_the_given_one() {
        let mut ticks = colim_core::Progress::default();
        (ticks.lower_bound, ticks.relaxation_bound, ticks.upper_bound) = (785, 784.9, Some(785));
        let shown = units(1.0, 784.2).progress(&ticks, None, 0.0);
        assert_eq!((shown.lower_bound, shown.relaxation_bound), (784.2, 784.2));
        assert_eq!((shown.upper_bound, shown.gap_percent()), (Some(784.2), Some(0.0)));
    }

    #[test]
    fn only_inexact_costs_excuse_a_gap() {
        let units = |lost_ticks| Units {
            ticks_per_unit: 1e6,
            lost_ticks,
            given: None,
            maximises: false,
            least_ticks: 0,
        };
        assert!(units(400).is_within_rounding(5474.835267, 5474.835634));
        assert!(!units(300).is_within_rounding(5474.835267, 5474.835634));
        assert!(!units(0).is_within_rounding(5474.835267, 5474.835268));
    }
}
