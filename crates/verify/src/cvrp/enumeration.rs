//! Routes one by one, once few are left.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Setting;
use super::graph::{Graph, edges};
use super::label::Label;
use super::labelling::Labelling;
use super::parts::{Part, Parts};
use super::prices::Prices;
use super::resources::{Secondary, Spent};
use crate::Rejection;
use crate::rejection::{must_fit, require};

/// Roughly, without its set, and counting one of the step before it too.
const PART_BYTES: usize = 500;

/// The cost of some edges, and a sum over them that breaks ties.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    ticks: i64,
    noise: u64,
}

impl Rank {
    /// After one more edge.
    fn along(self, setting: &Setting, (tail, head): (usize, usize)) -> Self {
        let mut bits = (tail.min(head) * 65_536 + tail.max(head)) as u64;
        for _ in 0..3 {
            bits = (bits ^ (bits >> 29)).wrapping_mul(11_400_714_819_323_198_485);
        }
        Self { ticks: self.ticks + setting.cost(tail, head), noise: self.noise + (bits >> 16) }
    }

    /// Whether what has this rank can take the place of what has the `other`. In a branch that may
    /// break a row, so it has to show that the other is not the best order of its customers.
    fn replaces(self, other: Self, prices: &Prices) -> bool {
        if prices.is_branched { self < other } else { self.ticks <= other.ticks }
    }
}

/// A route of the list.
struct Listed<'a> {
    route: &'a [u32],
    rank: Rank,
    is_needed: bool,
}

impl Listed<'_> {
    /// Whether it is `route` of this `rank`, or its reverse, which then has the same reduced cost.
    fn is(&self, route: &[u32], rank: Rank) -> bool {
        self.rank == rank && (self.route == route || self.route.iter().eq(route.iter().rev()))
    }
}

/// The first customers of a route, without repeats.
#[derive(Default)]
struct ElementaryLabel {
    customers: Vec<u32>,
    rank: Rank,
    /// Whether or not the labelling counts it.
    spent: Spent,
    /// Likewise, with all requests, and with the last customer.
    part: Option<Box<Part>>,
    /// As it arrives at the last.
    label: Label,
}

impl ElementaryLabel {
    /// Given the same customers. Where distance is free, the cheaper one may have spent more.
    fn replaces(&self, other: &Self, prices: &Prices) -> bool {
        self.rank.replaces(other.rank, prices)
            && self.label.load <= other.label.load
            && self.spent.is_within(other.spent)
            && self
                .part
                .as_ref()
                .zip(other.part.as_ref())
                .is_none_or(|(own, other)| own.is_as_good(other))
    }
}

