//! The constraints of a store, in the scheme of Hoda, van Hoeve and Hooker.

mod all_different;
mod among;
mod bits;
mod conjunction;
mod cumulative;
mod disjunctive;
mod element;
mod linear;

use std::ops::Range;

use crate::{Domain, Fact, Variable};
pub use all_different::AllDifferent;
pub use among::Among;
pub(crate) use conjunction::Conjunction;
pub use cumulative::CumulativeSums;
pub use disjunctive::{Disjunctive, Jobs};
pub use element::Element;
pub use linear::Linear;

/// The arcs of one decision. The *label* of an arc is the position of its value.
#[derive(Clone, Debug)]
pub struct Layer {
    /// Without one, the layer always begins with all its values.
    pub variable: Option<Variable>,
    /// All that its variable can ever take.
    pub values: Vec<i64>,
}

impl Layer {
    /// One for each of these `domains`.
    pub fn all(domains: &[Domain]) -> Vec<Self> {
        let layer =
            |(at, own): (_, &Domain)| Self { variable: Some(at), values: own.values().collect() };
        domains.iter().enumerate().map(layer).collect()
    }
}

/// By layer and label: what an arc adds to a sum.
pub type Weights = Vec<Vec<i64>>;

/// Consecutive terms, whose sum is limited.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    /// Their positions. There is at least one.
    pub terms: Range<usize>,
    /// The least and the greatest sum.
    pub limits: [i64; 2],
}

impl Window {
    /// Those of a sequence constraint: each that has `length` of so many `terms`.
    pub fn sliding(terms: usize, length: usize, limits: [i64; 2]) -> Vec<Self> {
        (length..=terms).map(|end| Self { terms: end - length..end, limits }).collect()
    }
}

/// That of a pass, and of the states which it computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the root.
    Down,
    /// From the terminal.
    Up,
}

impl Direction {
    /// The depths of the nodes that a pass leaves and enters along an arc of this `layer`.
    pub fn depths(self, layer: usize) -> [usize; 2] {
        match self {
            Self::Down => [layer, layer + 1],
            Self::Up => [layer + 1, layer],
        }
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Up => Self::Down,
        }
    }
}

/// An arc as a constraint sees it: the direction of the pass, the layer and the label.
pub type Step = (Direction, usize, usize);

/// A constraint keeps a *state* at each node in each direction. That sums up all ways from the root
/// to the node, or from the terminal.
pub trait Constraint {
    /// How many numbers a state has, and how many of the first are worth splitting a node for.
    fn words(&self) -> [usize; 2];

    /// Reads the variables that are no layers, and forgets the last diagram.
    fn prepare(&mut self, _domains: &[Domain]) {}

    /// Begins a pass with the `state` of its first node, which comes as zeros.
    fn start(&mut self, _direction: Direction, _state: &mut [i64]) {}

    /// Turns a `state` into that after an arc. Returns whether a solution can begin like this.
    fn extend(&self, step: Step, state: &mut [i64]) -> bool;

    /// Whether that state fits the `opposite` one of the node that it enters, which may tighten it.
    fn meet(&self, step: Step, state: &mut [i64], opposite: &[i64]) -> bool;

    /// Widens a `state` to stand for `other` too. By default each number is a lower bound.
    fn merge(&self, state: &mut [i64], other: &[i64]) {
        state.iter_mut().zip(other).for_each(|(own, &other)| *own = other.min(*own));
    }

    /// Sees the `state` after each arc that stays.
    fn observe(&mut self, _step: Step, _state: &[i64]) {}

    /// A pass has reached this `depth`. Returns whether that has taught it something for the next.
    fn finish_layer(&mut self, _depth: usize) -> bool {
        false
    }

    /// Adds what the last passes say of the variables that are no layers. It may be known already.
    fn conclude(&self, _facts: &mut Vec<Fact>) {}
}

/// A state that is a range holds its least number and minus its greatest, which are lower bounds.
fn shift(range: &mut [i64], amount: i64) {
    range[0] += amount;
    range[1] -= amount;
}

/// Whether the sum of two such ranges can be within the `limits`.
fn fits(range: &[i64], other: &[i64], [least, most]: [i64; 2]) -> bool {
    range[0] + other[0] <= most && range[1] + other[1] <= -least
}
