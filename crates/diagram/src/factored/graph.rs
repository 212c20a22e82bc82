//! What a factored diagram stores.

use std::sync::Arc;

use colim_core::{Item, NO_ITEM, Path};

use super::critical::Critical;
use super::direction::Direction;
use super::kernel::Arch;
use super::layout::Layout;
use super::promising::Promising;
use super::{requests, secondary};
use crate::Network;
use crate::memory::ArcMemory;
use crate::refinement::{OpenArc, Window, Windows};

/// So many requests become critical between two pricing passes, since each may double the labels.
const NEW_REQUESTS: usize = 4;
/// A bucket spans at most this part of the horizon, and is not worth a span below the least.
const MIN_BUCKETS: u32 = 512;
const LEAST_SPAN: u32 = 256;
/// The two directions meet elsewhere than at half the horizon if that is off by this part of it.
const LOPSIDED: u32 = 20;

/// The walks of a [`Network`] that return to no item while they remember it: the ng-routes of
/// Baldacci, Mingozzi and Roberti, with a memory that grows arc by arc.
#[derive(Clone)]
pub struct Factored<'a> {
    pub(super) network: &'a dyn Network,
    pub(super) layout: &'a Layout,
    /// By location.
    pub(super) weights: Vec<u32>,
    time_windows: Vec<[u32; 2]>,
    pub(super) capacity: u32,
    pub(super) symmetric: bool,
    pub(super) timed: bool,
    /// The amounts of the main resource that share a bucket differ only in these last bits.
    pub(super) span: u32,
    /// By direction: how far labels go before the other end has its say. They add up to the capacity,
    /// or to one less.
    pub(super) halves: [u32; 2],
    pub(super) memory: ArcMemory,
    pub(super) critical: Critical,
    /// How many requests have become critical since the last pricing pass.
    pub(super) new_requests: usize,
    /// Whether a labelling without the requests says nothing about one with them.
    pub(super) needs_requests: bool,
    /// By direction. Empty until arcs are fixed, while the graph is complete.
    pub(super) windows: Arc<[Windows]>,
    pub(super) promising: Promising,
    /// That of the labelling in the last fixing.
    pub(super) fixing_work: u64,
    pub(super) arch: Arch,
}

impl<'a> Factored<'a> {
    /// The most items that a network may have.
    pub const MAX_ITEMS: usize = u16::MAX as usize;

    /// The ng-route diagram in which each location remembers its `neighbourhoods` entry.
    /// With no neighbourhoods it is the q-route diagram.
    ///
    /// # Panics
    /// If the network has more than [`Self::MAX_ITEMS`] items.
    pub fn new(network: &'a dyn Network, layout: &'a Layout, neighbourhoods: &[Vec<Item>]) -> Self {
        let (items, capacity) = (network.items(), network.capacity());
        assert!(items <= Self::MAX_ITEMS, "the network has too many items");
        Self {
            network,
            layout,
            weights: [0].into_iter().chain((1..=items).map(|i| network.weight(i))).collect(),
            time_windows: [[0, capacity]]
                .into_iter()
                .chain((1..=items).map(|i| network.time_window(i)))
                .collect(),
            capacity,
            span: span(network),
            halves: halves(network),
            timed: network.is_timed(),
            symmetric: network.is_symmetric(),
            memory: ArcMemory::new(items, neighbourhoods),
            critical: Critical::none(network),
            new_requests: 0,
            needs_requests: false,
            windows: Arc::new([]),
            promising: Promising::default(),
            fixing_work: 0,
            arch: Arch::new(),
        }
    }

    /// Enforces the first pair of secondary resources everywhere from the start.
    pub fn enforcing(mut self) -> Self {
        if self.pairs() > 0 {
            self.critical.add_locations(0, 1..self.weights.len());
        }
        self
    }

    /// Enforces all requests from the start.
    pub fn pairing(mut self) -> Self {
        self.critical
            .add_requests(self.network, self.network.requests().iter().map(|own| own.pickup));
        Self { needs_requests: true, ..self }
    }

    /// Uses these vector instructions instead of the best that the processor has.
    pub fn with_instructions(self, arch: Arch) -> Self {
        Self { arch, ..self }
    }

