//! The state of the dynamic program.

use colim_search::Set;

/// The state after the start of a tour, or after several that were merged.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State<const W: usize> {
    /// The customers that one of them has yet to visit.
    pub open: Set<W>,
    /// When the first of them starts the service at its last location.
    pub time: i64,
    /// What the lightest of them carries then.
    pub load: i32,
    pub last: u16,
    /// How many customers each has yet to visit.
    pub left: u16,
}

impl<const W: usize> State<W> {
    /// How many of the open customers each has visited already.
    #[inline]
    pub fn spare(&self) -> usize {
        self.open.len() - self.left as usize
    }

    /// The least that the customers who are left can weigh together.
    #[inline]
    pub fn least_sum(&self, weight: impl Fn(usize) -> i64) -> i64 {
        let weights = self.open.members().map(weight);
        if self.spare() == 0 {
            return weights.sum();
        }
        let mut weights: Vec<_> = weights.collect();
        weights.select_nth_unstable(self.left as usize).0.iter().sum()
    }
}
