//! One vehicle that visits every location, with precedences or time windows.
//!
//! The [program](program) is exact. Its rough bounds come from a [sketch](sketch) of the ways to the
//! end, which forgets what has been visited and makes up for that with multipliers.

mod completions;
mod network;
mod program;
mod sketch;
#[cfg(test)]
mod tests;

use colim_engine::{Error, Outcome};
use colim_instance::Sequence;
use colim_search::Request;

use program::Sequencing;

/// Raises a lower bound on the cost of a tour.
pub fn search(sequence: &Sequence, request: Request) -> Result<Outcome, Error> {
    match sequence.routing().locations().div_ceil(64) {
        1 => request.run(Sequencing::<1>::new(sequence)),
        2 => request.run(Sequencing::<2>::new(sequence)),
        3..=4 => request.run(Sequencing::<4>::new(sequence)),
        5..=8 => request.run(Sequencing::<8>::new(sequence)),
        _ => request.run(Sequencing::<16>::new(sequence)),
    }
}
