//! The flow LP over paths: column generation on the diagram.
//!
//! The multipliers of a small LP swing wildly, so they are held in a box around the best known
//! ones, and pricing passes look at a point between the two (Wentges smoothing).

use colim_core::Path;
use colim_diagram::{Columns, Flow, FlowError, FlowProblem, FlowSolver, Multipliers, Request};

use crate::restricted_master::RestrictedMaster;
use crate::{Column, NO_FLOW, trust};

/// A path must have a reduced cost below minus this to enter.
const TOLERANCE: f64 = 1e-5;
/// How far a pricing pass's multipliers lie from the LP's towards the centre.
const PULL: f64 = 0.5;
/// With the centre this close to the LP's value, there is no pull.
const NEGLIGIBLE_LAG: f64 = 0.05;
/// The box shrinks after each solve that it did not hinder.
const FIRST_RADIUS: f64 = 4.0;
const SHRINK: f64 = 0.7;
/// No multiplier is of use beyond this radius, since prices are clamped.
const MAX_RADIUS: f64 = 1e7;

/// Solves the flow with the paths that it needs, on any form of diagram.
pub struct PathLp {
    master: Option<RestrictedMaster>,
    /// Paths to start from.
    seeds: Vec<Path>,
    centre: Multipliers,
    /// The bound at the centre, or an estimate of it.
    centre_value: f64,
    radius: f64,
    cut_budget: f64,
}

impl PathLp {
    /// Starts near `multipliers`, with `paths` as the first columns.
    pub fn new(multipliers: Multipliers, paths: Vec<Path>) -> Self {
        let cut_budget = 4096.0 * multipliers.values.len() as f64;
        let (centre, centre_value) = (multipliers, f64::NEG_INFINITY);
        Self { master: None, seeds: paths, centre, centre_value, radius: FIRST_RADIUS, cut_budget }
    }

    /// The paths that it holds.
    pub fn paths(&self) -> Vec<Path> {
        self.master.iter().flat_map(RestrictedMaster::paths).chain(&self.seeds).cloned().collect()
    }

    /// A copy that starts from the same basis, for one branch.
    pub fn fork(&self) -> Result<Self, FlowError> {
        let master = self.master.as_ref().map(RestrictedMaster::fork).transpose()?;
        let radius = self.radius.max(FIRST_RADIUS);
        Ok(Self { master, seeds: self.seeds.clone(), centre: self.centre.clone(), radius, ..*self })
    }

    fn place_box(
        &self,
        master: &mut RestrictedMaster,
        problem: &FlowProblem,
    ) -> Result<(), FlowError> {
        let centre = &self.centre.values[..problem.constraints.first_cut_row()];
        master.set_slack_costs(&trust::slack_costs(centre, self.radius, self.cut_budget))
    }

    /// Looks for paths that improve the LP, with ever more thorough pricing passes ever nearer to
    /// `duals`.
    fn improving_paths(
        &mut self,
        (master, duals): (&RestrictedMaster, &Multipliers),
        columns: &mut Columns,
        problem: &mut FlowProblem,
        effort: &mut usize,
    ) -> Result<Vec<(Path, Column)>, FlowError> {
        let constraints = problem.constraints;
        let count = constraints.items * 3 / 2 + 20;
        let mut pull = PULL;
        loop {
            let widths = problem.widths();
            let width = widths[(*effort).min(widths.len() - 1)];
            let lag = master.solution.value - self.centre_value;
            if lag < NEGLIGIBLE_LAG {
                pull = 0.0;
            }
            let mut point = duals.clone();
            for (value, centre) in point.values.iter_mut().zip(&self.centre.values) {
                *value += pull * (centre - *value);
            }
            let (pass, value) =
                problem.price(&point, Request { width, ..Request::complete(count) })?;
            if value > self.centre_value {
                (self.centre, self.centre_value) = (point, value);
            }
            let priced = |path: Path| {
                let column = Column::new(constraints.scale.real(path.cost), columns.of(&path));
                (column.cost - duals.dot(&column.entries) < -TOLERANCE).then_some((path, column))
            };
            let new = pass.paths.into_iter().filter(|path| !master.has(path));
            let improving: Vec<_> = new.filter_map(priced).collect();
            if !pass.complete && improving.len() < count / 10 {
                // A heuristic pricing pass flatters the centre.
                (*effort, self.centre_value) = (*effort + 1, f64::NEG_INFINITY);
            }
            if !improving.is_empty() || (pass.complete && pull == 0.0) {
                return Ok(improving);
            }
            pull = 0.0;
        }
    }

    fn optimise(
        &mut self,
        master: &mut RestrictedMaster,
        problem: &mut FlowProblem,
    ) -> Result<Flow, FlowError> {
        let constraints = problem.constraints;
        let mut columns = constraints.columns();
        master.follow(problem.diagram, constraints)?;
        let seeds =
            self.seeds.drain(..).filter(|path| problem.diagram.contains(path)).map(|path| {
                let column = Column::new(constraints.scale.real(path.cost), columns.of(&path));
                (path, column)
            });
        master.add(seeds.collect())?;
        self.centre = self.centre.carried_to(constraints);
        self.centre_value = f64::NEG_INFINITY;
        self.place_box(master, problem)?;

        let (mut effort, mut widened) = (0, false);
        let keep = 2 * constraints.rows() + 200;
        loop {
            problem.work += master.solve(problem.limits)?;
            if master.len() > keep * 3 / 2 {
                master.purge(keep)?;
            }
            let duals = Multipliers::new(constraints, master.solution.duals.clone());
            let paths =
                self.improving_paths((master, &duals), &mut columns, problem, &mut effort)?;
            if !paths.is_empty() {
                master.add(paths)?;
                continue;
            }
            let (for_cuts, for_rows) = master.slack_used();
            self.centre = duals.clone();
            if for_cuts + for_rows <= NO_FLOW || self.radius > MAX_RADIUS {
                if !widened {
                    self.radius *= SHRINK;
                }
                master.purge(keep)?;
                let (paths, value) = (master.flows(), master.solution.value);
                return Ok(Flow {
                    paths,
                    visited: vec![],
                    multipliers: duals,
                    value,
                    converged: true,
                });
            }
            if for_cuts > NO_FLOW {
                self.cut_budget *= 4.0;
            }
            (self.radius, widened, effort) = (self.radius * 2.0, true, 0);
            self.place_box(master, problem)?;
        }
    }
}

impl FlowSolver for PathLp {
    fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError> {
        let mut master =
            self.master.take().map_or_else(|| RestrictedMaster::new(problem.constraints), Ok)?;
        let flow = self.optimise(&mut master, problem);
        self.master = Some(master);
        flow
    }
}
