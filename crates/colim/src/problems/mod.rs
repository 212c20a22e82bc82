//! Each kind of problem as a [`Problem`](crate::problem::Problem).

mod custom;
mod cvrp;
mod misp;
mod sequence;
mod tspd;

pub(crate) use custom::Named;
