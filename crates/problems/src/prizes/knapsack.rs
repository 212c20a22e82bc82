//! A bound on the prize that is left: each resource is a knapsack, whose room is the time that the
//! windows of its open jobs cover.

use colim_instance::{MAX_RESOURCES, PrizeJob};

use super::Times;

/// By resource, the common one first.
pub(super) struct Knapsacks<'a> {
    jobs: &'a [PrizeJob],
    /// Its jobs, each with the time for which it is held; the most prize for the time first.
    items: [Vec<(usize, i64)>; MAX_RESOURCES + 1],
    /// When it can be held, with the job and for how long, by the start.
    spans: [Vec<([i64; 2], usize, i64)>; MAX_RESOURCES + 1],
}

impl<'a> Knapsacks<'a> {
    pub fn new(jobs: &'a [PrizeJob]) -> Self {
        let mut own = Self { jobs, items: Default::default(), spans: Default::default() };
        for (number, job) in jobs.iter().enumerate() {
            for (resource, [before, after]) in
                [(0, [job.before, job.after]), (job.resource, [0, 0])]
            {
                let held = job.duration() - before - after;
                own.items[resource].push((number, held));
                let spans = job
                    .windows
                    .iter()
                    .map(|[from, to]| ([from + before, to - after], number, held));
                own.spans[resource].extend(spans);
            }
        }
        for (items, spans) in own.items.iter_mut().zip(&mut own.spans) {
            items.sort_by(|a, b| (jobs[b.0].prize * a.1).cmp(&(jobs[a.0].prize * b.1)));
            spans.sort_unstable();
        }
        own
    }

    /// The `open` jobs are numbered from 0.
    pub fn bound(&self, times: &Times, open: impl Fn(usize) -> bool) -> i64 {
        let fill = |resource: usize| self.fill(resource, times[resource].into(), &open);
        fill(0).min((1..times.len()).map(fill).sum())
    }

    /// Dantzig's bound, for a `resource` that is free from this `time`.
    fn fill(&self, resource: usize, time: i64, open: impl Fn(usize) -> bool) -> i64 {
        let (mut room, mut covered, mut prize) = (0, time, 0);
        for &([from, to], job, held) in &self.spans[resource] {
            if to > covered && from.max(time) + held <= to && open(job) {
                (room, covered) = (room + to - from.max(covered), to);
            }
        }
        for &(job, held) in self.items[resource].iter().filter(|item| open(item.0)) {
            if held >= room {
                return prize + self.jobs[job].prize * room / held;
            }
            (prize, room) = (prize + self.jobs[job].prize, room - held);
        }
        prize
    }
}
