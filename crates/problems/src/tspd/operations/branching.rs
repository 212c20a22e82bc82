//! What to branch on: the best in short trials, or by the trials that it has had before.

use colim_diagram::FlowError;
use colim_edges::tree::{Split, Terms};
use colim_verify::Count;
use ordered_float::OrderedFloat;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::counts::{distances, fractional, weight};
use super::decision::Decision;
use super::operation::Flow;
use super::prices::Proof;
use super::program::Record;
use super::relaxation::Relaxation;

/// So many splits are tried at the root, and at least so many at any depth.
const TRIALS: [usize; 2] = [24, 6];
const ITERATIONS: u32 = 30;

/// The terms of a tree on operations.
pub(super) struct Operations;

impl Terms for Operations {
    type Decision = Decision;
    type Record = Record;
    type Proof = Proof;
}

/// By count: what its branches have gained for each step that they moved it, on average.
#[derive(Default)]
pub(super) struct PseudoCosts(FxHashMap<Count, [f64; 2]>);

fn score([down, up]: [f64; 2]) -> OrderedFloat<f64> {
    OrderedFloat(down.max(1e-6) * up.max(1e-6))
}

impl PseudoCosts {
    /// Two branches that both cut off the flow.
    pub fn choose(
        &mut self,
        context: Context,
        relaxation: &mut Relaxation,
    ) -> Result<Option<Split<Operations>>, FlowError> {
        let Relaxation { program, flow, .. } = relaxation;
        let record = program.record();
        let trials = (TRIALS[0] / (1 + program.decisions.len() / 2)).max(TRIALS[1]);
        let (objective, mut best) = (program.value(), None::<(_, _)>);
        let gap = (context.cutoff() as f64 - objective).max(0.0);
        for (count, value) in self.candidates(context, flow, trials) {
            let decisions = Decision::around(&count, value);
            let reached = program.try_branches(&decisions, ITERATIONS)?;
            let gains = reached.map(|reached| (reached - objective).max(0.0).min(gap));
            let rates = [0, 1].map(|side| gains[side] / distances(&count, value)[side]);
            let known = self.0.entry(count).or_insert(rates);
            *known = [0, 1].map(|side| f64::midpoint(known[side], rates[side]));
            if best.as_ref().is_none_or(|(_, best)| score(gains) > score(*best)) {
                best = Some((decisions, gains));
            }
        }
        Ok(best.map(|(decisions, gains)| Split { decisions, gains, record }))
    }

    /// Half are the best of those tried before, and the others are evenly split and far-reaching.
    fn candidates(&self, context: Context, flow: &Flow, trials: usize) -> Vec<(Count, f64)> {
        let (mut known, mut new): (Vec<_>, Vec<_>) =
            fractional(context, flow).partition(|(count, _)| self.0.contains_key(count));
        known.sort_by_cached_key(|(count, value)| {
            -score([0, 1].map(|side| self.0[count][side] * distances(count, *value)[side]))
        });
        new.sort_by_cached_key(|(count, value)| {
            let [down, up] = distances(count, *value);
            OrderedFloat(-weight(context, count) * down.min(up))
        });
        known.truncate((trials / 2).max(trials.saturating_sub(new.len())));
        known.into_iter().chain(new).take(trials).collect()
    }
}
