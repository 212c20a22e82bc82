//! Runs the CVRP model, and reports in the user's units.

use colim_instance::Cvrp;
use colim_models::cvrp::{self as model, Start};

use crate::units::Units;
use crate::{Error, Options, Outcome, Progress, Status};

pub(crate) fn bound(
    cvrp: &Cvrp,
    options: &Options,
    observe: &mut dyn FnMut(&Progress),
) -> Result<Outcome, Error> {
    let limits = options.limits();
    let seconds = || limits.elapsed().as_micros() as f64 / 1e6;
    if let Some(reason) = cvrp.infeasibility() {
        return Ok(infeasible(cvrp, reason.to_string(), seconds()));
    }
    if let Some(routes) = &options.initial {
        cvrp.check(routes)?;
    }
    let units = Units {
        ticks_per_unit: cvrp.ticks_per_unit() as f64,
        // A solution has at most two edges a customer, and each loses about a tick at most.
        lost_ticks: if cvrp.costs_are_exact() { 0 } else { 2 * cvrp.locations() as i64 },
        given: options.upper_bound,
    };
    let routes = options.initial.as_deref().map(without_empty_routes);
    let start = Start { upper_bound: units.given_ticks(), routes };
    let run = model::bound(cvrp, &options.settings(), start, &limits, &mut |progress| {
        observe(&units.progress(progress, None, seconds()));
    });
    let run = run.map_err(Error::from_engine)?;

    let routes = run.solution.map(|solution| solution.routes);
    if let Some(Err(fault)) = routes.as_deref().map(|routes| cvrp.check(routes)) {
        return Err(Error::Solver(format!("its solution is not feasible: {fault}")));
    }
    let solution_cost = routes.as_deref().map(|routes| cvrp.length(routes));
    let last = units.progress(&run.progress, solution_cost, seconds());
    let status = match Status::from_engine(run.status) {
        None => return Err(Error::Solver(format!("unknown status {:?}", run.status))),
        Some(Status::Infeasible) => {
            let reason = "the demands cannot be packed into the fleet";
            return Ok(infeasible(cvrp, reason.into(), seconds()));
        }
        // Held down by the user's value, the bound no longer meets the solution.
        Some(Status::Optimal) if last.lower_bound < units.lower(run.progress.lower_bound) => {
            Status::Converged
        }
        Some(status) => status,
    };
    Ok(Outcome {
        lower_bound: Some(last.lower_bound),
        relaxation_bound: Some(last.relaxation_bound),
        upper_bound: last.upper_bound,
        gap_percent: last.gap_percent(),
        routes,
        solution_cost,
        rounds: last.rounds,
        arcs: last.arcs,
        conflicts: last.conflicts,
        cuts: last.cuts,
        ..without_bounds(cvrp, status, last.seconds)
    })
}

fn without_empty_routes(routes: &[Vec<usize>]) -> Vec<Vec<usize>> {
    routes.iter().filter(|route| !route.is_empty()).cloned().collect()
}

fn infeasible(cvrp: &Cvrp, reason: String, seconds: f64) -> Outcome {
    Outcome { reason: Some(reason), ..without_bounds(cvrp, Status::Infeasible, seconds) }
}

fn without_bounds(cvrp: &Cvrp, status: Status, seconds: f64) -> Outcome {
    Outcome {
        instance: cvrp.name().into(),
        problem: "cvrp".into(),
        locations: cvrp.locations(),
        status,
        reason: None,
        lower_bound: None,
        relaxation_bound: None,
        upper_bound: None,
        gap_percent: None,
        routes: None,
        solution_cost: None,
        fleet: cvrp.fleet().to_string(),
        rounding: cvrp.rounding().to_string(),
        seconds,
        rounds: 0,
        arcs: 0,
        conflicts: 0,
        cuts: 0,
    }
}
