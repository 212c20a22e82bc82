//! Jobs on one machine: weighted tardiness, and earliness and tardiness around a common due date.

use std::ops::RangeInclusive;

use super::words::{self, Words};
use super::{Heading, ITEM_COUNTS, MAX_ITEMS, check_order, check_total, choose};
use crate::text::Fault;
use crate::{Cause, Due, ReadError, Rules, SolutionFault, Text, Variant, Warning};

const DURATIONS: RangeInclusive<i64> = 1..=1_000_000_000;
const RATES: RangeInclusive<i64> = 0..=1_000_000_000;
const DUE_DATES: RangeInclusive<i64> = 0..=1_000_000_000_000;
/// Each start up to the due date is tried.
const MAX_FREE_START: usize = 65_535;
/// A share of the total duration counts to nine decimals.
const WHOLE: i128 = 1_000_000_000;

/// A job, which costs nothing if it ends in its window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    /// At least 1.
    pub duration: i64,
    /// The start and the end of its window.
    pub due: [i64; 2],
    /// What a unit of earliness costs, and one of tardiness.
    pub rates: [i64; 2],
}

/// Jobs that run one after another, without a break.
#[derive(Clone, Debug)]
pub struct Jobs {
    /// Its name and its notes.
    pub heading: Heading,
    /// `tardiness` or `due-date`.
    pub problem: &'static str,
    /// Job 1 is first.
    pub jobs: Vec<Job>,
    /// The first job starts at a time from 0 to this.
    pub latest_start: i64,
}

impl Jobs {
    /// Whether `text` is laid out or named like one of OR-Library's files.
    pub fn recognises(text: &Text) -> bool {
        words::may_be_numbers(text)
            && (size_by_name(text).is_some() || words::read(text, take_sets).is_ok())
    }

    /// Reads the instance at the index of the `rules`.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        choose(Self::parse_all(text, rules)?, text, rules)
    }

    /// Reads all instances, of which there is at least one.
    pub fn parse_all(text: &Text, rules: &Rules) -> Result<Vec<Self>, ReadError> {
        let refuse = |cause: &str| Err(text.refuse(Cause::Ambiguous(cause.into())));
        let has_due_dates = match rules.problem {
            Some(problem) => problem != Variant::DueDate,
            None => size_by_name(text).is_some(),
        };
        let sets = match rules.due {
            Some(_) if has_due_dates => {
                return refuse("--due is only for jobs with a common due date");
            }
            None if has_due_dates => read_tardiness(text)?,
            Some(_) => words::read(text, take_sets)?,
            None => {
                return refuse(
                    "the due date is not in the file; give it as a share of the total duration, \
                     like --due 0.4, or give a window, like --due 0.1,0.2",
                );
            }
        };
        let is_numbered = sets.len() > 1;
        let instance = |(jobs, number): (Vec<Job>, usize)| {
            let name = if is_numbered { format!("{}-{number}", text.stem()) } else { text.stem() };
            let heading = Heading::new(name, rules);
            let mut own = Self { heading, problem: "tardiness", jobs, latest_start: 0 };
            rules.due.map_or(Ok(()), |due| own.set_common_due(due))?;
            own.check_size().map(|()| own)
        };
        sets.into_iter().zip(1..).map(|set| instance(set).map_err(|e| text.refuse(e))).collect()
    }

    /// That of all jobs together.
    pub fn total_duration(&self) -> i64 {
        self.jobs.iter().map(|job| job.duration).sum()
    }

    fn set_common_due(&mut self, due: Due) -> Result<(), Cause> {
        let (shares, suffix) = match due {
            Due::Date(share) => ([share; 2], share.to_string()),
            Due::Window(from, to) => ([from, to], format!("{from}-{to}")),
        };
        if !(0.0 <= shares[0] && shares[0] <= shares[1] && shares[1] <= 1.0) {
            return Err(Cause::expected("as the due date, rising shares from 0 to 1", &suffix));
        }
        let total = i128::from(self.total_duration());
        let window = shares.map(|h| ((h * WHOLE as f64).round() as i128 * total / WHOLE) as i64);
        self.jobs.iter_mut().for_each(|job| job.due = window);
        let [from, to] = window;
        let rule = if let Due::Date(_) = due {
            Cause::check_limit("a common due date", from as usize, MAX_FREE_START)?;
            self.latest_start = from;
            format!("the due date is {from}, and the first job may start at any time from 0")
        } else {
            format!("the due window is {from} to {to}, and the first job starts at 0")
        };
        self.heading.warnings.push(Warning::Rule(rule));
        (self.problem, self.heading.name) =
            ("due-date", format!("{}-h{suffix}", self.heading.name));
        Ok(())
    }

    fn check_size(&self) -> Result<(), Cause> {
        let rates = self.jobs.iter().map(|job| i128::from(job.rates[0].max(job.rates[1])));
        check_total(rates.sum::<i128>() * i128::from(self.total_duration() + self.latest_start))
    }

    /// The cost of the jobs in this `order`, and the first start that gives it.
    pub fn check(&self, order: &[usize]) -> Result<(i64, i64), SolutionFault> {
        check_order(order, ("job", self.jobs.len()))?;
        let from = |start: i64| {
            let (mut time, mut cost) = (start, 0);
            for Job { duration, due, rates } in order.iter().map(|&job| self.jobs[job - 1]) {
                time += duration;
                cost += rates[0] * (due[0] - time).max(0) + rates[1] * (time - due[1]).max(0);
            }
            (cost, start)
        };
        Ok((1..=self.latest_start).map(from).fold(from(0), Ord::min))
    }
}

