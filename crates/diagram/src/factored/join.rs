//! The cheapest paths: a sweep to half the capacity from each end, joined at every location.
//!
//! Every path has a location at which neither end has brought more than half the capacity, so
//! each is dominated by a pair that meets there. A symmetric network needs only one sweep.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::arrivals::Arrivals;
use super::labelling::{Abort, Labelling, Plan};
use super::pricing::Pricing;
use super::region::Trail;
use crate::{Item, Limits, Path, Request, Sweep};

/// Reduced costs per unit of load have this many more bits than costs.
const RATE_BITS: u32 = 15;
/// A heuristic sweep tells this many loads apart for each unit of its width.
const LOADS_PER_WIDTH: usize = 48;
/// Locations are joined in fixed groups, so that the threads do not change the result.
const GROUP: usize = 128;

/// Two partial paths that meet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    cost: i64,
    item: Item,
    forward_step: u32,
    backward_step: u32,
}

/// The best meetings at a group of locations.
#[derive(Default)]
struct Meetings {
    /// Each with its rank at its location.
    ranked: Vec<(usize, Meeting)>,
    /// The least reduced cost per unit of load, if negative, rounded down.
    rate: i64,
    work: u64,
}

impl<const W: usize> Pricing<'_, W> {
    pub fn cheapest_paths(&self, request: Request, limits: &Limits) -> Result<Sweep, Abort> {
        let half = self.diagram.capacity / 2;
        let mut plan = self.diagram.exact_plan(half, request.max_work);
        if let Some(width) = request.width {
            let loads_per_band = half as usize / (LOADS_PER_WIDTH * width.max(1));
            plan = Plan { width: width.max(1), load_shift: loads_per_band.max(1).ilog2(), ..plan };
        }
        let mut sweeps = Vec::new();
        for &direction in self.diagram.directions() {
            let mut labelling = Labelling::new(self, direction, plan);
            labelling.run(half, None, limits)?;
            sweeps.push((labelling.arrivals(), labelling));
        }
        let (forward, backward) = (&sweeps[0], &sweeps[sweeps.len() - 1]);

        let items: Vec<_> = (1..=self.prices.items()).collect();
        let per_location = (2 * request.paths).div_ceil(items.len().max(1)).max(1);
        let meet_in_group = |group: &[Item]| {
            let mut meetings = Meetings::default();
            for &item in group {
                limits.check()?;
                let halves = (&forward.0[item], &backward.0[item]);
                self.meet_at(item, halves, (request.below, per_location), &mut meetings);
            }
            Ok(meetings)
        };
        let groups: Vec<_> =
            items.par_chunks(GROUP).map(meet_in_group).collect::<Result<_, Abort>>()?;
        let mut ranked: Vec<_> = groups.iter().flat_map(|group| &group.ranked).collect();
        ranked.sort_unstable();

        let least = ranked.first().map_or(0, |(_, meeting)| meeting.cost.min(0));
        let rate = groups.iter().map(|group| group.rate).min().unwrap_or(0);
        let by_load = (i128::from(rate) * i128::from(self.diagram.total_weight)) >> RATE_BITS;
        let meetings = ranked.iter().map(|(_, meeting)| meeting);
        Ok(Sweep {
            paths: self.distinct_paths(meetings, request.paths, &forward.1, &backward.1),
            least,
            shortfall: self.prices.shortfall(least).max(by_load),
            complete: request.width.is_none(),
            work: sweeps.iter().map(|(_, labelling)| labelling.work()).sum::<u64>()
                + groups.iter().map(|group| group.work).sum::<u64>(),
        })
    }

    /// Adds the `count` best meetings at `item` that cost less than `below`.
    fn meet_at(
        &self,
        item: Item,
        (forward, backward): (&Arrivals<W>, &Arrivals<W>),
        (mut below, count): (i64, usize),
        meetings: &mut Meetings,
    ) {
        let mut best: Vec<Meeting> = Vec::with_capacity(count + 1);
        let mut rate = meetings.rate;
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
            meetings.work += backward.scan(room, ceiling(below, rate), |second| {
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
        meetings.rate = rate;
        meetings.ranked.extend(best.into_iter().enumerate());
    }

    fn distinct_paths<'m>(
        &self,
        meetings: impl Iterator<Item = &'m Meeting>,
        count: usize,
        forward: &Labelling<W>,
        backward: &Labelling<W>,
    ) -> Vec<Path> {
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
