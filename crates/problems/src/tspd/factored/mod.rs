//! The diagram of tours, stored as no more than what each location remembers.
//!
//! Here a flight is decided when the drone takes off. A node is then a number of customers served,
//! a stop of the truck and the customer that the drone is bound for. Where it took off no longer
//! matters, so far more labels dominate one another than in the paper's program.

mod concatenation;
mod events;
mod extension;
mod fixing;
mod front;
mod labelling;
mod memory;
mod pricing;
mod search;
mod table;

use colim_core::{Item, Limits, Path, Stop};
use colim_diagram::{
    Diagram, Fixing, Outline, Prices, PricingPass, Refinement, Remainder, Request, Search,
};
use colim_instance::Tspd;
use colim_search::Set;

use super::TruckAndDrone;
use concatenation::Concatenations;
use events::Events;
use extension::Effort;
use memory::Memory;
use pricing::{Abort, Pricing};

/// The drone's customer while it is on the truck.
const ON_BOARD: Item = 0;

#[derive(Clone)]
pub(super) struct Flights<'a, const W: usize> {
    vehicles: &'a TruckAndDrone<'a>,
    /// By location: the customers that the drone may serve, the nearest first. Each comes with
    /// the lesser of the ranks that the two have among the other's neighbours, or zero once a
    /// complete pricing pass has found that flight of use.
    targets: Vec<Vec<(Item, usize)>>,
    /// By location: those of them that it can come back from within its range.
    in_range: Vec<Set<W>>,
    memory: Memory<W>,
    /// By customers served and by location: the customers that the drone may be bound for when
    /// the truck leaves. Empty until arcs are fixed.
    open: Vec<Vec<Set<W>>>,
}

fn in_range<const W: usize>(instance: &Tspd) -> Vec<Set<W>> {
    let locations = || 0..instance.locations();
    let nearest = |to: Item| {
        let others = locations().filter(|&other| other != to);
        others.min_by(|&a, &b| instance.leg(a, to).total_cmp(&instance.leg(b, to))).unwrap_or(0)
    };
    let landings: Vec<_> = locations().map(nearest).collect();
    let reached =
        |from| locations().filter(|&to| instance.may_fly(from, to, landings[to])).collect();
    locations().map(reached).collect()
}

impl<'a, const W: usize> Flights<'a, W> {
    /// `neighbours` are all other customers of each location, the nearest first.
    pub fn new(
        vehicles: &'a TruckAndDrone<'a>,
        neighbours: &[Vec<Item>],
        held: Vec<Set<W>>,
    ) -> Self {
        let mut ranks = vec![vec![0; neighbours.len()]; neighbours.len()];
        for (ranks, near) in ranks.iter_mut().zip(neighbours) {
            near.iter().enumerate().for_each(|(rank, &customer)| ranks[customer] = rank);
        }
        let targets = |(from, near): (usize, &Vec<Item>)| {
            let allowed = near.iter().filter(|&&to| vehicles.instance.allows_drone_at(to));
            allowed.map(|&to| (to, ranks[from][to].min(ranks[to][from]))).collect()
        };
        let targets = neighbours.iter().enumerate().map(targets).collect();
        let in_range = in_range(vehicles.instance);
        Self { vehicles, targets, in_range, memory: Memory { held }, open: Vec::new() }
    }

    #[inline]
    fn is_open(&self, served: usize, location: usize, drone: Item) -> bool {
        self.open.get(served).is_none_or(|open| open[location].has(drone))
    }

    /// Lets narrow pricing passes find the flights of a tour from now on.
    fn favour(&mut self, events: &Events) {
        for (stop, drone) in events.flying_stops() {
            let target = self.targets[stop].iter_mut().find(|target| target.0 == drone);
            target.into_iter().for_each(|target| target.1 = 0);
        }
    }

