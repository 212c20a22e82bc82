//! The exact dynamic program of a sequencing problem, whose states follow the paths of the guide.

use std::hash::BuildHasher;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use colim_core::{Decision, INFINITE, Incumbent, Item, Limits, NO_ITEM, Settings, Stop};
use colim_diagram::{Merge, Model, Transition};
use rustc_hash::FxBuildHasher;

use super::guide::Guide;
use super::model::Sequencing;
use crate::{Gain, Program, Set, Visit};

/// After the start of a sequence, or after several that were merged.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State<Own, const W: usize> {
    /// The items that may still come.
    open: Set<W>,
    /// The model's state. The root has none, and neither have merged ones that it cannot merge.
    own: Option<Own>,
    /// The sum of the prices of the open items.
    prices: i64,
    /// The cost so far, and minus the sum of position times rank. `None` once it is merged.
    score: Option<(i64, i32)>,
    /// In the guide.
    node: u32,
    /// How many items have come.
    done: u16,
    /// An item that has been chosen, but whose cost has not been asked for.
    pending: u16,
}

pub(super) struct Guided<'a, M: Sequencing, const W: usize> {
    pub model: &'a M,
    incumbent: &'a Incumbent,
    required: Set<W>,
    /// By item.
    predecessors: Vec<Set<W>>,
    pub guide: Option<Guide<'a, M::State>>,
    has_tried_to_compile: bool,
    /// By node of the guide: the items on the ways to the end.
    ahead: OnceLock<Vec<Set<W>>>,
    /// That of the costs which were computed on demand.
    pub work_on_demand: AtomicU64,
}

/// Gets a transition, and the rough bound of its target.
trait Emit<Own, const W: usize>: FnMut(Transition<State<Own, W>>, i64) {}
impl<Own, const W: usize, F: FnMut(Transition<State<Own, W>>, i64)> Emit<Own, W> for F {}

impl<'a, M: Sequencing, const W: usize> Guided<'a, M, W> {
    pub fn new(model: &'a M, incumbent: &'a Incumbent) -> Self {
        let before = |item| model.predecessors(item).iter().copied().collect();
        Self {
            model,
            incumbent,
            required: (1..=model.items()).filter(|&item| !model.is_optional(item)).collect(),
            predecessors: [Set::EMPTY].into_iter().chain((1..=model.items()).map(before)).collect(),
            guide: None,
            has_tried_to_compile: false,
            ahead: OnceLock::new(),
            work_on_demand: AtomicU64::new(0),
        }
    }

    /// Follows `guide` from now on. Returns its first bound.
    pub fn adopt(&mut self, guide: Option<Guide<'a, M::State>>) -> Option<Gain> {
        (self.guide, self.has_tried_to_compile) = (guide, true);
        self.ahead.take();
        Some(self.guide.as_mut()?.prove(self.incumbent.cutoff()))
    }

    #[inline]
    fn ahead(&self, Guide { diagram, .. }: &Guide<M::State>, node: u32) -> Set<W> {
        let add = |all: Set<W>, edge, later| all | later | Set::of(diagram.item(edge));
        self.ahead.get_or_init(|| diagram.backward([Set::EMPTY; 2], add))[node as usize]
    }

    fn is_allowed(&self, state: &State<M::State, W>, item: Item) -> bool {
        state.open.has(item)
            && (state.score.is_none() || !state.open.meets(self.predecessors[item]))
    }

    #[inline]
    fn step(&self, own: &M::State, item: Item) -> Option<(i64, M::State)> {
        if let Some(work) = self.model.work_on_demand() {
            self.work_on_demand.fetch_add(work, Relaxed);
        }
        self.model.step(own, item)
    }

    /// The state after `item`, but with the node and the prices of `state`.
    #[inline]
    fn after(
        &self,
        state: &State<M::State, W>,
        item: Item,
        (cost, own): (i64, Option<M::State>),
    ) -> State<M::State, W> {
        let tie = (usize::from(state.done) * self.model.rank(item)) as i32;
        let score = state.score.map(|(value, ties)| (value + cost, ties - tie));
        let (open, done) = (state.open.without(item), state.done.saturating_add(1));
        State { open, own, score, done, pending: 0, ..*state }
    }

    /// `otherwise` is the cost for a state that has none of the model's.
    fn end(
        &self,
        state: &State<M::State, W>,
        otherwise: Option<i64>,
        emit: &mut impl Emit<M::State, W>,
    ) {
        if (state.score.is_none() || !state.open.meets(self.required))
            && let Some(cost) = state.own.as_ref().map_or(otherwise, |own| self.model.end(own))
        {
            emit(Transition { decision: Decision::new(NO_ITEM), cost, target: None }, 0);
        }
    }

