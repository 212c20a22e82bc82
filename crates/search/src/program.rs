//! What a search needs to know of a problem. Costs are in ticks.

use std::hash::BuildHasher;

use colim_core::{Limits, Settings, Stop, VariableOrder};
use colim_diagram::{Merge, Transition};
use rustc_hash::FxBuildHasher;

/// A node that is being expanded.
pub struct Visit<'a, State> {
    /// Its state.
    pub state: &'a State,
    /// What its layer decides, if the program [chooses](Program::variable).
    pub variable: Option<usize>,
    /// The rough bound that came with the state, unless that is a root or was merged.
    pub rough: Option<i64>,
}

/// What a step of [`Program::strengthen`] has achieved.
#[derive(Clone, Copy, Debug)]
pub struct Gain {
    /// No solution below the cutoff costs less.
    pub bound: i64,
    /// The same before it was rounded up.
    pub unrounded: f64,
    /// Of the diagram that proves it.
    pub arcs: u64,
    /// Those that have a multiplier.
    pub cuts: usize,
    /// That of all steps so far.
    pub work: u64,
}

/// A dynamic program whose paths are exactly the solutions. The items on a path say which.
///
/// Costs may be negative, and a transition that ends a path covers nothing. A *rough bound* of a
/// state is at most what any way from it to the end costs. The term is that of Gillard et al.; in
/// routing it is a completion bound.
///
/// This program finds the order of three jobs with the least sum of completion times:
///
/// ```
/// use colim_core::{Decision, Known, Limits, NO_ITEM, Run, Settings};
/// use colim_diagram::{Merge, Model, Transition};
/// use colim_search::{Program, Visit, search};
///
/// /// The duration of each job. A state has a bit for each job that is done.
/// struct Jobs([i64; 3]);
///
/// impl Model for Jobs {
///     type State = u8;
///     fn root(&self) -> u8 { 0 }
///     fn layer(&self, done: &u8) -> u64 { done.count_ones().into() }
///     fn transitions(&self, &done: &u8, mut emit: impl FnMut(Transition<u8>)) {
///         let delayed = 3 - i64::from(done.count_ones());
///         if delayed == 0 {
///             emit(Transition { decision: Decision::new(NO_ITEM), cost: 0, target: None });
///         }
///         for job in (0..3).filter(|job| done & (1 << job) == 0) {
///             let (decision, target) = (Decision::new(job + 1), Some(done | (1 << job)));
///             emit(Transition { decision, cost: delayed * self.0[job], target });
///         }
///     }
/// }
///
/// // Each state has its own bucket, so none is merged with another.
/// impl Merge for Jobs {
///     type Bucket = u8;
///     fn bucket(&self, done: &u8) -> u8 { *done }
///     fn merge(&self, _: &mut u8, _: &u8) {}
/// }
///
/// // No cost is negative, so zero is a rough bound.
/// impl Program for Jobs {
///     fn first_bound(&self) -> i64 { 0 }
///     fn expand(&self, visit: Visit<u8>, mut emit: impl FnMut(Transition<u8>, i64)) {
///         self.transitions(visit.state, |transition| emit(transition, 0));
///     }
/// }
///
/// let (settings, limits) = (Settings::default(), &Limits::default());
/// let run = Run { settings, known: Known::default(), limits, store: None, observer: &mut |_| () };
/// let best = search(Jobs([5, 1, 3]), run)?.solution.unwrap();
/// assert_eq!(best.cost, 1 + 4 + 9);
/// assert!(best.routes[0].items().eq([2, 3, 1]));
/// # Ok::<(), colim_core::Error>(())
/// ```
pub trait Program: Merge<State: Send + Sync> + Sync {
    /// The rough bound of the root.
    fn first_bound(&self) -> i64;

    /// Emits the transitions of a node, each with the rough bound of its target. Those of a root
    /// must change its state.
    fn expand(&self, visit: Visit<Self::State>, emit: impl FnMut(Transition<Self::State>, i64));

    /// What the transitions from these `states` of one layer decide.
    fn variable<'a>(
        &'a self,
        _order: VariableOrder,
        _states: impl Iterator<Item = &'a Self::State>,
    ) -> Option<usize> {
        None
    }

    /// Whether the rough bounds are strong enough to rank nodes by, and to do without merging.
    fn is_guided(&self) -> bool {
        false
    }

    /// Whether `state` has each completion of `other` at no higher cost. This is a partial order.
    fn dominates(&self, state: &Self::State, other: &Self::State) -> bool {
        state == other
    }

    /// A hash that is the same for two states if one dominates the other.
    fn key(&self, state: &Self::State) -> u64 {
        FxBuildHasher.hash_one(state)
    }

    /// How much `state` leaves open.
    fn size(&self, _state: &Self::State) -> usize {
        0
    }

    /// How much cheaper the arcs into `state` must get when `merged` takes its place.
    fn discount(&self, _state: &Self::State, _merged: &Self::State) -> i64 {
        0
    }

    /// Takes a step towards stronger rough bounds, unless none is left or all steps together would
    /// take more than `work`. The bounds need hold only for the solutions below `cutoff`.
    fn strengthen(
        &mut self,
        (_cutoff, _work): (i64, u64),
        _settings: &Settings,
        _limits: &Limits,
    ) -> Result<Option<Gain>, Stop> {
        Ok(None)
    }
}
