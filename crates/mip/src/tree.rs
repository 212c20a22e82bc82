//! colim's own tree, beside which the diagrams of the root keep widening.

use colim_edges::tree::{Tree, Visit};
use colim_search::{Bounds, End, MAX_WIDTH};

use crate::assignment::Assignment;
use crate::diagram;
use crate::task::Task;
use crate::worker::{Record, Worker};

const WIDENING: usize = 4;
/// A wider diagram waits until the tree has had this many times the work of the last one.
const TREE_SHARE: u64 = 40;

pub fn run(task: &Task, bounds: &mut Bounds) -> Result<(), End> {
    task.report(bounds, task.floor())?;
    let mut workers = Vec::from_iter((0..task.settings.threads).map(|_| Worker::new(task)));
    let root = workers[0].visit((&Record::default(), None), |bound| {
        // The end of the run is noticed below.
        let _ = task.report(bounds, bound);
    });
    task.limits.check()?;
    let root = root.unwrap_or(Visit::STUCK);
    if let Some((bound, _)) = root.proof {
        task.report(bounds, bound)?;
    }
    let mut widening = Widening::new(task, root.work);
    let (mut tree, mut work) = (Tree::new(task.floor(), root, false), 0);
    loop {
        bounds.progress.arcs = bounds.progress.arcs.max(workers[0].arcs);
        bounds.progress.nodes = if task.settings.branching { tree.visits } else { 0 };
        task.report(bounds, tree.bound())?;
        let branches = task.settings.branching && !tree.is_finished(task.cutoff());
        if widening.next.is_some() && (!branches || work > TREE_SHARE * widening.work) {
            widening.step(bounds)?;
        } else if branches {
            work += tree.step((task.cutoff(), task.limits), &mut workers, |worker, node| {
                worker.visit((&node.record, node.decisions.last().copied()), |_| ())
            })?;
        } else {
            return Ok(());
        }
    }
}

/// Wider diagrams of the root find better solutions, and close some programs by themselves.
struct Widening<'a> {
    task: &'a Task<'a>,
    /// The root and its next width, if there is one.
    next: Option<(Assignment, usize)>,
    /// That of the last.
    work: u64,
}

impl<'a> Widening<'a> {
    fn new(task: &'a Task<'a>, work: u64) -> Self {
        let root = Assignment::new(task, vec![None; task.costs.len()]);
        let next = root.filter(|_| task.settings.width.is_none()).map(|root| {
            let width = WIDENING * diagram::width(task, &root);
            (root, width)
        });
        Self { task, next, work }
    }

    fn step(&mut self, bounds: &mut Bounds) -> Result<(), End> {
        let Some((root, width)) = self.next.take() else { return Ok(()) };
        let Some(finding) = diagram::bound(self.task, &root, width)? else { return Ok(()) };
        self.next = (WIDENING * width <= MAX_WIDTH).then_some((root, WIDENING * width));
        self.work = finding.work;
        (bounds.progress.round, bounds.progress.arcs) = (bounds.progress.round + 1, finding.arcs);
        self.task.report(bounds, finding.bound)
    }
}
