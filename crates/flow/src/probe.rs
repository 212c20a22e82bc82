//! What one more row would do to the flow over some paths, for strong branching.

use colim_diagram::{Constraints, Cut, FlowError, Limits, Multipliers, Path};

use crate::lp::Basis;
use crate::master::Master;
use crate::{Column, trust};

/// The LP over a fixed set of paths. Its values are estimates, and never bounds.
pub struct Probe {
    master: Master,
    basis: Basis,
    rows: u64,
    /// The effort so far.
    pub work: u64,
}

impl Probe {
    /// Solves the LP over `paths`. Slacks stand in for the paths that are missing: they keep each
    /// multiplier within `radius` of `centre`.
    pub fn new(
        constraints: &Constraints,
        paths: Vec<Path>,
        (centre, radius): (&Multipliers, f64),
        limits: &Limits,
    ) -> Result<Self, FlowError> {
        let mut master = Master::new(constraints)?;
        master.take_on_cuts(constraints)?;
        let mut columns = constraints.columns();
        let with_column = |path: Path| {
            let column = Column::new(constraints.scale.real(path.cost), columns.of(&path));
            (path, column)
        };
        master.add(paths.into_iter().map(with_column).collect())?;
        let centre = &centre.values[..constraints.first_cut_row()];
        let cut_budget = trust::first_cut_budget(constraints.rows());
        master.set_slack_costs(&trust::slack_costs(centre, radius, cut_budget))?;
        master.solve(limits)?;
        let rows = constraints.rows() as u64;
        let work = Master::work(master.solution.iterations, rows);
        Ok(Self { basis: master.basis(), master, rows, work })
    }

    /// The paths of the optimum, with their flows.
    pub fn flows(&self) -> Vec<(Path, f64)> {
        self.master.flows()
    }

    /// How much the value rises under `cut`, after at most `iterations` of the dual simplex method.
    pub fn gain(&mut self, cut: &Cut, iterations: u64, limits: &Limits) -> Result<f64, FlowError> {
        let (value, used) = self.master.try_cut(cut, &self.basis, iterations, limits)?;
        self.work += Master::work(used, self.rows);
        Ok((value - self.master.solution.value).max(0.0))
    }
}
