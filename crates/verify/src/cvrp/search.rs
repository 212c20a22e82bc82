//! All solutions of the routes that are left, as far as their reduced costs fit in the gap.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::graph::edges;
use super::prices::Prices;
use super::{Setting, route_counts};
use crate::Rejection;
use crate::rejection::must_fit;

/// Some routes that share no customer.
#[derive(Clone, Copy, Default)]
struct Part {
    routes: usize,
    customers: usize,
    ticks: i64,
    reduced_cost: i64,
}

/// `routes` come with their reduced costs, of which none is negative.
pub(super) fn check_no_solution_is_left(
    prices: &Prices,
    routes: &[(&[u32], i64)],
) -> Result<(), Rejection> {
    let Setting { instance, customers, certificate, goes_on, .. } = *prices.setting;
    let (fewest, most) = route_counts(instance);
    let members = |route: usize| routes[route].0.iter().map(|&customer| customer as usize);
    must_fit(routes.len(), customers / 8 + size_of::<FixedBitSet>(), "such a search")?;
    let sets: Vec<FixedBitSet> = (0..routes.len()).map(|route| members(route).collect()).collect();
    // Each part comes with its last route, and the routes that suited it without that one.
    let mut parts = vec![(Part::default(), None, Rc::<[usize]>::from_iter(0..routes.len()))];
    while let Some((part, last, earlier)) = parts.pop() {
        goes_on()?;
        let is_whole = part.customers == customers && (fewest..=most).contains(&part.routes);
        if is_whole && part.ticks < certificate.bound {
            return Err(Rejection::CheaperRoutes { ticks: part.ticks });
        }
        let suits = |&route: &usize| {
            part.reduced_cost + routes[route].1 <= prices.gap
                && last.is_none_or(|last: usize| sets[last].is_disjoint(&sets[route]))
        };
        let open: Rc<[usize]> = earlier.iter().copied().filter(suits).collect();
        let mut counts = vec![0_u32; customers + 1];
        open.iter().flat_map(|&route| members(route)).for_each(|customer| counts[customer] += 1);
        let servable = (1..=customers).filter(|&customer| counts[customer] > 0);
        if part.routes >= most || part.customers + servable.clone().count() < customers {
            continue;
        }
        // Some route serves this one.
        let Some(rarest) = servable.min_by_key(|&customer| counts[customer]) else { continue };
        for &route in open.iter().filter(|&&route| sets[route].contains(rarest)) {
            let (stops, reduced_cost) = routes[route];
            let ticks: i64 = edges(stops).map(|(tail, head)| instance.cost(tail, head)).sum();
            let longer = Part {
                routes: part.routes + 1,
                customers: part.customers + stops.len(),
                ticks: part.ticks + ticks,
                reduced_cost: part.reduced_cost + reduced_cost,
            };
            parts.push((longer, Some(route), open.clone()));
        }
    }
    Ok(())
}
