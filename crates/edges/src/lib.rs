//! The coarsest diagram of a tour has one node for each location. Its flow problem is the linear
//! program on edges of Dantzig, Fulkerson and Johnson.
//!
//! [`BranchAndCut`] solves that on a few edges, prices the others, adds cuts, fixes edges and
//! branches. The objective of the program is never reported: each bound comes from whole
//! [`Prices`] and a pass over every edge.
//!
//! The [`tree`], its [`PseudoCosts`] and the minimum cuts also serve programs with other columns.

mod branch_and_cut;
mod branching;
mod context;
mod cut;
mod graph;
mod journal;
mod order;
mod prices;
mod program;
mod pseudo_costs;
mod relaxation;
mod separation;
pub mod tree;
mod worker;

pub use branch_and_cut::BranchAndCut;
pub use cut::{Cut, Segment};
pub use graph::{Edge, Graph, Tours};
pub use journal::Journal;
pub use order::Order;
pub use prices::{Bound, Prices, Proof};
pub use pseudo_costs::{Candidate, Choice, PseudoCosts};
pub use separation::min_cut::{MinCut, Network};

/// Less flow than this is none.
const NO_FLOW: f64 = 1e-6;
