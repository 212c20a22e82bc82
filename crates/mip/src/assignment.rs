//! The variables that a node has fixed, and those that the knapsacks then fix.

use crate::knapsack::Literal;
use crate::task::Task;

#[derive(Clone)]
pub struct Assignment {
    pub values: Vec<Option<bool>>,
    /// By knapsack: the capacity that is left.
    pub slacks: Vec<i64>,
}

impl Assignment {
    /// `None` if propagation shows that no solution has these `values`.
    pub fn new(task: &Task, values: Vec<Option<bool>>) -> Option<Self> {
        let mut slacks = Vec::from_iter(task.knapsacks.iter().map(|own| own.capacity));
        for (value, occurrences) in values.iter().zip(&task.occurrences) {
            for &(knapsack, weight) in value.map_or(&[][..], |own| &occurrences[usize::from(own)]) {
                slacks[knapsack] -= weight;
            }
        }
        let mut assignment = Self { values, slacks };
        assignment.propagate(task, (0..task.knapsacks.len()).collect())?;
        Some(assignment)
    }

    /// Fixes a free variable. `None` if that leaves no solution.
    pub fn fix(&mut self, task: &Task, literal: Literal) -> Option<()> {
        let mut changed = Vec::new();
        self.set(task, literal, &mut changed);
        self.propagate(task, changed)
    }

    pub fn free(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.values.len()).filter(|&at| self.values[at].is_none())
    }

    /// The values, with 0 for each free variable.
    pub fn ones(&self) -> Vec<bool> {
        self.values.iter().map(|&own| own == Some(true)).collect()
    }

    fn set(&mut self, task: &Task, (at, value): Literal, changed: &mut Vec<usize>) {
        self.values[at] = Some(value);
        for &(knapsack, weight) in &task.occurrences[at][usize::from(value)] {
            self.slacks[knapsack] -= weight;
            if self.slacks[knapsack] < task.knapsacks[knapsack].terms[0].1 {
                changed.push(knapsack);
            }
        }
    }

    fn propagate(&mut self, task: &Task, mut changed: Vec<usize>) -> Option<()> {
        while let Some(knapsack) = changed.pop() {
            let slack = Some(self.slacks[knapsack]).filter(|&slack| slack >= 0)?;
            let terms = task.knapsacks[knapsack].terms.iter();
            for &((at, value), _) in terms.take_while(|(_, weight)| *weight > slack) {
                if self.values[at].is_none() {
                    self.set(task, (at, !value), &mut changed);
                }
            }
        }
        Some(())
    }

    /// Fixes the free variables in turn to the values nearest to a `point`, the greatest first,
    /// and offers the result.
    pub fn round(mut self, task: &Task, point: &[f64]) -> Option<()> {
        let mut order = Vec::from_iter(self.free());
        let key = |at: usize| (-point[at], task.costs[at]);
        order.sort_by(|&a, &b| key(a).0.total_cmp(&key(b).0).then(key(a).1.cmp(&key(b).1)));
        for at in order {
            if self.values[at].is_none() {
                let is_harmless = task.costs[at] < 0 && task.occurrences[at][0].is_empty();
                self.fix(task, (at, point[at] >= 0.5 || is_harmless))?;
            }
        }
        task.offer(&self.ones()).then_some(())
    }
}
