//! Certificates on operations.
//!
//! A tour is a chain of operations, so it costs what the prices pay for it, plus the reduced costs
//! of its drives and flights. Each stage claims how low those can be, and a labelling for each
//! customer confirms it.

mod flights;
mod prices;

use rayon::prelude::*;

use super::Setting;
use crate::certificate::MAX_PRICES;
use crate::rejection::require;
use crate::tree::{Row, check_nodes};
use crate::{Rejection, Stage};
use prices::Prices;

/// `memory` has, by customer, the stops at which the truck remembers it.
pub(super) fn check(setting: &Setting, memory: &[Vec<usize>]) -> Result<(), Rejection> {
    require(memory.len() == setting.customers, "each customer needs one memory")?;
    let mut held = vec![Vec::new(); setting.customers + 1];
    for (customer, stops) in (1..).zip(memory) {
        for &stop in stops {
            require(stop < held.len() && stop != customer, "a memory has no other location")?;
            require(held[stop].len() < u64::BITS as usize, "a stop remembers too many customers")?;
            held[stop].push(customer);
        }
    }
    if setting.is_evident() {
        return Ok(());
    }
    check_nodes((setting.certificate, setting.goes_on), (), |node, ()| {
        for (number, stage) in node.stages.iter().enumerate() {
            if closes((setting, &held), (stage, &node.rows))
                .map_err(|cause| cause.in_stage(number))?
            {
                return Ok(None);
            }
        }
        Ok(Some(()))
    })
}

/// Whether `stage` proves that no tour below the bound keeps to the `rows`.
fn closes(
    (setting, held): (&Setting, &[Vec<usize>]),
    (stage, rows): (&Stage, &[Row]),
) -> Result<bool, Rejection> {
    let (claims, customers) = (&stage.flight_prices, setting.customers);
    require(claims.len() == customers, "each customer needs one price for its flight")?;
    require(
        claims.iter().all(|claim| (0..=4 * MAX_PRICES).contains(claim)),
        "the price of a flight is out of range",
    )?;
    let prices = Prices::of(setting, (stage, rows))?;
    // The truck comes to serve, to end the tour, or with revisits to either end of a flight.
    let calls = if setting.instance.rules().allows_revisits() { 2 * customers } else { customers };
    let of_drives = (calls as i128 + 1) * i128::from(prices.worst_drive);
    let of_flights: i128 = claims.iter().copied().map(i128::from).sum();
    if setting.certificate.gap(prices.paid + of_drives - of_flights).is_ok_and(|gap| gap < 0) {
        let check =
            |customer: usize| flights::check((&prices, held), customer, claims[customer - 1]);
        return (1..=customers).into_par_iter().try_for_each(check).map(|()| true);
    }
    Ok(false)
}
