//! A sum that a variable holds, such as an objective. A state is the range of the sum so far.

use super::{Constraint, Direction, Step, Weights, fits, shift};
use crate::{Domain, Fact, Variable};

/// The weights of a path add up to a variable that is no layer.
pub struct Linear {
    weights: Weights,
    total: Variable,
    limits: [i64; 2],
    /// The range of the whole paths, in the last pass down.
    reached: [i64; 2],
}

impl Linear {
    /// There are `weights` for all layers.
    pub fn new(weights: Weights, total: Variable) -> Self {
        Self { weights, total, limits: [0; 2], reached: [0; 2] }
    }
}

impl Constraint for Linear {
    /// Its many sums would take all the width.
    fn words(&self) -> [usize; 2] {
        [2, 0]
    }

    fn prepare(&mut self, domains: &[Domain]) {
        self.limits = [domains[self.total].min, domains[self.total].max];
    }

    fn start(&mut self, direction: Direction, _: &mut [i64]) {
        if direction == Direction::Down {
            self.reached = [i64::MAX; 2];
        }
    }

    fn extend(&self, (_, layer, label): Step, state: &mut [i64]) -> bool {
        shift(state, self.weights[layer][label]);
        true
    }

    fn meet(&self, _: Step, state: &mut [i64], opposite: &[i64]) -> bool {
        fits(state, opposite, self.limits)
    }

    fn observe(&mut self, (direction, layer, _): Step, state: &[i64]) {
        if direction == Direction::Down && layer + 1 == self.weights.len() {
            self.reached = [0, 1].map(|side| self.reached[side].min(state[side]));
        }
    }

    fn conclude(&self, facts: &mut Vec<Fact>) {
        let [least, most] = [self.reached[0], -self.reached[1]];
        facts.extend([Fact::AtLeast(self.total, least), Fact::AtMost(self.total, most)]);
    }
}
