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

use colim_core::{CutFamilies, Error, Limits, Relaxation, Route, Run, Stop};
use colim_diagram::Cut;
use colim_engine::{Formulation, Journal, Problem, Report};
use colim_instance::Tspd;
use colim_verify::{self as verify, Certificate, Subject};
pub use control::{Call, Control};
pub use formulation::TspdFormulation;
use subtours::Subtour;
pub use vehicles::TruckAndDrone;

use crate::certificate::{self, Terms};

/// Raises a lower bound on the time that `vehicles` needs, on a diagram of whole tours.
pub fn bound(vehicles: &TruckAndDrone, mut run: Run) -> Result<Report, Error> {
    if run.settings.has_other_cuts_than_capacity() {
        return Err(Error::Usage("the TSP with drone has only capacity cuts".into()));
    }
    if matches!(run.settings.relaxation, Relaxation::QRoute(_)) {
        return Err(Error::Usage("q-routes are for the CVRP; try ngN or bucketM".into()));
    }
    let most = verify::tspd::MAX_TOUR_LOCATIONS;
    if run.settings.certificate && vehicles.customers() >= most {
        let cause = "with a checkpoint or a method other than the default, a certificate is for";
        return Err(Error::Usage(format!("{cause} at most {most} locations")));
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
