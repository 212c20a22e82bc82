//! The reduced costs of one pricing pass, in fixed point and laid out for the vector kernel.

use colim_core::{Item, Stop};
use colim_diagram::kernel::{self, Arch, LANES, Simd, TILES_PER_WORD, Tile, WithSimd};
use colim_diagram::{Cut, Prices};
use colim_search::Set;

use super::Flights;
use crate::tspd::branches::Count;
use crate::tspd::subtours::Subtour;

/// The cost of what does not exist. Sums of three still fit.
pub(super) const NO_COST: i64 = i64::MAX / 4;
/// Above every real cost, and below every sum with [`NO_COST`].
pub(super) const ANY_COST: i64 = NO_COST / 2;

/// The prices of the cuts may add up to this, so that no cost overflows.
const MAX_CUT_PRICES: i64 = 1 << 46;

/// Why a pricing pass has no result.
pub(super) enum Abort {
    Stopped(Stop),
    /// The work allowed is spent.
    GaveUp,
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// The *stops* are the locations, and after them the depot as the end of the tour.
///
/// Costs here are times less prizes. They leave out the price of the path. A flight earns the price
/// of its cuts for both legs at take-off, and pays a *toll* for each leg that does not cross. So
/// landing never earns anything, which dominance relies on.
pub(super) struct Pricing<'a, const W: usize> {
    pub diagram: &'a Flights<'a, W>,
    pub prices: &'a Prices,
    pub customers: usize,
    /// Whether the row of a branch has a price.
    pub is_branched: bool,
    /// For each row of `drives`.
    pub tiles: usize,
    /// By location: the costs of driving. Only the depot has a drive to itself.
    drives: Vec<Tile>,
    /// By two locations.
    pairs: Vec<Pair>,
    /// By customer.
    flight_prizes: Vec<i64>,
    arch: Arch,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    /// What driving between the two earns.
    pub bonus: i64,
    /// The time and the toll of a leg between the first and the drone's customer.
    pub leg: i64,
    pub toll: i64,
}

impl<'a, const W: usize> Pricing<'a, W> {
    pub fn new(diagram: &'a Flights<'a, W>, prices: &'a Prices) -> Result<Self, Abort> {
        let (vehicles, scale) = (diagram.vehicles, prices.scale());
        let (customers, locations) = (vehicles.customers(), vehicles.customers() + 1);
        if prices.of_cuts().iter().map(|(_, price)| price).sum::<i64>() > MAX_CUT_PRICES {
            return Err(Abort::GaveUp);
        }
        let leg = |cell| scale.fixed(vehicles.fly(cell / locations, cell % locations));
        let mut pairs: Vec<_> = (0..locations * locations)
            .map(|cell| Pair { leg: leg(cell), ..Pair::default() })
            .collect();
        let mut flight_prizes: Vec<_> = (0..locations).map(|item| prices.of_item(item)).collect();
        let mut is_branched = false;
        for (cut, price) in prices.of_cuts() {
            let Cut::Tailored(cut) = &**cut else { return Err(Abort::GaveUp) };
            if let Some(count) = Count::of(&cut.key) {
                for (customer, prize) in flight_prizes.iter_mut().enumerate() {
                    *prize += price * i64::from(count.of_flight(customer));
                }
                for (cell, pair) in pairs.iter_mut().enumerate() {
                    pair.bonus +=
                        price * i64::from(count.of_drive(cell / locations, cell % locations));
                }
                is_branched = true;
                continue;
            }
            let cut = Subtour(&cut.key);
            flight_prizes[cut.witness()] += 2 * price;
            for inside in (0..locations).filter(|&location| cut.holds(location)) {
                pairs[inside * locations + cut.witness()].toll += price;
                for outside in (0..locations).filter(|&location| !cut.holds(location)) {
                    pairs[inside * locations + outside].bonus += price;
                    pairs[outside * locations + inside].bonus += price;
                }
            }
        }
        let tiles = locations.div_ceil(LANES);
        let mut drives = vec![Tile([NO_COST; LANES]); locations * tiles];
        for (from, row) in drives.chunks_mut(tiles).enumerate() {
            for to in (0..locations).filter(|&to| to != from || to == 0) {
                let bonus = pairs[from * locations + to].bonus;
                row[to / LANES].0[to % LANES] = scale.fixed(vehicles.drive(from, to)) - bonus;
            }
        }
        Ok(Self {
            diagram,
            prices,
            customers,
            is_branched,
            tiles,
            drives,
            pairs,
            flight_prizes,
            arch: Arch::new(),
        })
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
    pub fn pair(&self, first: usize, second: usize) -> Pair {
        self.pairs[first * self.end() + second]
    }

    /// What a take-off earns, before the tolls. Zero with the drone on board.
    #[inline]
    pub fn flight_prize(&self, drone: Item) -> i64 {
        self.flight_prizes[drone]
    }

    /// What the truck earns for serving.
    #[inline]
    pub fn prize(&self, customer: Item) -> i64 {
        self.prices.of_item(customer)
    }

    /// The locations whose entry of `floors` plus the drive to `location` is below `ceiling`.
    #[inline]
    pub fn screen(&self, floors: &[Tile], location: usize, ceiling: i64) -> Set<W> {
        let drives = &self.drives[location * self.tiles..][..self.tiles];
        self.arch.dispatch(Screen { floors, drives, ceiling })
    }
}

struct Screen<'a, const W: usize> {
    floors: &'a [Tile],
    drives: &'a [Tile],
    ceiling: i64,
}

impl<const W: usize> WithSimd for Screen<'_, W> {
    type Output = Set<W>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Set<W> {
        let mut open = Set::EMPTY;
        let words = self.floors.chunks(TILES_PER_WORD).zip(self.drives.chunks(TILES_PER_WORD));
        for (open, (floors, drives)) in open.0.iter_mut().zip(words) {
            *open = kernel::below(simd, floors, drives, self.ceiling);
        }
        open
    }
}
