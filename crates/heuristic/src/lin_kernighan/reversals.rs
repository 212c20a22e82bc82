//! The move of Lin and Kernighan, for symmetric costs.
//!
//! It opens the tour to a path, and again and again joins the front of the path to a location on it
//! and reverses what lies before that. Only a chain that gains is carried out, so a trial costs the
//! same at any size.

use colim_core::Item;
use fastrand::Rng;

use super::descent::Descent;

/// So many steps are tried at the first depths, and one from then on.
const BREADTHS: [usize; 3] = [5, 3, 2];
const MAX_DEPTH: usize = 25;
/// The edges of a kick are so many steps apart, at most.
const WALK: usize = 12;

struct Step {
    /// The front of the path, where it is joined, and the new front.
    locations: [Item; 3],
    /// So many at the front are reversed.
    count: usize,
}

struct Chain {
    /// The end of the path that stays, and the first front.
    back: Item,
    front: Item,
    is_forward: bool,
    steps: Vec<Step>,
    /// The most that closing the path has gained, and after how many steps.
    best: (i64, usize),
}

fn mirrored(index: usize, step: &Step) -> usize {
    if index < step.count { step.count - 1 - index } else { index }
}

impl Descent<'_> {
    /// Makes a move that removes an edge at `back`, if one gains.
    pub(super) fn reverse_from(&mut self, back: Item) {
        for (front, is_forward) in [(self.tour.next(back), true), (self.tour.previous(back), false)]
        {
            let mut chain = Chain { back, front, is_forward, steps: Vec::new(), best: (0, 0) };
            if self.deepen(&mut chain, front, self.touring.cost(back, front)) {
                for Step { locations: [front, joint, new], .. } in chain.steps.drain(..chain.best.1)
                {
                    self.tour.reverse(back, [front, new]);
                    self.wake([back, front, joint, new]);
                }
                self.cost -= chain.best.0;
                return;
            }
        }
    }

    /// Goes on from a path with this `front`, which is shorter than the tour by `gain`. Returns
    /// whether the chain gains.
    fn deepen(&mut self, chain: &mut Chain, front: Item, gain: i64) -> bool {
        let depth = chain.steps.len();
        let breadth = BREADTHS.get(depth).copied().unwrap_or(1);
        let mut options = [(i64::MIN, [0; 3]); BREADTHS[0]];
        self.own_work += 30;
        for &(joint, added) in
            self.candidates[front].iter().take_while(|own| gain - own.1 > chain.best.0)
        {
            // No edge comes back once it is gone, and none goes once it has come.
            if joint == chain.back || self.tour.has_edge(front, joint) {
                continue;
            }
            self.own_work += 15 + 2 * depth as u64;
            let count = self.index(chain, joint);
            let new = self.location(chain, count - 1);
            if self.tour.has_edge(joint, new) {
                let option = (gain - added + self.touring.cost(joint, new), [joint, new, count]);
                if let Some(rank) = options[..breadth].iter().position(|other| other.0 < option.0) {
                    options.copy_within(rank..breadth - 1, rank + 1);
                    options[rank] = option;
                }
            }
        }
        for (gain, [joint, new, count]) in options.into_iter().take_while(|own| own.0 > i64::MIN) {
            chain.steps.push(Step { locations: [front, joint, new], count });
            let closed = gain - self.touring.cost(new, chain.back);
            if closed > chain.best.0 {
                chain.best = (closed, depth + 1);
            }
            if depth + 1 < MAX_DEPTH && self.deepen(chain, new, gain) || chain.best.0 > 0 {
                return true;
            }
            chain.steps.pop();
        }
        false
    }

    /// How far `location` is from the front of the path.
    #[inline]
    fn index(&self, chain: &Chain, location: Item) -> usize {
        let (from, to) =
            if chain.is_forward { (chain.front, location) } else { (location, chain.front) };
        chain.steps.iter().fold(self.tour.distance(from, to), mirrored)
    }

    #[inline]
    fn location(&self, chain: &Chain, index: usize) -> Item {
        let index = chain.steps.iter().rev().fold(index, mirrored);
        let ahead = if chain.is_forward { index } else { self.touring.locations - index };
        self.tour.at(self.tour.positions[chain.front] + ahead)
    }

    /// Cuts four edges along a random walk, and puts the three segments between them in the
    /// opposite order. No chain of reversals takes that back easily.
    pub(super) fn double_bridge(&mut self, rng: &mut Rng) {
        let mut at = rng.usize(..self.touring.locations);
        let mut tails = [(); 4].map(|()| {
            for _ in 0..rng.usize(1..=WALK) {
                let along = if rng.bool() { self.tour.next(at) } else { self.tour.previous(at) };
                let candidates = &self.candidates[at];
                at = candidates.get(rng.usize(..candidates.len() + 2)).map_or(along, |own| own.0);
            }
            at
        });
        tails.sort_unstable_by_key(|&tail| self.tour.positions[tail]);
        if !tails.is_sorted_by(|a, b| a != b) {
            return;
        }
        let heads = tails.map(|tail| self.tour.next(tail));
        let cost = |edge: usize, shift| self.touring.cost(tails[edge], heads[(edge + shift) % 4]);
        self.cost += (0..4).map(|edge| cost(edge, 2) - cost(edge, 0)).sum::<i64>();
        self.tour.reverse(tails[0], [heads[0], tails[3]]);
        for (outer, segment) in [(0, 2), (3, 1), (2, 0)] {
            self.tour.reverse(tails[outer], [tails[segment + 1], heads[segment]]);
        }
        self.wake(tails.into_iter().chain(heads));
    }
}
