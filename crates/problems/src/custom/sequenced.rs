//! A user's model whose solution is an order of its items.

use std::hash::{BuildHasher, Hash};

use colim_core::Item;
use colim_instance::{MAX_COST, MAX_ITEMS, SolutionFault, check_order};
use colim_search::{self as search, Relaxation, Relaxed};
use rustc_hash::FxBuildHasher;

use super::rules::Referee;
use crate::{About, Problem, Ran, Request, Solution};

/// What a step of a slow model is taken to cost, in nanoseconds.
const SLOW_WORK: u64 = 100_000;

/// A problem whose solution is an order of all its items.
///
/// A state is all that the next costs depend on, such as a time or a location. It need not say
/// which items are done, and should not: colim builds a diagram of all states, and takes its
/// bounds from that. Steps that repeat items must therefore come to an end, as at a horizon.
///
/// ```
/// use colim::model::Sequencing;
///
/// /// The duration of each job, and the weight of its completion time. A state is the time.
/// struct Jobs(Vec<(u64, u64)>);
///
/// impl Sequencing for Jobs {
///     type State = u64;
///     fn items(&self) -> usize { self.0.len() }
///     fn start(&self) -> u64 { 0 }
///     fn layer(&self, time: &u64) -> u64 { *time }
///     fn step(&self, time: &u64, job: usize) -> Option<(u64, u64)> {
///         let (duration, weight) = self.0[job - 1];
///         let end = time + duration;
///         (end <= self.0.iter().map(|job| job.0).sum()).then_some((weight * end, end))
///     }
/// }
///
/// let instance = colim::model::sequence("three", Jobs(vec![(5, 4), (1, 1), (3, 1)]))?;
/// let outcome = colim::solve(&instance, &Default::default(), |_| ())?;
/// assert_eq!((outcome.solution_cost, outcome.routes), (Some(34.0), Some(vec![vec![2, 1, 3]])));
/// # Ok::<(), colim::Error>(())
/// ```
pub trait Sequencing: Send + Sync + 'static {
    /// All that the next costs depend on.
    type State: Clone + Eq + Hash + Send + Sync + 'static;

    /// The items are numbered from 1 to this, which is at most 1,023.
    fn items(&self) -> usize;

    /// The state before the first item.
    fn start(&self) -> Self::State;

    /// A number that every step increases, such as a time or a position.
    fn layer(&self, state: &Self::State) -> u64;

    /// What it costs to take `item` next, at most 2⁴⁰, and the state after it. `None` forbids it.
    fn step(&self, state: &Self::State, item: usize) -> Option<(u64, Self::State)>;

    /// What it costs to end in `state`, at most 2⁴⁰. `None` forbids it.
    fn end(&self, _state: &Self::State) -> Option<u64> {
        Some(0)
    }

    /// Items that must come before `item`.
    fn predecessors(&self, _item: usize) -> Vec<usize> {
        Vec::new()
    }

    /// Whether all steps that can follow `other` can follow `state` too, at no higher cost. This
    /// must be a partial order. An earlier time is often better, but not where earliness costs.
    fn dominates(&self, state: &Self::State, other: &Self::State) -> bool {
        state == other
    }

    /// The search asks whether one state [dominates](Self::dominates) another only if this is the
    /// same for both. By default it differs for most states.
    fn key(&self, state: &Self::State) -> u64 {
        FxBuildHasher.hash_one(state)
    }

    /// A model for the diagram, if this one has too many states or is [slow](Self::is_slow). It
    /// must allow each order that this one does, and no step of that, nor its end, may cost more.
    fn relaxation(&self) -> Option<Box<dyn Sequencing<State = Self::State>>> {
        None
    }

    /// Whether a step takes so long that it should be computed only on demand.
    fn is_slow(&self) -> bool {
        false
    }
}

/// A model whose solution is an order.
pub struct Sequenced<M> {
    name: String,
    model: M,
    /// By item.
    predecessors: Vec<Vec<Item>>,
}

impl<M: Sequencing> Sequenced<M> {
    /// `model`, unless its sizes are out of range.
    pub fn new(name: String, model: M) -> Result<Self, String> {
        let items = model.items();
        if !(1..=MAX_ITEMS).contains(&items) {
            return Err(format!("a sequence has 1 to {MAX_ITEMS} items, not {items}"));
        }
        let of_items = (1..=items).map(|item| model.predecessors(item));
        let predecessors: Vec<_> = [Vec::new()].into_iter().chain(of_items).collect();
        match predecessors.iter().flatten().find(|item| !(1..=items).contains(item)) {
            Some(item) => Err(format!("the predecessor {item} is none of the items 1 to {items}")),
            None => Ok(Self { name, model, predecessors }),
        }
    }
}

