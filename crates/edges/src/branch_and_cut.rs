//! A run on the edge relaxation, one short step at a time.

use std::sync::Arc;

use colim_core::{Incumbent, Limits, Settings, Stop};
use colim_diagram::FlowError;

use crate::context::Context;
use crate::program::Record;
use crate::relaxation::{Patience, Relaxation, State};
use crate::separation::Families;
use crate::tree::{NodeJournal, Tree};
use crate::worker::{Tour, Worker};
use crate::{Bound, Edge, Graph, Journal, Prices, Proof};

const NEIGHBOURS: usize = 10;
/// The first program has the edges to so many of them.
const FIRST_EDGES: usize = 4;
const BEFORE_BRANCHING: Patience = Patience { rounds: 8, share: 0.01, max_rounds: 1000 };
const WITHOUT_BRANCHING: Patience = Patience { rounds: 12, share: 0.005, max_rounds: 5000 };
/// Edges are fixed again once the gap is down to this share.
const REFIXING: f64 = 0.7;
/// Fixing is put off while more edges would be left.
const MAX_EDGES_LEFT: usize = 1 << 21;

enum Stage {
    Start,
    Root(Box<Relaxation>),
    Branches,
    Finished,
}

/// Branch-and-cut for the tours below the cutoff. It branches only if the settings say so.
pub struct BranchAndCut<'a> {
    graph: Graph<'a>,
    settings: Settings,
    incumbent: &'a Incumbent,
    limits: &'a Limits,
    neighbours: Vec<Vec<usize>>,
    stage: Stage,
    /// The best of the root, and the best that prices no comb.
    proof: Arc<Proof>,
    proof_without_combs: Option<Arc<Proof>>,
    fixings: Vec<Arc<Proof>>,
    gap_at_fixing: f64,
    tree: Option<Tree<Tour>>,
    workers: Vec<Worker>,
    latest: Vec<(Edge, f64, f64)>,
    /// The rounds of the root.
    pub rounds: usize,
    /// Those in force there.
    pub cuts: usize,
    /// That of all steps. Those side by side count once.
    pub work: u64,
}

/// The fields that a node needs, borrowed apart from the others.
macro_rules! context {
    ($run:expr) => {
        Context {
            graph: &$run.graph,
            settings: &$run.settings,
            incumbent: $run.incumbent,
            limits: $run.limits,
        }
    };
}

impl<'a> BranchAndCut<'a> {
    /// Finds the neighbours of each location, which give the first bound.
    pub fn new(
        graph: Graph<'a>,
        settings: Settings,
        incumbent: &'a Incumbent,
        limits: &'a Limits,
    ) -> Result<Self, Stop> {
        let neighbours = Prices::zero(&graph).nearest((&graph, limits), NEIGHBOURS)?;
        let seeds = (0..settings.threads as u64).map(|thread| settings.seed.wrapping_add(thread));
        Ok(Self {
            proof: Arc::new(Proof::of_nearest(&graph, &neighbours)),
            workers: seeds.map(Worker::new).collect(),
            graph,
            settings,
            incumbent,
            limits,
            neighbours,
            stage: Stage::Start,
            proof_without_combs: None,
            fixings: Vec::new(),
            gap_at_fixing: f64::INFINITY,
            tree: None,
            latest: Vec::new(),
            rounds: 0,
            cuts: 0,
            work: 0,
        })
    }

