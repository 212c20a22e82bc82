//! The rows of the master problem, and multipliers for them.
//!
//! Both are numbered alike: row 0 counts the paths of the first block and row `i` covers item `i`.
//! The rows of the other blocks follow, and then the cuts.

use std::ops::RangeInclusive;
use std::sync::Arc;

use colim_core::Path;
use rustc_hash::FxHashMap;

use crate::{CutIndex, Scale, SharedCut};

/// The row that counts the paths of the first block.
pub const PATH_ROW: usize = 0;

/// The row that counts the paths of `block`.
pub(crate) fn block_row(items: usize, block: usize) -> usize {
    if block == 0 { PATH_ROW } else { items + block }
}

/// What a flow must satisfy besides conservation.
#[derive(Clone, Debug)]
pub struct Constraints {
    /// Items `1..=items` are each covered once.
    pub items: usize,
    /// By block: how many of its paths a solution may have. Not empty.
    pub blocks: Vec<RangeInclusive<usize>>,
    /// The cuts in force.
    pub cuts: Vec<SharedCut>,
    /// The units of costs and multipliers.
    pub scale: Scale,
}

impl Constraints {
    /// The rows of one block with so many `paths`, without cuts.
    pub fn new(items: usize, paths: RangeInclusive<usize>, scale: Scale) -> Self {
        Self { items, blocks: vec![paths], cuts: Vec::new(), scale }
    }

    /// How many paths a solution may have in all.
    pub fn paths(&self) -> RangeInclusive<usize> {
        let fewest = self.blocks.iter().map(RangeInclusive::start).sum();
        fewest..=self.blocks.iter().map(RangeInclusive::end).sum()
    }

    /// The row of the first cut.
    pub fn first_cut_row(&self) -> usize {
        self.items + self.blocks.len()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.first_cut_row() + self.cuts.len()
    }

    /// The values that the left-hand side of `row` may take.
    pub fn range(&self, row: usize) -> RangeInclusive<f64> {
        match row.checked_sub(self.first_cut_row()) {
            Some(cut) => self.cuts[cut].rhs() as f64..=f64::INFINITY,
            None if (1..=self.items).contains(&row) => 1.0..=1.0,
            None => {
                let paths = &self.blocks[row.saturating_sub(self.items)];
                *paths.start() as f64..=*paths.end() as f64
            }
        }
    }

    /// How many of the `earlier` cuts are still the first ones, in order, and the rows that the
    /// others had.
    pub fn changes_from(&self, earlier: &[SharedCut]) -> (usize, Vec<usize>) {
        let (mut kept, mut dropped) = (0, Vec::new());
        for (row, cut) in (self.first_cut_row()..).zip(earlier) {
            if self.cuts.get(kept).is_some_and(|wanted| Arc::ptr_eq(wanted, cut)) {
                kept += 1;
            } else {
                dropped.push(row);
            }
        }
        (kept, dropped)
    }

    /// A builder of the columns of these constraints.
    pub fn columns(&self) -> Columns {
        let cuts = CutIndex::new(self.items, &self.cuts);
        Columns { items: self.items, first_cut_row: self.first_cut_row(), cuts }
    }
}

/// The slope of the bound in the multiplier `value` of a row with this `range`, if the paths
/// chosen under it add up to `activity` in that row.
#[inline]
pub fn slope(range: &RangeInclusive<f64>, value: f64, activity: f64) -> f64 {
    let side = match value {
        _ if value > 0.0 => *range.start(),
        _ if value < 0.0 => *range.end(),
        _ => activity.max(*range.start()).min(*range.end()),
    };
    side - activity
}

/// Turns paths into columns of the constraint matrix.
pub struct Columns {
    items: usize,
    first_cut_row: usize,
    cuts: CutIndex,
}

impl Columns {
    /// The non-zero coefficients of `path`, each row once.
    pub fn of(&mut self, path: &Path) -> Vec<(usize, f64)> {
        let mut items: Vec<_> = path.items().collect();
        items.sort_unstable();
        let mut column = vec![(block_row(self.items, path.block), 1.0)];
        column.extend(items.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64)));
        self.cuts.coefficients(path, |cut, coefficient| {
            column.push((self.first_cut_row + cut, f64::from(coefficient)));
        });
        column
    }
}

/// A multiplier for each row, in the real units of [`Scale`]. Any values give a valid bound.
#[derive(Clone, Debug, Default)]
pub struct Multipliers {
    /// By row.
    pub values: Vec<f64>,
    /// The cuts that the last values belong to.
    pub cuts: Vec<SharedCut>,
}

impl Multipliers {
    /// The multipliers `values` for the rows of `constraints`; those missing are zero.
    pub fn new(constraints: &Constraints, mut values: Vec<f64>) -> Self {
        values.resize(constraints.rows(), 0.0);
        Self { values, cuts: constraints.cuts.clone() }
    }

    /// Each cut with its multiplier.
    pub fn of_cuts(&self) -> impl Iterator<Item = (&SharedCut, f64)> {
        let values = &self.values[self.values.len() - self.cuts.len()..];
        self.cuts.iter().zip(values.iter().copied())
    }

    /// These multipliers after cuts came and went. A new cut starts at zero, unless it takes the
    /// place of a rank-1 cut that remembered less.
    pub fn carried_to(&self, constraints: &Constraints) -> Self {
        let mut values = self.values[..self.values.len() - self.cuts.len()].to_vec();
        values.resize(constraints.first_cut_row(), 0.0);
        values.resize(constraints.rows(), 0.0);
        let cuts = || constraints.cuts.iter().zip(constraints.first_cut_row()..);
        let rows: FxHashMap<_, _> = cuts().map(|(cut, row)| (Arc::as_ptr(cut), row)).collect();
        let heirs: FxHashMap<_, _> =
            cuts().filter_map(|(cut, row)| Some((cut.rank_one_weights()?, row))).collect();
        for (cut, value) in self.of_cuts() {
            let heir = || heirs.get(&cut.rank_one_weights()?);
            if let Some(&row) = rows.get(&Arc::as_ptr(cut)).or_else(heir) {
                // Rounding can leave one of an LP just below zero, where the bound is not finite.
                values[row] += value.max(0.0);
            }
        }
        Self::new(constraints, values)
    }

    /// The sum of the multipliers over a column.
    pub fn dot(&self, column: &[(usize, f64)]) -> f64 {
        column.iter().map(|&(row, coefficient)| self.values[row] * coefficient).sum()
    }
}
