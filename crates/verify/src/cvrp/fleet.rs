//! Certificates for several types of vehicle and for optional customers.
//!
//! Each type is a block, whose routes are labelled as those of a CVRP are. A customer who is left
//! out counts as a route of one more block. So every customer is still on exactly one route, and
//! no route carries more than the largest vehicle, if a demand above that is cut down to it.

use colim_instance::{VehicleType, Vrp};

use super::clock::Clock;
use super::cuts::Demands;
use super::graph::Graph;
use super::two_steps::check_in_two_steps;
use super::{Costs, Known, Left, MAX_LOCATIONS, Setting, Shared, check_nodes};
use crate::rejection::require;
use crate::{Certificate, GoesOn, Rejection, Relaxation, Subject};

/// Passes only if no solution of `instance` costs less than the bound of `certificate`. That cost
/// has the prizes that are not collected, also where the most prizes are the aim. Where the fewest
/// routes come first, the claim is only about the solutions that have the fewest.
pub fn fleet_certificate(
    instance: &Vrp,
    certificate: &Certificate,
    goes_on: GoesOn,
) -> Result<(), Rejection> {
    let Relaxation::InTwoSteps { routes, cost } = &certificate.relaxation else {
        return check_in_one_step(instance, certificate, goes_on);
    };
    certificate.subject.must_be(Subject::of_vrp(instance))?;
    check_in_two_steps((instance, certificate.bound), (routes, cost.as_deref()), goes_on)
}

pub(super) fn check_in_one_step(
    instance: &Vrp,
    certificate: &Certificate,
    goes_on: GoesOn,
) -> Result<(), Rejection> {
    if instance.locations() > MAX_LOCATIONS {
        return Err(Rejection::TooLarge("so many locations"));
    }
    certificate.subject.must_be(Subject::of_vrp(instance))?;
    let Relaxation::Fleet { types, second_resource, memory } = &certificate.relaxation else {
        return Err(Rejection::damaged("the relaxation is of another problem"));
    };
    require(types.len() == instance.types().len(), "each type of vehicle needs its units")?;
    let skips: Vec<_> = instance.optional().map(|(customer, _)| [customer as u32]).collect();
    let counts = instance.types().iter().map(|own| own.counts.clone().into_inner());
    let mut counts: Vec<_> =
        counts.chain((!skips.is_empty()).then_some((0, skips.len()))).collect();
    let pickups = instance
        .cargo()
        .has_pickups()
        .then(|| demands(instance, |at| instance.cargo().pickup(at)).into());
    let demands = Demands { pickups, ..demands(instance, |at| instance.demand(at)) };
    let needed = demands.routes_for(1..=instance.customers()) as usize;
    if let [(least, most)] = &mut counts[..] {
        *least = needed.min(*most).max(*least);
    }
    let shared = &Shared { certificate, goes_on, demands, counts };
    shared.check_claims(memory)?;
    if certificate.bound <= 0
        || certificate.stages.is_empty()
            && certificate.bound <= degree_bound(instance, goes_on)? + fixed_costs(instance)
    {
        return Ok(());
    }
    let (mut settings, mut left) = (Vec::new(), Vec::new());
    for (block, (VehicleType { routing, tariff, .. }, units)) in
        instance.types().iter().zip(types).enumerate()
    {
        let clock = Clock::of(routing, units.departure)?;
        settings.push(Setting::new(
            (shared, block),
            (routing, Costs::Tariff(*tariff)),
            (clock, *units, *second_resource),
        )?);
        left.push(Left::Arcs(Graph::complete(instance.customers()).into()));
    }
    if !skips.is_empty() {
        // Its routes are listed from the start, so its resources play no part.
        settings.push(Setting {
            block: settings.len(),
            costs: Costs::Prizes(instance),
            clusters: None,
            ..settings[0].clone()
        });
        left.push(Left::Routes(skips.iter().map(|route| &route[..]).collect()));
    }
    check_nodes((&settings, None), Known { left, needed, memory: memory.clone().into() })
}

fn demands(instance: &Vrp, load: impl Fn(usize) -> u64) -> Demands {
    let vehicles = instance.types().iter().map(|own| (own.routing.capacity(), *own.counts.end()));
    let mut vehicles: Vec<_> = vehicles.collect();
    let capacity = vehicles.iter().map(|&(capacity, _)| capacity).fold(1, u64::max);
    let of_location: Vec<_> = (0..=instance.customers()).map(|at| load(at).min(capacity)).collect();
    let heaviest = instance.optional().map(|(customer, _)| of_location[customer]).max();
    vehicles.extend(heaviest.map(|demand| (demand, instance.optional().count())));
    Demands { of_location, capacity, vehicles, pickups: None }
}

/// Each edge is shared by its two ends. So a customer who is served costs at least half of an edge
/// into it and half of one out of it, both driven by one type.
fn degree_bound(instance: &Vrp, goes_on: GoesOn) -> Result<i64, Rejection> {
    let mut doubled = 0;
    for customer in 1..=instance.customers() {
        goes_on()?;
        let of_type = |VehicleType { routing, tariff, .. }: &VehicleType| {
            let others = || (0..routing.locations()).filter(|&other| other != customer);
            let into = others().map(|tail| routing.cost(tail, customer)).min().unwrap_or(0);
            let out = others().map(|head| routing.cost(customer, head)).min().unwrap_or(0);
            tariff.of_edge(into) + tariff.of_edge(out)
        };
        let left_out = instance.prize(customer).map(|prize| 2 * prize);
        doubled += instance.types().iter().map(of_type).chain(left_out).min().unwrap_or(0);
    }
    Ok(doubled / 2)
}

/// Those of the routes that the only type needs, to drive to each required customer and serve it.
fn fixed_costs(instance: &Vrp) -> i64 {
    let [VehicleType { routing, tariff, .. }] = instance.types() else { return 0 };
    let Some(times) = routing.timetable() else { return 0 };
    let mut work = 0;
    for customer in (1..=instance.customers()).filter(|&at| instance.prize(at).is_none()) {
        let tails = (0..routing.locations()).filter(|&tail| tail != customer);
        let edge = tails.map(|tail| routing.cost(tail, customer)).min().unwrap_or(0);
        work += (times.travel(edge) + times.service(customer)) as u128;
    }
    let limits = [Some(times.horizon()), times.length(), times.duration()];
    let shift = limits.into_iter().flatten().min().unwrap_or(0).max(1) as u128;
    work.div_ceil(shift).min(instance.customers() as u128) as i64 * tariff.fixed
}
