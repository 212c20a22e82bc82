//! Calls into a user's model, with its rules checked on the way.

use std::sync::OnceLock;

use colim_core::{Decision, Error, NO_ITEM, Progress, Run};
use colim_diagram::Transition;
use colim_instance::{MAX_COST, MAX_LOCATIONS};

use super::{Model, Transitions};

pub(super) fn check_sizes(model: &impl Model) -> Result<(), String> {
    if !(1..=MAX_LOCATIONS).contains(&model.items()) {
        Err(format!("a model has 1 to {MAX_LOCATIONS} items, not {}", model.items()))
    } else if model.max_cost() > MAX_COST as u64 {
        Err(format!("the max_cost of a model is at most 2^40, not {}", model.max_cost()))
    } else {
        Ok(())
    }
}

/// Keeps the first rule that a model has broken. What breaks one is left out.
#[derive(Default)]
pub(super) struct Referee {
    fault: OnceLock<String>,
}

impl Referee {
    pub fn report(&self, fault: String) {
        self.fault.get_or_init(|| format!("the model {fault}"));
    }

    /// Lets `solve` show bounds only while all rules hold: none is valid once a transition is lost.
    pub fn watch<T>(
        &self,
        run: Run,
        solve: impl FnOnce(Run) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Run { settings, known, limits, store, observer } = run;
        let observer = &mut |progress: &Progress| {
            if self.fault.get().is_none() {
                observer(progress);
            }
        };
        let outcome = solve(Run { settings, known, limits, store, observer });
        self.fault.get().map_or(outcome, |fault| Err(Error::Usage(fault.clone())))
    }

    pub fn steps<M: Model>(&self, model: &M, state: &M::State) -> Vec<Transition<M::State>> {
        let mut next = Transitions { steps: Vec::new() };
        model.transitions(state, &mut next);
        next.steps.sort_by_key(|&(item, ..)| item);
        let (layer, items, max_cost) = (model.layer(state), model.items(), model.max_cost());
        let (mut steps, mut previous) = (Vec::with_capacity(next.steps.len()), None);
        for (covered, cost, target) in next.steps {
            let item = covered.unwrap_or(NO_ITEM);
            if covered.is_some() && !(1..=items).contains(&item) {
                self.report(format!("covers {item}, but its items are 1 to {items}"));
            } else if previous.replace(item) == Some(item) {
                let fault = "has a state with two ends or skips, or two transitions to one item";
                self.report(fault.into());
            } else if cost > max_cost {
                self.report(format!("has a cost of {cost}, but its max_cost is {max_cost}"));
            } else if target.as_ref().is_some_and(|target| model.layer(target) <= layer) {
                let step = covered.map_or("skips".into(), |item| format!("covers {item}"));
                self.report(format!("does not increase the layer when it {step}"));
            } else {
                steps.push(Transition { decision: Decision::new(item), cost: cost as i64, target });
            }
        }
        steps
    }

    /// Checks `state`, into which `other` has just been merged.
    pub fn check_merge<M: Model>(&self, model: &M, state: &mut M::State, other: &M::State) {
        if model.layer(state) != model.layer(other) {
            self.report("changes the layer of a state that it merges".into());
            state.clone_from(other);
        }
    }
}
