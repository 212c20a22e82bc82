//! The simplex method for small programs with dense rows, which change between solves.
//!
//! Under hundreds of rank-1 cuts a sparse factorisation fills in, and HiGHS makes a new one after
//! every change. The inverse of the basis is then cheaper to keep in full. It outlives changes and
//! copies, and gives exact steepest edges.
//!
//! Each row has a slack, which takes the value and the limits of the row. So all rows sum to zero.

mod basis;
mod inverse;
mod iterations;
#[cfg(test)]
mod tests;

use colim_core::{Limits, Stop};

use crate::{Column, Row, Solution};
use inverse::Inverse;
use iterations::End;

/// A value or a reduced cost may be wrong by this much.
const TOLERANCE: f64 = 1e-8;
/// Against stalling, values or costs are first perturbed by about this much, and then ever less.
const PERTURBATION: f64 = 1e-6;
const FADING: f64 = 0.1;
/// So often may the primal and the dual method take turns.
const MAX_PHASES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// With its position in the basis.
    Basic(usize),
    AtLower,
    AtUpper,
}

#[derive(Clone, Debug)]
struct Variable {
    cost: f64,
    lower: f64,
    upper: f64,
    /// By row. They are small whole numbers.
    entries: Vec<(u32, f32)>,
    status: Status,
    value: f64,
    reduced_cost: f64,
}

impl Variable {
    fn new(cost: f64, (lower, upper): (f64, f64), entries: Vec<(u32, f32)>) -> Self {
        let (value, reduced_cost) = Default::default();
        Self { cost, lower, upper, entries, status: Status::AtLower, value, reduced_cost }
    }

    fn column(&self) -> impl Iterator<Item = (usize, f64)> {
        self.entries.iter().map(|&(row, value)| (row as usize, value.into()))
    }

    fn position(&self) -> Option<usize> {
        if let Status::Basic(position) = self.status { Some(position) } else { None }
    }

    /// The way in which it would enter the basis, or zero if it cannot.
    fn direction(&self) -> f64 {
        match self.status {
            Status::AtLower if self.lower < self.upper => 1.0,
            Status::AtUpper if self.lower < self.upper => -1.0,
            _ => 0.0,
        }
    }

    /// How far it is above its upper limit, or minus how far below its lower one.
    fn excess(&self) -> f64 {
        self.value - self.value.max(self.lower).min(self.upper)
    }

    fn is_improving(&self) -> bool {
        self.direction() * self.reduced_cost < -TOLERANCE
    }
}

/// A minimisation problem with its basis. Each row must have a finite lower limit.
#[derive(Clone)]
pub(crate) struct Simplex {
    /// The slacks, and then the columns.
    variables: Vec<Variable>,
    /// By position: the number of its variable.
    basis: Vec<usize>,
    inverse: Inverse,
    /// Since the last solve began.
    iterations: u64,
    pub work: u64,
}

impl Default for Simplex {
    fn default() -> Self {
        let (variables, basis, iterations, work) = Default::default();
        Self { variables, basis, inverse: Inverse::of_slacks(0), iterations, work }
    }
}

/// By index below `count`: its new number once those in the sorted list `deleted` are gone.
fn renumbering(count: usize, deleted: &[usize]) -> Vec<Option<usize>> {
    (0..count).map(|old| deleted.binary_search(&old).err().map(|before| old - before)).collect()
}

impl Simplex {
    pub fn rows(&self) -> usize {
        self.basis.len()
    }

    /// The rows without their entries, and the columns.
    pub fn parts(&self) -> (Vec<Row>, Vec<Column>) {
        let (slacks, columns) = self.variables.split_at(self.rows());
        let row = |slack: &Variable| Row { range: slack.lower..=slack.upper, entries: Vec::new() };
        let column = |own: &Variable| Column {
            cost: own.cost,
            upper: own.upper,
            entries: own.column().collect(),
        };
        (slacks.iter().map(row).collect(), columns.iter().map(column).collect())
    }

