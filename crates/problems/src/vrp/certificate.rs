//! A run with a block for each type of vehicle, in the terms of the checker.

use colim_diagram::Cut;
use colim_engine::Journal;
use colim_instance::Vrp;
use colim_verify::{self as verify, Certificate, Count, Relaxation, Subject};

use super::Networks;
use crate::certificate::{Terms, assemble, memory};
use crate::cvrp::{self, CvrpNetwork};

/// The certificate for the `bound` that a run has reached.
pub fn certificate(instance: &Vrp, journal: Journal, bound: i64) -> Certificate {
    let relaxation = Relaxation::Fleet {
        types: Networks::new(instance).by_type.iter().map(CvrpNetwork::load_units).collect(),
        second_resource: journal.values().any(|node| node.has_secondary),
        memory: memory(&journal, instance.customers(), |edge| edge),
    };
    let terms = Terms { cut: &restate, branch: &restate_branch };
    let certificate = assemble((Subject::of_vrp(instance), relaxation), (&journal, bound), terms);
    Certificate { certificate_version: version(instance), ..certificate }
}

/// The first that has words for all of `instance`.
fn version(instance: &Vrp) -> u64 {
    let cargo = instance.cargo();
    let mut times = instance.types().iter().filter_map(|own| own.routing.timetable());
    let is_new = cargo.has_pickups()
        || cargo.has_backhauls()
        || !cargo.requests().is_empty()
        || times
            .any(|own| own.distance().is_some() || own.duration().is_some() || own.has_releases());
    if is_new { 5 } else { 4 }
}

fn restate_branch(row: &Cut) -> Option<(Count, i64)> {
    match *row {
        Cut::Assignment { block, item, is_served } => {
            Some((Count::Serves([block, item]), is_served.into()))
        }
        Cut::Weighted { ref weights, rhs, .. } => {
            let blocks = (0..weights.len()).filter(|&block| weights[block] != 0);
            Some((Count::Routes(blocks.collect()), rhs.abs()))
        }
        _ => cvrp::restate_branch(row),
    }
}

fn restate(cut: &Cut) -> Option<verify::Cut> {
    let Cut::Weighted { set, weights, rhs } = cut else { return cvrp::restate(cut) };
    let weights = weights.iter().map(|&weight| weight.try_into().ok()).collect::<Option<_>>()?;
    Some(verify::Cut::Weighted { set: set.clone(), weights, entries: *rhs })
}
