//! Open requests: those of which a partial path has served one end.
//!
//! A label dominates only those with the same open requests. That fewer are better would need the
//! triangle inequality on deliveries, which prices, cuts and branches all break. To keep the sets
//! few, labels track only the *critical* requests, which some path has broken.

use std::array::from_fn;

use colim_core::{Item, Limits, Path, Stop};

use super::direction::Direction;
use super::graph::Factored;
use super::resources::{Resource, UNRANKED, Way};
use crate::Network;

/// The requests on board as a vehicle leaves the location of a label, in `N` words, and their load.
#[derive(Clone, Copy, Debug)]
pub(super) struct Open<const N: usize> {
    bits: [u64; N],
    load: i32,
}

impl<const N: usize> Default for Open<N> {
    fn default() -> Self {
        Self { bits: [0; N], load: 0 }
    }
}

impl<const N: usize> Open<N> {
    #[inline(always)]
    fn has(&self, bit: usize) -> bool {
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }
}

/// What an arc does: it opens or closes the request of its head, or backward that of its tail.
#[derive(Clone, Copy, Debug)]
pub(super) struct Requests<const N: usize> {
    /// The bit that changes, unless it is zero, and what that bit has to be before.
    word: usize,
    flip: u64,
    before: u64,
    growth: i32,
    room: i32,
}

impl<const N: usize> Resource for Requests<N> {
    type Value = Open<N>;
    const HAS_KEYS: bool = true;

    fn on(Way { graph, direction, tail, head, is_exact }: Way) -> Option<Self> {
        let (critical, room) = (&graph.critical, graph.network.request_capacity() as i32);
        let (_, item) = direction.orient((tail, head));
        let request = critical
            .bits
            .get(item)
            .copied()
            .flatten()
            .map(|(bit, load)| (usize::from(bit), load as i32));
        Some(match request.filter(|&(bit, _)| is_exact || bit < critical.requests) {
            None => Self { word: 0, flip: 0, before: 0, growth: 0, room },
            Some((bit, load)) => {
                let (word, flip) = (bit / 64, 1 << (bit % 64));
                match critical.ends[bit][direction as usize] == item {
                    true => Self { word, flip, before: 0, growth: load, room },
                    false => Self { word, flip, before: flip, growth: -load, room },
                }
            }
        })
    }

    #[inline(always)]
    fn extend(self, leaving: Open<N>) -> (Open<N>, bool) {
        let bits =
            from_fn(|word| leaving.bits[word] ^ if word == self.word { self.flip } else { 0 });
        let load = leaving.load + self.growth;
        (
            Open { bits, load },
            (leaving.bits[self.word % N] & self.flip == self.before) & (load <= self.room),
        )
    }

    /// Each open request needs time for its other end, before or after the most urgent so far.
    #[inline(always)]
    fn may_finish(
        graph: &Factored,
        direction: Direction,
        (item, main): (Item, u32),
        open: Open<N>,
    ) -> bool {
        let Factored { critical, layout, weights, .. } = graph;
        if let Some(&Some((bit, _))) = critical.bits.get(item)
            && usize::from(bit) < critical.requests
            && open.has(bit.into()) != (critical.ends[usize::from(bit)][0] == item)
        {
            return false;
        } else if layout.least_times.is_empty() {
            return true;
        }
        let serve = |(from, time): (Item, u32), to: Item| {
            let ([opens, closes], (a, b)) =
                (graph.time_window(direction, to), direction.orient((from, to)));
            let end = (time + layout.least_times[a][b]).max(opens) + weights[to];
            (end <= closes).then_some((to, end))
        };
        let (start, mut urgent) = ((item, main + weights[item]), None::<((Item, u32), u32)>);
        for word in 0..N {
            let mut bits = open.bits[word];
            while bits != 0 {
                let end = critical.ends[64 * word + bits.trailing_zeros() as usize]
                    [1 - direction as usize];
                bits &= bits - 1;
                if end == item {
                    continue;
                }
                let Some(after) = serve(start, end) else { return false };
                if urgent.is_some_and(|(other, _)| {
                    serve(other, end).or_else(|| serve(after, other.0)).is_none()
                }) {
                    return false;
                }
                let slack = graph.time_window(direction, end)[1] - after.1;
                urgent = urgent.filter(|&(_, least)| least <= slack).or(Some((after, slack)));
            }
        }
        true
    }

    #[inline(always)]
    fn dominates(open: Open<N>, other: Open<N>) -> bool {
        Self::is_alike(open, other)
    }

    #[inline(always)]
    fn is_alike(open: Open<N>, other: Open<N>) -> bool {
        (0..N).fold(0, |all, word| all | open.bits[word] ^ other.bits[word]) == 0
    }

    #[inline(always)]
    fn joins(graph: &Factored, _: Item, one: Open<N>, other: Open<N>) -> bool {
        (0..N).all(|word| (one.bits[word] ^ other.bits[word]) & graph.critical.mask[word] == 0)
    }

    #[inline(always)]
    fn key(graph: &Factored, open: Open<N>) -> u32 {
        let mix = |key: u64, word: usize| {
            (key.rotate_left(29) ^ open.bits[word] & graph.critical.mask[word])
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let key = (0..N).fold(0, mix);
        ((key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }

    #[inline(always)]
    fn ranks(_: Open<N>) -> [i32; 2] {
        [0, UNRANKED]
    }

    fn max_rank(_: &Factored) -> i32 {
        0
    }
}

/// The bits of requests that `path` breaks, among the first `count`: those whose ends it does not
/// take in turn, or else those on board where it is overloaded.
pub(super) fn broken(graph: &Factored, path: &Path, count: usize) -> Vec<usize> {
    let (critical, capacity) = (&graph.critical, graph.network.request_capacity());
    let (mut open, mut broken, mut overload) = (Vec::<(usize, u32)>::new(), Vec::new(), Vec::new());
    for item in path.items() {
        let Some(&Some((bit, load))) = critical.bits.get(item) else { continue };
        let bit = usize::from(bit);
        match open.iter().position(|own| own.0 == bit) {
            _ if bit >= count => {}
            None if critical.ends[bit][0] == item => open.push((bit, load)),
            Some(place) if critical.ends[bit][1] == item => _ = open.remove(place),
            _ => broken.push(bit),
        }
        if overload.is_empty()
            && open.iter().map(|own| u64::from(own.1)).sum::<u64>() > capacity.into()
        {
            overload = open.iter().map(|own| own.0).collect();
        }
    }
    broken.extend(open.iter().map(|own| own.0));
    if broken.is_empty() { overload } else { broken }
}

/// By two items: the least time from the end of the service at one to that at the other. Empty
/// unless there are requests and times.
pub(super) fn least_times(network: &dyn Network, limits: &Limits) -> Result<Vec<Vec<u32>>, Stop> {
    let is_needed = network.is_timed() && !network.requests().is_empty();
    let locations = if is_needed { network.items() + 1 } else { 0 };
    let row = |from| (0..locations).map(|to| network.travel_time(from, to)).collect();
    let mut least: Vec<Vec<u32>> = (0..locations).map(row).collect();
    // The algorithm of Floyd and Warshall.
    for via in 1..locations {
        limits.check()?;
        let onward = least[via].clone();
        for row in &mut least {
            let there = row[via] + network.weight(via);
            row.iter_mut()
                .zip(&onward)
                .for_each(|(least, onward)| *least = (there + onward).min(*least));
        }
    }
    Ok(least)
}
