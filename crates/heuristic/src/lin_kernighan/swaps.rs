//! Moves that reverse nothing: two adjacent segments change places, which changes three edges.

use colim_core::Item;
use fastrand::Rng;

use super::descent::Descent;

/// A chain has at most so many swaps.
const MAX_SWAPS: usize = 4;
/// A kick has two swaps at least and so many at most, out of so many tries.
const MAX_KICKED: usize = 4;
const TRIES: usize = 40;
/// A segment of a random swap has up to two to this power locations.
const LENGTH_BITS: u32 = 6;
/// A repair takes one in so many swaps that make the tour later.
const SETBACKS: usize = 500;

impl Descent<'_> {
    /// Makes a chain of swaps whose first removes the edge from `tail`, if one gains.
    pub(super) fn swap_from(&mut self, mut tail: Item) {
        let (kept, before, mut changed) = (self.tour.changes(), self.cost, Vec::new());
        while changed.len() < 3 * MAX_SWAPS
            && let Some((gain, tails)) = self.best_swap(tail, before - self.cost, &changed)
        {
            if gain <= 0 && changed.len() == 3 * (MAX_SWAPS - 1) {
                break;
            }
            self.swap(self.positions(tails));
            changed.extend(tails);
            if gain > 0 {
                let heads: Vec<_> = changed.iter().map(|&tail| self.tour.next(tail)).collect();
                return self.wake(changed.into_iter().chain(heads));
            }
            tail = tails[2];
        }
        self.undo(kept, before);
    }

    /// The tails of the edges of the swap that gains most, or else of the one that is best to go on
    /// from, with the gain of the whole chain. That has gained `gain` so far, and keeps the edges
    /// from the `changed` locations, but for `first`.
    fn best_swap(&mut self, first: Item, gain: i64, changed: &[Item]) -> Option<(i64, [Item; 3])> {
        let (touring, tour) = (self.touring, &self.tour);
        let (start, mut best) = (tour.next(first), None);
        let gain = gain + touring.cost(first, start);
        self.own_work += 40;
        for &(head, added) in self.candidates[first].iter().take_while(|own| own.1 < gain) {
            let second = tour.previous(head);
            if head == start || changed.contains(&second) {
                continue;
            }
            let gain = gain - added + touring.cost(second, head);
            let middle = tour.distance(start, head);
            for &(head, added) in self.candidates[second].iter().take_while(|own| own.1 < gain) {
                self.own_work += 12;
                let third = tour.previous(head);
                if tour.distance(start, head) <= middle || changed.contains(&third) {
                    continue;
                }
                let open = gain - added + touring.cost(third, head);
                let closed = open - touring.cost(third, start);
                let (rank, tails) = ((closed.max(0), open), [first, second, third]);
                if best.is_none_or(|(best, _, _)| rank > best)
                    && self.schedule.allows(tour, self.positions(tails))
                {
                    best = Some((rank, closed, tails));
                }
            }
        }
        best.map(|(_, gain, tails)| (gain, tails))
    }

    fn positions(&self, tails: [Item; 3]) -> [usize; 3] {
        let mut positions = tails.map(|tail| self.tour.positions[tail]);
        positions.sort_unstable();
        positions
    }

    fn swap(&mut self, positions: [usize; 3]) {
        let [tails, heads] = [0, 1].map(|ahead| positions.map(|own| self.tour.at(own + ahead)));
        let cost = |edge: usize, shift| self.touring.cost(tails[edge], heads[(edge + shift) % 3]);
        self.cost += (0..3).map(|edge| cost(edge, 1) - cost(edge, 0)).sum::<i64>();
        self.tour.swap(positions);
        self.schedule.outdate();
    }

    /// The positions of a swap that changes an edge at `centre` or near it, unless it is too long.
    fn random_swap(&mut self, rng: &mut Rng, centre: usize) -> Option<[usize; 3]> {
        self.own_work += 40;
        let [left, right] = [(); 2].map(|()| {
            let bits = rng.u32(..=LENGTH_BITS);
            rng.usize(1..=1 << bits)
        });
        let start = centre.checked_sub(rng.usize(..=left + right))?;
        let end = start + left + right;
        (end < self.touring.locations).then_some([start, start + left, end])
    }

    pub(super) fn random_swaps(&mut self, rng: &mut Rng) {
        let (centre, mut left) = (rng.usize(..self.touring.locations), rng.usize(2..=MAX_KICKED));
        for _ in 0..TRIES {
            if left > 0
                && let Some(positions) = self.random_swap(rng, centre)
                && self.schedule.allows(&self.tour, positions)
            {
                let ends = positions.map(|own| [self.tour.at(own), self.tour.at(own + 1)]);
                self.wake(ends.into_iter().flatten());
                self.swap(positions);
                left -= 1;
            }
        }
    }

    /// Tries a random swap that keeps the precedences, to make the tour less late.
    pub(super) fn repair(&mut self, rng: &mut Rng) {
        let centre = rng.usize(..self.touring.locations);
        let Some(positions) = self.random_swap(rng, centre) else { return };
        if self.schedule.keeps_order(&self.tour, positions) {
            let before = self.cost;
            self.tour.forget();
            self.swap(positions);
            match self.schedule.lateness(&self.tour) {
                0 => self.measure(),
                late if late <= self.lateness || rng.usize(..SETBACKS) == 0 => self.lateness = late,
                _ => self.undo(0, before),
            }
        }
    }
}
