//! The counts of a flow that a branch could make whole.

use std::collections::BTreeMap;

use colim_core::Item;
use colim_cuts::clusters;
use colim_verify::Count;

use super::branch_row::{coefficient, step};
use super::context::Context;
use super::operation::Flow;
use crate::tspd::TruckAndDrone;

/// A count within this of a whole number is one.
const WHOLE: f64 = 1e-4;

/// The borders that the truck must not cross an odd number of times. With revisits, a flow could
/// mend that at one customer by driving to another close by. Without, degrees see to it.
pub(super) fn borders(vehicles: &TruckAndDrone, neighbours: &[Vec<Item>]) -> Vec<Count> {
    if !vehicles.instance.rules().allows_revisits() {
        return Vec::new();
    }
    let customers = 1..=vehicles.customers();
    let nearest = |customer: Item| neighbours[customer].first().copied();
    let pairs = customers
        .clone()
        .filter_map(|a| nearest(a).filter(|&b| a < b && nearest(b) == Some(a)).map(|b| vec![a, b]));
    let clusters = clusters(neighbours, |a, b| vehicles.drive(a, b));
    customers
        .map(|customer| vec![customer])
        .chain(pairs)
        .chain(clusters)
        .map(Count::Border)
        .collect()
}

/// How far `value` is from its two branches, in steps.
pub(super) fn distances(count: &Count, value: f64) -> [f64; 2] {
    let fraction = (value / step(count) as f64).fract();
    [fraction, 1.0 - fraction]
}

/// Those that are fractional in `flow`, with their values.
pub(super) fn fractional(context: Context, flow: &Flow) -> impl Iterator<Item = (Count, f64)> {
    let mut values = BTreeMap::new();
    for (operation, flow) in flow {
        let mut add = |count| *values.entry(count).or_default() += flow;
        operation.drives().for_each(|[from, to]| add(Count::Drives([from.min(to), from.max(to)])));
        if let Some(customer) = operation.drone {
            add(Count::Flights(customer));
            for end in operation.ends() {
                add(Count::Legs([customer, end]));
                add(Count::Meetings(end));
            }
        }
    }
    let crossings = |border: &Count| {
        flow.iter().map(|(own, flow)| coefficient(border, own) as f64 * flow).sum()
    };
    let borders = context.borders.iter().map(move |border| (border.clone(), crossings(border)));
    let all = values.into_iter().chain(borders);
    all.filter(|(count, value)| distances(count, *value).iter().all(|&own| own > WHOLE))
}

/// A guess at what it costs to change `count` by a step.
pub(super) fn weight(context: Context, count: &Count) -> f64 {
    let drive = |from, to| context.vehicles.drive(from, to) as f64;
    let spacing = |at: usize| context.neighbours[at].get(2).map_or(1.0, |&to| drive(at, to));
    let way_out = |set: &[Item], at: Item| {
        let outside = context.neighbours[at].iter().find(|to| set.binary_search(to).is_err());
        outside.map_or(f64::MAX, |&to| drive(at, to)).min(drive(at, 0))
    };
    match count {
        Count::Drives([from, to]) => drive(*from, *to),
        Count::Flights(customer) => spacing(*customer),
        Count::Border(set) => set.iter().map(|&at| way_out(set, at)).fold(f64::MAX, f64::min),
        Count::Legs([at, _]) | Count::Meetings(at) => 0.3 * spacing(*at),
        Count::Entries(_) | Count::Routes(_) | Count::Serves(_) | Count::Arc(_) => 0.0,
    }
}
