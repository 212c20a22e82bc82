//! Strong branching: which split raises the flow most on both sides.

use colim_cuts::Split;
use colim_diagram::{Cut, Flow, FlowError, Limits, Path};
use colim_flow::Probe;
use rustc_hash::FxHashMap;

use crate::Formulation;
use crate::budget::Budget;
use crate::knob;
use crate::node::Node;
use crate::standing::Standing;

/// The LP that tries the splits has this many paths for each row.
const PATHS_PER_ROW: usize = 4;
/// The first trials of a node get this share of the work that it has had, within these counts.
const MIN_TRIALS: usize = 8;
const MAX_TRIALS: usize = 100;
/// The best few are tried again, to the end.
const FINALISTS: usize = 4;
const FINAL_ITERATIONS: u64 = 1000;
/// A side that gains nothing counts as gaining this share of the gap.
const LEAST_GAIN: f64 = 1e-3;

pub(crate) struct Brancher<'a> {
    formulation: &'a dyn Formulation,
    /// By the second side of a split: its score when it was last tried.
    scores: FxHashMap<Cut, f64>,
    /// The work of the run after the last choice.
    work: u64,
}

impl<'a> Brancher<'a> {
    pub fn new(formulation: &'a dyn Formulation) -> Self {
        Self { formulation, scores: FxHashMap::default(), work: 0 }
    }

    /// The two sides of the best split, unless the flow is whole.
    pub fn choose(
        &mut self,
        node: &Node,
        flow: &Flow,
        (standing, budget): (&Standing, &mut Budget),
        limits: &Limits,
    ) -> Result<Option<[Cut; 2]>, FlowError> {
        let t0 = limits.elapsed();
        let prices = flow.multipliers.carried_to(&node.constraints);
        let trifle = knob("TRIFLE", 0.0) * standing.gap() * node.constraints.scale.real_per_tick();
        let priced = prices.of_cuts().filter(|&(_, price)| price > trifle);
        let cuts = priced.map(|(cut, _)| cut.clone()).collect();
        let rows = &colim_diagram::Constraints { cuts, ..node.constraints.clone() };
        let gap = standing.gap().min(standing.here.bound.unrounded) * rows.scale.real_per_tick();
        let paths =
            node.method.paths(flow, knob("PPR", PATHS_PER_ROW as f64) as usize * rows.rows());
        let centre = flow.multipliers.carried_to(rows);
        let mut probe = Probe::new(rows, paths, (&centre, gap * knob("RADIUS", 0.3)), limits)?;
        let t1 = limits.elapsed();
        let exact = if node.method.is_exact() { flow.paths.clone() } else { probe.flows() };
        let allowed = probe.work + ((budget.total - self.work) as f64 * knob("SB", 0.3)) as u64;

        let mut tried = Vec::new();
        for split in self.candidates(node, &exact).into_iter().take(MAX_TRIALS) {
            if tried.len() >= MIN_TRIALS && probe.work > allowed {
                break;
            }
            let score = score(&mut probe, &split, (gap, knob("ITER", 40.0) as u64), limits)?;
            self.scores.insert(split.sides[1].clone(), score);
            tried.push((score, split));
        }
        let count = tried.len();
        tried.sort_by(|a, b| b.0.total_cmp(&a.0));
        tried.truncate(FINALISTS);
        for (known, split) in &mut tried {
            *known = score(&mut probe, split, (gap, FINAL_ITERATIONS), limits)?;
        }
        budget.total += probe.work;
        self.work = budget.total;
        let best = tried.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
        if knob("LOG", 0.0) > 0.0
            && let Some((s, b)) = &best
        {
            eprintln!(
                "NODE {} t {:.1} probe {:.2} sb {:.2} tried {count} gap {:.1} vgap {:.1} listed {} arcs {} rows {} round {} sweep {:.0e} score {:.3} size {}",
                standing.progress.nodes,
                t0.as_secs_f64(),
                (t1 - t0).as_secs_f64(),
                (limits.elapsed() - t1).as_secs_f64(),
                standing.gap(),
                standing.cutoff() as f64 - flow.value / rows.scale.real_per_tick(),
                node.diagram.is_listed(),
                node.diagram.arcs(),
                rows.rows(),
                standing.progress.round,
                budget.sweep as f64,
                s.sqrt(),
                b.sides[1].entered_sets().0.first().map_or(0, Vec::len)
            );
        }
        Ok(best.map(|(_, split)| split.sides))
    }

    /// Those that scored best before take turns with the most fractional new ones of each kind.
    fn candidates(&self, node: &Node, paths: &[(Path, f64)]) -> Vec<Split> {
        let mut splits = self.formulation.splits(paths);
        if node.diagram.explicit().is_some() {
            splits.retain(|split| !matches!(split.sides[0], Cut::Tailored(_)));
        }
        let standing = |split: &Split| match self.scores.get(&split.sides[1]) {
            Some(score) => (None, score * split.fraction.sqrt()),
            None => (Some(split.kind), split.fraction),
        };
        let mut rated: Vec<_> = splits.into_iter().map(|split| (standing(&split), split)).collect();
        rated.sort_by(|(a, _), (b, _)| b.1.total_cmp(&a.1));
        let mut taken = FxHashMap::default();
        let mut turn = |queue| *taken.entry(queue).and_modify(|turn| *turn += 1).or_insert(0);
        let mut turns: Vec<_> = rated.into_iter().map(|(at, split)| (turn(at.0), split)).collect();
        turns.sort_by_key(|&(turn, _)| turn);
        turns.into_iter().map(|(_, split)| split).collect()
    }
}

/// The product of the shares of the gap that the two sides close.
fn score(
    probe: &mut Probe,
    split: &Split,
    (gap, iterations): (f64, u64),
    limits: &Limits,
) -> Result<f64, FlowError> {
    let share = |gain: f64| (gain / gap.max(f64::MIN_POSITIVE)).clamp(LEAST_GAIN, 1.0);
    split.sides.iter().map(|side| probe.gain(side, iterations, limits).map(share)).product()
}
