//! Whether every tour satisfies a cut.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::order::Order;
use crate::{Cut, Segment};

/// A tour has at least so many `entries`: one for each arc into each of the `sets`, or one for
/// each arc that leads from the tails to the heads of any of the `segments`.
#[derive(Default)]
pub(super) struct Inequality {
    pub sets: Vec<Vec<usize>>,
    pub segments: Vec<[FixedBitSet; 2]>,
    pub entries: i64,
}

fn must(holds: bool, cause: &'static str) -> Result<(), &'static str> {
    holds.then_some(()).ok_or(cause)
}

/// The `members` as bits, if they are in order, below `size`, and some but not all.
fn bits(members: &[usize], size: usize) -> Result<FixedBitSet, &'static str> {
    let is_set =
        members.is_sorted_by(|a, b| a < b) && members.last().is_some_and(|&last| last < size);
    must(is_set && members.len() < size, "a set is not some of the locations, in order")?;
    let mut bits = FixedBitSet::with_capacity(size);
    bits.extend(members.iter().copied());
    Ok(bits)
}

/// The inequality of `claim` for a tour of `size` locations, or why it is not valid.
pub(super) fn check(
    claim: &Cut,
    size: usize,
    order: Option<&Order>,
) -> Result<Inequality, &'static str> {
    match (claim, order) {
        (Cut::Capacity { set, entries }, _) => {
            bits(set, size)?;
            must(*entries == 1, "a tour need enter a set only once")?;
            Ok(Inequality { sets: vec![set.clone()], entries: 1, ..Inequality::default() })
        }
        (Cut::Comb { handle, teeth, entries }, _) => {
            let inside = bits(handle, size)?;
            must(teeth.iter().flatten().all_unique(), "its teeth are not disjoint")?;
            for tooth in teeth {
                bits(tooth, size)?;
                let is_split = !tooth.iter().map(|&member| inside[member]).all_equal();
                must(is_split, "a tooth does not cross the border of the handle")?;
            }
            must(*entries == (3 * teeth.len() as i64 + 1) / 2, "its teeth call for other entries")?;
            let sets = [handle].into_iter().chain(teeth).cloned().collect();
            Ok(Inequality { sets, entries: *entries, ..Inequality::default() })
        }
        (Cut::Precedence { segments }, Some(order)) => {
            let checked = segments.iter().map(|segment| crossing(segment, order));
            let checked = checked.collect::<Result<_, _>>()?;
            for (one, next) in segments.iter().tuple_windows() {
                let mut pairs = one.to.iter().cartesian_product(&next.from);
                let follows = pairs.any(|(&end, &start)| end == start || order.later[end][start]);
                must(follows, "a segment may begin before the one before it has ended")?;
            }
            let entries = segments.len() as i64;
            Ok(Inequality { segments: checked, entries, ..Inequality::default() })
        }
        _ => Err("it is for another problem"),
    }
}

/// The tails and the heads of the arcs by which a tour can leave the set within `segment`.
fn crossing(segment: &Segment, order: &Order) -> Result<[FixedBitSet; 2], &'static str> {
    let size = order.later.len();
    let (from, to, mut tails) =
        (bits(&segment.from, size)?, bits(&segment.to, size)?, bits(&segment.set, size)?);
    must(from.is_subset(&tails) && to.is_disjoint(&tails), "a segment need not leave its set")?;
    let is_ordered = segment.from.iter().all(|&start| to.is_subset(&order.later[start]));
    must(is_ordered, "a segment may end before it begins")?;
    let mut heads = tails.clone();
    heads.toggle_range(..);
    let passed = segment.from.iter().map(|&start| &order.earlier[start]);
    for elsewhere in passed.chain(segment.to.iter().map(|&end| &order.later[end])) {
        tails.difference_with(elsewhere);
        heads.difference_with(elsewhere);
    }
    Ok([tails, heads])
}
