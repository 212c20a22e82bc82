//! All that the precedences imply. Location 0 is the start, and one more than the last is the end.

use colim_instance::Sequence;
use fixedbitset::FixedBitSet;

pub(super) struct Order {
    /// By location: those that every tour visits earlier.
    pub earlier: Vec<FixedBitSet>,
    /// And later.
    pub later: Vec<FixedBitSet>,
}

impl Order {
    pub fn of(instance: &Sequence) -> Self {
        let end = instance.routing().locations();
        let mut later = vec![FixedBitSet::with_capacity(end + 1); end + 1];
        later[0].insert_range(1..);
        later[1..end].iter_mut().for_each(|set| set.insert(end));
        instance.precedences().iter().for_each(|&[first, then]| later[first].insert(then));
        for middle in 1..end {
            let beyond = later[middle].clone();
            later.iter_mut().filter(|set| set[middle]).for_each(|set| set.union_with(&beyond));
        }
        let mut earlier = vec![FixedBitSet::with_capacity(end + 1); end + 1];
        for (first, set) in later.iter().enumerate() {
            set.ones().for_each(|then| earlier[then].insert(first));
        }
        Self { earlier, later }
    }

    /// Whether a tour can go straight from `tail` to `head`, which may be the end.
    pub fn allows(&self, tail: usize, head: usize) -> bool {
        !self.later[head][tail] && self.later[tail].is_disjoint(&self.earlier[head])
    }
}
