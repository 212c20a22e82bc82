//! A linear program that is changed and solved again: the one wrapper around HiGHS.

// HiGHS has a C interface, and the safe wrappers of it cannot delete rows or be interrupted.
#![allow(unsafe_code)]

mod branching;
mod parts;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use colim_diagram::{FlowError, Limits};
use highs_sys::{self as highs, HighsInt};

pub use parts::{Algorithm, Column, Row, Solution};

const SIMPLEX_INTERRUPT: HighsInt = 1;
const INTERIOR_POINT_INTERRUPT: HighsInt = 2;
const INTEGER_INTERRUPT: HighsInt = 6;

/// A minimisation problem that keeps its basis.
pub struct Lp {
    /// A live HiGHS instance that nothing else refers to.
    highs: *mut c_void,
}

/// Sparse vectors in the layout of HiGHS.
#[derive(Default)]
struct Packed {
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    values: Vec<f64>,
}

impl Packed {
    fn new<'a>(vectors: impl Iterator<Item = &'a Vec<(usize, f64)>>) -> Result<Self, FlowError> {
        let mut packed = Self::default();
        for vector in vectors {
            packed.starts.push(packed.values.len() as HighsInt);
            packed.indices.extend(vector.iter().map(|&(index, _)| index as HighsInt));
            packed.values.extend(vector.iter().map(|&(_, value)| value));
        }
        let fits = HighsInt::try_from(packed.values.len()).is_ok();
        fits.then_some(packed).ok_or_else(|| FlowError::Lp("too many coefficients".into()))
    }
}

fn checked(status: HighsInt, action: &str) -> Result<(), FlowError> {
    (status != highs::STATUS_ERROR).then_some(()).ok_or_else(|| FlowError::Lp(action.into()))
}

unsafe extern "C" fn poll_limits(
    _: c_int,
    _: *const c_char,
    _: *const highs::HighsCallbackDataOut,
    reply: *mut highs::HighsCallbackDataIn,
    limits: *mut c_void,
) {
    // SAFETY: HiGHS calls this only during a run, which has just registered a live `Limits`,
    // and it passes a valid reply to the interrupt callbacks.
    unsafe { (*reply).user_interrupt = (*limits.cast::<Limits>()).check().is_err().into() }
}

impl Default for Lp {
    /// The program with no rows and no columns.
    fn default() -> Self {
        // SAFETY: creating an instance has no precondition, and the name is a C string.
        let mut lp = unsafe {
            let highs = highs::Highs_create();
            highs::Highs_setBoolOptionValue(highs, c"output_flag".as_ptr(), 0);
            Self { highs }
        };
        lp.set_number(c"threads", 1);
        lp.set_number(c"simplex_scale_strategy", 0);
        // Devex: exact edge weights would be computed afresh after every change.
        lp.set_number(c"simplex_dual_edge_weight_strategy", 1);
        lp
    }
}

impl Lp {
    fn set_number(&mut self, option: &CStr, value: HighsInt) {
        // SAFETY: the instance is live and the name is a C string.
        unsafe { highs::Highs_setIntOptionValue(self.highs, option.as_ptr(), value) };
    }

    fn set_text(&mut self, option: &CStr, value: &CStr) {
        // SAFETY: the instance is live and both are C strings.
        unsafe { highs::Highs_setStringOptionValue(self.highs, option.as_ptr(), value.as_ptr()) };
    }

    fn info(&self, name: &CStr) -> HighsInt {
        let mut value = 0;
        // SAFETY: the instance is live and the name is a C string.
        unsafe { highs::Highs_getIntInfoValue(self.highs, name.as_ptr(), &raw mut value) };
        value
    }

    fn iterations(&self) -> u64 {
        self.info(c"simplex_iteration_count").max(0) as u64
    }

    fn value(&self) -> f64 {
        // SAFETY: the instance is live.
        unsafe { highs::Highs_getObjectiveValue(self.highs) }
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        // SAFETY: the instance is live.
        unsafe { highs::Highs_getNumCol(self.highs) as usize }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        // SAFETY: the instance is live.
        unsafe { highs::Highs_getNumRow(self.highs) as usize }
    }

    /// Appends columns.
    pub fn add_columns(&mut self, columns: &[Column]) -> Result<(), FlowError> {
        let packed = Packed::new(columns.iter().map(|column| &column.entries))?;
        let (costs, upper): (Vec<_>, Vec<_>) = columns.iter().map(|c| (c.cost, c.upper)).unzip();
        let lower = vec![0.0; columns.len()];
        // SAFETY: each array has the length that is passed with it. HiGHS checks the indices.
        let status = unsafe {
            highs::Highs_addCols(
                self.highs,
                columns.len() as HighsInt,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                packed.values.len() as HighsInt,
                packed.starts.as_ptr(),
                packed.indices.as_ptr(),
                packed.values.as_ptr(),
            )
        };
        checked(status, "adding columns")
    }

