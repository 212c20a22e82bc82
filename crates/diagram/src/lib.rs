//! Decision diagrams for column elimination.
//!
//! A [`Diagram`] is a relaxed set of paths that can be priced for the path of least reduced cost,
//! refined and pruned. It has these forms:
//!
//! - [`Explicit`] stores every node and arc. It is compiled from any [`Model`].
//! - [`Merged`] is explicit too, but a node may stand for several states.
//! - [`Factored`] stores only a [`Network`] and what each location remembers.
//! - [`Pruned`] stores only a model with [`Dominance`], and what each item remembers.
//! - [`Enumerated`] holds the few feasible paths that are left after arc fixing.
//! - [`Blocks`] holds one of these for each kind of route, if there are several.
//!
//! Bounds are computed in integers, from [`Prices`] and a complete [`PricingPass`].

mod blocks;
mod constraints;
mod crossing;
mod cut;
mod cut_index;
mod diagram;
mod enumerated;
pub mod explicit;
mod factored;
mod memory;
mod model;
mod network;
mod prices;
mod pruned;
mod refinement;
mod request;
mod scale;
mod solver;
mod vectors;
mod walks;

pub use blocks::{Blocks, refined};
pub use constraints::{Columns, Constraints, Multipliers, PATH_ROW, slope};
pub use cut::{Coefficient, Cut, RankOne, SharedCut, Tailored};
pub use cut_index::CutIndex;
pub use diagram::{Diagram, Remainder, Search};
pub use enumerated::{Cover, Enumerated, Routes, cheapest_cover};
pub use explicit::{Explicit, Merged};
pub use factored::{Factored, Layout, kernel};
pub use memory::ArcMemory;
pub use model::{Dominance, Merge, Model, Transition};
pub use network::{Matrix, Network, REQUESTS, SECONDARIES, Shipment};
pub use prices::{Prices, Proof};
pub use pruned::Pruned;
pub use refinement::{OpenArc, Outline, Refinement, Window, Windows};
pub use request::{Fixing, PricingPass, Request};
pub use scale::Scale;
pub use solver::{Flow, FlowError, FlowProblem, FlowSolver, ProofLog};
pub use vectors::vectorised;
pub use walks::{Recall, Walks};
