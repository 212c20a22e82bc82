//! A run on a CVRP, in the terms of the checker.

use colim_diagram::Cut;
use colim_engine::Journal;
use colim_instance::Cvrp;
use colim_verify::{self as verify, Certificate, Count, LoadUnits, Relaxation, Subject};

use super::CvrpNetwork;
use crate::certificate::{Terms, assemble, memory};

/// The certificate for the `bound` that a run has reached.
pub fn certificate(instance: &Cvrp, journal: Journal, bound: i64) -> Certificate {
    let memory = memory(&journal, instance.locations() - 1, |edge| edge);
    let second_resource = journal.values().any(|node| node.has_secondary);
    let LoadUnits { timed, departure, load_unit, .. } = CvrpNetwork::new(instance).load_units();
    let relaxation = Relaxation::Routes { timed, departure, load_unit, second_resource, memory };
    let terms = Terms { cut: &restate, branch: &restate_branch };
    assemble((Subject::of_cvrp(instance), relaxation), (&journal, bound), terms)
}

pub(crate) fn restate_branch(row: &Cut) -> Option<(Count, i64)> {
    match (row, row.entered_sets().0) {
        (Cut::Confined { entries, .. } | Cut::Crossing { entries, .. }, [set]) => {
            Some((Count::Entries(set.clone()), *entries))
        }
        _ => None,
    }
}

pub(crate) fn restate(cut: &Cut) -> Option<verify::Cut> {
    Some(match *cut {
        Cut::Crossing { ref sets, entries } => match sets.split_first()? {
            (set, []) => verify::Cut::Capacity { set: set.clone(), entries },
            (handle, teeth) => {
                verify::Cut::Comb { handle: handle.clone(), teeth: teeth.to_vec(), entries }
            }
        },
        Cut::RankOne(ref cut) => {
            let mut weights = cut.rows.clone();
            weights.sort_unstable();
            let memory = cut.memory.as_ref().map(|edges| edges.iter().map(|&e| e.into()).collect());
            verify::Cut::RankOne {
                weights,
                denominator: cut.denominator,
                limit: cut.limit(),
                memory,
            }
        }
        _ => return None,
    })
}
