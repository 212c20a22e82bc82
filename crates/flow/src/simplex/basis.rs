//! Changes to the basis, and the solution that it stands for.

use colim_core::{Limits, Stop};

use super::inverse::{Inverse, sparse_dot};
use super::{Simplex, Status};

/// An inverse that leaves more than this share of a right-hand side is made afresh.
const MAX_RESIDUAL: f64 = 1e-7;
/// A column with no larger pivot depends on those before it.
const SINGULAR: f64 = 1e-7;
/// A unit of work reads or writes this many entries of the inverse.
pub(super) const ENTRIES_PER_WORK: u64 = 10;

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// The index of the entry of greatest size, among those that are `eligible`.
fn best_pivot(entries: &[f64], eligible: impl Fn(usize) -> bool) -> Option<usize> {
    let indices = (0..entries.len()).filter(|&index| eligible(index));
    indices.max_by(|&a, &b| entries[a].abs().total_cmp(&entries[b].abs()))
}

impl Simplex {
    /// Lets the list of the basis follow the variables.
    pub(super) fn list_basis(&mut self) {
        let basic = || self.variables.iter().zip(0..).filter_map(|(v, n)| Some((v.position()?, n)));
        self.basis.resize(basic().count(), 0);
        basic().for_each(|(position, number)| self.basis[position] = number);
    }

    /// The column of a variable in terms of the basis.
    pub(super) fn in_basis(&self, variable: usize) -> Vec<f64> {
        self.inverse.times(self.variables[variable].column())
    }

    /// Gives a `position`, with its `row` of the inverse, to the variable `entering`, with its
    /// `column` in terms of the basis. Returns what [`Inverse::pivot`] does.
    pub(super) fn exchange(
        &mut self,
        (position, row): (usize, &[f64]),
        (entering, column): (usize, &[f64]),
        leaves_as: Status,
    ) -> Vec<f64> {
        let leaving = std::mem::replace(&mut self.basis[position], entering);
        self.variables[leaving].status = leaves_as;
        self.variables[entering].status = Status::Basic(position);
        self.work += self.inverse.size() as u64 / ENTRIES_PER_WORK;
        self.inverse.pivot((position, row), column, (entering < row.len()).then_some(entering))
    }

    /// Makes `slack` basic, in the place of none of the sorted `slacks`.
    pub(super) fn force_in(&mut self, slack: usize, slacks: &[usize]) {
        if self.variables[slack].position().is_some() {
            return;
        }
        let column = self.in_basis(slack);
        let may_leave = |position: usize| slacks.binary_search(&self.basis[position]).is_err();
        if let Some(position) = best_pivot(&column, may_leave) {
            let row = self.inverse.row(position);
            self.exchange((position, &row), (slack, &column), Status::AtLower);
        }
    }

    /// Puts a slack in the place of `variable`, if that is basic.
    pub(super) fn force_out(&mut self, variable: usize) {
        let Some(position) = self.variables[variable].position() else { return };
        let row = self.inverse.row(position);
        if let Some(slack) = best_pivot(&row, |_| true) {
            self.exchange((position, &row), (slack, &self.in_basis(slack)), Status::AtLower);
        }
    }

    /// Makes the inverse afresh, by pivoting the basic columns into the slacks.
    pub(super) fn invert(&mut self, limits: &Limits) -> Result<(), Stop> {
        let rows = self.rows();
        let mut columns: Vec<_> = self.basis.iter().copied().filter(|&own| own >= rows).collect();
        columns.sort_by_key(|&column| self.variables[column].entries.len());
        columns.iter().for_each(|&column| self.variables[column].status = Status::AtLower);
        let take =
            |row: usize| std::mem::replace(&mut self.variables[row].status, Status::Basic(row));
        let wanted: Vec<_> = (0..rows).map(take).collect();
        (self.inverse, self.basis) = (Inverse::of_slacks(rows), (0..rows).collect());
        for entering in columns {
            limits.check()?;
            let column = self.in_basis(entering);
            let is_free =
                |at: usize| self.basis[at] == at && !matches!(wanted[at], Status::Basic(_));
            if let Some(at) = best_pivot(&column, is_free).filter(|&at| column[at].abs() > SINGULAR)
            {
                self.exchange((at, &self.inverse.row(at)), (entering, &column), wanted[at]);
            }
        }
        Ok(())
    }

    /// Sets the values and the reduced costs, which also ends any perturbation. Returns whether the
    /// inverse is still exact enough.
    pub(super) fn set_values(&mut self) -> bool {
        for variable in &mut self.variables {
            variable.value = match variable.status {
                Status::Basic(_) => 0.0,
                Status::AtLower => variable.lower,
                Status::AtUpper => variable.upper,
            };
        }
        // The second step mends the rounding errors of the first.
        let mut duals = vec![0.0; self.rows()];
        let [first, second] = [(); 2].map(|()| [self.mend_values(), self.mend_duals(&mut duals)]);
        for variable in &mut self.variables {
            variable.reduced_cost = match variable.status {
                Status::Basic(_) => 0.0,
                _ => variable.cost - sparse_dot(&duals, &variable.entries),
            };
            self.work += 2 * variable.entries.len() as u64;
        }
        self.work += 3 * self.inverse.size() as u64 / ENTRIES_PER_WORK;
        first.iter().zip(second).all(|(first, second)| second <= MAX_RESIDUAL * first.max(1.0))
    }

    /// Moves the basic variables so that each row sums to zero. Returns how far off the worst was.
    fn mend_values(&mut self) -> f64 {
        let mut sums = vec![0.0; self.rows()];
        for variable in self.variables.iter().filter(|variable| variable.value != 0.0) {
            variable.column().for_each(|(row, entry)| sums[row] += entry * variable.value);
        }
        self.move_basis(1.0, &self.inverse.times(sums.iter().copied().enumerate()));
        largest(&sums)
    }

    /// Moves `duals` so that no basic variable has a reduced cost. Returns the largest that was.
    fn mend_duals(&self, duals: &mut [f64]) -> f64 {
        let basic = self.basis.iter().map(|&number| &self.variables[number]);
        let costs: Vec<_> = basic.map(|own| own.cost - sparse_dot(duals, &own.entries)).collect();
        let steps = self.inverse.transposed_times(&costs);
        duals.iter_mut().zip(steps).for_each(|(dual, step)| *dual += step);
        largest(&costs)
    }

    /// Makes up for a `step` of the variable that has this `column` in terms of the basis.
    pub(super) fn move_basis(&mut self, step: f64, column: &[f64]) {
        for (&number, entry) in self.basis.iter().zip(column) {
            self.variables[number].value -= step * entry;
        }
    }
}
