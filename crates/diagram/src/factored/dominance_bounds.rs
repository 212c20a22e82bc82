//! Quick tests that show a label to be dominated before it is compared with others one by one.
//! They know the secondary resource by its [ranks](super::resources::Resource::ranks).

use super::pricing::NO_COST;

const BANDS: u32 = 32;

/// By band of ranks and by target: only labels that cost less are of use.
pub(super) struct DominanceBounds {
    costs: Vec<i64>,
    targets: usize,
    band_shift: u32,
}

impl DominanceBounds {
    pub fn new(targets: usize, max_rank: i32) -> Self {
        let band_shift = (max_rank as u32 / BANDS + 1).next_power_of_two().ilog2();
        let bands = (max_rank >> band_shift) as usize + 1;
        Self { costs: vec![NO_COST; bands * targets], targets, band_shift }
    }

    #[inline(always)]
    pub fn get(&self, target: usize, rank: i32) -> i64 {
        self.costs[(rank >> self.band_shift) as usize * self.targets + target]
    }

    /// Those of all targets.
    #[inline(always)]
    pub fn band(&self, rank: i32) -> &[i64] {
        &self.costs[(rank >> self.band_shift) as usize * self.targets..][..self.targets]
    }

    /// Dismisses labels from this `rank` and `cost` up. Returns whether that is news.
    #[inline(always)]
    pub fn lower(&mut self, target: usize, rank: i32, cost: i64) -> bool {
        self.lower_band(target, rank + (1 << self.band_shift) - 1, cost)
    }

    /// The same from the least rank that shares a band with this one.
    #[inline(always)]
    pub fn lower_band(&mut self, target: usize, rank: i32, cost: i64) -> bool {
        let band = rank >> self.band_shift;
        let (mut place, mut is_news) = (band as usize * self.targets + target, false);
        while let Some(bound) = self.costs.get_mut(place).filter(|bound| cost < **bound) {
            (*bound, is_news) = (cost, true);
            place += self.targets;
        }
        is_news
    }
}

/// The pairs of rank and cost that no other beats in both, by rising rank.
#[derive(Default)]
pub(super) struct ParetoFront(Vec<(i32, i64)>);

impl ParetoFront {
    /// Takes note of a label, and returns whether none so far is known to be as good.
    pub fn is_improved_by(&mut self, [low, high]: [i32; 2], cost: i64) -> bool {
        let covers = |rank: i32| {
            let after = self.0.partition_point(|pair| pair.0 <= rank);
            after > 0 && self.0[after - 1].1 <= cost
        };
        if covers(high) {
            return low < high && !covers(low);
        }
        let first = self.0.partition_point(|pair| pair.0 < high);
        let end = first + self.0[first..].partition_point(|pair| pair.1 >= cost);
        self.0.splice(first..end, [(high, cost)]);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_holds_only_from_its_own_rank_up() {
        let mut bounds = DominanceBounds::new(1, 1000);
        bounds.lower(0, 45, 7);
        assert_eq!([44, 1000].map(|rank| bounds.get(0, rank)), [NO_COST, 7]);
    }
}
