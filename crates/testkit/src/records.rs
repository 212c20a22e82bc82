//! A tree whose open nodes travel as bytes.

use colim_core::{Limits, Settings, Status};
use colim_engine::{Frontier, Problem, Report, explore};
use fastrand::Rng;

use crate::run;

/// After so many rounds, one run finishes the tree.
const ROUNDS: usize = 6;

/// Solves `problem` in rounds. Each deals the tree into parts, reads each back from its bytes,
/// works on a node or two of it, and merges them. No part may claim more than the `optimum`, and
/// the last run must find it. Returns that run, and how many nodes the rounds began with in all.
pub fn finish_in_parts(
    problem: &dyn Problem,
    settings: &Settings,
    optimum: Option<i64>,
    rng: &mut Rng,
) -> (Report, usize) {
    let work_on = |frontier: &mut Frontier, settings: &Settings, max_nodes| {
        run(settings, None, &Limits::default(), |run| explore(problem, run, frontier, max_nodes))
    };
    let (mut whole, mut count) = (Frontier::default(), 0);
    let mut bound = work_on(&mut whole, settings, 1).outcome.progress.lower_bound;
    for _ in 0..ROUNDS {
        count += whole.open_nodes();
        let parts = whole.split(rng.usize(1..4)).map(|mut part| {
            // With fixing a small instance has no branches, unless it begins in one.
            let own = Settings { fixing: settings.fixing || rng.u8(..4) == 0, ..settings.clone() };
            let (mut copy, nodes) = (Frontier::decode(&part.encode()).unwrap(), rng.usize(1..3));
            let there = work_on(&mut copy, &own, nodes).outcome;
            if settings.threads == 1 {
                let here = work_on(&mut part, &own, nodes).outcome;
                assert_eq!(there.progress.relaxation_bound, here.progress.relaxation_bound);
            }
            if let Some(optimum) = optimum {
                assert!((bound..=optimum).contains(&there.progress.lower_bound));
                assert_ne!(there.status, Status::Infeasible);
            }
            copy
        });
        whole = Frontier::merge(Vec::from_iter(parts));
        bound = work_on(&mut whole, settings, 0).outcome.progress.lower_bound;
    }
    // Settings that make small trees grow can also leave a node that no branch helps.
    let strong = Settings { fixing: true, refine: true, ..settings.clone() };
    let report = work_on(&mut whole, &strong, usize::MAX);
    let found = report.outcome.solution.as_ref().map(|solution| solution.cost);
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!((found, report.outcome.status, whole.open_nodes()), (optimum, status, 0));
    (report, count)
}
