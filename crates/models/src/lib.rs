//! Routing problems as models for column elimination, one module a problem.

mod certificate;
pub mod cvrp;
pub mod tspd;
