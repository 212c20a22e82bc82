//! What a sequencing problem has to say of itself. Costs are in ticks.

use std::hash::{BuildHasher, Hash};

use colim_core::{INFINITE, Item};
use rustc_hash::FxBuildHasher;

/// A problem whose solution is an order of its items, each of which comes once.
///
/// A state is all that the next costs depend on, such as a time or a location. It need not say
/// which items are done: the search keeps that, and multipliers make up for it in the diagram.
///
/// This model has three jobs, each with a duration and a weight for its completion time:
///
/// ```
/// use colim_core::{Known, Limits, Run, Settings};
/// use colim_search::{Sequencing, sequence};
///
/// struct Jobs([(u64, u64); 3]);
///
/// impl Sequencing for Jobs {
///     type State = u64;
///     fn items(&self) -> usize { 3 }
///     fn starts(&self) -> Vec<u64> { vec![0] }
///     fn layer(&self, time: &u64) -> u64 { *time }
///     fn step(&self, time: &u64, job: usize) -> Option<(i64, u64)> {
///         let (duration, weight) = self.0[job - 1];
///         let end = time + duration;
///         (end <= 9).then_some(((weight * end) as i64, end))
///     }
/// }
///
/// let (settings, limits) = (Settings::default(), &Limits::default());
/// let run = Run { settings, known: Known::default(), limits, store: None, observer: &mut |_| () };
/// let best = sequence(&Jobs([(5, 4), (1, 1), (3, 1)]), run)?.solution.unwrap();
/// assert_eq!(best.cost, 1 + 4 * 6 + 9);
/// assert!(best.routes[0].items().eq([2, 1, 3]));
/// # Ok::<(), colim_core::Error>(())
/// ```
pub trait Sequencing: Sync + Sized {
    /// Steps that repeat items must still lead to finitely many of these.
    type State: Clone + Eq + Hash + Send + Sync;

    /// They are numbered from 1 to this, which is at most 1,023.
    fn items(&self) -> usize;

    /// The states that a sequence may begin in; at most 65,536.
    fn starts(&self) -> Vec<Self::State>;

    /// What it costs to take `item` next, and the state after it.
    fn step(&self, state: &Self::State, item: Item) -> Option<(i64, Self::State)>;

    /// A number that each step increases.
    fn layer(&self, state: &Self::State) -> u64;

    /// What it costs to end here, which is not negative.
    fn end(&self, _state: &Self::State) -> Option<i64> {
        Some(0)
    }

    /// No step to `item` costs less. For an optional item this is not positive.
    fn least_cost(&self, _item: Item) -> i64 {
        0
    }

    /// Whether a sequence may leave `item` out.
    fn is_optional(&self, _item: Item) -> bool {
        false
    }

    /// Items that come before `item`. None of them is optional.
    fn predecessors(&self, _item: Item) -> &[Item] {
        &[]
    }

    /// Whether each sequence of steps from `other` can be taken from `state` at no higher cost.
    /// This is a partial order. An earlier time need not be a better one.
    fn dominates(&self, state: &Self::State, other: &Self::State) -> bool {
        state == other
    }

    /// A hash that is the same for two states if one dominates the other.
    fn key(&self, state: &Self::State) -> u64 {
        FxBuildHasher.hash_one(state)
    }

    /// Of two neighbours that can be swapped at no cost, the one with the lower rank comes first.
    fn rank(&self, item: Item) -> usize {
        item
    }

    /// Whether a step is so slow that it should be taken only when a search has no better choice.
    /// If so: its work, in about nanoseconds.
    fn work_on_demand(&self) -> Option<u64> {
        None
    }

