//! The capacitated vehicle routing problem, and all that limits one route: windows, lengths,
//! durations, releases, pickups and requests.

mod certificate;
mod formulation;
mod heuristic;
mod network;
pub(crate) mod problem;
mod radial;
mod resources;
mod secondary;

pub use certificate::certificate;
pub(crate) use certificate::{restate, restate_branch};
use colim_core::{Error, Item, Limits, NO_ITEM, Relaxation, Route, Run, Settings, Stop};
use colim_engine::{Formulation, Problem, Report};
use colim_instance::Cvrp;
pub use formulation::CvrpFormulation;
pub(crate) use formulation::NEIGHBOURS;
pub(crate) use heuristic::Windows;
pub(crate) use network::Binding;
pub use network::CvrpNetwork;

pub use crate::solution::customers;

/// Raises a lower bound on `instance`.
pub fn bound(instance: &Cvrp, run: Run) -> Result<Report, Error> {
    check_relaxation(&run.settings, instance.locations() - 1)?;
    colim_engine::bound(&CvrpNetwork::new(instance), run)
}

/// Refuses a first diagram that a network of so many `customers` cannot have.
pub(crate) fn check_relaxation(settings: &Settings, customers: usize) -> Result<(), Error> {
    if matches!(settings.relaxation, Relaxation::Buckets(_)) {
        return Err(Error::Usage("bucket relaxations are for the TSP with drone".into()));
    }
    let is_too_large = customers > formulation::MAX_REMEMBERED;
    if settings.certificate && settings.relaxation == Relaxation::Exact && is_too_large {
        return Err(Error::Usage("the exact relaxation has no certificate at this size".into()));
    }
    Ok(())
}

impl Problem for CvrpNetwork<'_> {
    /// Each route leaves the depot for a customer of its own, and comes back from one.
    fn first_bound(&self) -> i64 {
        let demand: u64 = (1..self.instance.locations()).map(|i| self.instance.demand(i)).sum();
        let needed = demand.div_ceil(self.instance.capacity().max(1)) as usize;
        let cheapest = |cost: &dyn Fn(Item) -> i64| {
            let mut costs: Vec<_> = (1..self.instance.locations()).map(cost).collect();
            costs.sort_unstable();
            costs.iter().take(needed.max(*self.routes().start())).sum::<i64>()
        };
        cheapest(&|first| self.instance.cost(NO_ITEM, first))
            + cheapest(&|last| self.instance.cost(last, NO_ITEM))
    }

    fn bound_without_tables(&self, limits: &Limits) -> Result<i64, Stop> {
        radial::bound_without_tables(self.instance, limits)
    }

    fn cost(&self, routes: &[Route]) -> Option<i64> {
        self.instance.check(&customers(routes)).ok()
    }

    fn formulate(&self, limits: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
        Ok(Box::new(CvrpFormulation::new(self, limits)?))
    }
}
