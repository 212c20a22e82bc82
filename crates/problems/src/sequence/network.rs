//! What precedences, windows and loads imply: more of the first two, and edges that no tour uses.

use colim_instance::{Commodity, Sequence};
use colim_search::Set;

use crate::clock::Clock;

/// Later rounds of tightening gain next to nothing.
const ROUNDS: usize = 3;
/// Beyond every horizon.
const NEVER: i64 = 1 << 59;
/// Edges are tried against the commodities unless their numbers multiply to more.
const MAX_LOAD_TESTS: usize = 1 << 28;

pub(crate) struct Network<const W: usize> {
    pub size: usize,
    costs: Vec<i64>,
    /// The time that one tick of cost takes: none without windows.
    time_per_cost: i64,
    services: Vec<i64>,
    /// An edge that costs more is no road.
    longest_road: i64,
    /// Only outliers cost more.
    pub usual_cost: i64,
    /// By location: the earliest and the latest arrival.
    pub windows: Vec<[i64; 2]>,
    /// By location: the customers that come before it, and those that come after.
    pub before: Vec<Set<W>>,
    pub after: Vec<Set<W>>,
    /// By location: those that may come right after it, the depot too.
    pub next: Vec<Set<W>>,
    /// By customer: the latest time there that leaves time for another, with that one, in order.
    pub deadlines: Vec<Vec<(i64, usize)>>,
    /// By location: what is loaded there, less what is unloaded.
    pub net_loads: Vec<i32>,
    /// At most what all commodities weigh.
    pub capacity: i32,
}

impl<const W: usize> Network<W> {
    pub fn new(sequence: &Sequence) -> Self {
        let (routing, size) = (sequence.routing(), sequence.routing().locations());
        let (clock, none) = (Clock::new(routing), vec![Set::EMPTY; size]);
        let window = |location| clock.map_or([0, 0], |clock| clock.window(location));
        let amounts = sequence.loads().map_or(vec![[0; 2]; size], |loads| loads.amounts(size));
        let total: i64 = amounts.iter().map(|[loaded, _]| loaded).sum();
        let mut network = Self {
            size,
            costs: (0..size * size).map(|cell| routing.cost(cell / size, cell % size)).collect(),
            time_per_cost: clock.map_or(0, |clock| clock.times.travel(1)),
            services: (0..size)
                .map(|at| clock.map_or(0, |clock| clock.times.service(at)))
                .collect(),
            longest_road: routing.longest_road(),
            usual_cost: routing.longest_usual_road(),
            windows: (0..size).map(window).collect(),
            before: none.clone(),
            after: none.clone(),
            next: none,
            deadlines: vec![Vec::new(); size],
            net_loads: amounts
                .iter()
                .map(|[loaded, unloaded]| (loaded - unloaded) as i32)
                .collect(),
            capacity: sequence.loads().map_or(0, |loads| loads.capacity.min(total) as i32),
        };
        for &[first, then] in sequence.precedences() {
            network.before[then] = network.before[then] | Set::of(first);
        }
        if network.has_windows() {
            let fastest = network.fastest_ways();
            (0..ROUNDS).for_each(|_| network.tighten(&fastest));
            network.deadlines =
                (0..size).map(|at| network.deadlines_at(at, &fastest[at])).collect();
        }
        network.close_precedences();
        let commodities = sequence.loads().map(|loads| &*loads.commodities);
        let commodities = commodities.filter(|all| all.len() * size * size <= MAX_LOAD_TESTS);
        let is_usable = |from, to| {
            network.is_usable(from, to)
                && commodities.is_none_or(|all| network.has_room([from, to], all))
        };
        let usable_from = |from| (0..size).filter(|&to| is_usable(from, to)).collect();
        network.next = (0..size).map(usable_from).collect();
        network
    }

    pub fn has_windows(&self) -> bool {
        self.time_per_cost > 0
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> i64 {
        self.costs[from * self.size + to]
    }

    /// From the start of one service to the arrival at the next.
    #[inline]
    pub fn travel(&self, from: usize, to: usize) -> i64 {
        self.services[from] + self.cost(from, to).saturating_mul(self.time_per_cost).min(NEVER)
    }

    /// Those that a tour may use.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.size).flat_map(|from| self.next[from].members().map(move |to| (from, to)))
    }

