//! Blossoms, from the cut tree of Letchford, Reinelt and Theis.
//!
//! A blossom of a shrunk graph is a comb, as Grötschel and Holland observe. Shrinking a whole edge
//! keeps every degree at two, so each choice of such edges gives another graph to search.

use colim_core::{Limits, Stop};
use fastrand::Rng;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::min_cut::Network;
use super::shrunk::{Shrunk, is_whole};
use crate::Edge;

/// So many times is the support shrunk, step by step.
const SHRINKINGS: usize = 3;
const MAX_STEPS: usize = 5;
/// The chance that a step shrinks a whole edge, and the same if that makes another edge whole.
const CHANCES: [f64; 2] = [0.15, 0.6];
/// A comb with less slack may be violated once it is tightened.
const MAX_SLACK: f64 = 0.1;

/// The handle of each comes before its teeth. They are violated, or nearly so.
pub(super) fn combs(
    support: &Shrunk,
    (rng, limits): (&mut Rng, &Limits),
    work: &mut u64,
) -> Result<Vec<Vec<Vec<usize>>>, Stop> {
    let mut search = Search { combs: Vec::new(), seen: FxHashSet::default(), limits, work };
    search.blossoms(support)?;
    for _ in 0..SHRINKINGS {
        let mut graph = shrink_at_random(support, rng);
        for _ in 0..MAX_STEPS {
            search.blossoms(&graph)?;
            graph = shrink_at_random(&graph, rng);
        }
    }
    Ok(search.combs)
}

/// Leaves at most one edge of each path of whole edges.
fn shrink_at_random(graph: &Shrunk, rng: &mut Rng) -> Shrunk {
    let (paths, mut merged) = (graph.components(is_whole), UnionFind::new(graph.len()));
    let mut whole: Vec<_> = graph.edges.iter().filter(|own| is_whole(own.1)).collect();
    rng.shuffle(&mut whole);
    let mut has_edge_left = vec![false; graph.len()];
    for &([a, b], _) in whole {
        let is_joined_to_both = |&(third, flow): &(usize, f64)| {
            graph.at[b].iter().any(|&(other, more)| other == third && is_whole(flow + more))
        };
        let chance = CHANCES[usize::from(graph.at[a].iter().any(is_joined_to_both))];
        if std::mem::replace(&mut has_edge_left[paths.find(a)], true) || rng.f64() < chance {
            merged.union(a, b);
        }
    }
    graph.shrink(merged)
}

/// What an edge on the border of a handle takes off the violation, at least.
fn weight(flow: f64) -> f64 {
    flow.min(1.0 - flow).max(0.0)
}

struct Search<'a> {
    combs: Vec<Vec<Vec<usize>>>,
    /// The flows on the border of each, hashed. Combs that agree in them are much the same.
    seen: FxHashSet<u64>,
    limits: &'a Limits,
    work: &'a mut u64,
}