    /// Appends rows.
    pub fn add_rows(&mut self, rows: &[Row]) -> Result<(), FlowError> {
        let packed = Packed::new(rows.iter().map(|row| &row.entries))?;
        let (lower, upper): (Vec<_>, Vec<_>) =
            rows.iter().map(|row| row.range.clone().into_inner()).unzip();
        // SAFETY: each array has the length that is passed with it. HiGHS checks the indices.
        let status = unsafe {
            highs::Highs_addRows(
                self.highs,
                rows.len() as HighsInt,
                lower.as_ptr(),
                upper.as_ptr(),
                packed.values.len() as HighsInt,
                packed.starts.as_ptr(),
                packed.indices.as_ptr(),
                packed.values.as_ptr(),
            )
        };
        checked(status, "adding rows")
    }

    /// Deletes columns, given in increasing order. The others keep their order.
    pub fn delete_columns(&mut self, columns: &[usize]) -> Result<(), FlowError> {
        let set: Vec<_> = columns.iter().map(|&column| column as HighsInt).collect();
        // SAFETY: the array has the length that is passed with it. HiGHS checks the indices.
        let status = unsafe {
            highs::Highs_deleteColsBySet(self.highs, set.len() as HighsInt, set.as_ptr())
        };
        checked(status, "deleting columns")
    }

    /// Deletes rows, given in increasing order. The others keep their order.
    pub fn delete_rows(&mut self, rows: &[usize]) -> Result<(), FlowError> {
        let set: Vec<_> = rows.iter().map(|&row| row as HighsInt).collect();
        // SAFETY: the array has the length that is passed with it. HiGHS checks the indices.
        let status = unsafe {
            highs::Highs_deleteRowsBySet(self.highs, set.len() as HighsInt, set.as_ptr())
        };
        checked(status, "deleting rows")
    }

    /// Holds columns at zero, which unlike deleting them keeps the basis.
    pub fn close_columns(&mut self, columns: &[usize]) -> Result<(), FlowError> {
        let set: Vec<_> = columns.iter().map(|&column| column as HighsInt).collect();
        let zeros = vec![0.0; set.len()];
        let (count, zeros) = (set.len() as HighsInt, zeros.as_ptr());
        // SAFETY: each array has the length that is passed with it. HiGHS checks the indices.
        let status = unsafe {
            highs::Highs_changeColsBoundsBySet(self.highs, count, set.as_ptr(), zeros, zeros)
        };
        checked(status, "closing columns")
    }

    /// Changes the costs of the first columns.
    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), FlowError> {
        let last = costs.len() as HighsInt - 1;
        // SAFETY: the array covers the range. HiGHS checks that the columns exist.
        let status =
            unsafe { highs::Highs_changeColsCostByRange(self.highs, 0, last, costs.as_ptr()) };
        checked(status, "changing costs")
    }

    /// Solves to optimality, or fails: also if the program is infeasible or unbounded.
    pub fn solve(&mut self, algorithm: Algorithm, limits: &Limits) -> Result<Solution, FlowError> {
        let mut status = self.run(algorithm, limits);
        for fallback in [Algorithm::DualSimplex, Algorithm::InteriorPoint] {
            if status != highs::MODEL_STATUS_OPTIMAL {
                limits.check()?;
                // SAFETY: the instance is live.
                unsafe { highs::Highs_clearSolver(self.highs) };
                status = self.run(fallback, limits);
            }
        }
        if status != highs::MODEL_STATUS_OPTIMAL {
            limits.check()?;
            return Err(FlowError::Lp(format!("no optimum, with status {status}")));
        }
        Ok(self.solution())
    }

    fn solution(&self) -> Solution {
        let (mut primal, mut reduced_costs) =
            (vec![0.0; self.columns()], vec![0.0; self.columns()]);
        let mut duals = vec![0.0; self.rows()];
        // SAFETY: the arrays have an entry for each column or row, and null ones are skipped.
        unsafe {
            let (primal, reduced_costs) = (primal.as_mut_ptr(), reduced_costs.as_mut_ptr());
            highs::Highs_getSolution(
                self.highs,
                primal,
                reduced_costs,
                null_mut(),
                duals.as_mut_ptr(),
            );
        }
        Solution {
            value: self.value(),
            primal,
            reduced_costs,
            duals,
            iterations: self.iterations(),
        }
    }

    fn run(&mut self, algorithm: Algorithm, limits: &Limits) -> HighsInt {
        let (solver, strategy, presolve) = match algorithm {
            Algorithm::PrimalSimplex => (c"simplex", 4, c"off"),
            Algorithm::DualSimplex => (c"simplex", 1, c"off"),
            Algorithm::InteriorPoint => (c"ipx", 1, c"off"),
        };
        self.set_text(c"presolve", presolve);
        self.set_text(c"solver", solver);
        self.set_number(c"simplex_strategy", strategy);
        self.run_as_set(limits)
    }

    fn run_as_set(&mut self, limits: &Limits) -> HighsInt {
        let limits = std::ptr::from_ref(limits).cast_mut().cast();
        // SAFETY: the instance is live. The callback only reads `limits`, and only during this run.
        unsafe {
            highs::Highs_setCallback(self.highs, Some(poll_limits), limits);
            highs::Highs_startCallback(self.highs, SIMPLEX_INTERRUPT);
            highs::Highs_startCallback(self.highs, INTERIOR_POINT_INTERRUPT);
            highs::Highs_startCallback(self.highs, INTEGER_INTERRUPT);
            highs::Highs_run(self.highs);
            highs::Highs_getModelStatus(self.highs)
        }
    }
}

impl Drop for Lp {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { highs::Highs_destroy(self.highs) }
    }
}
