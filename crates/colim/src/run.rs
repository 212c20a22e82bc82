//! Runs a problem, and reports in the user's units.

use colim_core::{Known, Run, Store};
use colim_problems::{Answer, Certifier, Problem, Request};

use crate::checkpoint::CheckpointFile;
use crate::units::Units;
use crate::{Error, Options, Outcome, Progress, Solution, Status, flow};

/// The largest relative gap of a run that is called optimal.
const MAX_OPTIMAL_GAP: f64 = 1e-6;
const TOO_COARSE: &str = "the costs have more digits than the solver holds, and what it has cut \
    off is more than a millionth of the solution";
const OUT_OF_DIGITS: &str =
    "no branch raises the bound; the numbers may have more digits than the solver holds";
const ONLY_A_PART: &str = "this part of the tree can do no more; merge it with the others";
const EARLIER_CLAIM: &str = "an earlier run on this checkpoint was given an upper bound, and has \
    dropped the solutions from that cost up";

pub(crate) fn execute(
    problem: &dyn Problem,
    options: &Options,
    branching: bool,
    observe: &mut dyn FnMut(&Progress),
) -> Result<Outcome, Error> {
    validate(problem, options, branching).map_err(Error::Usage)?;
    let (maximise, limits) = (problem.maximises(), options.limits());
    let units = Units::of(problem, options.upper_bound);
    let seconds = || limits.elapsed().as_micros() as f64 / 1e6;
    let infeasible = |reason| {
        let start = units.progress(&Default::default(), None, seconds());
        Ok(Outcome { reason: Some(reason), ..Outcome::new(problem, Status::Infeasible, start) })
    };
    if let Some(reason) = problem.infeasibility() {
        return infeasible(reason);
    }
    let sign = if maximise { -1 } else { 1 };
    let with_cost = |known| problem.ticks_of(known).map(|ticks| (known, sign * ticks));
    let initial = options.initial.as_ref().map(with_cost).transpose()?;
    let open =
        |(path, certifier): (_, &dyn Certifier)| CheckpointFile::open(path, certifier.subject());
    let checkpoint =
        options.checkpoint.as_deref().zip(problem.certifier()).map(open).transpose()?;
    let run = Run {
        settings: options.settings(branching),
        known: Known { upper_bound: units.given_ticks(), solution: None },
        limits: &limits,
        store: checkpoint.as_ref().map(|file| file as &dyn Store),
        observer: &mut |progress| observe(&units.progress(progress, None, seconds())),
    };
    let ran = problem.bound(Request { run, initial });
    let Answer { outcome: run, solution, certificate, remark } = ran.map_err(Error::from_engine)?;

    let solution_cost =
        (solution.as_ref().map(|solution| problem.cost_of(solution)).transpose())
            .map_err(|fault| Error::Solver(format!("its solution is not feasible: {fault}")))?;
    let last = units.progress(&run.progress, solution_cost, seconds());
    // Held down by the user's value, the bound no longer meets the solution.
    let is_held_down = !maximise && last.lower_bound < units.lower(run.progress.lower_bound);
    let status = match run.status {
        Status::Infeasible => {
            let caveat = remark.map_or(String::new(), |remark| format!("; {remark}"));
            return infeasible(format!("{}{caveat}", problem.why_nothing_is_feasible()));
        }
        Status::Optimal if is_held_down => Status::Converged,
        status => status,
    };
    let is_coarse = status == Status::Optimal && last.gap_percent() > Some(100.0 * MAX_OPTIMAL_GAP);
    let meets_earlier_claim = checkpoint.as_ref().and_then(|file| file.claim)
        == Some(run.progress.lower_bound)
        && options.upper_bound.is_none();
    let has_gap = meets_earlier_claim || last.gap_percent() != Some(0.0);
    let is_stuck = status == Status::Converged && branching && has_gap;
    let why_stuck = match &checkpoint {
        _ if meets_earlier_claim => EARLIER_CLAIM,
        Some(file) if file.is_part() => ONLY_A_PART,
        _ => problem.why_a_gap_stays().unwrap_or(OUT_OF_DIGITS),
    };
    // Rounded prices can leave a few ticks, which is no more than rounded costs leave anyway.
    let is_within_rounding = is_stuck
        && why_stuck == OUT_OF_DIGITS
        && remark.is_none()
        && !maximise
        && !is_held_down
        && solution_cost.is_some_and(|cost| {
            units.is_within_rounding(last.lower_bound, cost)
                && cost - last.lower_bound <= MAX_OPTIMAL_GAP * cost.abs()
        });
    let (status, reason) = match is_coarse {
        true => (Status::Converged, Some(TOO_COARSE)),
        false if is_within_rounding => (Status::Optimal, None),
        false => (status, is_stuck.then_some(why_stuck)),
    };
    let vehicles = solution.as_ref().and_then(Solution::vehicles);
    let (routes, operations) = solution.map(Solution::into_parts).unzip();
    Ok(Outcome {
        reason: remark.or(reason.map(String::from)),
        routes,
        vehicles,
        operations: operations.flatten(),
        solution_cost,
        flow: flow::by_edge(problem, &run),
        certificate: certificate.map(|certificate| certificate.to_text()),
        checkpoint_failure: checkpoint
            .and_then(|file| file.failure.take())
            .map(|error| error.to_string()),
        ..Outcome::new(problem, status, last)
    })
}

fn validate(problem: &dyn Problem, options: &Options, branching: bool) -> Result<(), String> {
    let (about, given) = (problem.about(), options.upper_bound);
    let is_signed = problem.least_ticks() < 0;
    Err(match problem.certifier().map(|certifier| certifier.max_locations()) {
        _ if options.threads == 0 => "a run needs at least one thread".into(),
        _ if given.is_some_and(|value| !value.is_finite() || value < 0.0 && !is_signed) => {
            "the upper bound must be finite, and not negative unless costs can be".into()
        }
        _ if given.is_some() && problem.maximises() => {
            "this problem maximises, so a solution gives no upper bound; give the solution itself"
                .into()
        }
        _ if options.checkpoint.is_some() && !branching => {
            "only `solve` has a tree to keep in a checkpoint".into()
        }
        _ if options.checkpoint.is_some()
            && !problem.certifier().is_some_and(Certifier::has_checkpoints) =>
        {
            format!("the problem \"{}\" has no checkpoints", about.problem)
        }
        None if options.certificate => {
            format!("the problem \"{}\" has no certificates", about.problem)
        }
        Some(most) if options.certificate && about.locations > most => {
            format!("a certificate is for at most {most} locations")
        }
        _ => return Ok(()),
    })
}
