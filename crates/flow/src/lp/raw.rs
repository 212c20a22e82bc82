//! The calls that the `highs` crate lacks: changing many rows or columns at once, deleting them,
//! reading a program and its basis back, interrupting a solve, and asking for the version.
//!
//! A `Model` owns a live instance of HiGHS, which is what each call here relies on.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;

use colim_core::Limits;
use colim_diagram::FlowError;
use highs::{Model, SolvedModel};
use highs_sys::{self as sys, HighsInt};

use super::{Basis, Column, Row, Status, failure};

/// The callbacks of the simplex method, the interior point method and branch-and-bound.
const INTERRUPT_CALLBACKS: [HighsInt; 3] = [1, 2, 6];
/// By their codes in HiGHS, which are also their own numbers.
const STATUSES: [Status; 3] = [Status::AtLower, Status::Basic, Status::AtUpper];

// SAFETY: an instance of HiGHS belongs to no thread. Each solve finds the scheduler of the thread
// that calls it, and uses no other.
unsafe impl Send for super::Lp {}

/// Sparse vectors in the layout of HiGHS.
#[derive(Default)]
pub struct Packed {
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
        fits.then_some(packed).ok_or_else(|| failure("too many coefficients"))
    }

    pub fn entries(&self, vector: usize) -> impl Iterator<Item = (usize, f64)> {
        let end = self.starts.get(vector + 1).map_or(self.values.len(), |&end| end as usize);
        (self.starts[vector] as usize..end).map(|at| (self.indices[at] as usize, self.values[at]))
    }
}

/// A program as plain data, from which a model can be made again.
pub struct Snapshot {
    pub costs: Vec<f64>,
    /// The lower limits, and the upper ones.
    pub column_limits: [Vec<f64>; 2],
    pub row_limits: [Vec<f64>; 2],
    pub columns: Packed,
}

fn checked(status: HighsInt, action: &str) -> Result<(), FlowError> {
    (status != sys::STATUS_ERROR).then_some(()).ok_or_else(|| failure(action))
}

fn index_set(indices: &[usize]) -> (HighsInt, Vec<HighsInt>) {
    (indices.len() as HighsInt, indices.iter().map(|&index| index as HighsInt).collect())
}

/// The major and the minor version of the library that is linked.
pub fn version() -> [i32; 2] {
    // SAFETY: these have no precondition.
    unsafe { [sys::Highs_versionMajor(), sys::Highs_versionMinor()] }
}

