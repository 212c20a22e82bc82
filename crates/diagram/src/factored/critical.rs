//! Where the secondary resources are enforced, and which requests are.

use colim_core::{Item, NO_ITEM};
use fixedbitset::FixedBitSet;

use crate::{Network, REQUESTS, SECONDARIES};

const PAIRS: usize = SECONDARIES / 2;

#[derive(Clone)]
pub(super) struct Critical {
    /// By pair of resources and location; and then by location, for the pickups of the requests.
    marks: FixedBitSet,
    locations: usize,
    /// The pickup and the delivery of each request, the critical ones first. A label has a bit for
    /// each, in this order.
    pub ends: Vec<[Item; 2]>,
    /// By location: the bit of its request, and its load.
    pub bits: Vec<Option<(u16, u32)>>,
    /// How many requests are critical, and their bits.
    pub requests: usize,
    pub mask: [u64; REQUESTS / 64],
}

impl Critical {
    pub fn none(network: &dyn Network) -> Self {
        let locations = network.items() + 1;
        let marks = FixedBitSet::with_capacity((PAIRS + 1) * locations);
        let (ends, bits, requests, mask) = Default::default();
        let mut none = Self { marks, locations, ends, bits, requests, mask };
        none.extend(network, []);
        none
    }

    pub fn is_clear(&self) -> bool {
        self.marks.is_clear()
    }

    /// Whether labels keep track of this `pair` of resources at `location`.
    #[inline]
    pub fn has(&self, pair: usize, location: Item) -> bool {
        self.marks[pair * self.locations + location]
    }

    /// Whether they do anywhere.
    pub fn binds(&self, pair: usize) -> bool {
        self.has(pair, NO_ITEM)
    }

    /// How many pairs there are up to the last that binds.
    pub fn pairs(&self) -> usize {
        (0..PAIRS).rfind(|&pair| self.binds(pair)).map_or(0, |last| last + 1)
    }

    /// Whether a label may carry anything at `location`.
    pub fn carries(&self, location: Item) -> bool {
        self.requests > 0 || (0..PAIRS).any(|pair| self.has(pair, location))
    }

    pub fn add_locations(&mut self, pair: usize, items: impl Iterator<Item = Item>) {
        self.marks.extend(items.chain([NO_ITEM]).map(|at| pair * self.locations + at));
    }

    pub fn add_requests(&mut self, network: &dyn Network, pickups: impl Iterator<Item = Item>) {
        let first = PAIRS * self.locations;
        self.extend(network, pickups.map(|pickup| first + pickup));
    }

    /// As plain data.
    pub fn marks(&self) -> Vec<usize> {
        self.marks.ones().collect()
    }

    /// Adds some [`Self::marks`].
    pub fn extend(&mut self, network: &dyn Network, marks: impl IntoIterator<Item = usize>) {
        self.marks.extend(marks);
        let mut requests = network.requests().to_vec();
        requests.sort_by_key(|own| !self.has(PAIRS, own.pickup));
        self.requests = requests.partition_point(|own| self.has(PAIRS, own.pickup));
        (0..self.requests).for_each(|bit| self.mask[bit / 64] |= 1 << (bit % 64));
        self.ends = requests.iter().map(|own| [own.pickup, own.delivery]).collect();
        self.bits = vec![None; if requests.is_empty() { 0 } else { self.locations }];
        for (bit, own) in (0..).zip(&requests) {
            self.bits[own.pickup] = Some((bit, own.load));
            self.bits[own.delivery] = Some((bit, own.load));
        }
    }
}
