//! Dominance among the partial paths that arrive at one location.

use super::pricing::State;
use super::tally::SlotPrices;

#[derive(Clone, Copy)]
pub(super) struct Member<const W: usize> {
    pub state: State<W>,
    /// The cost if every started cut were paid. A path can dominate only those with no less.
    pub worst_cost: i64,
    pub load: u32,
    /// Its position among the steps of the region.
    pub step: u32,
}

impl<const W: usize> Member<W> {
    /// Given that this costs no more than `other`: whether it does so after any continuation.
    #[inline]
    fn dominates(&self, other: &Self, prices: &SlotPrices<W>) -> bool {
        let (own, others) = (&self.state, &other.state);
        (own.memory & !others.memory == 0) & (W == 0 || self.worst_cost <= other.worst_cost)
            && own.tally.lead_within(&others.tally, prices, others.cost - own.cost)
    }
}

/// The arrivals that can still dominate a later one, cheapest first.
///
/// Arrivals come in order of load, so the members never carry more than a candidate.
#[derive(Clone, Default)]
pub(super) struct Front<const W: usize>(Vec<Member<W>>);

impl<const W: usize> Front<W> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Where `candidate` belongs, or else how many members it took to find one that dominates it.
    #[inline]
    pub fn place(&self, candidate: &Member<W>, prices: &SlotPrices<W>) -> Result<usize, usize> {
        for (place, member) in self.0.iter().enumerate() {
            if member.state.cost > candidate.state.cost {
                return Ok(place);
            }
            if member.dominates(candidate, prices) {
                return Err(place);
            }
        }
        Ok(self.0.len())
    }

    /// Inserts `new`, and retires the members that it dominates or pushes beyond `width`.
    #[inline]
    pub fn insert(
        &mut self,
        (place, new): (usize, Member<W>),
        prices: &SlotPrices<W>,
        width: usize,
        mut retire: impl FnMut(&Member<W>),
    ) {
        // One pass shifts the survivors, with `waiting` always the next to be written.
        let (mut waiting, mut kept) = (new, place);
        for position in place..self.0.len() {
            let member = self.0[position];
            if kept + 1 >= width || new.dominates(&member, prices) {
                retire(&member);
            } else {
                self.0[kept] = std::mem::replace(&mut waiting, member);
                kept += 1;
            }
        }
        self.0.truncate(kept);
        self.0.push(waiting);
    }

    /// The cost from which no candidate can enter, if there is one.
    #[inline]
    pub fn ceiling(&self, width: usize) -> Option<i64> {
        let last = self.0.last()?;
        (self.0.len() >= width || last.state.is_blank()).then_some(last.state.cost)
    }
}
