//! The least that a rank-1 cut has to remember for the flow to violate it in full.

use colim_diagram::{Item, Path, RankOne};

/// A memory under which each of `paths` counts in `cut` as it does with full memory.
/// It holds the rows, and whatever `cut` remembers already.
pub(crate) fn sufficient_memory<'a>(
    cut: &RankOne,
    paths: impl Iterator<Item = &'a Path>,
) -> Vec<Item> {
    let mut memory: Vec<_> = cut.rows.iter().map(|&(item, _)| item).collect();
    memory.extend(cut.memory.iter().flatten());
    for path in paths {
        let items: Vec<_> = path.items().collect();
        let visits: Vec<_> = (0..items.len()).filter(|&at| cut.weight(items[at]) > 0).collect();
        let between = |first: usize, last: usize| &items[visits[first]..visits[last]];
        // For the first so many visits: the count, minus the items to add, and the last run.
        let mut best = vec![(0, 0, 0)];
        for last in 0..visits.len() {
            let mut weight = 0;
            let run_from = |first: usize| {
                weight += u32::from(cut.weight(items[visits[first]]));
                let missing = between(first, last).iter().filter(|item| !memory.contains(item));
                let (count, thrift, _) = best[first];
                (
                    count + weight / u32::from(cut.denominator),
                    thrift - missing.count() as i32,
                    first,
                )
            };
            let choice = (0..=last).rev().map(run_from).max();
            best.extend(choice);
        }
        let mut end = visits.len();
        while end > 0 {
            let first = best[end].2;
            for &item in between(first, end - 1) {
                if !memory.contains(&item) {
                    memory.push(item);
                }
            }
            end = first;
        }
    }
    memory.sort_unstable();
    memory.dedup();
    memory
}
