//! A part of a route, as a labelling sees it.

use std::rc::Rc;

use super::parts::Part;
use super::resources::Spent;

/// The price of serving a customer while it is remembered.
pub(super) const FORBIDDEN: i64 = i64::MAX;

/// Adds up weights along a route, and charges a price each time that they reach the denominator.
/// A rank-1 cut is one. So is the memory of a customer, which alone has a weight, of 1 in 2.
pub(super) struct Counter {
    pub price: i64,
    pub denominator: u8,
}

/// What a counter has left over, which is not zero, or a weight for it.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub counter: u32,
    pub level: u8,
}

/// A part of a route from the depot.
#[derive(Clone, Default)]
pub(super) struct Label {
    /// Its reduced cost, without the price of the route.
    pub cost: i64,
    pub load: u32,
    pub spent: Spent,
    /// In the order of the counters.
    pub states: Rc<[State]>,
    /// If the labelling has [`Prices::parts`].
    pub part: Option<Rc<Part>>,
}

/// A label without its states and its part.
#[derive(Clone, Copy)]
pub(super) struct BareLabel {
    pub cost: i64,
    pub load: u32,
    pub spent: Spent,
}

impl BareLabel {
    pub fn with(self, states: Rc<[State]>, part: Option<Rc<Part>>) -> Label {
        Label { cost: self.cost, load: self.load, spent: self.spent, states, part }
    }
}

impl Label {
    pub fn arrival(&self) -> BareLabel {
        BareLabel { cost: self.cost, load: self.load, spent: self.spent }
    }
}

/// By counter: the level of the label that is being asked about, and else zero.
#[derive(Clone)]
pub(super) struct Levels(pub Vec<u8>);

impl Levels {
    /// Answers `question` for the label with these `states`.
    #[inline]
    pub fn ask(&mut self, states: &[State], question: impl FnOnce(&[u8]) -> bool) -> bool {
        states.iter().for_each(|state| self.0[state.counter as usize] = state.level);
        let answer = question(&self.0);
        states.iter().for_each(|state| self.0[state.counter as usize] = 0);
        answer
    }
}
