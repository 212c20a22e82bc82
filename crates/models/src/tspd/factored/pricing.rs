//! Times and prizes in fixed point, laid out for the vector kernel.

use colim_diagram::kernel::{self, Arch, LANES, Tile};
use colim_diagram::{Item, Prices};

use super::Flights;
use crate::tspd::set::Set;

/// The cost of what does not exist. Sums of three still fit.
pub(super) const NO_COST: i64 = i64::MAX / 4;
/// Above every real cost, and below every sum with [`NO_COST`].
pub(super) const ANY_COST: i64 = NO_COST / 2;

/// The *stops* are the locations, and after them the depot as the end of the tour.
///
/// Costs here are times less prizes. They leave out the price of the path.
pub(super) struct Pricing<'a, const W: usize> {
    pub diagram: &'a Flights<'a, W>,
    pub prices: &'a Prices,
    pub customers: usize,
    /// For each row of `drives`.
    pub tiles: usize,
    /// By location. Only the depot has a drive to itself.
    drives: Vec<Tile>,
    /// By location and customer.
    legs: Vec<i64>,
    arch: Arch,
}

impl<'a, const W: usize> Pricing<'a, W> {
    pub fn new(diagram: &'a Flights<'a, W>, prices: &'a Prices) -> Self {
        let (tandem, scale) = (diagram.tandem, prices.scale());
        let (customers, locations) = (tandem.customers(), tandem.customers() + 1);
        let tiles = locations.div_ceil(LANES);
        let mut drives = vec![Tile([NO_COST; LANES]); locations * tiles];
        let mut legs = Vec::with_capacity(locations * locations);
        for (from, row) in drives.chunks_mut(tiles).enumerate() {
            for to in (0..locations).filter(|&to| to != from || to == 0) {
                row[to / LANES].0[to % LANES] = scale.fixed(tandem.drive(from, to));
            }
            legs.extend((0..locations).map(|to| scale.fixed(tandem.fly(from, to))));
        }
        Self { diagram, prices, customers, tiles, drives, legs, arch: Arch::new() }
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.customers + 1
    }

    #[inline]
    pub fn location(&self, stop: usize) -> usize {
        if stop == self.end() { 0 } else { stop }
    }

    #[inline]
    pub fn drive(&self, from: usize, to: usize) -> i64 {
        self.drives[from * self.tiles + to / LANES].0[to % LANES]
    }

    #[inline]
    pub fn leg(&self, location: usize, customer: Item) -> i64 {
        self.legs[location * self.end() + customer]
    }

    #[inline]
    pub fn prize(&self, customer: Item) -> i64 {
        self.prices.of_item(customer)
    }

    /// The locations whose entry of `floors` plus the drive to `location` is below `ceiling`.
    #[inline]
    pub fn screen(&self, floors: &[Tile], location: usize, ceiling: i64) -> Set<W> {
        let drives = &self.drives[location * self.tiles..][..self.tiles];
        self.arch.dispatch(
            #[inline(always)]
            || {
                let mut open = Set::EMPTY;
                for (tile, (floors, drives)) in floors.iter().zip(drives).enumerate() {
                    let lanes = u64::from(kernel::below(floors, drives, ceiling));
                    open.0[tile * LANES / 64] |= lanes << (tile * LANES % 64);
                }
                open
            },
        )
    }
}
