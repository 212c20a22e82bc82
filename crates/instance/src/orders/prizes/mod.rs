//! Prize-collecting job sequencing with one common resource and several secondary ones.

mod generate;

use super::words::whole;
use super::{Heading, ITEM_COUNTS, check_selection};
use crate::text::{Fault, Line};
use crate::tsplib::{Document, Section};
use crate::{Cause, ReadError, Rules, SolutionFault, Text};
pub use generate::{PrizeFamily, PrizeGenerator};

/// The most secondary resources.
pub const MAX_RESOURCES: usize = 7;
const TYPE: &str = "PRIZE_SEQUENCING";
const MAX_TIME: i64 = 100_000_000;
const MAX_PRIZE: i64 = 1_000_000;

/// A job, which holds its secondary resource throughout, and the common one for a part of that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrizeJob {
    /// Its secondary resource, counted from 1.
    pub resource: usize,
    /// Its time before it takes the common resource.
    pub before: i64,
    /// Its time with the common resource, at least 1.
    pub common: i64,
    /// Its time after that.
    pub after: i64,
    /// What it earns.
    pub prize: i64,
    /// It must start and end within one of these. They are sorted.
    pub windows: Vec<[i64; 2]>,
}

impl PrizeJob {
    /// Its whole time.
    pub fn duration(&self) -> i64 {
        self.before + self.common + self.after
    }
}

/// Jobs of which those with the most prize are to be chosen, and put in order.
#[derive(Clone, Debug)]
pub struct PrizeJobs {
    /// Its name and its notes.
    pub heading: Heading,
    /// Job 1 is first.
    pub jobs: Vec<PrizeJob>,
}

impl PrizeJobs {
    /// Whether `text` has this problem's `TYPE`.
    pub fn recognises(text: &Text) -> bool {
        let head = text.head(20);
        let mut keys = head.lines().filter_map(Line::key_and_value);
        keys.any(|(key, value)| key == "TYPE" && value.text.eq_ignore_ascii_case(TYPE))
    }

    /// Reads what [`PrizeGenerator`] writes.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        parse(text, rules).map_err(|fault| text.locate(fault))
    }

    /// The prize of the jobs that take the common resource in this `order`, each as early as it can.
    pub fn check(&self, order: &[usize]) -> Result<i64, SolutionFault> {
        check_selection(order, ("job", self.jobs.len()))?;
        let (mut common, mut secondary) = (0, [0; MAX_RESOURCES + 1]);
        for &item in order {
            let job = &self.jobs[item - 1];
            let ready = secondary[job.resource].max(common - job.before);
            let fitting =
                job.windows.iter().filter(|&&[from, to]| from.max(ready) + job.duration() <= to);
            let start = fitting.map(|&[from, _]| from.max(ready)).min();
            let start = start.ok_or(SolutionFault::NoTime { noun: "job", item })?;
            (common, secondary[job.resource]) =
                (start + job.before + job.common, start + job.duration());
        }
        Ok(order.iter().map(|&item| self.jobs[item - 1].prize).sum())
    }
}

fn parse(text: &Text, rules: &Rules) -> Result<PrizeJobs, Fault> {
    let mut document = Document::parse(text)?;
    document.take_type(&[TYPE])?;
    let mut heading = Heading::new(document.take_name()?, rules);
    let count = whole(document.require_value("DIMENSION")?, "a number of jobs", ITEM_COUNTS)?;
    let (section, mut jobs) = (document.require_section("JOB_SECTION")?, Vec::new());
    for row in rows(&section, "a job, its resource, three times and its prize") {
        let [id, resource, before, common, after, prize] = row?;
        if whole(id, "a job", 1..=count)? != jobs.len() as i64 + 1 {
            return Err(id.expected(format!("the job {}", jobs.len() + 1)));
        }
        jobs.push(PrizeJob {
            resource: whole(resource, "a resource", 1..=MAX_RESOURCES as i64)? as usize,
            before: whole(before, "a time", 0..=MAX_TIME)?,
            common: whole(common, "a time with the common resource", 1..=MAX_TIME)?,
            after: whole(after, "a time", 0..=MAX_TIME)?,
            prize: whole(prize, "a prize", 0..=MAX_PRIZE)?,
            windows: Vec::new(),
        });
    }
    let inconsistent = |at: &Section, cause| Err(at.last_line().fault(Cause::Inconsistent(cause)));
    if jobs.len() < count as usize {
        return inconsistent(
            &section,
            format!("there are {} jobs, but DIMENSION is {count}", jobs.len()),
        );
    }
    let section = document.require_section("TIME_WINDOW_SECTION")?;
    for row in rows(&section, "a job, and the start and the end of a window") {
        let [id, from, to] = row?;
        let (job, from) = (whole(id, "a job", 1..=count)?, whole(from, "a time", 0..=MAX_TIME)?);
        jobs[job as usize - 1].windows.push([from, whole(to, "a time", from..=MAX_TIME)?]);
    }
    if let Some(job) = jobs.iter().position(|job| job.windows.is_empty()) {
        return inconsistent(&section, format!("job {} has no window", job + 1));
    }
    // A job can have any number of windows, so nothing else shows that the file is whole.
    if !document.has_eof {
        return Err(text.missing("EOF"));
    }
    jobs.iter_mut().for_each(|job| job.windows.sort_unstable());
    heading.warnings.extend(document.finish()?);
    Ok(PrizeJobs { heading, jobs })
}

/// The `N` words of each row, which are `what` it should have.
fn rows<'a, const N: usize>(
    section: &Section<'a>,
    what: &str,
) -> impl Iterator<Item = Result<[Line<'a>; N], Fault>> {
    let words = move |row: &Line<'a>| {
        Vec::from_iter(row.words()).try_into().map_err(|_| row.expected(what))
    };
    section.rows.iter().map(words)
}
