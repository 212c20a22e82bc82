//! Solutions as users give and get them.

use colim_instance::{Operation, SolutionFault};

/// A solution of some kind of problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solution {
    /// The customers of each route, numbered as in a CVRPLIB `.sol`; or the items of each path of
    /// a [model](crate::model). An independent set is one route, of its vertices.
    Routes(Vec<Vec<usize>>),
    /// Of a TSP with drone.
    Operations(Vec<Operation>),
}

impl Solution {
    pub(crate) fn routes(&self) -> Result<&[Vec<usize>], SolutionFault> {
        match self {
            Self::Routes(routes) => Ok(routes),
            _ => Err(SolutionFault::OtherProblem),
        }
    }

    pub(crate) fn path(&self) -> Result<&[usize], SolutionFault> {
        match self.routes()? {
            [] => Ok(&[]),
            [path] => Ok(path),
            _ => Err(SolutionFault::OtherProblem),
        }
    }
}
