//! Whether routes are on time, and whether each customer can be.

use super::check::edges;
use super::{Cvrp, Infeasibility, Timetable};
use crate::SolutionFault;

impl Cvrp {
    /// `route` is the number for a fault.
    pub(super) fn check_times(
        &self,
        customers: &[usize],
        route: usize,
    ) -> Result<(), SolutionFault> {
        let Some(times) = &self.timetable else { return Ok(()) };
        let release = customers.iter().map(|&at| times.release(at)).fold(0, i64::max);
        if release > times.depot_hours()[0] {
            let [release, due] = [release, times.depot_hours()[0]].map(|time| times.show(time));
            return Err(SolutionFault::LateStart { route, release, due });
        }
        self.drive(times, (customers, route), release)?;
        let travel = edges(customers).map(|(from, to)| times.travel(self.cost(from, to)));
        let distance = travel.fold(0, i64::saturating_add);
        let length =
            customers.iter().map(|&at| times.service(at)).fold(distance, i64::saturating_add);
        let limit = if times.has_windows() { times.length() } else { Some(times.window(0)[1]) };
        if limit.is_some_and(|limit| length > limit) {
            let (length, limit) = (times.show_length(length), self.length_limit());
            return Err(SolutionFault::TooLong { route, length, limit });
        } else if let Some(limit) = times.distance().filter(|&limit| distance > limit) {
            let [distance, limit] = [distance, limit].map(|time| times.show_length(time));
            return Err(SolutionFault::TooFar { route, distance, limit });
        }
        let Some(limit) = times.duration() else { return Ok(()) };
        let departure = self.latest_departure(times, customers);
        let duration = self.drive(times, (customers, route), departure)? - departure;
        if duration > limit {
            let [duration, limit] = [duration, limit].map(|time| times.show_length(time));
            return Err(SolutionFault::TooSlow { route, duration, limit });
        }
        Ok(())
    }

    /// When a route ends that leaves at `departure`, and starts each service as early as it can.
    fn drive(
        &self,
        times: &Timetable,
        (customers, route): (&[usize], usize),
        departure: i64,
    ) -> Result<i64, SolutionFault> {
        let (mut time, mut at) = (departure, 0);
        for &customer in customers {
            let [earliest, latest] = times.window(customer);
            time = time.saturating_add(times.travel(self.cost(at, customer))).max(earliest);
            if times.has_windows() && time > latest {
                let (arrival, due) = (times.show(time), self.due(customer));
                return Err(SolutionFault::Late { route, customer, arrival, due });
            }
            (time, at) = (time.saturating_add(times.service(customer)), customer);
        }
        time = time.saturating_add(times.travel(self.cost(at, 0)));
        if times.has_windows() && time > times.window(0)[1] {
            let (arrival, due) = (times.show(time), self.due(0));
            return Err(SolutionFault::LateReturn { route, arrival, due });
        }
        Ok(time.max(times.depot_hours()[1]))
    }

    /// That of a route which is on time. No earlier one makes it shorter.
    fn latest_departure(&self, times: &Timetable, customers: &[usize]) -> i64 {
        let (mut latest, mut next) = (times.window(0)[1], 0);
        for &at in customers.iter().rev() {
            latest -= times.travel(self.cost(at, next)) + times.service(at);
            (latest, next) = (latest.min(times.window(at)[1]), at);
        }
        (latest - times.travel(self.cost(0, next))).min(times.depot_hours()[0])
    }

    /// The first customer whom no route can serve in time, with the reason.
    pub(super) fn unreachable_customer(&self) -> Option<Infeasibility> {
        let times = self.timetable.as_ref()?;
        let customers = 1..self.locations();
        // Without the triangle inequality, a detour may be faster than the direct way.
        let mut doubtful = customers.filter(|&one| self.check_times(&[one], 0).is_err());
        let mut soonest = None;
        doubtful.find_map(|customer| {
            let ends = soonest.get_or_insert_with(|| [0, 1].map(|end| self.soonest(times, end)));
            let (start, rest) = (ends[0][customer], ends[1][customer]);
            let back = start + times.service(customer) + rest;
            if times.has_windows() && start > times.window(customer)[1] {
                let (arrival, due) = (times.show(start), self.due(customer));
                Some(Infeasibility::Unreachable { customer, arrival, due })
            } else if back <= times.horizon() {
                None
            } else if times.has_windows() {
                Some(Infeasibility::NoReturn { customer, due: self.due(0) })
            } else {
                Some(Infeasibility::TooFar { customer, limit: self.length_limit() })
            }
        })
    }

    /// By location: the least time between its service and the start of a route (`end` 0), or the
    /// horizon (`end` 1). This is Dijkstra's algorithm.
    fn soonest(&self, times: &Timetable, end: usize) -> Vec<i64> {
        let waits = |at: usize| {
            let [earliest, latest] = times.window(at);
            [earliest, (times.horizon() - latest - times.service(at)).max(0)]
        };
        let mut soonest = vec![i64::MAX; self.locations()];
        let (mut open, mut from, mut leaving): (Vec<_>, _, _) =
            ((1..self.locations()).collect(), 0, 0);
        loop {
            for &to in &open {
                let ticks = if end == 0 { self.cost(from, to) } else { self.cost(to, from) };
                let arrival = (leaving + times.travel(ticks)).max(waits(to)[end]);
                soonest[to] = soonest[to].min(arrival);
            }
            let departure = |place: usize| soonest[open[place]] + times.service(open[place]);
            let is_in_time =
                |&place: &usize| departure(place) + waits(open[place])[1 - end] <= times.horizon();
            let Some(next) = (0..open.len()).filter(is_in_time).min_by_key(|&p| departure(p))
            else {
                return soonest;
            };
            leaving = departure(next);
            from = open.swap_remove(next);
        }
    }

    /// The latest time for `location`, as the user wrote it.
    fn due(&self, location: usize) -> String {
        self.limit.windows.as_ref().map_or_else(String::new, |all| all[location][1].to_string())
    }

    fn length_limit(&self) -> String {
        self.limit.length.map_or_else(String::new, |length| length.to_string())
    }
}
