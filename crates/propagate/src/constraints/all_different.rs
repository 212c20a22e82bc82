//! All-different, after Andersen, Hadzic, Hooker and Tiedemann.

use super::{Constraint, Direction, Layer, Step, bits};

/// No two of some layers have the same value.
///
/// A state has two sets: the values on *all* its ways, and those on *some*.
pub struct AllDifferent {
    /// By layer and label: the number of the value. The other layers have none.
    numbers: Vec<Vec<usize>>,
    /// By depth: how many of its layers are above.
    above: Vec<usize>,
    words: usize,
}

impl AllDifferent {
    /// That of the `chosen` ones of these `layers`.
    pub fn new(layers: &[Layer], chosen: impl IntoIterator<Item = usize>) -> Self {
        let chosen = Vec::from_iter(chosen);
        let mut values = Vec::from_iter(chosen.iter().flat_map(|&at| &layers[at].values));
        values.sort_unstable();
        values.dedup();
        let (mut numbers, mut above) = (vec![Vec::new(); layers.len()], vec![0]);
        for at in chosen {
            let number = |value| values.partition_point(|&other| other < value);
            numbers[at] = layers[at].values.iter().map(number).collect();
        }
        for (depth, own) in numbers.iter().enumerate() {
            above.push(above[depth] + usize::from(!own.is_empty()));
        }
        Self { numbers, above, words: bits::words(values.len()) }
    }

    fn count(&self) -> usize {
        self.above[self.numbers.len()]
    }
}

impl Constraint for AllDifferent {
    fn words(&self) -> [usize; 2] {
        [2 * self.words, self.words]
    }

    #[inline]
    fn extend(&self, (direction, layer, label): Step, state: &mut [i64]) -> bool {
        let Some(&number) = self.numbers[layer].get(label) else { return true };
        let (all, some) = state.split_at_mut(self.words);
        let is_new = !bits::has(all, number);
        bits::insert(all, number);
        bits::insert(some, number);
        let passed = match direction {
            Direction::Down => self.above[layer + 1],
            Direction::Up => self.count() - self.above[layer],
        };
        let choices = bits::count_either(some, some);
        // A Hall set: each way needs all of these values.
        if choices == passed {
            all.copy_from_slice(some);
        }
        is_new && choices >= passed
    }

    #[inline]
    fn meet(&self, _: Step, state: &mut [i64], opposite: &[i64]) -> bool {
        let ((all, some), (their_all, their_some)) =
            (state.split_at(self.words), opposite.split_at(self.words));
        !bits::meet(all, their_all) && bits::count_either(some, their_some) >= self.count()
    }

    #[inline]
    fn merge(&self, state: &mut [i64], other: &[i64]) {
        let (all, some) = state.split_at_mut(self.words);
        all.iter_mut().zip(other).for_each(|(own, other)| *own &= other);
        bits::unite(some, &other[self.words..]);
    }
}