    fn expand_alone(&self, state: &State<M::State, W>, emit: &mut impl Emit<M::State, W>) {
        let mut emit_bounded = |decision, cost, mut target: State<M::State, W>| {
            let rough = self.bound_alone(&mut target);
            emit(Transition { decision, cost, target: Some(target) }, rough);
        };
        if state.own.is_none() && state.score.is_some() {
            for (start, mode) in self.model.starts().into_iter().zip(0..=u16::MAX) {
                let target = State { own: Some(start), ..*state };
                emit_bounded(Decision::with_mode(NO_ITEM, mode), 0, target);
            }
            return;
        }
        let has_room = state.own.is_some() || usize::from(state.done) < self.model.items();
        for item in state.open.members().filter(|&item| has_room && self.is_allowed(state, item)) {
            let step = match &state.own {
                Some(own) => self.step(own, item).map(|(cost, own)| (cost, Some(own))),
                None => Some((self.model.least_cost(item), None)),
            };
            if let Some(step) = step {
                emit_bounded(Decision::new(item), step.0, self.after(state, item, step));
            }
        }
        self.end(state, (usize::from(state.done) >= self.required.len()).then_some(0), emit);
    }

    /// The rough bound of `state` without a guide. Closes the items that cannot come any more.
    fn bound_alone(&self, state: &mut State<M::State, W>) -> i64 {
        let (model, is_exact) = (self.model, state.score.is_some());
        if let Some(own) = &state.own {
            let optional = state.open.less(self.required).members();
            state.open = state.open.less(optional.filter(|&o| !model.may_follow(own, o)).collect());
        }
        let least = state.open.members().map(|item| model.least_cost(item));
        let least = least.map(|cost| if is_exact { cost } else { cost.min(0) }).sum::<i64>();
        let own = state.own.as_ref().map(|own| model.rough_bound(own, |item| state.open.has(item)));
        least.max(own.unwrap_or(-INFINITE))
    }

    /// By the arcs of this `node`, and those that it shares.
    fn expand_guided(
        &self,
        (guide, node): (&Guide<M::State>, u32),
        state: &State<M::State, W>,
        emit: &mut impl Emit<M::State, W>,
    ) {
        let (diagram, mut arcs) = (&guide.diagram, guide.diagram.dag.arcs_from(node as usize));
        while let Some((&(holder, _), rest)) =
            arcs.split_last().filter(|(arc, _)| diagram.is_sharing(arc.1))
        {
            self.expand_guided((guide, holder), state, emit);
            arcs = rest;
        }
        let edge_of = |&(_, edge): &(u32, u32)| &diagram.edges[edge as usize];
        if state.node == 0 {
            for (arc, mode) in arcs.iter().zip(0..=u16::MAX) {
                let own = Some(guide.states[edge_of(arc).state as usize].clone());
                let target = State { own, prices: guide.prices.total, ..*state };
                self.enter((guide, arc.0), (Decision::with_mode(NO_ITEM, mode), 0), target, emit);
            }
            return;
        }
        for arcs in arcs.chunk_by(|a, b| edge_of(a).item == edge_of(b).item) {
            let item = edge_of(&arcs[0]).item as Item;
            match state.pending as Item {
                NO_ITEM if item == NO_ITEM => self.end(state, Some(edge_of(&arcs[0]).cost), emit),
                NO_ITEM if !self.is_allowed(state, item) => {}
                NO_ITEM if self.model.work_on_demand().is_some() => {
                    let through =
                        |arc| guide.prices.reduced(edge_of(arc)) + guide.to_go[arc.0 as usize];
                    let least = arcs.iter().map(through).fold(INFINITE, i64::min);
                    let target = Some(State { pending: item as u16, ..state.clone() });
                    let transition = Transition { decision: Decision::new(item), cost: 0, target };
                    emit(transition, guide.prices.ticks(state.prices + least));
                }
                NO_ITEM => self.take((guide, arcs), state, item, emit),
                pending if pending == item => self.take((guide, arcs), state, NO_ITEM, emit),
                _ => {}
            }
        }
    }

    /// Takes the item of these `arcs`. The decision names it as `shown`.
    #[inline]
    fn take(
        &self,
        (guide, arcs): (&Guide<M::State>, &[(u32, u32)]),
        state: &State<M::State, W>,
        shown: Item,
        emit: &mut impl Emit<M::State, W>,
    ) {
        let edge_at = |position: usize| &guide.diagram.edges[arcs[position].1 as usize];
        let item = edge_at(0).item as Item;
        let mut follow = |position: usize, step: (i64, Option<M::State>)| {
            let arc = (Decision::with_mode(shown, position as u16), step.0);
            let mut target = self.after(state, item, step);
            target.prices -= guide.prices.of(item);
            self.enter((guide, arcs[position].0), arc, target, emit);
        };
        let Some(own) = &state.own else {
            return (0..arcs.len()).for_each(|at| follow(at, (edge_at(at).cost, None)));
        };
        let Some((cost, own)) = self.step(own, item) else { return };
        // If the arc of this step has been fixed, nothing of interest follows, so any other will do.
        let position = match &guide.relaxation {
            Some(relaxation) if arcs.len() > 1 => {
                let coarse = relaxation.coarsen(&own);
                (0..arcs.len()).find(|&at| guide.states[edge_at(at).state as usize] == coarse)
            }
            _ => Some(0),
        };
        if let Some(position) = position {
            follow(position, (cost, Some(own)));
        }
    }

