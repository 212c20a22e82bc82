//! Checks solutions, and certificates for lower bounds.
//!
//! It shares nothing with the solver but the readers of instances, and computes in integers. A
//! [`Certificate`] is not trusted: it only tells the checker what to try. `docs/certificates.md`
//! gives the format, and why a certificate that passes proves its bound.

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

mod certificate;
pub mod cvrp;
mod rejection;
pub mod sequence;
mod subject;
mod tree;
pub mod tspd;

use std::ops::RangeInclusive;

pub use certificate::{
    BlockStage, Certificate, CostStep, Cut, LoadUnits, Relaxation, Segment, Stage,
};
use colim_instance::SolutionFault;
pub use rejection::{GoesOn, Rejection};
pub use subject::Subject;
pub use tree::{Branch, Count, Split};

/// The cost in ticks of a solution, given what the instance's `check` says of it. The cost that
/// its file states must be one of `stated`.
pub fn solution(
    checked: Result<i64, SolutionFault>,
    stated: Option<RangeInclusive<i64>>,
) -> Result<i64, Rejection> {
    let cost = checked?;
    stated.is_none_or(|stated| stated.contains(&cost)).then_some(cost).ok_or(Rejection::WrongCost)
}
