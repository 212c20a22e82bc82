//! A sweep in one direction, one level of load at a time.
//!
//! It visits only the nodes of the diagram that no lighter or equal node dominates.

use rayon::prelude::*;

use super::arrivals::{Arrivals, Completions};
use super::edges::{Edges, Selection};
use super::kernel::LANES;
use super::pricing::{Direction, Pricing};
use super::region::{Departure, Region, Trail};
use crate::{Item, Limits, NO_ITEM, Stop};

/// Fewer items than this do not keep a thread busy.
const MIN_REGION_ITEMS: usize = 64;
/// A level with fewer departures is not worth waking another thread.
const MIN_SHARED_DEPARTURES: usize = 24;

/// Why a sweep has no result.
pub(super) enum Abort {
    Stopped(Stop),
    /// It ran out of work or of range.
    GaveUp,
    /// A path circles through items that weigh next to nothing: where, and through which.
    Runaway(Trail, Vec<Item>),
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// How thorough a sweep is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// The highest load with which a path will leave a location.
    pub horizon: u32,
    /// The most members of a front.
    pub width: usize,
    /// If positive, only `width` arrivals are kept among loads that agree but for this many bits.
    pub load_shift: u32,
    pub max_depth: u16,
    pub max_work: u64,
}

/// The departures with one load.
pub(super) struct Level<'a, const W: usize> {
    pub load: u32,
    pub departures: &'a [Departure<W>],
    /// If given, arrivals that it cannot complete are dropped.
    pub completions: Option<&'a Completions<'a, W>>,
    pub limits: &'a Limits,
}

pub(super) struct Labelling<'a, const W: usize> {
    pricing: &'a Pricing<'a, W>,
    regions: Vec<(Region<'a, W>, Edges<W>)>,
    region_size: usize,
    started: bool,
}

impl<'a, const W: usize> Labelling<'a, W> {
    pub fn new(pricing: &'a Pricing<'a, W>, direction: Direction, plan: Plan) -> Self {
        let items = pricing.prices.items();
        let count = (items / MIN_REGION_ITEMS).clamp(1, rayon::current_num_threads());
        let region_size = items.div_ceil(count).next_multiple_of(LANES).max(LANES);
        let plan = Plan { max_work: plan.max_work / count as u64, ..plan };
        let region = |number: usize| {
            let targets = number * region_size..items.min((number + 1) * region_size);
            let windows = pricing.diagram.windows.get(direction as usize);
            let selection =
                Selection { direction, windows, targets, horizon: plan.horizon, far: false };
            (Region::new(pricing, plan, &selection), Edges::new(pricing, selection))
        };
        let regions = (0..items.div_ceil(region_size)).into_par_iter().map(region).collect();
        Self { pricing, regions, region_size, started: false }
    }

    /// Goes on until every departure with a load up to `last_load` is extended.
    pub fn run(
        &mut self,
        last_load: u32,
        completions: Option<&Completions<W>>,
        limits: &Limits,
    ) -> Result<(), Abort> {
        let mut departures = Vec::new();
        while let Some(load) = self.next_load().filter(|&load| load <= last_load) {
            self.depart(load, &mut departures)?;
            let level = Level { load, departures: &departures, completions, limits };
            let extend = |(region, edges): &mut (Region<W>, Edges<W>)| region.extend(&level, edges);
            if self.regions.len() > 1 && departures.len() >= MIN_SHARED_DEPARTURES {
                self.regions.par_iter_mut().try_for_each(extend)?;
            } else {
                self.regions.iter_mut().try_for_each(extend)?;
            }
        }
        Ok(())
    }

    fn next_load(&self) -> Option<u32> {
        let waiting = self.regions.iter().filter_map(|(region, _)| region.calendar.next_load());
        if self.started { waiting.min() } else { Some(0) }
    }

    fn depart(&mut self, load: u32, departures: &mut Vec<Departure<W>>) -> Result<(), Abort> {
        departures.clear();
        if !std::mem::replace(&mut self.started, true) {
            departures.push(Departure::from_depot());
        }
        match self.regions.iter_mut().try_for_each(|(region, _)| region.depart(load, departures)) {
            Err(Abort::Runaway(trail, _)) => {
                Err(Abort::Runaway(trail, self.items(trail).collect()))
            }
            result => result,
        }
    }

    /// The arrivals so far, by location.
    pub fn arrivals(&self) -> Vec<Arrivals<W>> {
        let regions: Vec<_> =
            self.regions.par_iter().map(|(region, _)| region.arrivals()).collect();
        let mut by_location = vec![Arrivals::new(Vec::new()); self.pricing.cuts.len()];
        let order = &self.pricing.diagram.layout.order;
        order.iter().zip(regions.into_iter().flatten()).for_each(|(&i, a)| by_location[i] = a);
        by_location
    }

    /// The items of a partial path, from its last to its first.
    pub fn items(&self, trail: Trail) -> impl Iterator<Item = Item> {
        let previous = |trail: &Trail| {
            let place = self.pricing.diagram.layout.place[usize::from(trail.item)];
            let (region, _) = &self.regions[place / self.region_size];
            let previous = region.previous(place % self.region_size, trail.step);
            Some(previous).filter(|trail| usize::from(trail.item) != NO_ITEM)
        };
        std::iter::successors(Some(trail), previous).map(|trail| trail.item.into())
    }

    pub fn work(&self) -> u64 {
        self.regions.iter().map(|(region, edges)| region.work + 30 * edges.len() as u64).sum()
    }
}
