//! The inverse of a basis, held in full.

use colim_diagram::vectorised;

/// A smaller entry is rounding noise.
const ZERO: f64 = 1e-13;

#[derive(Clone)]
enum Column {
    /// That of a row whose slack is basic at this position. Its only entry is minus one, there.
    Unit(usize),
    /// By position in the basis.
    Dense(Vec<f64>),
}

/// It has a row for each position in the basis, and a column for each row of the program.
///
/// No sum depends on the width of a vector, so all instruction sets give the same result.
#[derive(Clone)]
pub(super) struct Inverse {
    columns: Vec<Column>,
}

fn denoised(entry: f64) -> f64 {
    if entry.abs() > ZERO { entry } else { 0.0 }
}

#[inline(always)]
fn add_scaled(target: &mut [f64], factor: f64, other: &[f64]) {
    for (target, other) in target.iter_mut().zip(other) {
        *target += factor * other;
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The product of a dense vector and the `entries` of a sparse one.
#[inline]
pub(super) fn sparse_dot(dense: &[f64], entries: &[(u32, f32)]) -> f64 {
    let term = |&(index, value): &(u32, f32)| dense[index as usize] * f64::from(value);
    let (blocks, rest) = entries.as_chunks::<4>();
    let mut sums = [rest.iter().map(term).sum(), 0.0, 0.0, 0.0];
    for block in blocks {
        (0..4).for_each(|lane| sums[lane] += term(&block[lane]));
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

impl Inverse {
    /// That of the slacks of so many `rows`, in order.
    pub fn of_slacks(rows: usize) -> Self {
        Self { columns: (0..rows).map(Column::Unit).collect() }
    }

    /// The entries that it stores.
    pub fn size(&self) -> usize {
        let dense = self.columns.iter().filter(|column| matches!(column, Column::Dense(_)));
        dense.count() * self.columns.len()
    }

    pub fn row(&self, position: usize) -> Vec<f64> {
        let entry = |column: &Column| match column {
            &Column::Unit(own) if own == position => -1.0,
            Column::Unit(_) => 0.0,
            Column::Dense(entries) => denoised(entries[position]),
        };
        self.columns.iter().map(entry).collect()
    }

    /// Its product with a column, whose `entries` are by row of the program.
    pub fn times(&self, entries: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut product = vec![0.0; self.columns.len()];
        vectorised(
            #[inline(always)]
            || {
                for (row, factor) in entries {
                    match &self.columns[row] {
                        &Column::Unit(position) => product[position] -= factor,
                        Column::Dense(column) => add_scaled(&mut product, factor, column),
                    }
                }
            },
        );
        product
    }

    /// The product of its transpose with a `vector` by position.
    pub fn transposed_times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.columns.len()];
        vectorised(
            #[inline(always)]
            || {
                for (entry, column) in product.iter_mut().zip(&self.columns) {
                    *entry = match column {
                        &Column::Unit(position) => -vector[position],
                        Column::Dense(column) => dot(column, vector),
                    };
                }
            },
        );
        product
    }

    /// The squared length of each row.
    pub fn row_norms(&self) -> Vec<f64> {
        let mut norms = vec![0.0; self.columns.len()];
        for column in &self.columns {
            match column {
                &Column::Unit(position) => norms[position] += 1.0,
                Column::Dense(column) => {
                    norms.iter_mut().zip(column).for_each(|(norm, entry)| *norm += entry * entry);
                }
            }
        }
        norms
    }

    /// Gives `position`, which has this `row`, to a variable whose column [`Self::times`] has turned
    /// into `entering`. If that is a slack, `slack` is its row of the program.
    ///
    /// Returns the product of the old inverse with `row`, which comes with the same pass.
    pub fn pivot(
        &mut self,
        (position, row): (usize, &[f64]),
        entering: &[f64],
        slack: Option<usize>,
    ) -> Vec<f64> {
        let mut product = vec![0.0; row.len()];
        // Products of noise would sink to subnormal numbers, which are slow.
        let entering = Vec::from_iter(entering.iter().map(|&entry| denoised(entry)));
        vectorised(
            #[inline(always)]
            || {
                for (column, &entry) in self.columns.iter_mut().zip(row) {
                    if let Column::Unit(own) = *column
                        && own == position
                    {
                        let unit = (0..row.len()).map(|at| if at == own { -1.0 } else { 0.0 });
                        *column = Column::Dense(unit.collect());
                    }
                    let (Column::Dense(column), true) = (column, entry != 0.0) else { continue };
                    let factor = entry / entering[position];
                    for ((own, sum), other) in column.iter_mut().zip(&mut product).zip(&entering) {
                        *sum += entry * *own;
                        *own -= factor * other;
                    }
                    column[position] = factor;
                }
            },
        );
        slack.into_iter().for_each(|slack| self.columns[slack] = Column::Unit(position));
        product
    }

    /// Appends rows to the program, and their slacks to the basis. Each has its entries by position.
    pub fn extend(&mut self, rows: &[Vec<(u32, f32)>]) {
        for column in &mut self.columns {
            if let Column::Dense(column) = column {
                let more: Vec<_> = rows.iter().map(|row| sparse_dot(column, row)).collect();
                column.extend(more);
            }
        }
        let first = self.columns.len();
        self.columns.extend((first..first + rows.len()).map(Column::Unit));
    }

    /// Removes the rows of the program whose slacks are at the positions that have no new number.
    pub fn renumber(&mut self, positions: &[Option<usize>]) {
        self.columns.retain_mut(|column| match column {
            Column::Unit(position) => positions[*position].map(|new| *position = new).is_some(),
            Column::Dense(column) => {
                let mut positions = positions.iter();
                column.retain(|_| positions.next().is_some_and(Option::is_some));
                true
            }
        });
    }
}