    /// By location: what can be subtracted from its row and from its column of the costs, as in the
    /// reduction of Little et al. No edge costs less than the sum of its two.
    pub fn reductions(&self) -> Vec<[i64; 2]> {
        let reduced = |first: usize| {
            let mut reductions = vec![[0; 2]; self.size];
            for side in [first, 1 - first] {
                let mut least = vec![None; self.size];
                for (from, to) in self.edges() {
                    let rest = self.cost(from, to) - reductions[from][0] - reductions[to][1];
                    let least = &mut least[[from, to][side]];
                    *least = Some(rest.min(least.unwrap_or(rest)));
                }
                reductions.iter_mut().zip(least).for_each(|(pair, l)| pair[side] = l.unwrap_or(0));
            }
            reductions
        };
        std::cmp::max_by_key(reduced(0), reduced(1), |s| s.as_flattened().iter().sum::<i64>())
    }

    /// The least time between two locations. Without the triangle inequality, it may be a detour.
    fn fastest_ways(&self) -> Vec<Vec<i64>> {
        let row = |from| (0..self.size).map(|to| self.travel(from, to)).collect();
        let mut fastest: Vec<Vec<_>> = (0..self.size).map(row).collect();
        for via in 1..self.size {
            let onwards = fastest[via].clone();
            for row in &mut fastest {
                let there = row[via];
                row.iter_mut()
                    .zip(&onwards)
                    .for_each(|(time, rest)| *time = (there + rest).min(*time));
            }
        }
        fastest
    }

    fn tighten(&mut self, fastest: &[Vec<i64>]) {
        let (horizon, windows) = (self.windows[0][1], &mut self.windows);
        for then in 1..self.size {
            windows[then][0] = windows[then][0].max(fastest[0][then]);
            windows[then][1] = windows[then][1].min(horizon - fastest[then][0]);
            for first in (1..self.size).filter(|&first| first != then) {
                if windows[then][0] + fastest[then][first] > windows[first][1] {
                    self.before[then] = self.before[then] | Set::of(first);
                }
                if self.before[then].has(first) {
                    // Windows that contradict each other would drift without end.
                    let way = fastest[first][then];
                    windows[then][0] =
                        (windows[first][0] + way).max(windows[then][0]).min(horizon + 1);
                    windows[first][1] = (windows[then][1] - way).min(windows[first][1]).max(-1);
                }
            }
        }
    }

    /// Those that can bind, and that no precedence stands for.
    fn deadlines_at(&self, at: usize, fastest: &[i64]) -> Vec<(i64, usize)> {
        let others = (1..self.size).filter(|&other| other != at && !self.before[at].has(other));
        let all = others.map(|other| (self.windows[other][1] - fastest[other], other));
        let mut binding: Vec<_> = all.filter(|&(time, _)| time < self.windows[at][1]).collect();
        binding.sort_unstable();
        binding
    }

    fn close_precedences(&mut self) {
        for via in 1..self.size {
            let earlier = self.before[via];
            self.before.iter_mut().filter(|set| set.has(via)).for_each(|set| *set = *set | earlier);
        }
        let after = |first| (1..self.size).filter(|&then| self.before[then].has(first)).collect();
        self.after = (0..self.size).map(after).collect();
    }

    /// Whether what must be on board fits, before this edge, on it, and after it.
    fn has_room(&self, [from, to]: [usize; 2], commodities: &[Commodity]) -> bool {
        if from == 0 || to == 0 {
            return true;
        }
        let earlier = self.before[from] | self.before[to] | Set::of(0);
        let later = self.after[from] | self.after[to];
        // The first and the last of the three edges on which something is sure to be carried.
        let first =
            |at| [earlier.without(from).has(at), at == from, at == to].iter().position(|&is| is);
        let last = |at| [at == from, at == to, later.has(at)].iter().position(|&is| is);
        let mut loads = [0; 3];
        for own in commodities {
            if let Some((first, last)) = first(own.pickup).zip(last(own.delivery)) {
                (first..=last).for_each(|edge| loads[edge] += own.amount);
            }
        }
        loads.iter().all(|&load| load <= self.capacity.into())
    }

    fn is_usable(&self, from: usize, to: usize) -> bool {
        let is_in_order = match (from, to) {
            (0, _) => self.before[to] == Set::EMPTY,
            (_, 0) => self.after[from] == Set::EMPTY,
            _ => !self.before[from].has(to) && !self.after[from].meets(self.before[to]),
        };
        let arrival = self.windows[from][0] + self.travel(from, to);
        from != to
            && self.cost(from, to) <= self.longest_road
            && is_in_order
            && arrival <= self.windows[to][1]
    }
}
