//! The loop at one node: solve, cut, and price.

use std::sync::Arc;

use colim_diagram::FlowError;

use crate::context::Context;
use crate::prices::Decision;
use crate::program::{Program, Record};
use crate::separation::{Families, Separator};
use crate::{Bound, Edge, NO_FLOW, Prices, Proof};

/// Pricing is due once the program has had this many times the work of a pass.
const WORK_PER_PRICING: u64 = 3;
/// An edge enters if its reduced cost is below minus this share of the mean edge.
const TOLERANCE: f64 = 1e-7;
/// In judging progress, the gap counts as at most this share of the bound.
const WIDEST_GAP: f64 = 0.05;
/// A program whose proof lags by this share of the gap lacks edges, so its progress says nothing.
const MAX_LAG: f64 = 0.2;

/// Cutting ends when so many `rounds` have closed less than this `share` of the gap.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub rounds: usize,
    pub share: f64,
    pub max_rounds: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    /// It has new cuts or edges.
    Changed,
    /// Nothing is left to add.
    Settled,
    /// Its bound has met the cutoff.
    Closed,
}

pub(crate) struct Relaxation {
    pub program: Program,
    pub decisions: Vec<Decision>,
    /// The best so far.
    pub proof: Option<Arc<Proof>>,
    families: Families,
    patience: Patience,
    /// The objective after each round since edges were last lacking.
    values: Vec<f64>,
    rounds: usize,
    /// From then on nothing is deleted, so the loop ends.
    has_stalled: bool,
    /// That of the program at which the next pass is due.
    next_pricing: u64,
    own_work: u64,
}

impl Relaxation {
    pub fn new(
        context: Context,
        (record, decisions): (&Record, Vec<Decision>),
        families: Families,
        patience: Patience,
    ) -> Result<Self, FlowError> {
        let program = Program::new(context, record, &decisions)?;
        let (proof, values, rounds, has_stalled, next_pricing, own_work) = Default::default();
        Ok(Self {
            program,
            decisions,
            proof,
            families,
            patience,
            values,
            rounds,
            has_stalled,
            next_pricing,
            own_work,
        })
    }

    pub fn work(&self) -> u64 {
        self.program.work + self.own_work
    }

    pub fn bound(&self) -> Bound {
        self.proof.as_ref().map_or_else(Bound::default, |proof| proof.bound())
    }

    /// Goes on with other `families`. Returns whether they differ.
    pub fn resume_with(&mut self, families: Families) -> bool {
        (self.values, self.has_stalled) = (Vec::new(), false);
        std::mem::replace(&mut self.families, families) != families
    }

    pub fn round(
        &mut self,
        context: Context,
        separator: &mut Separator,
    ) -> Result<State, FlowError> {
        let value = self.program.solve(context)?;
        let flow = self.program.flow();
        let is_integral = flow.iter().all(|&(_, flow)| flow > 1.0 - NO_FLOW);
        if is_integral && let Some(tour) = context.graph.tour(flow.iter().map(|own| own.0)) {
            context.offer(tour);
        }
        self.note(context, value);

        let families = match self.has_stalled {
            _ if is_integral && context.settings.branching => Families::SUBTOURS,
            true if self.families.subtours => {
                Families { only_deep: !is_integral, ..Families::SUBTOURS }
            }
            _ => self.families,
        };
        let may_close = value > context.cutoff() as f64 - 0.999;
        let mut cuts = Vec::new();
        if !may_close {
            cuts = separator.separate(context, (&self.program, flow), families)?;
        }
        let mut edges = Vec::new();
        if cuts.is_empty() || self.program.work >= self.next_pricing {
            edges = self.price(context, self.program.prices(context.graph))?;
            if self.bound().ticks >= context.cutoff() {
                return Ok(State::Closed);
            }
            if value - self.bound().unrounded > MAX_LAG * gap(context, value) {
                self.values.clear();
            }
        }
        if cuts.is_empty() && edges.is_empty() {
            return Ok(State::Settled);
        }
        if !self.has_stalled {
            separator.remember(self.program.purge(&self.decisions)?);
        }
        self.program.add_edges(context.graph, edges.into_iter())?;
        self.program.add_cuts(context.graph, cuts.into_iter())?;
        Ok(State::Changed)
    }

    fn note(&mut self, context: Context, value: f64) {
        let Patience { rounds, share, max_rounds } = self.patience;
        let earlier = self.values.len().checked_sub(rounds).map(|round| self.values[round]);
        self.values.push(value);
        self.rounds += 1;
        self.has_stalled |= self.rounds > max_rounds
            || earlier.is_some_and(|earlier| value - earlier < share * gap(context, value));
    }

    /// Proves a bound with `prices`. Returns the best of the edges that the program lacks.
    pub fn price(&mut self, context: Context, prices: Prices) -> Result<Vec<Edge>, FlowError> {
        let Context { graph, limits, .. } = context;
        let (work, room) = (prices.work(graph), graph.locations().max(100));
        self.own_work += work;
        self.next_pricing = self.program.work + WORK_PER_PRICING * work;
        let mean = context.cutoff() as f64 / graph.locations() as f64;
        let mut worst = -(TOLERANCE * mean * f64::from(1 << prices.shift)) as i64;
        let mut lacking = Vec::new();
        let proof = prices.prove((graph, &self.decisions), limits, |edge, reduced| {
            if reduced < worst && !self.program.has_edge(edge) {
                lacking.push((reduced, edge));
                if lacking.len() == 32 * room {
                    worst = lacking.select_nth_unstable(16 * room).1.0;
                    lacking.truncate(16 * room);
                }
            }
        })?;
        if self.proof.is_none() || proof.bound().unrounded > self.bound().unrounded {
            self.proof = Some(Arc::new(proof));
        }
        Ok(spread(lacking, graph.locations(), room))
    }
}

fn gap(context: Context, value: f64) -> f64 {
    (context.cutoff() as f64 - value).min(WIDEST_GAP * value).max(1.0)
}

/// The best `room` of the `edges`, with few at any one location: those would do the same job.
fn spread(mut edges: Vec<(i64, Edge)>, locations: usize, room: usize) -> Vec<Edge> {
    edges.sort_unstable();
    let mut degrees = vec![0; locations];
    let fits = |edge: &Edge| {
        let fits = edge.iter().all(|&end| degrees[end] < 4);
        edge.iter().for_each(|&end| degrees[end] += usize::from(fits));
        fits
    };
    edges.into_iter().map(|(_, edge)| edge).filter(fits).take(room).collect()
}
