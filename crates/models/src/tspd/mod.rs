//! The travelling salesman problem with a drone. A solution is one path, with a label for each
//! [`Control`].

mod branches;
mod control;
mod factored;
mod formulation;
mod heuristic;
mod program;
mod subtours;
mod tandem;

use colim_diagram::{Cut, Label, Limits, Stop};
use colim_engine::{
    CutFamilies, Error, Formulation, Journal, Outcome, Problem, Progress, Relaxation, Settings,
    Start,
};
use colim_instance::Tspd;
use colim_verify::{self as verify, Certificate, Subject};
pub use control::{Call, Control};
pub use formulation::TspdFormulation;
use subtours::Subtour;
pub use tandem::Tandem;

use crate::certificate;

/// The first bound tries this many ways to weigh the truck's time against the drone's.
const WEIGHINGS: i64 = 16;

/// Raises a lower bound on the time that `tandem` needs.
pub fn bound(
    tandem: &Tandem,
    settings: &Settings,
    start: Start,
    limits: &Limits,
    observer: &mut dyn FnMut(&Progress),
) -> Result<Outcome, Error> {
    let cuts = settings.cuts.unwrap_or(CutFamilies::CAPACITY);
    if ![CutFamilies::CAPACITY, CutFamilies::default()].contains(&cuts) {
        return Err(Error::Usage("the TSP with drone has only capacity cuts".into()));
    }
    if matches!(settings.relaxation, Relaxation::QRoute(_)) {
        return Err(Error::Usage("q-routes are for the CVRP; try ngN or bucketM".into()));
    }
    let settings = Settings { cuts: Some(cuts), ..settings.clone() };
    colim_engine::bound(tandem, &settings, start, limits, observer)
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
    certificate::assemble(about, (journal, bound), restate)
}

impl Problem for Tandem<'_> {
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

    fn cost(&self, routes: &[Vec<Label>]) -> Result<i64, String> {
        let [labels] = routes else { return Err("a tour is one path".into()) };
        self.instance.check(&self.operations(labels)).map_err(|fault| fault.to_string())
    }

    fn formulate(&self, _: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
        Ok(Box::new(TspdFormulation::new(self)))
    }
}
