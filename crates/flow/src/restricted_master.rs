//! The LP over the paths found so far, kept in step with the diagram and the cuts.

use colim_core::{Limits, Path};
use colim_diagram::{Constraints, CutIndex, Diagram, FlowError, SharedCut};
use rustc_hash::FxHashSet;

use crate::program::Program;
use crate::simplex::Simplex;
use crate::{Algorithm, Column, NO_FLOW, Solution, trust};

/// A reduced cost or a multiplier beyond this shows that its column or row is not basic.
const NOT_BASIC: f64 = 1e-6;

pub(crate) struct RestrictedMaster {
    lp: Program,
    slacks: usize,
    /// By column after the slacks. A path that has left the diagram is `None` until deleted.
    paths: Vec<Option<Path>>,
    known: FxHashSet<u64>,
    /// The cuts, in the order of their rows.
    cuts: Vec<SharedCut>,
    algorithm: Algorithm,
    pub solution: Solution,
}

impl RestrictedMaster {
    pub fn new(constraints: &Constraints) -> Result<Self, FlowError> {
        let mut lp = Program::Dense(Simplex::default());
        lp.add_rows(&trust::first_rows(constraints))?;
        lp.add_columns(&trust::slack_columns(constraints))?;
        let (paths, known, cuts, solution) = Default::default();
        let (slacks, algorithm) = (trust::slacks(constraints), Algorithm::DualSimplex);
        Ok(Self { lp, slacks, paths, known, cuts, algorithm, solution })
    }

    pub fn fork(&self) -> Result<Self, FlowError> {
        let (paths, known, cuts) = (self.paths.clone(), self.known.clone(), self.cuts.clone());
        Ok(Self {
            lp: self.lp.fork()?,
            paths,
            known,
            cuts,
            solution: self.solution.clone(),
            ..*self
        })
    }

    /// Closes the paths that left the diagram, and takes on the cuts of `constraints`, among which
    /// those that stay keep their order and come first.
    pub fn follow(
        &mut self,
        diagram: &dyn Diagram,
        constraints: &Constraints,
    ) -> Result<(), FlowError> {
        let mut closed = Vec::new();
        for (column, path) in (self.slacks..).zip(&mut self.paths) {
            if let Some(path) = path.take_if(|path| !diagram.contains(path)) {
                self.known.remove(&path.fingerprint());
                closed.push(column);
            }
        }
        self.lp.close_columns(&closed)?;

        let (kept, dropped) = constraints.changes_from(&self.cuts);
        self.lp.delete_rows(&dropped)?;
        let new_cuts = &constraints.cuts[kept..];
        let mut rows: Vec<_> = new_cuts.iter().map(|cut| trust::cut_row(cut)).collect();
        let mut index = CutIndex::new(constraints.items, new_cuts);
        for (column, path) in (self.slacks..).zip(&self.paths) {
            if let Some(path) = path {
                index.coefficients(path, |cut, count| {
                    rows[cut].entries.push((column, count.into()))
                });
            }
        }
        self.cuts.clone_from(&constraints.cuts);
        self.algorithm = Algorithm::DualSimplex;
        self.lp.add_rows(&rows)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().flatten()
    }

    pub fn has(&self, path: &Path) -> bool {
        self.known.contains(&path.fingerprint())
    }

    pub fn add(&mut self, paths: Vec<(Path, Column)>) -> Result<(), FlowError> {
        let (paths, columns): (Vec<_>, Vec<_>) = paths.into_iter().unzip();
        self.known.extend(paths.iter().map(Path::fingerprint));
        self.paths.extend(paths.into_iter().map(Some));
        self.lp.add_columns(&columns)
    }

    pub fn set_slack_costs(&mut self, costs: &[f64]) -> Result<(), FlowError> {
        self.lp.set_costs(costs)
    }

    /// Returns the work.
    pub fn solve(&mut self, limits: &Limits) -> Result<u64, FlowError> {
        let algorithm = std::mem::replace(&mut self.algorithm, Algorithm::PrimalSimplex);
        let (solution, work) = self.lp.solve(algorithm, limits)?;
        self.solution = solution;
        Ok(work)
    }

    /// Right after a solve: deletes the closed paths, and the dearest beyond the first `keep`.
    pub fn purge(&mut self, keep: usize) -> Result<(), FlowError> {
        let reduced_costs = &self.solution.reduced_costs[self.slacks..];
        let mut sorted = reduced_costs.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let threshold = sorted.get(keep).map_or(f64::INFINITY, |cost| cost.max(NOT_BASIC));
        let (mut columns, mut deleted) = ((self.slacks..).zip(reduced_costs), Vec::new());
        self.paths.retain(|path| {
            let Some((column, &cost)) = columns.next() else { return true };
            let goes = if path.is_some() { cost > threshold } else { cost.abs() > NOT_BASIC };
            if goes {
                path.iter().for_each(|path| _ = self.known.remove(&path.fingerprint()));
                deleted.push(column);
            }
            !goes
        });
        for values in [&mut self.solution.primal, &mut self.solution.reduced_costs] {
            let mut columns = 0..;
            values.retain(|_| columns.next().is_some_and(|c| deleted.binary_search(&c).is_err()));
        }
        self.lp.delete_columns(&deleted)
    }

    pub fn len(&self) -> usize {
        self.paths.len()
    }

    /// How much the solution leans on the slack of the cuts, and on the others.
    pub fn slack_used(&self) -> (f64, f64) {
        (self.solution.primal[0], self.solution.primal[1..self.slacks].iter().sum())
    }

    /// The paths of the solution, with their flows.
    pub fn flows(&self) -> Vec<(Path, f64)> {
        let flows = self.paths.iter().zip(&self.solution.primal[self.slacks..]);
        (flows.filter(|&(_, &flow)| flow > NO_FLOW))
            .filter_map(|(path, &flow)| Some((path.clone()?, flow)))
            .collect()
    }
}
