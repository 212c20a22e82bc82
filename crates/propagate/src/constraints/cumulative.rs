//! The sequence constraint by cumulative sums, after Bergman, Ciré and van Hoeve.
//!
//! In both directions a state is the *node domain*: the range of the sum from the root. A window
//! links it to the sums at another depth. As in the paper's experiments, those are the sums of all
//! nodes there, and not only of the ancestors or descendants.

use super::{Constraint, Direction, Step, Weights, Window, shift};
use crate::{Domain, MAX_LAYERS, MAX_MAGNITUDE};

const ANY: [i64; 2] = [-MAX_MAGNITUDE * MAX_LAYERS as i64; 2];
const NONE: [i64; 2] = [i64::MAX; 2];

/// Limits the sum of the weights in each of some windows of layers.
pub struct CumulativeSums {
    weights: Weights,
    /// By depth: each other depth that a window links it to, and the range that it is ahead by.
    links: Vec<Vec<(usize, [i64; 2])>>,
    /// By depth: the range of all its nodes, and what the windows then leave of it.
    sums: Vec<[i64; 2]>,
    allowed: Vec<[i64; 2]>,
    /// That of the nodes which the pass is entering.
    seen: [i64; 2],
}

impl CumulativeSums {
    /// The `windows` are of the layers that have these `weights`.
    pub fn new(weights: Weights, windows: &[Window]) -> Self {
        let mut links = vec![Vec::new(); weights.len() + 1];
        for Window { terms, limits: [least, most] } in windows {
            links[terms.end].push((terms.start, [*least, -most]));
            links[terms.start].push((terms.end, [-most, *least]));
        }
        Self { weights, links, sums: Vec::new(), allowed: Vec::new(), seen: NONE }
    }

    /// Returns whether the `range` is news.
    fn narrow(&mut self, depth: usize, mut range: [i64; 2]) -> bool {
        intersect(&mut range, &self.sums[depth]);
        let is_news = std::mem::replace(&mut self.sums[depth], range) != range;
        if is_news {
            intersect(&mut self.allowed[depth], &range);
            for &(other, ahead) in &self.links[depth] {
                intersect(&mut self.allowed[other], &[range[0] + ahead[1], range[1] + ahead[0]]);
            }
        }
        is_news
    }
}

/// Returns whether anything is left.
fn intersect(range: &mut [i64], other: &[i64]) -> bool {
    (range[0], range[1]) = (range[0].max(other[0]), range[1].max(other[1]));
    range[0] + range[1] <= 0
}

impl Constraint for CumulativeSums {
    fn words(&self) -> [usize; 2] {
        [2, 2]
    }

    fn prepare(&mut self, _: &[Domain]) {
        (self.sums, self.allowed) = (vec![ANY; self.links.len()], vec![ANY; self.links.len()]);
        self.narrow(0, [0; 2]);
    }

    fn start(&mut self, direction: Direction, state: &mut [i64]) {
        state.copy_from_slice(&self.allowed[[0, self.weights.len()][direction as usize]]);
        self.seen = NONE;
    }

    fn extend(&self, (direction, layer, label): Step, state: &mut [i64]) -> bool {
        shift(state, [1, -1][direction as usize] * self.weights[layer][label]);
        intersect(state, &self.allowed[direction.depths(layer)[1]])
    }

    fn meet(&self, _: Step, state: &mut [i64], opposite: &[i64]) -> bool {
        intersect(state, opposite)
    }

    fn observe(&mut self, _: Step, state: &[i64]) {
        self.seen = [0, 1].map(|side| self.seen[side].min(state[side]));
    }

    fn finish_layer(&mut self, depth: usize) -> bool {
        let seen = std::mem::replace(&mut self.seen, NONE);
        self.narrow(depth, seen)
    }
}
