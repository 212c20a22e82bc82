//! Subtour cuts, by the shrinking method of Padberg and Rinaldi.
//!
//! Each vertex is tested against a neighbour, and then merged with it. A violated cut parts some
//! such pair, so one is found if there is any, and as a rule many are.

use colim_core::{Limits, Stop};
use petgraph::unionfind::UnionFind;

use super::MIN_VIOLATION;
use super::min_cut::Network;
use super::shrunk::{Shrunk, is_whole};

/// Sets of locations whose border has less than two units of flow. Some come twice.
pub(super) fn violated_sets(
    support: &Shrunk,
    limits: &Limits,
    work: &mut u64,
) -> Result<Vec<Vec<usize>>, Stop> {
    // A cut that crosses a whole edge is no weaker once it is moved past that.
    let mut graph = support.shrink(support.components(is_whole));
    let (limit, mut sets) = (2.0 - 2.0 * MIN_VIOLATION, Vec::new());
    *work += support.work();
    while graph.len() > 1 {
        let mut network = Network::new(graph.len(), graph.edges.iter().map(|&(edge, _)| edge));
        let mut merged = UnionFind::new(graph.len());
        for (vertex, edges) in graph.at.iter().enumerate() {
            if vertex % 64 == 0 {
                limits.check()?;
            }
            if edges.iter().map(|&(_, flow)| flow).sum::<f64>() < limit {
                sets.push(graph.groups[vertex].clone());
            }
            let others = edges.iter().filter(|&&(other, _)| !merged.equiv(vertex, other));
            let Some(&(other, _)) = others.max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
            let cut = network.min_cut([&[vertex], &[other]], limit, |arc| graph.edges[arc / 2].1);
            sets.extend(cut.filter(|cut| cut.side.len() > 1).map(|cut| graph.locations(&cut.side)));
            merged.union(vertex, other);
        }
        *work += graph.work() + network.work;
        if graph.edges.is_empty() {
            break;
        }
        graph = graph.shrink(merged);
    }
    Ok(sets)
}
