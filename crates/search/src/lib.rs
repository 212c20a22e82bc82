//! The cheapest path of a dynamic program, by decision diagrams of limited width.
//!
//! A *restricted* diagram drops the nodes that do not fit, and finds solutions. A *relaxed* one
//! merges them, and gives a bound. [`search`] compiles ever wider ones, or branches on their exact
//! nodes. It minimises: a problem that maximises has negative costs.

mod bounds;
mod cache;
mod context;
mod dominance;
mod fringe;
mod lagrangian;
mod merging;
mod program;
mod relaxed;
mod restricted;
mod run;
mod tree;

pub use bounds::{Bounds, End};
pub use lagrangian::{LagrangianDual, Stage};
pub use program::{Gain, Program, Visit};
pub use run::{Search, search};
