//! The diagram of tours, stored as no more than what each location remembers.
//!
//! Here a flight is decided when the drone takes off. A node is then a number of customers served,
//! a stop of the truck and the customer that the drone is bound for. Where it took off no longer
//! matters, so far more partial tours dominate one another than in the paper's program.

mod events;
mod fixing;
mod front;
mod join;
mod memory;
mod pricing;
mod search;
mod sweep;
mod table;

use colim_diagram::{Diagram, Fixing, Item, Limits, Path, Prices, Remainder, Request, Stop, Sweep};

use super::Tandem;
use super::set::Set;
use events::Events;
use join::Meetings;
use memory::Memory;
use pricing::Pricing;
use sweep::{Abort, Scope};

/// The drone's customer while it is on the truck.
const ON_BOARD: Item = 0;

pub(super) struct Flights<'a, const W: usize> {
    tandem: &'a Tandem<'a>,
    /// By location: the customers that the drone may serve, the nearest first. Each comes with
    /// the lesser of the ranks that the two have among the other's neighbours.
    targets: Vec<Vec<(Item, usize)>>,
    memory: Memory<W>,
    /// By customers served and by location: the customers that the drone may be bound for when
    /// the truck leaves. Empty until arcs are fixed.
    open: Vec<Vec<Set<W>>>,
}

impl<'a, const W: usize> Flights<'a, W> {
    /// `neighbours` are all other customers of each location, the nearest first.
    pub fn new(tandem: &'a Tandem<'a>, neighbours: &[Vec<Item>], held: Vec<Set<W>>) -> Self {
        let mut ranks = vec![vec![0; neighbours.len()]; neighbours.len()];
        for (ranks, near) in ranks.iter_mut().zip(neighbours) {
            near.iter().enumerate().for_each(|(rank, &customer)| ranks[customer] = rank);
        }
        let targets = |(from, near): (usize, &Vec<Item>)| {
            let allowed = near.iter().filter(|&&to| tandem.instance.allows_drone_at(to));
            allowed.map(|&to| (to, ranks[from][to].min(ranks[to][from]))).collect()
        };
        let targets = neighbours.iter().enumerate().map(targets).collect();
        Self { tandem, targets, memory: Memory { held }, open: Vec::new() }
    }

    #[inline]
    fn is_open(&self, served: usize, location: usize, drone: Item) -> bool {
        self.open.get(served).is_none_or(|open| open[location].has(drone))
    }

    /// Nodes are open for one direction, and a sweep joins a part of each.
    fn admits(&self, events: &Events) -> bool {
        let open_part = |events: &Events| {
            let is_open = |&(served, at, drone): &_| self.is_open(served, at, drone);
            events.flying_departures().take_while(is_open).count()
        };
        self.memory.allows(events)
            && open_part(events) + open_part(&events.reversed())
                >= events.flying_departures().count()
    }
}

impl<const W: usize> Diagram for Flights<'_, W> {
    fn sweep(&mut self, prices: &Prices, request: Request, limits: &Limits) -> Result<Sweep, Stop> {
        let pricing = Pricing::new(self, prices);
        let below = request.below + prices.of_path();
        let mut meetings = Meetings::cheapest(request.paths, below);
        let scope = Scope {
            width: request.width,
            remembers: !request.hasty,
            margin: 0,
            max_work: request.max_work,
        };
        let table = match pricing.sweep(scope, &mut meetings, limits) {
            Ok(table) => table,
            Err(Abort::Stopped(stop)) => return Err(stop),
            Err(Abort::GaveUp) => return Ok(Sweep { work: u64::MAX, ..Sweep::default() }),
        };
        let least = meetings.least() - prices.of_path();
        let tours = meetings.tours(&table.trails).filter(|events| self.admits(events));
        let paths = tours.take(request.paths).map(|events| self.tandem.path(events.controls()));
        Ok(Sweep {
            paths: paths.collect(),
            least: least.min(0),
            shortfall: least.into(),
            complete: request.width.is_none(),
            work: table.work,
        })
    }

    fn contains(&self, path: &Path) -> bool {
        self.admits(&Events::of(&path.labels))
    }

    fn eliminate(&mut self, path: &Path) -> bool {
        self.memory.forbid_cycle(&Events::of(&path.labels))
    }

    fn fix_arcs(
        &mut self,
        prices: &Prices,
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Remainder, Stop> {
        let pricing = Pricing::new(self, prices);
        let ceiling = fixing.slack + prices.of_path() + 1;
        let table = match pricing.useful_labels(ceiling, fixing.max_work, limits) {
            Ok(table) => table,
            Err(Abort::Stopped(stop)) => return Err(stop),
            Err(Abort::GaveUp) => return Ok(Remainder::InPlace),
        };
        let search =
            (fixing.max_paths > 0).then(|| pricing.search(&table, ceiling, fixing, limits));
        self.open = table.flights();
        Ok(search.transpose()?.map_or(Remainder::InPlace, Remainder::Searched))
    }

    fn arcs(&self) -> u64 {
        let customers = self.tandem.customers();
        let flying = self.open.iter().flatten().map(|drones| drones.members().count()).sum();
        let flying = if self.open.is_empty() { customers.pow(3) } else { flying };
        ((flying + customers.pow(2)) * customers) as u64
    }
}
