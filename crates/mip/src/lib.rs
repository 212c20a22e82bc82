//! Bounds on binary programs, after Tjandraatmadja and van Hoeve.
//!
//! At a node of a tree, the pairs of values that no solution has are a *conflict graph*. Its
//! diagram bounds the node, and the constraints that it does not capture are propagated and priced.
//! colim's own tree also solves linear programs. Each bound is proved in integers.

mod assignment;
mod conflicts;
mod diagram;
mod domains;
mod knapsack;
mod linear;
#[cfg(feature = "scip")]
mod scip;
mod task;
mod tree;
mod worker;

use colim_core::{Error, Incumbent, Merging, Outcome, Run, SearchMethod, Settings};
use colim_instance::BinaryProgram;
use colim_search::{Bounds, check_width};

use task::Task;

/// Raises a lower bound on the objective in ticks, which is negated if the program maximises.
pub fn bound(program: &BinaryProgram, run: Run) -> Result<Outcome, Error> {
    let Run { settings, known, limits, observer, .. } = run;
    let (method, incumbent) = (settings.search, Incumbent::new(known));
    check_width(&settings)?;
    let merging = match settings.merging {
        Merging::Auto => Merging::BorderTies,
        chosen => chosen,
    };
    let settings = Settings { merging, ..settings };
    let task = Task::new(program, &settings, &incumbent, limits);
    let mut bounds = Bounds::new(&incumbent, observer);
    let end = match method {
        SearchMethod::Auto => tree::run(&task, &mut bounds),
        SearchMethod::Scip | SearchMethod::ScipAlone if !settings.branching => {
            return Err(Error::Usage("SCIP's tree is for `solve`".into()));
        }
        #[cfg(feature = "scip")]
        SearchMethod::Scip | SearchMethod::ScipAlone => scip::run(&task, &mut bounds)?,
        #[cfg(not(feature = "scip"))]
        SearchMethod::Scip | SearchMethod::ScipAlone => {
            return Err(Error::Usage("this build has no SCIP; see scripts/install-scip".into()));
        }
        _ => return Err(Error::Usage("a binary program takes auto, scip or scip-alone".into())),
    };
    Ok(bounds.outcome(end))
}
