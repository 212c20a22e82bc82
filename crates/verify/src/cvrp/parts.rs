//! What a part of a route has to remember beyond sums: its loads on the way, its schedule, and its
//! open requests. Two parts are joined by one rule, whichever end of the route they are from.

use std::rc::Rc;

use colim_instance::{Cvrp, Request, Timetable};

/// Later than any time, and safe to add to one.
const NEVER: i64 = 1 << 60;

/// Consecutive stops. Of each number less is better, and those that no limit needs stay zero.
#[derive(Clone, Copy, Default)]
struct Stretch {
    /// What it takes from the depot and to it, and the most of those two that it has on board.
    delivered: u64,
    collected: u64,
    peak: u64,
    distance: i64,
    /// The least time that it takes, waiting included, and its earliest end.
    duration: i64,
    end: i64,
    /// How long before `NEVER` it has to start, and when its goods are released.
    haste: i64,
    release: i64,
}

impl Stretch {
    /// `None` if this one ends too late for the `next`.
    fn then(self, travel: i64, next: Self) -> Option<Self> {
        let end = next.end.max(self.end + travel + next.duration);
        let haste = self.haste.max(next.haste + travel + self.duration);
        (self.end + travel + next.haste <= NEVER).then(|| Self {
            delivered: self.delivered + next.delivered,
            collected: self.collected + next.collected,
            peak: (self.peak + next.delivered).max(self.collected + next.peak),
            distance: self.distance + next.distance,
            duration: (self.duration + travel + next.duration).max(end + haste - NEVER),
            end,
            haste,
            release: self.release.max(next.release),
        })
    }
}

/// The stops between one end of a route and a customer.
#[derive(Clone)]
pub(super) struct Part {
    /// Whether that end is the start.
    is_forward: bool,
    stretch: Stretch,
    /// The pickups of the requests that have one end in it, sorted.
    pub open: Rc<[u32]>,
}

impl Part {
    /// Whether each rest of a route that suits `other` suits this one.
    pub fn is_as_good(&self, other: &Self) -> bool {
        let (own, theirs) = (self.stretch, other.stretch);
        // What is delivered early or collected late counts only through the peak.
        let passed_on = |of: Stretch| if self.is_forward { of.collected } else { of.delivered };
        passed_on(own) <= passed_on(theirs)
            && own.peak <= theirs.peak
            && own.distance <= theirs.distance
            && own.duration <= theirs.duration
            && own.end <= theirs.end
            && own.haste <= theirs.haste
            && own.release <= theirs.release
            && self.open == other.open
    }
}

/// The limits of one type of vehicle that parts are checked against.
#[derive(Clone)]
pub(super) struct Parts<'a> {
    instance: &'a Cvrp,
    has_peak: bool,
    /// If the duration is limited, or goods are released late.
    schedule: Option<&'a Timetable>,
    /// If the distance is limited by itself.
    mileage: Option<(&'a Timetable, i64)>,
    /// By location: whether it is the pickup of a request that counts.
    paired: Vec<bool>,
}

impl<'a> Parts<'a> {
    /// With the requests whose pickups are `paired`, and with the other limits if it `has_limits`.
    /// `None` if that leaves nothing to check.
    pub fn new(
        instance: &'a Cvrp,
        has_limits: bool,
        paired: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let (cargo, times) = (instance.cargo(), instance.timetable().filter(|_| has_limits));
        let is_paired =
            |at| cargo.request_at(at).is_some_and(|(_, own)| own.pickup == at) && paired(at);
        let parts = Self {
            instance,
            has_peak: has_limits && cargo.has_pickups(),
            schedule: times.filter(|own| own.duration().is_some() || own.has_releases()),
            mileage: times.and_then(|own| Some((own, own.distance()?))),
            paired: (0..instance.locations()).map(is_paired).collect(),
        };
        let has_times = parts.schedule.is_some() || parts.mileage.is_some();
        (parts.has_peak || has_times || parts.paired.contains(&true)).then_some(parts)
    }

    /// The start of a route if `direction` is 0, and else its end.
    pub fn at_depot(&self, direction: usize) -> Part {
        let stretch = self.schedule.map_or_else(Stretch::default, |times| {
            let [latest_start, earliest_end] = times.depot_hours();
            let (end, due) =
                if direction == 0 { (0, latest_start) } else { (earliest_end, times.window(0)[1]) };
            Stretch { end, haste: NEVER - due, ..Stretch::default() }
        });
        Part { is_forward: direction == 0, stretch, open: Rc::default() }
    }

