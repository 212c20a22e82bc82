//! Simulated annealing on the order of the customers, each order judged by its best split.
//!
//! Nobody knows how long the search may run, so it anneals again and again, for longer each time.

mod order;
mod split;

use std::ops::Range;

use colim_core::{Heuristic, Item, Path, Route};
use colim_heuristic::{LinKernighan, Touring};
use fastrand::Rng;

use super::TruckAndDrone;
use order::Order;
use split::{NEVER, Splitter};

/// A move brings a customer next to one of this many neighbours, or now and then of this many.
const NEIGHBOURS: usize = 10;
const FAR_NEIGHBOURS: usize = 40;
const MAX_SEGMENT: usize = 4;
/// Moves across more positions are tried less often, in proportion.
const USUAL_LENGTH: usize = 50;
/// In times for a customer: the most at the start, that at a start from a suggestion, and that at
/// the end.
const HOT: f64 = 0.7;
const WARM: f64 = 0.15;
const COLD: f64 = 0.03;
const FIRST_MOVES_PER_CUSTOMER: u64 = 200;
const MAX_MOVES_PER_CUSTOMER: u64 = 40_000;
const TOUR_WORK_PER_CUSTOMER: u64 = 30_000;

pub(super) struct Annealing<'a> {
    vehicles: &'a TruckAndDrone<'a>,
    neighbours: &'a [Vec<Item>],
    rng: Rng,
    order: Order<'a>,
    /// The stretch in hand as it was.
    saved: Vec<usize>,
    /// The best order of this annealing, with its time.
    record: (i64, Vec<usize>),
    /// That of all, by a split without limits.
    best: (i64, Vec<usize>),
    /// The order that the next annealing starts from, if not from the best.
    start: Option<Vec<usize>>,
    /// Of this annealing: the moves made, and planned.
    moves: (u64, u64),
    /// At its start, in times for a customer.
    heat: f64,
    /// Those that have ended.
    pub annealings: u64,
}

impl<'a> Annealing<'a> {
    /// Starts from a short tour of the truck alone.
    pub fn new(vehicles: &'a TruckAndDrone<'a>, neighbours: &'a [Vec<Item>], seed: u64) -> Self {
        let (customers, drive) = (vehicles.customers(), |from, to| vehicles.drive(from, to));
        let touring = Touring::new(customers + 1, &drive, true);
        let near: Vec<_> =
            neighbours.iter().map(|near| near[..near.len().min(NEIGHBOURS)].to_vec()).collect();
        let tour = LinKernighan::new(&touring, &near, seed)
            .improve(TOUR_WORK_PER_CUSTOMER * customers as u64);
        let order = with_depot(tour.map_or_else(|| (1..=customers).collect(), |(_, tour)| tour));
        Self {
            vehicles,
            neighbours,
            rng: Rng::with_seed(seed),
            order: Order::new(Splitter::quick(vehicles, order.clone())),
            saved: Vec::new(),
            record: (NEVER, order.clone()),
            best: (NEVER, order),
            start: None,
            moves: (0, FIRST_MOVES_PER_CUSTOMER * customers as u64),
            heat: HOT,
            annealings: 0,
        }
    }

    /// Lets the next annealing start from this order of the `customers`.
    pub fn suggest(&mut self, customers: Vec<Item>) {
        self.start = Some(with_depot(customers));
    }

    pub fn lacks_a_start(&self) -> bool {
        self.start.is_none()
    }

    /// Lets later annealings start from this order of the `customers`, if its `time` is the best.
    pub fn adopt(&mut self, time: i64, customers: impl FnOnce() -> Vec<Item>) {
        if time < self.best.0 {
            self.best = (time, with_depot(customers()));
        }
    }

    /// The customer at `own` and a neighbour, with the positions between them.
    fn stretch(&mut self, own: usize) -> Range<usize> {
        let (near, rng) = (&self.neighbours[self.order.splitter.order[own]], &mut self.rng);
        let customers = self.vehicles.customers();
        // The drone's customer may be far from any stop of the truck.
        let reach = if rng.u8(..8) == 0 {
            near.len().min(FAR_NEIGHBOURS)
        } else {
            NEIGHBOURS.min(near.len())
        };
        let other = match near.get(rng.usize(..reach.max(1))) {
            _ if rng.u8(..8) == 0 => (own + rng.usize(..9)).saturating_sub(4).clamp(1, customers),
            Some(&neighbour) if rng.u8(..64) > 0 => self.order.positions[neighbour],
            _ if rng.bool() => 1,
            _ => customers,
        };
        own.min(other)..own.max(other) + 1
    }

