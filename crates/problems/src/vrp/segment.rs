//! What the heuristic knows of a part of a route, where windows alone do not say whether it fits.
//!
//! Two parts are joined in constant time, as Vidal et al. do it.

use colim_core::Item;
use colim_heuristic::Resource;
use colim_instance::{Cvrp, Timetable, VehicleType};

/// Later than any time, and safe to add to one.
const NEVER: i64 = 1 << 60;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Segment {
    /// What it takes from the depot, and what it has taken on less what it has left.
    delivered: i64,
    gained: i64,
    /// The most that it has gained at any stop.
    peak: i64,
    distance: i64,
    /// The least time that it takes.
    duration: i64,
    /// This is `NEVER` if it is infeasible.
    earliest_end: i64,
    latest_start: i64,
    release: i64,
}

impl Segment {
    const EMPTY: Self = Self {
        delivered: 0,
        gained: 0,
        peak: 0,
        distance: 0,
        duration: 0,
        earliest_end: 0,
        latest_start: NEVER - 1,
        release: 0,
    };
    const INFEASIBLE: Self = Self { earliest_end: NEVER, latest_start: -1, ..Self::EMPTY };

    #[inline]
    fn then(self, travel: i64, next: Self) -> Self {
        if self.earliest_end + travel > next.latest_start {
            return Self::INFEASIBLE;
        }
        let earliest_end = next.earliest_end.max(self.earliest_end + travel + next.duration);
        let latest_start = self.latest_start.min(next.latest_start - travel - self.duration);
        Self {
            delivered: self.delivered + next.delivered,
            gained: self.gained + next.gained,
            peak: self.peak.max(self.gained + next.peak),
            distance: self.distance + travel + next.distance,
            duration: (self.duration + travel + next.duration).max(earliest_end - latest_start),
            earliest_end,
            latest_start,
            release: self.release.max(next.release),
        }
    }
}

/// The segment of each customer, for each type of vehicle.
pub(super) struct Stops<'a>(Vec<(&'a Cvrp, Vec<Segment>)>);

impl<'a> Stops<'a> {
    /// `None` if the sums and the windows say all.
    pub fn new(types: &'a [VehicleType]) -> Option<Self> {
        let cargo = types[0].routing.cargo();
        let has_more = |times: &Timetable| {
            times.duration().is_some() || times.distance().is_some() || times.has_releases()
        };
        let is_needed = cargo.has_pickups() && !cargo.has_backhauls()
            || !cargo.requests().is_empty()
            || types.iter().filter_map(|own| own.routing.timetable()).any(has_more);
        let of_type = |own: &'a VehicleType| {
            (&own.routing, (0..own.routing.locations()).map(|at| stop(&own.routing, at)).collect())
        };
        is_needed.then(|| Self(types.iter().map(of_type).collect()))
    }

    pub fn resource(&self) -> Segments<'_> {
        Segments { all: self, routing: self.0[0].0, stops: &self.0[0].1 }
    }
}

fn stop(routing: &Cvrp, at: Item) -> Segment {
    // The sums see to it that a barred customer costs too much.
    let delivered = routing.demand(at).min(routing.capacity()) as i64;
    let gained = match routing.cargo().request_at(at) {
        Some((_, request)) if request.pickup == at => request.load as i64,
        Some((_, request)) => -(request.load as i64),
        None => routing.cargo().pickup(at) as i64 - delivered,
    };
    let stop = Segment { delivered, gained, peak: gained.max(0), ..Segment::EMPTY };
    routing.windows().map_or(stop, |times| {
        let ([ready, due], duration) = (times.window(at), times.service(at));
        Segment {
            duration,
            earliest_end: ready + duration,
            latest_start: due,
            release: times.release(at),
            ..stop
        }
    })
}

/// Those of one type.
#[derive(Clone, Copy)]
pub(super) struct Segments<'a> {
    all: &'a Stops<'a>,
    routing: &'a Cvrp,
    stops: &'a [Segment],
}

impl Segments<'_> {
    #[inline]
    fn join(self, first: Segment, cost: i64, second: Segment) -> Segment {
        let Some(times) = self.routing.timetable() else { return first.then(0, second) };
        let joined = first.then(times.travel(cost), second);
        let is_within = |amount: i64, limit: Option<i64>| limit.is_none_or(|limit| amount <= limit);
        let fits = joined.release <= joined.latest_start
            && joined.earliest_end < NEVER
            && is_within(joined.duration, times.duration())
            && is_within(joined.distance, times.distance());
        if fits { joined } else { Segment::INFEASIBLE }
    }
}

impl Resource for Segments<'_> {
    type Label = Segment;

    #[inline]
    fn of_type(self, kind: usize) -> Self {
        let (routing, stops) = &self.all.0[kind];
        Self { routing, stops, ..self }
    }

    fn at_depot(self) -> [Segment; 2] {
        self.routing.windows().map_or([Segment::EMPTY; 2], |times| {
            let ([latest_start, earliest_end], closes) = (times.depot_hours(), times.window(0)[1]);
            [
                Segment { latest_start, ..Segment::EMPTY },
                Segment { earliest_end, latest_start: closes, ..Segment::EMPTY },
            ]
        })
    }

    #[inline]
    fn extend(self, direction: usize, label: Segment, cost: i64, customer: Item) -> Segment {
        match direction {
            0 => self.join(label, cost, self.stops[customer]),
            _ => self.join(self.stops[customer], cost, label),
        }
    }

    #[inline]
    fn may_go_on(self, forward: Segment) -> bool {
        forward.earliest_end < NEVER
            && (forward.peak <= self.routing.capacity() as i64
                || self.routing.cargo().requests().is_empty())
    }

    /// A route that is overloaded at one of its ends pays for that, and may be as full in between.
    #[inline]
    fn joins(self, forward: Segment, cost: i64, backward: Segment) -> bool {
        let Segment { delivered, gained, peak, earliest_end, .. } =
            self.join(forward, cost, backward);
        let at_ends =
            delivered + if self.routing.cargo().has_pickups() { gained.max(0) } else { 0 };
        earliest_end < NEVER && delivered + peak <= at_ends.max(self.routing.capacity() as i64)
    }
}
