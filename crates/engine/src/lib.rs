//! The column elimination loop, for any [`Problem`].
//!
//! Each round solves the constrained flow over a diagram, separates cuts, eliminates conflicts and
//! fixes arcs. A valid bound is at hand at every moment.

mod budget;
mod elimination;
mod fixing;
mod incumbent;
mod method;
mod problem;
mod progress;
mod run;
mod separation;
mod settings;
mod standing;

pub use colim_diagram::Limits;
pub use problem::{Form, Formulation, Heuristic, Problem};
pub use progress::{Error, Outcome, Progress, Solution, Status};
pub use run::{Start, bound};
pub use settings::{CutFamilies, FlowMethod, Relaxation, Settings};
