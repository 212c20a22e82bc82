//! Decision diagrams for column elimination.
//!
//! A [`Diagram`] is a relaxed set of paths that can be swept for the path of least reduced cost,
//! refined and pruned. It has these forms:
//!
//! - [`Explicit`] stores every node and arc. It is compiled from any [`Model`].
//! - [`Merged`] is explicit too, but a node may stand for several states.
//! - [`Factored`] stores only a [`Network`] and what each location remembers.
//! - [`Pruned`] stores only a model with [`Dominance`], and what each item remembers.
//! - [`Listed`] holds the few feasible paths that are left after arc fixing.
//!
//! Bounds are computed in integers, from [`Prices`] and a complete [`Sweep`].

mod constraints;
mod crossing;
mod cut;
mod cut_index;
mod diagram;
pub mod explicit;
mod factored;
mod limits;
mod listed;
mod memory;
mod model;
mod network;
mod path;
mod prices;
mod pruned;
mod solver;
mod walks;

pub use constraints::{Columns, Constraints, Multipliers, PATH_ROW, slope};
pub use cut::{Cut, RankOne, SharedCut, Tailored};
pub use cut_index::CutIndex;
pub use diagram::{Diagram, Fixing, OpenArc, Outline, Remainder, Request, Search, Sweep};
pub use explicit::{Explicit, Merged};
pub use factored::{Factored, Layout, kernel};
pub use limits::{Limits, Stop};
pub use listed::{Cover, Listed};
pub use model::{Dominance, Merge, Model, Transition};
pub use network::{Matrix, Network};
pub use path::{Item, Label, NO_ITEM, Path};
pub use prices::{Prices, Proof, Scale};
pub use pruned::Pruned;
pub use solver::{Flow, FlowError, FlowProblem, FlowSolver, Ledger};
pub use walks::{Recall, Walks};
