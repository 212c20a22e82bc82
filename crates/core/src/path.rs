//! Paths and the decisions on their arcs.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

/// Something that a solution covers exactly once, numbered from 1.
pub type Item = usize;

/// The item of an arc that covers nothing. In a network, walks start and end there.
pub const NO_ITEM: Item = 0;

/// Scattered bits for `item`. Their exclusive or hashes a set.
pub fn item_key(item: Item) -> u64 {
    fastrand::Rng::with_seed(item as u64).u64(..)
}

/// The decision on an arc: an item, and one of up to 65,536 ways to cover it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Decision(u32);

impl Decision {
    const ITEM_BITS: u32 = 16;

    /// The decision that covers `item` in the model's only or first way.
    pub fn new(item: Item) -> Self {
        Self::with_mode(item, 0)
    }

    /// The decision that covers `item` in the way that the model numbers `mode`.
    pub fn with_mode(item: Item, mode: u16) -> Self {
        debug_assert!(item < 1 << Self::ITEM_BITS);
        Self(u32::from(mode) << Self::ITEM_BITS | item as u32)
    }

    /// The decisions of the path that covers `items` in order and then ends.
    pub fn covering(items: impl IntoIterator<Item = Item>) -> Vec<Self> {
        items.into_iter().chain([NO_ITEM]).map(Self::new).collect()
    }

    /// The items that `decisions` cover, in order and with repeats.
    pub fn items(decisions: &[Self]) -> impl DoubleEndedIterator<Item = Item> + Clone {
        decisions.iter().map(|decision| decision.item()).filter(|&item| item != NO_ITEM)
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

/// What one vehicle does in a solution.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Route {
    /// The kind of vehicle, as the number of its block in the master problem.
    pub block: usize,
    /// The one that ends it included.
    pub decisions: Vec<Decision>,
}

impl Route {
    /// The route of the first block that covers `items` in order and then ends.
    pub fn covering(items: impl IntoIterator<Item = Item>) -> Self {
        Self { block: 0, decisions: Decision::covering(items) }
    }

    /// The items covered, in order.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = Item> + Clone + '_ {
        Decision::items(&self.decisions)
    }
}

/// A path from the root to the terminal of a diagram. It need not be a feasible route.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Path {
    /// The block whose diagram it is in.
    pub block: usize,
    /// The decisions of its arcs, the one into the terminal included.
    pub decisions: Vec<Decision>,
    /// The sum of its arc costs, in the model's integer ticks.
    pub cost: i64,
    /// The heads of its arcs in an explicit diagram. Other forms leave this empty.
    pub nodes: Vec<u32>,
}

impl Path {
    /// The path of the first block that covers `items` in order and then ends.
    pub fn covering(items: impl IntoIterator<Item = Item>, cost: i64) -> Self {
        Self { decisions: Decision::covering(items), cost, ..Self::default() }
    }

    /// The route that it would be in a solution.
    pub fn route(&self) -> Route {
        Route { block: self.block, decisions: self.decisions.clone() }
    }

    /// The items covered, in order and with repeats.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = Item> + Clone + '_ {
        Decision::items(&self.decisions)
    }

    /// The positions of each two consecutive decisions that cover the same item.
    pub fn conflicts(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        // A bit for each item, shared by a few, spares most of the searches.
        let mut seen = [0_u64; 64];
        let may_repeat = move |(_, decision): &(usize, &Decision)| {
            let (word, bit) = (&mut seen[decision.item() / 64 % 64], 1 << (decision.item() % 64));
            decision.item() != NO_ITEM && std::mem::replace(word, *word | bit) & bit != 0
        };
        self.decisions.iter().enumerate().filter(may_repeat).filter_map(|(second, decision)| {
            let first =
                self.decisions[..second].iter().rposition(|l| l.item() == decision.item())?;
            Some((first, second))
        })
    }

    /// A hash of the decisions and nodes, for telling paths apart where a rare miss does no harm.
    pub fn fingerprint(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }

    /// Whether no item is covered twice.
    pub fn is_elementary(&self) -> bool {
        self.conflicts().next().is_none()
    }
}
