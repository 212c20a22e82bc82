//! The flow over listed paths as an integer program.

use colim_diagram::{Constraints, FlowError, Limits, Path};

use crate::{Column, Lp, Row};

/// The cheapest whole flow on `paths` below `cutoff` ticks that HiGHS finds within `max_nodes`, and
/// the work that it took. The search is in floating point, so it proves nothing.
pub fn integer_flow(
    constraints: &Constraints,
    mut paths: Vec<Path>,
    (cutoff, max_nodes): (i64, u16),
    limits: &Limits,
) -> Result<(Vec<Path>, u64), FlowError> {
    let mut lp = Lp::default();
    let empty = |row| Row { range: constraints.range(row), entries: Vec::new() };
    lp.add_rows(&(0..constraints.rows()).map(empty).collect::<Vec<_>>())?;
    let mut columns = constraints.columns();
    let column = |path: &Path| Column {
        cost: constraints.scale.real(path.cost),
        upper: 1.0,
        entries: columns.of(path),
    };
    lp.add_columns(&paths.iter().map(column).collect::<Vec<_>>())?;
    let ceiling = (cutoff as f64 - 0.5) * constraints.scale.real_per_tick();
    let (values, iterations) = lp.solve_in_integers(ceiling, max_nodes, limits)?;
    let mut values = values.into_iter();
    paths.retain(|_| values.next() > Some(0.5));
    Ok((paths, crate::master::Master::work(iterations, constraints.rows() as u64)))
}
