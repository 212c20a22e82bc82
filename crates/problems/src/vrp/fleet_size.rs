//! Runs in two steps, where a route less is worth any distance: the fewest routes, and then the
//! least cost with so many.
//!
//! One run with a huge fixed cost would need prices of two sizes at once. Apart, the first step
//! ends as soon as its bound rounds up to the best solution, and the second is a usual run.

use colim_core::{Error, Known, Limits, Outcome, Progress, Route, Run, Solution, Status};
use colim_instance::Vrp;
use colim_verify::{Certificate, Relaxation, Subject};

use super::{certified_bound, typed_routes};

/// The first step has this share of the time, and later all that the second leaves.
const FIRST_SHARE: f64 = 0.5;
/// A fixed cost is taken to dwarf the distances from this many longest edges for each customer.
const DOMINANT_FIXED_COST: f64 = 0.4;

/// What a run has reached, with the reason for a gap that its bounds do not show.
pub(super) type Reached = (Outcome, Option<Certificate>, Option<String>);

/// Whether the number of routes is likely to decide between any two solutions.
pub(super) fn comes_first(instance: &Vrp) -> bool {
    let [kind] = instance.types() else { return false };
    let distances =
        instance.customers() as f64 * kind.tariff.of_edge(kind.routing.longest_usual_road()) as f64;
    let is_dominant =
        distances > 0.0 && kind.tariff.fixed as f64 >= DOMINANT_FIXED_COST * distances;
    instance.has_fewest_routes_first() || is_dominant && instance.optional().next().is_none()
}

/// One step that has ended.
struct Step {
    outcome: Outcome,
    certificate: Option<Certificate>,
}

/// The second step, with the fewest routes that it has taken for granted, and a solution that has
/// the most which it allows.
struct SecondStep {
    step: Step,
    least: usize,
    start: Vec<Route>,
}

struct Steps<'a, 'r> {
    instance: &'a Vrp,
    run: Run<'r>,
    /// What is proved of the number of routes, and the best solution.
    least: usize,
    best: Option<Vec<Route>>,
    /// The counts of the steps that have ended, and the best bounds so far.
    progress: Progress,
}

pub(super) fn bound(instance: &Vrp, mut run: Run) -> Result<Reached, Error> {
    let best = run.known.solution.take().map(|known| known.routes);
    let least = *instance.types()[0].counts.start();
    let mut steps = Steps { instance, run, least, best, progress: Progress::default() };
    // A checkpoint is of the second step, and needs the same number of routes in every run.
    let mut first =
        steps.count_routes(if steps.run.store.is_some() { 1.0 } else { FIRST_SHARE })?;
    if steps.best.is_none() && first.outcome.status == Status::TimeLimit {
        first = steps.count_routes(1.0).map(|again| first.or_better(again))?;
    }
    let mut second: Option<SecondStep> = None;
    while let Some(start) =
        steps.best.clone().filter(|_| steps.run.store.is_none() || steps.is_count_proved())
    {
        if !steps.is_in_order(&start) {
            steps.run.known.solution = steps.solution(instance);
            return certified_bound(instance, steps.run)
                .map(|(outcome, proof)| (outcome, proof, None));
        }
        let (least, step) = (steps.least, steps.minimise_cost()?);
        let has_ended = matches!(step.outcome.status, Status::Optimal | Status::Converged);
        match &mut second {
            Some(earlier) if earlier.step.bound() > step.bound() => {
                earlier.step.outcome.status = step.outcome.status
            }
            _ => second = Some(SecondStep { step, least, start }),
        }
        if !has_ended || steps.is_count_proved() || first.outcome.status != Status::TimeLimit {
            break;
        }
        let routes = steps.routes();
        first = steps.count_routes(1.0).map(|again| first.or_better(again))?;
        if steps.routes() == routes {
            break;
        }
    }
    Ok(steps.finish(first, second))
}

impl Step {
    fn bound(&self) -> i64 {
        self.outcome.progress.lower_bound
    }

    /// A `later` try at the same step, unless this one has proved more.
    fn or_better(mut self, later: Self) -> Self {
        self.outcome.status = later.outcome.status;
        if self.bound() > later.bound() { self } else { later }
    }
}

impl Steps<'_, '_> {
    fn fixed_cost(&self) -> i64 {
        self.instance.types()[0].tariff.fixed
    }

    /// The number of routes of the best solution.
    fn routes(&self) -> Option<usize> {
        self.best.as_ref().map(|best| typed_routes(self.instance, best).len())
    }

    fn is_count_proved(&self) -> bool {
        self.routes().is_some_and(|routes| routes <= self.least)
    }

    /// Whether every solution with more routes than this one is worse.
    fn is_in_order(&self, solution: &[Route]) -> bool {
        let routes = typed_routes(self.instance, solution);
        let is_cheap = |cost| cost <= (routes.len() as i64 + 1) * self.fixed_cost();
        self.instance.has_fewest_routes_first() || self.instance.check(&routes).is_ok_and(is_cheap)
    }

