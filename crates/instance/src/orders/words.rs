//! Files of bare whole numbers, in which the ends of lines mean nothing.

use std::ops::RangeInclusive;

use crate::text::{Fault, Line};
use crate::{Cause, ReadError, Text};

/// A larger text is not tried as such a file unless the user names its problem.
const MAX_GUESSED_BYTES: usize = 1 << 22;

pub(super) struct Words<'a> {
    text: &'a Text,
    rest: std::vec::IntoIter<Line<'a>>,
    /// The line of the last that was taken.
    line: usize,
}

/// Whether it is worth finding out if `text` is such a file.
pub(super) fn may_be_numbers(text: &Text) -> bool {
    let starts_with_digit =
        |line: Line| line.text.trim_start_matches('"').starts_with(|c: char| c.is_ascii_digit());
    text.as_str().len() <= MAX_GUESSED_BYTES && text.lines().next().is_some_and(starts_with_digit)
}

/// What `parse` makes of the numbers in `text`. It must take them all.
pub(super) fn read<T>(
    text: &Text,
    parse: impl FnOnce(&mut Words) -> Result<T, Fault>,
) -> Result<T, ReadError> {
    let spaced = text.without_delimiters();
    let rest = Vec::from_iter(spaced.lines().flat_map(Line::words)).into_iter();
    let mut words = Words { text, rest, line: 1 };
    let parsed = parse(&mut words).and_then(|parsed| match words.rest.next() {
        Some(extra) => Err(extra.expected("the end of the file")),
        None => Ok(parsed),
    });
    parsed.map_err(|fault| text.locate(fault))
}

/// `word` as a number in `range`. `what` names it in a fault, as in "a duration".
pub(super) fn whole(word: Line, what: &str, range: RangeInclusive<i64>) -> Result<i64, Fault> {
    let value = word.whole(what)? as i64;
    let outside = || word.expected(format!("{what} from {} to {}", range.start(), range.end()));
    if range.contains(&value) { Ok(value) } else { Err(outside()) }
}

impl Words<'_> {
    pub fn is_empty(&self) -> bool {
        self.rest.len() == 0
    }

    pub fn take(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64, Fault> {
        let word = self.rest.next().ok_or_else(|| self.text.missing(what))?;
        self.line = word.number;
        whole(word, what, range)
    }

    pub fn take_many(
        &mut self,
        count: usize,
        what: &str,
        range: RangeInclusive<i64>,
    ) -> Result<Vec<i64>, Fault> {
        (0..count).map(|_| self.take(what, range.clone())).collect()
    }

    /// At the last that was taken.
    pub fn fault(&self, cause: Cause) -> Fault {
        Fault { line: self.line, cause }
    }
}
