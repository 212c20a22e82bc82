//! A user's model as a constrained flow.

use colim_core::{Heuristic, Limits, Path, Relaxation, Stop};
use colim_cuts::{RobustSearch, Split, Violated, crossing_splits, most_violated};
use colim_diagram::{Constraints, Cut, Diagram, Explicit, Merged, Pruned, Scale};
use colim_engine::{Form, Formulation};

use super::Model;
use super::greedy::Greedy;
use super::program::Program;
use crate::cvrp::CvrpFormulation;

pub(super) struct CustomFormulation<'a, M: Model> {
    pub program: Program<'a, M>,
    /// That of the model's network, which then gives the rows, the first diagram and the first prices.
    pub factored: Option<CvrpFormulation<'a>>,
}

impl<M: Model> Formulation for CustomFormulation<'_, M> {
    fn constraints(&self) -> Constraints {
        let model = &self.program.custom.model;
        let (items, scale) = (model.items(), Scale::new(model.max_cost() as i64));
        let paths = crate::path_counts(model.fleet(), items);
        let own = Constraints::new(items, paths, scale);
        self.factored.as_ref().map_or(own, Formulation::constraints)
    }

    fn cost_ceiling(&self) -> i64 {
        let model = &self.program.custom.model;
        let own = 2 * model.items() as i64 * model.max_cost() as i64;
        self.factored.as_ref().map_or(own, Formulation::cost_ceiling)
    }

    fn diagram(
        &self,
        relaxation: Relaxation,
        form: Form,
        limits: &Limits,
    ) -> Result<Box<dyn Diagram + '_>, Stop> {
        let (program, custom) = (self.program, self.program.custom);
        Ok(match (&self.factored, relaxation) {
            (Some(factored), _) => factored.diagram(relaxation, form, limits)?,
            (_, Relaxation::Buckets(size)) => Box::new(Merged::compile(program, size, limits)?),
            _ if custom.dominates.is_some() && form == Form::Fastest => {
                Box::new(Pruned::new(program, custom.model.items()))
            }
            _ if custom.merge.is_some() => Box::new(Merged::compile(program, 1, limits)?),
            _ => Box::new(Explicit::compile(&program, limits)?),
        })
    }

    /// The items share out what greedy paths cost.
    fn first_multipliers(&self) -> Vec<f64> {
        if let Some(factored) = &self.factored {
            return factored.first_multipliers();
        }
        let (model, scale) = (&self.program.custom.model, self.constraints().scale);
        let mut multipliers = vec![scale.real(model.max_cost() as i64); model.items() + 1];
        multipliers[0] = 0.0;
        for (items, cost) in Greedy::new(self.program, 0).complete(Vec::new()).0 {
            items
                .iter()
                .for_each(|&item| multipliers[item] = scale.real(cost) / items.len() as f64);
        }
        multipliers
    }

    fn fewest_paths(&self) -> usize {
        self.factored.as_ref().map_or(0, Formulation::fewest_paths)
    }

    fn cuts(&self, search: RobustSearch) -> Vec<Violated> {
        let (custom, RobustSearch { paths, count, families, .. }) = (self.program.custom, &search);
        let (paths, count, find) = (*paths, *count, custom.cuts.filter(|_| families.capacity));
        let of_network =
            self.factored.as_ref().map_or(Vec::new(), |factored| factored.cuts(search));
        let Some(find) = find else { return of_network };
        let flow: Vec<_> =
            paths.iter().map(|(path, flow)| (path.items().collect(), *flow)).collect();
        let measure = |super::Cut { set, entries }| {
            let items = 1..=custom.model.items();
            if entries > set.len() || !set.iter().all(|item| items.contains(item)) {
                self.program
                    .referee
                    .report("has a cut with an unknown item, or too many entries".into());
                return None;
            }
            let cut = Cut::Crossing { sets: vec![set], entries: entries as i64 };
            let entering = paths.iter().map(|(path, flow)| f64::from(cut.coefficient(path)) * flow);
            Some(Violated { violation: entries as f64 - entering.sum::<f64>(), cut })
        };
        let own = find(&custom.model, &flow).into_iter().filter_map(measure).collect();
        [most_violated(own, count), of_network].concat()
    }

    fn splits(&self, paths: &[(Path, f64)]) -> Vec<Split> {
        let items = self.program.custom.model.items();
        match &self.factored {
            Some(factored) => factored.splits(paths),
            None => crossing_splits(paths, items, &[(1..=items).collect()]),
        }
    }

    fn heuristic(&self, seed: u64) -> Option<Box<dyn Heuristic + '_>> {
        match &self.factored {
            Some(factored) => factored.heuristic(seed),
            None => Some(Box::new(Greedy::new(self.program, seed))),
        }
    }
}
