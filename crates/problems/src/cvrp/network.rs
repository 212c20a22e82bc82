//! A CVRP instance as a network.

use std::ops::RangeInclusive;

use colim_core::Item;
use colim_diagram::{Network, Shipment};
use colim_instance::{Cvrp, Request, Tariff, VehicleType};
use colim_verify::LoadUnits;

use super::resources::{Main, MainUnits, clock, time_unit};
use super::secondary::{Secondary, shift_for};
use crate::clock::Clock;

/// A vehicle has room for few requests if it cannot carry so many of the mean load.
const FEW_REQUESTS: u64 = 4;

/// What ends a usual route.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binding {
    Load,
    /// The windows, or the limit on its length.
    Time,
}

/// The customers with weights that are all positive, and that every feasible route can carry.
pub struct CvrpNetwork<'a> {
    pub(super) instance: &'a Cvrp,
    /// Without one, an edge costs its distance.
    tariff: Option<Tariff>,
    main: Main<'a>,
    pub(super) units: MainUnits,
    /// Whether the secondary resources bind so much that relaxing them would be of no use.
    pub(super) enforces_at_once: bool,
    weights: Vec<u32>,
    capacity: u32,
    secondaries: Vec<Secondary>,
    secondary_limits: Vec<u32>,
    requests: Vec<Shipment>,
}

impl<'a> CvrpNetwork<'a> {
    /// Demands are divided by what they have in common.
    pub fn new(instance: &'a Cvrp) -> Self {
        Self::with_clock(instance, clock(instance, None), None)
    }

    fn with_clock(instance: &'a Cvrp, clock: Option<Clock<'a>>, tariff: Option<Tariff>) -> Self {
        let main = Main::new(instance, clock);
        let amounts: Vec<_> =
            (1..instance.locations()).map(|at| main.amount(instance, at)).collect();
        let (limit, unit) = match clock {
            Some(clock) => (clock.horizon() as u64, time_unit(clock, &amounts, tariff.is_some())),
            None => {
                let common = amounts.iter().copied().fold(0, num_integer::gcd).max(1);
                (instance.capacity().min(amounts.iter().sum()), common)
            }
        };
        let phases = if matches!(main, Main::Backhauls) { 2 } else { 1 };
        let units = MainUnits::new(&amounts, (limit, phases), unit);
        let secondaries = Secondary::all(instance, main, tariff.is_some() && units.unit > 1);
        let request = |own: &Request| {
            let load = own.load.min(instance.capacity() + (1 << shift_for(instance.capacity())));
            Shipment {
                pickup: own.pickup,
                delivery: own.delivery,
                load: (load >> shift_for(instance.capacity())) as u32,
            }
        };
        Self {
            instance,
            tariff,
            main,
            enforces_at_once: false,
            weights: [0].into_iter().chain(amounts.iter().map(|&a| units.load(a).max(1))).collect(),
            capacity: phases as u32 * (units.load(limit) + units.zeros + 1) - 1,
            units,
            secondary_limits: secondaries.iter().map(Secondary::limit).collect(),
            secondaries,
            requests: instance.cargo().requests().iter().map(request).collect(),
        }
    }

    fn clock(&self) -> Option<Clock<'a>> {
        if let Main::Time(clock) = self.main { Some(clock) } else { None }
    }

    /// That of one type of vehicle, given which of its limits is the `first` to bind.
    pub(crate) fn of_type(
        VehicleType { routing, tariff, .. }: &'a VehicleType,
        first: Binding,
    ) -> Self {
        let clock = clock(routing, Some(first == Binding::Time));
        let enforces_at_once = clock.is_some() && first == Binding::Load;
        Self { enforces_at_once, ..Self::with_clock(routing, clock, Some(*tariff)) }
    }

    /// The cost of an edge whose distance is so many `ticks`.
    #[inline]
    fn price(&self, ticks: i64) -> i64 {
        self.tariff.map_or(ticks, |tariff| tariff.of_edge(ticks))
    }

    /// Whether a vehicle has room for so few requests that enforcing all of them keeps the labels few.
    pub(super) fn has_heavy_requests(&self) -> bool {
        let total: u64 = self.requests.iter().map(|own| u64::from(own.load)).sum();
        FEW_REQUESTS * total > self.requests.len() as u64 * u64::from(self.request_capacity())
    }

    /// No edge costs more.
    pub(crate) fn longest_edge(&self) -> i64 {
        self.price(self.instance.longest_road() + i64::from(self.instance.has_missing_roads()))
    }

    /// How a certificate counts its load.
    pub(crate) fn load_units(&self) -> LoadUnits {
        let departure = self.clock().map_or(0, |clock| clock.departure);
        let (timed, pickups) = (self.clock().is_some(), matches!(self.main, Main::Pickups));
        LoadUnits { timed, pickups, departure, load_unit: self.units.unit }
    }

    /// How many routes the fleet rule allows.
    pub(super) fn routes(&self) -> RangeInclusive<usize> {
        crate::path_counts(self.instance.fleet(), self.items())
    }
}

