//! The cheapest paths: a sweep to half the capacity from each end, joined at every location.
//!
//! Every path has a location at which neither end has brought more than half the capacity, so
//! each is dominated by a pair that meets there. A symmetric network needs only one sweep.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::arrivals::{Arrivals, Completions};
use super::far;
use super::labelling::{Abort, Labelling, Plan};
use super::pricing::Pricing;
use super::region::Trail;
use crate::{Item, Limits, Path, Request, Stop, Sweep};

/// Reduced costs per unit of load have this many more bits than costs.
const RATE_BITS: u32 = 15;
/// A heuristic sweep tells this many loads apart for each unit of its width.
const LOADS_PER_WIDTH: usize = 48;

/// Two partial paths that meet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    cost: i64,
    item: Item,
    forward_step: u32,
    backward_step: u32,
}

/// The best meetings at one location.
struct Meetings {
    best: Vec<Meeting>,
    /// The least reduced cost per unit of load, if negative, rounded down.
    rate: i64,
    work: u64,
}

/// The sweep from each end, or just one if the network is symmetric.
pub(super) struct Ends<'a, const W: usize> {
    pub sweeps: Vec<Labelling<'a, W>>,
    /// By sweep and location.
    pub arrivals: Vec<Vec<Arrivals<W>>>,
}

impl<'a, const W: usize> Ends<'a, W> {
    /// Sweeps until the departures with `last_load` have arrived.
    pub fn new(
        pricing: &'a Pricing<W>,
        plan: Plan,
        last_load: u32,
        limits: &Limits,
    ) -> Result<Self, Abort> {
        let mut sweeps = Vec::new();
        for &direction in pricing.diagram.directions() {
            let table = pricing.cuts.len() * pricing.diagram.layout.tiles() * far::BYTES_PER_TILE;
            limits.reserve(table)?;
            let mut labelling = Labelling::new(pricing, direction, plan);
            labelling.run(last_load, None, limits)?;
            sweeps.push(labelling);
        }
        Ok(Self { arrivals: sweeps.iter().map(Labelling::arrivals).collect(), sweeps })
    }

    /// Goes on to the horizon, with only the partial paths that a path within `slack` needs.
    /// The first half from the other end gives the completion bounds.
    pub fn complete(&mut self, slack: i64, limits: &Limits) -> Result<(), Abort> {
        for (labelling, opposite) in self.sweeps.iter_mut().zip(self.arrivals.iter().rev()) {
            labelling.run(u32::MAX, Some(&Completions { opposite, slack }), limits)?;
        }
        self.arrivals = self.sweeps.iter().map(Labelling::arrivals).collect();
        Ok(())
    }

    fn work(&self) -> u64 {
        self.sweeps.iter().map(Labelling::work).sum()
    }
}

