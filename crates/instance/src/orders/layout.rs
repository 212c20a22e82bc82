//! Single-row facility layout: departments side by side, with traffic between their centres.

use super::words::{self, Words};
use super::{Heading, check_order, check_total};
use crate::text::Fault;
use crate::{Cause, ReadError, Rules, SolutionFault, Text, Warning};

/// The most departments of a layout.
pub const MAX_DEPARTMENTS: usize = 127;
/// With fewer, a list of points could have as many numbers.
const FEWEST_GUESSED: usize = 3;
const MAX_AMOUNT: i64 = 1_000_000_000;

/// An instance of single-row layout. A tick is half a unit of cost.
#[derive(Clone, Debug)]
pub struct Layout {
    /// Its name and its notes.
    pub heading: Heading,
    /// Department 1 is first.
    pub lengths: Vec<i64>,
    /// Between each two. It is symmetric, and its diagonal is zero.
    pub traffic: Vec<Vec<i64>>,
}

impl Layout {
    /// Whether `text` is such an instance.
    pub fn recognises(text: &Text) -> bool {
        words::may_be_numbers(text)
            && Self::parse(text, &Rules::default())
                .is_ok_and(|own| own.lengths.len() >= FEWEST_GUESSED)
    }

    /// Reads a count, the lengths, and a matrix that is symmetric or has one triangle filled.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        words::read(text, |words| Self::take(words, Heading::new(text.stem(), rules)))
    }

    fn take(words: &mut Words, mut heading: Heading) -> Result<Self, Fault> {
        let size = words.take("a number of departments", 1..=MAX_DEPARTMENTS as i64)? as usize;
        let lengths = words.take_many(size, "a length", 1..=MAX_AMOUNT)?;
        let rows = (0..size).map(|_| words.take_many(size, "an amount of traffic", 0..=MAX_AMOUNT));
        let given = rows.collect::<Result<Vec<_>, _>>()?;
        let pairs = || (0..size).flat_map(|row| (0..row).map(move |column| (row, column)));
        let is_triangle =
            pairs().all(|(a, b)| given[a][b] == 0) || pairs().all(|(a, b)| given[b][a] == 0);
        if let Some((a, b)) = pairs().find(|&(a, b)| !is_triangle && given[a][b] != given[b][a]) {
            return Err(words.fault(Cause::Ambiguous(format!(
                "the traffic between the departments {} and {} is both {} and {}; make the matrix \
                 symmetric, or put the sums in one triangle",
                b + 1,
                a + 1,
                given[b][a],
                given[a][b]
            ))));
        }
        if (0..size).any(|own| given[own][own] > 0) {
            heading.warnings.push(Warning::Unused("the entries on the diagonal"));
        }
        let between = |a: usize, b: usize| if a == b { 0 } else { given[a][b].max(given[b][a]) };
        let all_traffic: i64 = pairs().map(|(a, b)| between(a, b)).sum();
        check_total(2 * i128::from(all_traffic) * i128::from(lengths.iter().sum::<i64>()))
            .map_err(|cause| words.fault(cause))?;
        let traffic = (0..size).map(|a| (0..size).map(|b| between(a, b)).collect()).collect();
        Ok(Self { heading, lengths, traffic })
    }

    /// The ticks of the departments in this `order`.
    pub fn check(&self, order: &[usize]) -> Result<i64, SolutionFault> {
        check_order(order, ("department", self.lengths.len()))?;
        // Centres are doubled, so that they are whole.
        let (mut centres, mut left_end, mut ticks) = (Vec::<(usize, i64)>::new(), 0, 0);
        for department in order.iter().map(|item| item - 1) {
            let (centre, traffic) =
                (2 * left_end + self.lengths[department], &self.traffic[department]);
            ticks += centres.iter().map(|&(other, at)| traffic[other] * (centre - at)).sum::<i64>();
            centres.push((department, centre));
            left_end += self.lengths[department];
        }
        Ok(ticks)
    }
}
