//! The states of the rank-1 cuts in a label: what is left over of each, packed sixteen to a word.

use std::borrow::Cow;

use colim_core::Item;

use crate::{Cut, Prices, RankOne};

const SLOTS_PER_WORD: usize = 16;
/// The widest set of cut states. A cut that finds no slot in it goes unpriced, which only weakens
/// the bound.
pub(super) const MAX_WORDS: usize = 16;
/// The spare top bit of each slot, which catches carries and borrows.
const TOP_BITS: u64 = 0x8888_8888_8888_8888;

/// A number below 8 in each of `16 * W` slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CutStates<const W: usize>([u64; W]);

/// The price of the cut in each slot of a set of cut states.
pub(super) type SlotPrices<const W: usize> = [[i64; SLOTS_PER_WORD]; W];

impl<const W: usize> CutStates<W> {
    pub const ZERO: Self = Self([0; W]);

    pub fn set(&mut self, slot: usize, value: u8) {
        self.0[slot / SLOTS_PER_WORD] |= u64::from(value) << (slot % SLOTS_PER_WORD * 4);
    }

    #[inline(always)]
    pub fn masked(&self, mask: &Self) -> Self {
        let mut masked = *self;
        masked.0.iter_mut().zip(&mask.0).for_each(|(word, mask)| *word &= mask);
        masked
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    /// Whether the slots in which this set of cut states is ahead of `other` cost at most `budget`
    /// in all.
    #[inline(always)]
    pub fn lead_within(&self, other: &Self, prices: &SlotPrices<W>, mut budget: i64) -> bool {
        for ((own, other), prices) in self.0.iter().zip(&other.0).zip(prices) {
            let mut ahead = !((other | TOP_BITS) - own) & TOP_BITS;
            while ahead != 0 {
                budget -= prices[ahead.trailing_zeros() as usize / 4];
                if budget < 0 {
                    return false;
                }
                ahead &= ahead - 1;
            }
        }
        true
    }

    /// The prices of the slots that are not zero.
    #[inline(always)]
    pub fn at_risk(&self, prices: &SlotPrices<W>) -> i64 {
        let started = |word: u64| (word + !TOP_BITS) & TOP_BITS;
        self.0.iter().zip(prices).map(|(&word, prices)| price_of(started(word), prices)).sum()
    }
}

#[inline(always)]
fn price_of(mut top_bits: u64, prices: &[i64; SLOTS_PER_WORD]) -> i64 {
    let mut total = 0;
    while top_bits != 0 {
        total += prices[top_bits.trailing_zeros() as usize / 4];
        top_bits &= top_bits - 1;
    }
    total
}

/// The priced rank-1 cuts, each with a slot that no other cut uses inside its memory.
pub(super) struct Slots<'a> {
    cuts: Vec<SlottedCut<'a>>,
    /// By location: the cuts that remember it.
    of_location: Vec<Vec<usize>>,
    /// By location: the other end of each remembered edge, with the slot of its cut.
    pub edges: Vec<Vec<(Item, usize)>>,
}

struct SlottedCut<'a> {
    cut: &'a RankOne,
    price: i64,
    slot: usize,
}

impl<'a> Slots<'a> {
    /// The dearest cuts get the first slots, so that a failing dominance test ends early.
    pub fn assign(prices: &'a Prices) -> Self {
        let mut priced: Vec<_> = (prices.of_cuts().iter())
            .filter_map(|(cut, price)| match &**cut {
                Cut::RankOne(cut) => Some((cut, *price)),
                _ => None,
            })
            .collect();
        priced.sort_by_key(|&(_, price)| -price);
        let locations = prices.items() + 1;
        let (of_location, edges) = (vec![vec![]; locations], vec![vec![]; locations]);
        let mut slots = Self { cuts: vec![], of_location, edges };
        let mut taken = vec![[0_u64; MAX_WORDS * SLOTS_PER_WORD / 64]; locations];
        let every_edge = || (1..locations).flat_map(|b| (1..b).map(move |a| (a, b))).collect();
        for (cut, price) in priced {
            let edges = cut.memory.as_ref().map_or_else(|| Cow::Owned(every_edge()), Cow::Borrowed);
            let ends = edges.iter().flat_map(|&(a, b)| [a, b]);
            let items = ends.chain(cut.rows.iter().map(|&(item, _)| item));
            let free_in = |word: usize| {
                let used = items.clone().fold(0, |used, item| used | taken[item][word]);
                (used != u64::MAX).then(|| word * 64 + used.trailing_ones() as usize)
            };
            let Some(slot) = (0..taken[0].len()).find_map(free_in) else { continue };
            for item in items {
                if taken[item][slot / 64] & 1 << (slot % 64) == 0 {
                    taken[item][slot / 64] |= 1 << (slot % 64);
                    slots.of_location[item].push(slots.cuts.len());
                }
            }
            for &(a, b) in edges.iter() {
                slots.edges[a].push((b, slot));
                slots.edges[b].push((a, slot));
            }
            slots.cuts.push(SlottedCut { cut, price, slot });
        }
        slots
    }

    /// The words that a set of cut states needs.
    pub fn words(&self) -> usize {
        self.cuts.iter().map(|cut| cut.slot / SLOTS_PER_WORD + 1).max().unwrap_or(0)
    }

    pub fn at<const W: usize>(&self, location: Item) -> LocalCuts<W> {
        let (zero, prices) = (CutStates::ZERO, [[0; SLOTS_PER_WORD]; W]);
        let mut local = LocalCuts { weights: zero, denominators: zero, headroom: zero, prices };
        for &number in &self.of_location[location] {
            let SlottedCut { cut, price, slot } = self.cuts[number];
            local.weights.set(slot, cut.weight(location));
            local.denominators.set(slot, cut.denominator);
            local.headroom.set(slot, RankOne::MAX_DENOMINATOR - cut.denominator);
            local.prices[slot / SLOTS_PER_WORD][slot % SLOTS_PER_WORD] = price;
        }
        local
    }
}

/// The cuts that remember one location, by slot.
pub(super) struct LocalCuts<const W: usize> {
    weights: CutStates<W>,
    denominators: CutStates<W>,
    /// Added to a remainder, this reaches the top bit exactly when the denominator is reached.
    headroom: CutStates<W>,
    pub prices: SlotPrices<W>,
}

impl<const W: usize> LocalCuts<W> {
    /// Adds the location's weights to `cut_states`, and returns the price of the slots that
    /// wrap.
    #[inline(always)]
    pub fn visit(&self, cut_states: &mut CutStates<W>) -> i64 {
        let mut price = 0;
        for word in 0..W {
            let sum = cut_states.0[word] + self.weights.0[word];
            let wrapped = (sum + self.headroom.0[word]) & TOP_BITS;
            cut_states.0[word] = sum - (self.denominators.0[word] & ((wrapped >> 3) * 15));
            price += price_of(wrapped, &self.prices[word]);
        }
        price
    }

    /// Adds to `cost` the price of the slots that wrap when two halves of a path meet here, unless
    /// that takes it above the `most`.
    #[inline(always)]
    pub fn meet(
        &self,
        (first, second): (&CutStates<W>, &CutStates<W>),
        mut cost: i64,
        most: i64,
    ) -> Option<i64> {
        for word in 0..W {
            let mut wrapped = (first.0[word] + second.0[word] + self.headroom.0[word]) & TOP_BITS;
            while wrapped != 0 {
                cost += self.prices[word][wrapped.trailing_zeros() as usize / 4];
                if cost > most {
                    return None;
                }
                wrapped &= wrapped - 1;
            }
        }
        (cost <= most).then_some(cost)
    }
}
