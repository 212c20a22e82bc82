//! The dynamic program of one tour.

use std::hash::BuildHasher;

use colim_core::{Decision, Limits, NO_ITEM, Settings, Stop};
use colim_diagram::{Merge, Model, Transition};
use colim_edges::{Graph, Prices};
use colim_instance::Sequence;
use colim_search::{Gain, Program, Set, Visit};
use rustc_hash::FxBuildHasher;

use super::completions::{CompletionBounds, LazyRelaxation};
use super::edge_prices::EdgePrices;
use super::network::Network;
use super::state::State;

pub(super) struct TourProgram<const W: usize> {
    pub network: Network<W>,
    /// Whether there are precedences, windows or loads.
    pub has_rules: bool,
    reductions: Vec<[i64; 2]>,
    /// Whether the backward relaxation is left as it is.
    pub is_relaxation_idle: bool,
    pub relaxation: LazyRelaxation<W>,
    completions: Option<CompletionBounds<W>>,
    edge_prices: Option<EdgePrices<W>>,
}

impl<const W: usize> TourProgram<W> {
    pub fn new(sequence: &Sequence) -> Self {
        let network = Network::new(sequence);
        Self {
            reductions: network.reductions(),
            network,
            relaxation: Default::default(),
            completions: None,
            has_rules: sequence.has_rules(),
            edge_prices: None,
            is_relaxation_idle: false,
        }
    }

    /// Keeps to the edges of `graph` from now on, and takes rough bounds from its `prices`.
    pub fn follow(
        &mut self,
        graph: &Graph,
        prices: Option<&Prices>,
        limits: &Limits,
    ) -> Result<(), Stop> {
        for (tail, next) in self.network.next.iter_mut().enumerate() {
            *next = next.members().filter(|&head| graph.has([tail, head])).collect();
        }
        let restate = |prices| EdgePrices::new((graph, &self.network), prices, limits);
        self.edge_prices = prices.map(restate).transpose()?;
        Ok(())
    }

    /// Whether no open customer has to come before `next`, if that is visited at `time`.
    #[inline]
    fn can_wait(&self, open: Set<W>, spare: usize, (next, time): (usize, i64)) -> bool {
        let missed = self.network.deadlines[next].iter().take_while(|&&(latest, _)| latest < time);
        let skipped = self.network.before[next] & open;
        let allowed =
            if skipped.is_empty() { Some(spare) } else { spare.checked_sub(skipped.len()) };
        let mut missed = missed.filter(|&&(_, other)| open.has(other) && !skipped.has(other));
        allowed.is_some_and(|allowed| missed.nth(allowed).is_none())
    }
}

impl<const W: usize> Model for TourProgram<W> {
    type State = State<W>;

    fn root(&self) -> State<W> {
        let size = self.network.size;
        let load = self.network.net_loads[0];
        State { open: (1..size).collect(), time: 0, load, last: 0, left: size as u16 - 1 }
    }

    fn layer(&self, state: &State<W>) -> u64 {
        self.network.size as u64 - u64::from(state.left)
    }

    #[inline]
    fn transitions(&self, state: &State<W>, mut emit: impl FnMut(Transition<State<W>>)) {
        let (network, last, spare) = (&self.network, state.last as usize, state.spare());
        let candidates = if state.left == 0 { Set::of(NO_ITEM) } else { state.open };
        for next in (candidates & network.next[last]).members() {
            let [earliest, latest] = network.windows[next];
            let time = (state.time + network.travel(last, next)).max(earliest);
            // A merged state can deliver twice.
            let load = (state.load + network.net_loads[next]).max(0);
            let fits = time <= latest && load <= network.capacity;
            if fits && (next == NO_ITEM || self.can_wait(state.open, spare, (next, time))) {
                let (open, cost) = (state.open.without(next), network.cost(last, next));
                let left = state.left.checked_sub(1);
                let target = left.map(|left| State { open, time, load, last: next as u16, left });
                emit(Transition { decision: Decision::new(next), cost, target });
            }
        }
    }
}

impl<const W: usize> Merge for TourProgram<W> {
    type Bucket = u16;

    fn bucket(&self, state: &State<W>) -> u16 {
        state.last
    }

    fn merge(&self, state: &mut State<W>, other: &State<W>) {
        (state.open, state.time) = (state.open | other.open, state.time.min(other.time));
        state.load = state.load.min(other.load);
    }
}

impl<const W: usize> Program for TourProgram<W> {
    fn first_bound(&self) -> i64 {
        self.reductions.as_flattened().iter().sum()
    }

    #[inline]
    fn expand(&self, visit: Visit<State<W>>, mut emit: impl FnMut(Transition<State<W>>, i64)) {
        let (state, reductions) = (visit.state, &self.reductions);
        let by_edges = self.edge_prices.as_ref().filter(|_| state.spare() == 0);
        let by_edges = by_edges.map(|prices| (prices, prices.earnings(state)));
        let all_reductions = match by_edges {
            Some(_) => 0,
            None => state.least_sum(|at| reductions[at][0] + reductions[at][1]) + reductions[0][1],
        };
        let priced = self.completions.as_ref().map(|table| (table, table.earnings(state)));
        self.transitions(state, |transition| {
            let rough = transition.target.map_or(0, |State { last, time, .. }| {
                let edge = [state.last as usize, last as usize];
                let least = match by_edges {
                    Some((prices, sum)) => (prices.bound(edge, sum) - transition.cost).max(0),
                    None => all_reductions - reductions[edge[1]][1],
                };
                priced.map_or(least, |(table, earnings)| {
                    table.bound(edge[1], (state.left.into(), time), earnings).max(least)
                })
            });
            emit(transition, rough);
        });
    }

    fn is_guided(&self) -> bool {
        true
    }

    #[inline]
    fn dominates(&self, state: &State<W>, other: &State<W>) -> bool {
        state.time <= other.time && *state == State { time: state.time, ..*other }
    }

    #[inline]
    fn key(&self, state: &State<W>) -> u64 {
        FxBuildHasher.hash_one((state.open, state.last))
    }

    fn size(&self, state: &State<W>) -> usize {
        state.open.len()
    }

    fn strengthen(
        &mut self,
        (cutoff, work): (i64, u64),
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Option<Gain>, Stop> {
        if self.is_relaxation_idle {
            return Ok(None);
        }
        let step = self.relaxation.step(&self.network, (cutoff, work), settings, limits)?;
        Ok(step.map(|(gain, completions)| {
            if self.completions.as_ref().is_none_or(|old| old.strength <= completions.strength) {
                self.completions = Some(completions);
            }
            gain
        }))
    }
}
