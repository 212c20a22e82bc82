//! The windows of the jobs as a pass sees them, and the precedences that they imply.

use super::{Direction, Jobs, bits};
use crate::Domain;

/// On the way up, each time is negated, so that a job starts at minus its end.
pub(super) struct Timeline {
    direction: Direction,
    /// By job, and by the one before it.
    setups: Vec<Vec<i64>>,
    /// By job: the least of those.
    entries: Vec<i64>,
    durations: Vec<i64>,
    /// By job: its first and its last start.
    pub starts: Vec<[i64; 2]>,
    /// By job: the sets of those that must come before it, and after it.
    before: Vec<Vec<i64>>,
    after: Vec<Vec<i64>>,
    /// Each job with the last time at which the machine can turn to it, in that order.
    urgent: Vec<(i64, usize)>,
    /// By job: its earliest end on an arc of the last pass.
    pub ends: Vec<i64>,
}

impl Timeline {
    pub fn new(jobs: &Jobs, direction: Direction) -> Self {
        let count = jobs.durations.len();
        let setup = |job: usize, before: usize| match (&jobs.setups, direction) {
            (None, _) => 0,
            (Some(setups), Direction::Down) => setups[before][job],
            (Some(setups), Direction::Up) => setups[job][before],
        };
        let entry = |job| (0..count).filter(|&own| own != job).map(|own| setup(job, own)).min();
        let sets = vec![vec![0; bits::words(count)]; count];
        Self {
            direction,
            setups: (0..count).map(|job| (0..count).map(|own| setup(job, own)).collect()).collect(),
            entries: (0..count).map(|job| entry(job).unwrap_or(0)).collect(),
            durations: jobs.durations.clone(),
            starts: Vec::new(),
            before: sets.clone(),
            after: sets,
            urgent: Vec::new(),
            ends: vec![0; count],
        }
    }

    pub fn prepare(&mut self, jobs: &Jobs, domains: &[Domain]) {
        let window = |(&start, duration): (&usize, &i64)| match self.direction {
            Direction::Down => [domains[start].min, domains[start].max],
            Direction::Up => [-domains[start].max - duration, -domains[start].min - duration],
        };
        self.starts = jobs.starts.iter().zip(&self.durations).map(window).collect();
        let turns = self.starts.iter().zip(&self.entries).map(|([_, last], entry)| last - entry);
        self.urgent = turns.zip(0..).collect();
        self.urgent.sort_unstable();
        self.before.iter_mut().chain(&mut self.after).for_each(|set| set.fill(0));
        for (job, [first, _]) in self.starts.iter().enumerate() {
            let earlier = self.urgent.iter().take_while(|own| own.0 < first + self.durations[job]);
            for &(_, other) in earlier.filter(|own| own.1 != job) {
                bits::insert(&mut self.before[job], other);
                bits::insert(&mut self.after[other], job);
            }
        }
    }

    /// Before `job`, after one of the `last` ones. Zero if there is none.
    #[inline]
    pub fn least_setup(&self, last: &[i64], job: usize) -> i64 {
        bits::least(last, |before| self.setups[job][before]).unwrap_or(0)
    }

    /// Whether the others can still come, if `job` ends at this `time` with these sets done.
    #[inline]
    pub fn leaves_time(&self, job: usize, time: i64, (all, some): (&[i64], &[i64])) -> bool {
        let mut missed = self.urgent.iter().take_while(|&&(turn, _)| turn < time);
        bits::is_within(&self.before[job], some)
            && !bits::meet(&self.after[job], all)
            && missed.all(|&(_, other)| bits::has(some, other))
    }

    /// By job: its least setup time on the way in, and the least that is then left on the way out.
    pub fn prices(&self) -> Vec<i64> {
        let jobs = 0..self.starts.len();
        let setup = |job: usize, before: usize| {
            let arrival =
                self.starts[before][0] + self.durations[before] + self.setups[job][before];
            let is_possible = job != before
                && arrival <= self.starts[job][1]
                && !bits::meet(&self.after[before], &self.before[job]);
            is_possible.then_some(self.setups[job][before])
        };
        let entry = |job| jobs.clone().filter_map(|before| setup(job, before)).min().unwrap_or(0);
        let entries = Vec::from_iter(jobs.clone().map(entry));
        let exit =
            |job| jobs.clone().filter_map(|next| Some(setup(next, job)? - entries[next])).min();
        jobs.clone().map(|job| entries[job] + exit(job).unwrap_or(0)).collect()
    }
}
