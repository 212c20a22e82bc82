//! Heuristics that find good routes, for any problem that is a [`Routing`] with a [`Resource`], and
//! good tours, for any that is a [`Touring`].

mod annealing;
mod centres;
mod fleet;
mod insertion;
mod lin_kernighan;
mod neighbours;
mod penalties;
mod placement;
mod prizes;
mod requests;
mod resource;
mod routing;
mod ruin;
mod ruin_and_recreate;
mod savings;
mod sums;
mod tours;
mod two_opt;
mod vehicles;

pub use lin_kernighan::{LinKernighan, Times, Touring};
pub use resource::Resource;
pub use routing::Routing;
pub use ruin_and_recreate::RuinAndRecreate;
