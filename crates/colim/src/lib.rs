//! Lower bounds for vehicle routing by column elimination.
//!
//! Read an [`Instance`], choose [`Options`], and call [`bound`] or [`solve`]. All costs are in the
//! units of the instance file.
//!
//! ```
//! use std::time::Duration;
//!
//! let instance = colim::Instance::read("../../data/G-n31-s1.vrp", &colim::Rules::default())?;
//! let mut options = colim::Options::default();
//! options.time_limit = Duration::from_millis(200);
//! let outcome = colim::bound(&instance, &options, |progress| {
//!     eprintln!("{:.2} s: {}", progress.seconds, progress.lower_bound);
//! })?;
//! println!("{}: no solution costs less than {:?}", outcome.status, outcome.lower_bound);
//! # Ok::<(), colim::Error>(())
//! ```
//!
//! For a problem that colim has no reader for, write a [`model`].

#![warn(unnameable_types)]

#[doc(hidden)]
pub mod atomic;
#[doc(hidden)]
pub mod checkpoint;
mod error;
#[doc(hidden)]
pub mod flags;
mod flow;
mod free_memory;
mod instance;
pub mod model;
mod options;
mod outcome;
mod run;
mod units;
mod verdict;

pub use colim_core::{
    CutFamilies, FlowMethod, Merging, Relaxation, SearchMethod, Status, VariableOrder,
};
pub use colim_instance::{
    Cause, DroneRules, Due, Fleet, Objective, Operation, ReadError, Rounding, Rules, SolutionFault,
    Text, Variant, Vehicle, Warning,
};
pub use colim_problems::Solution;

pub use error::Error;
pub use flow::EdgeFlow;
pub use instance::Instance;
pub use options::Options;
pub use outcome::{Outcome, Progress};
pub use verdict::{Verdict, verify, verify_text};

/// The best lower bound that the limits allow, without branching.
///
/// `observe` sees each step of the run, which can be thousands a second. Reaching a limit is a
/// [`Status`], not an error, and so is an infeasible instance.
pub fn bound(
    instance: &Instance,
    options: &Options,
    mut observe: impl FnMut(&Progress),
) -> Result<Outcome, Error> {
    run::execute(&*instance.problem, options, false, &mut observe)
}

/// Like [`bound`], but branches until the bound meets the best solution or the given upper bound.
///
/// At a limit, the bound is the least of all open branches.
pub fn solve(
    instance: &Instance,
    options: &Options,
    mut observe: impl FnMut(&Progress),
) -> Result<Outcome, Error> {
    run::execute(&*instance.problem, options, true, &mut observe)
}