    /// The edges that are left.
    pub fn graph(&self) -> &Graph<'a> {
        &self.graph
    }

    /// By location: the heads of its cheapest edges, in order.
    pub fn neighbours(&self) -> &[Vec<usize>] {
        &self.neighbours
    }

    /// The best so far.
    pub fn bound(&self) -> Bound {
        let root = self.proof.bound();
        let bound = self.tree.as_ref().map_or(root, |tree| tree.bound().max(root));
        if bound.ticks >= self.graph.ceiling() { Bound::INFINITE } else { bound }
    }

    /// The nodes that have been taken up.
    pub fn nodes(&self) -> usize {
        self.tree.as_ref().map_or(0, |tree| tree.visits)
    }

    /// Whether a step would work on the root, which takes one thread.
    pub fn is_at_root(&self) -> bool {
        matches!(self.stage, Stage::Start | Stage::Root(_))
    }

    /// Whether no step is left.
    pub fn is_finished(&self) -> bool {
        matches!(self.stage, Stage::Finished)
    }

    /// In a directed graph: the best prices of the root before it took up combs. What each of their
    /// cuts still earns on the rest of a tour follows from the locations that are left.
    pub fn prices_without_combs(&self) -> Option<&Prices> {
        self.proof_without_combs.as_ref().map(|proof| &proof.prices)
    }

    /// The edges of the latest program, by their flow and then by their reduced cost.
    pub fn promising_edges(&self) -> Vec<Edge> {
        let mut edges = self.latest.clone();
        edges.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.2.total_cmp(&b.2)));
        edges.into_iter().map(|(edge, ..)| edge).collect()
    }

    /// Does a round at the root, or a node on each thread.
    pub fn step(&mut self) -> Result<(), Stop> {
        match self.advance() {
            Err(FlowError::Stopped(stop)) => return Err(stop),
            // What has been proved stays.
            Err(_) => self.stage = Stage::Finished,
            Ok(()) => {}
        }
        self.fix_edges()
    }

    fn advance(&mut self) -> Result<(), FlowError> {
        let context = context!(self);
        match &mut self.stage {
            Stage::Start => self.stage = Stage::Root(Box::new(self.root()?)),
            Stage::Root(root) => {
                let (before, worker) = (root.work(), &mut self.workers[0]);
                let state = root.round(context, &mut worker.separator);
                self.work += root.work() - before + std::mem::take(&mut worker.separator.work);
                if root.bound().unrounded > self.proof.bound().unrounded {
                    self.proof = root.proof.clone().unwrap_or(self.proof.clone());
                }
                (self.rounds, self.cuts) = (self.rounds + 1, root.program.cuts());
                self.latest = root.program.edges().collect();
                if state? != State::Changed {
                    self.leave_root()?;
                }
            }
            Stage::Branches => {
                let Some(tree) =
                    self.tree.as_mut().filter(|tree| !tree.is_finished(context.cutoff()))
                else {
                    self.stage = Stage::Finished;
                    return Ok(());
                };
                let visit = |worker: &mut Worker, node: &_| worker.visit(context, node);
                self.work +=
                    tree.step((context.cutoff(), self.limits), &mut self.workers, visit)?;
                let mut programs =
                    self.workers.iter_mut().map(|own| std::mem::take(&mut own.edges));
                if let Some(edges) = programs.find(|edges| !edges.is_empty()) {
                    self.latest = edges;
                }
            }
            Stage::Finished => {}
        }
        Ok(())
    }

    /// It starts from the best tour and the shortest edges.
    fn root(&self) -> Result<Relaxation, FlowError> {
        let (context, graph) = (context!(self), &self.graph);
        let best = self.incumbent.solution().map(|best| best.routes).unwrap_or_default();
        let stops: Vec<_> = best.iter().flat_map(|tour| tour.items()).chain([0]).collect();
        let of_tour = stops.iter().zip(stops.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]);
        let short = self.neighbours.iter().zip(0..).flat_map(|(heads, tail)| {
            heads.iter().take(FIRST_EDGES).map(move |&head| [tail, head])
        });
        let edges = of_tour.chain(short).map(|[tail, head]| graph.edge(tail, head));
        let edges = edges.filter(|&edge| graph.cost(edge) <= context.cutoff());
        let record =
            Record { edges: edges.map(|e| e.map(|end| end as u32)).collect(), ..Record::default() };
        let all = Families::of(context);
        let families = Families { combs: all.combs && !graph.is_directed, ..all };
        let patience = if self.settings.branching { BEFORE_BRANCHING } else { WITHOUT_BRANCHING };
        Relaxation::new(context, (&record, Vec::new()), families, patience)
    }

    /// Goes on with combs, or with branches, or not at all.
    fn leave_root(&mut self) -> Result<(), FlowError> {
        let context = context!(self);
        let Stage::Root(mut root) = std::mem::replace(&mut self.stage, Stage::Finished) else {
            return Ok(());
        };
        if self.graph.is_directed {
            self.proof_without_combs.get_or_insert(self.proof.clone());
        }
        if self.proof.bound().ticks >= context.cutoff() {
            return Ok(());
        }
        if root.resume_with(Families::of(context)) {
            self.stage = Stage::Root(root);
        } else if self.settings.branching {
            let visit = self.workers[0].split(context, &mut root)?;
            self.tree = Some(Tree::new(self.proof.bound(), visit, self.settings.certificate));
            (self.stage, self.gap_at_fixing) = (Stage::Branches, f64::INFINITY);
        }
        Ok(())
    }

    /// Drops the edges that no tour below the cutoff takes, if the gap has narrowed.
    pub fn fix_edges(&mut self) -> Result<(), Stop> {
        let (cutoff, bound) = (context!(self).cutoff(), self.proof.bound());
        let gap = cutoff as f64 - bound.unrounded;
        let is_due = self.rounds > 0 && gap < REFIXING * self.gap_at_fixing;
        if !self.settings.fixing || bound.ticks >= cutoff || !is_due {
            return Ok(());
        }
        self.gap_at_fixing = gap;
        let (slack, mut left) = (self.proof.slack(cutoff), 0);
        let mut heads = vec![Vec::new(); self.graph.locations()];
        self.proof.prices.price(&self.graph, self.limits, |[tail, head], reduced| {
            if i128::from(reduced) <= slack {
                heads[tail].push(head);
                left += 1;
            }
            left <= MAX_EDGES_LEFT
        })?;
        if left > MAX_EDGES_LEFT {
            return Ok(());
        }
        self.work += self.proof.prices.work(&self.graph);
        heads.iter_mut().for_each(|heads| heads.sort_unstable());
        self.graph.heads = Some(heads);
        if self.fixings.last().is_none_or(|last| !Arc::ptr_eq(last, &self.proof)) {
            self.fixings.push(self.proof.clone());
        }
        Ok(())
    }

    /// How the bound came about, if the settings ask for a certificate.
    pub fn into_journal(self) -> Journal {
        let mut nodes = self.tree.map_or(vec![NodeJournal::default()], |tree| tree.journal);
        nodes[0].proof = Some(self.proof);
        Journal { fixings: self.fixings, nodes }
    }
}
