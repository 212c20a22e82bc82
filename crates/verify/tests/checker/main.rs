//! The checker against brute force on tiny instances, and against spoiled certificates.
//!
//! This is one program that needs nothing of the solver, so that `cargo mutants` is quick.

mod common;
mod damage;
mod limits;
mod routes;
mod sizes;
mod solutions;
mod subjects;
mod tours;
mod version_1;
mod version_2;
mod version_3;
