//! The constraints of a store together. Their states lie side by side.

use std::ops::Range;

use super::{Constraint, Step};

#[derive(Default)]
pub(crate) struct Conjunction {
    parts: Vec<(Box<dyn Constraint>, Range<usize>)>,
    /// How many numbers a state has.
    pub words: usize,
    /// The places of those that are worth splitting a node for, the most important first.
    pub keys: Vec<usize>,
}

impl Conjunction {
    pub fn add(&mut self, constraint: Box<dyn Constraint>) {
        let (first, [words, keys]) = (self.words, constraint.words());
        self.keys.extend(first..first + keys);
        self.words += words;
        self.parts.push((constraint, first..self.words));
    }

    /// Each constraint, with the place of its state.
    pub fn each(&mut self) -> impl Iterator<Item = (&mut dyn Constraint, Range<usize>)> {
        self.parts.iter_mut().map(|(own, at)| (&mut **own as &mut dyn Constraint, at.clone()))
    }

    /// Takes a `state` along an arc. Returns whether all constraints keep the arc.
    #[inline]
    pub fn take(&mut self, step: Step, state: &mut [i64], opposite: Option<&[i64]>) -> bool {
        let stays = self.parts.iter().all(|(constraint, at)| {
            let own = &mut state[at.clone()];
            constraint.extend(step, own)
                && opposite.is_none_or(|other| constraint.meet(step, own, &other[at.clone()]))
        });
        if stays {
            self.each().for_each(|(constraint, at)| constraint.observe(step, &state[at]));
        }
        stays
    }

    #[inline]
    pub fn merge(&self, state: &mut [i64], other: &[i64]) {
        for (constraint, at) in &self.parts {
            constraint.merge(&mut state[at.clone()], &other[at.clone()]);
        }
    }

    /// In about nanoseconds.
    pub fn work_per_arc(&self) -> u64 {
        (30 + 15 * self.parts.len() + 2 * self.words) as u64
    }
}
