//! A CVRP instance as a constrained flow.

use std::sync::OnceLock;

use colim_core::{Heuristic, Item, Limits, NO_ITEM, Path, Relaxation, Stop};
use colim_cuts::{Loads, RobustSearch, Split, Violated, clusters, crossing_splits};
use colim_diagram::{
    Constraints, Diagram, Explicit, Factored, Layout, Merged, Network, Recall, Scale, Walks,
};
use colim_engine::{Form, Formulation};

use super::CvrpNetwork;
use super::heuristic::heuristic;
use crate::clock::Clock;

/// The neighbours that the heuristic looks at.
pub(crate) const NEIGHBOURS: usize = 48;
/// The size of the first ng-neighbourhoods. Elimination adds what else is worth remembering.
const FIRST_NEIGHBOURHOOD: usize = 6;
/// The share of the trip to a neighbour that a first multiplier pays for.
const LOCAL_SHARE: f64 = 0.6;
/// A location of a factored diagram remembers at most this many items.
pub(super) const MAX_REMEMBERED: usize = 64;

/// The rows, diagrams and heuristic of a CVRP instance.
pub struct CvrpFormulation<'a> {
    network: &'a CvrpNetwork<'a>,
    layout: Layout,
    neighbours: Vec<Vec<Item>>,
    scale: Scale,
    loads: Loads,
    clusters: OnceLock<Vec<Vec<Item>>>,
}

impl<'a> CvrpFormulation<'a> {
    /// Reads every edge once.
    pub fn new(network: &'a CvrpNetwork<'a>, limits: &Limits) -> Result<Self, Stop> {
        let layout = Layout::new(network, limits)?;
        let scale = Scale::with_outliers(network.usual_cost(), layout.longest_edge());
        let neighbours = layout.neighbours(network, NEIGHBOURS);
        Ok(Self::of_parts(network, layout, (neighbours, scale)))
    }

    /// For one of several blocks, which share their `neighbours` and their scale.
    pub(crate) fn of_block(
        network: &'a CvrpNetwork<'a>,
        shared: (Vec<Vec<Item>>, Scale),
        limits: &Limits,
    ) -> Result<Self, Stop> {
        Ok(Self::of_parts(network, Layout::new(network, limits)?, shared))
    }

    fn of_parts(
        network: &'a CvrpNetwork<'a>,
        layout: Layout,
        (neighbours, scale): (Vec<Vec<Item>>, Scale),
    ) -> Self {
        let instance = network.instance;
        let demands = (0..instance.locations()).map(|location| instance.demand(location)).collect();
        let loads = Loads { demands, capacity: instance.capacity().max(1) };
        Self { network, neighbours, layout, scale, loads, clusters: OnceLock::new() }
    }

    pub(crate) fn has_room_for(&self, item: Item) -> bool {
        self.loads.demands[item] <= self.loads.capacity
    }

    /// The part of the `way` of its request that `item` is charged for, by the room that it takes.
    fn on_board(&self, item: Item, way: impl Fn(Item, Item) -> i64) -> f64 {
        let instance = self.network.instance;
        instance.cargo().request_at(item).map_or(0.0, |(_, own)| {
            let share = (own.load as f64 / instance.capacity() as f64).min(1.0);
            share * way(own.pickup, own.delivery) as f64 / 2.0
        })
    }

    /// The most that `item` and the way to its neighbour take of any resource of a route.
    pub(crate) fn share_of_route(&self, item: Item) -> f64 {
        let (network, next) =
            (self.network, self.neighbours[item].first().copied().unwrap_or(NO_ITEM));
        let share = |part: u32, whole: u32| f64::from(part) / f64::from(whole.max(1));
        let on_board = self.on_board(item, |from, to| network.travel_time(from, to).into()) as u32;
        let of_load = share(
            network.weight(item) + network.travel_time(item, next) + on_board,
            network.capacity(),
        );
        let secondaries = network.secondary_limits().iter().enumerate();
        let shares =
            secondaries.map(|(kind, &limit)| share(network.secondary_use(kind, item, next), limit));
        shares.fold(of_load, f64::max).min(1.0)
    }

    /// Neighbourhoods of `size` locations, less their centres.
    fn neighbourhoods(&self, size: usize) -> Vec<Vec<Item>> {
        if size > NEIGHBOURS {
            return self.layout.neighbours(self.network, (size - 1).min(self.network.items()));
        }
        self.neighbours.iter().map(|near| near.iter().copied().take(size - 1).collect()).collect()
    }
}

