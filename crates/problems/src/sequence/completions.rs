//! Completion bounds from the backward relaxation with Lagrangian multipliers, after Kinable, Cire
//! and van Hoeve. The search takes them as its rough bounds.
//!
//! The rest of a tour, read backwards, is a way from the root of the backward relaxation to a node.
//! So it costs at least the reduced distance of that node, and the prices that it is sure to earn.

use colim_core::{INFINITE, Limits, Settings, Stop};
use colim_diagram::explicit::UNREACHED;
use colim_diagram::{Cut, Explicit, Prices, Scale};
use colim_search::{Gain, Set};

use super::lagrangian::{LagrangianDual, Stage};
use super::network::Network;
use super::relaxation::{BackwardRelaxation, Levels, Node};
use super::state::State;

/// The work on each arc of a backward relaxation, until its first multipliers are known.
const FIRST_WORK_PER_ARC: u64 = 100;

pub(super) struct CompletionBounds<const W: usize> {
    levels: Levels,
    /// By customer: its least level, and from there on the reduced distance for each.
    distances: Vec<(i64, Vec<i64>)>,
    prices: Prices,
    cuts: Vec<(Set<W>, i64)>,
    /// The bound on a whole tour.
    pub strength: f64,
}

impl<const W: usize> CompletionBounds<W> {
    fn new(compiled: &Compiled, Stage { gain, prices, distances: by_node }: Stage) -> Self {
        let row = |&[least, greatest]: &[i64; 2]| {
            (least, vec![UNREACHED; (greatest - least + 1).max(0) as usize])
        };
        let mut distances: Vec<_> = compiled.ranges[1..].iter().map(row).collect();
        for (node, distance) in compiled.nodes.iter().zip(by_node) {
            if let Some(node) = node.filter(|node| node.at != 0) {
                let (least, row) = &mut distances[node.at as usize - 1];
                let entry = &mut row[(node.level - *least) as usize];
                *entry = distance.min(*entry);
            }
        }
        // A vehicle that is early can wait, so it also has the completions of later times.
        for (_, row) in distances.iter_mut().filter(|_| compiled.levels != Levels::Counted) {
            (1..row.len()).rev().for_each(|level| row[level - 1] = row[level - 1].min(row[level]));
        }
        let subtour = |(cut, price): &(std::sync::Arc<Cut>, i64)| match &**cut {
            Cut::Crossing { sets, .. } => Some((sets[0].iter().copied().collect(), *price)),
            _ => None,
        };
        let cuts = prices.of_cuts().iter().filter_map(subtour).collect();
        Self { levels: compiled.levels, distances, prices, cuts, strength: gain.unrounded }
    }

    /// The least that a way through the customers who are left earns, in fixed point.
    #[inline]
    pub fn earnings(&self, state: &State<W>) -> i64 {
        let spare = state.spare();
        let is_entered = |set: Set<W>| match spare {
            0 => set.meets(state.open),
            _ => (set & state.open).len() > spare,
        };
        let of_cuts = self.cuts.iter().map(|&(set, price)| if is_entered(set) { price } else { 0 });
        of_cuts.sum::<i64>()
            + state.least_sum(|open| self.prices.of_item(open))
            + self.prices.of_path()
    }

    /// The completion bound from `customer`, if it is the first of so many that are `left`.
    #[inline]
    pub fn bound(&self, customer: usize, (left, time): (u32, i64), earnings: i64) -> i64 {
        let level = match self.levels {
            Levels::Counted => left.into(),
            Levels::Timed(dropped) => time >> dropped,
        };
        let (least, row) = &self.distances[customer - 1];
        match row.get((level - least) as usize) {
            None | Some(&UNREACHED) => INFINITE,
            Some(distance) => self.prices.scale().ticks_rounded_up((distance + earnings).into()),
        }
    }
}

/// A backward relaxation that has been compiled.
struct Compiled {
    dual: LagrangianDual,
    levels: Levels,
    ranges: Vec<[i64; 2]>,
    /// By node.
    nodes: Vec<Option<Node>>,
    /// That of the last stage.
    cutoff: i64,
}

/// The backward relaxation, which is compiled only once the search has done as much work.
#[derive(Default)]
pub(super) struct LazyRelaxation<const W: usize> {
    /// Its levels and the work to compile it, if it is small enough. Chosen when first needed.
    pub plan: Option<Option<(Levels, u64)>>,
    compiled: Option<Compiled>,
}

impl<const W: usize> LazyRelaxation<W> {
    /// One more stage, if `work` allows it and it can gain something.
    pub fn step(
        &mut self,
        network: &Network<W>,
        (cutoff, work): (i64, u64),
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Option<(Gain, CompletionBounds<W>)>, Stop> {
        let plan =
            || BackwardRelaxation::choose(network).map(|s| (s.levels, FIRST_WORK_PER_ARC * s.arcs));
        let compiled = match &mut self.compiled {
            Some(compiled) => compiled,
            None => match *self.plan.get_or_insert_with(plan) {
                Some((levels, needed)) if needed <= work => {
                    self.compiled.insert(compile(network, (levels, cutoff), settings, limits)?)
                }
                _ => return Ok(None),
            },
        };
        if compiled.dual.work > work || compiled.dual.has_converged && compiled.cutoff == cutoff {
            return Ok(None);
        }
        let stage = compiled.dual.step(cutoff, limits)?;
        compiled.cutoff = cutoff;
        Ok(Some((stage.gain, CompletionBounds::new(compiled, stage))))
    }
}

fn compile<const W: usize>(
    network: &Network<W>,
    (levels, cutoff): (Levels, i64),
    settings: &Settings,
    limits: &Limits,
) -> Result<Compiled, Stop> {
    let relaxation = BackwardRelaxation::new(network, levels);
    let (diagram, nodes) = Explicit::compile_with_states(&relaxation, limits)?;
    let longest = network.edges().map(|(from, to)| network.cost(from, to)).fold(0, i64::max);
    let guesses: Vec<_> =
        network.reductions().iter().map(|[leaving, entering]| leaving + entering).collect();
    let start = (&guesses[1..], if cutoff < INFINITE { cutoff } else { guesses.iter().sum() });
    let dual = LagrangianDual::new(
        diagram,
        Scale::with_outliers(network.usual_cost, longest),
        start,
        settings,
    );
    Ok(Compiled { dual, levels, ranges: relaxation.ranges, nodes, cutoff: INFINITE })
}
