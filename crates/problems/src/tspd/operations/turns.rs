//! The heuristic and the bound take turns. Those go by counted work, so one thread repeats its result.

use std::sync::Arc;

use colim_core::{Heuristic, INFINITE, Path, Progress, Stop};
use colim_diagram::FlowError;
use colim_edges::Bound;
use colim_edges::tree::{NodeJournal, Tree};
use colim_search::{Bounds, End};
use fastrand::Rng;

use super::branch_row::BranchRow;
use super::branching::Operations;
use super::context::Context;
use super::operation::Operation;
use super::prices::Proof;
use super::pricing::Pricer;
use super::program::{Program, Record};
use super::relaxation::{Patience, Relaxation, State};
use super::worker::Worker;
use super::{rounding, tour};
use crate::tspd::heuristic::Annealing;

const PATIENCE: Patience =
    Patience { rounds: 8, share: 0.02, violation: 0.02, lag: 0.05, proves: true };
/// The first program has the drives and flights among so many neighbours of each location.
const FIRST_NEIGHBOURS: usize = 5;
/// The heuristic gets this share of the bound's work while it finds better tours, and ever less from
/// then on. Up to so much work for each location, it counts as finding them.
const HEURISTIC_SHARE: f64 = 0.3;
const LEAST_HEURISTIC_SHARE: f64 = 0.05;
const FRESH_WORK: u64 = 3_000_000;
/// A turn of the heuristic has so much for each location.
const TURN: u64 = 100_000;
/// One annealing in so many starts from the best tour, and the others from a flow.
const FROM_THE_BEST: u64 = 4;

pub(super) struct Turns<'a> {
    context: Context<'a>,
    heuristic: Annealing<'a>,
    rng: Rng,
    /// Until it has settled.
    root: Option<Box<Relaxation<'a>>>,
    /// Its best.
    proof: Option<Arc<Proof>>,
    tree: Option<Tree<Operations>>,
    workers: Vec<Worker>,
    bound_work: u64,
    heuristic_work: u64,
    /// The latter when a better tour was last found, by any means, and the time of that tour.
    last_gain: (u64, i64),
}

impl<'a> Turns<'a> {
    pub fn new(context: Context<'a>, heuristic: Annealing<'a>) -> Self {
        let workers = (0..context.settings.threads).map(|_| Worker::default()).collect();
        let (rng, last_gain) = (Rng::with_seed(context.settings.seed), (0, INFINITE));
        let (root, proof, tree, bound_work, heuristic_work) = Default::default();
        Self {
            context,
            heuristic,
            rng,
            root,
            proof,
            tree,
            workers,
            bound_work,
            heuristic_work,
            last_gain,
        }
    }

    pub fn run(&mut self, bounds: &mut Bounds) -> Result<(), End> {
        let (context, mut outcome) = (self.context, self.start());
        loop {
            self.report(bounds)?;
            context.limits.check()?;
            let is_open =
                self.tree.as_ref().is_some_and(|tree| !tree.is_finished(context.cutoff()));
            match outcome {
                Err(FlowError::Stopped(stop)) => return Err(stop.into()),
                _ if self.is_heuristic_behind() => self.search(),
                Ok(()) if self.root.is_some() => outcome = self.refine_root(&mut bounds.progress),
                Ok(()) if is_open => self.branch()?,
                // If a program fails, what has been proved stays.
                _ => return Ok(()),
            }
        }
    }

    /// The first program has the best tour, and the shortest drives and flights.
    fn start(&mut self) -> Result<(), FlowError> {
        let Context { vehicles, neighbours, incumbent, .. } = self.context;
        let best = incumbent.solution().map(|best| best.routes).unwrap_or_default();
        let mut operations: Vec<_> = best.iter().flat_map(tour::operations).collect();
        for (at, near) in neighbours.iter().enumerate() {
            for (rank, &next) in near.iter().enumerate().take(FIRST_NEIGHBOURS) {
                let launches = near[..rank]
                    .iter()
                    .filter(|&&from| at != 0 && vehicles.instance.may_fly(from, at, next));
                operations.push(Operation::drive(at, next));
                operations
                    .extend(launches.map(|&launch| Operation::new(vec![launch, next], Some(at))));
            }
        }
        let record = Record {
            operations: operations.into_iter().map(Arc::new).collect(),
            ..Record::default()
        };
        let program = Program::new(self.context, &record, Vec::new())?;
        self.root =
            Some(Box::new(Relaxation::new(self.context, program, (Pricer::OF_ROOT, PATIENCE))));
        Ok(())
    }

