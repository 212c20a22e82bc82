//! The best order of a set of items.
//!
//! A relaxed diagram forgets which items are done, and Lagrangian multipliers make up for that. It
//! *guides* an exact search: it has the only paths worth following, and their completion bounds.
//! The two take turns with a local search, by counted work.

mod a_star;
mod annealing;
mod compile;
mod diagram;
mod guide;
mod memory;
mod model;
mod multipliers;
mod prices;
mod program;
mod soft_bound;
mod swaps;
#[cfg(test)]
mod tests;
mod turns;

use colim_core::{Error, Incumbent, Outcome, Run, SearchMethod, Settings};

use crate::{Bounds, Search};
pub use model::{Relaxation, Relaxed, Sequencing, best_start, coarsened, exact};
use program::Guided;
use turns::Turns;

const MAX_ITEMS: usize = 1_023;

/// Raises a lower bound on the sequences of `model`, until the settings or the limits end that.
pub fn sequence<M: Sequencing>(model: &M, run: Run) -> Result<Outcome, Error> {
    match model.items() {
        ..128 => sequence_with::<M, 2>(model, run),
        128..256 => sequence_with::<M, 4>(model, run),
        256..=MAX_ITEMS => sequence_with::<M, 16>(model, run),
        _ => Err(Error::Usage(format!("a sequence has at most {MAX_ITEMS} items"))),
    }
}

fn sequence_with<M: Sequencing, const W: usize>(model: &M, run: Run) -> Result<Outcome, Error> {
    let Run { ref settings, known, limits, observer, .. } = run;
    let merges = model.starts().first().is_some_and(|start| model.merge(start, start).is_some());
    let is_a_star = settings.search == SearchMethod::AStar && merges;
    let method = if is_a_star { SearchMethod::Beam } else { settings.search };
    let incumbent = &Incumbent::new(known);
    let program = Guided::<M, W>::new(model, incumbent);
    let mut search =
        Search::new(program, Settings { search: method, ..settings.clone() }, incumbent, limits)?;
    let mut bounds = Bounds::new(incumbent, observer);
    let is_beam = matches!(method, SearchMethod::Auto | SearchMethod::Beam);
    let end = if is_a_star || if settings.branching { is_beam } else { settings.width.is_none() } {
        Turns::new(search, settings, incumbent, limits).run(is_a_star, &mut bounds)
    } else {
        search.run(&mut bounds)
    };
    Ok(bounds.outcome(end))
}
