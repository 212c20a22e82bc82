//! Routing with several depots, types of vehicle, open routes and optional customers.
//!
//! Each type is a block with the network of a CVRP. If customers are optional, one more block has
//! a path for each of them, which covers it at the cost of its prize.

mod certificate;
mod degree;
mod fleet_size;
mod formulation;
mod heuristic;
pub(crate) mod problem;
mod segment;
mod usual_route;

pub use certificate::certificate;
use colim_core::{Error, Limits, Outcome, Route, Run, Stop};
use colim_engine::{Formulation, Problem, Report};
use colim_instance::{TypedRoute, Vrp};
use colim_verify::Certificate;

use crate::cvrp::{CvrpNetwork, check_relaxation};
use crate::request::certified;
use formulation::VrpFormulation;
use usual_route::UsualRoute;

/// An instance with the network of each type.
pub struct Networks<'a> {
    instance: &'a Vrp,
    by_type: Vec<CvrpNetwork<'a>>,
}

impl<'a> Networks<'a> {
    /// Those of `instance`.
    pub fn new(instance: &'a Vrp) -> Self {
        let usual = UsualRoute::new(instance);
        let network = |kind| CvrpNetwork::of_type(kind, usual.binding(kind));
        Self { instance, by_type: instance.types().iter().map(network).collect() }
    }
}

/// Raises a lower bound on the cost of `instance`, which counts the prizes that are not collected.
pub fn bound(instance: &Vrp, run: Run) -> Result<Report, Error> {
    check_relaxation(&run.settings, instance.customers())?;
    colim_engine::bound(&Networks::new(instance), run)
}

/// The same, with a certificate if the settings ask for one.
fn certified_bound(instance: &Vrp, run: Run) -> Result<(Outcome, Option<Certificate>), Error> {
    certified(
        run,
        |run| bound(instance, run),
        |journal, bound| certificate(instance, journal, bound),
    )
}

impl Problem for Networks<'_> {
    fn first_bound(&self) -> i64 {
        0
    }

    fn bound_without_tables(&self, limits: &Limits) -> Result<i64, Stop> {
        degree::degree_bound(self.instance, limits)
    }

    fn cost(&self, routes: &[Route]) -> Option<i64> {
        self.instance.check(&typed_routes(self.instance, routes)).ok()
    }

    fn formulate(&self, limits: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
        Ok(Box::new(VrpFormulation::new(self, limits)?))
    }
}

/// The `routes` that vehicles drive, in the order of their types.
pub fn typed_routes(instance: &Vrp, routes: &[Route]) -> Vec<TypedRoute> {
    let typed = |route: &Route| TypedRoute {
        kind: route.block,
        stops: route.items().map(|customer| instance.location_of(customer)).collect(),
    };
    let mut typed: Vec<_> = routes.iter().map(typed).collect();
    typed.retain(|route| route.kind < instance.types().len());
    typed.sort_by_key(|route| route.kind);
    typed
}

/// The paths of a solution that has been checked, with one for each customer whom it leaves out.
fn paths(instance: &Vrp, solution: &[TypedRoute]) -> Vec<Route> {
    let route = |own: &TypedRoute| {
        let customers = own.stops.iter().map(|&stop| instance.customer_at(stop));
        Route { block: own.kind, ..Route::covering(customers) }
    };
    let mut routes: Vec<_> =
        solution.iter().filter(|own| !own.stops.is_empty()).map(route).collect();
    let mut is_served = vec![false; instance.customers() + 1];
    routes.iter().flat_map(Route::items).for_each(|customer| is_served[customer] = true);
    let left_out = (1..is_served.len()).filter(|&customer| !is_served[customer]);
    routes.extend(
        left_out.map(|at| Route { block: instance.types().len(), ..Route::covering([at]) }),
    );
    routes
}
