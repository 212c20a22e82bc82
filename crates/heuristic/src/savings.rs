//! The savings algorithm of Clarke and Wright, on few edges.
//!
//! By itself it makes compact routes, each with two long edges to the depot. Where routes are long,
//! the best ones are thin and serve customers all the way. A flow shows where they run. Without
//! one, the savings favour short edges, and those that lead away from the depot.

use std::cmp::Reverse;

use colim_core::{Item, NO_ITEM, Path};
use rustc_hash::FxHashMap;

use crate::neighbours::Neighbour;
use crate::sums::Sums;
use crate::{Resource, Routing};

/// The ends of so many of the emptiest routes are tried with each other, however far apart.
const LOOSE_ROUTES: usize = 400;
/// An edge that has a flow of one counts as cheaper by this many mean edges of the flow.
const TRUST: f64 = 30.0;
/// Between so many stops on a route, an edge comes to count this many more times against its
/// saving, and the difference between the distances of its ends from the depot once for it.
const LONG_ROUTES: [f64; 2] = [20.0, 60.0];
const EDGE_WEIGHT: f64 = 2.5;

pub(crate) struct Savings<R, S> {
    instance: R,
    resource: S,
    /// Each with its load. A route has the number of one of its customers.
    routes: Vec<(Vec<Item>, u64)>,
    /// By customer: its route, if it is at an end.
    route_of: Vec<Option<usize>>,
    /// How many more times routes may be joined.
    joins_left: usize,
    /// What the flow takes off the cost of an edge.
    discounts: FxHashMap<(Item, Item), i64>,
    /// From 0 to 1: how far the savings favour thin routes.
    thinness: f64,
}

impl<R: Routing, S: Resource> Savings<R, S> {
    /// For the customers who are `open`, by location, in no fewer routes than `fewest`.
    pub fn new(
        (instance, resource): (R, S),
        open: &[bool],
        fewest: usize,
        flow: &[(Path, f64)],
    ) -> Self {
        let route_of: Vec<_> =
            (0..open.len()).map(|at| (at != NO_ITEM && open[at]).then_some(at)).collect();
        let alone =
            |at: &Option<Item>| (Vec::from_iter(*at), at.map_or(0, |at| instance.demand(at)));
        let demand: f64 = (1..open.len()).map(|at| instance.demand(at) as f64).sum();
        let stops = open.len() as f64 * (instance.capacity() as f64 / demand).min(1.0);
        let [short, long] = LONG_ROUTES;
        let is_shaped = flow.is_empty() && !S::IS_DIRECTED;
        let thinness = if is_shaped { (stops - short) / (long - short) } else { 0.0 };
        Self {
            instance,
            resource,
            thinness: thinness.clamp(0.0, 1.0),
            routes: route_of.iter().map(alone).collect(),
            joins_left: route_of.iter().flatten().count().saturating_sub(fewest),
            route_of,
            discounts: discounts(instance, instance.is_symmetric() && !S::IS_DIRECTED, flow),
        }
    }

    /// The fullest first. Each with more than one customer keeps to its limits, but they may be
    /// more than the fleet has.
    pub fn routes(mut self, neighbours: &[Vec<Neighbour>]) -> Vec<Vec<Item>> {
        let near = |from: Item| neighbours[from].iter().map(move |to| (from, to.customer));
        let with_flow: Vec<_> = self.discounts.keys().copied().collect();
        self.join_all((1..neighbours.len()).flat_map(near).chain(with_flow));
        // Within a cluster, all neighbours of an end may be inside routes.
        let loose = self.by_load().into_iter().rev().take(LOOSE_ROUTES);
        let ends: Vec<_> = loose.flat_map(|route| [route[0], route[route.len() - 1]]).collect();
        self.join_all(ends.iter().flat_map(|&from| ends.iter().map(move |&to| (from, to))));
        self.by_load()
    }

    fn by_load(&self) -> Vec<Vec<Item>> {
        let mut routes: Vec<_> =
            self.routes.iter().filter(|(route, _)| !route.is_empty()).collect();
        routes.sort_by_key(|&&(_, load)| Reverse(load));
        routes.into_iter().map(|(route, _)| route.clone()).collect()
    }

