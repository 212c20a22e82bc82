//! The walks in a network as a dynamic program, for explicit diagrams.

use colim_core::{Decision, Item, NO_ITEM};

use crate::{Merge, Model, Network, SECONDARIES, Transition};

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
#[derive(Clone)]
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
    /// Of each secondary resource.
    spent: [u32; SECONDARIES],
    /// The positions of the requests on board, sorted.
    open: Vec<usize>,
    location: Item,
    /// Earlier items: in order of visit for q-routes, and otherwise sorted.
    remembered: Vec<Item>,
}

impl Walks<'_> {
    /// The secondary resources after going on to `next`, if they keep to their limits.
    fn spent_at(&self, state: &WalkState, next: Item) -> Option<[u32; SECONDARIES]> {
        let (network, from, mut spent) = (self.network, state.location, state.spent);
        for (kind, &limit) in network.secondary_limits().iter().enumerate() {
            spent[kind] += network.secondary_use(kind, from, next);
            let mut limit = limit;
            if network.is_coupled(kind / 2) {
                let lead = network.secondary_lead(kind, from, next);
                let raised = lead.map(|lead| state.spent[kind ^ 1].saturating_add_signed(lead));
                spent[kind] = spent[kind].max(raised.unwrap_or(0));
                if kind % 2 == 1 && next != NO_ITEM {
                    limit = network.secondary_limit_at(kind, next);
                }
            }
            (spent[kind] <= limit).then_some(())?;
        }
        Some(spent)
    }

    /// The open requests after going on to `next`, if they allow that.
    fn open_at(&self, state: &WalkState, next: Item) -> Option<Vec<usize>> {
        let (requests, mut open) = (self.network.requests(), state.open.clone());
        if let Some(own) =
            requests.iter().position(|own| [own.pickup, own.delivery].contains(&next))
        {
            match (open.binary_search(&own), requests[own].pickup == next) {
                (Err(place), true) => open.insert(place, own),
                (Ok(place), false) => _ = open.remove(place),
                _ => return None,
            }
        }
        let load: u64 = open.iter().map(|&own| u64::from(requests[own].load)).sum();
        let fits =
            load <= self.network.request_capacity().into() && (next != NO_ITEM || open.is_empty());
        fits.then_some(open)
    }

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
        let (load, spent, open, remembered) = Default::default();
        WalkState { load, spent, open, location: NO_ITEM, remembered }
    }

    fn layer(&self, state: &WalkState) -> u64 {
        state.load.into()
    }

    fn transitions(&self, state: &WalkState, mut emit: impl FnMut(Transition<WalkState>)) {
        let (network, from) = (self.network, state.location);
        for next in (0..=network.items()).filter(|&next| next != from) {
            let arriving = state.load + network.travel_time(from, next);
            let resources = self.spent_at(state, next).zip(self.open_at(state, next));
            let Some((spent, open)) = resources.filter(|_| arriving <= network.capacity()) else {
                continue;
            };
            let target = if next == NO_ITEM {
                None
            } else {
                let [earliest, latest] = network.time_window(next);
                let start = arriving.max(earliest);
                let fits = start <= latest
                    && network.admits(start, next)
                    && start + network.weight(next) <= latest;
                if !fits || state.remembered.contains(&next) {
                    continue;
                }
                let (load, remembered) =
                    (start + network.weight(next), self.remembered_at(state, next));
                Some(WalkState { load, spent, open, location: next, remembered })
            };
            emit(Transition {
                decision: Decision::new(next),
                cost: network.cost(from, next)
                    + if next == NO_ITEM { network.fixed_cost() } else { 0 },
                target,
            });
        }
    }
}

/// Merging forgets what all but the thriftiest walk have spent, which relaxes the secondary
/// resource.
impl Merge for Walks<'_> {
    type Bucket = (Item, Vec<Item>, Vec<usize>);

    fn bucket(&self, state: &WalkState) -> Self::Bucket {
        (state.location, state.remembered.clone(), state.open.clone())
    }

    fn merge(&self, state: &mut WalkState, other: &WalkState) {
        state.spent.iter_mut().zip(other.spent).for_each(|(own, other)| *own = other.min(*own));
    }
}
