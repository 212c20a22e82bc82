//! A file with numbers for its names, as the parser gets it.

use std::collections::HashMap;

use crate::Warning;
use crate::text::Line;

/// Names, each at the place where it first stands.
#[derive(Default)]
pub(super) struct Names<'a> {
    pub all: Vec<Line<'a>>,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub fn add(&mut self, name: Line<'a>) -> usize {
        *self.numbers.entry(name.text).or_insert_with(|| {
            self.all.push(name);
            self.all.len() - 1
        })
    }

    pub fn find(&self, name: Line) -> Option<usize> {
        self.numbers.get(name.text).copied()
    }
}

/// A file, line for line, in which the variables are `v0`, `v1` and so on, and the rows `r0`.
#[derive(Default)]
pub(super) struct Restated<'a> {
    pub text: String,
    pub variables: Names<'a>,
    pub rows: Names<'a>,
    pub warnings: Vec<Warning>,
}

/// The number in a name of [`Restated`]. The library adds a suffix to the second half of a range.
pub(super) fn number(name: &str) -> Option<usize> {
    name.get(1..)?.split('_').next()?.parse().ok()
}
