//! The paths that sweeps have found, as sparse columns.

use std::sync::Arc;

use colim_diagram::{Columns, Constraints, Cut, Diagram, Path, SharedCut};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub(crate) struct Member {
    pub path: Path,
    /// In real units.
    pub cost: f64,
    /// Each row as often as the size of its coefficient. All of a row have the same sign.
    pub rows: Box<[u32]>,
    /// Under the multipliers of the last [`Pool::price`].
    pub reduced_cost: f64,
}

#[derive(Default)]
pub(crate) struct Pool {
    pub members: Vec<Member>,
    /// By row: the sign of its coefficients.
    pub signs: Vec<f64>,
    known: FxHashSet<u64>,
    cuts: Vec<SharedCut>,
}

fn rows_of(path: &Path, columns: &mut Columns) -> Box<[u32]> {
    let repeated =
        |(row, count): (usize, f64)| std::iter::repeat_n(row as u32, count.abs() as usize);
    columns.of(path).into_iter().flat_map(repeated).collect()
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
        self.retain(|member| diagram.contains(&member.path));
        let addresses = |cuts: &[SharedCut]| cuts.iter().map(Arc::as_ptr).collect::<Vec<_>>();
        if addresses(&self.cuts) != addresses(&constraints.cuts) {
            self.cuts.clone_from(&constraints.cuts);
            let size = self.members.len().div_ceil(rayon::current_num_threads()).max(1);
            self.members.par_chunks_mut(size).for_each(|members| {
                let mut columns = constraints.columns();
                members.iter_mut().for_each(|m| m.rows = rows_of(&m.path, &mut columns));
            });
        }
        let sign = |cut: &SharedCut| if matches!(**cut, Cut::Crossing { .. }) { 1.0 } else { -1.0 };
        self.signs = vec![1.0; constraints.first_cut_row()];
        self.signs.extend(self.cuts.iter().map(sign));
    }

    /// Returns how many of the paths were new.
    pub fn add(
        &mut self,
        paths: Vec<Path>,
        constraints: &Constraints,
        columns: &mut Columns,
    ) -> usize {
        let before = self.members.len();
        for path in paths.into_iter().filter(|path| self.known.insert(path.fingerprint())) {
            let (cost, rows) = (constraints.scale.real(path.cost), rows_of(&path, columns));
            self.members.push(Member { path, cost, rows, reduced_cost: 0.0 });
        }
        self.members.len() - before
    }

    pub fn signed(&self, multipliers: &[f64]) -> Vec<f64> {
        multipliers.iter().zip(&self.signs).map(|(value, sign)| value * sign).collect()
    }

    /// Sets the reduced costs, and returns the least.
    pub fn price(&mut self, multipliers: &[f64]) -> f64 {
        let signed = self.signed(multipliers);
        let price = |member: &mut Member| {
            member.reduced_cost = member.cost - sum_over(&member.rows, &signed);
            member.reduced_cost
        };
        self.members.par_iter_mut().with_min_len(2048).map(price).reduce(|| f64::INFINITY, f64::min)
    }

    /// The reduced cost that `count` members are below.
    pub fn quantile(&self, count: usize) -> f64 {
        let mut costs: Vec<_> = self.members.iter().map(|member| member.reduced_cost).collect();
        if count < costs.len() {
            *costs.select_nth_unstable_by(count, f64::total_cmp).1
        } else {
            f64::INFINITY
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&Member) -> bool) {
        self.members
            .retain(|member| keep(member) || !self.known.remove(&member.path.fingerprint()));
    }
}
