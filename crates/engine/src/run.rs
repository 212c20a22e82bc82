//! The threads of a run, and how it ends.

use std::sync::mpsc;

use colim_core::{Error, Incumbent, Limits, Outcome, Run, Settings, Status};
use colim_diagram::FlowError;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::bounds::Bounds;
use crate::elimination::Elimination;
use crate::improvement::{Improvement, Place};
use crate::node::Node;
use crate::primal::Primal;
use crate::search::Search;
use crate::tree::Tree;
use crate::{Form, Journal, OpenNode, Problem, settings};

/// The result of a run, and what it leaves behind.
#[derive(Clone, Debug)]
pub struct Report {
    /// The bounds, and the best solution.
    pub outcome: Outcome,
    /// How the bound came about, if the settings ask for a certificate.
    pub journal: Option<Journal>,
}

/// Open nodes, and how many nodes to work on.
type Task<'a> = (&'a mut Vec<OpenNode>, usize);

/// Raises a lower bound on `problem` until nothing is left to add or a limit is reached.
pub fn bound(problem: &dyn Problem, request: Run) -> Result<Report, Error> {
    supervise(problem, request, None)
}

/// Branches on up to `max_nodes` of the `nodes` and their descendants, and leaves in `nodes` all
/// that is still open.
///
/// Unless it is given the root, it speaks of a part of the tree: the least bound over all parts
/// holds for the problem, and a part is never optimal or infeasible.
pub fn explore(
    problem: &dyn Problem,
    mut request: Run,
    nodes: &mut Vec<OpenNode>,
    max_nodes: usize,
) -> Result<Report, Error> {
    // A node knows nothing of the solutions that fixing has dropped, so no bound may pass them.
    let upper_bounds = nodes.iter().filter_map(|node| node.upper_bound);
    request.known.upper_bound = upper_bounds.chain(request.known.upper_bound).min();
    request.settings.branching = true;
    let is_whole = nodes.iter().any(|node| node.branch.is_none());
    let mut report = supervise(problem, request, Some((nodes, max_nodes)))?;
    if !is_whole && matches!(report.outcome.status, Status::Optimal | Status::Infeasible) {
        report.outcome.status = Status::Converged;
    }
    Ok(report)
}

fn pool(threads: usize) -> Result<ThreadPool, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Solver(error.to_string()))
}

/// Runs the loop on a pool of threads, and tells the observer of its progress.
fn supervise(problem: &dyn Problem, request: Run, task: Option<Task>) -> Result<Report, Error> {
    let Run { ref settings, known, limits, observer } = request;
    settings::validate(settings).map_err(Error::Usage)?;
    let incumbent = Incumbent::new(known);
    // With a good cost in hand, a thread does more for the gap by pricing.
    let heuristic_has_thread = settings.threads > 1 && incumbent.upper_bound().is_none();
    // Its dives price too, and must do so on that thread alone.
    let heuristic_pool = heuristic_has_thread.then(|| pool(1)).transpose()?;
    let pool = pool(settings.threads - usize::from(heuristic_has_thread))?;

    let (sender, events) = mpsc::channel();
    let mut result = Err(Error::Solver("the run did not start".into()));
    pool.in_place_scope(|scope| {
        scope.spawn(|_| {
            let mut bounds = Bounds::new(Primal { problem, incumbent: &incumbent }, limits, sender);
            bounds.journal = settings.certificate.then(Journal::default);
            bounds.report();
            let end = run(problem, (settings, task), &mut bounds, heuristic_pool, limits);
            result = status(end)
                .map(|status| bounds.finish(status))
                .map(|(outcome, journal)| Report { outcome, journal });
        });
        events.iter().for_each(|progress| observer(&progress));
    });
    result
}

fn run(
    problem: &dyn Problem,
    (settings, task): (&Settings, Option<Task>),
    bounds: &mut Bounds,
    heuristic_pool: Option<ThreadPool>,
    limits: &Limits,
) -> Result<(), FlowError> {
    bounds.raise(problem.bound_without_tables(limits)?);
    bounds.report();
    let formulation = problem.formulate(limits)?;
    let rows = formulation.constraints();
    let needs_one_block = settings.certificate || settings::form(settings) == Form::Explicit;
    if needs_one_block && rows.blocks.len() > 1 {
        return Err(FlowError::SeveralBlocks);
    }
    bounds.cost_ceiling = formulation.cost_ceiling();
    let search =
        formulation.heuristic(settings.seed).map(|heuristic| Search::new(heuristic, rows.items));
    let follows_flows = search.as_ref().is_some_and(|search| search.heuristic.follows_flows());
    let (primal, is_aided) = (bounds.primal, bounds.primal.incumbent.upper_bound().is_some());
    std::thread::scope(|scope| {
        let place = match (search, heuristic_pool) {
            (Some(search), Some(pool)) => {
                let (sender, challengers) = mpsc::channel();

                scope.spawn(move || {
                    pool.install(|| search.run_on_thread(primal, challengers, limits))
                });
                Place::Thread(sender)
            }
            (search, _) => search.map_or(Place::Nowhere, Place::Here),
        };
        let improvement =
            Improvement::new((&*formulation, place), settings, (is_aided, follows_flows), limits);
        let mut elimination = Elimination::new(improvement, settings, bounds, limits)?;
        if let Some((nodes, max_nodes)) = task {
            return Tree::new(&*formulation, elimination).explore(nodes, max_nodes);
        } else if settings.branching {
            return Tree::new(&*formulation, elimination).solve();
        }
        let mut root =
            Node::root(&*formulation, (settings, primal.incumbent.upper_bound()), limits)?;
        let end = elimination.bound(&mut root);
        if let Some(journal) = &mut elimination.bounds.journal {
            journal.take_outline(&*root.diagram);
        }
        end
    })
}

fn status(end: Result<(), FlowError>) -> Result<Status, Error> {
    match end {
        // With no cuts to take back, a pricing pass fails only when prices or memory bits are at
        // the end of their range, so that nothing more can be added.
        Ok(()) | Err(FlowError::Closed | FlowError::PricingTooSlow) => Ok(Status::Converged),
        Err(FlowError::Stopped(stop)) => Ok(stop.into()),
        Err(error @ (FlowError::SeveralBlocks | FlowError::ForeignNode)) => {
            Err(Error::Usage(error.to_string()))
        }
        Err(error) => Err(Error::Solver(error.to_string())),
    }
}