impl Network for CvrpNetwork<'_> {
    fn items(&self) -> usize {
        self.weights.len() - 1
    }

    #[inline]
    fn cost(&self, from: Item, to: Item) -> i64 {
        self.price(self.instance.cost(from, to))
    }

    fn fixed_cost(&self) -> i64 {
        self.tariff.map_or(0, |tariff| tariff.fixed)
    }

    fn costs_from(&self, from: Item, others: &[Item], costs: &mut [i64]) {
        self.instance.costs_from(from, others, costs);
        if let Some(tariff) = self.tariff {
            costs[..others.len()].iter_mut().for_each(|cost| *cost = tariff.of_edge(*cost));
        }
    }

    fn least_costs(&self, tails: &[Item], heads: &[Item], least: &mut [i64]) -> i64 {
        let most = self.instance.least_costs(tails, heads, least);
        least[..tails.len()].iter_mut().for_each(|cost| *cost = self.price(*cost));
        self.price(most)
    }

    fn usual_cost(&self) -> i64 {
        self.price(self.instance.longest_usual_road())
    }

    fn weight(&self, item: Item) -> u32 {
        self.weights[item]
    }

    fn capacity(&self) -> u32 {
        self.capacity
    }

    /// A walk has no more visits that add nothing than there are such customers.
    fn admits(&self, load: u32, item: Item) -> bool {
        let unit = self.units.zeros + 1;
        self.weights[item] <= self.capacity - load && load % unit + self.weights[item] % unit < unit
    }

    fn is_timed(&self) -> bool {
        matches!(self.main, Main::Time(_) | Main::Backhauls)
    }

    fn travel_time(&self, from: Item, to: Item) -> u32 {
        match self.main {
            Main::Time(clock) => {
                self.units.load(clock.times.travel(self.instance.cost(from, to)) as u64)
            }
            Main::Backhauls if !self.instance.is_road(from, to) => self.capacity + 1,
            _ => 0,
        }
    }

    fn time_window(&self, item: Item) -> [u32; 2] {
        let [before, after] = match self.main {
            Main::Time(clock) if clock.times.has_windows() => {
                let [ready, due] = clock.window(item);
                let margins = [ready, (clock.horizon() - due - clock.times.service(item)).max(0)];
                margins.map(|time| self.units.load(time as u64))
            }
            Main::Backhauls if self.instance.cargo().is_backhaul(item) => {
                [self.capacity / 2 + 1, 0]
            }
            Main::Backhauls => [0, self.capacity / 2 + 1],
            _ => [0, 0],
        };
        [before, self.capacity.saturating_sub(after)]
    }

    fn secondary_limits(&self) -> &[u32] {
        &self.secondary_limits
    }

    fn secondary_use(&self, resource: usize, from: Item, to: Item) -> u32 {
        self.secondaries[resource].of_edge(self.instance, from, to)
    }

    fn is_coupled(&self, pair: usize) -> bool {
        self.secondaries[2 * pair].is_coupled
    }

    fn secondary_lead(&self, resource: usize, from: Item, to: Item) -> Option<i32> {
        self.secondaries[resource].lead(self.instance, from, to)
    }

    fn secondary_limit_at(&self, resource: usize, item: Item) -> u32 {
        self.secondaries[resource].limit_at(item)
    }

    fn requests(&self) -> &[Shipment] {
        &self.requests
    }

    fn request_capacity(&self) -> u32 {
        (self.instance.capacity() >> shift_for(self.instance.capacity())) as u32
    }

    fn is_symmetric(&self) -> bool {
        let cargo = self.instance.cargo();
        let has_order = cargo.has_pickups() || cargo.has_backhauls() || !self.requests.is_empty();
        self.instance.is_symmetric() && self.instance.windows().is_none() && !has_order
    }
}