pub fn add_columns(model: &mut Model, columns: &[Column]) -> Result<(), FlowError> {
    let packed = Packed::new(columns.iter().map(|column| &column.entries))?;
    let (costs, upper): (Vec<_>, Vec<_>) = columns.iter().map(|c| (c.cost, c.upper)).unzip();
    let lower = vec![0.0; columns.len()];
    // SAFETY: each array has the length that is passed with it. HiGHS checks the indices.
    let status = unsafe {
        sys::Highs_addCols(
            model.as_mut_ptr(),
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

pub fn add_rows(model: &mut Model, rows: &[Row]) -> Result<(), FlowError> {
    let packed = Packed::new(rows.iter().map(|row| &row.entries))?;
    let (lower, upper): (Vec<_>, Vec<_>) =
        rows.iter().map(|row| row.range.clone().into_inner()).unzip();
    // SAFETY: each array has the length that is passed with it. HiGHS checks the indices.
    let status = unsafe {
        sys::Highs_addRows(
            model.as_mut_ptr(),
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

pub fn delete_columns(model: &mut Model, columns: &[usize]) -> Result<(), FlowError> {
    let (count, set) = index_set(columns);
    // SAFETY: the array has the length that is passed with it. HiGHS checks the indices.
    let status = unsafe { sys::Highs_deleteColsBySet(model.as_mut_ptr(), count, set.as_ptr()) };
    checked(status, "deleting columns")
}

pub fn delete_rows(model: &mut Model, rows: &[usize]) -> Result<(), FlowError> {
    let (count, set) = index_set(rows);
    // SAFETY: the array has the length that is passed with it. HiGHS checks the indices.
    let status = unsafe { sys::Highs_deleteRowsBySet(model.as_mut_ptr(), count, set.as_ptr()) };
    checked(status, "deleting rows")
}

pub fn set_limits(model: &mut Model, columns: &[usize], limits: [f64; 2]) -> Result<(), FlowError> {
    let ((count, set), limits) = (index_set(columns), limits.map(|own| vec![own; columns.len()]));
    let (set, [lower, upper]) = (set.as_ptr(), limits.each_ref().map(Vec::as_ptr));
    // SAFETY: each array has the length that is passed with it. HiGHS checks the indices.
    let status =
        unsafe { sys::Highs_changeColsBoundsBySet(model.as_mut_ptr(), count, set, lower, upper) };
    checked(status, "changing limits")
}

pub fn set_costs(model: &mut Model, costs: &[f64]) -> Result<(), FlowError> {
    let last = costs.len() as HighsInt - 1;
    // SAFETY: the array covers the range. HiGHS checks that the columns exist.
    let status =
        unsafe { sys::Highs_changeColsCostByRange(model.as_mut_ptr(), 0, last, costs.as_ptr()) };
    checked(status, "changing costs")
}

pub fn entries(model: &Model) -> usize {
    // SAFETY: the instance is live.
    unsafe { sys::Highs_getNumNz(model.as_ptr()) as usize }
}

pub fn snapshot(model: &Model) -> Result<Snapshot, FlowError> {
    let entries = entries(model);
    let [mut costs, mut lower, mut upper] = [(); 3].map(|()| vec![0.0; model.num_cols()]);
    let [mut row_lower, mut row_upper] = [(); 2].map(|()| vec![0.0; model.num_rows()]);
    let mut columns = Packed {
        starts: vec![0; model.num_cols()],
        indices: vec![0; entries],
        values: vec![0.0; entries],
    };
    let ([mut column_count, mut row_count, mut entry_count, mut sense], mut offset) = ([0; 4], 0.0);
    // SAFETY: each array has the length that HiGHS has just given. Null ones are skipped.
    let status = unsafe {
        sys::Highs_getLp(
            model.as_ptr(),
            sys::MATRIX_FORMAT_COLUMN_WISE,
            &raw mut column_count,
            &raw mut row_count,
            &raw mut entry_count,
            &raw mut sense,
            &raw mut offset,
            costs.as_mut_ptr(),
            lower.as_mut_ptr(),
            upper.as_mut_ptr(),
            row_lower.as_mut_ptr(),
            row_upper.as_mut_ptr(),
            columns.starts.as_mut_ptr(),
            columns.indices.as_mut_ptr(),
            columns.values.as_mut_ptr(),
            null_mut(),
        )
    };
    checked(status, "copying the program")?;
    Ok(Snapshot {
        costs,
        column_limits: [lower, upper],
        row_limits: [row_lower, row_upper],
        columns,
    })
}

/// If `model` has none, nothing is basic.
pub fn basis(model: &Model) -> Basis {
    let [mut columns, mut rows] = [model.num_cols(), model.num_rows()].map(|count| vec![0; count]);
    // SAFETY: the arrays have an entry for each column or row.
    unsafe { sys::Highs_getBasis(model.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr()) };
    let status = |&code: &HighsInt| STATUSES.get(code as usize).copied().unwrap_or(Status::AtLower);
    let [columns, rows] = [columns, rows].map(|codes| codes.iter().map(status).collect());
    Basis { columns, rows }
}

/// A basis only saves work, so `model` does without one that does not fit.
pub fn set_basis(model: &mut Model, basis: &Basis) {
    if (basis.columns.len(), basis.rows.len()) == (model.num_cols(), model.num_rows()) {
        let [columns, rows]: [Vec<_>; 2] = [&basis.columns, &basis.rows]
            .map(|statuses| statuses.iter().map(|&status| status as HighsInt).collect());
        // SAFETY: the arrays have an entry for each column or row.
        unsafe { sys::Highs_setBasis(model.as_mut_ptr(), columns.as_ptr(), rows.as_ptr()) };
    }
}

/// Solves, and stops early at any of the `limits`.
pub fn solve_within(mut model: Model, limits: &Limits) -> Result<SolvedModel, FlowError> {
    let limits = std::ptr::from_ref(limits).cast_mut().cast();
    // SAFETY: the callback only reads `limits`, and only during a solve. Each solve starts here.
    let status = unsafe { sys::Highs_setCallback(model.as_mut_ptr(), Some(poll_limits), limits) };
    checked(status, "setting the callback")?;
    for callback in INTERRUPT_CALLBACKS {
        // SAFETY: the instance is live.
        let status = unsafe { sys::Highs_startCallback(model.as_mut_ptr(), callback) };
        checked(status, "starting the callback")?;
    }
    model.try_solve().map_err(|_| failure("solving"))
}

unsafe extern "C" fn poll_limits(
    _: c_int,
    _: *const c_char,
    _: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    limits: *mut c_void,
) {
    // SAFETY: HiGHS calls this only during a solve, which has just registered a live `Limits`,
    // and it passes a valid reply to the interrupt callbacks.
    unsafe { (*reply).user_interrupt = (*limits.cast::<Limits>()).check().is_err().into() }
}
