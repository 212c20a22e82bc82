//! The cheapest solution among few enumerated paths, by enumeration in integers.

use colim_core::{Limits, Path, Stop};
use fixedbitset::FixedBitSet;

use super::Enumerated;
use crate::{Constraints, Proof};

/// The cheapest solution below a cutoff.
#[derive(Debug)]
pub struct Cover {
    /// Its paths; none if there is no such solution.
    pub paths: Vec<Path>,
    /// Its cost in ticks, or else the cutoff.
    pub cost: i64,
}

struct Enumeration<'a> {
    constraints: &'a Constraints,
    proof: &'a Proof,
    /// Those of all blocks.
    paths: Vec<Path>,
    reduced_costs: Vec<i64>,
    sets: Vec<FixedBitSet>,
    chosen: Vec<usize>,
    best: Cover,
    work_left: u64,
}

/// The cheapest solution from the routes of the `blocks` that is below `cutoff` and for which
/// `proof` holds, or a cheaper one. `None` if that takes more than `max_work`.
pub fn cheapest_cover(
    blocks: &mut [&mut Enumerated],
    constraints: &Constraints,
    (proof, cutoff): (&Proof, i64),
    max_work: u64,
    limits: &Limits,
) -> Result<Option<Cover>, Stop> {
    let (mut paths, mut reduced_costs) = (Vec::new(), Vec::new());
    for (block, routes) in blocks.iter_mut().enumerate() {
        reduced_costs.extend(routes.reduced_costs(&proof.prices.for_block(block), limits)?.0);
        paths.extend(routes.paths().map(|path| Path { block, ..path }));
    }
    let all: Vec<_> = (0..paths.len()).collect();
    let mut enumeration = Enumeration {
        constraints,
        proof,
        sets: paths.iter().map(|path| path.items().collect()).collect(),
        paths,
        reduced_costs,
        chosen: Vec::new(),
        best: Cover { paths: Vec::new(), cost: cutoff },
        work_left: max_work,
    };
    Ok(enumeration.extend(&all, constraints.items, 0).map(|()| enumeration.best))
}

impl Enumeration<'_> {
    /// Tries each of the `open` paths through the item that fewest of them cover. The paths chosen
    /// leave `uncovered` items, and have `spent` as their reduced cost.
    fn extend(&mut self, open: &[usize], uncovered: usize, spent: i64) -> Option<()> {
        if uncovered == 0 {
            let chosen = || self.chosen.iter().map(|&path| &self.paths[path]);
            let cost = chosen().map(|path| path.cost).sum();
            let count = |block| chosen().filter(|path| path.block == block).count();
            let mut ranges = self.constraints.blocks.iter().enumerate();
            if cost < self.best.cost && ranges.all(|(block, range)| range.contains(&count(block))) {
                self.best = Cover { paths: chosen().cloned().collect(), cost };
            }
            return Some(());
        }
        let mut counts = vec![0; self.constraints.items + 1];
        open.iter().flat_map(|&path| self.paths[path].items()).for_each(|item| counts[item] += 1);
        let work = counts.len() + counts.iter().sum::<usize>();
        self.work_left = self.work_left.checked_sub(work as u64)?;
        let coverable = (0..counts.len()).filter(|&item| counts[item] > 0);
        let is_hopeful = coverable.clone().count() == uncovered
            && self.chosen.len() < *self.constraints.paths().end();
        let Some(rarest) = coverable.min_by_key(|&item| counts[item]).filter(|_| is_hopeful) else {
            return Some(());
        };
        for &path in open {
            if !self.sets[path].contains(rarest) {
                continue;
            }
            self.work_left = self.work_left.checked_sub(5 * open.len() as u64)?;
            let spent = spent + self.reduced_costs[path];
            let room = self.proof.slack(self.best.cost) - spent;
            let fits = |&other: &usize| {
                self.reduced_costs[other] <= room && self.sets[other].is_disjoint(&self.sets[path])
            };
            let rest: Vec<_> = open.iter().copied().filter(fits).collect();
            self.chosen.push(path);
            self.extend(&rest, uncovered - self.paths[path].items().count(), spent)?;
            self.chosen.pop();
        }
        Some(())
    }
}
