//! Which locations come before which.

use fixedbitset::FixedBitSet;

/// A transitive order. The depot is in it twice: as 0 before all, and as the *end* after all,
/// whose number is that of the locations.
pub struct Order {
    pub(crate) before: Vec<FixedBitSet>,
    pub(crate) after: Vec<FixedBitSet>,
}

impl Order {
    /// `precedes` says of two customers whether every tour has the first before the second.
    pub fn new(locations: usize, precedes: impl Fn(usize, usize) -> bool) -> Self {
        let (end, none) = (locations, FixedBitSet::with_capacity(locations + 1));
        let (mut before, mut after) = (vec![none.clone(); end + 1], vec![none; end + 1]);
        for (first, then) in (0..end).flat_map(|first| (1..=end).map(move |then| (first, then))) {
            if first == 0 || then == end || precedes(first, then) {
                before[then].insert(first);
                after[first].insert(then);
            }
        }
        Self { before, after }
    }

    /// The pairs that no others imply, those with the depot too.
    pub fn direct_pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = self
            .after
            .iter()
            .zip(0..)
            .flat_map(|(after, first)| after.ones().map(move |then| [first, then]));
        pairs.filter(|&[first, then]| self.after[first].is_disjoint(&self.before[then]))
    }

    pub(crate) fn end(&self) -> usize {
        self.before.len() - 1
    }

    pub(crate) fn set_of(&self, members: impl IntoIterator<Item = usize>) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.before.len());
        set.extend(members);
        set
    }

    /// What a tour cannot visit between the last location of `from` and the first of `to`.
    pub(crate) fn outside(&self, from: &FixedBitSet, to: &FixedBitSet) -> FixedBitSet {
        let mut outside = self.set_of([]);
        from.ones().for_each(|first| outside.union_with(&self.before[first]));
        to.ones().for_each(|then| outside.union_with(&self.after[then]));
        outside
    }
}
