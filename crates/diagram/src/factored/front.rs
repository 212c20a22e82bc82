//! Dominance among the labels that arrive at one location.

use super::cut_states::{CutStates, SlotPrices};
use super::pricing::{Label, NO_COST};
use super::resources::{Resource, Resources, Value};

const SHELF: usize = 8;
/// Labels with keys are dealt out to so many fronts at each location.
const KEYED_FRONTS: usize = 1 << 10;

#[derive(Clone, Copy)]
pub(super) struct Entry<R: Resources, const W: usize> {
    pub label: Label<R, W>,
    /// The cost if every started cut were paid. A path can dominate only those with no less.
    pub worst_cost: i64,
    /// Its position among the labels of its location.
    pub number: u32,
}

/// Labels side by side, so that one vector compares them all.
#[derive(Clone)]
#[repr(C, align(64))]
struct Shelf<R: Resources, const W: usize> {
    costs: [i64; SHELF],
    memories: [u64; SHELF],
    worst_costs: [i64; SHELF],
    secondaries: [Value<R>; SHELF],
    numbers: [u32; SHELF],
    cut_states: [CutStates<W>; SHELF],
}

impl<R: Resources, const W: usize> Shelf<R, W> {
    fn empty() -> Self {
        Self {
            costs: [NO_COST; SHELF],
            memories: [0; SHELF],
            worst_costs: [-NO_COST; SHELF],
            secondaries: Default::default(),
            numbers: [0; SHELF],
            cut_states: [CutStates::ZERO; SHELF],
        }
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Entry<R, W> {
        let (cost, memory, cut_states) =
            (self.costs[lane], self.memories[lane], self.cut_states[lane]);
        let label = Label { cost, memory, cut_states, secondary: self.secondaries[lane] };
        Entry { label, worst_cost: self.worst_costs[lane], number: self.numbers[lane] }
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, Entry { label, worst_cost, number }: &Entry<R, W>) {
        (self.costs[lane], self.memories[lane]) = (label.cost, label.memory);
        (self.cut_states[lane], self.worst_costs[lane]) = (label.cut_states, *worst_cost);
        (self.secondaries[lane], self.numbers[lane]) = (label.secondary, *number);
    }
}

/// A bit for each lane of a shelf. It yields them from the last to the first.
struct Lanes(u8);

impl Iterator for Lanes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = self.0.checked_ilog2()?;
        self.0 ^= 1 << lane;
        Some(lane as usize)
    }
}

#[inline(always)]
fn lanes(test: impl Fn(usize) -> bool) -> Lanes {
    let mut passed = 0;
    for lane in 0..SHELF {
        passed |= if test(lane) { 1 << lane } else { 0 };
    }
    Lanes(passed)
}

/// Those at one location.
pub(super) struct Fronts<R: Resources, const W: usize> {
    only: Front<R, W>,
    by_key: Vec<Front<R, W>>,
}

impl<R: Resources, const W: usize> Fronts<R, W> {
    pub const EMPTY: Self = Self { only: Front::EMPTY, by_key: Vec::new() };

    /// The one that has all labels with this `key`.
    #[inline(always)]
    pub fn of(&mut self, key: u32) -> &mut Front<R, W> {
        if !R::Secondary::HAS_KEYS {
            return &mut self.only;
        } else if self.by_key.is_empty() {
            self.by_key.resize_with(KEYED_FRONTS, || Front::EMPTY);
        }
        &mut self.by_key[key as usize % KEYED_FRONTS]
    }
}

impl<R: Resources> Front<R, 0> {
    /// Takes note of a label that has nothing else, and returns whether none so far is as good.
    #[inline(always)]
    pub fn is_improved_by(&mut self, cost: i64, secondary: Value<R>, work: &mut u64) -> bool {
        let new =
            Entry { label: Label { secondary, ..Label::blank(cost) }, worst_cost: cost, number: 0 };
        let is_new = !self.dominates(&new, &[], work);
        *work += 20 + if is_new { self.insert(&new, &[], drop) } else { 0 };
        is_new
    }
}

/// The labels that can still dominate a later one, roughly from the oldest to the newest.
///
/// Labels come in order of the main resource, so the labels never carry more than a candidate.
pub(super) struct Front<R: Resources, const W: usize> {
    shelves: Vec<Shelf<R, W>>,
    len: usize,
}

impl<R: Resources, const W: usize> Front<R, W> {
    const EMPTY: Self = Self { shelves: Vec::new(), len: 0 };

    /// Whether a label costs no more than `new` after any continuation.
    #[inline(always)]
    pub fn dominates(&self, new: &Entry<R, W>, prices: &SlotPrices<W>, work: &mut u64) -> bool {
        let Label { cost, memory, cut_states, secondary } = &new.label;
        for shelf in self.shelves[..self.len.div_ceil(SHELF)].iter().rev() {
            *work += 3;
            for lane in lanes(|lane| {
                let margins =
                    (cost - shelf.costs[lane]) | (new.worst_cost - shelf.worst_costs[lane]);
                (margins >= 0)
                    & (shelf.memories[lane] & !memory == 0)
                    & R::Secondary::dominates(shelf.secondaries[lane], *secondary)
            }) {
                *work += 8 + W as u64;
                if shelf.cut_states[lane].lead_within(cut_states, prices, cost - shelf.costs[lane])
                {
                    return true;
                }
            }
        }
        false
    }

    /// Inserts `new`, and retires the labels that it dominates. Returns the work done.
    #[inline(always)]
    pub fn insert(
        &mut self,
        new: &Entry<R, W>,
        prices: &SlotPrices<W>,
        mut retire: impl FnMut(Entry<R, W>),
    ) -> u64 {
        let (Label { cost, memory, cut_states, secondary }, mut work) = (&new.label, 0);
        for number in (0..self.len.div_ceil(SHELF)).rev() {
            let shelf = &self.shelves[number];
            work += 3;
            for lane in lanes(|lane| {
                let margins =
                    (shelf.costs[lane] - cost) | (shelf.worst_costs[lane] - new.worst_cost);
                (margins >= 0)
                    & (memory & !shelf.memories[lane] == 0)
                    & R::Secondary::dominates(*secondary, shelf.secondaries[lane])
            }) {
                let shelf = &self.shelves[number];
                work += 8 + W as u64;
                if cut_states.lead_within(&shelf.cut_states[lane], prices, shelf.costs[lane] - cost)
                {
                    retire(self.remove(number * SHELF + lane));
                }
            }
        }
        if self.len == self.shelves.len() * SHELF {
            // Most fronts with keys need no second shelf.
            self.shelves.reserve_exact(usize::from(R::Secondary::HAS_KEYS && self.len == 0));
            self.shelves.push(Shelf::empty());
        }
        self.shelves[self.len / SHELF].set(self.len % SHELF, new);
        self.len += 1;
        work
    }

    #[inline(always)]
    fn remove(&mut self, place: usize) -> Entry<R, W> {
        self.len -= 1;
        let removed = self.shelves[place / SHELF].get(place % SHELF);
        let last = self.shelves[self.len / SHELF].get(self.len % SHELF);
        self.shelves[place / SHELF].set(place % SHELF, &last);
        let vacant = &mut self.shelves[self.len / SHELF];
        (vacant.costs[self.len % SHELF], vacant.worst_costs[self.len % SHELF]) =
            (NO_COST, -NO_COST);
        removed
    }
}
