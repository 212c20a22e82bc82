//! The travelling salesman problem with a drone. A solution is one path, with a decision for each
//! [`Control`].

mod branches;
mod control;
mod factored;
mod formulation;
mod heuristic;
pub mod operations;
pub(crate) mod problem;
mod program;
mod subtours;
mod vehicles;

use colim_core::{
    CutFamilies, Error, Known, Limits, Outcome, Progress, Relaxation, Route, Run, Status, Stop,
};
use colim_diagram::Cut;
use colim_engine::{Formulation, Journal, Problem, Report};
use colim_instance::Tspd;
use colim_verify::tspd::MAX_TOUR_LOCATIONS;
use colim_verify::{self as verify, Certificate, Subject};
pub use control::{Call, Control};
pub use formulation::TspdFormulation;
use subtours::Subtour;
pub use vehicles::TruckAndDrone;

use crate::certificate::{self, Terms};
use crate::request::certified;

/// Runs the method that suits `run`. Returns the certificate of its bound, if one is wanted.
pub fn solve(vehicles: &TruckAndDrone, run: Run) -> Result<(Outcome, Option<Certificate>), Error> {
    let on_tours = |run: Run| {
        let certify = |journal, bound| certificate(vehicles.instance, journal, bound);
        certified(run, |run| bound(vehicles, run), certify)
    };
    if !operations::suits(&run) {
        return on_tours(run);
    }
    let Run { settings, known, limits, observer, .. } = run;
    let run =
        Run { settings: settings.clone(), known: known.clone(), limits, store: None, observer };
    let first = operations::bound(vehicles, run)?;
    let Outcome { status, progress, .. } = first.0;
    let has_gap = progress.upper_bound.is_none_or(|upper| progress.lower_bound < upper);
    if status != Status::Converged || !has_gap || vehicles.customers() >= MAX_TOUR_LOCATIONS {
        return Ok(first);
    }
    // A leaf may have nothing to branch on, or lose its last tick to rounding. The search on whole
    // tours counts in ticks.
    let known = Known { solution: first.0.solution.clone(), ..known };
    let observer = &mut |later: &Progress| observer(&progress.and_then(*later));
    let second = on_tours(Run { settings, known, limits, store: None, observer })?;
    if second.0.status == Status::Infeasible
        || second.0.progress.lower_bound >= progress.lower_bound
    {
        return Ok(second);
    }
    Ok((Outcome { progress: progress.and_then(second.0.progress), ..second.0 }, first.1))
}

/// Raises a lower bound on the time that `vehicles` needs, on a diagram of whole tours.
pub fn bound(vehicles: &TruckAndDrone, mut run: Run) -> Result<Report, Error> {
    if run.settings.has_other_cuts_than_capacity() {
        return Err(Error::Usage("the TSP with drone has only capacity cuts".into()));
    }
    if matches!(run.settings.relaxation, Relaxation::QRoute(_)) {
        return Err(Error::Usage("q-routes are for the CVRP; try ngN or bucketM".into()));
    }
    if run.settings.certificate && vehicles.customers() >= MAX_TOUR_LOCATIONS {
        let cause = "with a checkpoint or a method other than the default, a certificate is for";
        return Err(Error::Usage(format!("{cause} at most {MAX_TOUR_LOCATIONS} locations")));
    }
    run.settings.cuts.get_or_insert(CutFamilies::CAPACITY);
    colim_engine::bound(vehicles, run)
}

/// The certificate for the `bound` that a run has reached.
pub fn certificate(instance: &Tspd, journal: Journal, bound: i64) -> Certificate {
    let memory = certificate::memory(&journal, instance.locations() - 1, |[stop, _]| stop);
    let restate = |cut: &Cut| {
        let Cut::Tailored(cut) = cut else { return None };
        let cut = Subtour(&cut.key);
        let set = (1..instance.locations()).filter(|&customer| cut.holds(customer)).collect();
        Some(verify::Cut::Subtour { set, witness: cut.witness(), memory: Vec::new() })
    };
    let about = (Subject::of_tspd(instance), verify::Relaxation::Tours { memory });
    certificate::assemble(
        about,
        (&journal, bound),
        Terms { cut: &restate, branch: &branches::restate },
    )
}

impl Problem for TruckAndDrone<'_> {
    fn first_bound(&self) -> i64 {
        self.effort_bound()
    }

    fn cost(&self, routes: &[Route]) -> Option<i64> {
        let [tour] = routes else { return None };
        self.instance.check(&self.operations(&tour.decisions)).ok()
    }

    fn formulate(&self, _: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
        Ok(Box::new(TspdFormulation::new(self)))
    }
}
