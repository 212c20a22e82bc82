//! Minimum cuts in a graph of fractional flows.

use petgraph::algo::dinics;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeFiltered, EdgeRef};

/// By vertex: whether it is in the smallest set that holds `source`, lacks `sink`, and has the
/// least flow on the `arcs` that leave it.
pub fn source_side(
    vertices: usize,
    arcs: impl IntoIterator<Item = (usize, usize, f64)>,
    (source, sink): (usize, usize),
) -> Vec<bool> {
    let mut graph = DiGraph::<(), u64>::new();
    let nodes: Vec<NodeIndex> = (0..vertices).map(|_| graph.add_node(())).collect();
    for (tail, head, flow) in arcs {
        graph.add_edge(nodes[tail], nodes[head], (flow * 1e4) as u64);
    }
    let (_, flows) = dinics(&graph, nodes[source], nodes[sink]);
    let mut residual = graph.map(|_, _| (), |edge, capacity| capacity - flows[edge.index()]);
    for edge in graph.edge_references() {
        residual.add_edge(edge.target(), edge.source(), flows[edge.id().index()]);
    }
    let open = EdgeFiltered::from_fn(&residual, |edge| *edge.weight() > 0);
    let (mut search, mut inside) = (Dfs::new(&open, nodes[source]), vec![false; vertices]);
    while let Some(node) = search.next(&open) {
        inside[node.index()] = true;
    }
    inside
}
