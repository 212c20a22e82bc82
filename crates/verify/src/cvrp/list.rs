//! Routes one by one, once few are left.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::prices::{Label, Prices};
use super::sweep::Sweep;
use crate::Rejection;
use crate::rejection::{must_fit, require};

/// Roughly, without its set, and counting one of the step before it too.
const PART_BYTES: usize = 500;

/// The first customers of a route, without repeats.
#[derive(Default)]
struct Part {
    customers: Vec<u32>,
    ticks: i64,
    /// As it arrives at the last.
    label: Label,
}

/// The `listed` routes that can take the place of one within the gap, if each of those has one
/// that serves the same customers at no higher cost.
///
/// Of the parts that serve the same customers and end at the same one, only a cheapest goes on.
/// In a solution below the bound it can take the place of any other.
pub(super) fn needed(
    sweep: &Sweep,
    graph: &Graph,
    listed: &[Vec<u32>],
) -> Result<Vec<Vec<u32>>, Rejection> {
    let (prices, rests) = (sweep.prices, sweep.rests(0));
    let (instance, capacity) = (prices.setting.instance, prices.setting.loads.capacity);
    let no_customers = FixedBitSet::with_capacity(instance.locations());
    must_fit(listed.len(), instance.locations() / 8, "such a list")?;
    let mut by_set = FxHashMap::default();
    for route in listed {
        let customers = || route.iter().map(|&customer| customer as usize);
        let mut set = no_customers.clone();
        let is_route = customers().all(|c| (1..set.len()).contains(&c) && !set.put(c));
        require(is_route, "a listed route repeats a customer, or has one that does not exist")?;
        let edges = [0].into_iter().chain(customers()).chain([0]).tuple_windows();
        by_set.insert(set, (edges.map(|(a, b)| instance.cost(a, b)).sum::<i64>(), route, false));
    }

    let (arcs, mut may_end) = (prices.arcs(graph, 0)?, no_customers.clone());
    may_end.extend(graph.arcs(1, 0).iter().map(|arc| arc.head as usize));
    let mut levels = vec![0; prices.counters.len()];
    let mut parts = FxHashMap::from_iter([((no_customers, 0), Part::default())]);
    while !parts.is_empty() {
        for ((set, last), part) in std::mem::take(&mut parts) {
            match by_set.get_mut(&set) {
                _ if !may_end[last] => {}
                Some((ticks, _, is_needed)) if *ticks <= part.ticks + instance.cost(last, 0) => {
                    *is_needed = true;
                }
                _ if prices.of_whole(&part.customers, &mut levels)? > prices.gap => {}
                _ => return Err(Rejection::Unlisted(part.customers)),
            }
            let Some(left) = prices.serve(last, &part.label) else { continue };
            for arc in arcs[last].iter().filter(|arc| arc.arc.before <= left.load) {
                let head = arc.arc.head as usize;
                let Some((cost, load)) = arc.arrival(&left, capacity) else { continue };
                if set[head] || !rests.may_complete(head, (cost, load), prices.gap) {
                    continue;
                }
                let label = Label { cost, load, marks: arc.kept(&left.marks).collect() };
                if !rests.complete(head, &label, prices.gap) {
                    continue;
                }
                let (mut key, ticks) =
                    ((set.clone(), head), part.ticks + instance.cost(last, head));
                key.0.insert(head);
                if parts.get(&key).is_none_or(|rival: &Part| ticks < rival.ticks) {
                    let customers = [&part.customers[..], &[arc.arc.head]].concat();
                    parts.insert(key, Part { customers, ticks, label });
                }
            }
            must_fit(parts.len(), PART_BYTES + set.len() / 4, "the routes within this gap")?;
        }
    }
    Ok(by_set.into_values().filter(|entry| entry.2).map(|entry| entry.1.clone()).collect())
}

/// The `routes` within the gap, if none has a negative reduced cost.
pub(super) fn within_gap(
    prices: &Prices,
    routes: Vec<Vec<u32>>,
) -> Result<Vec<Vec<u32>>, Rejection> {
    let (mut levels, mut kept) = (vec![0; prices.counters.len()], Vec::new());
    for route in routes {
        match prices.of_whole(&route, &mut levels)? {
            ..0 => return Err(Rejection::NegativeRoute { customer: route[0] as usize }),
            cost => kept.extend((cost <= prices.gap).then_some(route)),
        }
    }
    Ok(kept)
}
