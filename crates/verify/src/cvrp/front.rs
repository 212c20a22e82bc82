//! The labels at each customer that can still dominate one.
//!
//! Labels arrive in order of load, so the load plays no part here, and a label leaves once a later
//! one is as good in all else. On long routes that keeps few of very many.

use std::rc::Rc;
use std::vec::Drain;

use rustc_hash::FxHashMap;

use super::label::{BareLabel, Label, Levels, State};
use super::parts::Part;
use super::prices::Prices;

/// The cheapest label first.
#[derive(Clone, Default)]
struct Front {
    /// Of each label: its cost, and its [`memory_bits`](Fronts::memory_bits).
    keys: Vec<(i64, u64)>,
    labels: Vec<Label>,
}

pub(super) struct Fronts<'a> {
    prices: &'a Prices<'a>,
    /// By location.
    fronts: Vec<Front>,
    /// Labels with open requests are here instead, by their location and those requests.
    with_requests: FxHashMap<(usize, Rc<[u32]>), Front>,
    levels: Levels,
}

impl<'a> Fronts<'a> {
    pub fn empty(prices: &'a Prices) -> Self {
        Self {
            prices,
            fronts: vec![Front::default(); prices.setting.customers + 1],
            with_requests: FxHashMap::default(),
            levels: Levels(vec![0; prices.counters.len()]),
        }
    }

    /// A bit for each customer that is remembered. Many share one, so this only saves comparisons.
    fn memory_bits(&self, states: &[State]) -> u64 {
        let customers = self.prices.setting.customers;
        let remembered = states.iter().take_while(|state| (state.counter as usize) < customers);
        remembered.fold(0, |bits, state| bits | 1 << (state.counter % u64::BITS))
    }

    /// Whether a label at `customer` does as well as `arrival` with these states and this part, however
    /// the route goes on. A counter that is ahead can charge at most once more.
    pub fn dominate(
        &mut self,
        customer: usize,
        arrival: BareLabel,
        (states, part): (&[State], Option<&Part>),
    ) -> bool {
        let (bits, prices) = (self.memory_bits(states), self.prices);
        let front = match part.filter(|part| !part.open.is_empty()) {
            Some(part) => self.with_requests.get(&(customer, part.open.clone())),
            None => Some(&self.fronts[customer]),
        };
        let Some(Front { keys, labels }) = front else { return false };
        self.levels.ask(states, |levels| {
            let is_ahead = |own: &State| own.level > levels[own.counter as usize];
            let cheaper =
                keys.iter().zip(labels).take_while(|((cost, _), _)| *cost <= arrival.cost);
            cheaper.filter(|((_, own), _)| own & !bits == 0).any(|(_, label)| {
                spends_no_more(label, arrival, part)
                    && prices.can_pay(&label.states, arrival.cost - label.cost, is_ahead)
            })
        })
    }

    fn front_of(&mut self, customer: usize, label: &Label) -> &mut Front {
        match label.part.as_ref().filter(|part| !part.open.is_empty()) {
            Some(part) => self.with_requests.entry((customer, part.open.clone())).or_default(),
            None => &mut self.fronts[customer],
        }
    }

    /// Takes out the labels at `customer` that `label` dominates, but for its load.
    pub fn take_worse(&mut self, customer: usize, label: &Label) -> Drain<'_, Label> {
        let (bits, prices) = (self.memory_bits(&label.states), self.prices);
        let Front { keys, labels } = self.front_of(customer, label);
        let dearer = keys.partition_point(|&(cost, _)| cost < label.cost);
        let mut kept = dearer;
        for other in dearer..keys.len() {
            if bits & !keys[other].1 != 0 || !replaces(label, &labels[other], prices) {
                if kept < other {
                    keys.swap(kept, other);
                    labels.swap(kept, other);
                }
                kept += 1;
            }
        }
        keys.truncate(kept);
        labels.drain(kept..)
    }

    /// No label that arrives at `customer` from now on may be lighter than `label`.
    pub fn insert(&mut self, customer: usize, label: Label) {
        let bits = self.memory_bits(&label.states);
        let Front { keys, labels } = self.front_of(customer, &label);
        let place = keys.partition_point(|&(cost, _)| cost <= label.cost);
        keys.insert(place, (label.cost, bits));
        labels.insert(place, label);
    }

    /// Takes out all labels, each with its location. Nothing may be asked after that.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, Label)> {
        let others = self.with_requests.drain().map(|((customer, _), front)| (customer, front));
        let all = self.fronts.drain(..).enumerate().chain(others);
        all.flat_map(|(customer, front)| front.labels.into_iter().map(move |own| (customer, own)))
    }
}

/// Of the secondary resources, and of all that a part counts.
#[inline]
fn spends_no_more(label: &Label, other: BareLabel, part: Option<&Part>) -> bool {
    label.spent.is_within(other.spent)
        && label.part.as_deref().zip(part).is_none_or(|(own, other)| own.is_as_good(other))
}

/// Whether `label` dominates the dearer `other`, but for its load.
fn replaces(label: &Label, other: &Label, prices: &Prices) -> bool {
    let mut theirs = other.states.iter().peekable();
    let is_ahead = |own: &State| {
        while theirs.next_if(|state| state.counter < own.counter).is_some() {}
        theirs.peek().is_none_or(|state| state.counter > own.counter || state.level < own.level)
    };
    spends_no_more(label, other.arrival(), other.part.as_deref())
        && prices.can_pay(&label.states, other.cost - label.cost, is_ahead)
}
