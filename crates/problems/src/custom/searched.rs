//! A user's model as the program of a search.

use colim_core::{INFINITE, NO_ITEM};
use colim_diagram::{self as diagram, Transition};
use colim_instance::SolutionFault;
use colim_search::{self as search, Visit};
use rustc_hash::FxHashMap;

use super::Search;
use super::rules::{self, Referee};
use crate::{About, Problem, Ran, Request, Solution};

/// More than a path of a million transitions can cost.
const MAX_ROUGH_BOUND: u64 = INFINITE as u64 / 2;

/// A model whose solution is one path.
pub struct Searched<M> {
    name: String,
    model: M,
}

impl<M: Search> Searched<M> {
    /// `model`, unless its sizes are out of range.
    pub fn new(name: String, model: M) -> Result<Self, String> {
        rules::check_sizes(&model).map(|()| Self { name, model })
    }
}

impl<M: Search<State: Send + Sync>> Problem for Searched<M> {
    fn about(&self) -> About {
        About::new(&self.name, "model", self.model.items() + 1)
    }

    fn maximises(&self) -> bool {
        self.model.maximises()
    }

    fn why_nothing_is_feasible(&self) -> &'static str {
        "no path of the model ends"
    }

    /// That of the best path that covers just these items, in this order.
    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        let items = solution.path()?;
        let program = Program { model: &self.model, referee: &Referee::default() };
        // Paths that have taken equally many steps, by their state and the items covered.
        let mut paths = FxHashMap::from_iter([((self.model.root(), 0), 0)]);
        let mut best = INFINITE;
        while !paths.is_empty() {
            for ((state, covered), cost) in std::mem::take(&mut paths) {
                for step in program.steps(&state) {
                    let covered = match step.decision.item() {
                        NO_ITEM => covered,
                        item if items.get(covered) == Some(&item) => covered + 1,
                        _ => continue,
                    };
                    let least = match step.target {
                        Some(target) => paths.entry((target, covered)).or_insert(INFINITE),
                        None if covered == items.len() => &mut best,
                        None => continue,
                    };
                    *least = (cost + step.cost).min(*least);
                }
            }
        }
        (best < INFINITE)
            .then(|| program.signed(best))
            .ok_or(SolutionFault::NotInModel { route: 1 })
    }

    fn bound(&self, request: Request) -> Ran {
        let referee = &Referee::default();
        let program = Program { model: &self.model, referee };
        request.on_path(|run| Ok((referee.watch(run, |run| search::search(program, run))?, None)))
    }
}

struct Program<'a, M> {
    model: &'a M,
    referee: &'a Referee,
}

impl<M: Search> Program<'_, M> {
    fn signed(&self, cost: i64) -> i64 {
        if self.model.maximises() { -cost } else { cost }
    }

    fn steps(&self, state: &M::State) -> impl Iterator<Item = Transition<M::State>> {
        let steps = self.referee.steps(self.model, state).into_iter();
        steps.map(|step| Transition { cost: self.signed(step.cost), ..step })
    }

    fn rough(&self, state: &M::State) -> i64 {
        self.signed(self.model.rough_bound(state).min(MAX_ROUGH_BOUND) as i64)
    }
}

impl<M: Search> diagram::Model for Program<'_, M> {
    type State = M::State;

    fn root(&self) -> M::State {
        self.model.root()
    }

    fn layer(&self, state: &M::State) -> u64 {
        self.model.layer(state)
    }

    fn transitions(&self, state: &M::State, emit: impl FnMut(Transition<M::State>)) {
        self.steps(state).for_each(emit);
    }
}

impl<M: Search> diagram::Merge for Program<'_, M> {
    type Bucket = u64;

    fn bucket(&self, state: &M::State) -> u64 {
        self.model.layer(state)
    }

    fn merge(&self, state: &mut M::State, other: &M::State) {
        self.model.merge(state, other);
        self.referee.check_merge(self.model, state, other);
    }
}

impl<M: Search<State: Send + Sync>> search::Program for Program<'_, M> {
    fn first_bound(&self) -> i64 {
        self.rough(&self.model.root())
    }

    fn expand(&self, visit: Visit<M::State>, mut emit: impl FnMut(Transition<M::State>, i64)) {
        for step in self.steps(visit.state) {
            let rough = step.target.as_ref().map_or(0, |target| self.rough(target));
            emit(step, rough);
        }
    }

    fn discount(&self, state: &M::State, merged: &M::State) -> i64 {
        let margin = self.model.merge_margin(state, merged);
        if margin > MAX_ROUGH_BOUND >> 10 {
            self.referee.report(format!("has a merge_margin of {margin}, which is above 2^50"));
            return 0;
        }
        margin as i64
    }
}
