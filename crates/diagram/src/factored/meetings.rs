//! What the places where two halves of a path meet say about all paths.

use rustc_hash::FxHashSet;

use super::pricing::Pricing;
use crate::{Item, Path, Request, Sweep};

/// Reduced costs per unit of load have this many more bits than costs.
const RATE_BITS: u32 = 15;

/// Two partial paths that meet, each as a number by which its sweep finds it again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Meeting {
    pub cost: i64,
    pub item: Item,
    pub forward: u32,
    pub backward: u32,
}

/// The best meetings at one location.
#[derive(Clone)]
pub(super) struct Meetings {
    best: Vec<Meeting>,
    count: usize,
    below: i64,
    /// The least reduced cost per unit of load, if negative, rounded down.
    rate: i64,
    pub work: u64,
}

impl Meetings {
    /// Room for `count` meetings that cost less than `below`.
    pub fn new(below: i64, count: usize) -> Self {
        Self { best: Vec::new(), count, below, rate: 0, work: 0 }
    }

    /// Room for what `request` needs from each of `items` locations.
    pub fn wanted(request: Request, items: usize) -> Self {
        Self::new(request.below, (2 * request.paths).div_ceil(items.max(1)).max(1))
    }

    #[inline]
    fn at_rate(&self, load: u32) -> i64 {
        -(-self.rate.saturating_mul(load.into()).max(-i64::MAX) >> RATE_BITS)
    }

    /// A meeting with `load` or more is of no interest unless it costs less than this.
    #[inline]
    pub fn ceiling(&self, load: u32) -> i64 {
        self.below.max(self.at_rate(load))
    }

    /// Takes note of a meeting whose path has at least `load`.
    #[inline]
    pub fn offer(&mut self, meeting: Meeting, load: u32) {
        if meeting.cost < self.at_rate(load) {
            self.rate = self.rate.min((meeting.cost << RATE_BITS).div_euclid(load.into()));
        }
        if meeting.cost < self.below {
            self.best.insert(self.best.partition_point(|kept| kept.cost <= meeting.cost), meeting);
            self.best.truncate(self.count);
            self.below = self.best.get(self.count - 1).map_or(self.below, |worst| worst.cost);
        }
    }
}

impl<const W: usize> Pricing<'_, W> {
    /// What is proved if every path is dominated by one of `meetings`.
    pub fn findings(&self, meetings: &[Meetings]) -> Sweep {
        let cheapest = meetings.iter().filter_map(|meetings| meetings.best.first());
        let least = cheapest.fold(0, |least, meeting| meeting.cost.min(least));
        let mut sweep =
            Sweep { least, shortfall: self.prices.shortfall(least), ..Sweep::default() };
        let rate = meetings.iter().map(|meetings| meetings.rate).min().unwrap_or(0);
        if !self.diagram.timed {
            self.charge(&mut sweep, std::iter::repeat(rate));
        }
        sweep
    }

    /// Charges each item the worst rate among the paths `through` it, so that one region whose
    /// prices are too high does not spoil the bound for all others.
    pub fn charge_by_item(&self, sweep: &mut Sweep, through: &[Meetings]) {
        self.charge(sweep, through.iter().map(|meetings| meetings.rate));
    }

    /// Charges the load of each item at its rate, if that makes the shortfall smaller.
    fn charge(&self, sweep: &mut Sweep, rates: impl Iterator<Item = i64>) {
        let charge = |(&weight, rate)| (i128::from(rate) * i128::from(weight)) >> RATE_BITS;
        let charges: Vec<_> = self.diagram.weights[1..].iter().zip(rates).map(charge).collect();
        let total = charges.iter().sum();
        if total > sweep.shortfall {
            (sweep.shortfall, sweep.rebates) = (total, charges.iter().map(|&c| c as i64).collect());
        }
    }

    /// Up to `count` different paths: the best of each location, then the second best, and so on.
    /// `halves` gives the items of both halves, each from the meeting outwards.
    pub fn distinct_paths<Half: Iterator<Item = Item>>(
        &self,
        meetings: &[Meetings],
        count: usize,
        halves: impl Fn(&Meeting) -> (Half, Half),
    ) -> Vec<Path> {
        let mut ranked: Vec<_> = meetings.iter().flat_map(|m| m.best.iter().enumerate()).collect();
        ranked.sort_unstable();
        let path = |(_, meeting)| {
            let ((forward, backward), mut items) = (halves(meeting), Vec::with_capacity(32));
            items.extend(forward);
            items.reverse();
            items.extend(backward.skip(1));
            self.diagram.network.path(items)
        };
        let mut seen = FxHashSet::default();
        let paths = ranked.into_iter().map(path);
        paths.filter(|path| seen.insert(path.fingerprint())).take(count).collect()
    }
}