    pub fn add_columns(&mut self, columns: &[Column]) {
        self.variables.extend(columns.iter().map(|Column { cost, upper, entries }| {
            let entries = entries.iter().map(|&(row, value)| (row as u32, value as f32));
            Variable::new(*cost, (0.0, *upper), entries.collect())
        }));
    }

    pub fn add_rows(&mut self, rows: &[Row]) {
        let first = self.rows();
        let (mut slacks, mut in_basis) = (Vec::new(), Vec::new());
        for (number, row) in (first..).zip(rows) {
            let mut basic = Vec::new();
            for &(column, value) in &row.entries {
                let variable = &mut self.variables[first + column];
                variable.entries.push((number as u32, value as f32));
                basic.extend(variable.position().map(|position| (position as u32, value as f32)));
            }
            let limits = row.range.clone().into_inner();
            let slack = Variable::new(0.0, limits, vec![(number as u32, -1.0)]);
            slacks.push(Variable { status: Status::Basic(number), ..slack });
            in_basis.push(basic);
        }
        self.inverse.extend(&in_basis);
        self.variables.splice(first..first, slacks);
        self.list_basis();
    }

    /// They are in increasing order.
    pub fn delete_columns(&mut self, columns: &[usize]) {
        let deleted: Vec<_> = columns.iter().map(|column| self.rows() + column).collect();
        deleted.iter().for_each(|&variable| self.force_out(variable));
        self.delete_variables(&deleted);
    }

    /// They are in increasing order.
    pub fn delete_rows(&mut self, rows: &[usize]) {
        rows.iter().for_each(|&slack| self.force_in(slack, rows));
        let mut gone: Vec<_> =
            rows.iter().filter_map(|&row| self.variables[row].position()).collect();
        gone.sort_unstable();
        let [numbers, positions] = [rows, &gone].map(|list| renumbering(self.rows(), list));
        self.inverse.renumber(&positions);
        for Variable { entries, status, .. } in &mut self.variables {
            entries
                .retain_mut(|(row, _)| numbers[*row as usize].map(|n| *row = n as u32).is_some());
            if let Status::Basic(position) = status {
                *position = positions[*position].unwrap_or_default();
            }
        }
        self.delete_variables(rows);
    }

    fn delete_variables(&mut self, deleted: &[usize]) {
        let mut numbers = renumbering(self.variables.len(), deleted).into_iter();
        self.variables.retain(|_| numbers.next().flatten().is_some());
        self.list_basis();
    }

    /// Holds columns at zero.
    pub fn close_columns(&mut self, columns: &[usize]) {
        let first = self.rows();
        columns.iter().for_each(|column| self.variables[first + column].upper = 0.0);
    }

    /// Changes the costs of the first columns.
    pub fn set_costs(&mut self, costs: &[f64]) {
        let columns = self.variables.iter_mut().skip(self.basis.len());
        columns.zip(costs).for_each(|(column, &cost)| column.cost = cost);
    }

    /// `None` if the program has no optimum, or if rounding errors hide it.
    pub fn solve(&mut self, limits: &Limits) -> Result<Option<Solution>, Stop> {
        (self.iterations, self.work) = (0, 0);
        let mut perturbation = PERTURBATION;
        for _ in 0..MAX_PHASES {
            let end = if !self.set_values() {
                End::Inexact
            } else if self.variables.iter().any(|own| own.excess().abs() > TOLERANCE) {
                self.dual_phase(perturbation, limits)?
            } else if self.variables.iter().any(Variable::is_improving) {
                self.primal_phase(perturbation, limits)?
            } else {
                return Ok(Some(self.solution()));
            };
            match end {
                End::Optimal => perturbation *= FADING,
                End::Inexact => self.invert(limits)?,
                End::Failed => break,
            }
        }
        Ok(None)
    }

    fn solution(&self) -> Solution {
        let (slacks, columns) = self.variables.split_at(self.rows());
        Solution {
            value: columns.iter().map(|column| column.cost * column.value).sum(),
            primal: columns.iter().map(|column| column.value).collect(),
            reduced_costs: columns.iter().map(|column| column.reduced_cost).collect(),
            duals: slacks.iter().map(|slack| slack.reduced_cost).collect(),
            iterations: self.iterations,
        }
    }
}
