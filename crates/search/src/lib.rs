//! The cheapest path of a dynamic program, by decision diagrams of limited width.
//!
//! A *restricted* diagram drops the nodes that do not fit, and finds solutions. A *relaxed* one
//! merges them, and gives a bound. [`search`] compiles ever wider ones, or branches on their exact
//! nodes. It minimises: a problem that maximises has negative costs.
//!
//! Where a solution is an order of items, [`sequence`] also finds the completion bounds.

mod bounds;
mod cache;
mod context;
mod dominance;
mod fringe;
mod merging;
mod program;
mod relaxed;
mod restricted;
mod run;
mod sequencing;
mod set;
mod tree;

pub use bounds::{Bounds, End};
pub use program::{Gain, Program, Visit};
pub use relaxed::{Compiled, compile};
pub use run::{MAX_WIDTH, Search, check_width, search};
pub use sequencing::{Relaxation, Relaxed, Sequencing, best_start, coarsened, exact, sequence};
pub use set::Set;
