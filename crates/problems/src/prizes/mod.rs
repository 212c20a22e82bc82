//! Prize-collecting job sequencing, after Horn, Maschler, Raidl and Rönnberg.

mod knapsack;
pub(crate) mod problem;

use std::array::from_fn;

use colim_core::Item;
use colim_instance::{MAX_RESOURCES, PrizeJob, PrizeJobs};
use colim_search::{Relaxed, Sequencing, coarsened, exact};

use knapsack::Knapsacks;

/// By resource, the common one first: from when it is free, or could first be used.
pub type Times = [i32; MAX_RESOURCES + 1];

/// Each level rounds to this many times the unit before. The resource that is busy longest matters
/// most, so it is so many levels behind. The common one is further behind still.
const COARSENING_BITS: u32 = 2;
const LEVELS_BEHIND: [u32; 2] = [2, 3];

/// The jobs as a model for the search. Each costs minus its prize.
pub struct Resources<'a> {
    jobs: &'a [PrizeJob],
    /// By secondary resource, if a job has it: the longest time before the common one.
    leads: [Option<i32>; MAX_RESOURCES + 1],
    knapsacks: Knapsacks<'a>,
}

impl<'a> Resources<'a> {
    /// That of `instance`.
    pub fn new(PrizeJobs { jobs, .. }: &'a PrizeJobs) -> Self {
        let lead =
            |own| jobs.iter().filter(|job| job.resource == own).map(|job| job.before as i32).max();
        Self { jobs, leads: from_fn(lead), knapsacks: Knapsacks::new(jobs) }
    }

    /// No job could use a secondary resource before this, so earlier times need not be told apart.
    #[inline]
    fn first_use(&self, times: &Times, resource: usize) -> i32 {
        self.leads[resource].map_or(0, |lead| times[0] - lead)
    }

    /// The relaxation that rounds times down as far as this `level` says.
    pub fn rounded(&self, level: u32) -> Relaxed<'_, Times> {
        let unit = move |behind| 1 << (COARSENING_BITS * level.saturating_sub(behind));
        // Each step must still raise the time of the common resource.
        let common =
            self.jobs.iter().map(|job| job.common as i32).fold(unit(LEVELS_BEHIND[1]), i32::min);
        coarsened(self, move |times| {
            let mut coarse = [times[0] - times[0] % common; MAX_RESOURCES + 1];
            let busiest = busiest(times);
            for own in 1..times.len() {
                let unit = unit(if own == busiest { LEVELS_BEHIND[0] } else { 0 });
                coarse[own] =
                    times[own] - (times[own] - self.first_use(&coarse, own)).max(0) % unit;
            }
            coarse
        })
    }
}

/// The secondary resource that is held longest.
fn busiest(times: &Times) -> usize {
    (1..times.len()).max_by_key(|&own| times[own]).unwrap_or(0)
}

#[inline]
fn start(job: &PrizeJob, times: &Times) -> Option<i64> {
    let ready = i64::from(times[job.resource]).max(i64::from(times[0]) - job.before);
    let mut starts = job.windows.iter().map(|&[from, to]| (from.max(ready), to));
    starts.find(|&(start, to)| start + job.duration() <= to).map(|(start, _)| start)
}

impl Sequencing for Resources<'_> {
    type State = Times;

    fn items(&self) -> usize {
        self.jobs.len()
    }

    fn starts(&self) -> Vec<Times> {
        vec![Times::default()]
    }

    #[inline]
    fn step(&self, times: &Times, item: Item) -> Option<(i64, Times)> {
        let (job, mut times) = (&self.jobs[item - 1], *times);
        let start = start(job, &times)?;
        times[0] = (start + job.before + job.common) as i32;
        times[job.resource] = (start + job.duration()) as i32;
        (1..times.len()).for_each(|own| times[own] = times[own].max(self.first_use(&times, own)));
        Some((-job.prize, times))
    }

    fn layer(&self, times: &Times) -> u64 {
        times[0] as u64
    }

    fn least_cost(&self, item: Item) -> i64 {
        -self.jobs[item - 1].prize
    }

    fn is_optional(&self, _: Item) -> bool {
        true
    }

    fn dominates(&self, times: &Times, other: &Times) -> bool {
        times.iter().zip(other).all(|(own, other)| own <= other)
    }

    fn key(&self, _: &Times) -> u64 {
        0
    }

    fn may_follow(&self, times: &Times, item: Item) -> bool {
        start(&self.jobs[item - 1], times).is_some()
    }

    fn merge(&self, times: &Times, other: &Times) -> Option<Times> {
        Some(from_fn(|own| times[own].min(other[own])))
    }

    fn class(&self, times: &Times) -> u64 {
        busiest(times) as u64
    }

    fn rough_bound(&self, times: &Times, open: impl Fn(Item) -> bool) -> i64 {
        -self.knapsacks.bound(times, |job| open(job + 1))
    }

    fn relaxation(&self, level: u32, _: i64) -> Option<Relaxed<'_, Times>> {
        let longest = self.jobs.iter().map(PrizeJob::duration).fold(1, i64::max);
        match level {
            0 => Some(exact(self)),
            _ if level > longest.ilog2() / COARSENING_BITS + LEVELS_BEHIND[0] + 1 => None,
            _ if COARSENING_BITS * level >= i32::BITS - 1 => None,
            _ => Some(self.rounded(level)),
        }
    }
}
