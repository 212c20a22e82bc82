//! Ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe.
//!
//! It starts from the savings solution. A step removes strings of customers around a random one,
//! inserts each where it costs least, and tries 2-opt there. Too much load or length is allowed at
//! a price, which a fixed fleet needs; no insertion may break the resource.

use std::ops::RangeInclusive;

use colim_core::{Heuristic, Item, NO_ITEM, Path, Route};
use fastrand::Rng;

use crate::annealing::Annealing;
use crate::centres::Centres;
use crate::insertion::Insertion;
use crate::neighbours::{Neighbour, with_distances};
use crate::penalties::Penalties;
use crate::ruin::Ruin;
use crate::savings::Savings;
use crate::tours::{AFTER, BEFORE, Tours};
use crate::two_opt::improve_at;
use crate::{Resource, Routing};

/// So many steps have one temperature, and stay in one area, which stays in the cache.
const BATCH: usize = 16;
/// A step is given up once it is this many mean edges too dear for 2-opt to save it.
const HOPELESS: f64 = 1.0;
/// The share of the steps that start at an infeasible route, while there is one.
const REPAIR_SHARE: f64 = 0.3;
/// The share of the usual heat for a start from routes, and for one from the edges of a flow.
const HEAT_FOR_ROUTES: f64 = 0.12;
const HEAT_FOR_EDGES: f64 = 0.4;

/// The string removals of Christiaens and Vanden Berghe, under simulated annealing.
pub struct RuinAndRecreate<R, S: Resource> {
    tours: Tours<R, S>,
    neighbours: Vec<Vec<Neighbour>>,
    centres: Centres,
    fleet: RangeInclusive<usize>,
    ruin: Ruin,
    penalties: Penalties,
    annealing: Annealing,
    /// The unit of the temperature.
    mean_edge: f64,
    /// Every infeasible route, and some that have been repaired since.
    infeasible: Vec<usize>,
    best_cost: i64,
    returned_cost: i64,
    rng: Rng,
}

impl<R: Routing, S: Resource> RuinAndRecreate<R, S> {
    /// `neighbours` has, by location, the nearest customers.
    pub fn new(instance: R, resource: S, neighbours: &[Vec<Item>], seed: u64) -> Self {
        let neighbours = with_distances(instance, neighbours);
        Self {
            tours: Tours::new(instance, resource),
            centres: Centres::new(&neighbours),
            neighbours,
            fleet: instance.routes(),
            ruin: Ruin::default(),
            penalties: Penalties::new(instance),
            annealing: Annealing::new(instance.locations() - 1),
            mean_edge: 0.0,
            infeasible: Vec::new(),
            best_cost: i64::MAX,
            returned_cost: i64::MAX,
            rng: Rng::with_seed(seed),
        }
    }

    /// Takes as many of the `routes` as the fleet has vehicles, and inserts the other customers.
    fn start(&mut self, routes: Vec<Vec<Item>>) {
        self.tours.clear();
        self.ruin = Ruin::default();
        for route in routes {
            if self.tours.totals.used < *self.fleet.end() {
                let depot = self.tours.open();
                self.tours.splice([depot, depot], &route);
            } else {
                self.ruin.removed.extend(route);
            }
        }
        self.recreate(f64::INFINITY);
        self.accept();
    }

    /// A penalty for an edge says nothing of the scale of the others.
    fn mean_edge(&self) -> f64 {
        let (tours, longest) = (&self.tours, self.tours.instance.longest_usual_edge());
        let total: f64 = tours.stops.iter().map(|stop| stop.edges[AFTER].min(longest) as f64).sum();
        total / (tours.instance.locations() + tours.totals.used) as f64
    }

    fn step(&mut self, centre: Item, temperature: f64) {
        let (old, near) = (self.objective(), &self.neighbours[centre]);
        let threshold = old - temperature * self.rng.f64().ln();
        let seed = near.get(self.rng.usize(..=near.len() / 4)).map_or(centre, |near| near.customer);
        let seed = self.needs_repair().unwrap_or(seed);
        self.ruin.around(&mut self.tours, (seed, &self.neighbours[seed]), &mut self.rng);
        if self.recreate(threshold + HOPELESS * self.mean_edge) && self.objective() != old {
            for &customer in &self.ruin.removed {
                let tours = (&mut self.tours, &self.penalties);
                improve_at(tours, customer, &self.neighbours[customer]);
            }
        }
        if self.is_complete() && self.objective() <= threshold {
            self.accept();
        } else {
            self.tours.undo();
            self.ruin.removed.clear();
        }
        self.penalties.adapt(&self.tours.totals);
        self.tours.work += 100;
    }

    fn is_complete(&self) -> bool {
        self.ruin.removed.first().is_none_or(|&last| self.tours.stops[last].route().is_some())
    }

