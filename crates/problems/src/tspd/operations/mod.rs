//! Branch-cut-and-price on operations: the default method.
//!
//! The diagram has one node for each location, and an arc for each operation, so it has no layers.
//! Its flow problem is a linear program on a few operations, and pricing finds the others. Subtour
//! cuts connect the flow. The objective is never reported: each bound comes from whole prices and
//! a complete pass.

mod branch_row;
mod branching;
mod bucket;
mod certificate;
mod context;
mod costs;
mod counts;
mod cut;
mod labelling;
mod memory;
mod operation;
mod prices;
mod pricing;
mod program;
mod relaxation;
mod rounding;
mod separation;
mod states;
#[cfg(test)]
mod tests;
mod tour;
mod turns;
mod worker;

use colim_core::{CutFamilies, Error, Heuristic, Incumbent, Outcome, Run, Settings, Status};
use colim_search::Bounds;
use colim_verify::Certificate;
use rayon::ThreadPoolBuilder;

use super::TruckAndDrone;
use super::heuristic::Annealing;
use context::Context;
use memory::Memory;
use turns::Turns;

/// Less flow than this is none.
const NO_FLOW: f64 = 1e-6;
/// That of the heuristic before the first program, for each customer.
const FIRST_WORK: u64 = 100_000;

/// Whether `run` leaves the method open. The other choices, and checkpoints, are those of the
/// diagram of whole tours.
pub(super) fn suits(run: &Run) -> bool {
    let Settings { seed, branching, certificate, threads, cuts, .. } = run.settings;
    let cuts = cuts.filter(|&cuts| cuts == CutFamilies::CAPACITY);
    let default = Settings { seed, branching, certificate, threads, cuts, ..Settings::default() };
    run.store.is_none() && run.settings == default
}

/// Raises a lower bound on the time that `vehicles` needs, until it meets the best tour or a limit
/// is reached. Returns its certificate if the settings ask for one.
pub fn bound(
    vehicles: &TruckAndDrone,
    Run { ref settings, known, limits, observer, .. }: Run,
) -> Result<(Outcome, Option<Certificate>), Error> {
    let pool = (settings.threads > 1)
        .then(|| ThreadPoolBuilder::new().num_threads(settings.threads).build());
    let pool = pool.transpose().map_err(|error| Error::Solver(error.to_string()))?;
    let (incumbent, neighbours) = (&Incumbent::new(known), &vehicles.neighbours());
    let mut bounds = Bounds::new(incumbent, observer);
    let start = bounds.raise(vehicles.effort_bound());

    let (memory, borders) = (&Memory::new(neighbours), &counts::borders(vehicles, neighbours));
    let mut context = Context {
        vehicles,
        neighbours,
        memory,
        borders,
        shift: 0,
        settings,
        incumbent,
        limits,
        pool: pool.as_ref(),
    };
    let mut heuristic = Annealing::new(vehicles, neighbours, settings.seed);
    let first = heuristic.improve(FIRST_WORK * vehicles.customers() as u64);
    first.into_iter().flatten().for_each(|tour| context.offer(tour));
    context.shift = context.finest_shift();

    let mut turns = Turns::new(context, heuristic);
    let end = start.and_then(|()| turns.run(&mut bounds));
    let mut outcome = Outcome { flow: turns.flow(), ..bounds.outcome(end) };
    // A cost that the user has given may hold the bound down.
    if outcome.solution.is_none() && outcome.progress.lower_bound >= context.ceiling() {
        outcome.status = Status::Infeasible;
    }
    let assemble =
        || certificate::assemble(context, &turns.into_journal(), outcome.progress.lower_bound);
    let certificate = (settings.certificate && outcome.status != Status::Infeasible).then(assemble);
    Ok((outcome, certificate))
}
