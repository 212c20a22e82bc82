//! A set of routes under change, which can be put back as it was.
//!
//! Each route is a ring of stops through a depot of its own, so a change to the order costs the
//! same in a route of any length.

use std::ops::RangeInclusive;

use colim_core::{Item, NO_ITEM};

use crate::sums::Sums;
use crate::{Resource, Routing};

/// The route of a customer who is on none.
const UNROUTED: u32 = u32::MAX;
/// The two sides of a stop.
pub(crate) const BEFORE: usize = 0;
pub(crate) const AFTER: usize = 1;

/// A customer's own number, or beyond those the depot of a route.
pub(crate) type Node = usize;

#[derive(Clone, Copy)]
pub(crate) struct Stop<L> {
    route: u32,
    beside: [u32; 2],
    /// By side: the cost of the edge.
    pub edges: [i64; 2],
    /// By side: the label of this stop and all on that side.
    pub labels: [L; 2],
}

impl<L> Stop<L> {
    #[inline]
    pub fn route(&self) -> Option<usize> {
        (self.route != UNROUTED).then_some(self.route as usize)
    }

    #[inline]
    pub fn beside(&self, side: usize) -> Node {
        self.beside[side] as Node
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Tour {
    pub sums: Sums,
    /// The type of its vehicle.
    kind: u16,
    /// Whether it breaks the [`Resource`]. Without the triangle inequality, taking a customer out
    /// can do that.
    is_broken: bool,
}

/// Over all routes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    /// With the prizes of the customers who are on no route.
    pub cost: i64,
    pub prizes: i64,
    /// Of the load and of the length: the excess, and the routes that have some.
    pub excess: [f64; 2],
    pub exceeding: [usize; 2],
    /// The routes that are not empty.
    pub used: usize,
    /// How many the types lack, and how many they have too many.
    pub missing: usize,
    pub surplus: usize,
    pub broken: usize,
}

pub(crate) struct Tours<R, S: Resource> {
    pub instance: R,
    pub resource: S,
    locations: usize,
    pub stops: Vec<Stop<S::Label>>,
    /// Some may be empty.
    pub routes: Vec<Tour>,
    pub totals: Totals,
    /// By type: how many routes it has, and may have.
    counts: Vec<(usize, RangeInclusive<usize>)>,
    /// Every empty route, and some that have been filled since.
    spare: Marked,
    /// What the changes since the last commit have overwritten, in order.
    old_stops: Vec<(Node, Stop<S::Label>)>,
    old_routes: Vec<(usize, Tour)>,
    old_totals: Totals,
    /// By route: its type and its customers in the best solution.
    best: Vec<(usize, Vec<Item>)>,
    /// The routes that may differ from those.
    stale: Marked,
    pub work: u64,
}

/// A stack that holds each route at most once.
#[derive(Default)]
struct Marked {
    routes: Vec<usize>,
    holds: Vec<bool>,
}

impl Marked {
    fn push(&mut self, route: usize) {
        self.holds.resize(self.holds.len().max(route + 1), false);
        if !std::mem::replace(&mut self.holds[route], true) {
            self.routes.push(route);
        }
    }

    fn pop(&mut self) -> Option<usize> {
        self.routes.pop().inspect(|&route| self.holds[route] = false)
    }
}

impl<R: Routing, S: Resource> Tours<R, S> {
    pub fn new(instance: R, resource: S) -> Self {
        let (locations, labels) = (instance.locations(), resource.at_depot());
        let counts: Vec<_> =
            (0..instance.types()).map(|kind| (0, instance.of_type(kind).routes())).collect();
        let prizes = (1..locations).filter_map(|customer| instance.prize(customer)).sum();
        let missing = counts.iter().map(|(_, allowed)| allowed.start()).sum();
        let totals = Totals { cost: prizes, prizes, missing, ..Totals::default() };
        Self {
            instance,
            resource,
            locations,
            stops: vec![Stop { route: UNROUTED, beside: [0; 2], edges: [0; 2], labels }; locations],
            routes: Vec::new(),
            totals,
            counts,
            spare: Marked::default(),
            old_stops: Vec::new(),
            old_routes: Vec::new(),
            old_totals: totals,
            best: Vec::new(),
            stale: Marked::default(),
            work: 0,
        }
    }

    #[inline]
    pub fn depot(&self, route: usize) -> Node {
        self.locations + route
    }

    #[inline]
    pub fn is_depot(&self, node: Node) -> bool {
        node >= self.locations
    }

    #[inline]
    pub fn kind(&self, route: usize) -> usize {
        if R::IS_MIXED { self.routes[route].kind.into() } else { 0 }
    }

    /// The problem as the vehicle of `route` sees it.
    #[inline]
    pub fn vehicle(&self, route: usize) -> R {
        self.instance.of_type(self.kind(route))
    }

    /// Whether a vehicle of this `kind` is left.
    #[inline]
    pub fn has_spare(&self, kind: usize) -> bool {
        self.counts[kind].0 < *self.counts[kind].1.end()
    }

