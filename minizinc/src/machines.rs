//! A diagram for each machine whose jobs must not overlap.

use colim_propagate::{Disjunctive, Jobs, Layer, Store};

use crate::Options;
use crate::flatzinc::Call;
use crate::host::{Allowance, Integer, Posting};
use crate::terms::{Terms, constants};

const MAX_JOBS: usize = 1_024;
/// The host has good filters of its own for a machine without setup times, and nothing for one with.
/// Failures earn nothing, since the host learns little from the explanations of these.
const WITHOUT_SETUPS: Allowance = Allowance { work: 1_000_000, reward: 0 };
const WITH_SETUPS: Allowance = Allowance { work: 4_000_000_000, reward: 0 };

/// `None` if `call` is no such constraint, or is beyond the filter's limits.
pub fn posting(call: &Call, terms: &Terms, options: &Options) -> Option<Posting> {
    let (order, starts, durations, setups) = match (&*call.id.to_string(), &call.args[..]) {
        ("huub_disjunctive_strict", [starts, durations]) => (vec![], starts, durations, None),
        ("colim_disjunctive", [order, starts, durations, setups, cost]) => {
            let setups = (constants(setups)?, terms.integer(cost)?);
            (terms.integers(order)?, starts, durations, Some(setups))
        }
        _ => return None,
    };
    let (starts, durations) = (terms.integers(starts)?, constants(durations)?);
    let (count, first) = (starts.len(), order.len());
    let times = setups.iter().flat_map(|(times, _)| times).chain(&durations);
    let is_in_shape = durations.len() == count
        && setups.as_ref().is_none_or(|(times, _)| first == count && times.len() == count * count);
    if !(2..=MAX_JOBS).contains(&count) || !is_in_shape || times.clone().any(|&time| time < 0) {
        return None;
    }
    let order = Vec::from_iter(order.into_iter().map(|job| job + -1));
    let layers =
        if setups.is_some() { layers(&order, terms)? } else { Disjunctive::positions(count) };
    let jobs = Jobs {
        starts: (first..first + count).collect(),
        durations,
        setups: setups.as_ref().map(|(times, _)| times.chunks(count).map(Vec::from).collect()),
        cost: setups.is_some().then_some(first + count),
    };
    let mut store = Store::new(layers.clone(), options.width());
    store.add(Disjunctive::new(&layers, jobs));
    let (allowance, trials) =
        if setups.is_some() { (WITH_SETUPS, 0) } else { (WITHOUT_SETUPS, 16) };
    Some(Posting {
        description: format!("a diagram of the orders of {count} jobs"),
        filter: Box::new(store),
        variables: order.into_iter().chain(starts).chain(setups.map(|(_, cost)| cost)).collect(),
        layers: first,
        trials,
        allowance: options.width.is_none().then_some(allowance),
    })
}

/// `None` unless their values are exactly the jobs.
fn layers(order: &[Integer], terms: &Terms) -> Option<Vec<Layer>> {
    let (mut layers, mut is_seen) = (Vec::new(), vec![false; order.len()]);
    for (at, &variable) in order.iter().enumerate() {
        let values = terms.is_layer(variable).then(|| terms.values(variable))?;
        for &job in &values {
            *is_seen.get_mut(usize::try_from(job).ok()?)? = true;
        }
        layers.push(Layer { variable: Some(at), values });
    }
    is_seen.iter().all(|&own| own).then_some(layers)
}