    /// The best solution, at its cost in `instance`.
    fn solution(&self, instance: &Vrp) -> Option<Solution> {
        let routes = self.best.clone()?;
        Some(Solution { cost: instance.check(&typed_routes(instance, &routes)).ok()?, routes })
    }

    fn count_routes(&mut self, share: f64) -> Result<Step, Error> {
        let (fixed_cost, limits) = (self.fixed_cost(), self.run.limits.with_share(share));
        let restate = |mut counts: Progress| {
            counts.lower_bound = counts.lower_bound.saturating_mul(fixed_cost);
            (counts.relaxation_bound, counts.upper_bound) = (counts.lower_bound as f64, None);
            counts
        };
        let step = self.take(&self.instance.counting_routes(), (&limits, false), restate)?;
        self.least = self.least.max(step.bound() as usize);
        Ok(step)
    }

    fn minimise_cost(&mut self) -> Result<Step, Error> {
        let routes = self.least..=self.routes().unwrap_or(self.least);
        let [least, most] =
            [routes.start(), routes.end()].map(|&count| count as i64 * self.fixed_cost());
        let restate = |mut costs: Progress| {
            (costs.lower_bound, costs.relaxation_bound) =
                (costs.lower_bound + least, costs.relaxation_bound + least as f64);
            costs.upper_bound = costs.upper_bound.map(|cost| cost + most);
            costs
        };
        // A solution with fewer routes is better, even if it is dearer.
        self.progress.upper_bound = None;
        self.take(&self.instance.with_routes(routes), (self.run.limits, true), restate)
    }

    /// Runs on `instance` from the best solution. `restate` gives the bounds that the user sees.
    fn take(
        &mut self,
        instance: &Vrp,
        (limits, is_stored): (&Limits, bool),
        restate: impl Fn(Progress) -> Progress,
    ) -> Result<Step, Error> {
        let (known, earlier) =
            (Known { upper_bound: None, solution: self.solution(instance) }, self.progress);
        let in_all = |own: Progress| {
            let mut own = restate(own);
            (own.round, own.nodes) = (earlier.round + own.round, earlier.nodes + own.nodes);
            own.conflicts += earlier.conflicts;
            earlier.and_then(own)
        };
        let settings = self.run.settings.clone();
        let observer = &mut |own: &Progress| (self.run.observer)(&in_all(*own));
        let store = self.run.store.filter(|_| is_stored);
        let (outcome, certificate) =
            certified_bound(instance, Run { settings, known, limits, store, observer })?;
        self.progress = in_all(outcome.progress);
        self.best = outcome.solution.as_ref().map(|best| best.routes.clone()).or(self.best.take());
        Ok(Step { outcome, certificate })
    }

    fn finish(self, first: Step, second: Option<SecondStep>) -> Reached {
        let (mut progress, solution) = (self.progress, self.solution(self.instance));
        let (of_routes, of_costs) = (
            self.least as i64 * self.fixed_cost(),
            second.as_ref().map_or(0, |own| own.step.bound()),
        );
        progress.lower_bound = of_routes + of_costs;
        progress.relaxation_bound = of_routes as f64
            + second.as_ref().map_or(0.0, |own| own.step.outcome.progress.relaxation_bound);
        progress.upper_bound = solution.as_ref().map(|best| best.cost);
        let status = match second.as_ref().map(|own| own.step.outcome.status) {
            Some(Status::Optimal | Status::Converged) if !self.is_count_proved() => {
                first.outcome.status
            }
            status => status.unwrap_or(first.outcome.status),
        };
        let remark = self.routes().filter(|_| !self.is_count_proved()).map(|routes| {
            format!(
                "the best solution has {routes} routes, and it is proved only that {} are needed",
                self.least
            )
        });
        let flow = second.as_ref().map(|own| own.step.outcome.flow.clone()).unwrap_or_default();
        let certificate =
            first.certificate.map(|routes| self.certificate(routes, second, progress.lower_bound));
        (Outcome { status, progress, solution, flow }, certificate, remark)
    }

    fn certificate(
        &self,
        routes: Certificate,
        second: Option<SecondStep>,
        bound: i64,
    ) -> Certificate {
        let restate = |SecondStep { step, least, start }| {
            let solution =
                typed_routes(self.instance, &start).into_iter().map(|own| own.stops).collect();
            Some(colim_verify::CostStep { least, solution, certificate: step.certificate? })
        };
        let relaxation = Relaxation::InTwoSteps {
            routes: routes.into(),
            cost: second.and_then(restate).map(Box::new),
        };
        let (cuts, stages, splits) = Default::default();
        let (certificate_version, subject) = (5, Subject::of_vrp(self.instance));
        Certificate {
            certificate_version,
            subject,
            bound,
            scale: 1,
            relaxation,
            cuts,
            stages,
            splits,
        }
    }
}
