//! Heuristics that find good routes, for any problem that is a [`Routing`] with a [`Resource`].

mod annealing;
mod centres;
mod insertion;
mod neighbours;
mod penalties;
mod resource;
mod routing;
mod ruin;
mod ruin_and_recreate;
mod savings;
mod sums;
mod tours;
mod two_opt;

pub use resource::Resource;
pub use routing::Routing;
pub use ruin_and_recreate::RuinAndRecreate;