    /// How many routes of this `kind` there are beyond the fewest, or how many are missing.
    #[inline]
    pub fn beyond_fewest(&self, kind: usize) -> isize {
        self.counts[kind].0 as isize - *self.counts[kind].1.start() as isize
    }

    /// The cost without what the rate is only a guide for.
    pub fn true_cost(&self) -> i64 {
        let fixed = |(kind, &(count, _)): (usize, &(usize, _))| {
            count as i64 * self.instance.of_type(kind).fixed_cost()
        };
        match self.instance.is_distance_free() {
            true => self.totals.prizes + self.counts.iter().enumerate().map(fixed).sum::<i64>(),
            false => self.totals.cost,
        }
    }

    #[inline]
    pub fn cost(&self, from: Node, to: Node) -> i64 {
        let route = from.max(to).checked_sub(self.locations).filter(|_| R::IS_MIXED);
        let instance = route.map_or(self.instance, |route| self.vehicle(route));
        let [from, to] = [from, to].map(|node| if self.is_depot(node) { NO_ITEM } else { node });
        if from == to { 0 } else { instance.cost(from, to) }
    }

    /// The customers on one `side` of `node`, from there to the depot.
    #[inline]
    pub fn beyond(&self, node: Node, side: usize) -> impl Iterator<Item = Item> {
        let next = move |&node: &Node| {
            Some(self.stops[node].beside(side)).filter(|&next| !self.is_depot(next))
        };
        std::iter::successors(next(&node), next)
    }

    #[inline]
    fn edit(&mut self, node: Node) -> &mut Stop<S::Label> {
        self.old_stops.push((node, self.stops[node]));
        &mut self.stops[node]
    }

    /// Puts `customers` in the place of all between two stops of a route, who are then on none.
    #[inline]
    pub fn splice(&mut self, [first, last]: [Node; 2], customers: &[Item]) {
        let route = self.stops[first].route;
        let (instance, kind) = (self.vehicle(route as usize), self.kind(route as usize));
        let (resource, mut prizes) = (self.resource.of_type(kind), 0);
        let mut sums = self.routes[route as usize].sums;
        let mut at = self.stops[first].beside(AFTER);
        while at != last {
            let stop = self.edit(at);
            stop.route = UNROUTED;
            sums = sums - Sums::of_visit(instance, at, stop.edges[BEFORE]);
            prizes += instance.prize(at).unwrap_or(0);
            at = stop.beside(AFTER);
        }
        sums.cost -= self.stops[last].edges[BEFORE];
        at = first;
        self.edit(first);
        for &customer in customers {
            self.edit(customer).route = route;
            sums = sums + Sums::of_visit(instance, customer, self.link(at, customer));
            prizes -= instance.prize(customer).unwrap_or(0);
            at = customer;
        }
        self.edit(last);
        sums.cost += self.link(at, last);
        self.relabel((resource, first), AFTER, customers.len());
        self.relabel((resource, last), BEFORE, customers.len());
        let (tail, head) = (&self.stops[at], &self.stops[last]);
        let fits = resource.joins(tail.labels[BEFORE], tail.edges[AFTER], head.labels[AFTER]);
        self.replace(
            route as usize,
            Tour { sums, kind: kind as u16, is_broken: !fits && sums.customers > 0 },
        );
        self.totals.cost += prizes;
        self.totals.prizes += prizes;
        self.work += 40 + 15 * customers.len() as u64;
    }

    #[inline]
    pub fn insert(&mut self, tail: Node, customer: Item) {
        self.splice([tail, self.stops[tail].beside(AFTER)], &[customer]);
    }

    /// Takes `customer` off its route, if it is on one.
    pub fn remove(&mut self, customer: Item) {
        let stop = self.stops[customer];
        if stop.route().is_some() {
            self.splice([BEFORE, AFTER].map(|side| stop.beside(side)), &[]);
        }
    }

    /// Returns the cost of the new edge.
    #[inline]
    fn link(&mut self, from: Node, to: Node) -> i64 {
        let cost = self.cost(from, to);
        (self.stops[from].beside[AFTER], self.stops[from].edges[AFTER]) = (to as u32, cost);
        (self.stops[to].beside[BEFORE], self.stops[to].edges[BEFORE]) = (from as u32, cost);
        cost
    }

    /// Extends the labels from `node` to one `side`, over the `new` stops and as far as they
    /// change.
    #[inline]
    fn relabel(&mut self, (resource, mut node): (S, Node), side: usize, new: usize) {
        let direction = 1 - side;
        for count in (0..).take_while(|_| size_of::<S::Label>() > 0) {
            let (stop, next) = (&self.stops[node], self.stops[node].beside(side));
            if self.is_depot(next) {
                return;
            }
            let label = resource.extend(direction, stop.labels[direction], stop.edges[side], next);
            if count >= new && label == self.stops[next].labels[direction] {
                return;
            }
            self.edit(next).labels[direction] = label;
            (node, self.work) = (next, self.work + (size_of::<S::Label>() as u64 / 2).max(8));
        }
    }

