//! The first diagram, which has a node for each state of a relaxation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use colim_core::{Limits, NO_ITEM, Stop};
use colim_lagrange::Dag;
use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Edge};
use super::model::{Relaxation, Sequencing};

/// A state takes about the time and the memory of so many arcs.
const ARCS_PER_STATE: usize = 8;

/// A diagram, and the states that its edges name.
pub(super) type Compiled<State> = (Diagram, Vec<State>);

/// `None` if it would have more than `max_arcs`, or if a step does not increase the layer.
pub(super) fn compile<M: Sequencing>(
    (model, relaxation): (&M, &mut dyn Relaxation<M::State>),
    max_arcs: usize,
    limits: &Limits,
) -> Result<Option<Compiled<M::State>>, Stop> {
    let (states, numbers, waiting) = (model.starts(), FxHashMap::default(), BinaryHeap::new());
    let mut found = Found { states, numbers, waiting };
    // Until all nodes have their places, the head of an arc is the number of its state.
    let (mut edges, mut arcs) = (Vec::new(), Vec::new());
    for start in 0..found.states.len() as u32 {
        let coarse = relaxation.coarsen(&found.states[start as usize]);
        arcs.push((found.number(relaxation, coarse), start));
        edges.push(Edge { cost: 0, item: NO_ITEM as u32, state: start });
    }
    let (mut starts, mut order, mut steps) = (vec![0, arcs.len() as u32], Vec::new(), Vec::new());
    while let Some(Reverse((layer, number))) = found.waiting.pop() {
        limits.check()?;
        let (state, first) = (found.states[number as usize].clone(), edges.len());
        let ending = |cost| Edge { cost, item: NO_ITEM as u32, state: u32::MAX };
        edges.extend(relaxation.end(&state).map(ending));
        relaxation.steps(&state, &mut |item, cost, target| steps.push((item, cost, target)));
        let advances = steps.iter().all(|(.., target)| relaxation.layer(target) > layer);
        if !advances || edges.len().max(found.states.len() * ARCS_PER_STATE) > max_arcs {
            return Ok(None);
        }
        for (item, cost, target) in steps.drain(..) {
            edges.push(Edge { cost, item: item as u32, state: found.number(relaxation, target) });
        }
        edges[first..].sort_by_key(|edge| edge.item);
        arcs.extend((first..edges.len()).map(|edge| (edges[edge].state, edge as u32)));
        starts.push(arcs.len() as u32);
        order.push(number);
    }
    let (mut places, terminal) = (vec![0; found.states.len()], order.len() as u32 + 1);
    order.into_iter().zip(1..).for_each(|(number, place)| places[number as usize] = place);
    for (head, _) in &mut arcs {
        *head = places.get(*head as usize).copied().unwrap_or(terminal);
    }
    starts.push(arcs.len() as u32);
    Ok(Some((Diagram { dag: Dag { starts, arcs }, edges }, found.states)))
}

struct Found<State> {
    states: Vec<State>,
    numbers: FxHashMap<State, u32>,
    /// The layer and the number of each that has no arcs yet.
    waiting: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<State: Clone + Eq + std::hash::Hash> Found<State> {
    fn number(&mut self, relaxation: &dyn Relaxation<State>, state: State) -> u32 {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            let number = self.states.len() as u32;
            self.states.push(state.clone());
            self.waiting.push(Reverse((relaxation.layer(state), number)));
            number
        })
    }
}