    fn refine_root(&mut self, progress: &mut Progress) -> Result<(), FlowError> {
        let Some(mut root) = self.root.take() else { return Ok(()) };
        let (before, worker) = (root.work(), &mut self.workers[0]);
        let state = root.round(&mut worker.separator);
        self.bound_work += root.work() - before + std::mem::take(&mut worker.separator.work);
        self.proof.clone_from(&root.proof);
        worker.flow.clone_from(&root.flow);
        let [operations, cuts] = root.program.size();
        (progress.round, progress.arcs, progress.cuts) =
            (progress.round + 1, operations as u64, cuts);
        match state? {
            State::Changed => self.root = Some(root),
            State::Closed => {}
            State::Settled => {
                let visit = worker.split(self.context, &mut root)?;
                self.tree = Some(Tree::new(root.bound(), visit, self.context.settings.certificate));
            }
        }
        Ok(())
    }

    /// Each thread takes up a node.
    fn branch(&mut self) -> Result<(), Stop> {
        let context = Context { pool: None, ..self.context };
        if let Some(tree) = &mut self.tree {
            let visit = |worker: &mut Worker, node: &_| worker.visit(context, node);
            self.bound_work +=
                tree.step((context.cutoff(), context.limits), &mut self.workers, visit)?;
        }
        Ok(())
    }

    fn is_heuristic_behind(&self) -> bool {
        let fresh = self.last_gain.0.max(self.context.locations() as u64 * FRESH_WORK);
        let staleness = (self.heuristic_work as f64 / fresh as f64).max(1.0);
        let share = (HEURISTIC_SHARE / staleness.powi(2)).max(LEAST_HEURISTIC_SHARE);
        (self.heuristic_work as f64) < share * self.bound_work as f64
    }

    fn search(&mut self) {
        let (context, flow) = (self.context, &self.workers[0].flow);
        if let Some(best) = context.incumbent.solution() {
            self.heuristic.adopt(best.cost, || tour::order(&best.routes[0]));
        }
        if self.heuristic.lacks_a_start()
            && !self.heuristic.annealings.is_multiple_of(FROM_THE_BEST)
        {
            self.heuristic.suggest(rounding::order(context, flow, &mut self.rng));
        }
        let turn = TURN * context.locations() as u64;
        self.heuristic.improve(turn).into_iter().flatten().for_each(|found| context.offer(found));
        self.heuristic_work += turn;
        if context.cutoff() < self.last_gain.1 {
            self.last_gain = (self.heuristic_work, context.cutoff());
        }
    }

    fn report(&self, bounds: &mut Bounds) -> Result<(), End> {
        let root = self.proof.as_ref().map_or_else(Bound::default, |proof| proof.bound);
        let bound = self.tree.as_ref().map_or(root, |tree| tree.bound().max(root));
        let nodes = self.tree.as_ref().map_or(1, |tree| tree.visits);
        bounds.progress.nodes = if self.context.settings.branching { nodes } else { 0 };
        if bound.ticks >= self.context.ceiling() {
            return bounds.raise(INFINITE);
        }
        bounds.raise_with_fraction(bound.ticks, bound.unrounded)
    }

    /// The latest flow. Each path is one operation.
    pub fn flow(&self) -> Vec<(Path, f64)> {
        self.workers[0]
            .flow
            .iter()
            .map(|(operation, flow)| (tour::path(operation), *flow))
            .collect()
    }

    /// The nodes of the tree, the root first.
    pub fn into_journal(self) -> Vec<NodeJournal<BranchRow, Proof>> {
        let mut nodes = self.tree.map_or(vec![NodeJournal::default()], |tree| tree.journal);
        nodes[0].proof = self.proof;
        nodes
    }
}
