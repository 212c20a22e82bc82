//! Certificates for the CVRP, with or without time windows.
//!
//! Suppose that a solution costs less than the bound. Each stage shows that no route that is left
//! has a negative reduced cost, so each route of that solution has at most the *gap*. That rules
//! out more routes, until a gap is negative.

mod clock;
mod clusters;
mod cuts;
mod dominance_bounds;
mod enumeration;
mod front;
mod graph;
mod labelling;
mod memoryless;
mod prices;
mod radial;
mod resources;
mod search;

use std::sync::Arc;

use colim_instance::{Cvrp, Fleet};

use crate::certificate::is_set;
use crate::rejection::require;
use crate::tree::{self, Node};
use crate::{Certificate, Count, GoesOn, Rejection, Relaxation, Stage, Subject};
use clock::Clock;
use clusters::Clusters;
use graph::Graph;
use labelling::Labelling;
use prices::Prices;
use resources::{Loads, Secondary};

/// The checker reads every edge, and holds a number for each two clusters of customers.
pub const MAX_LOCATIONS: usize = 32_000;

/// With limits on time it may have to hold every arc, which at this size takes about 4 GB.
const MAX_TIMED_LOCATIONS: usize = 8_000;

/// The most locations of an instance of this kind whose certificates are sure to fit.
pub fn max_locations(instance: &Cvrp) -> usize {
    instance.timetable().map_or(MAX_LOCATIONS, |_| MAX_TIMED_LOCATIONS)
}

/// An instance, and what a certificate says about all its stages.
struct Setting<'a> {
    instance: &'a Cvrp,
    certificate: &'a Certificate,
    goes_on: GoesOn<'a>,
    customers: usize,
    loads: Loads<'a>,
    /// That of the labellings.
    secondary: Secondary,
    /// Whether a route read backwards is one too, at the same cost.
    is_reversible: bool,
    /// If the load is all that the labellings count.
    clusters: Option<Clusters>,
}

/// The routes that a solution below the bound may still have.
#[derive(Clone)]
enum Left<'a> {
    Arcs(Arc<Graph>),
    Routes(Arc<[&'a [u32]]>),
}

/// What the stages so far have shown of such a solution.
#[derive(Clone)]
struct Known<'a> {
    left: Left<'a>,
    /// The fewest routes that it has.
    needed: usize,
    /// That of the labellings, by customer from 1.
    memory: Arc<Vec<Vec<[usize; 2]>>>,
}

/// Passes only if no solution of `instance` costs less than the bound of `certificate`.
pub fn certificate(
    instance: &Cvrp,
    certificate: &Certificate,
    goes_on: GoesOn,
) -> Result<(), Rejection> {
    if instance.locations() > MAX_LOCATIONS {
        return Err(Rejection::TooLarge("so many locations"));
    }
    certificate.subject.must_be(Subject::of_cvrp(instance))?;
    let Relaxation::Routes { timed, departure, load_unit, second_resource, memory } =
        &certificate.relaxation
    else {
        return Err(Rejection::damaged("the relaxation is of another problem"));
    };
    let customers = instance.locations() - 1;
    require(memory.len() == customers, "each customer needs one memory")?;
    for (cut, claim) in certificate.cuts.iter().enumerate() {
        cuts::check(instance, claim).map_err(|cause| Rejection::InvalidCut { cut, cause })?;
    }
    let is_known = |count: &Count| matches!(count, Count::Entries(set) if is_set(set, customers));
    tree::check_splits(&certificate.splits, is_known)?;
    if certificate.bound <= radial::depot_bound(instance, route_counts(instance).0)
        || certificate.stages.is_empty()
            && certificate.bound as u128 <= radial::radial_bound(instance)
    {
        return Ok(());
    }
    let clock = Clock::of(instance, *departure)?;
    let loads = Loads::in_unit(instance, clock, *timed, *load_unit)?;
    let secondary = if *second_resource { Secondary::beside(&loads) } else { Secondary::default() };
    let is_reversible = instance.is_symmetric() && !timed;
    let is_plain = loads.clock.is_none() && !secondary.exists();
    let clusters = is_plain.then(|| Clusters::new(instance, goes_on)).transpose()?;
    let setting = Setting {
        instance,
        certificate,
        goes_on,
        customers,
        loads,
        secondary,
        is_reversible,
        clusters,
    };
    let left = Left::Arcs(Graph::complete(customers).into());
    let known = Known { left, needed: route_counts(instance).0, memory: memory.clone().into() };
    tree::check_nodes((certificate, goes_on), known, |node, above| {
        check_node((&setting, clock), node, above)
    })
}

