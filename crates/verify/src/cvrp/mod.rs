//! Certificates for the CVRP, with or without time windows.
//!
//! Suppose that a solution costs less than the bound. Each stage shows that no route that is left
//! has a negative reduced cost, so each route of that solution has at most the *gap*. That rules
//! out more routes, until a gap is negative.

mod arc;
mod clock;
mod clusters;
mod completions;
mod cuts;
mod deadlines;
mod dominance_bounds;
mod end;
mod enumeration;
mod fleet;
mod front;
mod graph;
mod label;
mod labelling;
mod memoryless;
mod parts;
mod prices;
mod radial;
mod resources;
mod search;
mod setting;
mod two_steps;

use std::sync::Arc;

use colim_instance::{Cvrp, Fleet};

use crate::rejection::require;
use crate::tree::{self, Node};
use crate::{Certificate, GoesOn, LoadUnits, Rejection, Relaxation, Stage, Subject};
use clock::Clock;
use cuts::Demands;
pub use fleet::fleet_certificate;
use graph::Graph;
use labelling::Labelling;
use prices::Prices;
use setting::{Costs, Setting, Shared};

/// The checker reads every edge, and holds a number for each two clusters of customers.
pub const MAX_LOCATIONS: usize = 32_000;

/// With limits on time it may have to hold every arc, which at this size takes about 4 GB.
const MAX_TIMED_LOCATIONS: usize = 8_000;

/// The most locations of an instance of this kind whose certificates are sure to fit.
pub fn max_locations(instance: &Cvrp) -> usize {
    instance.timetable().map_or(MAX_LOCATIONS, |_| MAX_TIMED_LOCATIONS)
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
    /// By block.
    left: Vec<Left<'a>>,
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
    let of_location = (0..instance.locations()).map(|at| instance.demand(at)).collect();
    let demands =
        Demands { of_location, capacity: instance.capacity(), vehicles: Vec::new(), pickups: None };
    let (needed, most) = route_counts(instance, &demands);
    let shared = &Shared { certificate, goes_on, demands, counts: vec![(needed, most)] };
    shared.check_claims(memory)?;
    if certificate.bound <= radial::depot_bound(instance, needed)
        || certificate.stages.is_empty()
            && certificate.bound as u128 <= radial::radial_bound(instance)
    {
        return Ok(());
    }
    let clock = Clock::of(instance, *departure)?;
    let units =
        LoadUnits { timed: *timed, pickups: false, departure: *departure, load_unit: *load_unit };
    let setting =
        Setting::new((shared, 0), (instance, Costs::Distances), (clock, units, *second_resource))?;
    let left = vec![Left::Arcs(Graph::complete(setting.customers).into())];
    check_nodes((&[setting], clock), Known { left, needed, memory: memory.clone().into() })
}

/// The `clock` is that of the only block, if its costs are its times.
fn check_nodes<'a>(
    (settings, clock): (&[Setting<'a>], Option<Clock>),
    known: Known<'a>,
) -> Result<(), Rejection> {
    let Setting { certificate, goes_on, .. } = settings[0];
    tree::check_nodes((certificate, goes_on), known, |node, above| {
        check_node((settings, clock), node, above)
    })
}

/// What is known after `node`, or `None` if it is closed.
fn check_node<'a>(
    (settings, clock): (&[Setting], Option<Clock>),
    node: &Node<'a>,
    above: &Known<'a>,
) -> Result<Option<Known<'a>>, Rejection> {
    let mut known = above.clone();
    for &[customer, a, b] in node.memory {
        require((1..=settings[0].customers).contains(&customer), "a memory has no customer")?;
        Arc::make_mut(&mut known.memory)[customer - 1].push([a, b]);
    }
    for (number, stage) in node.stages.iter().enumerate() {
        (settings[0].goes_on)()?;
        let in_stage = |cause: Rejection| cause.in_stage(number);
        let price = |setting| Prices::of_stage(setting, (stage, &node.rows), &known);
        let prices: Vec<_> =
            settings.iter().map(price).collect::<Result<_, _>>().map_err(in_stage)?;
        if check_stage(&prices, stage, &mut known.left).map_err(in_stage)? {
            return Ok(None);
        }
        let by_time = clock.map(|clock| clock.routes_for(prices[0].least_cost));
        known.needed = known.needed.max(by_time.unwrap_or(0));
    }
    Ok(Some(known))
}

/// Takes what `stage` rules out from what is `left` of each block. Returns whether it proves the
/// bound. The gap means nothing until no block has a negative route.
fn check_stage<'a>(
    all: &[Prices],
    stage: &'a Stage,
    left: &mut [Left<'a>],
) -> Result<bool, Rejection> {
    let mut listed = Vec::new();
    for (prices, left) in all.iter().zip(left) {
        *left = match left {
            Left::Arcs(graph) => check_labelling(prices, stage, graph.clone())?,
            Left::Routes(routes) => {
                let routes = enumeration::within_gap(prices, routes)?;
                let kept = routes.iter().map(|&(route, _)| route).collect();
                listed.push(routes);
                Left::Routes(kept)
            }
        };
    }
    if stage.search && listed.len() == all.len() {
        return search::check_no_solution_is_left(all, &listed).map(|()| true);
    }
    Ok(all[0].gap < 0)
}

/// What is left of `graph`, if none of its routes is negative.
fn check_labelling<'a>(
    prices: &Prices,
    stage: &'a Stage,
    graph: Arc<Graph>,
) -> Result<Left<'a>, Rejection> {
    let setting = prices.setting;
    let arcs = stage.arcs_of(setting.block).filter(|_| prices.gap >= 0);
    let mut labelling = Labelling::to_half(prices, &graph, arcs.is_some())?;
    let is_timed = setting.loads.has_windows();
    if is_timed {
        // A route may leave a customer in the first half, and reach the next in the second.
        labelling.finish(if arcs.is_some() { prices.gap } else { -1 })?;
    }
    labelling.check_no_route_is_negative()?;
    let Some(arcs) = arcs else {
        return Ok(Left::Arcs(graph));
    };
    let kept = Graph::of_arcs(setting, arcs)?;
    if !is_timed {
        labelling.finish(prices.gap)?;
    }
    labelling.check_fixing(&graph, &kept)?;
    Ok(match stage.routes_of(setting.block) {
        Some(routes) => Left::Routes(enumeration::needed(&labelling, &kept, routes)?.into()),
        None => Left::Arcs(kept.into()),
    })
}

/// The fewest and the most routes of a solution.
fn route_counts(instance: &Cvrp, demands: &Demands) -> (usize, usize) {
    let customers = instance.locations() - 1;
    let needed = demands.routes_for(1..=customers).min(customers as i64) as usize;
    match instance.fleet() {
        Fleet::Exactly(vehicles) => (vehicles.max(needed), vehicles),
        Fleet::AtMost(vehicles) => (needed, vehicles.min(customers)),
        _ => (needed, customers),
    }
}
