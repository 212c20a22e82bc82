//! What an edge does to the resources of a walk, besides adding the weight of its head.
//!
//! In a *plain* diagram it does nothing: the network is not timed, and no location watches the
//! allowance. Only such a diagram can leave its far edges unlisted.

use super::Factored;
use super::allowance::FORGET;
use super::pricing::Direction;
use crate::Item;

#[derive(Clone, Copy, Debug)]
pub(super) struct Passage {
    pub transit: u32,
    /// The least load with which the head is reached.
    pub opens: u32,
    adds: i32,
    /// The most excess at the head.
    pub spare: i32,
}

impl Passage {
    pub const PLAIN: Self = Self { transit: 0, opens: 0, adds: FORGET, spare: 0 };

    /// The load on arrival.
    #[inline(always)]
    pub fn load(&self, leaving: u32) -> u32 {
        (leaving + self.transit).max(self.opens)
    }

    /// The excess on arrival.
    #[inline(always)]
    pub fn excess(&self, leaving: i32) -> i32 {
        (leaving + self.adds).max(0)
    }
}

impl Factored<'_> {
    pub(super) fn is_plain(&self) -> bool {
        !self.timed && self.watchers.is_clear()
    }

    /// The least load before `item` in a sweep, and the least that it must leave free.
    #[inline]
    pub(super) fn margins(&self, direction: Direction, item: Item) -> (u32, u32) {
        direction.orient(self.margins[item].into())
    }

    pub(super) fn transit(&self, direction: Direction, edge: (Item, Item)) -> u32 {
        let (from, to) = direction.orient(edge);
        if self.timed { self.network.transit(from, to) } else { 0 }
    }

    /// The passage of an edge, and the most load with which it can be entered, if there is any.
    /// If `exact`, every location watches the allowance.
    #[inline]
    pub(super) fn passage(
        &self,
        direction: Direction,
        (tail, head): (Item, Item),
        exact: bool,
    ) -> Option<(Passage, u32)> {
        let (opens, stays_free) = self.margins(direction, head);
        let latest = self.capacity.checked_sub(self.weights[head])?.checked_sub(stays_free)?;
        let transit = self.transit(direction, (tail, head));
        let last_load = latest.checked_sub(transit)?;
        let first_load = self.margins(direction, tail).0 + self.weights[tail];
        if self.timed && (opens > latest || first_load > last_load) {
            return None;
        }
        let allowance = &self.layout.allowance;
        let is_watched = exact && allowance.exists() || self.watchers[tail] && self.watchers[head];
        let adds = match is_watched {
            true => allowance.excess(self.network, direction, (tail, head)),
            false => FORGET,
        };
        let spare = if is_watched { allowance.spare[head] } else { allowance.spare[head].min(0) };
        let passage = Passage { transit, opens, adds, spare };
        (passage.excess(0) <= passage.spare).then_some((passage, last_load))
    }
}