/// What is known after `node`, or `None` if it is closed.
fn check_node<'a>(
    (setting, clock): (&Setting, Option<Clock>),
    node: &Node<'a>,
    above: &Known<'a>,
) -> Result<Option<Known<'a>>, Rejection> {
    let mut known = above.clone();
    for &[customer, a, b] in node.memory {
        require((1..=setting.customers).contains(&customer), "a memory has no customer")?;
        Arc::make_mut(&mut known.memory)[customer - 1].push([a, b]);
    }
    for (number, stage) in node.stages.iter().enumerate() {
        (setting.goes_on)()?;
        let in_stage = |cause: Rejection| cause.in_stage(number);
        let prices = Prices::of_stage(setting, (stage, &node.rows), &known).map_err(in_stage)?;
        match check_stage(&prices, stage, known.left).map_err(in_stage)? {
            Some(fewer) => known.left = fewer,
            None => return Ok(None),
        }
        let by_time = clock.map(|clock| clock.routes_for(prices.least_cost));
        known.needed = known.needed.max(by_time.unwrap_or(0));
    }
    Ok(Some(known))
}

/// What is left after `stage`, or `None` if it proves the bound.
fn check_stage<'a>(
    prices: &Prices,
    stage: &'a Stage,
    left: Left<'a>,
) -> Result<Option<Left<'a>>, Rejection> {
    let setting = prices.setting;
    let graph = match left {
        Left::Routes(routes) => {
            let routes = enumeration::within_gap(prices, &routes)?;
            if stage.search {
                return search::check_no_solution_is_left(prices, &routes).map(|()| None);
            }
            let routes = routes.into_iter().map(|(route, _)| route).collect();
            return Ok((prices.gap >= 0).then_some(Left::Routes(routes)));
        }
        Left::Arcs(graph) => graph,
    };
    let mut labelling = Labelling::to_half(prices, &graph)?;
    let is_timed = setting.loads.clock.is_some();
    if is_timed {
        // A route may leave a customer in the first half, and reach the next in the second.
        labelling.finish()?;
    }
    labelling.check_no_route_is_negative()?;
    if prices.gap < 0 {
        return Ok(None);
    }
    let Some(arcs) = &stage.arcs else { return Ok(Some(Left::Arcs(graph))) };
    let kept = Graph::of_arcs(setting, arcs)?;
    if !is_timed {
        labelling.finish()?;
    }
    labelling.check_fixing(&graph, &kept)?;
    Ok(Some(match &stage.routes {
        Some(routes) => Left::Routes(enumeration::needed(&labelling, &kept, routes)?.into()),
        None => Left::Arcs(kept.into()),
    }))
}

/// The fewest and the most routes of a solution.
fn route_counts(instance: &Cvrp) -> (usize, usize) {
    let customers = instance.locations() - 1;
    let needed = cuts::routes_for(instance, 1..=customers).min(customers as i64) as usize;
    match instance.fleet() {
        Fleet::Exactly(vehicles) => (vehicles.max(needed), vehicles),
        Fleet::AtMost(vehicles) => (needed, vehicles.min(customers)),
        _ => (needed, customers),
    }
}