/// The `listed` routes that can take the place of one within the gap, if each of those has one
/// that serves the same customers at no higher cost.
///
/// Of the parts that serve the same customers and end at the same one, one goes on only if no
/// other is as cheap and as light. In a solution below the bound, that could take its place.
pub(super) fn needed<'a>(
    labelling: &Labelling,
    graph: &Graph,
    listed: &'a [Vec<u32>],
) -> Result<Vec<&'a [u32]>, Rejection> {
    let (prices, rests) = (labelling.prices, labelling.rests(0));
    let Setting { instance, loads, .. } = prices.setting;
    let (secondary, exact) = (Secondary::beside(loads), Parts::new(instance, true, |_| true));
    let no_customers = FixedBitSet::with_capacity(instance.locations());
    must_fit(listed.len(), instance.locations() / 8, "such a list")?;
    let mut by_set = FxHashMap::default();
    for route in listed {
        let mut set = no_customers.clone();
        let is_route =
            route.iter().map(|&c| c as usize).all(|c| (1..set.len()).contains(&c) && !set.put(c));
        require(is_route, "a listed route repeats a customer, or has one that does not exist")?;
        let rank =
            edges(route).fold(Rank::default(), |rank, edge| rank.along(prices.setting, edge));
        by_set.insert(set, Listed { route, rank, is_needed: false });
    }

    let (arcs, mut may_end) = (prices.all_arcs(graph, 0)?, no_customers.clone());
    may_end.extend(graph.arcs(1, 0).iter().map(|arc| arc.head as usize));
    let mut levels = vec![0; prices.counters.len()];
    let (part, label) = (exact.as_ref().map(|exact| exact.at_depot(0).into()), prices.at_depot(0));
    let mut parts = FxHashMap::from_iter([(
        (no_customers, 0),
        vec![ElementaryLabel { part, label, ..Default::default() }],
    )]);
    while !parts.is_empty() {
        let (earlier, mut count) = (std::mem::take(&mut parts), 0);
        let earlier = earlier.iter().flat_map(|(key, parts)| parts.iter().map(move |p| (key, p)));
        for (&(ref set, last), part) in earlier {
            let Some(left) = prices.serve(last, &part.label) else { continue };
            let (back, whole) = (instance.cost(last, 0), exact.as_ref().zip(part.part.as_deref()));
            let can_end = may_end[last]
                && left.load + loads.transit(last, 0) <= loads.capacity
                && (part.spent + secondary.along(back)).is_within(secondary.limit)
                && whole.is_none_or(|(exact, whole)| exact.can_end(whole, back));
            let rank = part.rank.along(prices.setting, (last, 0));
            match by_set.get_mut(set) {
                _ if !can_end => {}
                Some(own) if own.is(&part.customers, rank) => own.is_needed = true,
                Some(own) if own.rank.replaces(rank, prices) && !prices.is_branched => {
                    own.is_needed = true
                }
                Some(own)
                    if own.rank.replaces(rank, prices)
                        && loads.is_on_time(own.route)
                        && secondary.allows(instance, own.route)
                        && exact.as_ref().is_none_or(|exact| exact.allow(own.route)) => {}
                _ if prices.of_whole(&part.customers, &mut levels)? > prices.gap => {}
                _ => return Err(Rejection::Unlisted(part.customers.clone())),
            }
            for arc in arcs[last].iter().filter(|arc| arc.arc.before <= left.load) {
                let head = arc.arc.head as usize;
                let Some(arrival) = arc.arrival(&left, prices.setting) else { continue };
                if set[head] || !rests.may_complete(head, arrival, prices.gap) {
                    continue;
                }
                let edge = instance.cost(last, head);
                let visit = |(exact, whole): (&Parts, _)| {
                    exact.serve(&exact.drive(whole, edge, head)?, head).map(Box::new)
                };
                let longer = whole.map(visit);
                if matches!(longer, Some(None)) {
                    continue;
                }
                let Some(label) = arc.label(&left, arrival, prices) else { continue };
                let spent = part.spent + secondary.along(edge) + secondary.at(head);
                if !spent.is_within(secondary.limit) || !rests.complete(head, &label, prices.gap) {
                    continue;
                }
                let (mut key, rank) =
                    ((set.clone(), head), part.rank.along(prices.setting, (last, head)));
                key.0.insert(head);
                let rivals = parts.entry(key).or_insert_with(|| Vec::with_capacity(1));
                let mut new = ElementaryLabel {
                    customers: Vec::new(),
                    rank,
                    spent,
                    part: longer.flatten(),
                    label,
                };
                if !rivals.iter().any(|rival| rival.replaces(&new, prices)) {
                    new.customers = [&part.customers[..], &[arc.arc.head]].concat();
                    count -= rivals.len();
                    rivals.retain(|rival| !new.replaces(rival, prices));
                    rivals.push(new);
                    count += rivals.len();
                }
            }
            (prices.setting.goes_on)()?;
            must_fit(count, PART_BYTES + set.len() / 4, "the routes within this gap")?;
        }
    }
    Ok(by_set.into_values().filter(|own| own.is_needed).map(|own| own.route).collect())
}

/// The `routes` within the gap with their reduced costs, if none is negative.
pub(super) fn within_gap<'a>(
    prices: &Prices,
    routes: &[&'a [u32]],
) -> Result<Vec<(&'a [u32], i64)>, Rejection> {
    let (mut levels, mut kept) = (vec![0; prices.counters.len()], Vec::new());
    for &route in routes {
        match prices.of_whole(route, &mut levels)? {
            ..0 => return Err(Rejection::NegativeRoute { customer: route[0] as usize }),
            cost => kept.extend((cost <= prices.gap).then_some((route, cost))),
        }
    }
    Ok(kept)
}