    /// Now and then, a customer of an infeasible route.
    fn needs_repair(&mut self) -> Option<Item> {
        while self.penalties.tolerance == 0.0
            && !self.infeasible.is_empty()
            && self.rng.f64() < REPAIR_SHARE
        {
            let place = self.rng.usize(..self.infeasible.len());
            let (tours, route) = (&self.tours, self.infeasible[place]);
            if !tours.is_feasible(route) {
                let customer = self.rng.usize(..tours.routes[route].sums.customers);
                return tours.beyond(tours.depot(route), BEFORE).nth(customer);
            }
            self.infeasible.swap_remove(place);
        }
        None
    }

    /// Inserts the removed customers from the last to the first, unless the objective passes
    /// `limit`. Returns whether all have a route.
    fn recreate(&mut self, limit: f64) -> bool {
        let (instance, removed) = (self.tours.instance, &mut self.ruin.removed);
        self.rng.shuffle(removed);
        match self.rng.u32(..11) {
            0..4 => {}
            4..8 => removed.sort_by_key(|&customer| instance.demand(customer)),
            8..10 => removed.sort_by_cached_key(|&customer| instance.cost(NO_ITEM, customer)),
            _ => removed.sort_by_cached_key(|&customer| -instance.cost(NO_ITEM, customer)),
        }
        (0..removed.len()).rev().all(|waiting| {
            self.insert(self.ruin.removed[waiting], waiting);
            self.objective() <= limit
        })
    }

    /// So many others are `waiting`.
    #[inline]
    fn insert(&mut self, customer: Item, waiting: usize) {
        let used = self.tours.totals.used;
        let (must_open, may_open) =
            (used + waiting < *self.fleet.start(), used < *self.fleet.end());
        let mut insertion =
            Insertion::new((&self.tours, &self.penalties), customer, may_open, &mut self.rng);
        if !must_open {
            insertion.search(&self.neighbours[customer], &self.ruin);
            if insertion.best.is_none() && !may_open {
                insertion.search_everywhere();
            }
        }
        let Insertion { best, work, .. } = insertion;
        let tail = best.unwrap_or_else(|| self.tours.open());
        self.tours.splice([tail, self.tours.stops[tail].beside(AFTER)], &[customer]);
        self.tours.work += work;
    }

    fn accept(&mut self) {
        let totals = self.tours.totals;
        let keeps_limits = totals.exceeding == [0; 2] && totals.broken == 0;
        for route in self.tours.changed().filter(|_| !keeps_limits) {
            if !self.tours.is_feasible(route) && !self.infeasible.contains(&route) {
                self.infeasible.push(route);
            }
        }
        self.tours.commit();
        self.ruin.removed.clear();
        if keeps_limits && self.fleet.contains(&totals.used) && totals.cost < self.best_cost {
            self.best_cost = totals.cost;
            self.tours.keep_as_best();
        }
    }

    #[inline]
    fn objective(&self) -> f64 {
        self.penalties.objective(&self.tours.totals, *self.fleet.end())
    }
}

impl<R: Routing, S: Resource> Heuristic for RuinAndRecreate<R, S> {
    fn improve(&mut self, work: u64) -> Option<Vec<Route>> {
        let (end, locations) = (self.tours.work + work, self.tours.instance.locations());
        if self.tours.totals.used == 0 {
            self.start_from(&[], &[]);
        }
        self.mean_edge = self.mean_edge();
        while self.tours.work < end && locations > 1 {
            if self.annealing.renew() && self.best_cost < self.tours.totals.cost {
                self.start(self.tours.best().cloned().collect());
            }
            let (start, (centre, heat)) = (self.tours.work, self.centres.next(&mut self.rng));
            let temperature = heat * self.mean_edge * self.annealing.temperature();
            self.penalties.tolerance = self.annealing.tolerance();
            (0..BATCH).for_each(|_| self.step(centre, temperature));
            self.annealing.advance(self.tours.work - start);
        }
        let is_new = self.best_cost < std::mem::replace(&mut self.returned_cost, self.best_cost);
        is_new.then(|| self.tours.best().map(|route| Route::covering(route.clone())).collect())
    }

    fn expect(&mut self, work: u64) {
        self.annealing.left = work as f64;
    }

    fn follows_flows(&self) -> bool {
        true
    }

    fn start_from(&mut self, paths: &[Path], flow: &[(Path, f64)]) {
        let mut is_open = vec![true; self.neighbours.len()];
        let first_visits = |path: &Path| {
            Vec::from_iter(path.items().filter(|&item| std::mem::take(&mut is_open[item])))
        };
        let mut routes: Vec<_> = paths.iter().map(first_visits).collect();
        if 2 * routes.iter().map(Vec::len).sum::<usize>() > is_open.len() {
            self.annealing.heat = HEAT_FOR_ROUTES;
        } else if !flow.is_empty() {
            self.annealing.heat = HEAT_FOR_EDGES;
        }
        let Tours { instance, resource, .. } = self.tours;
        let fewest = self.fleet.start().saturating_sub(routes.len());
        let savings = Savings::new((instance, resource), &is_open, fewest, flow);
        routes.extend(savings.routes(&self.neighbours));
        self.start(routes);
    }
}
