//! The constrained flow over a decision diagram, as a linear program.
//!
//! [`ArcLp`] has a variable for each arc, and [`PathLp`] one for each path that has been of use.
//! Both have the same optimum. Their objective is never reported: the bound comes from a pricing
//! pass under their multipliers.

mod arc_lp;
mod decompose;
mod integer;
mod lp;
mod path_lp;
mod program;
mod restricted_master;
mod simplex;
mod trust;

pub use arc_lp::ArcLp;
pub use integer::integer_flow;
pub use lp::{Algorithm, Basis, Column, Lp, Row, Solution, Status};
pub use path_lp::PathLp;

/// Less flow than this is none.
const NO_FLOW: f64 = 1e-7;