impl Formulation for CvrpFormulation<'_> {
    fn constraints(&self) -> Constraints {
        Constraints::new(self.network.items(), self.network.routes(), self.scale)
    }

    fn cost_ceiling(&self) -> i64 {
        let edges = self.network.items() + self.network.routes().end().min(&self.network.items());
        edges as i64 * self.layout.longest_edge().min(self.network.instance.longest_road())
    }

    fn diagram(
        &self,
        relaxation: Relaxation,
        form: Form,
        limits: &Limits,
    ) -> Result<Box<dyn Diagram + '_>, Stop> {
        let items = self.network.items();
        let recall = match (relaxation, form) {
            (Relaxation::QRoute(count), _) => Recall::Last(count),
            (Relaxation::NgRoute(size), _) => Recall::Neighbourhoods(self.neighbourhoods(size)),
            (Relaxation::Exact, Form::Fastest) if items <= MAX_REMEMBERED => {
                Recall::Neighbourhoods(self.neighbourhoods(items.max(1)))
            }
            (Relaxation::Exact, _) => Recall::Everything,
            (_, Form::Explicit) => Recall::Neighbourhoods(self.neighbourhoods(2)),
            _ => Recall::Neighbourhoods(self.neighbourhoods(FIRST_NEIGHBOURHOOD)),
        };
        Ok(match (recall, form) {
            (Recall::Last(1), Form::Fastest) => {
                Box::new(Factored::new(self.network, &self.layout, &[]))
            }
            (Recall::Neighbourhoods(sets), Form::Fastest) => {
                let diagram = Factored::new(self.network, &self.layout, &sets);
                let diagram =
                    if self.network.has_heavy_requests() { diagram.pairing() } else { diagram };
                Box::new(if self.network.enforces_at_once { diagram.enforcing() } else { diagram })
            }
            (recall, _) if !self.network.secondary_limits().is_empty() => {
                Box::new(Merged::compile(Walks { network: self.network, recall }, 1, limits)?)
            }
            (recall, _) => {
                Box::new(Explicit::compile(&Walks { network: self.network, recall }, limits)?)
            }
        })
    }

    /// A customer pays for its share of the trip from the depot, and for reaching a neighbour.
    fn first_multipliers(&self) -> Vec<f64> {
        let (network, scale) = (self.network, self.scale);
        let cost = |from, to| network.cost(from, to).min(network.usual_cost());
        let guess = |item: Item| {
            let round_trip = network.fixed_cost() + cost(NO_ITEM, item) + cost(item, NO_ITEM);
            let nearest: i64 = self.neighbours[item].iter().take(2).map(|&to| cost(item, to)).sum();
            // Steps are in proportion to the multipliers, which must not all be next to nothing.
            let least = if nearest == 0 { 1.0 / network.items() as f64 } else { 0.0 };
            let share = self.share_of_route(item).max(least);
            share * scale.real(round_trip)
                + (1.0 - share) * LOCAL_SHARE * scale.real(nearest) / 2.0
                + scale.real(self.on_board(item, cost) as i64)
        };
        [0.0].into_iter().chain((1..=network.items()).map(guess)).collect()
    }

    fn short_edge(&self) -> f64 {
        let (network, scale) = (self.network, self.scale);
        let second = |(item, near): (Item, &Vec<Item>)| {
            // Customers at one place say nothing about the size of a price.
            let from_second = near.iter().skip(near.len().min(2).saturating_sub(1));
            let to = from_second.copied().find(|&to| network.cost(item, to) > 0).unwrap_or(NO_ITEM);
            scale.real(network.cost(item, to).min(network.usual_cost()))
        };
        self.neighbours.iter().enumerate().skip(1).map(second).sum::<f64>() / network.items() as f64
    }

    fn shares(&self) -> Vec<f64> {
        self.loads
            .demands
            .iter()
            .map(|&demand| demand as f64 / self.loads.capacity as f64)
            .collect()
    }

    fn fewest_paths(&self) -> usize {
        self.loads.paths_for(self.loads.demands.iter().sum()) as usize
    }

    fn cuts(&self, search: RobustSearch) -> Vec<Violated> {
        search.cuts_for(&self.loads)
    }

    fn paths_for(&self, ticks: i64) -> usize {
        Clock::new(self.network.instance)
            .map_or(0, |clock| clock.routes_for(self.network.items(), ticks))
    }

    fn splits(&self, paths: &[(Path, f64)]) -> Vec<Split> {
        let find = || clusters(&self.neighbours, |a, b| self.network.instance.cost(a, b));
        crossing_splits(paths, self.network.items(), self.clusters.get_or_init(find))
    }

    fn heuristic(&self, seed: u64) -> Option<Box<dyn Heuristic + '_>> {
        Some(heuristic(self.network.instance, &self.neighbours, seed))
    }
}
