//! The flow over enumerated paths as an integer program, stated in `good_lp`.

use colim_core::{Limits, Path};
use colim_diagram::{Constraints, FlowError};
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use highs::{HighsSolutionStatus, Model};

use crate::lp::session::{self, set_option};
use crate::lp::{Lp, failure};

/// The cheapest whole flow on `paths` below `cutoff` ticks that HiGHS finds within `max_nodes`, and
/// the work that it took. The search is in floating point, so it proves nothing.
pub fn integer_flow(
    constraints: &Constraints,
    mut paths: Vec<Path>,
    (cutoff, max_nodes): (i64, u16),
    limits: &Limits,
) -> Result<(Vec<Path>, u64), FlowError> {
    let mut model = session::configured(formulate(constraints, &paths)?)?;
    let ceiling = (cutoff as f64 - 0.5) * constraints.scale.real_per_tick();
    set_option(&mut model, "objective_bound", ceiling)?;
    set_option(&mut model, "mip_rel_gap", 0.0)?;
    set_option(&mut model, "mip_max_nodes", i32::from(max_nodes))?;
    // Some steps of the search do not look at the callback.
    set_option(&mut model, "time_limit", limits.remaining().as_secs_f64())?;

    let work = |iterations| Lp::work(iterations, constraints.rows());
    // The run can do without a solution from here, so numerical trouble does not end it.
    let Ok(solved) = session::solve_within(model, limits) else { return Ok((Vec::new(), work(0))) };
    let is_found = solved.int_info_value(c"primal_solution_status")
        == Ok(HighsSolutionStatus::Feasible as i64);
    let solution = solved.get_solution();
    let mut values = solution.columns().iter();
    paths.retain(|_| is_found && values.next() > Some(&0.5));
    // HiGHS prunes by the ceiling, but keeps a dearer solution that it meets on the way.
    if paths.iter().map(|path| path.cost).sum::<i64>() >= cutoff {
        paths.clear();
    }
    Ok((paths, work(session::iterations(&solved))))
}

/// A binary variable for each path, in order. The model is handed on unsolved, since the solve of
/// `good_lp` can neither be interrupted nor tell its iterations.
fn formulate(constraints: &Constraints, paths: &[Path]) -> Result<Model, FlowError> {
    let (mut variables, mut cost) = (ProblemVariables::new(), Expression::default());
    let mut sums = vec![Expression::default(); constraints.rows()];
    let mut columns = constraints.columns();
    for path in paths {
        let is_used = variables.add(variable().binary());
        cost.add_mul(constraints.scale.real(path.cost), is_used);
        for (row, coefficient) in columns.of(path) {
            sums[row].add_mul(coefficient, is_used);
        }
    }
    let mut problem = variables.minimise(cost).using(good_lp::highs);
    for (row, sum) in sums.into_iter().enumerate() {
        problem = match constraints.range(row).into_inner() {
            (least, most) if least == most => problem.with(sum.eq(least)),
            (least, f64::INFINITY) => problem.with(sum.geq(least)),
            (least, most) => problem.with(sum.clone().geq(least)).with(sum.leq(most)),
        };
    }
    problem.try_into_inner().map_err(|error| failure(error.to_string()))
}
