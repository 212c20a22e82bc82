//! The primal and the dual simplex method, with the steepest edges of Forrest and Goldfarb and the
//! ratio test of Harris.

use colim_core::{Limits, Stop};
use fastrand::Rng;

use super::basis::ENTRIES_PER_WORK;
use super::inverse::sparse_dot;
use super::{Simplex, Status, TOLERANCE, Variable};

/// No smaller entry is a pivot.
const MIN_PIVOT: f64 = 1e-7;
/// The pivot is computed from its row and from its column, which may differ by this share.
const PIVOT_ERROR: f64 = 1e-6;
/// Keeps rounding errors from making an edge look far steeper than it is.
const MIN_NORM: f64 = 1e-6;
/// A phase with this many iterations for each variable is taken to be cycling.
const ITERATIONS_PER_VARIABLE: usize = 20;

/// How a phase has ended.
pub(super) enum End {
    /// For the perturbed program.
    Optimal,
    /// The inverse has to be made afresh.
    Inexact,
    Failed,
}

/// What limits a step: the `room` of an `index` shrinks at a `rate`.
#[derive(Clone, Copy)]
struct Blocker {
    index: usize,
    room: f64,
    rate: f64,
}

/// Of the blockers that come first within the tolerance, the one with the largest pivot.
fn ratio_test(blockers: impl Iterator<Item = Blocker>) -> Option<Blocker> {
    let blockers: Vec<_> = blockers.filter(|own| own.rate > MIN_PIVOT).collect();
    let reach = |own: &Blocker| (own.room.max(0.0) + TOLERANCE / 2.0) / own.rate;
    let longest = blockers.iter().map(reach).fold(f64::MAX, f64::min);
    let first = blockers.into_iter().filter(|own| own.room <= longest * own.rate);
    first.max_by(|a, b| a.rate.total_cmp(&b.rate))
}

/// The candidate with the greatest slope, given as its rise and the square of its length.
fn steepest(candidates: impl Iterator<Item = (usize, f64, f64)>) -> Option<usize> {
    let slopes = candidates.map(|(index, rise, norm)| (index, rise * rise / norm));
    slopes.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

fn norm(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry * entry).sum()
}

/// A position in the basis, whose variable is about to leave.
struct PivotRow {
    position: usize,
    /// Its row of the inverse.
    inverse: Vec<f64>,
    /// Its row of the tableau: the variables that can enter, with their entries.
    entries: Vec<(usize, f64)>,
}

impl Simplex {
    /// Makes the values feasible. Costs are shifted as far as it takes to start.
    pub(super) fn dual_phase(&mut self, perturbation: f64, limits: &Limits) -> Result<End, Stop> {
        let mut rng = Rng::with_seed(0);
        for number in 0..self.variables.len() {
            if self.variables[number].is_improving() && self.variables[number].upper.is_finite() {
                self.flip(number, &self.in_basis(number));
            }
            let variable = &mut self.variables[number];
            let room = (variable.direction() * variable.reduced_cost).max(0.0);
            variable.reduced_cost =
                variable.direction() * (room + perturbation * (1.0 + rng.f64()));
        }
        let mut norms = self.inverse.row_norms();
        for _ in 0..ITERATIONS_PER_VARIABLE * self.variables.len() {
            limits.check()?;
            let excess = |position: usize| self.variables[self.basis[position]].excess();
            let all = (0..self.rows()).map(|at| (at, excess(at), norms[at]));
            let Some(position) = steepest(all.filter(|own| own.1.abs() > TOLERANCE)) else {
                return Ok(End::Optimal);
            };
            let excess = excess(position);
            let row = self.pivot_row(position);
            let blocker = |&(index, entry): &(usize, f64)| {
                let own = &self.variables[index];
                let rate = own.direction() * excess.signum() * entry;
                Blocker { index, room: own.direction() * own.reduced_cost, rate }
            };
            let Some(Blocker { index: entering, room, .. }) =
                ratio_test(row.entries.iter().map(blocker))
            else {
                return Ok(End::Failed);
            };
            if room < 0.0 {
                self.variables[entering].reduced_cost = 0.0;
            }
            let column = self.in_basis(entering);
            let leaves_as = if excess > 0.0 { Status::AtUpper } else { Status::AtLower };
            let step = excess / column[position];
            let Some(products) = self.iterate(&row, (entering, &column), step, leaves_as) else {
                return Ok(End::Inexact);
            };
            let own = norm(&row.inverse);
            for ((norm, entry), product) in norms.iter_mut().zip(&column).zip(products) {
                let ratio = entry / column[position];
                *norm = (*norm + ratio * (ratio * own - 2.0 * product)).max(MIN_NORM);
            }
            norms[position] = own / column[position].powi(2);
        }
        Ok(End::Failed)
    }

