//! Costs from which a label is dominated, whatever its states.

use std::collections::BTreeMap;

use super::resources::Spent;

/// What one customer has seen. No label that arrives from now on is lighter than those.
#[derive(Clone)]
pub(super) struct DominanceBounds {
    /// For any label.
    pub general: i64,
    /// For those that have spent at least so much of the first secondary resource: a cost, and the
    /// least of the other resource for which it holds. The costs fall as the first rises.
    by_spending: BTreeMap<u64, (i64, u64)>,
}

impl DominanceBounds {
    pub const NONE: Self = Self { general: i64::MAX, by_spending: BTreeMap::new() };

    #[inline]
    pub fn at(&self, Spent([first, other]): Spent) -> i64 {
        if self.by_spending.is_empty() {
            return self.general;
        }
        let step = self.by_spending.range(..=first).next_back();
        let step = step.filter(|(_, (_, least))| *least <= other);
        step.map_or(self.general, |(_, &(cost, _))| cost.min(self.general))
    }

    #[inline]
    pub fn lower(&mut self, spent: Spent, cost: i64) {
        let Spent([first, other]) = spent;
        if spent == Spent::default() {
            self.general = self.general.min(cost);
        } else if cost < self.at(spent) {
            while let Some((&beaten, _)) =
                self.by_spending.range(first..).next().filter(|(_, step)| step.0 >= cost)
            {
                self.by_spending.remove(&beaten);
            }
            self.by_spending.insert(first, (cost, other));
        }
    }
}
