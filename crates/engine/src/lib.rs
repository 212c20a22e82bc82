//! The column elimination loop, for any [`Problem`].
//!
//! Each round solves the constrained flow over a diagram, separates cuts, eliminates conflicts and
//! fixes arcs. A valid bound is at hand at every moment. A tree of branches around the loop closes
//! the gap that it leaves.

mod branching;
mod budget;
mod elimination;
mod finishing;
mod fixing;
mod incumbent;
mod journal;
mod method;
mod node;
mod problem;
mod progress;
mod run;
mod separation;
mod settings;
mod standing;
mod tree;

pub use colim_diagram::Limits;
pub use journal::{Journal, Step};
pub use problem::{Form, Formulation, Heuristic, Problem};
pub use progress::{Error, Outcome, Progress, Solution, Status};
pub use run::{Start, bound};
pub use settings::{CutFamilies, FlowMethod, Relaxation, Settings};
