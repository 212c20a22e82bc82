//! How instances with depots, types of vehicle and prizes are read, run and reported.

use std::sync::Arc;

use colim_core::{Error, Method, Path, Progress, Run};
use colim_instance::{
    Objective, ReadError, SolutionFault, Text, TypedRoute, Variant, Vehicle, Vrp, Warning,
};
use colim_verify::{Certificate, GoesOn, Rejection, Subject};

use super::fleet_size;
use crate::{About, Answer, Certifier, Leg, Problem, Ran, Reader, Request, Solution};

const NO_UPPER_BOUND: &str =
    "the fewest routes come first, so a cost is no upper bound; give the solution itself";

pub(crate) const READER: Reader = Reader {
    extensions: &["ovrp", "vrpb", "vrpspd"],
    is_asked_for: |rules| {
        rules.problem == Some(Variant::Open) || rules.objective == Some(Objective::FewestRoutes)
    },
    recognises: Vrp::recognises,
    is_instance: Vrp::has_bare_layout,
    names: |_, _| None,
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

/// The bounds less `total` ticks. A run on the most prizes reports their negative.
fn less(mut progress: Progress, total: i64) -> Progress {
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
        let (mut run, total) =
            (request.run_for(Method::Elimination, restate)?, self.total_prize().unwrap_or(0));
        run.known.solution.iter_mut().for_each(|known| known.cost += total);
        let Run { settings, known, limits, store, observer } = run;
        let run = Run {
            settings,
            known,
            limits,
            store,
            observer: &mut |step| observer(&less(*step, total)),
        };
        let (mut outcome, certificate, remark) = match run.known.upper_bound {
            Some(_) if self.has_fewest_routes_first() => {
                return Err(Error::Usage(NO_UPPER_BOUND.into()));
            }
            _ if fleet_size::comes_first(self) => fleet_size::bound(self, run)?,
            _ => {
                super::certified_bound(self, run).map(|(outcome, proof)| (outcome, proof, None))?
            }
        };
        outcome.progress = less(outcome.progress, total);
        let best = outcome.solution.as_ref().map(|best| super::typed_routes(self, &best.routes));
        Ok(Answer {
            outcome,
            solution: best.map(|routes| solution_of(self, routes)),
            certificate,
            remark,
        })
    }

    fn loads(&self, solution: &Solution) -> Vec<[String; 2]> {
        let load = |TypedRoute { kind, stops }| {
            let customers = Vec::from_iter(stops.into_iter().map(|at| self.customer_at(at)));
            self.types()[kind].routing.show_peak_load(&customers)
        };
        typed(self, solution).unwrap_or_default().into_iter().map(load).collect()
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
