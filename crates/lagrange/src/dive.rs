//! A diving heuristic: fix the routes with the most flow, solve the rest again, and repeat.

use colim_core::Path;
use colim_diagram::{FlowError, FlowProblem, Multipliers, Request, Scale};

use crate::basis::Basis;
use crate::pool::{Column, Pool, paths_wanted};
use crate::proximal::ProximalStep;
use crate::smoothed::flow_and_penalty;

/// A step fixes each route with this much flow, and none with less than that.
const SURE_FLOW: f64 = 0.9;
const LEAST_FLOW: f64 = 0.02;
/// It fixes a share of the flow that is left, between these, as the work allows.
const MIN_STEP: f64 = 0.1;
const MAX_STEP: f64 = 0.4;
/// It comes once the rows are off by this much in the root mean square, or after so many passes.
const SETTLED: f64 = 0.05;
const MAX_PASSES: usize = 4;
const DIVE_WIDTH: usize = 6;
/// In temperatures: how far a row that is off by one moves, and the dearest path that is wanted.
const DIVE_REACH: f64 = 10.0;
const DIVE_BELOW: f64 = 8.0;
/// The conflicts of a path with this much flow are eliminated.
const CONFLICTING_FLOW: f64 = 0.05;
/// With this multiplier an item is on no cheap path.
const COVERED: f64 = -1e4;

/// Paths that cover no item twice, and usually about all. It eliminates conflicts as it goes, so
/// `problem` should have a diagram to spare. It ends after about `max_work`.
///
/// It starts from `multipliers` and promising `paths`, and smooths the flow at `temperature`.
pub fn dive(
    problem: &mut FlowProblem,
    (multipliers, paths): (&Multipliers, Vec<Path>),
    temperature: f64,
    max_work: u64,
) -> Result<Vec<Path>, FlowError> {
    let rows = problem.constraints;
    let mut dive = Dive {
        pool: Pool::default(),
        multipliers: multipliers.carried_to(rows),
        temperature,
        fixed: Vec::new(),
        activity: vec![0.0; rows.rows()],
        open: rows.items,
    };
    let (mut columns, mut passes) = (rows.columns(), 0);
    dive.pool.take_on_cuts(rows);
    dive.pool.add(paths, rows, &mut columns);
    let mut work_before_pass = problem.work;
    while dive.open > 0 && problem.work < max_work {
        passes += 1;
        if dive.climb(problem)? || passes >= MAX_PASSES {
            let pass = problem.work - work_before_pass;
            let share =
                (MAX_PASSES as u64 * pass) as f64 / max_work.saturating_sub(problem.work) as f64;
            if !dive.fix(share.clamp(MIN_STEP, MAX_STEP)) && passes >= MAX_PASSES {
                break;
            }
            passes = if passes >= MAX_PASSES { 0 } else { passes / 2 };
        }
        work_before_pass = problem.work;
        let paths = dive.price(problem)?;
        dive.pool.make_room(dive.open);
        dive.pool.add(paths, rows, &mut columns);
    }
    Ok(dive.fixed)
}

struct Dive {
    pool: Pool,
    multipliers: Multipliers,
    temperature: f64,
    fixed: Vec<Path>,
    /// By row: what those paths add to it.
    activity: Vec<f64>,
    /// The items that they leave.
    open: usize,
}

fn is_open(path: &Path, activity: &[f64]) -> bool {
    path.items().all(|item| activity[item] == 0.0)
}

impl Dive {
    /// Takes a proximal step, and returns whether the rows are about met.
    fn climb(&mut self, problem: &mut FlowProblem) -> Result<bool, FlowError> {
        let (centre, temperature) = (&self.multipliers.values, self.temperature);
        let (reach, fixed) = (DIVE_REACH * temperature, &self.activity[..]);
        let reaches = &vec![reach; centre.len()];
        let basis = &Basis::default();
        let proximal =
            ProximalStep { centre, basis, reaches, temperature, fixed, is_fine: false, work: 0 };
        let top = proximal.run(&mut self.pool, problem)?;
        let off: f64 = top.iter().zip(centre).map(|(to, from)| ((to - from) / reach).powi(2)).sum();
        self.multipliers.values = top;
        Ok(off < SETTLED * SETTLED * self.open as f64)
    }

    /// Fixes routes for a `share` of the flow on the priced pool. Returns whether it had any.
    fn fix(&mut self, share: f64) -> bool {
        let flow = |column: &Column| flow_and_penalty(column.reduced_cost, self.temperature).0;
        let total: f64 = self.pool.columns.iter().map(flow).sum();
        let is_candidate =
            |column: &&Column| flow(column) > LEAST_FLOW && column.path.is_elementary();
        let mut columns: Vec<_> = self.pool.columns.iter().filter(is_candidate).collect();
        columns.sort_by(|a, b| a.reduced_cost.total_cmp(&b.reduced_cost));
        let earlier = self.fixed.len();
        for column in columns {
            let is_wanted = ((self.fixed.len() - earlier) as f64) < share * total;
            if (is_wanted || flow(column) >= SURE_FLOW) && is_open(&column.path, &self.activity) {
                for &row in &column.rows {
                    self.activity[row as usize] += self.pool.signs[row as usize];
                }
                self.open -= column.path.items().count();
                self.fixed.push(column.path.clone());
            }
        }
        self.pool.retain(|column| is_open(&column.path, &self.activity));
        self.fixed.len() > earlier
    }

    /// Eliminates the conflicts of the flow, and finds cheap paths through the open items.
    fn price(&mut self, problem: &mut FlowProblem) -> Result<Vec<Path>, FlowError> {
        let carrying = -self.temperature * CONFLICTING_FLOW.ln();
        for column in self.pool.columns.iter().filter(|column| column.reduced_cost < carrying) {
            problem.diagram.eliminate(&column.path);
        }
        self.pool.retain(|column| problem.diagram.contains(&column.path));
        let mut masked = self.multipliers.clone();
        for item in (1..=problem.constraints.items).filter(|&item| self.activity[item] > 0.0) {
            masked.values[item] = COVERED;
        }
        let below = Scale::fixed_from_real(DIVE_BELOW * self.temperature);
        let request = Request {
            below,
            width: Some(DIVE_WIDTH),
            ..Request::complete(paths_wanted(self.open))
        };
        let mut paths = problem.price(&masked, request)?.0.paths;
        paths.retain(|path| is_open(path, &self.activity));
        Ok(paths)
    }
}
