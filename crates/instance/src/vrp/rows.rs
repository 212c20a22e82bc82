//! What the layouts without keys share.

use crate::costs::{Costs, Points, WeightType};
use crate::text::{Fault, Line};
use crate::{Cause, MAX_LOCATIONS, Rounding, Rules, Text};

/// How many numbers `line` has, if it has nothing else.
pub(super) fn width(line: Line) -> Option<usize> {
    line.words().try_fold(0, |count, word| word.float().map(|_| count + 1))
}

/// The first lines of `text` without the delimiters of a spreadsheet, as far as they are numbers.
pub(super) fn first_widths(text: &Text) -> Vec<usize> {
    text.head(8).without_delimiters().lines().map_while(width).collect()
}

/// The lines of a file that has nothing but numbers.
pub(super) struct Rows<'a> {
    text: &'a Text,
    lines: std::vec::IntoIter<Line<'a>>,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a Text) -> Self {
        Self { text, lines: Vec::from_iter(text.lines()).into_iter() }
    }

    /// The words of the next line, which is `what`.
    pub fn words(&mut self, what: &str) -> Result<(Line<'a>, Vec<Line<'a>>), Fault> {
        let line = self.lines.next().ok_or_else(|| self.text.missing(what))?;
        Ok((line, line.words().collect()))
    }

    /// The same for a line of exactly `N` words.
    pub fn next<const N: usize>(&mut self, what: &str) -> Result<[Line<'a>; N], Fault> {
        let (line, words) = self.words(what)?;
        words.try_into().map_err(|_| line.expected(what))
    }

    pub fn end(mut self) -> Result<(), Fault> {
        self.lines.next().map_or(Ok(()), |line| Err(line.expected("the end of the file")))
    }
}

/// A number of locations or types.
pub(super) fn count(word: Line, what: &str) -> Result<usize, Fault> {
    let count = word.whole(what)?;
    Cause::check_limit(what, count, MAX_LOCATIONS).map_err(|cause| word.fault(cause))?;
    if count == 0 { Err(word.expected(format!("{what} from 1"))) } else { Ok(count) }
}

pub(super) fn capacity(word: Line) -> Result<f64, Fault> {
    Some(word.limit("a capacity")?)
        .filter(|&own| own > 0.0)
        .ok_or_else(|| word.expected("a positive capacity"))
}

/// Those between `points`, which are unrounded unless the `rules` say otherwise.
pub(super) fn distances(points: &[[Line; 2]], rules: &Rules) -> Result<Costs, Fault> {
    let point = |[x, y]: &[Line; 2]| Ok([x.real("x")?, y.real("y")?]);
    let plane = points.iter().map(point).collect::<Result<_, Fault>>()?;
    let all = Points { weight_type: WeightType::EUC_2D, plane, heights: vec![] };
    (Cause::check_limit("the number of locations", points.len(), MAX_LOCATIONS))
        .and_then(|()| Costs::from_points(all, (rules.rounding.unwrap_or(Rounding::None), 1)))
        .map_err(|cause| points[0][0].fault(cause))
}
