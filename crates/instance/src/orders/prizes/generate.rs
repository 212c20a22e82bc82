//! Random instances by the rules in Appendix D of Horn, Maschler, Raidl and Rönnberg.

use std::fmt::Write;

use fastrand::Rng;

use super::{MAX_RESOURCES, PrizeJob, TYPE};
use crate::{Cause, MAX_ITEMS};

const AVIONIC_HORIZON: i64 = 1_000;
/// Communication can begin at so many times, which are so far apart, and takes so long.
const SLOTS: i64 = 12;
const SLOT_SPACING: i64 = 80;
const COMMUNICATION_TIME: i64 = 40;
const HIGH_PRIZE: i64 = 70;

/// What the jobs stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrizeFamily {
    /// Treatments in several rooms that share one beam: the paper's set P.
    Particle,
    /// Tasks of an aircraft's computer: its set A. The last resource is the artificial one.
    Avionic,
}

/// The choices for a random instance of prize-collecting sequencing.
#[derive(Clone, Copy, Debug)]
pub struct PrizeGenerator {
    /// The rules to draw by.
    pub family: PrizeFamily,
    /// How many there are.
    pub jobs: usize,
    /// How many secondary ones there are.
    pub resources: usize,
    /// The seed of every random choice.
    pub seed: u64,
}

impl PrizeGenerator {
    /// The text of the file, with this `comment`.
    pub fn generate(&self, comment: &str) -> Result<String, Cause> {
        let Self { family, jobs: count, resources, seed } = *self;
        let (letter, fewest) = if family == PrizeFamily::Particle { ('P', 1) } else { ('A', 2) };
        for (what, value, least, most) in
            [("jobs", count, 1, MAX_ITEMS), ("resources", resources, fewest, MAX_RESOURCES)]
        {
            if !(least..=most).contains(&value) {
                return Err(Cause::expected(
                    format!("{least} to {most} {what}"),
                    &value.to_string(),
                ));
            }
        }
        let (rng, mut jobs, mut windows) =
            (&mut Rng::with_seed(seed), String::new(), String::new());
        for id in 1..=count {
            let job = match family {
                PrizeFamily::Particle => self.treatment(rng),
                PrizeFamily::Avionic => self.task(id - 1, rng),
            };
            let PrizeJob { resource, before, common, after, prize, .. } = job;
            // A string takes all that is written to it.
            let _ = writeln!(jobs, "{id} {resource} {before} {common} {after} {prize}");
            windows.extend(job.windows.iter().map(|[from, to]| format!("{id} {from} {to}\n")));
        }
        Ok(format!(
            "NAME : {letter}-n{count}-m{resources}-s{seed}\nCOMMENT : {comment}\nTYPE : {TYPE}\n\
             DIMENSION : {count}\nJOB_SECTION\n{jobs}TIME_WINDOW_SECTION\n{windows}EOF\n"
        ))
    }

    /// The horizon has room for about 30% of the jobs.
    fn treatment(&self, rng: &mut Rng) -> PrizeJob {
        let (before, common, after) = (rng.i64(0..=8), rng.i64(1..=8), rng.i64(0..=8));
        let (resource, prize) = (rng.usize(1..=self.resources), rng.i64(common..=2 * common));
        let windows = windows(before + common + after, self.jobs as i64 * 135 / 100, rng);
        PrizeJob { resource, before, common, after, prize, windows }
    }

    /// Of each five jobs, one communicates, two are partition jobs, and two are regular.
    fn task(&self, position: usize, rng: &mut Rng) -> PrizeJob {
        let (round, common) = (position / 5, rng.i64(36..=44));
        let (resource, windows_for) =
            (self.resources, |time, rng| windows(time, AVIONIC_HORIZON, rng));
        let plain = PrizeJob { resource, before: 0, common, after: 0, prize: 0, windows: vec![] };
        match position % 5 {
            0 => {
                let count = 3 * rng.i64(1..=3);
                let first = rng.i64(0..=SLOTS - count);
                let starts = (first..first + count).map(|slot| slot * SLOT_SPACING);
                let windows = starts.map(|start| [start, start + COMMUNICATION_TIME]).collect();
                let prize = if round < 10 { HIGH_PRIZE } else { rng.i64(10..=50) };
                PrizeJob { common: COMMUNICATION_TIME, prize, windows, ..plain }
            }
            kind @ (1 | 2) => {
                let rest = rng.i64(4 * common..=7 * common);
                let (before, after) = if rng.bool() { (rest, 0) } else { (0, rest) };
                let prize = if kind == 1 && round < 5 { HIGH_PRIZE } else { rng.i64(10..=50) };
                let resource = rng.usize(1..self.resources);
                PrizeJob {
                    resource,
                    before,
                    common,
                    after,
                    prize,
                    windows: windows_for(common + rest, rng),
                }
            }
            _ => PrizeJob { prize: rng.i64(10..=25), windows: windows_for(common, rng), ..plain },
        }
    }
}

/// One to three, of which those that overlap are joined.
fn windows(duration: i64, horizon: i64, rng: &mut Rng) -> Vec<[i64; 2]> {
    let count = rng.i64(1..=3);
    let mut draw = || {
        let from = rng.i64(0..=(horizon - duration).max(0));
        [from, from + duration.max(rng.i64(horizon / (10 * count)..=4 * horizon / (10 * count)))]
    };
    let mut windows: Vec<_> = (0..count).map(|_| draw()).collect();
    windows.sort_unstable();
    windows.dedup_by(|later, earlier| {
        let overlaps = later[0] <= earlier[1];
        earlier[1] = if overlaps { earlier[1].max(later[1]) } else { earlier[1] };
        overlaps
    });
    windows
}
