//! The support of a flow, with groups of locations shrunk to one vertex each.

use petgraph::unionfind::UnionFind;

use crate::{Edge, NO_FLOW};

/// An undirected graph without loops or parallel edges.
pub(super) struct Shrunk {
    /// By vertex: its locations.
    pub groups: Vec<Vec<usize>>,
    /// With their flows.
    pub edges: Vec<(Edge, f64)>,
    /// By vertex: the other end and the flow of each edge.
    pub at: Vec<Vec<(usize, f64)>>,
}

pub(super) fn is_whole(flow: f64) -> bool {
    flow > 1.0 - NO_FLOW
}

impl Shrunk {
    /// Each location is a vertex, and an arc adds to the edge between its ends.
    pub fn new(locations: usize, flow: &[(Edge, f64)]) -> Self {
        Self::of((0..locations).map(|location| vec![location]).collect(), flow.iter().copied())
    }

    fn of(groups: Vec<Vec<usize>>, flow: impl Iterator<Item = (Edge, f64)>) -> Self {
        let sorted = flow.map(|([a, b], flow)| ([a.min(b), a.max(b)], flow));
        let mut all: Vec<_> = sorted.filter(|([a, b], _)| a != b).collect();
        all.sort_by_key(|&(edge, _)| edge);
        let joined = |same: &[(Edge, f64)]| (same[0].0, same.iter().map(|own| own.1).sum());
        let edges: Vec<_> = all.chunk_by(|a, b| a.0 == b.0).map(joined).collect();
        let mut at = vec![Vec::new(); groups.len()];
        for &([a, b], flow) in &edges {
            at[a].push((b, flow));
            at[b].push((a, flow));
        }
        Self { groups, edges, at }
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.groups.len()
    }

    /// The components of the edges whose flow `counts`.
    pub fn components(&self, counts: impl Fn(f64) -> bool) -> UnionFind<usize> {
        let mut components = UnionFind::new(self.len());
        for &([a, b], _) in self.edges.iter().filter(|&&(_, flow)| counts(flow)) {
            components.union(a, b);
        }
        components
    }

    /// With one vertex for each set of `merged`.
    pub fn shrink(&self, merged: UnionFind<usize>) -> Self {
        let (labels, mut groups) = (merged.into_labeling(), Vec::<Vec<_>>::new());
        let mut numbers = vec![usize::MAX; self.len()];
        for (group, &label) in self.groups.iter().zip(&labels) {
            if numbers[label] == usize::MAX {
                numbers[label] = groups.len();
                groups.push(Vec::new());
            }
            groups[numbers[label]].extend(group);
        }
        let renumber = |&(edge, flow): &(Edge, f64)| (edge.map(|end| numbers[labels[end]]), flow);
        Self::of(groups, self.edges.iter().map(renumber))
    }

    /// The locations of these `vertices`.
    pub fn locations(&self, vertices: &[usize]) -> Vec<usize> {
        vertices.iter().flat_map(|&vertex| &self.groups[vertex]).copied().collect()
    }

    /// The work to make it.
    pub fn work(&self) -> u64 {
        150 * (self.len() + self.edges.len()) as u64
    }
}
