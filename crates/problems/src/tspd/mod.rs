//! The travelling salesman problem with a drone. A solution is one path, with a decision for each
//! [`Control`].

mod branches;
mod control;
mod factored;
mod formulation;
mod heuristic;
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

/// The first bound tries this many ways to weigh the truck's time against the drone's.
const WEIGHINGS: i64 = 16;

/// Raises a lower bound on the time that `vehicles` needs.
pub fn bound(vehicles: &TruckAndDrone, mut run: Run) -> Result<Report, Error> {
    if run.settings.has_other_cuts_than_capacity() {
        return Err(Error::Usage("the TSP with drone has only capacity cuts".into()));
    }
    if matches!(run.settings.relaxation, Relaxation::QRoute(_)) {
        return Err(Error::Usage("q-routes are for the CVRP; try ngN or bucketM".into()));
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
        Some(verify::Cut::Subtour { set, witness: cut.witness() })
    };
    let about = (Subject::of_tspd(instance), verify::Relaxation::Tours { memory });
    certificate::assemble(
        about,
        (&journal, bound),
        Terms { cut: &restate, branch: &branches::restate },
    )
}

impl Problem for TruckAndDrone<'_> {
    /// The truck has to reach a customer, or the drone has to come and go. A tour lasts at least
    /// as long as any weighted mean of what the two spend on that.
    fn first_bound(&self) -> i64 {
        let others = |customer| (0..=self.customers()).filter(move |&other| other != customer);
        let efforts = |to| {
            let drive = others(to).map(|from| self.drive(from, to)).min().unwrap_or(0);
            (drive, 2 * others(to).map(|from| self.fly(from, to)).min().unwrap_or(0))
        };
        let efforts: Vec<_> = (1..=self.customers()).map(efforts).collect();
        let mean = |weight: i64| {
            let least =
                |&(drive, fly): &(i64, i64)| (weight * drive).min((WEIGHINGS - weight) * fly);
            efforts.iter().map(least).sum::<i64>() / WEIGHINGS
        };
        (1..WEIGHINGS).map(mean).max().unwrap_or(0)
    }

    fn cost(&self, routes: &[Route]) -> Option<i64> {
        let [tour] = routes else { return None };
        self.instance.check(&self.operations(&tour.decisions)).ok()
    }

    fn formulate(&self, _: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
        Ok(Box::new(TspdFormulation::new(self)))
    }
}
