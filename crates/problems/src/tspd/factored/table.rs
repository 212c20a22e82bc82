//! The labels that a pricing pass keeps, and the paths that they stand for.

use colim_core::Item;
use colim_diagram::kernel::{LANES, Tile};
use colim_search::Set;

use super::ON_BOARD;
use super::events::{Event, Events};
use super::pricing::NO_COST;
use crate::tspd::Call;

/// What happens at a stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct StopEvents {
    /// If the truck has just arrived: whether it serves.
    pub arrival: Option<bool>,
    /// How often `drone` then takes off or lands.
    pub flights: u8,
    pub drone: u16,
}

impl StopEvents {
    #[inline]
    pub fn and_flight(self, drone: Item) -> Self {
        Self { flights: self.flights + 1, drone: drone as u16, ..self }
    }
}

/// The paths of all labels. Each entry is its parent, a location, and what happened there.
pub(super) struct PrefixTree(Vec<(u32, u16, StopEvents)>);

impl PrefixTree {
    /// The truck is at the depot.
    pub const START: u32 = 0;

    pub fn new() -> Self {
        Self(vec![(Self::START, 0, StopEvents { arrival: Some(false), ..StopEvents::default() })])
    }

    /// The prefix that goes on from `prefix` with `events`.
    pub fn extend(&mut self, prefix: u32, location: usize, events: StopEvents) -> u32 {
        if events == StopEvents::default() {
            return prefix;
        }
        self.0.push((prefix, location as u16, events));
        (self.0.len() - 1) as u32
    }

    /// Whether there is a number for `more` prefixes.
    pub fn has_room(&self, more: usize) -> bool {
        self.0.len() + more < u32::MAX as usize
    }

    pub fn events(&self, prefix: u32) -> Events {
        let parent = |&prefix: &u32| (prefix != Self::START).then(|| self.0[prefix as usize].0);
        let mut events = Vec::new();
        for prefix in std::iter::successors(Some(prefix), parent) {
            let (_, location, StopEvents { arrival, flights, drone }) = self.0[prefix as usize];
            events.extend((0..flights).map(|_| Event::Flight(drone.into())));
            let call = |serves| Event::Arrival(Call { location: location.into(), serves });
            events.extend(arrival.map(call));
        }
        events.reverse();
        Events(events)
    }
}

/// The start of a tour. The prize of the drone's customer counts from the take-off.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label<const W: usize> {
    /// By the truck's clock.
    pub cost: i64,
    /// In flight: the cost by the drone's clock when it reaches its customer.
    pub drone_cost: i64,
    pub memory: Set<W>,
    pub prefix: u32,
    /// What has happened since `prefix`.
    pub pending: StopEvents,
    /// In flight: where the drone took off.
    pub launch: u16,
}

/// The labels at one stop, each list sorted by cost.
#[derive(Clone, Default)]
pub(super) struct Bucket<const W: usize> {
    /// All that have the drone on board.
    pub together: Vec<Label<W>>,
    /// Those of them that may drive on like that.
    pub driving: Vec<Label<W>>,
    /// Those that drive on without it, by its customer.
    pub flying: Vec<Label<W>>,
    /// By customer from 0: where its part of `flying` ends. Empty if that is.
    pub ends: Vec<u32>,
}

impl<const W: usize> Bucket<W> {
    #[inline]
    pub fn leaving(&self, drone: Item) -> &[Label<W>] {
        match self.ends.get(drone) {
            _ if drone == ON_BOARD => &self.driving,
            Some(&end) => &self.flying[self.ends[drone - 1] as usize..end as usize],
            None => &[],
        }
    }

    /// This bucket with only the leaving labels that `keep` accepts, given the drone's customer.
    pub fn filtered(&self, mut keep: impl FnMut(Item, &Label<W>) -> bool) -> Self {
        let driving = self.driving.iter().filter(|label| keep(ON_BOARD, label)).copied().collect();
        let (mut flying, mut ends) = (Vec::new(), vec![0]);
        for drone in 1..self.ends.len() {
            flying.extend(self.leaving(drone).iter().filter(|label| keep(drone, label)));
            ends.push(flying.len() as u32);
        }
        Self { together: self.together.clone(), driving, flying, ends }
    }
}

/// The labels that have served one number of customers.
pub(super) struct Layer<const W: usize> {
    /// By stop.
    pub buckets: Vec<Bucket<W>>,
    /// By the drone's customer and by location: the least cost of a label that leaves.
    floors: Vec<Tile>,
    tiles: usize,
}

impl<const W: usize> Layer<W> {
    pub fn new(buckets: Vec<Bucket<W>>, tiles: usize) -> Self {
        let locations = buckets.len() - 1;
        let mut floors = vec![Tile([NO_COST; LANES]); locations * tiles];
        for (location, bucket) in buckets[..locations].iter().enumerate() {
            for drone in 0..bucket.ends.len().max(1) {
                if let Some(cheapest) = bucket.leaving(drone).first() {
                    floors[drone * tiles + location / LANES].0[location % LANES] = cheapest.cost;
                }
            }
        }
        Self { buckets, floors, tiles }
    }

    /// Replaces the labels at `stop` that have the drone on board.
    pub fn set_together(&mut self, stop: usize, together: Vec<Label<W>>) {
        if let Some(cheapest) = together.first().filter(|_| stop + 1 < self.buckets.len()) {
            self.floors[stop / LANES].0[stop % LANES] = cheapest.cost;
        }
        self.buckets[stop].driving.clone_from(&together);
        self.buckets[stop].together = together;
    }

    #[inline]
    pub fn floors(&self, drone: Item) -> &[Tile] {
        &self.floors[drone * self.tiles..][..self.tiles]
    }
}

pub(super) struct Table<const W: usize> {
    /// By the number of customers served.
    pub layers: Vec<Layer<W>>,
    pub prefixes: PrefixTree,
    pub work: u64,
}

impl<const W: usize> Table<W> {
    /// Moves the pending events of `labels` to their prefixes.
    pub fn record(&mut self, location: usize, labels: &mut [Label<W>]) {
        for label in labels {
            label.prefix =
                self.prefixes.extend(label.prefix, location, std::mem::take(&mut label.pending));
        }
    }

    /// By layer and by location: the customers that the drone is bound for in some label.
    pub fn flights(&self) -> Vec<Vec<Set<W>>> {
        let of_bucket = |bucket: &Bucket<W>| {
            (1..bucket.ends.len()).filter(|&drone| !bucket.leaving(drone).is_empty()).collect()
        };
        self.layers.iter().map(|layer| layer.buckets.iter().map(of_bucket).collect()).collect()
    }
}
