//! Models whose paths are walks in a complete graph, limited by one resource.

use crate::{Item, Label, Model, NO_ITEM, Path, Transition};

/// A complete graph on the items. Walks start and end at location 0, which is [`NO_ITEM`].
///
/// Its diagram repeats one cost matrix at every load, so it can be kept
/// [`Factored`](crate::Factored).
pub trait Network: Sync {
    /// The number of items.
    fn items(&self) -> usize;

    /// The cost of an edge in ticks. Not negative.
    fn cost(&self, from: Item, to: Item) -> i64;

    /// The load that covering `item` adds. At least 1, which keeps the diagram acyclic.
    fn weight(&self, item: Item) -> u32;

    /// The most load on a walk. Below 2³¹.
    fn capacity(&self) -> u32;

    /// Whether a feasible walk with `load` can go on to `item`. A factored diagram asks only
    /// whether the weight fits.
    fn admits(&self, load: u32, item: Item) -> bool {
        self.weight(item) <= self.capacity() - load
    }

    /// Whether every edge costs the same in both directions.
    fn is_symmetric(&self) -> bool;

    /// The costs of the edges from `from` to `others`, for a network that finds many at once faster.
    fn costs_from(&self, from: Item, others: &[Item], costs: &mut [i64]) {
        costs.iter_mut().zip(others).for_each(|(cost, &to)| *cost = self.cost(from, to));
    }

    /// The walk through `items`. In a symmetric network, the direction is a canonical one.
    fn path(&self, mut items: Vec<Item>) -> Path {
        if self.is_symmetric() && items.iter().rev().lt(items.iter()) {
            items.reverse();
        }
        let tails = [NO_ITEM].iter().chain(&items);
        let cost = tails.zip(items.iter().chain(&[NO_ITEM])).map(|(&a, &b)| self.cost(a, b)).sum();
        Path::covering(items, cost)
    }
}

/// A small network, given in full.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// By tail, then by head.
    pub costs: Vec<Vec<i64>>,
    /// By location; that of location 0 is ignored.
    pub weights: Vec<u32>,
    /// The most load on a walk.
    pub capacity: u32,
}

impl Network for Matrix {
    fn items(&self) -> usize {
        self.weights.len() - 1
    }

    fn cost(&self, from: Item, to: Item) -> i64 {
        self.costs[from][to]
    }

    fn weight(&self, item: Item) -> u32 {
        self.weights[item]
    }

    fn capacity(&self) -> u32 {
        self.capacity
    }

    fn is_symmetric(&self) -> bool {
        (0..self.costs.len()).all(|a| (0..a).all(|b| self.costs[a][b] == self.costs[b][a]))
    }
}

/// Which of the items that it has covered a walk remembers, and so cannot cover again.
#[derive(Clone, Debug)]
pub enum Recall {
    /// The last so many, the current one included: q-routes.
    Last(usize),
    /// Those in the neighbourhood of every location since: ng-routes. Indexed by location.
    Neighbourhoods(Vec<Vec<Item>>),
    /// All of them: elementary routes.
    Everything,
}

/// The dynamic program of the walks in a network.
pub struct Walks<'a> {
    /// The graph.
    pub network: &'a dyn Network,
    /// The relaxation.
    pub recall: Recall,
}

/// A state of [`Walks`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WalkState {
    load: u32,
    location: Item,
    /// Earlier items: in order of visit for q-routes, and otherwise sorted.
    remembered: Vec<Item>,
}

impl Walks<'_> {
    fn remembered_at(&self, state: &WalkState, next: Item) -> Vec<Item> {
        let current = Some(state.location).filter(|&location| location != NO_ITEM);
        let visited = state.remembered.iter().copied().chain(current);
        let mut remembered: Vec<_> = match &self.recall {
            Recall::Last(count) => {
                let forgotten = (visited.clone().count() + 1).saturating_sub(*count);
                return visited.skip(forgotten).collect();
            }
            Recall::Neighbourhoods(sets) => visited.filter(|v| sets[next].contains(v)).collect(),
            Recall::Everything => visited.collect(),
        };
        remembered.sort_unstable();
        remembered
    }
}

impl Model for Walks<'_> {
    type State = WalkState;

    fn root(&self) -> WalkState {
        WalkState { load: 0, location: NO_ITEM, remembered: Vec::new() }
    }

    fn layer(&self, state: &WalkState) -> u64 {
        state.load.into()
    }

    fn transitions(&self, state: &WalkState, mut emit: impl FnMut(Transition<WalkState>)) {
        for next in (0..=self.network.items()).filter(|&next| next != state.location) {
            let target = if next == NO_ITEM {
                None
            } else if self.network.admits(state.load, next) && !state.remembered.contains(&next) {
                let load = state.load + self.network.weight(next);
                Some(WalkState {
                    load,
                    location: next,
                    remembered: self.remembered_at(state, next),
                })
            } else {
                continue;
            };
            let cost = self.network.cost(state.location, next);
            emit(Transition { label: Label::new(next), cost, target });
        }
    }
}