    /// `part` with an edge of so many `ticks`, up to the window of `customer`.
    pub fn drive(&self, part: &Part, ticks: i64, customer: usize) -> Option<Part> {
        let mut arrival = Stretch {
            distance: self.mileage.map_or(0, |(times, _)| times.travel(ticks)),
            ..Stretch::default()
        };
        let mut travel = 0;
        if let Some(times) = self.schedule {
            // Backward, the part begins when that service ends.
            let lag = if part.is_forward || customer == 0 { 0 } else { times.service(customer) };
            let [ready, due] = times.window(customer).map(|time| time + lag);
            (arrival.end, arrival.haste, travel) = (ready, NEVER - due, times.travel(ticks));
        }
        Some(Part { stretch: self.extend(part, travel, arrival)?, ..part.clone() })
    }

    /// False if `customer` is the second end of a request that is not open, or the first of one that is.
    pub fn may_visit(&self, part: &Part, customer: usize) -> bool {
        self.request_at(customer).is_none_or(|own| {
            part.open.contains(&(own.pickup as u32))
                != (part.is_forward == (own.pickup == customer))
        })
    }

    fn request_at(&self, customer: usize) -> Option<Request> {
        self.instance
            .cargo()
            .request_at(customer)
            .map(|(_, own)| own)
            .filter(|own| self.paired[own.pickup])
    }

    /// `part` with the service at `customer`, where it has arrived.
    pub fn serve(&self, part: &Part, customer: usize) -> Option<Part> {
        let (mut stop, cargo) = (Stretch::default(), self.instance.cargo());
        if self.has_peak {
            (stop.delivered, stop.collected) =
                (self.instance.demand(customer), cargo.pickup(customer));
            stop.peak = stop.delivered.max(stop.collected);
        }
        if let Some(times) = self.schedule {
            (stop.duration, stop.release) = (times.service(customer), times.release(customer));
            stop.end = stop.duration;
        }
        let stretch = self.extend(part, 0, stop)?;
        let Some(request) = self.request_at(customer) else {
            return Some(Part { stretch, ..part.clone() });
        };
        let (mut open, opens) =
            (part.open.to_vec(), part.is_forward == (request.pickup == customer));
        match (open.binary_search(&(request.pickup as u32)), opens) {
            (Err(place), true) => open.insert(place, request.pickup as u32),
            (Ok(place), false) => _ = open.remove(place),
            _ => return None,
        }
        let loads = open.iter().filter_map(|&pickup| cargo.request_at(pickup as usize));
        let fits = loads.map(|(_, own)| own.load).sum::<u64>() <= self.instance.capacity();
        fits.then(|| Part { stretch, open: open.into(), ..*part })
    }

    /// Whether a part that has served a customer, and one from the other end that has arrived there,
    /// make a feasible route.
    pub fn fit(&self, served: &Part, arrived: &Part) -> bool {
        served.open == arrived.open && self.extend(served, 0, arrived.stretch).is_some()
    }

    /// Whether a forward `part` can end with an edge of so many `ticks`.
    pub fn can_end(&self, part: &Part, ticks: i64) -> bool {
        self.drive(part, ticks, 0).is_some_and(|back| self.fit(&back, &self.at_depot(1)))
    }

    /// Whether `route` keeps to all this.
    pub fn allow(&self, route: &[u32]) -> bool {
        let step = |(part, last): (Part, usize), &next: &u32| {
            let arrived =
                self.drive(&part, self.instance.cost(last, next as usize), next as usize)?;
            Some((self.serve(&arrived, next as usize)?, next as usize))
        };
        let whole = route.iter().try_fold((self.at_depot(0), 0), step);
        whole.is_some_and(|(part, last)| self.can_end(&part, self.instance.cost(last, 0)))
    }

    fn extend(&self, part: &Part, travel: i64, other: Stretch) -> Option<Stretch> {
        let joined = if part.is_forward {
            part.stretch.then(travel, other)
        } else {
            other.then(travel, part.stretch)
        }?;
        let fits = joined.peak <= self.instance.capacity()
            && joined.release + joined.haste <= NEVER
            && self
                .schedule
                .and_then(Timetable::duration)
                .is_none_or(|limit| joined.duration <= limit)
            && self.mileage.is_none_or(|(_, limit)| joined.distance <= limit);
        fits.then_some(joined)
    }
}
