//! Quick tests that dismiss a partial path before it is compared with others one by one.

use super::pricing::NO_COST;

const BANDS: u32 = 32;

/// By band of excess and by target: only arrivals that cost less are of use.
pub(super) struct Ceilings {
    costs: Vec<i64>,
    targets: usize,
    band_shift: u32,
}

impl Ceilings {
    /// For arrivals with up to `most_excess`.
    pub fn new(targets: usize, most_excess: i32) -> Self {
        let band_shift = (most_excess as u32 / BANDS + 1).next_power_of_two().ilog2();
        let bands = (most_excess >> band_shift) as usize + 1;
        Self { costs: vec![NO_COST; bands * targets], targets, band_shift }
    }

    #[inline(always)]
    pub fn get(&self, target: usize, excess: i32) -> i64 {
        self.costs[(excess >> self.band_shift) as usize * self.targets + target]
    }

    /// Dismisses arrivals from this `excess` and `cost` up. Returns whether that is news.
    #[inline(always)]
    pub fn lower(&mut self, target: usize, excess: i32, cost: i64) -> bool {
        let band = (excess + (1 << self.band_shift) - 1) >> self.band_shift;
        let (mut place, mut is_news) = (band as usize * self.targets + target, false);
        while let Some(ceiling) = self.costs.get_mut(place).filter(|ceiling| cost < **ceiling) {
            (*ceiling, is_news) = (cost, true);
            place += self.targets;
        }
        is_news
    }
}

/// The pairs of excess and cost that no other beats in both, by rising excess.
#[derive(Default)]
pub(super) struct Records(Vec<(i32, i64)>);

impl Records {
    /// Takes note of a pair, and returns whether none so far was as good.
    pub fn are_beaten_by(&mut self, excess: i32, cost: i64) -> bool {
        let after = self.0.partition_point(|record| record.0 <= excess);
        if after > 0 && self.0[after - 1].1 <= cost {
            return false;
        }
        let first = after - usize::from(after > 0 && self.0[after - 1].0 == excess);
        let end = after + self.0[after..].partition_point(|record| record.1 >= cost);
        self.0.splice(first..end, [(excess, cost)]);
        true
    }
}
