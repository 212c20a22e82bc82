//! What every node of a run works with.

use colim_core::{INFINITE, Incumbent, Item, Limits, Route, Settings};
use colim_verify::Count;
use rayon::ThreadPool;

use super::memory::Memory;
use crate::tspd::TruckAndDrone;

/// A tour has about so many bits in units of price, and one drive or leg at most so many.
const TOUR_BITS: u32 = 45;
const EDGE_BITS: u32 = 49;
const MAX_SHIFT: u32 = 20;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub vehicles: &'a TruckAndDrone<'a>,
    /// By location: all other customers, the nearest first.
    pub neighbours: &'a [Vec<Item>],
    pub memory: &'a Memory,
    /// Those to branch on.
    pub borders: &'a [Count],
    /// A tick is two to this power units of price.
    pub shift: u32,
    pub settings: &'a Settings,
    pub incumbent: &'a Incumbent,
    pub limits: &'a Limits,
    /// For pricing, if that may take several threads.
    pub pool: Option<&'a ThreadPool>,
}

impl Context<'_> {
    pub fn locations(&self) -> usize {
        self.vehicles.customers() + 1
    }

    pub fn allows_revisits(&self) -> bool {
        self.vehicles.instance.rules().allows_revisits()
    }

    /// The greatest under which no sum of costs and prices overflows.
    pub fn finest_shift(&self) -> u32 {
        let room = |bits: u32, ticks: i64| bits.saturating_sub(ticks.max(1).ilog2());
        room(TOUR_BITS, self.cutoff()).min(room(EDGE_BITS, self.vehicles.longest())).min(MAX_SHIFT)
    }

    /// Units of price in ticks.
    pub fn ticks(&self, units: i64) -> f64 {
        units as f64 / f64::from(1 << self.shift)
    }

    /// Takes note of `tour`, if it is a solution.
    pub fn offer(&self, tour: Route) {
        if let Ok(cost) = self.vehicles.instance.check(&self.vehicles.operations(&tour.decisions)) {
            self.incumbent.offer(cost, || vec![tour]);
        }
    }

    /// No tour on the roads takes this long.
    pub fn ceiling(&self) -> i64 {
        self.vehicles.instance.no_road().unwrap_or(INFINITE)
    }

    /// Tours that take this long are of no interest, or do not exist.
    pub fn cutoff(&self) -> i64 {
        self.incumbent.cutoff().min(self.ceiling())
    }
}
