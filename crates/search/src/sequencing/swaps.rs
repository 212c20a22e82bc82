//! Dominance by adjacent swaps, after Tanaka, Fujikuma and Araki.
//!
//! Of all optimal sequences, take the one with the fewest items, and then with the greatest sum of
//! position times rank. No swap of two neighbours improves it in that order, so the diagram may
//! lose each pair of steps that a swap improves. The search breaks its ties in the same way.

use colim_core::{Item, Limits, NO_ITEM, Stop};

use super::diagram::{Diagram, Filter};
use super::model::Sequencing;

/// The diagram whose nodes also know their last step, without an item that follows itself or its
/// successor. If its edges have the model's own `states`, it has no dominated pair either.
pub(super) fn pairs<M: Sequencing>(
    (model, states): (&M, Option<&[M::State]>),
    diagram: &Diagram,
    room: (Filter, usize),
    limits: &Limits,
) -> Result<Option<Diagram>, Stop> {
    let mut state_at = vec![0; diagram.dag.nodes()];
    for &(head, edge) in &diagram.dag.arcs {
        state_at[head as usize] = diagram.edges[edge as usize].state;
    }
    diagram.split(
        room,
        limits,
        |_| u64::MAX,
        |memory, [tail, _, edge]| {
            let (before, first) = ((memory >> 32) as usize, memory as u32 as Item);
            let second = diagram.item(edge);
            let is_needless = first != NO_ITEM
                && second != NO_ITEM
                && (first == second
                    || model.predecessors(first).contains(&second)
                    || states
                        .is_some_and(|all| gains_by_swap(model, &all[before], [first, second])));
            let before = if states.is_some() { state_at[tail as usize] } else { 0 };
            (!is_needless).then_some(u64::from(before) << 32 | second as u64)
        },
    )
}

fn gains_by_swap<M: Sequencing>(model: &M, state: &M::State, [first, second]: [Item; 2]) -> bool {
    let both = |one, other| {
        let (cost, between) = model.step(state, one)?;
        model.step(&between, other).map(|(more, after)| ((cost + more, model.rank(one)), after))
    };
    !model.predecessors(second).contains(&first)
        && both(second, first)
            .zip(both(first, second))
            .is_some_and(|(swapped, own)| swapped.0 < own.0 && model.dominates(&swapped.1, &own.1))
}
