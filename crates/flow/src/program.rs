//! Which solver holds the LP over paths.

use colim_core::Limits;
use colim_diagram::FlowError;

use crate::simplex::Simplex;
use crate::{Algorithm, Column, Lp, Row, Solution};

/// Beyond so many rows, a sparse factorisation does better than the full inverse.
const MAX_DENSE_ROWS: usize = 1500;

/// It goes to HiGHS for good once it is too large for the dense method, or that fails. The methods
/// are those of [`Lp`].
pub(crate) enum Program {
    Dense(Simplex),
    Sparse(Lp),
}

impl Program {
    pub fn fork(&self) -> Result<Self, FlowError> {
        match self {
            Self::Dense(simplex) => Ok(Self::Dense(simplex.clone())),
            Self::Sparse(lp) => lp.fork().map(Self::Sparse),
        }
    }

    fn change<T: Copy>(
        &mut self,
        argument: T,
        dense: fn(&mut Simplex, T),
        sparse: fn(&mut Lp, T) -> Result<(), FlowError>,
    ) -> Result<(), FlowError> {
        match self {
            Self::Dense(simplex) => dense(simplex, argument),
            Self::Sparse(lp) => sparse(lp, argument)?,
        }
        Ok(())
    }

    pub fn add_columns(&mut self, columns: &[Column]) -> Result<(), FlowError> {
        self.change(columns, Simplex::add_columns, Lp::add_columns)
    }

    pub fn add_rows(&mut self, rows: &[Row]) -> Result<(), FlowError> {
        self.change(rows, Simplex::add_rows, Lp::add_rows)
    }

    pub fn delete_columns(&mut self, columns: &[usize]) -> Result<(), FlowError> {
        self.change(columns, Simplex::delete_columns, Lp::delete_columns)
    }

    pub fn delete_rows(&mut self, rows: &[usize]) -> Result<(), FlowError> {
        self.change(rows, Simplex::delete_rows, Lp::delete_rows)
    }

    pub fn close_columns(&mut self, columns: &[usize]) -> Result<(), FlowError> {
        self.change(columns, Simplex::close_columns, Lp::close_columns)
    }

    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), FlowError> {
        self.change(costs, Simplex::set_costs, Lp::set_costs)
    }

    /// Also returns the work. Only HiGHS needs to be told the `algorithm`.
    pub fn solve(
        &mut self,
        algorithm: Algorithm,
        limits: &Limits,
    ) -> Result<(Solution, u64), FlowError> {
        match self {
            Self::Dense(simplex) => {
                if simplex.rows() <= MAX_DENSE_ROWS
                    && let Some(solution) = simplex.solve(limits)?
                {
                    return Ok((solution, simplex.work));
                }
                let ((rows, columns), mut lp) = (simplex.parts(), Lp::default());
                lp.add_rows(&rows)?;
                lp.add_columns(&columns)?;
                *self = Self::Sparse(lp);
                self.solve(Algorithm::DualSimplex, limits)
            }
            Self::Sparse(lp) => {
                let solution = lp.solve(algorithm, limits)?;
                let work = Lp::work(solution.iterations, lp.rows());
                Ok((solution, work))
            }
        }
    }
}