impl<const W: usize> Pricing<'_, W> {
    pub fn cheapest_paths(&self, request: Request, limits: &Limits) -> Result<Sweep, Abort> {
        let (capacity, complete) = (self.diagram.capacity, request.width.is_none());
        // The few best halves at a location are too alike to be joined, so a heuristic sweep
        // goes all the way.
        let last_load = if complete { capacity / 2 } else { capacity };
        let horizon = if request.sharpen { capacity } else { last_load };
        let mut plan = self.diagram.exact_plan(horizon, request.max_work);
        if let Some(width) = request.width.map(|width| width.max(1)) {
            let loads_per_band = capacity as usize / (LOADS_PER_WIDTH * width);
            plan = Plan { width, load_shift: loads_per_band.max(1).ilog2(), ..plan };
        }
        let mut ends = Ends::new(self, plan, last_load, limits)?;
        let per_location = (2 * request.paths).div_ceil(self.prices.items().max(1)).max(1);
        let mut meetings = self.meet_everywhere(&ends, (request.below, per_location), limits)?;
        let cheapest = meetings.iter().filter_map(|meetings| meetings.best.first());
        let least = cheapest.fold(0, |least, meeting| meeting.cost.min(least));
        let rate = meetings.iter().map(|meetings| meetings.rate).min().unwrap_or(0);
        let by_load = (i128::from(rate) * i128::from(self.diagram.total_weight)) >> RATE_BITS;
        let mut shortfall = self.prices.shortfall(least).max(by_load);

        // The first half is a proof already, so it is kept if the second is cut short.
        if request.sharpen
            && complete
            && least < 0
            && ends.complete(-1, limits).is_ok()
            && let Ok(through) = self.meet_everywhere(&ends, (0, 1), limits)
        {
            shortfall = shortfall.max(self.shortfall_by_item(&through));
            meetings.extend(through);
        }
        let mut ranked: Vec<_> = meetings.iter().flat_map(|m| m.best.iter().enumerate()).collect();
        ranked.sort_unstable();
        let paths = self.distinct_paths(ranked.iter().map(|ranked| ranked.1), request.paths, &ends);
        let work = ends.work() + meetings.iter().map(|meetings| meetings.work).sum::<u64>();
        Ok(Sweep { paths, least, shortfall, complete, work })
    }

    /// Charges each item the worst rate among the paths `through` it, so that one region whose
    /// prices are too high does not spoil the bound for all others.
    fn shortfall_by_item(&self, through: &[Meetings]) -> i128 {
        let charge = |(at, &weight): (&Meetings, &u32)| i128::from(at.rate) * i128::from(weight);
        through.iter().zip(&self.diagram.weights[1..]).map(charge).sum::<i128>() >> RATE_BITS
    }

    fn meet_everywhere(
        &self,
        ends: &Ends<W>,
        wanted: (i64, usize),
        limits: &Limits,
    ) -> Result<Vec<Meetings>, Stop> {
        let (forward, backward) = (&ends.arrivals[0], &ends.arrivals[ends.arrivals.len() - 1]);
        let meet = |item: Item| {
            limits.check().map(|()| self.meet_at(item, (&forward[item], &backward[item]), wanted))
        };
        (1..self.prices.items() + 1).into_par_iter().with_min_len(32).map(meet).collect()
    }

    /// The `count` best meetings at `item` that cost less than `below`.
    fn meet_at(
        &self,
        item: Item,
        (forward, backward): (&Arrivals<W>, &Arrivals<W>),
        (mut below, count): (i64, usize),
    ) -> Meetings {
        let (mut best, mut rate, mut work) = (Vec::<Meeting>::new(), 0, 0);
        for first in forward.all().iter().rev() {
            let load = first.load + self.diagram.weights[item];
            let mut room = self.diagram.capacity - load;
            if self.diagram.symmetric {
                room = room.min(first.load);
            }
            let visited = self.visit(item, first.state);
            let at_rate = |rate: i64, load: u32| {
                -(-rate.saturating_mul(load.into()).max(-i64::MAX) >> RATE_BITS)
            };
            let ceiling = |below: i64, rate| {
                below.max(at_rate(rate, load)) + self.prices.of_path() - visited.cost
            };
            work += backward.scan(room, ceiling(below, rate), |second| {
                if let Some(cost) = self.join(item, &visited, &second.state) {
                    if cost < at_rate(rate, load + second.load) {
                        rate =
                            rate.min((cost << RATE_BITS).div_euclid((load + second.load).into()));
                    }
                    if cost < below {
                        let (forward_step, backward_step) = (first.step, second.step);
                        let place = best.partition_point(|meeting| meeting.cost <= cost);
                        best.insert(place, Meeting { cost, item, forward_step, backward_step });
                        best.truncate(count);
                        below = best.get(count - 1).map_or(below, |worst| worst.cost);
                    }
                }
                ceiling(below, rate)
            });
        }
        Meetings { best, rate, work }
    }

    fn distinct_paths<'m>(
        &self,
        meetings: impl Iterator<Item = &'m Meeting>,
        count: usize,
        ends: &Ends<W>,
    ) -> Vec<Path> {
        let (forward, backward) = (&ends.sweeps[0], &ends.sweeps[ends.sweeps.len() - 1]);
        let path = |meeting: &Meeting| {
            let trail = |step| Trail { item: meeting.item as u16, step };
            let mut items = Vec::with_capacity(32);
            items.extend(forward.items(trail(meeting.forward_step)));
            items.reverse();
            items.extend(backward.items(trail(meeting.backward_step)).skip(1));
            self.diagram.network.path(items)
        };
        let mut seen = FxHashSet::default();
        meetings.map(path).filter(|path| seen.insert(path.fingerprint())).take(count).collect()
    }
}