    fn join_all(&mut self, edges: impl Iterator<Item = (Item, Item)>) {
        let ranked = |(from, to)| {
            let edges = [(from, NO_ITEM), (NO_ITEM, to), (from, to)];
            let [back, out, between] = edges.map(|(from, to)| self.instance.cost(from, to));
            let [off_back, off_out, off_between] =
                edges.map(|edge| self.discounts.get(&edge).copied().unwrap_or(0));
            let shape = self.thinness * ((back - out).abs() as f64 - EDGE_WEIGHT * between as f64);
            let saving = back + out - between;
            let rank = saving + shape as i64 - (off_back + off_out - off_between);
            (saving >= 0).then_some((rank, from as u32, to as u32))
        };
        let edges = edges.filter(|&(from, to)| self.load_with(from, to).is_some());
        let mut edges: Vec<_> = edges.filter_map(ranked).collect();
        edges.sort_unstable_by_key(|&edge| Reverse(edge));
        for (_, from, to) in edges {
            self.join(from as Item, to as Item);
        }
    }

    /// The routes that end in `from` and `to`, and their load, if they are two and it fits.
    fn load_with(&self, from: Item, to: Item) -> Option<(usize, usize, u64)> {
        let (first, second) = (self.route_of[from]?, self.route_of[to]?);
        let load = self.routes[first].1 + self.routes[second].1;
        (first != second && load <= self.instance.capacity()).then_some((first, second, load))
    }

    fn join(&mut self, from: Item, to: Item) {
        let Some((first, second, load)) = self.load_with(from, to) else { return };
        let (head, tail) = (&self.routes[first].0, &self.routes[second].0);
        let turns = [head.last() != Some(&from), tail[0] != to];
        if self.joins_left == 0 || (turns.contains(&true) && !self.instance.is_symmetric()) {
            return;
        }
        let mut joined = [&head[..], tail].concat();
        let parts = <[_; 2]>::from(joined.split_at_mut(head.len()));
        parts
            .into_iter()
            .zip(turns)
            .filter(|&(_, turns)| turns)
            .for_each(|(part, _)| part.reverse());
        if !self.keeps_order_and_length(&joined) {
            return;
        }
        (self.route_of[from], self.route_of[to]) = (None, None);
        for end in [joined[0], joined[joined.len() - 1]] {
            self.route_of[end] = Some(first);
        }
        (self.routes[first], self.routes[second]) = ((joined, load), (Vec::new(), 0));
        self.joins_left -= 1;
    }

    fn keeps_order_and_length(&self, route: &[Item]) -> bool {
        let instance = self.instance;
        let tails = [NO_ITEM].iter().chain(route);
        let stops = tails.zip(route).map(|(&from, &to)| (instance.cost(from, to), to));
        let back = instance.cost(route[route.len() - 1], NO_ITEM);
        let visits = stops.clone().map(|(cost, customer)| Sums::of_visit(instance, customer, cost));
        let sums = || visits.fold(Sums::of_edge(back), |sums, visit| sums + visit);
        (instance.length_limit().is_none() && !R::IS_MIXED || sums().excess(instance) == [0.0; 2])
            && (size_of::<S::Label>() == 0 || self.resource.allows(stops, back))
    }
}

/// By the root of the flow, since a little says more of an edge than none.
fn discounts(
    instance: impl Routing,
    is_reversible: bool,
    flow: &[(Path, f64)],
) -> FxHashMap<(Item, Item), i64> {
    let mut flows = FxHashMap::<_, f64>::default();
    for (path, flow) in flow {
        let tails = [NO_ITEM].into_iter().chain(path.items());
        for (from, to) in tails.zip(path.items().chain([NO_ITEM])) {
            let ways = [(from, to), (to, from)].into_iter().take(1 + usize::from(is_reversible));
            ways.for_each(|edge| *flows.entry(edge).or_default() += flow);
        }
    }
    let inner = || flows.iter().filter(|((from, to), _)| *from.min(to) != NO_ITEM);
    let cost: f64 = inner().map(|(&(from, to), flow)| instance.cost(from, to) as f64 * flow).sum();
    let unit = TRUST * cost / inner().map(|(_, flow)| flow).sum::<f64>().max(1.0);
    flows.iter().map(|(&edge, flow)| (edge, (unit * flow.min(1.0).sqrt()) as i64)).collect()
}
