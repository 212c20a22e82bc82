//! Whole prices, and what they prove.

use std::sync::Arc;

use colim_edges::Bound;

use super::branch_row::BranchRow;
use super::context::Context;
use super::cut::Cut;

/// The prices of a proof add up to no more. The checker has room for twice that.
const MAX_TOTAL: f64 = (1_u64 << 48) as f64;

/// Multipliers of the rows. Any with the right signs give a valid bound.
#[derive(Clone, Debug)]
pub(super) struct Prices {
    /// By location: what each drive from or to it earns. A flight to it earns twice that.
    pub degrees: Vec<i64>,
    /// Each price is positive.
    pub cuts: Vec<(Arc<Cut>, i64)>,
    /// By decision. None is negative.
    pub decisions: Vec<i64>,
}

impl Prices {
    /// From multipliers in ticks.
    pub fn rounded<'a>(
        context: Context,
        (degrees, decisions): (&[f64], &[f64]),
        cuts: impl Iterator<Item = (&'a Arc<Cut>, f64)> + Clone,
    ) -> Self {
        let all = degrees.iter().chain(decisions).copied().chain(cuts.clone().map(|cut| cut.1));
        let scale = f64::from(1 << context.shift).min(MAX_TOTAL / all.map(f64::abs).sum::<f64>());
        let whole = |price: f64| (price * scale).round() as i64;
        let degree = |(location, &price): (usize, &f64)| match (location, context.allows_revisits())
        {
            (0, true) => 0,
            (0, false) => whole(price).min(0),
            (_, true) => whole(price).max(0),
            (_, false) => whole(price),
        };
        let cuts = cuts.map(|(cut, price)| (cut.clone(), whole(price)));
        Self {
            degrees: degrees.iter().enumerate().map(degree).collect(),
            cuts: cuts.filter(|&(_, price)| price > 0).collect(),
            decisions: decisions.iter().map(|&price| whole(price).max(0)).collect(),
        }
    }

    /// A tour that keeps the `decisions` earns at least this.
    fn earnings(&self, decisions: &[BranchRow]) -> i128 {
        let cuts = self.cuts.iter().map(|&(_, price)| Cut::LEAST * price);
        let rows = self.degrees.iter().map(|price| 2 * price).chain(cuts).map(i128::from);
        let branch = |(decision, &price): (&BranchRow, &i64)| {
            i128::from(decision.sign * decision.limit) * i128::from(price)
        };
        rows.chain(decisions.iter().zip(&self.decisions).map(branch)).sum()
    }
}

/// Prices, with the least that a tour can cost under them.
#[derive(Clone, Debug)]
pub(super) struct Proof {
    pub prices: Prices,
    /// By location: no flight to it has a lower reduced cost. None is positive.
    pub flights: Vec<i64>,
    pub bound: Bound,
}

impl Proof {
    /// No drive has a lower reduced cost than `drive`, which is not positive.
    pub fn new(
        (context, decisions): (Context, &[BranchRow]),
        prices: Prices,
        (drive, flights): (i64, Vec<i64>),
    ) -> Self {
        // Each drive serves a customer, ends the tour, or only launches the drone or lets it land.
        let customers = context.vehicles.customers() as i128;
        let drives = 1 + customers * if context.allows_revisits() { 2 } else { 1 };
        let of_flights: i128 = flights.iter().copied().map(i128::from).sum();
        let value = prices.earnings(decisions) + drives * i128::from(drive) + of_flights;
        Self { prices, flights, bound: Bound::of_fixed(value, context.shift) }
    }
}
