//! A linear program that is changed and solved again, on the `highs` crate.

mod parts;
mod raw;
pub(crate) mod session;

use colim_core::Limits;
use colim_diagram::FlowError;
use highs::{ColProblem, HighsModelStatus, Model, SolvedModel};

pub use parts::{Algorithm, Basis, Column, Row, Solution, Status};
use session::set_option;

/// Values of HiGHS's option `simplex_strategy`.
const DUAL: i32 = 1;
const PRIMAL: i32 = 4;

/// A minimisation problem that keeps its basis.
pub struct Lp {
    /// If HiGHS could not be set up, every call that can fail says why.
    model: Result<Model, FlowError>,
}

impl Default for Lp {
    /// The program with no rows and no columns.
    fn default() -> Self {
        Self { model: session::load(ColProblem::new()) }
    }
}

impl Lp {
    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.model.as_ref().map_or(0, Model::num_cols)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.model.as_ref().map_or(0, Model::num_rows)
    }

    /// The number of coefficients.
    pub fn entries(&self) -> usize {
        self.model.as_ref().map_or(0, raw::entries)
    }

    /// Appends columns.
    pub fn add_columns(&mut self, columns: &[Column]) -> Result<(), FlowError> {
        raw::add_columns(self.model()?, columns)
    }

    /// Appends rows.
    pub fn add_rows(&mut self, rows: &[Row]) -> Result<(), FlowError> {
        raw::add_rows(self.model()?, rows)
    }

    /// Deletes columns, given in increasing order. The others keep their order.
    pub fn delete_columns(&mut self, columns: &[usize]) -> Result<(), FlowError> {
        raw::delete_columns(self.model()?, columns)
    }

    /// Deletes rows, given in increasing order. The others keep their order.
    pub fn delete_rows(&mut self, rows: &[usize]) -> Result<(), FlowError> {
        raw::delete_rows(self.model()?, rows)
    }

    /// Holds columns at zero, which unlike deleting them keeps the basis.
    pub fn close_columns(&mut self, columns: &[usize]) -> Result<(), FlowError> {
        raw::set_limits(self.model()?, columns, [0.0; 2])
    }

    /// Gives a column a lower and an upper limit.
    pub fn set_limits(&mut self, column: usize, limits: [f64; 2]) -> Result<(), FlowError> {
        raw::set_limits(self.model()?, &[column], limits)
    }

    /// That of the last solve, with the rows and columns that were added since.
    pub fn basis(&self) -> Basis {
        self.model.as_ref().map(raw::basis).unwrap_or_default()
    }

    /// Lets the next solve start from `basis`, unless that does not fit.
    pub fn set_basis(&mut self, basis: &Basis) {
        if let Ok(model) = &mut self.model {
            raw::set_basis(model, basis);
        }
    }

    /// Changes the costs of the first columns.
    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), FlowError> {
        raw::set_costs(self.model()?, costs)
    }

    /// Solves to optimality, or fails: also if the program is infeasible or unbounded.
    pub fn solve(&mut self, algorithm: Algorithm, limits: &Limits) -> Result<Solution, FlowError> {
        // `highs` destroys a model whose solve fails, and numerical trouble can make it fail.
        let backup = raw::snapshot(self.model()?)?;
        let mut outcome = self.run(algorithm, limits);
        for fallback in [Algorithm::DualSimplex, Algorithm::InteriorPoint] {
            if outcome.is_err() && limits.check().is_ok() {
                self.model = session::restore(&backup);
                outcome = self.run(fallback, limits);
            }
        }
        if self.model.is_err() {
            self.model = session::restore(&backup);
        }
        outcome.map_err(|error| limits.check().map_or_else(FlowError::from, |()| error))
    }

    /// The objective that the dual simplex method reaches in at most so many `iterations`, and how
    /// many it took. If this fails, so does every later call.
    pub fn estimate(&mut self, iterations: u32, limits: &Limits) -> Result<(f64, u64), FlowError> {
        const LIMIT: &str = "simplex_iteration_limit";
        set_option(self.model()?, LIMIT, i32::try_from(iterations).unwrap_or(i32::MAX))?;
        let solved = self.start(Algorithm::DualSimplex, limits)?;
        let reached = (solved.objective_value(), session::iterations(&solved));
        self.model = Ok(solved.into());
        set_option(self.model()?, LIMIT, i32::MAX)?;
        Ok(limits.check().map(|()| reached)?)
    }

    /// The work of a solve.
    pub(crate) fn work(iterations: u64, rows: usize) -> u64 {
        (iterations + 20) * 200 * rows as u64
    }

    /// A copy with the same basis.
    pub(crate) fn fork(&self) -> Result<Self, FlowError> {
        let model = self.model.as_ref().map_err(Clone::clone)?;
        let mut copy = session::restore(&raw::snapshot(model)?)?;
        raw::set_basis(&mut copy, &raw::basis(model));
        Ok(Self { model: Ok(copy) })
    }

    fn model(&mut self) -> Result<&mut Model, FlowError> {
        self.model.as_mut().map_err(|error| error.clone())
    }

    fn start(&mut self, algorithm: Algorithm, limits: &Limits) -> Result<SolvedModel, FlowError> {
        let (solver, strategy) = match algorithm {
            Algorithm::PrimalSimplex => ("simplex", PRIMAL),
            Algorithm::DualSimplex => ("simplex", DUAL),
            Algorithm::InteriorPoint => ("ipx", DUAL),
        };
        set_option(self.model()?, "solver", solver)?;
        set_option(self.model()?, "simplex_strategy", strategy)?;
        let model = std::mem::replace(&mut self.model, Err(failure("solving")))?;
        raw::solve_within(model, limits)
    }

    fn run(&mut self, algorithm: Algorithm, limits: &Limits) -> Result<Solution, FlowError> {
        let solved = self.start(algorithm, limits)?;
        let outcome = match solved.status() {
            HighsModelStatus::Optimal => {
                let values = solved.get_solution();
                Ok(Solution {
                    value: solved.objective_value(),
                    primal: values.columns().into(),
                    reduced_costs: values.dual_columns().into(),
                    duals: values.dual_rows().into(),
                    iterations: session::iterations(&solved),
                })
            }
            status => Err(failure(format!("no optimum, with status {status:?}"))),
        };
        self.model = Ok(solved.into());
        outcome
    }
}

