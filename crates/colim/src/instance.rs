//! An instance of any supported problem.

use std::path::Path;

use colim_instance::{Cvrp, Rules, Warning};

use crate::Error;

/// A problem instance, with its fleet and rounding rules.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) problem: Problem,
}

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    Cvrp(Cvrp),
}

impl Instance {
    /// Reads a CVRP in VRPLIB format.
    pub fn read(path: impl AsRef<Path>, rules: &Rules) -> Result<Self, Error> {
        Ok(Self { problem: Problem::Cvrp(Cvrp::read(path, rules)?) })
    }

    /// What the user should know about the file.
    pub fn warnings(&self) -> &[Warning] {
        match &self.problem {
            Problem::Cvrp(cvrp) => cvrp.warnings(),
        }
    }

    /// The cost of a solution, whose routes list customers as a CVRPLIB `.sol` does.
    pub fn check(&self, routes: &[Vec<usize>]) -> Result<f64, Error> {
        match &self.problem {
            Problem::Cvrp(cvrp) => Ok(cvrp.check(routes).map(|_| cvrp.length(routes))?),
        }
    }
}
