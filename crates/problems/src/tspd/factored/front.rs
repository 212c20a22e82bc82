//! The labels at one stop with the drone on board, of which none dominates another.

use colim_search::Set;

use super::pricing::ANY_COST;
use super::table::Label;

pub(super) struct ParetoFront<const W: usize> {
    /// The cheapest first.
    pub labels: Vec<Label<W>>,
    /// No newcomer that costs this much and remembers `certain` is of use.
    pub ceiling: i64,
    certain: Set<W>,
    width: usize,
    pub work: u64,
}

impl<const W: usize> ParetoFront<W> {
    pub fn new(labels: Vec<Label<W>>, certain: Set<W>, width: usize) -> Self {
        let plain = labels.iter().find(|label| label.memory.is_within(certain));
        Self {
            ceiling: plain.map_or(ANY_COST, |label| label.cost),
            labels,
            certain,
            width,
            work: 0,
        }
    }

    /// Whether some label costs at most `cost` and remembers no more than `memory`.
    #[inline]
    pub fn covers(&mut self, cost: i64, memory: Set<W>) -> bool {
        if cost >= self.ceiling && self.certain.is_within(memory) {
            return true;
        }
        let decides = |label: &Label<W>| label.cost > cost || label.memory.is_within(memory);
        let position = self.labels.iter().position(decides);
        self.work += 8 + position.unwrap_or(self.labels.len()) as u64;
        position.is_some_and(|position| self.labels[position].cost <= cost)
    }

    #[inline]
    pub fn offer(&mut self, label: Label<W>) {
        if self.covers(label.cost, label.memory) {
            return;
        }
        self.work += 20 + 2 * self.labels.len() as u64;
        self.labels
            .retain(|other| other.cost < label.cost || !label.memory.is_within(other.memory));
        self.labels.insert(self.labels.partition_point(|other| other.cost < label.cost), label);
        if label.memory.is_within(self.certain) {
            self.ceiling = self.ceiling.min(label.cost);
        }
        self.labels.truncate(self.width);
        if self.labels.len() == self.width {
            self.ceiling = self.ceiling.min(self.labels[self.width - 1].cost);
        }
    }
}
