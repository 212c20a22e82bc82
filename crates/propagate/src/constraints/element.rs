//! A variable that is looked up in a table of constants.

use super::{Constraint, Direction, Layer, Step, bits};

/// The value of one layer is a function of that of another.
///
/// Between the two, a state is a set of labels of the lower layer: on the way down those that have
/// a support above, and on the way up those that occur below.
pub struct Element {
    /// The upper and the lower one.
    layers: [usize; 2],
    /// By label of the upper one.
    supported: Vec<Vec<i64>>,
    words: usize,
}

impl Element {
    /// The layer `result` has the entry of `table` at the layer `index`. The two differ.
    pub fn new(
        layers: &[Layer],
        [index, result]: [usize; 2],
        table: impl Fn(i64) -> Option<i64>,
    ) -> Self {
        let (upper, lower) = (index.min(result), index.max(result));
        let words = bits::words(layers[lower].values.len());
        let supported_by = |&above: &i64| {
            let mut set = vec![0; words];
            for (label, &below) in layers[lower].values.iter().enumerate() {
                let (at, entry) = if index == upper { (above, below) } else { (below, above) };
                if table(at) == Some(entry) {
                    bits::insert(&mut set, label);
                }
            }
            set
        };
        let supported = layers[upper].values.iter().map(supported_by).collect();
        Self { layers: [upper, lower], supported, words }
    }
}

impl Constraint for Element {
    fn words(&self) -> [usize; 2] {
        [self.words; 2]
    }

    fn extend(&self, (direction, layer, label): Step, state: &mut [i64]) -> bool {
        let is_supported = match (direction, self.layers.map(|own| own == layer)) {
            (_, [false, false]) => return true,
            (Direction::Down, [true, _]) => {
                state.copy_from_slice(&self.supported[label]);
                return true;
            }
            (Direction::Up, [_, true]) => {
                bits::insert(state, label);
                return true;
            }
            (Direction::Down, _) => bits::has(state, label),
            (Direction::Up, _) => bits::meet(state, &self.supported[label]),
        };
        state.fill(0);
        is_supported
    }

    fn meet(&self, (direction, layer, _): Step, state: &mut [i64], opposite: &[i64]) -> bool {
        let is_between =
            (self.layers[0] + 1..=self.layers[1]).contains(&direction.depths(layer)[1]);
        !is_between || bits::meet(state, opposite)
    }

    fn merge(&self, state: &mut [i64], other: &[i64]) {
        bits::unite(state, other);
    }
}