impl<M: Sequencing> Problem for Sequenced<M> {
    fn about(&self) -> About {
        About::of_items(&self.name, "model", (self.model.items(), "items"))
    }

    fn why_nothing_is_feasible(&self) -> &'static str {
        "the model allows no order of all items"
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        let order = solution.path()?;
        check_order(order, ("item", self.model.items()))?;
        let is_in_order = order.iter().enumerate().all(|(position, &item)| {
            self.predecessors[item].iter().all(|first| order[..position].contains(first))
        });
        let best = search::best_start(&Checked { own: self, referee: &Referee::default() }, order);
        best.filter(|_| is_in_order)
            .map(|(cost, _)| cost)
            .ok_or(SolutionFault::NotInModel { route: 1 })
    }

    fn bound(&self, request: Request) -> Ran {
        let referee = &Referee::default();
        let model = Checked { own: self, referee };
        request.on_path(|run| Ok((referee.watch(run, |run| search::sequence(&model, run))?, None)))
    }
}

fn checked_cost(cost: u64, referee: &Referee) -> Option<i64> {
    if cost > MAX_COST as u64 {
        referee.report(format!("has a cost of {cost}, which is above 2^40"));
        return None;
    }
    Some(cost as i64)
}

fn checked_step<M: Sequencing + ?Sized>(
    (model, referee): (&M, &Referee),
    state: &M::State,
    item: Item,
) -> Option<(i64, M::State)> {
    let (cost, target) = model.step(state, item)?;
    if model.layer(&target) <= model.layer(state) {
        referee.report(format!("does not increase the layer when it takes {item}"));
        return None;
    }
    Some((checked_cost(cost, referee)?, target))
}

struct Checked<'a, M> {
    own: &'a Sequenced<M>,
    referee: &'a Referee,
}

impl<M: Sequencing> search::Sequencing for Checked<'_, M> {
    type State = M::State;

    fn items(&self) -> usize {
        self.own.predecessors.len() - 1
    }

    fn starts(&self) -> Vec<M::State> {
        vec![self.own.model.start()]
    }

    fn step(&self, state: &M::State, item: Item) -> Option<(i64, M::State)> {
        checked_step((&self.own.model, self.referee), state, item)
    }

    fn layer(&self, state: &M::State) -> u64 {
        self.own.model.layer(state)
    }

    fn end(&self, state: &M::State) -> Option<i64> {
        checked_cost(self.own.model.end(state)?, self.referee)
    }

    fn predecessors(&self, item: Item) -> &[Item] {
        &self.own.predecessors[item]
    }

    fn dominates(&self, state: &M::State, other: &M::State) -> bool {
        self.own.model.dominates(state, other)
    }

    fn key(&self, state: &M::State) -> u64 {
        self.own.model.key(state)
    }

    fn work_on_demand(&self) -> Option<u64> {
        self.own.model.is_slow().then_some(SLOW_WORK)
    }

    fn relaxation(&self, level: u32, _: i64) -> Option<Relaxed<'_, M::State>> {
        match self.own.model.relaxation() {
            _ if level > 0 => None,
            Some(model) => {
                Some(Box::new(Simpler { model, items: self.items(), referee: self.referee }))
            }
            None => (!self.own.model.is_slow()).then(|| search::exact(self)),
        }
    }
}

/// The model that a user gives as the relaxation of another.
struct Simpler<'a, State> {
    model: Box<dyn Sequencing<State = State>>,
    items: usize,
    referee: &'a Referee,
}

impl<State: Clone + Eq + Hash + Send + Sync + 'static> Relaxation<State> for Simpler<'_, State> {
    fn coarsen(&self, _: &State) -> State {
        self.model.start()
    }

    fn steps(&mut self, state: &State, emit: &mut dyn FnMut(Item, i64, State)) {
        for item in 1..=self.items {
            if let Some((cost, target)) = checked_step((&*self.model, self.referee), state, item) {
                emit(item, cost, target);
            }
        }
    }

    fn layer(&self, state: &State) -> u64 {
        self.model.layer(state)
    }

    fn end(&self, state: &State) -> Option<i64> {
        checked_cost(self.model.end(state)?, self.referee)
    }
}
