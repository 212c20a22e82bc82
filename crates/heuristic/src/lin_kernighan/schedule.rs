//! Whether a swap keeps the precedences and the time windows.

use super::tour::Tour;
use super::{Times, Touring};

pub(super) struct Schedule<'a> {
    touring: &'a Touring<'a>,
    /// By position: the earliest start of service, and the latest that leaves the rest on time.
    /// The last is the return to the depot. Empty once the tour has changed.
    starts: Vec<[i64; 2]>,
    pub work: u64,
}

impl<'a> Schedule<'a> {
    pub fn new(touring: &'a Touring) -> Self {
        Self { touring, starts: Vec::new(), work: 0 }
    }

    /// The tour has changed.
    pub fn outdate(&mut self) {
        self.starts.clear();
    }

    /// By how much `tour` misses its windows, if each late service counts as starting on time.
    pub fn lateness(&mut self, tour: &Tour) -> i64 {
        self.outdate();
        let Some(times) = &self.touring.times else { return 0 };
        let (mut time, mut lateness) = (0, 0_i64);
        self.starts.push([0, 0]);
        for position in 1..=tour.order.len() {
            let (from, to) = (tour.at(position - 1), tour.at(position));
            let [earliest, latest] = times.windows[to];
            let (travel, before) = (self.touring.travel(times, from, to), time);
            time = (before + travel).max(earliest);
            lateness = lateness.saturating_add((time - latest).max(0));
            time = time.min(latest);
            // The travel waits in the place of the latest start.
            self.starts[position - 1][1] = travel;
            self.starts.push([time, latest]);
        }
        for position in (0..tour.order.len()).rev() {
            let onwards = self.starts[position + 1][1] - self.starts[position][1];
            self.starts[position][1] = onwards.min(times.windows[tour.at(position)][1]);
        }
        self.work += 10 * tour.order.len() as u64;
        lateness
    }

    /// Whether `tour`, which is feasible, stays so under the swap at these `positions`.
    pub fn allows(&mut self, tour: &Tour, positions: [usize; 3]) -> bool {
        let times = self.touring.times.as_ref();
        self.keeps_order(tour, positions)
            && times.is_none_or(|times| self.is_on_time(times, tour, positions))
    }

    /// A precedence between the two segments implies a direct one, so the shorter is enough.
    pub fn keeps_order(&mut self, tour: &Tour, [start, middle, end]: [usize; 3]) -> bool {
        let segments = [start + 1..=middle, middle + 1..=end];
        let side = usize::from(middle - start > end - middle);
        let related = &self.touring.related[1 - side];
        tour.order[segments[side].clone()].iter().all(|&location| {
            self.work += 2 + related[location].len() as u64;
            !related[location].iter().any(|&own| segments[1 - side].contains(&tour.positions[own]))
        })
    }

    fn is_on_time(&mut self, times: &Times, tour: &Tour, [start, middle, end]: [usize; 3]) -> bool {
        if self.starts.is_empty() {
            self.lateness(tour);
        }
        let (mut from, mut time) = (tour.at(start), self.starts[start][0]);
        for position in (middle + 1..=end).chain(start + 1..=middle) {
            let to = tour.at(position);
            time = (time + self.touring.travel(times, from, to)).max(times.windows[to][0]);
            self.work += 8;
            if time > times.windows[to][1] {
                return false;
            }
            from = to;
        }
        time + self.touring.travel(times, from, tour.at(end + 1)) <= self.starts[end + 1][1]
    }
}