    /// Brings the customer at one end of `stretch` to the other.
    fn change(&mut self, stretch: Range<usize>, from_start: bool) {
        let (rng, stretch) = (&mut self.rng, &mut self.order.splitter.order[stretch]);
        // Either next to the neighbour, or just beyond it.
        let inner = match (stretch.len() > 2 && rng.bool(), from_start) {
            (false, _) => 0..stretch.len(),
            (true, true) => 0..stretch.len() - 1,
            (true, false) => 1..stretch.len(),
        };
        let stretch = &mut stretch[inner];
        let size = stretch.len();
        match rng.u8(..8) {
            0..2 => stretch.reverse(),
            2 => stretch.swap(0, size - 1),
            kind => {
                let length = if kind < 6 { 1 } else { rng.usize(2..=MAX_SEGMENT).min(size) };
                let (segment, shift) = if from_start {
                    (0..length, length)
                } else {
                    (size - length..size, size - length)
                };
                if rng.bool() {
                    stretch[segment].reverse();
                }
                stretch.rotate_left(shift);
            }
        }
    }

    /// Tries one move. The moves sweep along the order.
    fn step(&mut self) {
        let ((made, planned), customers) = (self.moves, self.vehicles.customers());
        self.moves.0 += 1;
        let own = 1 + (made / 4) as usize % customers;
        let stretch = self.stretch(own);
        if stretch.len() < 2 || self.rng.usize(..stretch.len()) > USUAL_LENGTH {
            return;
        }
        let temperature = self.heat * (COLD / self.heat).powf(made as f64 / planned as f64);
        let tolerated =
            -temperature * self.order.time as f64 / customers as f64 * self.rng.f64().ln();
        self.order.prepare(&stretch);
        self.order.splitter.order[stretch.clone()].clone_into(&mut self.saved);
        self.change(stretch.clone(), own == stretch.start);
        let time = self.order.time_after_change(stretch.clone());
        if (time - self.order.time) as f64 > tolerated {
            self.order.splitter.order[stretch].copy_from_slice(&self.saved);
            return;
        }
        self.order.accept(stretch, time);
        if time < self.record.0 {
            self.record.0 = time;
            self.record.1.clone_from(&self.order.splitter.order);
        }
    }

    fn start_again(&mut self) {
        let customers = self.vehicles.customers() as u64;
        let planned = (self.moves.1 * 13 / 10).min(MAX_MOVES_PER_CUSTOMER * customers);
        self.annealings += 1;
        let start = self.start.take();
        self.heat = if start.is_some() { WARM } else { HOT * (0.4 + 0.6 * self.rng.f64()) };
        let order = start.unwrap_or_else(|| self.best.1.clone());
        self.order = Order::new(Splitter::quick(self.vehicles, order.clone()));
        (self.moves, self.record) = ((0, planned), (self.order.time, order));
    }

    /// The best tour of this annealing, if it is the best of all.
    fn harvest(&mut self) -> Option<Vec<Route>> {
        let path = best_split(self.vehicles, self.record.1.clone());
        (path.cost < self.best.0).then(|| {
            self.best = (path.cost, self.record.1.clone());
            vec![path.route()]
        })
    }
}

/// The best tour that keeps to `order`, which starts and ends with the depot.
pub(super) fn best_split(vehicles: &TruckAndDrone, order: Vec<usize>) -> Path {
    let mut splitter = Splitter::full(vehicles, order);
    let pieces = splitter.best();
    vehicles.path(splitter.controls(&pieces))
}

fn with_depot(customers: Vec<Item>) -> Vec<usize> {
    [0].into_iter().chain(customers).chain([0]).collect()
}

impl Heuristic for Annealing<'_> {
    fn improve(&mut self, work: u64) -> Option<Vec<Route>> {
        let (mut best, mut spent) = (None, 0);
        while spent < work {
            self.step();
            spent += 100 + 12 * std::mem::take(&mut self.order.splitter.tried);
            if self.moves.0 >= self.moves.1 {
                best = self.harvest().or(best);
                self.start_again();
                spent += 1000 * self.vehicles.customers() as u64;
            }
        }
        self.harvest().or(best)
    }
}
