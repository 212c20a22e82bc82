//! A tour whose costs depend on the position, after Kinable, Cire and van Hoeve.
//!
//! The first diagram is the time-space network of Picard and Queyranne. Its multipliers are the
//! duals of their LP, and each refined diagram starts from the reduced costs that those leave. That
//! is the paper's additive bounding.

pub(crate) mod problem;

use colim_core::Item;
use colim_instance::Latency;
use colim_search::{Relaxed, Sequencing, coarsened, exact};

use crate::sequence::network::Network;

/// The first relaxation tells so many times apart, and each later one a quarter as many.
const MOST_TIMES: i64 = 256;

/// Where the vehicle is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stop {
    /// When its service there starts; zero without windows.
    time: i64,
    location: u32,
    /// How many customers it has visited.
    position: u32,
}

/// The tour as a model for the search.
pub struct Tour {
    network: Network<16>,
    /// By position: that of the edge which leaves it.
    weights: Vec<i64>,
    /// By location: its first and its last position.
    positions: Vec<[u32; 2]>,
    predecessors: Vec<Vec<Item>>,
    /// Each customer with its cheapest way in, the cheapest first.
    entries: Vec<(i64, Item)>,
}

impl Tour {
    /// That of `instance`.
    pub fn new(instance: &Latency) -> Self {
        let network = Network::new(&instance.sequence);
        let (size, mut predecessors) = (network.size, vec![Vec::new(); network.size]);
        instance
            .sequence
            .precedences()
            .iter()
            .for_each(|&[first, then]| predecessors[then].push(first));
        let range = |at: usize| [1 + network.before[at].len(), size - 1 - network.after[at].len()];
        let entry = |to| {
            let tails = (0..size).filter(|&from| network.next[from].has(to));
            (tails.map(|from| network.cost(from, to)).min().unwrap_or(0), to)
        };
        let mut entries: Vec<_> = (1..size).map(entry).collect();
        entries.sort_unstable();
        Self {
            weights: (0..size).map(|position| instance.weight(position)).collect(),
            positions: (0..size).map(|at| range(at).map(|position| position as u32)).collect(),
            predecessors,
            entries,
            network,
        }
    }

    #[inline]
    fn drive(&self, from: &Stop, to: usize) -> Option<(i64, Stop)> {
        let (network, at) = (&self.network, from.location as usize);
        let [earliest, latest] = network.windows[to];
        let time = (from.time + network.travel(at, to)).max(earliest);
        (network.next[at].has(to) && time <= latest).then(|| {
            let stop = Stop { time, location: to as u32, position: from.position + 1 };
            (self.weights[from.position as usize] * network.cost(at, to), stop)
        })
    }
}

impl Sequencing for Tour {
    type State = Stop;

    fn items(&self) -> usize {
        self.network.size - 1
    }

    fn starts(&self) -> Vec<Stop> {
        vec![Stop { time: 0, location: 0, position: 0 }]
    }

    #[inline]
    fn step(&self, from: &Stop, to: Item) -> Option<(i64, Stop)> {
        let [first, last] = self.positions[to];
        (first..=last).contains(&(from.position + 1)).then(|| self.drive(from, to))?
    }

    fn layer(&self, stop: &Stop) -> u64 {
        stop.position.into()
    }

    fn end(&self, stop: &Stop) -> Option<i64> {
        let back = self.drive(stop, 0).filter(|_| stop.position as usize == self.items());
        back.map(|(cost, _)| cost)
    }

    fn predecessors(&self, item: Item) -> &[Item] {
        &self.predecessors[item]
    }

    fn dominates(&self, stop: &Stop, other: &Stop) -> bool {
        stop.time <= other.time && *stop == Stop { time: stop.time, ..*other }
    }

    fn key(&self, stop: &Stop) -> u64 {
        stop.location.into()
    }

    /// The cheapest ways in get the greatest weights.
    fn rough_bound(&self, stop: &Stop, open: impl Fn(Item) -> bool) -> i64 {
        let entries = self.entries.iter().filter(|&&(_, item)| open(item));
        let weights = &self.weights[stop.position as usize..self.items()];
        entries.zip(weights).map(|((cost, _), weight)| cost * weight).sum()
    }

    fn relaxation(&self, level: u32, _: i64) -> Option<Relaxed<'_, Stop>> {
        let (windows, times) = (&self.network.windows, MOST_TIMES >> (2 * level));
        let widest = windows[1..].iter().fold(0, |most, [from, to]| (to - from).max(most));
        match widest / times.max(1) + 1 {
            _ if times == 0 || level > 0 && widest == 0 => None,
            1 => Some(exact(self)),
            unit => Some(coarsened(self, move |stop| {
                let waited = (stop.time - windows[stop.location as usize][0]).max(0);
                Stop { time: stop.time - waited % unit, ..*stop }
            })),
        }
    }
}
