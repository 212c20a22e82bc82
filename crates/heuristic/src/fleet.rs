//! The search for a solution with fewer routes, by the fleet minimisation of Christiaens and Vanden
//! Berghe.
//!
//! A route is given up, and its customers are *absent* until they find a place. A step stands if it
//! leaves fewer absent, or ones who have been absent less often. So the hard ones go in first.

use colim_core::Item;
use fastrand::Rng;

use crate::neighbours::Neighbour;
use crate::penalties::Penalties;
use crate::placement::{Surroundings, prize};
use crate::ruin::Ruin;
use crate::tours::{AFTER, Tours};
use crate::{Resource, Routing, requests, vehicles};

/// Routes, each with its type.
pub(crate) type Routes = Vec<(usize, Vec<Item>)>;

pub(crate) struct FleetSearch<R, S: Resource> {
    tours: Tours<R, S>,
    ruin: Ruin,
    /// No excess is worth its price.
    penalties: Penalties,
    most_routes: usize,
    absent: Vec<Item>,
    /// By customer: the steps that have left it absent.
    absences: Vec<u64>,
}

impl<R: Routing, S: Resource> FleetSearch<R, S> {
    /// For a solution that the fleet allows, with at most `most_routes`. It starts from `routes`.
    pub fn new(
        (instance, resource): (R, S),
        mut routes: Routes,
        most_routes: usize,
        rng: &mut Rng,
    ) -> Self {
        let (mut tours, mut ruin) = (Tours::new(instance, resource), Ruin::default());
        routes.sort_by_cached_key(|(_, stops)| std::cmp::Reverse(stops.len() * rng.usize(10..15)));
        for (kind, stops) in routes {
            if tours.has_spare(kind) && tours.totals.used < most_routes {
                let depot = tours.open(kind);
                tours.splice([depot, depot], &stops);
            } else {
                ruin.removed.extend(stops);
            }
        }
        requests::remove_partners(&mut tours, &mut ruin);
        for route in 0..tours.routes.len() {
            while !tours.is_feasible(route) {
                ruin.removed.push(tours.stops[tours.depot(route)].beside(AFTER));
                ruin.removed.last().into_iter().for_each(|&first| tours.remove(first));
                requests::remove_partners(&mut tours, &mut ruin);
            }
        }
        tours.commit();
        let (absent, absences) = (std::mem::take(&mut ruin.removed), vec![0; instance.locations()]);
        Self {
            tours,
            ruin,
            penalties: Penalties::prohibitive(instance),
            most_routes,
            absent,
            absences,
        }
    }

    /// Takes steps for so much `work`, or until it has a solution. Returns the work done too.
    pub fn run(
        &mut self,
        work: u64,
        neighbours: &[Vec<Neighbour>],
        rng: &mut Rng,
    ) -> (Option<Routes>, u64) {
        let start = self.tours.work;
        while !self.absent.is_empty() && self.tours.work < start + work {
            self.step(neighbours, rng);
        }
        (self.absent.is_empty().then(|| self.tours.all_routes()), self.tours.work - start)
    }

    fn step(&mut self, neighbours: &[Vec<Neighbour>], rng: &mut Rng) {
        let Self { tours, ruin, penalties, absences, .. } = self;
        let (instance, mut absent) = (tours.instance, Vec::new());
        let seed = if rng.bool() {
            self.absent[rng.usize(..self.absent.len())]
        } else {
            rng.usize(1..absences.len())
        };
        ruin.removed.clone_from(&self.absent);
        ruin.around(tours, (seed, &neighbours[seed]), rng);
        requests::remove_partners(tours, ruin);
        ruin.sort(instance, rng);
        if rng.bool() {
            ruin.removed.sort_by_key(|&customer| absences[customer]);
        }
        let surroundings = Surroundings { penalties, neighbours, ruin };
        for &customer in ruin.removed.iter().rev().filter(|&&at| prize(instance, at).is_none()) {
            let found = surroundings
                .find(tours, customer, (Penalties::AFFORDABLE, true), rng)
                .or_else(|| {
                    let (kind, added) =
                        vehicles::for_new_route((tours, penalties), customer, false);
                    let may_open =
                        tours.totals.used < self.most_routes && added < Penalties::AFFORDABLE;
                    may_open.then(|| [tours.open(kind), customer])
                });
            match found {
                Some(tails) => surroundings.put(tours, customer, tails),
                None => absent.push(customer),
            }
        }
        let weight =
            |absent: &[Item]| absent.iter().map(|&customer| absences[customer]).sum::<u64>();
        let is_better = absent.len() < self.absent.len() || weight(&absent) <= weight(&self.absent);
        let is_feasible = tours.totals.broken == 0 && tours.totals.exceeding == [0; 2];
        absent.iter().for_each(|&customer| absences[customer] += 1);
        if is_better && is_feasible {
            tours.commit();
            self.absent = absent;
        } else {
            tours.undo();
        }
        tours.work += 100;
    }
}