impl Search<'_> {
    /// Whole edges weigh nothing, so each component of the others has its own cut tree.
    fn blossoms(&mut self, graph: &Shrunk) -> Result<(), Stop> {
        *self.work += 2 * graph.work();
        let labels = graph.components(|flow| !is_whole(flow)).into_labeling();
        let mut vertices: Vec<_> = (0..graph.len()).collect();
        vertices.sort_by_key(|&vertex| labels[vertex]);
        let mut is_inside = vec![false; graph.len()];
        for component in vertices.chunk_by(|&a, &b| labels[a] == labels[b]).filter(|c| c.len() > 2)
        {
            for handle in self.light_sets(graph, component)? {
                handle.iter().for_each(|&vertex| is_inside[vertex] = true);
                let teeth = teeth(graph, &handle, &is_inside);
                handle.iter().for_each(|&vertex| is_inside[vertex] = false);
                *self.work += 20 * handle.len() as u64;
                if let Some((teeth, border)) = teeth
                    && self.seen.insert(border)
                {
                    self.combs.extend(comb(graph, handle, teeth));
                }
            }
        }
        Ok(())
    }

    /// The `component`, which is in order, and the sides of the light cuts of its tree.
    fn light_sets(&mut self, graph: &Shrunk, component: &[usize]) -> Result<Vec<Vec<usize>>, Stop> {
        let mut edges = Vec::new();
        for (a, &vertex) in component.iter().enumerate() {
            let later = graph.at[vertex].iter().filter(|own| own.0 > vertex && !is_whole(own.1));
            let local = |&(other, flow): &(usize, f64)| {
                Some(([a, component.binary_search(&other).ok()?], weight(flow)))
            };
            edges.extend(later.filter_map(local));
        }
        let tree = self.cut_tree(component.len(), &edges)?;
        let mut children = vec![Vec::new(); component.len()];
        (1..component.len()).for_each(|child| children[tree[child].0].push(child));
        let mut sets = vec![component.to_vec()];
        for top in (1..component.len()).filter(|&own| tree[own].1 && !children[own].is_empty()) {
            let (mut set, mut done) = (vec![top], 0);
            while let Some(&vertex) = set.get(done) {
                set.extend(&children[vertex]);
                done += 1;
            }
            sets.push(set.into_iter().map(|vertex| component[vertex]).collect());
        }
        Ok(sets)
    }

    /// By vertex: its parent in the tree of Gusfield, and whether the cut between them is light.
    fn cut_tree(&mut self, size: usize, edges: &[(Edge, f64)]) -> Result<Vec<(usize, bool)>, Stop> {
        let mut network = Network::new(size, edges.iter().map(|&(edge, _)| edge));
        let (mut tree, mut with_source) = (vec![(0, false); size], vec![false; size]);
        for source in 1..size {
            if source % 64 == 0 {
                self.limits.check()?;
            }
            let (sink, capacity) = (tree[source].0, |arc: usize| edges[arc / 2].1);
            let Some(cut) = network.min_cut([&[source], &[sink]], 1.0 + MAX_SLACK, capacity) else {
                continue;
            };
            with_source.fill(!cut.has_sources);
            cut.side.iter().for_each(|&vertex| with_source[vertex] = cut.has_sources);
            for (vertex, (parent, _)) in tree.iter_mut().enumerate().skip(1) {
                if *parent == sink && with_source[vertex] && vertex != source {
                    *parent = source;
                }
            }
            tree[source].1 = true;
            if with_source[tree[sink].0] {
                tree[source] = std::mem::replace(&mut tree[sink], (source, true));
            }
            *self.work += size as u64;
        }
        *self.work += network.work;
        Ok(tree)
    }
}

/// The best odd set of the edges that leave `handle`, with a hash of the border, unless the
/// blossom has much slack.
fn teeth(graph: &Shrunk, handle: &[usize], is_inside: &[bool]) -> Option<(Vec<Edge>, u64)> {
    let (mut border, mut hash) = (Vec::new(), 0_u64);
    for &vertex in handle {
        for &(other, flow) in graph.at[vertex].iter().filter(|own| !is_inside[own.0]) {
            border.push(([vertex, other], flow));
            hash = hash.wrapping_add(colim_core::item_key((flow * 1e6) as usize));
        }
    }
    let mut slack = border.iter().map(|&(_, flow)| weight(flow)).sum::<f64>() - 1.0;
    let mut teeth: Vec<_> = border.iter().filter(|own| own.1 > 0.5).map(|own| own.0).collect();
    if teeth.len() % 2 == 0 {
        let &(evenest, flow) = border.iter().max_by(|a, b| weight(a.1).total_cmp(&weight(b.1)))?;
        slack += 1.0 - 2.0 * weight(flow);
        if flow > 0.5 { teeth.retain(|&tooth| tooth != evenest) } else { teeth.push(evenest) }
    }
    let least = handle.iter().flat_map(|&vertex| &graph.groups[vertex]).min()?;
    (slack < MAX_SLACK).then_some((teeth, hash.wrapping_add(*least as u64)))
}

/// The sets of a comb. Two teeth that share a vertex go, and that changes its side of the handle.
fn comb(graph: &Shrunk, mut handle: Vec<usize>, mut teeth: Vec<Edge>) -> Option<Vec<Vec<usize>>> {
    loop {
        let mut ends = teeth.as_flattened().to_vec();
        ends.sort_unstable();
        let Some(shared) = ends.windows(2).find(|pair| pair[0] == pair[1]).map(|p| p[0]) else {
            break;
        };
        teeth.retain(|tooth| !tooth.contains(&shared));
        match handle.iter().position(|&vertex| vertex == shared) {
            Some(position) => _ = handle.swap_remove(position),
            None => handle.push(shared),
        }
    }
    let sets = [&handle[..]].into_iter().chain(teeth.iter().map(|tooth| &tooth[..]));
    (teeth.len() >= 3 && teeth.len() % 2 == 1)
        .then(|| sets.map(|set| graph.locations(set)).collect())
}
