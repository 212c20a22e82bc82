//! One vehicle that visits every location, with precedences, time windows or loads.
//!
//! Two methods bound it. One is branch-and-cut on the edge relaxation. The other is a search on the
//! exact dynamic program, whose rough bounds come from the prices of the edges, and from a backward
//! relaxation that forgets what has been visited and makes up for that with multipliers.

mod certificate;
mod completions;
mod edge_prices;
mod edges;
mod heuristics;
mod lagrangian;
pub(crate) mod network;
pub(crate) mod problem;
mod program;
mod relaxation;
mod state;
#[cfg(test)]
mod tests;
mod turns;

use colim_core::{Error, Incumbent, Outcome, Run, SearchMethod, Settings};
use colim_edges::{BranchAndCut, Journal};
use colim_instance::{MAX_SEQUENCE_LOCATIONS, Sequence};
use colim_search::{Bounds, End, Search};
use colim_verify::Certificate;

use edges::Edges;
use heuristics::Heuristics;
use program::TourProgram;
use turns::Turns;

/// Raises a lower bound on the cost of a tour. Returns its certificate if the settings ask for one.
pub fn bound(sequence: &Sequence, run: Run) -> Result<(Outcome, Option<Certificate>), Error> {
    match sequence.routing().locations().div_ceil(64) {
        1 => bound_with::<1>(sequence, run),
        2 => bound_with::<2>(sequence, run),
        3..=4 => bound_with::<4>(sequence, run),
        5..=8 => bound_with::<8>(sequence, run),
        _ => bound_with::<16>(sequence, run),
    }
}

/// The sets of the dynamic program have `W` words, if the instance is small enough to have one.
fn bound_with<const W: usize>(
    sequence: &Sequence,
    run: Run,
) -> Result<(Outcome, Option<Certificate>), Error> {
    let program =
        (sequence.routing().locations() <= 64 * W).then(|| TourProgram::<W>::new(sequence));
    let refuse = |cause: &str| Err(Error::Usage(cause.into()));
    match (run.settings.search, run.settings.width, program) {
        _ if run.settings.certificate && sequence.routing().windows().is_some() => {
            refuse("a tour with time windows has no certificates")
        }
        _ if run.settings.certificate && sequence.loads().is_some() => {
            refuse("a tour with a capacity has no certificates")
        }
        (SearchMethod::Auto | SearchMethod::BranchAndCut, None, program) => {
            in_turns(sequence, program, run)
        }
        (SearchMethod::BranchAndCut, ..) => refuse("branch-and-cut has no width"),
        _ if run.settings.certificate => refuse("a search on diagrams has no certificates"),
        (.., Some(program)) => Ok((colim_search::search(program, run)?, None)),
        (.., None) => refuse(&format!(
            "a search on diagrams is for at most {MAX_SEQUENCE_LOCATIONS} locations"
        )),
    }
}

fn in_turns<const W: usize>(
    sequence: &Sequence,
    program: Option<TourProgram<W>>,
    Run { ref settings, known, limits, observer, .. }: Run,
) -> Result<(Outcome, Option<Certificate>), Error> {
    let (routing, incumbent) = (sequence.routing(), &Incumbent::new(known));
    let edges = Edges::new(sequence, program.as_ref().map(|program| &program.network));
    let cost = |from, to| routing.cost(from, to);
    let (graph, touring) = (edges.graph(), edges.touring(&cost));
    let is_directed = graph.is_directed();
    let has_diagrams = settings.search == SearchMethod::Auto && !settings.certificate;
    let search = |program| Search::new(program, settings.clone(), incumbent, limits);
    let diagrams = program.filter(|_| has_diagrams).map(search).transpose()?;
    // Windows cut off tours that the edges know nothing of, so diagrams do their branching.
    let branching = settings.branching && (routing.windows().is_none() || !has_diagrams);

    let (mut bounds, mut journal) = (Bounds::new(incumbent, observer), Journal::default());
    let run = || -> Result<(), End> {
        bounds.raise(0)?;
        let relaxation = BranchAndCut::new(
            graph,
            Settings { branching, ..settings.clone() },
            incumbent,
            limits,
        )?;
        let heuristics = Heuristics::new(
            (&edges, &touring),
            relaxation.neighbours(),
            (incumbent, settings.seed),
        );
        let mut turns =
            Turns { settings, incumbent, limits, heuristics, edges: relaxation, diagrams };
        let end = turns.run(&mut bounds);
        journal = turns.edges.into_journal();
        end
    };
    let end = run();
    let outcome = bounds.outcome(end);
    let assemble =
        || certificate::assemble(sequence, (&journal, is_directed), outcome.progress.lower_bound);
    let certificate = settings.certificate.then(assemble);
    Ok((outcome, certificate))
}
