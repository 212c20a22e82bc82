//! The paths that pricing passes have found, as sparse columns.

use colim_core::Path;
use colim_diagram::{Columns, Constraints, CutIndex, Diagram, SharedCut};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

const PATHS_PER_ITEM: usize = 25;

/// How many paths a pricing pass over so many `items` should bring to a pool.
pub(crate) fn paths_wanted(items: usize) -> usize {
    items * 3 / 2 + 50
}

#[derive(Clone)]
pub(crate) struct Column {
    pub path: Path,
    /// In real units.
    pub cost: f64,
    /// Each row as often as the size of its coefficient. All of a row have the same sign.
    pub rows: Vec<u32>,
    /// Under the multipliers of the last [`Pool::price`].
    pub reduced_cost: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Pool {
    pub columns: Vec<Column>,
    /// By row: the sign of its coefficients.
    pub signs: Vec<f64>,
    known: FxHashSet<u64>,
    cuts: Vec<SharedCut>,
}

fn repeated(row: usize, coefficient: f64) -> impl Iterator<Item = u32> {
    std::iter::repeat_n(row as u32, coefficient.abs() as usize)
}

pub(crate) fn signed(multipliers: &[f64], signs: &[f64]) -> Vec<f64> {
    multipliers.iter().zip(signs).map(|(value, sign)| value * sign).collect()
}

/// The sum of `values` over `rows`.
#[inline]
pub(crate) fn sum_over(rows: &[u32], values: &[f64]) -> f64 {
    let (blocks, rest) = rows.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for block in blocks {
        (0..4).for_each(|lane| sums[lane] += values[block[lane] as usize]);
    }
    sums.iter().sum::<f64>() + rest.iter().map(|&row| values[row as usize]).sum::<f64>()
}

impl Pool {
    /// Drops the paths that left the diagram, and takes on the cuts of `constraints`.
    pub fn follow(&mut self, diagram: &dyn Diagram, constraints: &Constraints) {
        self.retain(|column| diagram.contains(&column.path));
        self.take_on_cuts(constraints);
    }

    pub fn take_on_cuts(&mut self, constraints: &Constraints) {
        let (kept, dropped) = constraints.changes_from(&self.cuts);
        let (first, new_cuts) = (constraints.first_cut_row() + kept, &constraints.cuts[kept..]);
        let mut numbers = 0..;
        let renumbered: Vec<_> = (0..constraints.first_cut_row() + self.cuts.len())
            .map(|row| dropped.binary_search(&row).err().and_then(|_| numbers.next()))
            .collect();
        let size = self.columns.len().div_ceil(rayon::current_num_threads()).max(1);
        self.columns.par_chunks_mut(size).for_each(|columns| {
            let mut index = CutIndex::new(constraints.items, new_cuts);
            for Column { path, rows, .. } in columns {
                rows.retain_mut(|row| renumbered[*row as usize].map(|new| *row = new).is_some());
                index.coefficients(path, |cut, n| rows.extend(repeated(first + cut, n.into())));
            }
        });
        self.cuts.clone_from(&constraints.cuts);
        let sign = |cut: &SharedCut| if cut.rhs() > 0 { 1.0 } else { -1.0 };
        self.signs = vec![1.0; constraints.first_cut_row()];
        self.signs.extend(self.cuts.iter().map(sign));
    }

    /// Adds the paths that are new.
    pub fn add(&mut self, paths: Vec<Path>, constraints: &Constraints, columns: &mut Columns) {
        for path in paths.into_iter().filter(|path| self.known.insert(path.fingerprint())) {
            let rows =
                columns.of(&path).into_iter().flat_map(|(row, n)| repeated(row, n)).collect();
            let cost = constraints.scale.real(path.cost);
            self.columns.push(Column { path, cost, rows, reduced_cost: 0.0 });
        }
    }

    /// Sets the reduced costs, and returns the work done.
    pub fn price(&mut self, multipliers: &[f64]) -> u64 {
        let signed = signed(multipliers, &self.signs);
        let price = |column: &mut Column| {
            column.reduced_cost = column.cost - sum_over(&column.rows, &signed);
            column.rows.len() as u64 + 20
        };
        self.columns.par_iter_mut().with_min_len(2048).map(price).sum()
    }

    /// How much the prices of the items would have to fall in all, for no path to be negative.
    pub fn infeasibility(&self, items: usize) -> f64 {
        let mut falls = vec![0.0_f64; items + 1];
        for Column { path, reduced_cost, .. } in &self.columns {
            if *reduced_cost < 0.0 {
                let share = -reduced_cost / path.items().count() as f64;
                path.items().for_each(|item| falls[item] = falls[item].max(share));
            }
        }
        falls.iter().sum()
    }

    /// The reduced cost that `count` columns are below.
    pub fn quantile(&self, count: usize) -> f64 {
        let mut costs: Vec<_> = self.columns.iter().map(|column| column.reduced_cost).collect();
        if count < costs.len() {
            *costs.select_nth_unstable_by(count, f64::total_cmp).1
        } else {
            f64::INFINITY
        }
    }

    /// Drops the dearest paths if there are too many for so many `items`.
    pub fn make_room(&mut self, items: usize) {
        let capacity = PATHS_PER_ITEM * items + 2000;
        if self.columns.len() > capacity {
            let threshold = self.quantile(capacity * 3 / 4);
            self.retain(|column| column.reduced_cost <= threshold);
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&Column) -> bool) {
        self.columns
            .retain(|column| keep(column) || !self.known.remove(&column.path.fingerprint()));
    }
}
