//! An instance with one type of vehicle as two: how many routes it needs, and what they cost.

use std::ops::RangeInclusive;

use super::Vrp;

impl Vrp {
    /// Whether fewer routes are better at any cost. There is then one type of vehicle.
    pub fn has_fewest_routes_first(&self) -> bool {
        self.has_fewest_routes
    }

    /// This instance with a cost of one tick for each route, and no other.
    pub fn counting_routes(&self) -> Self {
        let mut counting = Self { ticks_per_unit: 1, has_fewest_routes: false, ..self.clone() };
        counting.prizes.iter_mut().flatten().for_each(|prize| *prize = (0, 0.0));
        for kind in &mut counting.types {
            (kind.tariff, kind.prices) = (kind.tariff.counting_routes(), [1.0, 0.0]);
        }
        counting.measure_costs(true);
        counting
    }

    /// This instance with so many `routes` of its first type, and no fixed cost for them.
    pub fn with_routes(&self, routes: RangeInclusive<usize>) -> Self {
        let mut limited = Self { has_fewest_routes: false, ..self.clone() };
        let kind = &mut limited.types[0];
        limited.ceiling -=
            self.customers() as i64 * kind.tariff.fixed * i64::from(self.types.len() == 1);
        (kind.tariff.fixed, kind.prices[0], kind.counts) = (0, 0.0, routes);
        limited
    }
}
