//! Subtour cuts on the meeting points.
//!
//! The cuts of [`subtours`](crate::tspd::subtours) count every crossing of the truck. But a truck
//! that crosses twice during one flight, and does not visit the witness in between, has connected
//! nothing. Such a pair does not count here. To keep pricing fast, it has to lie within the
//! *memory* of the cut, as with the limited-memory cuts of Pecin et al.

use colim_core::Item;
use fixedbitset::FixedBitSet;

use super::operation::Operation;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cut {
    /// It has the witness, and not the depot.
    pub set: FixedBitSet,
    pub witness: Item,
    /// The stops at which a crossing is remembered. The witness is not among them.
    pub memory: FixedBitSet,
}

impl Cut {
    /// Every solution has at least this in all.
    pub const LEAST: i64 = 2;

    pub fn coefficient(&self, operation: &Operation) -> i32 {
        if operation.drone == Some(self.witness) {
            return operation.ends().into_iter().map(|end| i32::from(!self.set[end])).sum();
        }
        let (mut count, mut remembers) = (0, false);
        for [from, to] in operation.drives() {
            if self.set[from] != self.set[to] {
                count += if remembers { -1 } else { 1 };
                remembers = !remembers;
            }
            remembers = remembers && self.memory[to];
        }
        count
    }

    /// The locations in the set or those outside, whichever are fewer.
    pub fn smaller_side(&self) -> Vec<usize> {
        let is_small = 2 * self.set.count_ones(..) < self.set.len();
        if is_small { self.set.ones().collect() } else { self.set.zeroes().collect() }
    }

    /// Adds the stops to the memory that give `operation` its least coefficient.
    pub fn remember(&mut self, operation: &Operation) {
        let (stops, mut crossed) = (&operation.stops, None);
        for at in (1..stops.len()).filter(|_| operation.drone != Some(self.witness)) {
            if self.set[stops[at - 1]] != self.set[stops[at]] {
                match crossed.take() {
                    Some(first) => self.memory.extend(stops[first..at].iter().copied()),
                    None => crossed = Some(at),
                }
            }
            crossed = crossed.filter(|_| stops[at] != self.witness);
        }
    }
}
