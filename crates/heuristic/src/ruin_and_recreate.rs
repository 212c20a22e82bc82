//! Ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe.
//!
//! It starts from the savings solution. A step removes strings of customers around a random one,
//! inserts each where it costs least, and tries 2-opt there. Too much load or length is allowed at
//! a price, which a fixed fleet needs; no insertion may break the resource.
//! A mixed fleet adds the moves of [`vehicles`] and of [`prizes`], and the [`requests`].
//! Where routes are too many, a [`FleetSearch`] gets a share of the work.

use colim_core::{Heuristic, Item, Path, Route};
use fastrand::Rng;

use crate::annealing::Annealing;
use crate::centres::Centres;
use crate::fleet::{FleetSearch, Routes};
use crate::neighbours::{Neighbour, with_distances};
use crate::penalties::Penalties;
use crate::placement::{Surroundings, prize};
use crate::ruin::Ruin;
use crate::savings::Savings;
use crate::tours::{AFTER, BEFORE, Node, Stop, Tours};
use crate::two_opt::improve_at;
use crate::{Resource, Routing, prizes, requests, vehicles};

/// So many steps have one temperature, and stay in one area, which stays in the cache.
const BATCH: usize = 16;
/// A step is given up once it is this many mean edges too dear for 2-opt to save it.
const HOPELESS: f64 = 1.0;
/// The share of the steps that start at an infeasible route, while there is one.
const REPAIR_SHARE: f64 = 0.3;
/// The share of the usual heat for a start from routes, and for one from the edges of a flow.
const HEAT_FOR_ROUTES: f64 = 0.12;
const HEAT_FOR_EDGES: f64 = 0.4;
/// Where only prizes count, whole clusters have to come and go, which takes this many times the heat.
const HEAT_FOR_PRIZES: f64 = 4.0;
/// The search for fewer routes gets this share of the work, or the second if only routes count; in
/// turns of so much for each customer.
const FLEET_SHARES: [f64; 2] = [0.5, 0.85];
const FLEET_TURN: u64 = 10_000;

