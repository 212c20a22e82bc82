//! Labels, and the factored diagram under one set of prices.

use std::marker::PhantomData;

use colim_core::{Item, Stop};

use super::cut_states::{CutStates, LocalCuts, Slots};
use super::direction::Direction;
use super::graph::Factored;
use super::resources::{Resource, Resources, Value};
use crate::Prices;
use crate::crossing::CrossingPrices;

/// Labelling is exact while costs stay within this, which leaves 16 bits for packing.
pub(super) const MAX_COST: i64 = 1 << 45;
/// Above every cost, and safe to add to one.
pub(super) const NO_COST: i64 = i64::MAX / 4;

/// A partial path: what its future cost depends on, besides its location and its main resource.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label<R: Resources, const W: usize> {
    /// The reduced cost so far, without the price of the path.
    pub cost: i64,
    /// The bits of the items remembered.
    pub memory: u64,
    pub cut_states: CutStates<W>,
    pub secondary: Value<R>,
}

impl<R: Resources, const W: usize> Label<R, W> {
    /// A label that carries nothing but its cost, and so dominates all that cost as much.
    pub fn blank(cost: i64) -> Self {
        Self { cost, memory: 0, cut_states: CutStates::ZERO, secondary: Default::default() }
    }

    #[inline(always)]
    pub fn is_blank(&self) -> bool {
        self.memory == 0 && self.cut_states.is_zero() && self.ranks()[1] == 0
    }

    #[inline(always)]
    pub fn ranks(&self) -> [i32; 2] {
        R::Secondary::ranks(self.secondary)
    }
}

/// A stored label: its location, and its number there.
#[derive(Clone, Copy, Debug)]
pub(super) struct LabelId {
    pub item: u16,
    pub number: u32,
}

/// Why a pricing pass has no result.
pub(super) enum Abort {
    Stopped(Stop),
    /// It ran out of work or of range.
    GaveUp,
    /// A path circles through items that weigh next to nothing: its label, and those items.
    Runaway(LabelId, Vec<Item>),
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// `W` is the number of words for the states of the rank-1 cuts.
pub(super) struct Pricing<'a, R, const W: usize> {
    pub diagram: &'a Factored<'a>,
    pub prices: &'a Prices,
    pub slots: &'a Slots<'a>,
    pub crossing: CrossingPrices,
    /// By location.
    pub cuts: Vec<LocalCuts<W>>,
    resources: PhantomData<R>,
}

impl<'a, R: Resources, const W: usize> Pricing<'a, R, W> {
    pub fn new(diagram: &'a Factored<'a>, prices: &'a Prices, slots: &'a Slots<'a>) -> Self {
        let cuts = (0..=prices.items()).map(|location| slots.at(location)).collect();
        let crossing = CrossingPrices::new(prices);
        Self { diagram, prices, slots, crossing, cuts, resources: PhantomData }
    }

    /// The label on leaving `item`, given that on arriving there.
    #[inline]
    pub fn visit(&self, item: Item, mut label: Label<R, W>) -> Label<R, W> {
        label.cost += self.cuts[item].visit(&mut label.cut_states) - self.crossing.prize(item);
        label.memory |= self.diagram.memory.bit(item);
        label
    }

    /// The reduced cost of the concatenation of a label that has visited `item` and one that
    /// arrives there from the other end, unless it is above the `most`, or their memories or their
    /// resources clash.
    #[inline(always)]
    pub fn join(
        &self,
        item: Item,
        (visited, arriving): (&Label<R, W>, &Label<R, W>),
        most: i64,
    ) -> Option<i64> {
        let fits = visited.memory & arriving.memory == 0
            && R::Secondary::joins(self.diagram, item, visited.secondary, arriving.secondary);
        let cost = fits.then(|| visited.cost + arriving.cost - self.prices.of_path())?;
        self.cuts[item].meet((&visited.cut_states, &arriving.cut_states), cost, most)
    }

    /// By which `label` is found among those that it may join, dominate or be dominated by.
    #[inline(always)]
    pub fn key(&self, label: &Label<R, W>) -> u32 {
        R::Secondary::key(self.diagram, label.secondary)
    }

    /// False only if no path completes a `label` that is `at` an item with so much of the main resource.
    #[inline(always)]
    pub fn may_finish(&self, direction: Direction, at: (Item, u32), label: &Label<R, W>) -> bool {
        R::Secondary::may_finish(self.diagram, direction, at, label.secondary)
    }

    /// Turns the `ticks` of the arcs from `tail` to `heads` into their reduced costs.
    #[inline]
    pub fn arc_costs(&self, tail: Item, heads: &[Item], ticks: &mut [i64]) {
        if self.crossing.is_empty() {
            let scale = self.prices.scale();
            ticks.iter_mut().for_each(|cost| *cost = scale.fixed(*cost));
        } else {
            ticks.iter_mut().zip(heads).for_each(|(c, &head)| *c = self.arc_cost(tail, head, *c));
        }
    }

    /// The reduced cost of an arc that costs `ticks`. It is never below the plain cost.
    #[inline]
    pub fn arc_cost(&self, tail: Item, head: Item, ticks: i64) -> i64 {
        (self.prices.scale().fixed(ticks) + self.crossing.surcharge(tail, head)).min(MAX_COST)
    }

    /// The depot counts.
    #[inline]
    pub fn locations(&self) -> usize {
        self.cuts.len()
    }

    /// A path with this many arcs is taken to be circling.
    pub fn max_depth(&self) -> u16 {
        (4 * self.locations()).clamp(1000, usize::from(u16::MAX) - 1) as u16
    }
}
