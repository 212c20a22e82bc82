//! The column elimination loop, for any [`Problem`].
//!
//! Each round solves the constrained flow over a diagram, separates cuts, eliminates conflicts and
//! fixes arcs. A valid bound is at hand at every moment. A tree of branches around the loop closes
//! the gap that it leaves.

mod bounds;
mod branching;
mod budget;
mod elimination;
mod enforcement;
mod finishing;
mod fixing;
mod frontier;
mod guess;
mod heuristic;
mod history;
mod improvement;
mod journal;
mod method;
mod node;
mod primal;
mod problem;
mod record;
mod run;
mod separation;
mod settings;
mod start;
mod threads;
mod tree;
mod worker;

pub use frontier::Frontier;
pub use journal::{ByBlock, Journal, NodeJournal, Step};
pub use problem::{Form, Formulation, Problem};

pub use run::{Report, bound, explore};