/// The string removals of Christiaens and Vanden Berghe, under simulated annealing.
pub struct RuinAndRecreate<R, S: Resource> {
    tours: Tours<R, S>,
    neighbours: Vec<Vec<Neighbour>>,
    centres: Centres,
    ruin: Ruin,
    penalties: Penalties,
    annealing: Annealing,
    /// The unit of the temperature.
    mean_edge: f64,
    /// Every infeasible route, and some that have been repaired since.
    infeasible: Vec<usize>,
    /// With the number of routes that it is to beat; and the work of all such searches.
    fleet_search: Option<(Box<FleetSearch<R, S>>, usize)>,
    fleet_work: u64,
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
            ruin: Ruin::default(),
            penalties: Penalties::new(instance),
            annealing: Annealing::new(instance.locations() - 1),
            mean_edge: 0.0,
            infeasible: Vec::new(),
            fleet_search: None,
            fleet_work: 0,
            best_cost: i64::MAX,
            returned_cost: i64::MAX,
            rng: Rng::with_seed(seed),
        }
    }

    /// Takes as many of the `routes` as the fleet has vehicles, and inserts the other customers.
    fn start(&mut self, routes: Routes) {
        self.tours.clear();
        self.ruin = Ruin::default();
        for (kind, route) in routes {
            if self.tours.has_spare(kind) {
                let depot = self.tours.open(kind);
                self.tours.splice([depot, depot], &route);
            } else {
                self.ruin.removed.extend(route);
            }
        }
        if R::IS_MIXED {
            requests::remove_unpaired(&mut self.tours);
            prizes::drop_all_losses((&mut self.tours, &self.penalties));
            let is_waiting = |&customer: &Item| self.tours.stops[customer].route().is_none();
            self.ruin.removed = (1..self.neighbours.len()).filter(is_waiting).collect();
            requests::remove_partners(&mut self.tours, &mut self.ruin);
        }
        self.recreate(f64::INFINITY, 1.0);
        self.accept();
    }

    /// A penalty for an edge says nothing of the scale of the others.
    fn mean_edge(&self) -> f64 {
        let (tours, longest) = (&self.tours, self.tours.instance.longest_usual_edge());
        let edge = |(stop, node): (&Stop<_>, Node)| match (stop.route(), self.neighbours.get(node))
        {
            (Some(route), _) => tours.vehicle(route).rate() * stop.edges[AFTER].min(longest) as f64,
            (_, near) => near
                .and_then(|near| near.first())
                .map_or(0.0, |near| tours.instance.rate() * near.distance as f64),
        };
        let total: f64 = tours.stops.iter().zip(0..).map(edge).sum();
        let heat = if tours.instance.is_distance_free() { HEAT_FOR_PRIZES } else { 1.0 };
        heat * total / (tours.instance.locations() + tours.totals.used) as f64
    }

    fn step(&mut self, centre: Item, temperature: f64) {
        let (old, near) = (self.objective(), &self.neighbours[centre]);
        let threshold = old - temperature * self.rng.f64().ln();
        let seed = near.get(self.rng.usize(..=near.len() / 4)).map_or(centre, |near| near.customer);
        let seed = self.needs_repair().unwrap_or(seed);
        let (around, mut optimism) = ((seed, &self.neighbours[seed][..]), 1.0);
        if R::IS_MIXED {
            optimism = prizes::recall(&self.tours, around, &mut self.ruin, &mut self.rng);
        }
        self.ruin.around(&mut self.tours, around, &mut self.rng);
        if R::IS_MIXED {
            vehicles::shake(&mut self.tours, &mut self.ruin, &mut self.rng);
        }
        let has_requests = self.tours.instance.has_requests();
        if has_requests {
            requests::remove_partners(&mut self.tours, &mut self.ruin);
        }
        let is_complete = self.recreate(threshold + HOPELESS * self.mean_edge, optimism);
        if is_complete
            && !has_requests
            && self.objective() != old
            && self.objective() <= threshold + HOPELESS * self.mean_edge
        {
            for &customer in &self.ruin.removed {
                let tours = (&mut self.tours, &self.penalties);
                improve_at(tours, customer, &self.neighbours[customer]);
            }
        }
        if is_complete && self.objective() <= threshold {
            self.accept();
        } else {
            self.tours.undo();
            self.ruin.removed.clear();
        }
        self.penalties.adapt(&self.tours.totals);
        self.tours.work += 100;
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
    /// `limit`. Returns whether all have had their turn. A prize counts `optimism` times at first.
    fn recreate(&mut self, limit: f64, optimism: f64) -> bool {
        let instance = self.tours.instance;
        self.ruin.sort(instance, &mut self.rng);
        let removed = &mut self.ruin.removed;
        if R::IS_MIXED && self.tours.totals.prizes > 0 && self.rng.bool() {
            removed.sort_by_key(|&customer| prize(instance, customer).unwrap_or(i64::MAX));
        }
        let prize = |customer: Item| prize(instance, customer).unwrap_or(0) as f64;
        let mut hope = removed.iter().map(|&customer| prize(customer)).sum::<f64>();
        if R::IS_MIXED {
            hope += vehicles::possible_saving(&self.tours, &self.ruin)
                + if optimism > 1.0 { f64::INFINITY } else { 0.0 };
        }
        let is_complete = (0..self.ruin.removed.len()).rev().all(|waiting| {
            let customer = self.ruin.removed[waiting];
            self.insert(customer, waiting, optimism);
            hope -= prize(customer);
            waiting == 0 || self.objective() - hope <= limit
        });
        if R::IS_MIXED && is_complete {
            prizes::drop_losses((&mut self.tours, &self.penalties), &self.ruin.removed);
            vehicles::refit_changed((&mut self.tours, &self.penalties), &mut self.rng);
        }
        is_complete
    }

    /// So many others are `waiting`.
    #[inline]
    fn insert(&mut self, customer: Item, waiting: usize, optimism: f64) {
        let must_open = waiting < self.tours.totals.missing;
        let tours = (&self.tours, &self.penalties);
        let (kind, alone) = vehicles::for_new_route(tours, customer, must_open);
        let prize = prize(self.tours.instance, customer).filter(|_| !must_open);
        let prize = prize.map_or(f64::INFINITY, |prize| optimism * prize as f64);
        let Self { tours, penalties, neighbours, ruin, rng, .. } = self;
        let (surroundings, most) = (Surroundings { penalties, neighbours, ruin }, alone.min(prize));
        let is_urgent = most == f64::INFINITY || tours.instance.wants_fewest_routes();
        let best = match must_open {
            true => {
                tours.work += 40;
                None
            }
            false => surroundings.find(tours, customer, (most, is_urgent), rng),
        };
        if best.is_some() || alone <= prize {
            let tails = best.unwrap_or_else(|| [tours.open(kind), customer]);
            surroundings.put(tours, customer, tails);
        }
    }

    /// Gives the search for fewer routes its turn, if it is needed and has not had its share.
    fn shrink_fleet(&mut self) {
        let (Tours { instance, resource, totals, work, .. }, has_solution) =
            (&self.tours, self.best_cost < i64::MAX);
        let is_needed =
            if has_solution { instance.wants_fewest_routes() } else { totals.surplus > 0 };
        if !is_needed
            || self.fleet_work as f64
                > FLEET_SHARES[usize::from(instance.is_distance_free())] * *work as f64
        {
            return;
        }
        let routes = if has_solution { self.tours.best().count() } else { usize::MAX };
        let fewest: usize =
            (0..instance.types()).map(|kind| *instance.of_type(kind).routes().start()).sum();
        if routes <= fewest.max(1) {
            return;
        }
        self.fleet_search.take_if(|(_, to_beat)| *to_beat != routes);
        let (search, _) = self.fleet_search.get_or_insert_with(|| {
            let start = if has_solution {
                self.tours.best().cloned().collect()
            } else {
                self.tours.all_routes()
            };
            (
                Box::new(FleetSearch::new(
                    (*instance, *resource),
                    start,
                    routes - 1,
                    &mut self.rng,
                )),
                routes,
            )
        });
        let (found, work) =
            search.run(FLEET_TURN * self.neighbours.len() as u64, &self.neighbours, &mut self.rng);
        self.fleet_work += work + 1;
        self.tours.work += work;
        if let Some(routes) = found {
            self.fleet_search = None;
            self.start(routes);
        }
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
        if keeps_limits
            && totals.missing + totals.surplus == 0
            && self.tours.true_cost() < self.best_cost
        {
            self.best_cost = self.tours.true_cost();
            self.tours.keep_as_best();
        }
    }

    #[inline]
    fn objective(&self) -> f64 {
        self.penalties.objective(&self.tours.totals)
    }

    /// Each customer who is left out is a route of the block after the types.
    fn best_routes(&self) -> Vec<Route> {
        let route =
            |block, stops: &[Item]| Route { block, ..Route::covering(stops.iter().copied()) };
        let mut routes: Vec<_> =
            self.tours.best().map(|(kind, stops)| route(*kind, stops)).collect();
        let mut is_left_out = vec![true; self.neighbours.len()];
        routes.iter().flat_map(Route::items).for_each(|customer| is_left_out[customer] = false);
        let left_out = (1..is_left_out.len()).filter(|&customer| is_left_out[customer]);
        routes.extend(left_out.map(|customer| route(self.tours.instance.types(), &[customer])));
        routes
    }
}