    /// Nodes are open for one direction, and a pricing pass joins a part of each.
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
    fn price(
        &mut self,
        prices: &Prices,
        request: Request,
        limits: &Limits,
    ) -> Result<PricingPass, Stop> {
        // Without memory the bound would be below the one that takes no pricing pass.
        if request.hasty {
            return Ok(PricingPass::default());
        }
        let mut concatenations =
            Concatenations::cheapest(request.paths, request.below + prices.of_path());
        let effort = Effort { width: request.width, margin: 0, max_work: request.max_work };
        let table = match Pricing::new(self, prices)
            .and_then(|pricing| pricing.price(effort, &mut concatenations, limits))
        {
            Ok(table) => table,
            Err(Abort::Stopped(stop)) => return Err(stop),
            Err(Abort::GaveUp) => {
                return Ok(PricingPass::given_up());
            }
        };
        let least = concatenations.least() - prices.of_path();
        let tours = concatenations.tours(&table.prefixes).filter(|events| self.admits(events));
        let tours: Vec<_> = tours.take(request.paths).collect();
        if request.width.is_none() {
            tours.iter().for_each(|events| self.favour(events));
        }
        let paths = tours.iter().map(|events| self.vehicles.path(events.controls()));
        Ok(PricingPass {
            complete_work: 0,
            paths: paths.collect(),
            least: least.min(0),
            correction: least.into(),
            item_corrections: Vec::new(),
            path_corrections: Vec::new(),
            complete: request.width.is_none(),
            work: table.work,
        })
    }

    fn contains(&self, path: &Path) -> bool {
        self.admits(&Events::of(&path.decisions))
    }

    fn eliminate(&mut self, path: &Path) -> bool {
        self.memory.forbid_cycle(&Events::of(&path.decisions))
    }

    fn fix_arcs(
        &mut self,
        prices: &Prices,
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Remainder, Stop> {
        let Ok(pricing) = Pricing::new(self, prices) else { return Ok(Remainder::InPlace) };
        // A pricing pass that gives up has nothing to show for its work, so it gets more.
        let max_work = fixing.max_work.saturating_mul(2);
        let ceiling = fixing.slack + prices.of_path() + 1;
        let table = match pricing.useful_labels(ceiling, max_work, limits) {
            Ok(table) => table,
            Err(Abort::Stopped(stop)) => return Err(stop),
            Err(Abort::GaveUp) => {
                let search = Search { best: None, bound: 0, was_cut_short: true };
                return Ok(Remainder::Searched(search));
            }
        };
        let search =
            (fixing.max_paths > 0).then(|| pricing.search(&table, ceiling, fixing, limits));
        self.open = table.flights();
        Ok(search.map_or(Remainder::InPlace, Remainder::Searched))
    }

    /// What each location remembers, and then the open flights for each number of customers served.
    fn refinement(&self) -> Refinement {
        let words = |sets: &Vec<Set<W>>| sets.iter().flat_map(|set| set.0).collect();
        Refinement::Tailored([&self.memory.held].into_iter().chain(&self.open).map(words).collect())
    }

    fn refine(&mut self, refinement: &Refinement) {
        let sets = |words: &Vec<u64>| words.as_chunks().0.iter().copied().map(Set).collect();
        if let Refinement::Tailored(parts) = refinement
            && let Some((held, open)) = parts.split_first()
        {
            (self.memory.held, self.open) = (sets(held), open.iter().map(sets).collect());
        }
    }

    fn prices_tailored(&self) -> bool {
        true
    }

    fn outline(&self) -> Option<Outline> {
        let held =
            |(stop, held): (usize, &Set<W>)| held.members().map(move |item| [item, stop, stop]);
        let memory = self.memory.held.iter().enumerate().flat_map(held);
        let memory = memory.filter(|held| held[0] != ON_BOARD).collect();
        Some(Outline { memory, arcs: vec![None], has_secondary: false })
    }

    fn fork<'b>(&self) -> Box<dyn Diagram + 'b>
    where
        Self: 'b,
    {
        Box::new(self.clone())
    }

    fn arcs(&self) -> u64 {
        let customers = self.vehicles.customers();
        let flying = self.open.iter().flatten().map(|drones| drones.len()).sum();
        let flying = if self.open.is_empty() { customers.pow(3) } else { flying };
        ((flying + customers.pow(2)) * customers) as u64
    }
}