    /// The states of the first diagram. Each `level` from 0 has fewer than the one before, and the
    /// first that fits is taken. It needs only the sequences that cost less than `cutoff`.
    fn relaxation(&self, level: u32, _cutoff: i64) -> Option<Relaxed<'_, Self::State>> {
        (level == 0).then(|| exact(self))
    }

    /// For a search that has no diagram yet: no way to the end through `open` items costs less.
    fn rough_bound(&self, _state: &Self::State, _open: impl Fn(Item) -> bool) -> i64 {
        -INFINITE
    }

    /// Whether the optional `item` can still come at some time after `state`.
    fn may_follow(&self, _state: &Self::State, _item: Item) -> bool {
        true
    }

    /// A state that dominates both, and is in their layer if they share one. A model gives one for
    /// all pairs or for none.
    fn merge(&self, _state: &Self::State, _other: &Self::State) -> Option<Self::State> {
        None
    }

    /// A compilation by A* merges only states of one class.
    fn class(&self, _state: &Self::State) -> u64 {
        0
    }
}

/// Steps between fewer states. For each way from a state to the end, it has a path over the same
/// items that costs no more, and whose states are the [coarse](Self::coarsen) ones. Where an item
/// has only one step from each state, any states will do after the first.
pub trait Relaxation<State>: Sync {
    /// The state that stands for `state`.
    fn coarsen(&self, state: &State) -> State;

    /// Emits the item, the cost and the target of each step from a coarse `state`.
    fn steps(&mut self, state: &State, emit: &mut dyn FnMut(Item, i64, State));

    /// A number that each of its steps increases.
    fn layer(&self, state: &State) -> u64;

    /// What it costs to end in a coarse `state`.
    fn end(&self, state: &State) -> Option<i64>;

    /// Whether its states and costs are the model's own.
    fn is_exact(&self) -> bool {
        false
    }
}

/// What [`Sequencing::relaxation`] returns.
pub type Relaxed<'a, State> = Box<dyn Relaxation<State> + 'a>;

/// The model's own states.
pub fn exact<M: Sequencing>(model: &M) -> Relaxed<'_, M::State> {
    Box::new(Coarsened { model, coarsen: M::State::clone, is_exact: true })
}

/// The model's steps, after each of which `coarsen` gives a state that dominates their target.
pub fn coarsened<'a, M: Sequencing>(
    model: &'a M,
    coarsen: impl Fn(&M::State) -> M::State + Sync + 'a,
) -> Relaxed<'a, M::State> {
    Box::new(Coarsened { model, coarsen, is_exact: false })
}

struct Coarsened<'a, M, F> {
    model: &'a M,
    coarsen: F,
    is_exact: bool,
}

impl<M, F> Relaxation<M::State> for Coarsened<'_, M, F>
where
    M: Sequencing,
    F: Fn(&M::State) -> M::State + Sync,
{
    fn coarsen(&self, state: &M::State) -> M::State {
        (self.coarsen)(state)
    }

    fn steps(&mut self, state: &M::State, emit: &mut dyn FnMut(Item, i64, M::State)) {
        for item in 1..=self.model.items() {
            if let Some((cost, target)) = self.model.step(state, item) {
                emit(item, cost, (self.coarsen)(&target));
            }
        }
    }

    fn layer(&self, state: &M::State) -> u64 {
        self.model.layer(state)
    }

    fn end(&self, state: &M::State) -> Option<i64> {
        self.model.end(state)
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }
}

/// The cost of each step through `order` from `start`, and the state after it.
pub(super) fn walk<M: Sequencing>(
    model: &M,
    start: &M::State,
    order: impl Iterator<Item = Item>,
) -> Option<Vec<(i64, M::State)>> {
    let mut steps: Vec<(i64, M::State)> = Vec::new();
    for item in order {
        steps.push(model.step(steps.last().map_or(start, |(_, state)| state), item)?);
    }
    Some(steps)
}

/// The least cost of `order`, and the start that gives it. Only the model's steps are checked.
pub fn best_start<M: Sequencing>(model: &M, order: &[Item]) -> Option<(i64, M::State)> {
    let priced = model.starts().into_iter().filter_map(|start| {
        let steps = walk(model, &start, order.iter().copied())?;
        let end = model.end(steps.last().map_or(&start, |(_, state)| state))?;
        Some((steps.iter().map(|(cost, _)| cost).sum::<i64>() + end, start))
    });
    priced.min_by_key(|&(cost, _)| cost)
}
