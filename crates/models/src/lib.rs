//! Routing problems as models for column elimination, one module a problem.

pub mod cvrp;
pub mod tspd;
