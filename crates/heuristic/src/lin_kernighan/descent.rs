//! A tour on its way to a local optimum.

use std::collections::VecDeque;

use colim_core::Item;
use fastrand::Rng;

use super::Touring;
use super::schedule::Schedule;
use super::tour::Tour;

/// Once edges are suggested, a location keeps so many of its neighbours, and gets so many of those.
const NEAREST: usize = 4;
const SUGGESTED: usize = 5;

pub(super) struct Descent<'a> {
    pub touring: &'a Touring<'a>,
    pub tour: Tour,
    pub cost: i64,
    /// By location: the heads of the edges that a move may add, with their costs, cheapest first.
    pub candidates: Vec<Vec<(Item, i64)>>,
    pub schedule: Schedule<'a>,
    /// By how much the tour misses its windows. Nothing but a repair changes it until that is zero.
    pub lateness: i64,
    /// The locations at which a move may start to gain.
    queue: VecDeque<Item>,
    is_queued: Vec<bool>,
    pub own_work: u64,
}

impl<'a> Descent<'a> {
    /// `order` starts with location 0, and keeps the precedences.
    pub fn new(touring: &'a Touring, order: Vec<Item>, neighbours: &[Vec<Item>]) -> Self {
        let mut descent = Self {
            touring,
            tour: Tour::new(Vec::new()),
            cost: 0,
            candidates: Vec::new(),
            schedule: Schedule::new(touring),
            lateness: 0,
            queue: VecDeque::new(),
            is_queued: vec![false; order.len()],
            own_work: 0,
        };
        descent.suggest(neighbours, &[]);
        descent.load(order);
        descent
    }

    pub fn work(&self) -> u64 {
        self.own_work + self.tour.work + self.schedule.work
    }

    pub fn is_late(&self) -> bool {
        self.lateness > 0
    }

    pub fn suggest(&mut self, neighbours: &[Vec<Item>], edges: &[[Item; 2]]) {
        let (is_reversible, mut lists) =
            (self.touring.is_reversible, vec![Vec::new(); neighbours.len()]);
        // Many swaps break a rule, so they need more to choose from.
        let room = if is_reversible { SUGGESTED } else { 2 * SUGGESTED };
        let reversed = |&[tail, head]: &[Item; 2]| is_reversible.then_some([head, tail]);
        for [tail, head] in edges.iter().flat_map(|edge| reversed(edge).into_iter().chain([*edge]))
        {
            let list: &mut Vec<_> = &mut lists[tail];
            list.extend((list.len() < room).then_some(head));
        }
        let nearest = if edges.is_empty() || !is_reversible { usize::MAX } else { NEAREST };
        let candidates = |(tail, (list, neighbours)): (Item, (Vec<Item>, &Vec<Item>))| {
            let heads = list.into_iter().chain(neighbours.iter().copied().take(nearest));
            let mut edges: Vec<_> = heads.map(|to| (to, self.touring.cost(tail, to))).collect();
            edges.sort_unstable_by_key(|&(head, cost)| (cost, head));
            edges.dedup();
            edges
        };
        self.candidates = lists.into_iter().zip(neighbours).enumerate().map(candidates).collect();
        self.own_work += 500 * neighbours.len() as u64;
    }

    /// Takes another `order`, which starts with location 0 and keeps the precedences.
    pub fn load(&mut self, order: Vec<Item>) {
        self.own_work += self.tour.work + 300 * order.len() as u64;
        self.tour = Tour::new(order);
        self.measure();
    }

    /// Computes the cost and the lateness afresh, and lets a move start anywhere.
    pub fn measure(&mut self) {
        let edge = |&tail: &Item| self.touring.cost(tail, self.tour.next(tail));
        self.cost = self.tour.order.iter().map(edge).sum();
        self.lateness = self.schedule.lateness(&self.tour);
        self.wake(0..self.touring.locations);
    }

    pub fn wake(&mut self, locations: impl IntoIterator<Item = Item>) {
        for location in locations {
            if !std::mem::replace(&mut self.is_queued[location], true) {
                self.queue.push_back(location);
            }
        }
    }

    /// Makes moves until its work reaches `end`. Returns whether none is left.
    pub fn descend(&mut self, end: u64) -> bool {
        while self.work() < end
            && let Some(location) = self.queue.pop_front()
        {
            self.is_queued[location] = false;
            if self.touring.is_reversible {
                self.reverse_from(location)
            } else {
                self.swap_from(location)
            }
        }
        self.queue.is_empty()
    }

    /// Changes a few edges near each other, whatever that costs.
    pub fn kick(&mut self, rng: &mut Rng) {
        self.own_work += 200;
        if self.touring.is_reversible { self.double_bridge(rng) } else { self.random_swaps(rng) }
    }

    /// Goes back to the tour after the first so many changes, which had this `cost`.
    pub fn undo(&mut self, kept: usize, cost: i64) {
        if self.tour.changes() > kept {
            self.tour.undo(kept);
            self.schedule.outdate();
        }
        self.cost = cost;
    }
}
