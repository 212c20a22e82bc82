//! From distances to costs, in ticks that hold the rates, the fixed costs and the prizes.

use crate::Cause;
use crate::costs::Costs;
use crate::decimal::Unit;
use crate::fractions::Fractions;

/// A rate has so many bits below the point.
const RATE_BITS: u32 = 32;
/// No edge, fixed cost or prize has more ticks.
pub(super) const MAX_TICKS: i64 = 1 << 43;
/// A tick of cost is at least this part of a tick of distance.
const MAX_FACTOR: u64 = 1_000_000_000;

/// What the routes of one type of vehicle cost, in ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tariff {
    /// That of each route.
    pub fixed: i64,
    rate: u64,
    longest_road: i64,
    /// That of an edge that is no road.
    pub(super) no_road: i64,
}

impl Tariff {
    /// The cost of an edge whose distance is so many `ticks`, never above its true cost.
    #[inline]
    pub fn of_edge(&self, ticks: i64) -> i64 {
        if ticks > self.longest_road {
            return self.no_road;
        }
        ((ticks as u128 * u128::from(self.rate)) >> RATE_BITS) as i64
    }

    /// About what a tick of distance costs.
    pub fn rate(&self) -> f64 {
        self.rate as f64 / (1_u64 << RATE_BITS) as f64
    }

    /// One tick for a route, and none for its edges.
    pub(super) fn counting_routes(self) -> Self {
        Self { fixed: 1, rate: 0, ..self }
    }

    /// The numbers that tell it from another.
    pub fn numbers(&self) -> [u64; 3] {
        [self.fixed as u64, self.rate, self.no_road as u64]
    }
}

/// The size of a tick of cost.
pub(super) struct Currency {
    /// The ticks of distance in a unit, or 1 if no distance costs anything.
    base: u64,
    /// The ticks of cost in one of those.
    factor: u64,
    longest_road: i64,
    /// Whether all rates, fixed costs and prizes are whole in these ticks.
    pub is_exact: bool,
}

impl Currency {
    /// The coarsest that holds the `rates` and the `amounts`, or else the finest that fits.
    pub fn new(distances: &Costs, rates: &[f64], amounts: &[f64]) -> Result<Self, Cause> {
        let most = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let base = if most(rates) > 0.0 { distances.grid.ticks_per_unit as u64 } else { 1 };
        let longest_road = distances.longest;
        let dearest =
            (most(rates) * longest_road.max(1 << 12) as f64).max(most(amounts) * base as f64);
        let fits = |&factor: &u64| {
            dearest * factor as f64 <= MAX_TICKS as f64
                && base.checked_mul(factor).is_some_and(|ticks| ticks <= 10_u64.pow(15))
        };
        let holds = |&factor: &u64| {
            rates.iter().all(|&rate| is_whole(rate, factor))
                && amounts.iter().all(|&amount| is_whole(amount, base * factor))
        };
        let powers = || (0..=MAX_FACTOR.ilog10()).map(|power| 10_u64.pow(power)).take_while(fits);
        let fractions = Fractions::recover(rates.iter().chain(amounts).copied());
        let denominator = fractions.filter(|own| own.is_certain).map(|own| own.denominator);
        let exact = powers().find(holds).or(denominator.filter(fits));
        let factor = exact.or(powers().last()).ok_or(Cause::TooLarge {
            what: "the cost of an edge, of a vehicle or of a prize".into(),
            limit: MAX_TICKS as u64 / base,
        })?;
        Ok(Self { base, factor, longest_road, is_exact: exact.is_some() })
    }

    pub fn ticks_per_unit(&self) -> i64 {
        (self.base * self.factor) as i64
    }

    /// `amount` in ticks, rounded down.
    pub fn ticks(&self, amount: f64) -> i64 {
        self.scaled(amount, self.base * self.factor, 0) as i64
    }

    /// Its cost for a missing road has yet to be set.
    pub fn tariff(&self, [fixed, rate]: [f64; 2]) -> Tariff {
        let (fixed, rate) = (self.ticks(fixed), self.scaled(rate, self.factor, RATE_BITS));
        Tariff { fixed, rate, longest_road: self.longest_road, no_road: 0 }
    }

    /// `value` times `factor`, with so many `bits` below the point.
    fn scaled(&self, value: f64, factor: u64, bits: u32) -> u64 {
        if self.is_exact {
            return (Unit::Fraction(factor).count(value) as u64) << bits;
        }
        // The decimal that was meant may be a little less than its float.
        (value * factor as f64 * (1_u64 << bits) as f64 * (1.0 - 4.0 * f64::EPSILON)) as u64
    }
}

fn is_whole(value: f64, factor: u64) -> bool {
    (value * factor as f64).round() / factor as f64 == value
}
