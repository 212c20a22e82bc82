//! Jobs on one machine, after Hooker. A state is the time.

pub(crate) mod problem;

use colim_core::Item;
use colim_instance::{Job, Jobs};
use colim_search::{Relaxation, Relaxed, Sequencing, exact};
use num_integer::Integer;

/// The times multiplied by the jobs: up to the first all are told apart, and beyond it the second.
const MAX_EXACT_ARCS: i64 = 19_000_000;
const COARSE_ARCS: i64 = 4_000_000;

/// Weighted tardiness, or earliness and tardiness, as a model for the search.
pub struct Machine<'a> {
    instance: &'a Jobs,
    total: i64,
    /// By job: its place by due date, and then by Smith's ratio.
    ranks: Vec<usize>,
}

impl<'a> Machine<'a> {
    /// That of `instance`.
    pub fn new(instance: &'a Jobs) -> Self {
        let mut order = Vec::from_iter(instance.jobs.iter().zip(1..));
        order.sort_by(|(a, _), (b, _)| {
            a.due.cmp(&b.due).then((a.duration * b.rates[1]).cmp(&(b.duration * a.rates[1])))
        });
        let mut ranks = vec![0; order.len() + 1];
        order.iter().enumerate().for_each(|(rank, &(_, job))| ranks[job] = rank);
        Self { instance, total: instance.total_duration(), ranks }
    }

    /// The relaxation that counts time in these `unit`s.
    pub fn in_units(&self, unit: i64) -> Relaxed<'a, i64> {
        let Jobs { jobs, latest_start, .. } = self.instance;
        let rounded = |job: &Job| ((job.duration + unit / 2) / unit).max(1);
        let errors = jobs.iter().map(|job| job.duration - unit * rounded(job));
        let [ahead, behind] =
            [i64::min, i64::max].map(|side| errors.clone().map(|e| side(e, 0)).sum::<i64>());
        let durations: Vec<_> = jobs.iter().map(rounded).collect();
        let total = durations.iter().sum();
        let errors = [ahead, behind + (unit - 1).min(*latest_start)];
        Box::new(Coarse {
            jobs,
            unit,
            durations,
            ends: [total, total + latest_start / unit],
            errors,
        })
    }
}

/// The least that `job` costs if it ends at a time in this range.
#[inline]
fn cost(job: &Job, [earliest, latest]: [i64; 2]) -> i64 {
    job.rates[0] * (job.due[0] - latest).max(0) + job.rates[1] * (earliest - job.due[1]).max(0)
}

impl Sequencing for Machine<'_> {
    type State = i64;

    fn items(&self) -> usize {
        self.instance.jobs.len()
    }

    fn starts(&self) -> Vec<i64> {
        (0..=self.instance.latest_start).collect()
    }

    #[inline]
    fn step(&self, time: &i64, item: Item) -> Option<(i64, i64)> {
        let job = &self.instance.jobs[item - 1];
        let end = time + job.duration;
        (end <= self.total + self.instance.latest_start).then(|| (cost(job, [end; 2]), end))
    }

    fn layer(&self, time: &i64) -> u64 {
        *time as u64
    }

    fn end(&self, time: &i64) -> Option<i64> {
        (*time >= self.total).then_some(0)
    }

    fn rank(&self, item: Item) -> usize {
        self.ranks[item]
    }

    fn relaxation(&self, level: u32, _: i64) -> Option<Relaxed<'_, i64>> {
        let Jobs { jobs, latest_start, .. } = self.instance;
        let grid = jobs.iter().fold((*latest_start).min(1), |all, job| all.gcd(&job.duration));
        let arcs = (self.total + latest_start) * jobs.len() as i64;
        let level = level + u32::from(arcs / grid > MAX_EXACT_ARCS);
        match level {
            0 => Some(exact(self)),
            1..=3 => Some(self.in_units((1 + arcs / COARSE_ARCS) << (2 * (level - 1)))),
            _ => None,
        }
    }
}

/// Each duration is rounded to whole units, and a state is the sum of those.
struct Coarse<'a> {
    jobs: &'a [Job],
    unit: i64,
    durations: Vec<i64>,
    /// The first and the last state that can be the end.
    ends: [i64; 2],
    /// The least and the most that the true time is beyond that of a state.
    errors: [i64; 2],
}

impl Relaxation<i64> for Coarse<'_> {
    fn coarsen(&self, start: &i64) -> i64 {
        start / self.unit
    }

    fn steps(&mut self, time: &i64, emit: &mut dyn FnMut(Item, i64, i64)) {
        for (item, (job, duration)) in (1..).zip(self.jobs.iter().zip(&self.durations)) {
            let end = time + duration;
            if end <= self.ends[1] {
                emit(item, cost(job, self.errors.map(|error| end * self.unit + error)), end);
            }
        }
    }

    fn layer(&self, time: &i64) -> u64 {
        *time as u64
    }

    fn end(&self, time: &i64) -> Option<i64> {
        (*time >= self.ends[0]).then_some(0)
    }
}
