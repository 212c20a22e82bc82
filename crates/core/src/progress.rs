//! What a run reports. Costs are in the model's ticks.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Path, Route, Stop};

/// The state of a run, sent after each round and whenever a bound improves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The rounds of the loop that are finished.
    pub round: usize,
    /// The nodes of the tree that have been taken up; zero without branching.
    pub nodes: usize,
    /// No solution costs less.
    pub lower_bound: i64,
    /// The bound before it was rounded up to whole ticks.
    pub relaxation_bound: f64,
    /// The cost of the best solution, or the value that the user gave if that is lower.
    pub upper_bound: Option<i64>,
    /// The arcs of the diagram; an estimate while it is factored.
    pub arcs: u64,
    /// The conflicts eliminated so far.
    pub conflicts: usize,
    /// The cuts in force.
    pub cuts: usize,
}

impl Progress {
    /// What is known after this and `next`, which may come from a thread that knows less.
    #[must_use]
    pub fn and_then(self, next: Self) -> Self {
        Self {
            round: self.round.max(next.round),
            nodes: self.nodes.max(next.nodes),
            lower_bound: self.lower_bound.max(next.lower_bound),
            relaxation_bound: self.relaxation_bound.max(next.relaxation_bound),
            upper_bound: self.upper_bound.into_iter().chain(next.upper_bound).min(),
            conflicts: self.conflicts.max(next.conflicts),
            ..next
        }
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The bound meets the cost of a solution in hand, to within a millionth of it.
    Optimal,
    /// Nothing is left to add, or the bound meets an upper bound that the user gave.
    Converged,
    /// The time limit passed.
    TimeLimit,
    /// Going on needs more memory than the limit allows.
    MemoryLimit,
    /// The interrupt flag was set.
    Interrupted,
    /// No solution exists.
    Infeasible,
}

/// Shows the serialised name, such as `time_limit`.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Time => Self::TimeLimit,
            Stop::Memory => Self::MemoryLimit,
            Stop::Interrupted => Self::Interrupted,
        }
    }
}

/// A feasible solution.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Solution {
    /// Its cost.
    pub cost: i64,
    /// Its routes.
    pub routes: Vec<Route>,
}

/// The result of a run.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// Why it ended.
    pub status: Status,
    /// The final bounds and counts. The bounds mean nothing if the status is `Infeasible`.
    pub progress: Progress,
    /// The best solution known.
    pub solution: Option<Solution>,
    /// The last flow before any branch: paths, and the amount on each.
    pub flow: Vec<(Path, f64)>,
}

/// Why a run has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings or the given solution cannot be used; the text says why.
    #[error("{0}")]
    Usage(String),
    /// A library that the run depends on failed.
    #[error("{0}")]
    Solver(String),
}
