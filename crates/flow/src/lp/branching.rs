//! What branching needs of HiGHS: copies, and integer programs.

use std::ptr::null_mut;

use colim_diagram::{FlowError, Limits};
use highs_sys::{self as highs, HighsInt};

use super::{Lp, checked};

const INTEGER: HighsInt = 1;
const FEASIBLE: HighsInt = 2;
const BY_COLUMN: HighsInt = 1;

impl Lp {
    /// A copy with the same basis.
    pub(crate) fn fork(&self) -> Result<Self, FlowError> {
        let copy = Self::default();
        // SAFETY: the instance is live.
        let entries = unsafe { highs::Highs_getNumNz(self.highs) } as usize;
        let [mut costs, mut lower, mut upper] = [(); 3].map(|()| vec![0.0; self.columns()]);
        let [mut row_lower, mut row_upper] = [(); 2].map(|()| vec![0.0; self.rows()]);
        let mut starts = vec![0; self.columns() + 1];
        let (mut indices, mut values) = (vec![0; entries], vec![0.0; entries]);
        let ([mut columns, mut rows, mut count, mut sense], mut offset) = ([0; 4], 0.0);
        // SAFETY: each array has the length that HiGHS has just given. Null ones are skipped.
        let status = unsafe {
            highs::Highs_getLp(
                self.highs,
                BY_COLUMN,
                &raw mut columns,
                &raw mut rows,
                &raw mut count,
                &raw mut sense,
                &raw mut offset,
                costs.as_mut_ptr(),
                lower.as_mut_ptr(),
                upper.as_mut_ptr(),
                row_lower.as_mut_ptr(),
                row_upper.as_mut_ptr(),
                starts.as_mut_ptr(),
                indices.as_mut_ptr(),
                values.as_mut_ptr(),
                null_mut(),
            );
            highs::Highs_passLp(
                copy.highs,
                columns,
                rows,
                count,
                BY_COLUMN,
                sense,
                offset,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                row_lower.as_ptr(),
                row_upper.as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            )
        };
        checked(status, "copying the program")?;
        let (mut columns, mut rows) = (vec![0; self.columns()], vec![0; self.rows()]);
        // SAFETY: the arrays have an entry for each column or row of both programs.
        unsafe {
            // A basis only saves work, so the copy can do without.
            let status = highs::Highs_getBasis(self.highs, columns.as_mut_ptr(), rows.as_mut_ptr());
            if status != highs::STATUS_ERROR {
                highs::Highs_setBasis(copy.highs, columns.as_ptr(), rows.as_ptr());
            }
        }
        Ok(copy)
    }

    /// The best whole values below `ceiling` that `max_nodes` find, or none, and the iterations.
    pub(crate) fn solve_in_integers(
        mut self,
        ceiling: f64,
        max_nodes: u16,
        limits: &Limits,
    ) -> Result<(Vec<f64>, u64), FlowError> {
        let kinds = vec![INTEGER; self.columns()];
        let last = kinds.len() as HighsInt - 1;
        // SAFETY: the array covers the range, and the names are C strings.
        let status = unsafe {
            for (option, value) in [
                (c"objective_bound", ceiling),
                (c"mip_rel_gap", 0.0),
                // Some steps of the search do not look at the callback.
                (c"time_limit", limits.remaining().as_secs_f64()),
            ] {
                highs::Highs_setDoubleOptionValue(self.highs, option.as_ptr(), value);
            }
            highs::Highs_changeColsIntegralityByRange(self.highs, 0, last, kinds.as_ptr())
        };
        checked(status, "making columns integer")?;
        self.set_number(c"mip_max_nodes", max_nodes.into());
        self.set_text(c"presolve", c"off");
        self.run_as_set(limits);
        let is_solved = self.info(c"primal_solution_status") == FEASIBLE;
        Ok((if is_solved { self.solution().primal } else { Vec::new() }, self.iterations()))
    }
}
