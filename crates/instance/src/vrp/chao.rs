//! The layout of Chao, Golden and Wasil for team orienteering.

use super::draft::{Draft, Specification};
use super::rows::{Rows, count, distances, first_widths};
use crate::text::{Fault, Line};
use crate::{Rules, Text};

/// The keys of the first three lines, which some copies have. Their `n` counts the depots too.
const KEYS: [&str; 3] = ["N", "M", "TMAX"];

fn has_keys(text: &Text) -> bool {
    let keys = text.lines().take(3).filter_map(|line| Some(line.key_and_value()?.0));
    keys.eq(KEYS)
}

/// A drone's file with numbers for names begins alike. Its third line counts the rest.
pub(super) fn recognises(text: &Text) -> bool {
    if !first_widths(text).starts_with(&[1, 1, 1, 3, 3, 3]) {
        return has_keys(text);
    }
    let text = text.without_delimiters();
    let first: Vec<_> = text.lines().take(3).map(|line| line.text.parse::<usize>().ok()).collect();
    let [Some(customers), Some(_), limit] = first[..] else { return false };
    let rows = text.lines().count() - 3;
    let last = text.lines().last().and_then(|line| line.words().last()?.float());
    limit != Some(rows) || customers == rows - 2 && last == Some(0.0)
}

pub(super) fn parse(text: &Text, rules: &Rules) -> Result<Draft, Fault> {
    let (has_keys, text) = (has_keys(text), &text.without_delimiters());
    let mut rows = Rows::new(text);
    let mut value = |what| -> Result<Line, Fault> {
        if has_keys {
            rows.next::<2>(what).map(|[_, value]| value)
        } else {
            rows.next::<1>(what).map(|[value]| value)
        }
    };
    let size = value("the number of customers")?;
    let locations = count(size, "a number of customers")? + if has_keys { 0 } else { 2 };
    let counts = [0, value("the number of vehicles")?.whole("a number of vehicles")?];
    let length = Some(value("the limit on a route's length")?.non_negative("a length limit")?);
    if locations < 3 {
        return Err(size.expected("at least 3 locations"));
    }
    let (mut points, mut prizes) = (Vec::new(), Vec::new());
    for location in 0..locations {
        let [x, y, profit] = rows.next("a location: x, y and profit")?;
        let (prize, is_depot) = (profit.non_negative("a profit")?, location % (locations - 1) == 0);
        if is_depot && prize != 0.0 {
            return Err(profit.expected("a profit of 0 at the start and at the end"));
        }
        points.push([x, y]);
        prizes.push((!is_depot).then_some(prize));
    }
    rows.end()?;
    let (distance_cost, end) = (0.0, Some(1));
    let types =
        vec![Specification { distance_cost, counts, end, length, ..Specification::default() }];
    let draft = Draft::new(text.stem(), distances(&points, rules)?, vec![0, locations - 1]);
    Ok(Draft { prizes, maximises: true, types, ..draft })
}
