//! Problems whose solution is an order of jobs, departments or bodies, numbered from 1.

mod asteroids;
mod jobs;
mod latency;
mod layout;
mod pigments;
mod prizes;
mod words;

use std::ops::RangeInclusive;

use crate::{Cause, ReadError, Rules, SolutionFault, Text, Warning};
pub use asteroids::{Asteroids, COST_PER_DAY, MAX_DAYS, Motion, velocity_change};
pub use jobs::{Job, Jobs};
pub use latency::Latency;
pub use layout::{Layout, MAX_DEPARTMENTS};
pub use pigments::{Order, Pigments};
pub use prizes::{MAX_RESOURCES, PrizeFamily, PrizeGenerator, PrizeJob, PrizeJobs};

/// The most things to put in order.
pub const MAX_ITEMS: usize = 1_023;
const ITEM_COUNTS: RangeInclusive<i64> = 1..=MAX_ITEMS as i64;
/// Up to here a float holds every cost exactly.
const MAX_TOTAL: i128 = 1_000_000_000_000_000;

/// What a result says of an instance.
#[derive(Clone, Debug)]
pub struct Heading {
    /// Of the instance.
    pub name: String,
    /// What the user should know about the file.
    pub warnings: Vec<Warning>,
}

impl Heading {
    fn new(name: String, rules: &Rules) -> Self {
        let of_routing = Rules { problem: None, index: None, due: None, ..*rules };
        let unused = Warning::Unused("on this problem, the rules of routing");
        Self { name, warnings: Vec::from_iter((of_routing != Rules::default()).then_some(unused)) }
    }
}

/// Checks that `order` has only items up to `last`, and none twice. `noun` is what they are called.
pub(crate) fn check_selection(
    order: &[usize],
    (noun, last): (&'static str, usize),
) -> Result<(), SolutionFault> {
    let mut is_taken = vec![false; last + 1];
    for &item in order {
        if !(1..=last).contains(&item) {
            return Err(SolutionFault::UnknownItem { noun, item, last });
        } else if std::mem::replace(&mut is_taken[item], true) {
            return Err(SolutionFault::RepeatedItem { noun, item });
        }
    }
    Ok(())
}

/// Checks that `order` has each item up to `last` once. `noun` is what they are called.
pub fn check_order(
    order: &[usize],
    (noun, last): (&'static str, usize),
) -> Result<(), SolutionFault> {
    check_selection(order, (noun, last))?;
    let missing = (1..=last).find(|item| order.len() < last && !order.contains(item));
    missing.map_or(Ok(()), |item| Err(SolutionFault::MissingItem { noun, item }))
}

/// The one of the instances in `text` that the `rules` ask for. There is at least one.
fn choose<T>(mut instances: Vec<T>, text: &Text, rules: &Rules) -> Result<T, ReadError> {
    let (count, last) = (instances.len(), instances.len() - 1);
    Err(text.refuse(match rules.index.or((last == 0).then_some(0)) {
        Some(index) if index <= last => return Ok(instances.swap_remove(index)),
        Some(index) => Cause::expected(format!("an index from 0 to {last}"), &index.to_string()),
        None => Cause::Ambiguous(format!(
            "it holds {count} instances; choose one of them with --index 0 to {last}"
        )),
    }))
}

fn check_total(most: i128) -> Result<(), Cause> {
    let what = "what a solution could cost".into();
    if most > MAX_TOTAL { Err(Cause::TooLarge { what, limit: MAX_TOTAL as u64 }) } else { Ok(()) }
}
