//! Strengthened combs, by Lysgaard, Letchford and Eglese.
//!
//! A comb is a handle `H` and disjoint teeth that each lie partly in it. Let `r` be the paths that
//! a set needs. The edges between the two parts of a tooth `T`, and those that leave it, carry at
//! least `r(T ∩ H) + r(T \ H) + r(T)`. The former all leave `H`. So the boundaries of the handle
//! and the teeth add up to the sum of these terms or more, and boundaries are even.

use colim_diagram::Cut;

use crate::vertex_set::VertexSet;
use crate::{Support, Violated, most_violated};

/// Handles are the components of the edges whose flow is this far from both zero and one.
const MARGINS: [f64; 5] = [0.05, 0.15, 0.25, 0.35, 0.45];
/// The least flow on an edge that a tooth starts from.
const TOOTH_FLOW: f64 = 0.3;
const MAX_TOOTH_VERTICES: usize = 12;

/// A tooth with what it adds to the right-hand side.
struct Tooth {
    vertices: Vec<usize>,
    required: u64,
    /// `required` less the tooth's boundary.
    worth: f64,
    /// `worth` less the flow that the tooth takes out of the handle's boundary. At most zero,
    /// unless a capacity cut is violated.
    tightness: f64,
}

/// Up to `count` violated combs.
pub fn comb_cuts(support: &Support, count: usize) -> Vec<Violated> {
    let (mut handle, mut tooth) = (VertexSet::new(support), VertexSet::new(support));
    let mut found = Vec::new();
    for margin in MARGINS {
        for members in support.components(|_, _, flow| (margin..1.0 - margin).contains(&flow)) {
            if members.len() >= 3 {
                handle.reset(&members);
                found.extend(best_comb(support, &handle, &mut tooth));
            }
        }
    }
    most_violated(found, count)
}

fn best_comb(support: &Support, handle: &VertexSet, scratch: &mut VertexSet) -> Option<Violated> {
    let members = handle.members();
    let mut candidates = Vec::new();
    for &inner in &members {
        for &(outer, flow) in &support.vertices[inner].edges {
            if flow >= TOOTH_FLOW && !handle.contains(outer) {
                candidates.extend(grow_tooth(support, handle, [inner, outer], scratch));
            }
        }
    }
    candidates.sort_by(|a, b| (b.worth + b.tightness).total_cmp(&(a.worth + a.tightness)));
    let mut teeth: Vec<Tooth> = Vec::new();
    let overlaps = |teeth: &[Tooth], new: &Tooth| {
        teeth.iter().any(|tooth| tooth.vertices.iter().any(|v| new.vertices.contains(v)))
    };
    let is_odd = |teeth: &[Tooth]| teeth.iter().map(|tooth| tooth.required).sum::<u64>() % 2 == 1;
    for tooth in candidates {
        let mends_parity = !is_odd(&teeth) && tooth.required % 2 == 1;
        if (tooth.worth > 0.0 || mends_parity) && !overlaps(&teeth, &tooth) {
            teeth.push(tooth);
        }
    }
    if !is_odd(&teeth) {
        teeth.remove(teeth.iter().rposition(|tooth| tooth.required % 2 == 1)?);
    }
    let required: u64 = teeth.iter().map(|tooth| tooth.required).sum();
    let worth: f64 = teeth.iter().map(|tooth| tooth.worth).sum();
    let sets = [&members].into_iter().chain(teeth.iter().map(|tooth| &tooth.vertices));
    let sets = sets.map(|vertices| support.items(vertices)).collect();
    let cut = Cut::Crossing { sets, entries: required.div_ceil(2) as i64 };
    Some(Violated { cut, violation: (worth + 1.0 - handle.boundary) / 2.0 })
}

/// The teeth on the way as the edge `ends` grows greedily.
fn grow_tooth(
    support: &Support,
    handle: &VertexSet,
    ends: [usize; 2],
    set: &mut VertexSet,
) -> Vec<Tooth> {
    set.reset(&ends);
    let mut teeth: Vec<Tooth> = Vec::new();
    loop {
        let vertices = set.members();
        let inner = vertices.iter().filter(|&&v| handle.contains(v)).map(|&v| &support.vertices[v]);
        let inner_demand: u64 = inner.clone().map(|vertex| vertex.demand).sum();
        let crosses = |&&(other, _): &&(usize, f64)| set.contains(other) && !handle.contains(other);
        let across: f64 = inner.flat_map(|v| &v.edges).filter(crosses).map(|edge| edge.1).sum();
        let demands = [inner_demand, set.demand - inner_demand, set.demand];
        let required = demands.map(|demand| support.loads.paths_for(demand)).iter().sum();
        let worth = required as f64 - set.boundary;
        if teeth.iter().all(|smaller| smaller.worth < worth - 1e-6) {
            teeth.push(Tooth { vertices, required, worth, tightness: worth - across });
        }
        let outside = set.near().iter().copied().filter(|&vertex| !set.contains(vertex));
        match outside.min_by(|&a, &b| set.toggled(a).1.total_cmp(&set.toggled(b).1)) {
            Some(next) if set.len < MAX_TOOTH_VERTICES => set.toggle(next),
            _ => return teeth,
        }
    }
}
