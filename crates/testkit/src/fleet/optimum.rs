//! The optimum of a mixture, from every order of every set of customers at every departure.

use std::collections::HashMap;

use super::{Cargo, Kind, Mixture, NEVER};

/// In quarters: what a route weighs where the fewest come first.
const ROUTE_WEIGHT: i64 = 1 << 50;
/// Every window has opened by then.
const LAST_DEPARTURE: i64 = 300;

impl Mixture {
    /// By a dynamic program over the sets of customers served so far, one vehicle at a time.
    pub fn optimum(&self) -> Option<f64> {
        let mut best = HashMap::from([(0, 0)]);
        for kind in &self.types {
            let mut routes = HashMap::new();
            self.extend(kind, &mut Vec::new(), &mut routes);
            for vehicle in 0..kind.counts[1] {
                let mut next = if vehicle < kind.counts[0] { HashMap::new() } else { best.clone() };
                for (served, before) in &best {
                    let others = routes.iter().filter(|(set, _)| *set & served == 0);
                    others.for_each(|(set, cost)| keep(&mut next, served | set, before + cost));
                }
                best = next;
            }
        }
        let with_prizes = |(served, cost): (usize, i64)| {
            let left_out = (self.depots..self.demands.len()).filter(|at| served >> at & 1 == 0);
            Some(cost + 4 * left_out.map(|at| self.prizes[at]).sum::<Option<i64>>()?)
        };
        best.into_iter()
            .filter_map(with_prizes)
            .min()
            .map(|quarters| (quarters % ROUTE_WEIGHT) as f64 / 4.0)
    }

    pub(super) fn window(&self, at: usize) -> [i64; 2] {
        self.windows.as_ref().map_or([0, NEVER], |all| all[at])
    }

    /// Keeps the cost of each route that begins with `stops`, by its set of customers.
    fn extend(&self, kind: &Kind, stops: &mut Vec<usize>, routes: &mut HashMap<usize, i64>) {
        let way = [kind.start]
            .into_iter()
            .chain(stops.iter().copied())
            .chain(kind.end)
            .collect::<Vec<_>>();
        let distance: i64 = way.windows(2).map(|leg| self.distances[leg[0]][leg[1]]).sum();
        if !stops.is_empty()
            && distance <= kind.distance
            && self.carries(kind, stops)
            && self.is_on_time(kind, stops)
        {
            let weight = if self.has_fewest_routes_first { ROUTE_WEIGHT } else { 0 };
            keep(
                routes,
                stops.iter().map(|at| 1 << at).sum(),
                weight + 4 * kind.fixed_cost + kind.rate * distance,
            );
        }
        for at in (self.depots..self.demands.len()).filter(|&at| kind.allowed[at]) {
            if !stops.contains(&at) {
                stops.push(at);
                let load: i64 = stops.iter().map(|&at| self.demands[at]).sum();
                if load <= kind.capacity && self.drive(kind, stops, 0).is_some() {
                    self.extend(kind, stops, routes);
                }
                stops.pop();
            }
        }
    }

    fn carries(&self, kind: &Kind, stops: &[usize]) -> bool {
        let place = |customer: usize| stops.iter().position(|&at| at == customer);
        let (mut requests, mut is_in_order) = (&[][..], true);
        match &self.cargo {
            Cargo::Backhauls { customers, may_be_alone } => {
                let are_pickups = stops.iter().map(|at| customers.contains(at));
                is_in_order =
                    are_pickups.is_sorted() && (*may_be_alone || !customers.contains(&stops[0]));
            }
            Cargo::Requests(all) => {
                let is_paired = |[a, b]: [Option<usize>; 2]| a.is_some() == b.is_some() && a <= b;
                (requests, is_in_order) =
                    (all, all.iter().all(|(ends, _)| is_paired(ends.map(place))));
            }
            _ => {}
        }
        let load_after = |count: usize| {
            let (served, waiting) = stops.split_at(count);
            let on_board =
                requests.iter().filter(|([a, b], _)| served.contains(a) && waiting.contains(b));
            let for_depot = served.iter().map(|&at| self.pickups[at]);
            waiting
                .iter()
                .map(|&at| self.demands[at])
                .chain(for_depot)
                .chain(on_board.map(|own| own.1))
                .sum::<i64>()
        };
        is_in_order && (0..=stops.len()).all(|count| load_after(count) <= kind.capacity)
    }

    fn is_on_time(&self, kind: &Kind, stops: &[usize]) -> bool {
        let ([opens, closes], last) = (self.window(kind.start), stops[stops.len() - 1]);
        let earliest =
            stops.iter().map(|&at| self.releases[at]).fold(opens.max(kind.shift[0]), i64::max);
        let (back, [end_opens, end_closes]) =
            kind.end.map_or((0, [0, NEVER]), |end| (self.distances[last][end], self.window(end)));
        let trip = |departure: i64| {
            let end = end_opens.max(self.drive(kind, stops, departure)? + back);
            (end <= end_closes.min(kind.shift[1])).then_some(end - departure)
        };
        (earliest..=closes.min(kind.latest_start).min(LAST_DEPARTURE))
            .map_while(trip)
            .any(|time| time <= kind.duration)
    }

    /// When the last service ends, if all are in time.
    fn drive(&self, kind: &Kind, stops: &[usize], departure: i64) -> Option<i64> {
        let serve = |(time, last): (i64, usize), &at: &usize| {
            let start = self.window(at)[0].max(time + self.distances[last][at]);
            (start <= self.window(at)[1]).then_some((start + self.services[at], at))
        };
        stops.iter().try_fold((departure, kind.start), serve).map(|(time, _)| time)
    }
}

fn keep(best: &mut HashMap<usize, i64>, set: usize, cost: i64) {
    best.entry(set).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
}