impl<R: Routing, S: Resource> Heuristic for RuinAndRecreate<R, S> {
    fn improve(&mut self, work: u64) -> Option<Vec<Route>> {
        let (end, locations) = (self.tours.work + work, self.tours.instance.locations());
        if self.tours.work == 0 {
            self.start_from(&[], &[]);
        }
        self.mean_edge = self.mean_edge();
        while self.tours.work < end && locations > 1 {
            if self.annealing.renew() && self.best_cost < self.tours.true_cost() {
                self.start(self.tours.best().cloned().collect());
            }
            let (start, (centre, heat)) = (self.tours.work, self.centres.next(&mut self.rng));
            let temperature = heat * self.mean_edge * self.annealing.temperature();
            self.penalties.tolerance = self.annealing.tolerance();
            (0..BATCH).for_each(|_| self.step(centre, temperature));
            if R::IS_MIXED {
                self.shrink_fleet();
            }
            self.annealing.advance(self.tours.work - start);
        }
        let is_new = self.best_cost < std::mem::replace(&mut self.returned_cost, self.best_cost);
        is_new.then(|| self.best_routes())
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
            let stops = path.items().filter(|&item| std::mem::take(&mut is_open[item]));
            (path.block, Vec::from_iter(stops))
        };
        let mut routes: Vec<_> = paths.iter().map(first_visits).collect();
        if 2 * routes.iter().map(|(_, stops)| stops.len()).sum::<usize>() > is_open.len() {
            self.annealing.heat = HEAT_FOR_ROUTES;
        } else if !flow.is_empty() {
            self.annealing.heat = HEAT_FOR_EDGES;
        }
        let Tours { instance, resource, .. } = self.tours;
        routes.retain(|&(block, _)| block < instance.types());
        // Savings know one type of vehicle, and no requests.
        if instance.types() == 1 && !instance.is_distance_free() && !instance.has_requests() {
            let fewest = instance.routes().start().saturating_sub(routes.len());
            let savings = Savings::new((instance, resource), &is_open, fewest, flow);
            routes.extend(savings.routes(&self.neighbours).into_iter().map(|stops| (0, stops)));
        }
        self.tours.work += 1;
        self.start(routes);
    }
}
