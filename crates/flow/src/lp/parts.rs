//! What goes into a linear program, and what comes out.

use std::ops::RangeInclusive;

/// A variable from zero to `upper`.
#[derive(Clone, Debug)]
pub struct Column {
    /// In the objective, which is minimised.
    pub cost: f64,
    /// May be infinite.
    pub upper: f64,
    /// Rows with their coefficients, each row once.
    pub entries: Vec<(usize, f64)>,
}

impl Column {
    /// A variable with no upper limit.
    pub fn new(cost: f64, entries: Vec<(usize, f64)>) -> Self {
        Self { cost, upper: f64::INFINITY, entries }
    }
}

/// A constraint.
#[derive(Clone, Debug)]
pub struct Row {
    /// The values that it may take.
    pub range: RangeInclusive<f64>,
    /// Columns with their coefficients, each column once.
    pub entries: Vec<(usize, f64)>,
}

/// How to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Best after columns were added or costs changed.
    PrimalSimplex,
    /// Best after rows were added or columns were closed.
    DualSimplex,
    /// Best for a large program with no basis yet. It leaves one.
    InteriorPoint,
}

/// Where a column or a row stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// At its lower limit.
    AtLower,
    /// Free to move.
    Basic,
    /// At its upper limit.
    AtUpper,
}

/// A vertex of a program.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// By column.
    pub columns: Vec<Status>,
    /// By row.
    pub rows: Vec<Status>,
}

/// An optimum.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// The objective.
    pub value: f64,
    /// By column.
    pub primal: Vec<f64>,
    /// By column.
    pub reduced_costs: Vec<f64>,
    /// By row.
    pub duals: Vec<f64>,
    /// The simplex iterations that it took.
    pub iterations: u64,
}
