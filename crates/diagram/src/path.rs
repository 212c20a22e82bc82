//! Paths and the labels on their arcs.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// Something that a solution covers exactly once, numbered from 1.
pub type Item = usize;

/// The item of an arc that covers nothing. In a network, walks start and end there.
pub const NO_ITEM: Item = 0;

/// Scattered bits for `item`. Their exclusive or hashes a set.
pub(crate) fn item_key(item: Item) -> u64 {
    fastrand::Rng::with_seed(item as u64).u64(..)
}

/// The decision on an arc: an item, and one of up to 65,536 ways to cover it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u32);

impl Label {
    const ITEM_BITS: u32 = 16;

    /// The label that covers `item` in the model's only or first way.
    pub fn new(item: Item) -> Self {
        Self::with_mode(item, 0)
    }

    /// The label that covers `item` in the way that the model numbers `mode`.
    pub fn with_mode(item: Item, mode: u16) -> Self {
        debug_assert!(item < 1 << Self::ITEM_BITS);
        Self(u32::from(mode) << Self::ITEM_BITS | item as u32)
    }

    /// The labels of the path that covers `items` in order and then ends.
    pub fn covering(items: impl IntoIterator<Item = Item>) -> Vec<Self> {
        items.into_iter().chain([NO_ITEM]).map(Self::new).collect()
    }

    /// The items that `labels` cover, in order and with repeats.
    pub fn items(labels: &[Self]) -> impl DoubleEndedIterator<Item = Item> + Clone {
        labels.iter().map(|label| label.item()).filter(|&item| item != NO_ITEM)
    }

    /// The item covered, or [`NO_ITEM`].
    pub fn item(self) -> Item {
        (self.0 & ((1 << Self::ITEM_BITS) - 1)) as Item
    }

    /// The way in which the item is covered.
    pub fn mode(self) -> u16 {
        (self.0 >> Self::ITEM_BITS) as u16
    }
}

/// A path from the root to the terminal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Path {
    /// The labels of its arcs, the one into the terminal included.
    pub labels: Vec<Label>,
    /// The sum of its arc costs, in the model's integer ticks.
    pub cost: i64,
    /// The heads of its arcs in an explicit diagram. Other forms leave this empty.
    pub nodes: Vec<u32>,
}

impl Path {
    /// The path that covers `items` in order and then ends.
    pub fn covering(items: impl IntoIterator<Item = Item>, cost: i64) -> Self {
        Self { labels: Label::covering(items), cost, nodes: Vec::new() }
    }

    /// The items covered, in order and with repeats.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = Item> + Clone + '_ {
        Label::items(&self.labels)
    }

    /// The positions of each two consecutive labels that cover the same item.
    pub fn conflicts(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.labels.iter().enumerate().filter(|(_, label)| label.item() != NO_ITEM).filter_map(
            |(second, label)| {
                let first = self.labels[..second].iter().rposition(|l| l.item() == label.item())?;
                Some((first, second))
            },
        )
    }

    /// A hash of the labels and nodes, for telling paths apart where a rare miss does no harm.
    pub fn fingerprint(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }

    /// Whether no item is covered twice.
    pub fn is_elementary(&self) -> bool {
        self.conflicts().next().is_none()
    }
}
