//! Which items each location remembers.

use crate::{Item, NO_ITEM, Path};

/// A walk remembers an item for as long as it stays on locations that hold that item.
///
/// Each item has one bit of a word, chosen so that the items that a location holds never share.
#[derive(Clone, Debug)]
pub(super) struct Memory {
    /// By location, itself included.
    held: Vec<Vec<Item>>,
    /// By item: the locations that hold it.
    holders: Vec<Vec<Item>>,
    bits: Vec<u64>,
    /// By location: the bits of the items that it holds.
    taken: Vec<u64>,
}

impl Memory {
    /// The memory in which each location holds only itself.
    pub fn new(items: usize) -> Self {
        let own = |item| if item == NO_ITEM { vec![] } else { vec![item] };
        let held: Vec<_> = (0..=items).map(own).collect();
        let bits: Vec<_> = (0..=items).map(|item| 1 << (item % 64)).collect();
        Self { holders: held.clone(), held, taken: bits.clone(), bits }
    }

    #[inline]
    pub fn bit(&self, item: Item) -> u64 {
        self.bits[item]
    }

    pub fn held(&self, location: Item) -> &[Item] {
        &self.held[location]
    }

    pub fn holders(&self, item: Item) -> &[Item] {
        &self.holders[item]
    }

    /// Lets `location` hold `item`. Returns false if it does already, or if no bit is free.
    pub fn hold(&mut self, location: Item, item: Item) -> bool {
        if self.held[location].contains(&item) {
            return false;
        }
        if self.taken[location] & self.bits[item] != 0 {
            let holders = self.holders[item].iter();
            let free = !holders.fold(self.taken[location], |all, &h| all | self.taken[h]);
            if free == 0 {
                return false;
            }
            let bit = 1 << free.trailing_zeros();
            for &holder in &self.holders[item] {
                self.taken[holder] ^= self.bits[item] | bit;
            }
            self.bits[item] = bit;
        }
        self.taken[location] |= self.bits[item];
        self.held[location].push(item);
        self.holders[item].push(location);
        true
    }

    /// Whether `path` returns to no item that it still remembers.
    pub fn allows(&self, path: &Path) -> bool {
        path.conflicts().all(|(first, second)| {
            let item = path.labels[first].item();
            path.labels[first + 1..second].iter().any(|l| !self.held[l.item()].contains(&item))
        })
    }

    /// Forbids the shortest cycle of `path`, at every load. Returns whether anything changed.
    pub fn forbid_cycle(&mut self, path: &Path) -> bool {
        let Some((first, second)) = path.conflicts().min_by_key(|(first, second)| second - first)
        else {
            return false;
        };
        let item = path.labels[first].item();
        let inside = path.labels[first + 1..second].iter();
        inside.filter(|label| self.hold(label.item(), item)).count() > 0
    }
}
