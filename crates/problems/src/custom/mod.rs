//! A problem that a user has written as a dynamic program.

mod formulation;
mod greedy;
mod interface;
mod program;
mod rules;
mod searched;
mod sequenced;

use colim_core::{CutFamilies, Error, Limits, Relaxation, Route, Run, Settings, Stop};
use colim_engine::Formulation;
use colim_instance::{Cause, Cvrp, MAX_MATRIX_LOCATIONS, SolutionFault};

use crate::cvrp::{CvrpFormulation, CvrpNetwork};
use crate::solution::customers;
use crate::{About, Problem, Ran, Request, Solution};
use formulation::CustomFormulation;
pub use interface::{Cut, Cuts, Dominance, Merge, Model, Network, Search, Transitions};
pub use program::Custom;
use program::Program;
use rules::Referee;
pub use searched::Searched;
pub use sequenced::{Sequenced, Sequencing};

/// The network of `model`, as the instance that has the same walks.
pub fn network(model: &impl Network) -> Result<Cvrp, Cause> {
    let (items, limit) = (model.items(), MAX_MATRIX_LOCATIONS as u64 - 1);
    if items as u64 > limit {
        return Err(Cause::TooLarge { what: format!("the number of items ({items})"), limit });
    }
    let cost = |from, to| if from == to { 0 } else { model.cost(from, to).min(1 << 62) as i64 };
    let costs = (0..=items).map(|from| (0..=items).map(|to| cost(from, to)).collect()).collect();
    let weights = [0].into_iter().chain((1..=items).map(|item| model.weight(item))).collect();
    Cvrp::from_matrix("", costs, weights, model.capacity(), model.fleet())
}

impl<M: Model> Problem for Custom<M> {
    fn about(&self) -> About {
        let about = About::new(&self.name, "model", self.model.items() + 1);
        About { fleet: self.model.fleet(), ..about }
    }

    fn infeasibility(&self) -> Option<String> {
        let (items, fleet) = (self.model.items(), self.model.fleet());
        if !(1..=items).any(|paths| fleet.allows(paths)) {
            return Some(format!("{fleet} paths cannot cover {items} items"));
        }
        Some(self.network.as_ref()?.infeasibility()?.to_string())
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        Program { custom: self, referee: &Referee::default() }.check(solution.routes()?)
    }

    fn bound(&self, request: Request) -> Ran {
        request.on_routes(|run| {
            let settings = self.suit(&run.settings).map_err(|cause| Error::Usage(cause.into()))?;
            let program = Program { custom: self, referee: &Referee::default() };
            let network = self.network.as_ref().map(CvrpNetwork::new);
            let problem = CustomProblem { program, network };
            let bound = |run: Run| colim_engine::bound(&problem, run);
            Ok((program.referee.watch(Run { settings, ..run }, bound)?.outcome, None))
        })
    }
}

impl<M: Model> Custom<M> {
    fn suit(&self, settings: &Settings) -> Result<Settings, &'static str> {
        let is_factored = self.network.is_some();
        match settings.relaxation {
            Relaxation::Auto => {}
            Relaxation::Buckets(_) if self.merge.is_some() && !is_factored => {}
            Relaxation::Buckets(_) => return Err("buckets need merging, and no network"),
            _ if is_factored => {}
            _ => return Err("this relaxation needs a model with a network"),
        }
        // Cliques can tail off for minutes, so they are only for those who ask.
        let cuts = settings.cuts.unwrap_or(CutFamilies::CAPACITY);
        match is_factored {
            true => Ok(settings.clone()),
            false if cuts.rank1 => Err("rank1 cuts need a model with a network"),
            false => Ok(Settings { cuts: Some(cuts), ..settings.clone() }),
        }
    }
}

struct CustomProblem<'a, M: Model> {
    program: Program<'a, M>,
    network: Option<CvrpNetwork<'a>>,
}

impl<M: Model> colim_engine::Problem for CustomProblem<'_, M> {
    fn first_bound(&self) -> i64 {
        self.network.as_ref().map_or(0, colim_engine::Problem::first_bound)
    }

    fn cost(&self, routes: &[Route]) -> Option<i64> {
        let cost = self.program.check(&customers(routes)).ok()?;
        let is_dearer = |network: &CvrpNetwork| network.cost(routes).is_none_or(|own| own > cost);
        if self.network.as_ref().is_some_and(is_dearer) {
            let fault = "has a solution that its network lacks, or makes dearer";
            self.program.referee.report(fault.into());
        }
        Some(cost)
    }

    fn formulate(&self, limits: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
        let factored = self.network.as_ref().map(|network| CvrpFormulation::new(network, limits));
        Ok(Box::new(CustomFormulation { program: self.program, factored: factored.transpose()? }))
    }
}
