//! Jobs that must not overlap, after Ciré and van Hoeve. A layer is a position in their order.
//!
//! The starts are tightened from the times on the arcs, as Guichard et al. propose. Without setup
//! times, and at a width that has room for each set of jobs, that is bound consistency.

mod timeline;

use super::{AllDifferent, Constraint, Direction, Layer, Step, bits};
use crate::{Domain, Fact, Variable};
use timeline::Timeline;

const LONG_AGO: i64 = i64::MIN / 4;

/// The jobs of one machine, numbered from 0. No time is negative, except perhaps a start.
#[derive(Clone, Debug, Default)]
pub struct Jobs {
    /// By job.
    pub starts: Vec<Variable>,
    /// By job.
    pub durations: Vec<i64>,
    /// By job and by the next: the least time in between.
    pub setups: Option<Vec<Vec<i64>>>,
    /// It is at least the sum of the setup times.
    pub cost: Option<Variable>,
}

/// The layers have each job once, in the order of their starts.
///
/// A state has the jobs that may have been the last, the sets of all-different, the earliest end,
/// and the least cost. On the way up, time runs backwards.
pub struct Disjunctive {
    jobs: Jobs,
    /// By layer and label.
    numbers: Vec<Vec<usize>>,
    permutation: AllDifferent,
    /// The words of the last jobs, which matter only with setup times, and those of another set.
    words: [usize; 2],
    /// By direction.
    timelines: [Timeline; 2],
    /// By job: a part of the cost that is charged beforehand, since each job comes once. So a
    /// relaxed path gains less by leaving out the dear ones.
    prices: Vec<i64>,
    /// What the cost may be beyond the prices, and the least that it was in the last pass down.
    budget: i64,
    least_cost: i64,
}

impl Disjunctive {
    /// There are as many `layers` as `jobs`. Their values are jobs, and each job is among them.
    pub fn new(layers: &[Layer], jobs: Jobs) -> Self {
        let words = bits::words(layers.len());
        let numbers = |layer: &Layer| layer.values.iter().map(|&job| job as usize).collect();
        Self {
            numbers: layers.iter().map(numbers).collect(),
            permutation: AllDifferent::new(layers, 0..layers.len()),
            words: [if jobs.setups.is_some() { words } else { 0 }, words],
            timelines: [Direction::Down, Direction::Up].map(|own| Timeline::new(&jobs, own)),
            prices: vec![0; layers.len()],
            budget: 0,
            least_cost: 0,
            jobs,
        }
    }

    /// Layers for so many jobs, where no variables have their order.
    pub fn positions(jobs: usize) -> Vec<Layer> {
        vec![Layer { variable: None, values: (0..jobs as i64).collect() }; jobs]
    }

    /// Where the sets of all-different are in a state. The time and the cost follow.
    #[inline]
    fn sets(&self) -> std::ops::Range<usize> {
        self.words[0]..self.words[0] + 2 * self.words[1]
    }
}

impl Constraint for Disjunctive {
    fn words(&self) -> [usize; 2] {
        [self.sets().end + 2, self.words[0] + self.words[1]]
    }

    fn prepare(&mut self, domains: &[Domain]) {
        self.timelines.iter_mut().for_each(|timeline| timeline.prepare(&self.jobs, domains));
        self.budget = -LONG_AGO;
        if let Some(cost) = self.jobs.cost {
            self.prices = self.timelines[0].prices();
            self.budget = domains[cost].max - self.prices.iter().sum::<i64>();
        }
    }

    fn start(&mut self, direction: Direction, state: &mut [i64]) {
        state[self.sets().end] = LONG_AGO;
        self.timelines[direction as usize].ends.fill(-LONG_AGO);
        if direction == Direction::Down {
            self.least_cost = -LONG_AGO;
        }
    }

    fn extend(&self, step @ (direction, layer, label): Step, state: &mut [i64]) -> bool {
        let (job, timeline) = (self.numbers[layer][label], &self.timelines[direction as usize]);
        let (last, rest) = state.split_at_mut(self.words[0]);
        let (sets, [time, cost]) = rest.split_last_chunk_mut().expect("a state has them");
        let setup = timeline.least_setup(last, job);
        *time = (*time + setup).max(timeline.starts[job][0]);
        if *time > timeline.starts[job][1] || !self.permutation.extend(step, sets) {
            return false;
        }
        (*time, *cost) = (*time + self.jobs.durations[job], *cost + setup - self.prices[job]);
        if !last.is_empty() {
            last.fill(0);
            bits::insert(last, job);
        }
        timeline.leaves_time(job, *time, sets.split_at(self.words[1]))
    }

    fn meet(
        &self,
        step @ (direction, layer, label): Step,
        state: &mut [i64],
        opposite: &[i64],
    ) -> bool {
        let (job, sets) = (self.numbers[layer][label], self.sets());
        let timeline = &self.timelines[direction.opposite() as usize];
        let setup = timeline.least_setup(&opposite[..sets.start], job);
        let [time, cost] = [sets.end, sets.end + 1].map(|at| state[at] + setup + opposite[at]);
        time <= 0
            && cost <= self.budget
            && self.permutation.meet(step, &mut state[sets.clone()], &opposite[sets])
    }

    fn merge(&self, state: &mut [i64], other: &[i64]) {
        let sets = self.sets();
        bits::unite(&mut state[..sets.start], other);
        self.permutation.merge(&mut state[sets.clone()], &other[sets.clone()]);
        (sets.end..state.len()).for_each(|at| state[at] = state[at].min(other[at]));
    }

    fn observe(&mut self, (direction, layer, label): Step, state: &[i64]) {
        let [time, cost] = [0, 1].map(|at| state[self.sets().end + at]);
        let end = &mut self.timelines[direction as usize].ends[self.numbers[layer][label]];
        *end = time.min(*end);
        if direction == Direction::Down && layer + 1 == self.numbers.len() {
            self.least_cost = self.least_cost.min(cost);
        }
    }

    fn conclude(&self, facts: &mut Vec<Fact>) {
        let [down, up] = &self.timelines;
        for (job, &start) in self.jobs.starts.iter().enumerate() {
            facts.push(Fact::AtLeast(start, down.ends[job] - self.jobs.durations[job]));
            facts.push(Fact::AtMost(start, -up.ends[job]));
        }
        let least = self.least_cost + self.prices.iter().sum::<i64>();
        facts.extend(self.jobs.cost.map(|cost| Fact::AtLeast(cost, least)));
    }
}
