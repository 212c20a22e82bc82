//! Pigment sequencing, from the last period back to the first, as Coppé, Gillard and Schaus do.
//!
//! Units of one type are alike, so its orders are made in the order of their periods.

pub(crate) mod problem;

use colim_core::Item;
use colim_instance::{Order, Pigments};
use colim_search::{Relaxed, Sequencing, coarsened};

/// What is left for the earlier orders.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rest {
    /// They have the periods up to this one.
    periods: i32,
    /// The order that is made after them.
    next: u16,
    /// How many they are; zero where a relaxation has forgotten that.
    orders: u16,
}

/// The machine as a model for the search. Its sequences run backwards in time.
pub struct Line<'a> {
    instance: &'a Pigments,
    /// By order, from 1: the periods that the other orders of its type leave it.
    windows: Vec<[i32; 2]>,
    /// By order: the next of its type.
    successors: Vec<Option<Item>>,
    /// By period: how many of those up to it can be idle.
    idle: Vec<i32>,
}

impl<'a> Line<'a> {
    /// That of `instance`, which has no overbooked period.
    pub fn new(instance: &'a Pigments) -> Self {
        let (orders, count) = (&instance.orders, instance.orders.len());
        let successor = |item: Item| {
            (item > 0 && item < count && orders[item].kind == orders[item - 1].kind)
                .then_some(item + 1)
        };
        let mut windows = vec![[0; 2]];
        for (item, order) in orders.iter().enumerate() {
            let first = if successor(item).is_some() { windows[item][0] + 1 } else { 1 };
            windows.push([first, order.due as i32]);
        }
        let horizon = orders.iter().map(|order| order.due).fold(0, i64::max) as usize;
        let mut idle = vec![1; horizon + 1];
        orders.iter().for_each(|order| idle[order.due as usize] -= 1);
        idle[0] = 0;
        (1..=horizon).for_each(|period| idle[period] += idle[period - 1]);
        (0..horizon).rev().for_each(|period| idle[period] = idle[period].min(idle[period + 1]));
        Self { instance, windows, successors: (0..=count).map(successor).collect(), idle }
    }
}

impl Sequencing for Line<'_> {
    type State = Rest;

    fn items(&self) -> usize {
        self.instance.orders.len()
    }

    fn starts(&self) -> Vec<Rest> {
        vec![Rest { periods: self.idle.len() as i32 - 1, next: 0, orders: self.items() as u16 }]
    }

    #[inline]
    fn step(&self, rest: &Rest, item: Item) -> Option<(i64, Rest)> {
        let Pigments { orders, changeovers, stocking, .. } = self.instance;
        let (Order { kind, due }, [first, last]) = (orders[item - 1], self.windows[item]);
        let next_kind = usize::from(rest.next).checked_sub(1).map(|next| orders[next].kind);
        let period = rest.periods.min(last);
        let is_possible = period >= first.max(rest.orders.into())
            && rest.periods - period <= self.idle[rest.periods as usize]
            && (next_kind != Some(kind) || item + 1 == usize::from(rest.next));
        is_possible.then(|| {
            let changeover = next_kind.map_or(0, |next| changeovers[kind][next]);
            let orders = rest.orders.saturating_sub(1);
            let cost = changeover + stocking[kind] * (due - i64::from(period));
            (cost, Rest { periods: period - 1, next: item as u16, orders })
        })
    }

    fn layer(&self, rest: &Rest) -> u64 {
        (self.idle.len() - rest.periods as usize) as u64
    }

    fn end(&self, rest: &Rest) -> Option<i64> {
        (rest.periods <= self.idle[rest.periods as usize]).then_some(0)
    }

    fn predecessors(&self, item: Item) -> &[Item] {
        self.successors[item].as_slice()
    }

    fn dominates(&self, rest: &Rest, other: &Rest) -> bool {
        rest.periods >= other.periods && *rest == Rest { periods: rest.periods, ..*other }
    }

    fn key(&self, rest: &Rest) -> u64 {
        rest.next.into()
    }

    fn relaxation(&self, level: u32, _: i64) -> Option<Relaxed<'_, Rest>> {
        (level == 0).then(|| coarsened(self, |rest| Rest { orders: 0, ..*rest }))
    }
}
