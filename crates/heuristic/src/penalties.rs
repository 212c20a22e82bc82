//! The prices of too much load and too much length on a route.

use colim_core::NO_ITEM;

use crate::Routing;
use crate::sums::Sums;
use crate::tours::Totals;

/// The prices adapt after so many steps, so that this share of them has a tolerable excess.
const MIN_STEPS: u64 = 100;
const FEASIBLE_SHARE: f64 = 0.33;
/// Many routes are slow to follow a price. One that did not wait for them would swing widely, and
/// open a route at each peak.
const CUSTOMERS_PER_STEP: u64 = 10;
const RISE: f64 = 1.1;
const FALL: f64 = 0.95;
/// In trips to the farthest customer: the first price, and the least.
const FIRST_PRICE: f64 = 100.0;
const LEAST_PRICE: f64 = 0.01;

pub(crate) struct Penalties {
    /// Of the excess of load, and of length.
    prices: [f64; 2],
    /// The dearest edge at a depot with the fixed cost there, or the highest prize.
    farthest: f64,
    /// At these prices, the least excess outweighs any change in cost.
    highest: [f64; 2],
    lowest: f64,
    /// The mean excess of a route that the prices aim for.
    pub tolerance: f64,
    tolerable_steps: [u64; 2],
    steps: u64,
    /// The steps between two changes.
    period: u64,
}

impl Penalties {
    /// More than any cost.
    pub const AFFORDABLE: f64 = 1e20;

    pub fn new<R: Routing>(instance: R) -> Self {
        let vehicles = || (0..instance.types()).map(|kind| instance.of_type(kind));
        let dearest = |vehicle: R, most: i64| {
            let at_depot = |at| vehicle.cost(NO_ITEM, at).max(vehicle.cost(at, NO_ITEM));
            let cost = (1..instance.locations()).map(at_depot).fold(1, i64::max).min(most.max(1));
            Sums { customers: 1, ..Sums::of_edge(cost) }.price(vehicle).max(1)
        };
        let prize = (1..instance.locations()).filter_map(|at| instance.prize(at)).fold(1, i64::max);
        let farthest = vehicles().map(|own| dearest(own, i64::MAX)).fold(prize, i64::max) as f64;
        let usual =
            vehicles().map(|own| dearest(own, own.longest_usual_edge())).fold(1, i64::max) as f64;
        let of = |limit: fn(R) -> f64| vehicles().map(limit).fold(0.0, f64::max);
        let limits =
            [of(|own| own.capacity() as f64), of(|own| own.length_limit().unwrap_or(0) as f64)];
        Self {
            prices: [FIRST_PRICE * usual; 2],
            farthest,
            highest: limits.map(|limit| FIRST_PRICE * farthest * limit.max(1.0)),
            lowest: LEAST_PRICE * usual,
            tolerance: 0.0,
            tolerable_steps: [0; 2],
            steps: 0,
            period: MIN_STEPS.max(instance.locations() as u64 / CUSTOMERS_PER_STEP),
        }
    }

    /// Those under which any excess adds more than [`Self::AFFORDABLE`].
    pub fn prohibitive(instance: impl Routing) -> Self {
        Self { prices: [Self::AFFORDABLE.powi(2); 2], ..Self::new(instance) }
    }

    #[inline]
    pub fn of_overload(&self, excess: f64) -> f64 {
        self.prices[0] * excess
    }

    #[inline]
    pub fn of_route(&self, instance: impl Routing, sums: Sums) -> f64 {
        self.of_excess(sums.excess(instance))
    }

    /// The cost of a route of `vehicle` with its penalties.
    #[inline]
    pub fn with_price(&self, vehicle: impl Routing, sums: Sums) -> f64 {
        sums.price(vehicle) as f64 + self.of_route(vehicle, sums)
    }

    #[inline]
    fn of_excess(&self, [load, length]: [f64; 2]) -> f64 {
        self.prices[0] * load + self.prices[1] * length
    }

    /// The cost with all penalties. A broken route, or one too many, outweighs any cost.
    #[inline]
    pub fn objective(&self, totals: &Totals) -> f64 {
        let faults = totals.broken + totals.surplus;
        totals.cost as f64
            + self.of_excess(totals.excess)
            + FIRST_PRICE * self.farthest * faults as f64
    }

    /// Takes note of how a step has ended.
    pub fn adapt(&mut self, totals: &Totals) {
        self.steps += 1;
        for kind in 0..2 {
            let is_tolerable = totals.excess[kind] <= self.tolerance * totals.used as f64;
            self.tolerable_steps[kind] += u64::from(is_tolerable);
            if self.steps.is_multiple_of(self.period) {
                let share =
                    std::mem::take(&mut self.tolerable_steps[kind]) as f64 / self.period as f64;
                let factor = if share < FEASIBLE_SHARE { RISE } else { FALL };
                self.prices[kind] =
                    (self.prices[kind] * factor).clamp(self.lowest, self.highest[kind]);
            }
        }
    }
}
