//! From a flow to an order of the customers, for the heuristic to start from.

use colim_core::Item;
use fastrand::Rng;
use ordered_float::OrderedFloat;
use petgraph::unionfind::UnionFind;

use super::context::Context;
use super::operation::Flow;

/// Flows are changed by up to this, so that the same flow gives other orders.
const NOISE: f64 = 0.3;

/// Paths that are joined until they are one.
struct Fragments {
    links: Vec<Vec<usize>>,
    parts: UnionFind<usize>,
}

impl Fragments {
    /// Adds the path through `locations`, if it leaves all fragments paths.
    fn link(&mut self, locations: &[usize]) {
        let [first, inner @ .., last] = locations else { return };
        let is_new = |(at, own): (usize, &usize)| {
            self.links[*own].is_empty() && !locations[..=at].contains(own) && own != last
        };
        let has_room = [first, last].iter().all(|&&end| self.links[end].len() < 2);
        if has_room && !self.parts.equiv(*first, *last) && inner.iter().enumerate().all(is_new) {
            for pair in locations.windows(2) {
                self.links[pair[0]].push(pair[1]);
                self.links[pair[1]].push(pair[0]);
                self.parts.union(pair[0], pair[1]);
            }
        }
    }
}

/// Takes the operations with the most flow that fit together, and then the shortest drives.
pub(super) fn order(context: Context, flow: &Flow, rng: &mut Rng) -> Vec<Item> {
    let size = context.locations();
    let mut fragments = Fragments { links: vec![Vec::new(); size], parts: UnionFind::new(size) };
    let mut flow: Vec<_> = flow.iter().collect();
    flow.sort_by_cached_key(|(_, flow)| OrderedFloat(NOISE * rng.f64() - flow));
    for (operation, _) in &flow {
        let mut locations = operation.stops.clone();
        operation
            .drone
            .into_iter()
            .for_each(|customer| locations.insert(locations.len().div_ceil(2), customer));
        fragments.link(&locations);
    }
    flow.iter()
        .flat_map(|(operation, _)| operation.drives())
        .for_each(|drive| fragments.link(&drive));
    let ends: Vec<_> = (0..size).filter(|&location| fragments.links[location].len() < 2).collect();
    let mut drives: Vec<_> = (ends.iter().enumerate())
        .flat_map(|(at, &a)| ends[..at].iter().map(move |&b| [a, b]))
        .collect();
    drives.sort_by_key(|&[from, to]| context.vehicles.drive(from, to));
    drives.iter().for_each(|drive| fragments.link(drive));

    let links = fragments.links;
    let start = (0..size).find(|&location| links[location].len() < 2).unwrap_or(0);
    let next =
        |&[before, at]: &[usize; 2]| Some([at, *links[at].iter().find(|&&to| to != before)?]);
    let mut order: Vec<_> =
        std::iter::successors(Some([start; 2]), next).map(|[_, at]| at).collect();
    let depot = order.iter().position(|&location| location == 0).unwrap_or(0);
    order.rotate_left(depot);
    order.split_off(1)
}