    /// Those that need labels of their own.
    pub(super) fn directions(&self) -> &'static [Direction] {
        &[Direction::Forward, Direction::Backward][..if self.symmetric { 1 } else { 2 }]
    }

    /// Whether arcs use no resource, so that those without memory are all alike but for their cost.
    pub(super) fn is_plain(&self) -> bool {
        !self.timed && self.critical.is_clear()
    }

    /// The number of pairs of secondary resources, of which the last may be a single one.
    pub(super) fn pairs(&self) -> usize {
        self.layout.least_use.len().div_ceil(2)
    }

    /// Whether `path` keeps to the secondary resources and the requests, as far as they are critical.
    pub(super) fn keeps_critical(&self, path: &Path) -> bool {
        let keeps =
            |pair| secondary::allows(self, pair, path.items(), |at| self.critical.has(pair, at));
        (0..self.pairs()).filter(|&pair| self.critical.binds(pair)).all(keeps)
            && (self.critical.requests == 0
                || requests::broken(self, path, self.critical.requests).is_empty())
    }

    /// Makes critical what `path` needs to be lost: its locations for the first pair of resources
    /// that it breaks, or else the requests that it breaks. Returns whether that is news.
    pub(super) fn make_critical(&mut self, path: &Path) -> bool {
        let breaks = |&pair: &usize| !secondary::allows(self, pair, path.items(), |_| true);
        if let Some(pair) = (0..self.pairs()).find(breaks) {
            let is_new = path.items().any(|item| !self.critical.has(pair, item));
            self.critical.add_locations(pair, path.items());
            return is_new;
        }
        let mut broken = requests::broken(self, path, usize::MAX);
        broken.retain(|&bit| bit >= self.critical.requests);
        // Those that cannot stay open for long multiply the labels least.
        broken.sort_by_key(|&bit| {
            let [pickup, delivery] = self.critical.ends[bit];
            (self.time_windows[delivery][1].saturating_sub(self.time_windows[pickup][0]), bit)
        });
        broken.dedup();
        broken.truncate(NEW_REQUESTS - self.new_requests);
        self.new_requests += broken.len();
        let pickups: Vec<_> = broken.iter().map(|&bit| self.critical.ends[bit][0]).collect();
        if !pickups.is_empty() {
            self.critical.add_requests(self.network, pickups.into_iter());
        }
        !broken.is_empty()
    }

    #[inline]
    pub(super) fn ticks(&self, direction: Direction, tail: Item, head: Item) -> i64 {
        let (from, to) = direction.orient((tail, head));
        self.network.cost(from, to)
    }

    pub(super) fn travel_time(&self, direction: Direction, arc: (Item, Item)) -> u32 {
        let (from, to) = direction.orient(arc);
        if self.timed { self.network.travel_time(from, to) } else { 0 }
    }

    /// The earliest start and the latest end of a service. Backward, time runs from the horizon.
    #[inline]
    pub(super) fn time_window(&self, direction: Direction, item: Item) -> [u32; 2] {
        let window = self.time_windows[item];
        match direction {
            Direction::Forward => window,
            Direction::Backward => {
                [window[1], window[0]].map(|time| self.capacity.saturating_sub(time))
            }
        }
    }

    pub(super) fn window(&self, direction: Direction, tail: Item, head: Item) -> Option<&Window> {
        let windows = self.windows.get(direction as usize).or(self.windows.first())?;
        Window::find(&windows[tail], head)
    }

    /// The arcs that have a window from each end of a path. The checker takes an arc for its
    /// reverse too only in a symmetric network without times.
    pub(super) fn open_arcs(&self) -> Vec<OpenArc> {
        let open = |tail: Item, head: Item| {
            let earliest = |direction, from, to| match to {
                NO_ITEM => Some(0),
                _ => self.window(direction, from, to).map(|window| window.earliest),
            };
            let before = earliest(Direction::Forward, tail, head)?;
            let after = earliest(Direction::Backward, head, tail)?;
            let arc = OpenArc { tail: tail as u32, head: head as u32, before, after };
            (tail < head || !self.symmetric || self.timed).then_some(arc)
        };
        let from = |tail: Item| {
            let heads = self.windows[0][tail].iter().map(|window| window.head);
            heads
                .chain((tail != NO_ITEM).then_some(NO_ITEM))
                .filter_map(move |head| open(tail, head))
        };
        (0..self.weights.len()).flat_map(from).collect()
    }
}

/// No label leaves in the bucket in which it arrives, if that is no wider than any service.
fn span(network: &dyn Network) -> u32 {
    let widest = (1..=network.items())
        .map(|item| network.weight(item))
        .fold(network.capacity() / MIN_BUCKETS, u32::min);
    if network.is_timed() && widest >= LEAST_SPAN { (1 << widest.ilog2()) - 1 } else { 0 }
}

/// Where the windows crowd at one end of the horizon, its middle would leave one direction nearly all
/// of each path. So the two meet in the middle of the mean window.
fn halves(network: &dyn Network) -> [u32; 2] {
    let (capacity, items) = (network.capacity(), network.items().max(1) as u64);
    let ends = (1..=network.items()).flat_map(|item| network.time_window(item));
    let mean = (ends.map(|time| u64::from(time.min(capacity))).sum::<u64>() / (2 * items)) as u32;
    if mean.abs_diff(capacity / 2) > capacity / LOPSIDED {
        [mean, capacity - mean]
    } else {
        [capacity / 2; 2]
    }
}
