//! The cheapest paths: a sweep to half the capacity from each end, joined at every location.
//!
//! Every path has a location at which neither end has brought more than half the capacity, so
//! each is dominated by a pair that meets there. A symmetric network needs only one sweep.

use rayon::prelude::*;

use super::arrivals::{Arrivals, Completions};
use super::edges::Edges;
use super::far::FarEdges;
use super::labelling::{Abort, Labelling, Plan};
use super::meetings::{Meeting, Meetings};
use super::pricing::Pricing;
use super::region::Trail;
use crate::{Item, Limits, Request, Stop, Sweep};

/// A heuristic sweep tells this many loads apart for each unit of its width.
const LOADS_PER_WIDTH: usize = 48;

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
            let (diagram, items) = (pricing.diagram, pricing.prices.items());
            limits.reserve(match diagram.is_plain() || !diagram.windows.is_empty() {
                true => FarEdges::bytes(diagram.layout.tiles()),
                false => Edges::<W>::bytes(items * items),
            })?;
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
        let is_bare = W == 0 && self.diagram.windows.is_empty() && self.diagram.memory.is_empty();
        let is_bare = is_bare && self.diagram.is_plain();
        // Rates need the load of a path to be the sum of its weights.
        let request = Request { sharpen: request.sharpen && !self.diagram.timed, ..request };
        if request.hasty && self.fits_table() {
            return self.dense_sweep(Request { paths: 0, ..request }, limits);
        } else if request.hasty {
            return Ok(Sweep::default());
        } else if is_bare && !request.sharpen && self.fits_table() {
            return self.dense_sweep(request, limits);
        }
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
        if complete && self.diagram.timed {
            // A path that leaves within the first half may arrive in the second.
            ends.complete(request.below, limits)?;
        }
        let wanted = Meetings::wanted(request, self.prices.items());
        let mut meetings = self.meet_everywhere(&ends, &wanted, limits)?;
        let mut sweep = self.findings(&meetings);

        // The first half is a proof already, so it is kept if the second is cut short.
        if request.sharpen
            && complete
            && sweep.least < 0
            && ends.complete(-1, limits).is_ok()
            && let Ok(through) = self.meet_everywhere(&ends, &Meetings::new(0, 1), limits)
        {
            self.charge_by_item(&mut sweep, &through);
            meetings.extend(through);
        }
        let (forward, backward) = (&ends.sweeps[0], &ends.sweeps[ends.sweeps.len() - 1]);
        let paths = self.distinct_paths(&meetings, request.paths, |meeting| {
            let trail = |step| Trail { item: meeting.item as u16, step };
            (forward.items(trail(meeting.forward)), backward.items(trail(meeting.backward)))
        });
        let work = ends.work() + meetings.iter().map(|meetings| meetings.work).sum::<u64>();
        Ok(Sweep { paths, complete, work, ..sweep })
    }

    fn meet_everywhere(
        &self,
        ends: &Ends<W>,
        wanted: &Meetings,
        limits: &Limits,
    ) -> Result<Vec<Meetings>, Stop> {
        let (forward, backward) = (&ends.arrivals[0], &ends.arrivals[ends.arrivals.len() - 1]);
        let meet = |item: Item| {
            limits
                .check()
                .map(|()| self.meet_at(item, (&forward[item], &backward[item]), wanted.clone()))
        };
        (1..self.prices.items() + 1).into_par_iter().with_min_len(32).map(meet).collect()
    }

    fn meet_at(
        &self,
        item: Item,
        (forward, backward): (&Arrivals<W>, &Arrivals<W>),
        mut meetings: Meetings,
    ) -> Meetings {
        for first in forward.all().iter().rev() {
            let load = first.load + self.diagram.weights[item];
            let mut room = self.diagram.capacity - load;
            if self.diagram.symmetric {
                room = room.min(first.load);
            }
            let visited = self.visit(item, first.state);
            let spent = visited.cost - self.prices.of_path();
            meetings.work += backward.scan(room, meetings.ceiling(load) - spent, |second| {
                if let Some(cost) = self.join(item, &visited, &second.state) {
                    let (forward, backward) = (first.step, second.step);
                    meetings.offer(Meeting { cost, item, forward, backward }, load + second.load);
                }
                meetings.ceiling(load) - spent
            });
        }
        meetings
    }
}
