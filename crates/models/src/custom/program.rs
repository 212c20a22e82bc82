//! A user's model as the dynamic program of a diagram, with its rules checked on the way.

use std::sync::OnceLock;

use colim_diagram::{self as diagram, Item, Label, NO_ITEM, Transition};

use super::{Custom, Model, Transitions};

/// The item just covered, which the cuts need each node to know, and the user's state.
pub(super) type State<M> = (Item, <M as Model>::State);

pub(super) struct Program<'a, M: Model> {
    pub custom: &'a Custom<M>,
    /// The first rule that the model has broken. What breaks one is left out.
    pub fault: &'a OnceLock<String>,
}

impl<M: Model> Clone for Program<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M: Model> Copy for Program<'_, M> {}

impl<M: Model> Program<'_, M> {
    pub fn report(&self, fault: String) {
        self.fault.get_or_init(|| format!("the model {fault}"));
    }

    /// The cost of the path that covers `items` and ends, if the model has it.
    pub fn cost(&self, items: &[Item]) -> Option<i64> {
        let (mut state, mut cost) = (Some(diagram::Model::root(self)), 0);
        for &item in items.iter().chain(&[NO_ITEM]) {
            let step = self.steps(&state?).into_iter().find(|step| step.label.item() == item)?;
            (state, cost) = (step.target, cost + step.cost);
        }
        Some(cost)
    }

    pub fn steps(&self, (last, state): &State<M>) -> Vec<Transition<State<M>>> {
        let (model, mut next) = (&self.custom.model, Transitions { steps: Vec::new() });
        model.transitions(state, &mut next);
        next.steps.sort_by_key(|&(item, ..)| item);
        let (layer, items, max_cost) = (model.layer(state), model.items(), model.max_cost());
        let (mut steps, mut previous) = (Vec::with_capacity(next.steps.len()), None);
        for (item, cost, target) in next.steps {
            if target.is_some() && !(1..=items).contains(&item) {
                self.report(format!("covers {item}, but its items are 1 to {items}"));
            } else if previous.replace(item) == Some(item) {
                self.report("has a state with two ends, or two transitions to one item".into());
            } else if cost > max_cost {
                self.report(format!("has a cost of {cost}, but its max_cost is {max_cost}"));
            } else if target.as_ref().is_some_and(|target| model.layer(target) <= layer) {
                self.report(format!("does not increase the layer when it covers {item}"));
            } else if item != *last {
                let target = target.map(|state| (item, state));
                steps.push(Transition { label: Label::new(item), cost: cost as i64, target });
            }
        }
        steps
    }
}

impl<M: Model> diagram::Model for Program<'_, M> {
    type State = State<M>;

    fn root(&self) -> State<M> {
        (NO_ITEM, self.custom.model.root())
    }

    fn layer(&self, (_, state): &State<M>) -> u64 {
        self.custom.model.layer(state)
    }

    fn transitions(&self, state: &State<M>, emit: impl FnMut(Transition<State<M>>)) {
        self.steps(state).into_iter().for_each(emit);
    }
}

impl<M: Model> diagram::Merge for Program<'_, M> {
    type Bucket = Item;

    fn bucket(&self, &(item, _): &State<M>) -> Item {
        item
    }

    fn merge(&self, (_, state): &mut State<M>, (_, other): &State<M>) {
        let model = &self.custom.model;
        self.custom.merge.iter().for_each(|merge| merge(model, state, other));
        if model.layer(state) != model.layer(other) {
            self.report("changes the layer of a state that it merges".into());
            state.clone_from(other);
        }
    }
}

impl<M: Model> diagram::Dominance for Program<'_, M> {
    fn dominates(&self, (_, state): &State<M>, (_, other): &State<M>) -> bool {
        self.custom.dominates.is_some_and(|dominates| dominates(&self.custom.model, state, other))
    }
}
