//! What each thread of a run does.
//!
//! The root is priced on all threads, less one for the heuristic if no cost is given. Once two
//! nodes are open, each thread has a node of its own, and a heuristic that it gives a share.

use std::sync::mpsc;

use colim_core::{Error, Limits, Settings, Stop};
use colim_diagram::FlowError;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Formulation;
use crate::bounds::Bounds;
use crate::budget::Budget;
use crate::elimination::Elimination;
use crate::heuristic::RunningHeuristic;
use crate::improvement::{Improvement, Place};
use crate::node::Node;
use crate::tree::Tree;
use crate::worker::{Experience, Worker};

/// Pricing uses all threads of the pool that it is called in.
pub(crate) struct Threads<'a> {
    settings: &'a Settings,
    limits: &'a Limits,
    /// Whether the user has given a cost or a solution.
    is_aided: bool,
    /// For the root.
    pub shared: ThreadPool,
    /// Of one thread each. The heuristic has the first while the root is in work.
    single: Vec<ThreadPool>,
}

/// Stops the tree if its thread panics, so that the others do not wait for its node.
struct Watch<'a>(&'a Tree);

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop(Stop::Interrupted.into());
        }
    }
}

impl<'a> Threads<'a> {
    pub fn new(settings: &'a Settings, is_aided: bool, limits: &'a Limits) -> Result<Self, Error> {
        let pool = |threads| {
            let pool = ThreadPoolBuilder::new().num_threads(threads).build();
            pool.map_err(|error| Error::Solver(error.to_string()))
        };
        // With a good cost in hand, a thread does more for the gap by pricing.
        let for_heuristic = usize::from(settings.threads > 1 && !is_aided);
        let shares_tree = settings.threads > 1 && settings.branching;
        let single = if shares_tree { settings.threads } else { for_heuristic };
        let single = (0..single).map(|_| pool(1)).collect::<Result<_, _>>()?;
        Ok(Self {
            settings,
            limits,
            is_aided,
            shared: pool(settings.threads - for_heuristic)?,
            single,
        })
    }

    /// Runs the loop on the root, or on all of a `tree`.
    pub fn run(
        &self,
        formulation: &dyn Formulation,
        tree: Option<&Tree>,
        bounds: &mut Bounds,
    ) -> Result<(), FlowError> {
        let (&Self { settings, limits, is_aided, .. }, primal) = (self, bounds.primal);
        let mut budget = Budget::new(limits, settings.branching, formulation.constraints().items);
        budget.total = tree.map_or(0, Tree::work);
        let search = self.search(formulation, budget.total, bounds);
        let follows_flows = search.as_ref().is_some_and(|search| search.heuristic.follows_flows());
        std::thread::scope(|scope| {
            let place = match (search, self.single.first().filter(|_| !is_aided)) {
                (Some(search), Some(pool)) => {
                    let (sender, challengers) = mpsc::channel();
                    let run = move || search.run_on_thread(primal, challengers, limits);
                    scope.spawn(move || pool.install(run));
                    Place::Thread(sender)
                }
                (search, _) => search.map_or(Place::Nowhere, Place::Here),
            };
            let improvement =
                Improvement::new((formulation, place), settings, (is_aided, follows_flows), limits);
            let mut elimination =
                Elimination::new(improvement, (settings, budget), bounds, limits)?;
            let Some(tree) = tree else {
                let upper_bound = primal.incumbent.upper_bound();
                let mut root = Node::root(formulation, (settings, upper_bound), limits)?;
                let end = elimination.bound(&mut root);
                elimination.bounds.journal = elimination.bounds.completed_journal(&*root.diagram);
                return end;
            };
            let experience = Experience::new(formulation, &elimination, is_aided);
            let mut worker = Worker::new((tree, formulation), elimination, experience);
            while self.single.is_empty() || tree.waiting() < 2 {
                if !worker.step() {
                    return tree.result();
                }
            }
            // The heuristic's thread ends with this worker.
            let (elimination, experience) = worker.retire();
            let (bounds, budget) = elimination.retire();
            self.share((tree, formulation), (bounds, &budget), &experience);
            tree.result()
        })
    }

    /// Works on `tree` with every thread, each starting from what the first has learnt.
    fn share(
        &self,
        (tree, formulation): (&Tree, &dyn Formulation),
        (bounds, budget): (&Bounds, &Budget),
        experience: &Experience,
    ) {
        let Self { settings, limits, is_aided, .. } = *self;
        let work = |number: u64| {
            let (_watch, mut bounds) = (Watch(tree), bounds.clone());
            let search = self.search(formulation, budget.total + number, &bounds);
            let place = search.map_or(Place::Nowhere, Place::Here);
            let improvement =
                Improvement::new((formulation, place), settings, (is_aided, false), limits);
            match Elimination::new(improvement, (settings, budget.clone()), &mut bounds, limits) {
                Ok(elimination) => {
                    let mut worker =
                        Worker::new((tree, formulation), elimination, experience.clone());
                    while worker.step() {}
                }
                Err(stop) => tree.stop(stop.into()),
            }
        };
        std::thread::scope(|scope| {
            for (number, pool) in (0..).zip(&self.single) {
                scope.spawn(move || pool.install(|| work(number)));
            }
        });
    }

    /// A heuristic. After any `work` it has another seed, and starts from the best solution.
    fn search<'f>(
        &self,
        formulation: &'f dyn Formulation,
        work: u64,
        bounds: &Bounds,
    ) -> Option<RunningHeuristic<'f>> {
        let heuristic = formulation.heuristic(self.settings.seed.wrapping_add(work))?;
        let mut search = RunningHeuristic::new(heuristic, formulation.constraints().items);
        if work > 0 {
            search.adopt_best(bounds.primal);
        }
        Some(search)
    }
}
