//! Slack columns that keep a flow LP feasible, and its multipliers near a trusted point.

use colim_diagram::{Constraints, Cut};

use crate::{Column, Row};

/// The rows that come before the cuts, with no entries yet.
pub(crate) fn first_rows(constraints: &Constraints) -> Vec<Row> {
    let empty = |row| Row { range: constraints.range(row), entries: Vec::new() };
    (0..constraints.first_cut_row()).map(empty).collect()
}

/// One column eases every cut; each other row has two, whose costs limit its multiplier from above
/// and from below.
pub(crate) fn slack_columns(constraints: &Constraints) -> Vec<Column> {
    // With no limit on covering too often, a very cheap path would make the program unbounded.
    let excess = |row| Column { upper: 1.0, ..Column::new(0.0, vec![(row, -1.0)]) };
    let rows = 0..constraints.first_cut_row();
    let slacks = rows.flat_map(|row| [Column::new(0.0, vec![(row, 1.0)]), excess(row)]);
    [Column::new(0.0, Vec::new())].into_iter().chain(slacks).collect()
}

/// The number of slack columns, which are the first of the program.
pub(crate) fn slacks(constraints: &Constraints) -> usize {
    1 + 2 * constraints.first_cut_row()
}

/// The row of `cut`, with no entry yet but its slack.
pub(crate) fn cut_row(cut: &Cut) -> Row {
    let rhs = cut.rhs() as f64;
    Row { range: rhs..=f64::INFINITY, entries: if rhs > 0.0 { vec![(0, rhs)] } else { vec![] } }
}

/// The costs of the slacks that keep each multiplier within `radius` of `centre`, and what the
/// cuts earn in all below `cut_budget`.
pub(crate) fn slack_costs(centre: &[f64], radius: f64, cut_budget: f64) -> Vec<f64> {
    let limits = centre.iter().flat_map(|&value| [value + radius, radius - value]);
    [cut_budget].into_iter().chain(limits).collect()
}