/// The 40 of `wt40`.
fn size_by_name(text: &Text) -> Option<usize> {
    text.stem().to_lowercase().strip_prefix("wt")?.parse().ok()
}

/// Each instance has its durations, its weights and its due dates, and nothing says how many.
fn read_tardiness(text: &Text) -> Result<Vec<Vec<Job>>, ReadError> {
    let spaced = text.without_delimiters();
    let widths: Vec<_> = spaced.lines().map(|line| line.words().count()).collect();
    let doubt = |cause: String| {
        Err(text.refuse(Cause::Ambiguous(format!(
            "{cause}; give all durations, then the weights, then the due dates, either as three \
             lines or in a file that is named like wt40.txt"
        ))))
    };
    let size = match (size_by_name(text), &widths[..]) {
        (Some(size), _) | (None, &[size, _, _]) if size > 0 && widths == [size; 3] => size,
        (Some(size), &[a, b, c]) if a == b && b == c => {
            return doubt(format!(
                "the name says {size} jobs, but each of the three lines has {a}"
            ));
        }
        (Some(size), _) if size != 3 && widths.iter().all(|&width| width == 3) => {
            return doubt("each line has three numbers, as if it were one job".into());
        }
        (Some(size @ 1..), _) => size,
        _ => return doubt("nothing says how many jobs an instance has".into()),
    };
    Cause::check_limit("the number of jobs", size, MAX_ITEMS)
        .map_err(|cause| text.refuse(cause))?;
    words::read(text, |words| {
        let mut sets = Vec::new();
        while sets.is_empty() || !words.is_empty() {
            let durations = words.take_many(size, "a duration", DURATIONS)?;
            let weights = words.take_many(size, "a weight", RATES)?;
            let dates = words.take_many(size, "a due date", DUE_DATES)?;
            let job = |at: usize| Job {
                duration: durations[at],
                due: [0, dates[at]],
                rates: [0, weights[at]],
            };
            sets.push((0..size).map(job).collect());
        }
        Ok(sets)
    })
}

/// The layout of Biskup and Feldmann.
fn take_sets(words: &mut Words) -> Result<Vec<Vec<Job>>, Fault> {
    let take_job = |words: &mut Words| {
        let duration = words.take("a duration", DURATIONS)?;
        let earliness = words.take("a cost of earliness", RATES)?;
        let tardiness = words.take("a cost of tardiness", RATES)?;
        Ok(Job { duration, due: [0; 2], rates: [earliness, tardiness] })
    };
    (0..words.take("a number of instances", 1..=1_000_000)?)
        .map(|_| {
            (0..words.take("a number of jobs", ITEM_COUNTS)?).map(|_| take_job(words)).collect()
        })
        .collect()
}