pub(crate) fn failure(action: impl Into<String>) -> FlowError {
    FlowError::Lp(action.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Minimises 3x + 5y, where x + y is at least 2 and x at most a half.
    fn small_program() -> Lp {
        let mut lp = Lp::default();
        lp.add_columns(&[3.0, 5.0].map(|cost| Column::new(cost, Vec::new()))).unwrap();
        let sum = Row { range: 2.0..=f64::INFINITY, entries: vec![(0, 1.0), (1, 1.0)] };
        lp.add_rows(&[sum, Row { range: 0.0..=0.5, entries: vec![(0, 1.0)] }]).unwrap();
        lp
    }

    #[test]
    fn a_fork_starts_from_the_basis_and_goes_its_own_way() {
        let (mut lp, limits) = (small_program(), Limits::default());
        assert!(lp.solve(Algorithm::DualSimplex, &limits).unwrap().iterations > 0);
        let mut fork = lp.fork().unwrap();
        let again = fork.solve(Algorithm::DualSimplex, &limits).unwrap();
        assert_eq!((again.value, again.iterations), (9.0, 0));
        fork.close_columns(&[0]).unwrap();
        assert_eq!(fork.solve(Algorithm::DualSimplex, &limits).unwrap().value, 10.0);
        assert_eq!(lp.solve(Algorithm::DualSimplex, &limits).unwrap().value, 9.0);
    }

    #[test]
    fn a_program_outlives_a_solve_that_fails() {
        let limits = Limits::default();
        let [mut probe, mut lp] = [(); 2].map(|()| {
            let mut lp = small_program();
            set_option(lp.model().unwrap(), "read_basis_file", "no such file").unwrap();
            lp
        });
        assert!(probe.run(Algorithm::DualSimplex, &limits).is_err() && probe.model.is_err());
        assert_eq!(lp.solve(Algorithm::DualSimplex, &limits).unwrap().value, 9.0);
    }
}