    #[inline]
    fn replace(&mut self, route: usize, new: Tour) {
        let old = std::mem::replace(&mut self.routes[route], new);
        self.old_routes.push((route, old));
        self.count([old, new]);
        let (vehicle, totals) = (self.instance.of_type(new.kind.into()), &mut self.totals);
        totals.cost += new.sums.price(vehicle) - old.sums.price(vehicle);
        let [more, less] = [new, old].map(|tour| tour.sums.excess(vehicle));
        for kind in 0..2 {
            let (count, sum) = (&mut totals.exceeding[kind], &mut totals.excess[kind]);
            *count = *count + usize::from(more[kind] > 0.0) - usize::from(less[kind] > 0.0);
            *sum = if *count == 0 { 0.0 } else { *sum + (more[kind] - less[kind]) };
        }
        totals.broken = totals.broken + usize::from(new.is_broken) - usize::from(old.is_broken);
        if new.sums.customers == 0 {
            self.spare.push(route);
        }
    }

    /// Takes note that the `new` route stands for the `old`. Only an empty one changes its type.
    #[inline]
    fn count(&mut self, [old, new]: [Tour; 2]) {
        let is_used = new.sums.customers > 0;
        if is_used == (old.sums.customers > 0) {
            return;
        }
        let ((count, allowed), totals) =
            (&mut self.counts[usize::from(new.kind)], &mut self.totals);
        let off = |count: usize| {
            [allowed.start().saturating_sub(count), count.saturating_sub(*allowed.end())]
        };
        let before = off(*count);
        for count in [&mut *count, &mut totals.used] {
            *count = if is_used { *count + 1 } else { *count - 1 };
        }
        totals.missing = totals.missing + off(*count)[0] - before[0];
        totals.surplus = totals.surplus + off(*count)[1] - before[1];
    }

    pub fn is_feasible(&self, route: usize) -> bool {
        let Tour { sums, is_broken, .. } = self.routes[route];
        !is_broken && sums.excess(self.vehicle(route)) == [0.0; 2]
    }

    /// The depot of an empty route of this `kind`.
    pub fn open(&mut self, kind: usize) -> Node {
        let route = self.empty_route();
        if kind != self.kind(route) {
            self.set_type(route, kind);
        }
        self.depot(route)
    }

    fn empty_route(&mut self) -> usize {
        while let Some(&route) = self.spare.routes.last() {
            if self.routes[route].sums.customers == 0 {
                return route;
            }
            self.spare.pop();
        }
        let (route, depot) = (self.routes.len(), self.stops.len());
        let (beside, labels) = ([depot as u32; 2], self.resource.of_type(0).at_depot());
        self.stops.push(Stop { route: route as u32, beside, edges: [0; 2], labels });
        self.routes.push(Tour::default());
        self.best.push((0, Vec::new()));
        self.spare.push(route);
        route
    }

    /// Gives an empty `route` another `kind` of vehicle.
    pub fn set_type(&mut self, route: usize, kind: usize) {
        self.edit(self.depot(route)).labels = self.resource.of_type(kind).at_depot();
        self.replace(route, Tour { kind: kind as u16, ..Tour::default() });
    }

    /// Takes every customer off its route.
    pub fn clear(&mut self) {
        (self.depot(0)..self.stops.len()).for_each(|depot| self.splice([depot, depot], &[]));
    }

    /// The routes that have changed since the last commit, with repeats.
    pub fn changed(&self) -> impl Iterator<Item = usize> {
        self.old_routes.iter().map(|&(route, _)| route)
    }

    pub fn commit(&mut self) {
        self.old_routes.drain(..).for_each(|(route, _)| self.stale.push(route));
        self.old_stops.clear();
        self.old_totals = self.totals;
    }

    pub fn undo(&mut self) {
        self.old_stops.drain(..).rev().for_each(|(node, stop)| self.stops[node] = stop);
        while let Some((route, tour)) = self.old_routes.pop() {
            let undone = std::mem::replace(&mut self.routes[route], tour);
            self.count([undone, tour]);
            if tour.sums.customers == 0 {
                self.spare.push(route);
            }
        }
        self.totals = self.old_totals;
    }

    /// Takes the committed routes for the best solution.
    pub fn keep_as_best(&mut self) {
        while let Some(route) = self.stale.pop() {
            let mut customers = std::mem::take(&mut self.best[route].1);
            customers.clear();
            customers.extend(self.beyond(self.depot(route), AFTER));
            self.work += 3 * customers.len() as u64;
            self.best[route] = (self.kind(route), customers);
        }
    }

    /// Those that are not empty, each with its type.
    pub fn all_routes(&self) -> Vec<(usize, Vec<Item>)> {
        let used = (0..self.routes.len()).filter(|&route| self.routes[route].sums.customers > 0);
        used.map(|route| (self.kind(route), self.beyond(self.depot(route), AFTER).collect()))
            .collect()
    }

    pub fn best(&self) -> impl Iterator<Item = &(usize, Vec<Item>)> {
        self.best.iter().filter(|(_, customers)| !customers.is_empty())
    }
}
