//! Which labels stay at a location, and which of them leave it.

use super::{Bucket, OpenLabel, Region, StoredLabel};
use crate::factored::front::Entry;
use crate::factored::label_index::Completions;
use crate::factored::pricing::{Abort, Label, LabelId, MAX_COST};
use crate::factored::resources::{Resources, UNRANKED};

/// Keeps the numbers of the labels at a location well within 32 bits.
const MAX_LABELS: usize = 1 << 30;

impl<R: Resources, const W: usize> Region<'_, R, W> {
    /// Adds the labels that leave in the bucket `main` to `labels`.
    pub fn depart(&mut self, main: u32, labels: &mut Vec<OpenLabel<R, W>>) -> Result<(), Abort> {
        self.prepare(main)?;
        labels.append(&mut self.ready);
        Ok(())
    }

    /// Gets the labels of the bucket `main` ready, unless they are. All earlier ones must have
    /// left.
    pub fn prepare(&mut self, main: u32) -> Result<(), Abort> {
        self.queue.take(main, &mut self.due);
        self.ready_at = main;
        let max_depth = self.pricing.max_depth();
        for &number in &self.due {
            let target = &mut self.targets[number as usize];
            let (item, mut cheapest) = (target.item as u16, None::<usize>);
            while let Some(stored) = target.labels.get(target.departed)
                && let main = stored.main + target.weight
                && main <= self.ready_at
            {
                let number = target.departed as u32;
                target.departed += 1;
                if stored.dominated {
                    continue;
                }
                let (label, depth) = (self.pricing.visit(target.item, stored.label), stored.depth);
                if label.cost.abs() >= MAX_COST || target.labels.len() > MAX_LABELS {
                    return Err(Abort::GaveUp);
                } else if depth >= max_depth {
                    return Err(Abort::Runaway(LabelId { item, number }, Vec::new()));
                }
                let mut is_best = false;
                if let Some(pareto) = &mut target.pareto {
                    is_best = pareto.is_improved_by(label.ranks(), label.cost);
                    if is_best && label.ranks()[1] == UNRANKED {
                        let front = target.unranked.of(self.pricing.key(&label));
                        is_best = front.is_improved_by(label.cost, label.secondary, &mut self.work);
                    }
                } else if label.cost < target.cheapest {
                    let rival = cheapest
                        .replace(self.ready.len())
                        .filter(|&at| self.ready[at].main == main);
                    rival.into_iter().for_each(|at| self.ready[at].is_best = false);
                    (target.cheapest, is_best) = (label.cost, true);
                }
                self.ready.push(OpenLabel { label, main, item, number, depth, is_best });
            }
        }
        Ok(())
    }

    /// Stands in for the dominance bounds, which know no keys.
    #[inline(always)]
    pub(super) fn is_promising(&mut self, (place, main): (usize, u32), label: Label<R, W>) -> bool {
        let target = &mut self.targets[place];
        self.work += 25;
        if !self.pricing.may_finish(self.direction, (target.item, main), &label) {
            return false;
        }
        let prices = &self.pricing.cuts[target.item].prices;
        let new =
            Entry { label, worst_cost: label.cost + label.cut_states.at_risk(prices), number: 0 };
        !target.fronts.of(self.pricing.key(&label)).dominates(&new, prices, &mut self.work)
    }

    /// Keeps a label that has arrived, unless it is dominated or cannot be completed.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        (place, main): (usize, u32),
        label: Label<R, W>,
        from: &OpenLabel<R, W>,
        bucket: &Bucket<R, W>,
    ) {
        let target = &mut self.targets[place];
        let is_hopeless = |completions: &Completions<R, W>| {
            !completions.exist(self.pricing, (target.item, main), label, &mut self.work)
        };
        if bucket.completions.is_some_and(is_hopeless) {
            return;
        }

        let prices = &self.pricing.cuts[target.item].prices;
        let number = target.labels.len() as u32;
        let new =
            Entry { label, worst_cost: label.cost + label.cut_states.at_risk(prices), number };
        self.work += 25 + 3 * W as u64;
        let front = target.fronts.of(self.pricing.key(&label));
        if front.dominates(&new, prices, &mut self.work) {
            return;
        }
        if target.latest.is_none_or(|(latest, _)| latest < main) {
            target.latest = Some((main, number));
            if main + target.weight <= self.plan.horizon {
                self.queue.push((main + target.weight) | self.pricing.diagram.span, place as u32);
            }
        }
        // The new label dominates only those that have as much of the main resource.
        let retire = |retired: Entry<R, W>| {
            if target.latest.is_some_and(|(_, first)| retired.number >= first) {
                target.labels[retired.number as usize].dominated = true;
            }
        };
        self.work += 110 + 10 * W as u64 + front.insert(&new, prices, retire);
        let rank = label.ranks()[1];
        if label.memory == 0 && self.bounds.lower(place, rank, new.worst_cost) && rank == 0 {
            self.memoryless.iter_mut().for_each(|arcs| arcs.set_ceiling(place, new.worst_cost));
        }
        let (parent_number, parent_item, depth) = (from.number, from.item, from.depth + 1);
        target.labels.push(StoredLabel {
            label,
            main,
            parent_number,
            parent_item,
            depth,
            dominated: false,
        });
    }
}