    /// Emits the transition to `target` at this `node`, unless a required item is out of reach.
    #[inline]
    fn enter(
        &self,
        (guide, node): (&Guide<M::State>, u32),
        (decision, cost): (Decision, i64),
        mut target: State<M::State, W>,
        emit: &mut impl Emit<M::State, W>,
    ) {
        let lost = target.open.less(self.ahead(guide, node));
        if target.score.is_some() && !lost.is_empty() {
            if lost.meets(self.required) {
                return;
            }
            target.open = target.open.less(lost);
            target.prices -= lost.members().map(|item| guide.prices.of(item)).sum::<i64>();
        }
        let rough = guide.prices.ticks(target.prices + guide.to_go[node as usize]);
        emit(Transition { decision, cost, target: Some(State { node, ..target }) }, rough);
    }
}

impl<M: Sequencing, const W: usize> Model for Guided<'_, M, W> {
    type State = State<M::State, W>;

    fn root(&self) -> Self::State {
        let open = (1..=self.model.items()).collect();
        State { open, own: None, prices: 0, score: Some((0, 0)), node: 0, done: 0, pending: 0 }
    }

    fn layer(&self, state: &Self::State) -> u64 {
        let is_root = state.own.is_none() && state.score.is_some();
        2 * u64::from(state.done) + u64::from(state.pending > 0) + u64::from(!is_root)
    }

    fn transitions(&self, state: &Self::State, mut emit: impl FnMut(Transition<Self::State>)) {
        self.expand(Visit { state, variable: None, rough: None }, |transition, _| emit(transition));
    }
}

impl<M: Sequencing, const W: usize> Merge for Guided<'_, M, W> {
    type Bucket = (u32, u16);

    fn bucket(&self, state: &Self::State) -> (u32, u16) {
        (state.node, state.pending)
    }

    fn merge(&self, state: &mut Self::State, other: &Self::State) {
        let both = state.own.as_ref().zip(other.own.as_ref());
        state.own = both.and_then(|(own, other)| self.model.merge(own, other));
        (state.open, state.prices) = (state.open | other.open, state.prices.min(other.prices));
        state.score = None;
    }
}

impl<M: Sequencing, const W: usize> Program for Guided<'_, M, W> {
    fn first_bound(&self) -> i64 {
        (1..=self.model.items()).map(|item| self.model.least_cost(item)).sum()
    }

    #[inline]
    fn expand(
        &self,
        visit: Visit<Self::State>,
        mut emit: impl FnMut(Transition<Self::State>, i64),
    ) {
        match &self.guide {
            Some(guide) => self.expand_guided((guide, visit.state.node), visit.state, &mut emit),
            None => self.expand_alone(visit.state, &mut emit),
        }
    }

    fn is_guided(&self) -> bool {
        true
    }

    /// Ties go the way that [swaps](super::swaps) take them, so that one optimum survives both.
    #[inline]
    fn dominates(&self, state: &Self::State, other: &Self::State) -> bool {
        match ((state.score, &state.own), (other.score, &other.own)) {
            ((Some((value, ties)), Some(own)), (Some((their_value, their_ties)), Some(theirs))) => {
                (value, state.done, ties, state.node)
                    <= (their_value, other.done, their_ties, other.node)
                    && (state.open, state.pending) == (other.open, other.pending)
                    && self.model.dominates(own, theirs)
            }
            _ => state == other,
        }
    }

    #[inline]
    fn key(&self, state: &Self::State) -> u64 {
        let own = state.own.as_ref().map_or(state.node.into(), |own| self.model.key(own));
        FxBuildHasher.hash_one((state.open, state.pending, own))
    }

    fn size(&self, state: &Self::State) -> usize {
        state.open.len()
    }

    fn strengthen(
        &mut self,
        (cutoff, work): (i64, u64),
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Option<Gain>, Stop> {
        if !self.has_tried_to_compile {
            let guide = Guide::compile(self.model, (self.incumbent, settings), limits)?;
            return Ok(self.adopt(guide));
        }
        let Some(guide) = self.guide.as_mut().filter(|guide| guide.work < work) else {
            return Ok(None);
        };
        let gain = guide.step(self.model, cutoff, limits)?;
        if gain.is_some() {
            self.ahead.take();
        }
        Ok(gain)
    }
}
