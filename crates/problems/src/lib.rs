//! The problems, a folder each: its model, its heuristic moves, and how it is read and reported.
//!
//! To add one, implement [`Problem`] for its instances, and give its [`Reader`] a line in the
//! [`registry`].

pub mod asteroids;
mod binary;
pub mod custom;
pub mod cvrp;
pub mod jobs;
mod latency;
mod layout;
mod misp;
mod pigments;
pub mod prizes;
pub mod sequence;
pub mod tspd;
pub mod vrp;

mod certificate;
mod clock;
mod problem;
pub mod registry;
mod request;
mod solution;
mod tree_certificate;

use problem::path_counts;
pub use problem::{About, Certifier, Leg, Problem, Reader};
pub use request::{Answer, Ran, Request};
pub use solution::Solution;
