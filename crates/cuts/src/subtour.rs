//! Subtour cuts for one path that covers all items: it enters every set of them.

use colim_diagram::{Cut, Item, Limits, NO_ITEM, Stop};

use crate::{Violated, most_violated, source_side};

/// The minimum cuts leave out edges with less flow.
const FAINT: f64 = 2e-3;

/// The violated cuts among one for each item, given the flow from each tail to each head.
pub fn subtour_cuts(
    flows: &[(Item, Item, f64)],
    items: usize,
    limits: &Limits,
) -> Result<Vec<Violated>, Stop> {
    let backwards = flows.iter().filter(|edge| edge.2 > FAINT).map(|&(a, b, flow)| (b, a, flow));
    let backwards: Vec<_> = backwards.collect();
    let mut cuts = Vec::new();
    for item in 1..=items {
        limits.check()?;
        let inside = source_side(items + 1, backwards.iter().copied(), (item, NO_ITEM));
        let entering = flows.iter().filter(|&&(tail, head, _)| !inside[tail] && inside[head]);
        let violation = 1.0 - entering.map(|edge| edge.2).sum::<f64>();
        let set: Vec<_> = (1..=items).filter(|&member| inside[member]).collect();
        if set.len() > 1 {
            cuts.push(Violated { cut: Cut::Crossing { sets: vec![set], entries: 1 }, violation });
        }
    }
    Ok(most_violated(cuts, items))
}
