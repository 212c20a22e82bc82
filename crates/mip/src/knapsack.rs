//! Each side of a constraint is a knapsack over literals. Multipliers price those in integers.

use std::cmp::Reverse;

use colim_core::INFINITE;
use colim_edges::Bound;

/// A variable, and a value of it.
pub type Literal = (usize, bool);

/// A cost of one is two to this power in a price.
const SHIFT: u32 = 56;
/// What the multipliers may add up to, each times the size of its knapsack.
const MAX_PRICED: f64 = (1_u128 << 66) as f64;

/// The literals that hold may weigh no more than the capacity.
pub struct Knapsack {
    /// The heaviest comes first. Each weighs something.
    pub terms: Vec<(Literal, i64)>,
    pub capacity: i64,
    /// Of all terms.
    pub weight: i64,
}

impl Knapsack {
    pub fn new(mut terms: Vec<(Literal, i64)>, capacity: i64) -> Self {
        terms.sort_by_key(|&(_, weight)| Reverse(weight));
        Self { weight: terms.iter().map(|(_, weight)| weight).sum(), terms, capacity }
    }

    /// That which says that `sign` times the sum of the `terms` is at most `sign` times `limit`.
    pub fn of_side(terms: &[(usize, i64)], sign: i64, limit: i64) -> Self {
        let literal = |&(at, value): &(usize, i64)| ((at, sign * value > 0), value.abs());
        let least: i64 = terms.iter().map(|(_, value)| (sign * value).min(0)).sum();
        Self::new(terms.iter().map(literal).collect(), sign * limit - least)
    }

    pub fn can_overflow(&self) -> bool {
        self.weight > self.capacity
    }

    /// By how much these `values` exceed the capacity.
    pub fn excess(&self, values: &[bool]) -> i64 {
        let held = self.terms.iter().filter(|&&((at, value), _)| values[at] == value);
        held.map(|(_, weight)| weight).sum::<i64>() - self.capacity
    }
}

/// By variable and value: the knapsacks that have that literal, with its weight.
pub type Occurrences = Vec<[Vec<(usize, i64)>; 2]>;

pub fn occurrences(variables: usize, knapsacks: &[Knapsack]) -> Occurrences {
    let mut all: Occurrences = vec![Default::default(); variables];
    for (number, knapsack) in knapsacks.iter().enumerate() {
        for &((at, value), weight) in &knapsack.terms {
            all[at][usize::from(value)].push((number, weight));
        }
    }
    all
}

/// No solution costs less than the constant and the reduced costs of its ones.
pub struct Prices {
    pub reduced_costs: Vec<i128>,
    pub constant: i128,
}

impl Prices {
    /// Any `multipliers` will do: they are rounded to fixed point, and none is left negative.
    pub fn new(costs: &[i64], knapsacks: &[Knapsack], multipliers: &[f64]) -> Self {
        let priced = || {
            let all = knapsacks.iter().zip(multipliers.iter().copied());
            all.filter(|&(_, multiplier)| multiplier > 0.0 && multiplier.is_finite())
        };
        let size = |own: &Knapsack| (own.weight + own.capacity.abs()) as f64;
        let total: f64 = priced().map(|(own, multiplier)| multiplier * size(own)).sum();
        let scale = (MAX_PRICED / total).min(1.0) * (1_u64 << SHIFT) as f64;
        let mut reduced_costs = Vec::from_iter(costs.iter().map(|&own| i128::from(own) << SHIFT));
        let mut constant = 0;
        for (knapsack, multiplier) in priced() {
            let price = (multiplier * scale) as i128;
            constant -= price * i128::from(knapsack.capacity);
            for &((at, value), weight) in &knapsack.terms {
                let amount = price * i128::from(weight);
                reduced_costs[at] += if value { amount } else { -amount };
                constant += if value { 0 } else { amount };
            }
        }
        Self { reduced_costs, constant }
    }

    /// The bound on the solutions whose reduced costs are at least `least`.
    pub fn bound(&self, least: i128) -> Bound {
        let value = self.constant + least;
        let ticks = (-(-value >> SHIFT)).clamp((-INFINITE).into(), INFINITE.into()) as i64;
        Bound { ticks, unrounded: (value as f64 / (1_u64 << SHIFT) as f64).next_down() }
    }
}

pub fn whole(ticks: i64) -> Bound {
    Bound { ticks, unrounded: ticks as f64 }
}
