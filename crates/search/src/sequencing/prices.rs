//! Multipliers in fixed point, so that the bounds which they give are exact.

use colim_core::{INFINITE, Item};

use super::diagram::{Diagram, Edge};

/// The costs of a path, and all the prices that count for it, each add up to at most this.
const MAX_SUM: i64 = 1 << 58;
const MAX_SHIFT: u32 = 20;

/// How large the numbers of a diagram can get.
#[derive(Clone, Copy)]
pub(super) struct Range {
    dearest: i64,
    /// No term of a sum may be larger.
    room: i64,
}

impl Range {
    /// It also holds for each diagram with fewer paths. `None` if the costs alone could overflow.
    pub fn of(diagram: &Diagram, items: usize) -> Option<Self> {
        let depth = diagram.backward([0, 0], |most: usize, _, rest| most.max(rest + 1))[0];
        let dearest = diagram.edges.iter().map(|edge| edge.cost.abs()).fold(1, i64::max);
        let room = MAX_SUM / (depth + items + 1) as i64;
        (dearest <= room).then_some(Self { dearest, room })
    }
}

/// In units of 2^-`shift` ticks.
pub(super) struct Prices {
    shift: u32,
    /// By item. That of no item is zero.
    of_items: Vec<i64>,
    pub total: i64,
}

impl Prices {
    /// Any `multipliers` in ticks will do, as long as those of optional items are not positive.
    pub fn new(multipliers: &[f64], Range { dearest, room }: Range) -> Self {
        let largest = multipliers.iter().map(|value| value.abs() as i64).fold(dearest, i64::max);
        let shift = (room / largest).max(1).ilog2().min(MAX_SHIFT);
        let scaled = |value: &f64| ((value * f64::from(1 << shift)) as i64).clamp(-room, room);
        let of_items: Vec<_> = multipliers.iter().map(scaled).collect();
        Self { shift, total: of_items.iter().sum(), of_items }
    }

    #[inline]
    pub fn of(&self, item: Item) -> i64 {
        self.of_items[item]
    }

    #[inline]
    pub fn reduced(&self, edge: &Edge) -> i64 {
        (edge.cost << self.shift) - self.of_items[edge.item as usize]
    }

    /// Rounded up, as a bound may be.
    #[inline]
    pub fn ticks(&self, amount: i64) -> i64 {
        -(-amount >> self.shift)
    }

    pub fn unrounded_ticks(&self, amount: i64) -> f64 {
        amount as f64 / f64::from(1 << self.shift)
    }

    /// The highest reduced cost of a solution below `cutoff`.
    pub fn limit(&self, cutoff: i64) -> i64 {
        let limit = (i128::from(cutoff - 1) << self.shift) - i128::from(self.total);
        limit.clamp((-INFINITE).into(), INFINITE.into()) as i64
    }
}