    /// Makes the reduced costs feasible, from feasible values.
    pub(super) fn primal_phase(&mut self, perturbation: f64, limits: &Limits) -> Result<End, Stop> {
        let mut rng = Rng::with_seed(0);
        for &number in &self.basis {
            let Variable { value, lower, upper, .. } = &mut self.variables[number];
            let margin = (perturbation * (1.0 + rng.f64())).min((*upper - *lower) / 2.0);
            *value = value.max(*lower + margin).min(*upper - margin);
        }
        // Most variables never improve, and so never need theirs.
        let mut norms = vec![None; self.variables.len()];
        for _ in 0..ITERATIONS_PER_VARIABLE * self.variables.len() {
            limits.check()?;
            let Some(entering) = self.entering_variable(&mut norms) else {
                return Ok(End::Optimal);
            };
            let column = self.in_basis(entering);
            let own = &self.variables[entering];
            let (direction, width) = (own.direction(), own.upper - own.lower);
            let blocker = |(index, (&number, entry)): (usize, (&usize, &f64))| {
                let Variable { value, lower, upper, .. } = self.variables[number];
                let room = if direction * entry > 0.0 { value - lower } else { upper - value };
                Blocker { index, room, rate: entry.abs() }
            };
            match ratio_test(self.basis.iter().zip(&column).enumerate().map(blocker)) {
                Some(Blocker { index: position, room, rate }) if room < width * rate => {
                    let row = self.pivot_row(position);
                    self.update_norms(&mut norms, &row, &column);
                    let falls = direction * column[position] > 0.0;
                    let leaves_as = if falls { Status::AtLower } else { Status::AtUpper };
                    let step = direction * room.max(0.0) / rate;
                    if self.iterate(&row, (entering, &column), step, leaves_as).is_none() {
                        return Ok(End::Inexact);
                    }
                }
                _ if width.is_finite() => self.flip(entering, &column),
                _ => break,
            }
        }
        Ok(End::Failed)
    }

    /// The improving variable with the steepest edge. Fills in the `norms` that this needs.
    fn entering_variable(&mut self, norms: &mut [Option<f64>]) -> Option<usize> {
        let mut columns_read = 0;
        let improving = self.variables.iter().enumerate().filter(|(_, own)| own.is_improving());
        let entering = steepest(improving.map(|(number, own)| {
            let measure = || {
                columns_read += own.entries.len();
                1.0 + norm(&self.in_basis(number))
            };
            (number, own.reduced_cost, *norms[number].get_or_insert_with(measure))
        }));
        self.work += (columns_read * self.rows()) as u64 / ENTRIES_PER_WORK;
        entering
    }

    /// Makes `norms` those of the edges after a pivot on `row` and `column`.
    fn update_norms(&mut self, norms: &mut [Option<f64>], row: &PivotRow, column: &[f64]) {
        let (products, own) = (self.inverse.transposed_times(column), 1.0 + norm(column));
        for &(number, entry) in &row.entries {
            let Some(norm) = &mut norms[number] else { continue };
            let (ratio, entries) = (entry / column[row.position], &self.variables[number].entries);
            let change = ratio * (ratio * own - 2.0 * sparse_dot(&products, entries));
            *norm = (*norm + change).max(1.0 + ratio * ratio);
            self.work += entries.len() as u64 / 2;
        }
        norms[self.basis[row.position]] = Some(own / column[row.position].powi(2));
        self.work += self.inverse.size() as u64 / ENTRIES_PER_WORK / 2;
    }

    fn pivot_row(&mut self, position: usize) -> PivotRow {
        let (inverse, mut entries) = (self.inverse.row(position), Vec::new());
        for (number, variable) in self.variables.iter().enumerate() {
            if variable.direction() != 0.0 {
                entries.push((number, sparse_dot(&inverse, &variable.entries)));
                self.work += 15 + variable.entries.len() as u64 / 2;
            }
        }
        PivotRow { position, inverse, entries }
    }

    /// Moves a variable with this `column` to its other limit.
    fn flip(&mut self, number: usize, column: &[f64]) {
        let own = &mut self.variables[number];
        let step = own.direction() * (own.upper - own.lower);
        (own.status, own.value) =
            if step > 0.0 { (Status::AtUpper, own.upper) } else { (Status::AtLower, own.lower) };
        self.move_basis(step, column);
    }

    /// Moves `entering` by `step` and into the basis. Returns what [`Self::exchange`] does, unless
    /// `row` and `column` disagree.
    fn iterate(
        &mut self,
        row: &PivotRow,
        (entering, column): (usize, &[f64]),
        step: f64,
        leaves_as: Status,
    ) -> Option<Vec<f64>> {
        let pivot = column[row.position];
        let by_row = sparse_dot(&row.inverse, &self.variables[entering].entries);
        if (pivot - by_row).abs() > PIVOT_ERROR * pivot.abs() {
            return None;
        }
        self.move_basis(step, column);
        self.variables[entering].value += step;
        let dual_step = self.variables[entering].reduced_cost / pivot;
        for &(number, entry) in &row.entries {
            self.variables[number].reduced_cost -= dual_step * entry;
        }
        let leaving = &mut self.variables[self.basis[row.position]];
        leaving.reduced_cost = -dual_step;
        leaving.value = if leaves_as == Status::AtUpper { leaving.upper } else { leaving.lower };
        self.iterations += 1;
        Some(self.exchange((row.position, &row.inverse), (entering, column), leaves_as))
    }
}
