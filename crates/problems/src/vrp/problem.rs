//! How instances with depots, types of vehicle and prizes are read, run and reported.

use std::sync::Arc;

use colim_core::{Error, Method, Path, Progress, Run};
use colim_instance::{ReadError, SolutionFault, Text, TypedRoute, Variant, Vehicle, Vrp, Objective, Warning};
use colim_verify::{Certificate, GoesOn, Rejection, Subject};

use crate::request::certified;
use crate::{About, Answer, Certifier, Leg, Problem, Ran, Reader, Request, Solution};

const NO_UPPER_BOUND: &str =
    "the fewest routes come first, so a cost is no upper bound; give the solution itself";

pub(crate) const READER: Reader = Reader {
    extensions: &["ovrp", "vrpb", "vrpspd"],
    is_asked_for: |rules| rules.problem == Some(Variant::Open) || rules.objective == Some(Objective::FewestRoutes),
    recognises: Vrp::recognises,
    is_instance: Vrp::has_bare_layout,
    parse: |text, rules| Ok(Arc::new(Vrp::parse(text, rules)?)),
};

fn typed(instance: &Vrp, solution: &Solution) -> Result<Vec<TypedRoute>, SolutionFault> {
    match solution {
        Solution::Routes(routes) => Ok(instance.in_order_of_vehicles(routes)),
        Solution::Fleet(routes) => {
            let route = |(vehicle, stops): &(Vehicle, Vec<_>)| TypedRoute {
                kind: vehicle.kind,
                stops: stops.clone(),
            };
            Ok(routes.iter().map(route).collect())
        }
        _ => Err(SolutionFault::OtherProblem),
    }
}

fn solution_of(instance: &Vrp, routes: Vec<TypedRoute>) -> Solution {
    Solution::Fleet(routes.into_iter().map(|own| (instance.vehicle(own.kind), own.stops)).collect())
}

fn legs(itinerary: &[usize]) -> Vec<Leg> {
    itinerary.windows(2).map(|ends| ([ends[0], ends[1]], false)).collect()
}

/// The bounds less what is no part of the user's objective. A run on the most prizes reports their
/// negative. Where the fewest routes come first, no better solution has more than the best so far.
fn as_reported(mut progress: Progress, instance: &Vrp) -> Progress {
    let of_routes = |weight: i64| progress.upper_bound.unwrap_or(instance.cost_ceiling()) / weight * weight;
    let total = instance.total_prize().or(instance.route_weight().map(of_routes)).unwrap_or(0);
    progress.lower_bound = progress.lower_bound.saturating_sub(total);
    progress.relaxation_bound -= total as f64;
    progress.upper_bound = progress.upper_bound.map(|cost| cost - total);
    progress
}

impl Problem for Vrp {
    fn about(&self) -> About {
        let about = About::new(self.name(), self.problem(), self.locations());
        About { fleet: self.fleet(), rounding: self.rounding(), ..about }
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings()
    }

    fn maximises(&self) -> bool {
        self.total_prize().is_some()
    }

    fn precision(&self) -> (i64, i64) {
        (self.ticks_per_unit(), self.lost_ticks())
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility().map(|reason| reason.to_string())
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        let cost = self.check(&typed(self, solution)?)?;
        let cost = self.route_weight().map_or(cost, |weight| cost % weight);
        Ok(self.total_prize().map_or(cost, |total| total - cost))
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        self.value(&typed(self, solution)?)
    }

    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        self.parse_solution(text).map(|(routes, cost)| (solution_of(self, routes), cost))
    }

    fn format_solution(&self, solution: &Solution) -> Result<String, SolutionFault> {
        self.format_solution(&typed(self, solution)?)
    }

    fn summary(&self, solution: &Solution) -> String {
        let routes = typed(self, solution).unwrap_or_default();
        let served: usize = routes.iter().map(|route| route.stops.len()).sum();
        let count =
            format!("in {} route{}", routes.len(), if routes.len() == 1 { "" } else { "s" });
        match self.optional().next() {
            Some(_) => format!("{count}, for {served} of {} customers", self.customers()),
            None => count,
        }
    }

    fn bound(&self, request: Request) -> Ran {
        let restate =
            |known: &Solution| super::paths(self, &typed(self, known).unwrap_or_default());
        let mut run = request.run_for(Method::Elimination, restate)?;
        if run.known.upper_bound.is_some() && self.route_weight().is_some() {
            return Err(Error::Usage(NO_UPPER_BOUND.into()));
        }
        if let Some(known) = &mut run.known.solution {
            known.cost = self.check(&super::typed_routes(self, &known.routes)).unwrap_or(i64::MAX);
        }
        let Run { settings, known, limits, store, observer } = run;
        let run = Run {
            settings,
            known,
            limits,
            store,
            observer: &mut |step| observer(&as_reported(*step, self)),
        };
        let certify = |journal, bound| super::certificate(self, journal, bound);
        let (mut outcome, certificate) = certified(run, |run| super::bound(self, run), certify)?;
        outcome.progress = as_reported(outcome.progress, self);
        let best = outcome.solution.as_ref().map(|best| super::typed_routes(self, &best.routes));
        Ok(Answer { outcome, solution: best.map(|routes| solution_of(self, routes)), certificate })
    }

    fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.coordinates()
    }

    fn depots(&self) -> &[usize] {
        self.depots()
    }

    fn legs(&self, path: &Path) -> Vec<Leg> {
        let routes = super::typed_routes(self, &[path.route()]);
        routes
            .into_iter()
            .flat_map(|own| legs(&self.itinerary(own.kind, own.stops.into_iter())))
            .collect()
    }

    fn legs_by_route(&self, solution: &Solution) -> Vec<Vec<Leg>> {
        let routes = typed(self, solution).unwrap_or_default().into_iter();
        routes.map(|own| legs(&self.itinerary(own.kind, own.stops.into_iter()))).collect()
    }

    fn certifier(&self) -> Option<&dyn Certifier> {
        Some(self)
    }
}

impl Certifier for Vrp {
    fn subject(&self) -> Subject {
        Subject::of_vrp(self)
    }

    fn max_locations(&self) -> usize {
        let of_types =
            self.types().iter().map(|own| colim_verify::cvrp::max_locations(&own.routing));
        of_types.min().unwrap_or(0)
    }

    fn verify(&self, certificate: &Certificate, goes_on: GoesOn) -> Result<(), Rejection> {
        colim_verify::cvrp::fleet_certificate(self, certificate, goes_on)
    }

    fn total_prize(&self) -> Option<i64> {
        self.total_prize()
    }
}
