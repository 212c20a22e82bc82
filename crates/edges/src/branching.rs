//! Which edge to branch on: the best in short trials, or by the trials that it has had before.

use colim_diagram::FlowError;
use ordered_float::OrderedFloat;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::relaxation::Relaxation;
use crate::{Edge, NO_FLOW};

/// So many edges are tried at the root, and at least so many at any depth.
const TRIALS: [usize; 2] = [24, 4];
const ITERATIONS: u32 = 40;

/// By edge: what its branches have gained for each unit of flow that they moved, on average.
#[derive(Default)]
pub(crate) struct PseudoCosts(FxHashMap<Edge, [f64; 2]>);

fn score([without, with]: [f64; 2]) -> OrderedFloat<f64> {
    OrderedFloat(without.max(1e-6) * with.max(1e-6))
}

impl PseudoCosts {
    /// An edge that is not yet decided and has flow, with the gains that its branches promise.
    pub fn choose(
        &mut self,
        context: Context,
        relaxation: &mut Relaxation,
    ) -> Result<Option<(Edge, [f64; 2])>, FlowError> {
        let Relaxation { program, decisions, .. } = relaxation;
        let mut flow = program.flow();
        flow.retain(|&(edge, _)| decisions.iter().all(|&(decided, _)| decided != edge));
        let whole = flow.first().map(|&(edge, _)| (edge, [0.0; 2]));
        flow.retain(|&(_, flow)| flow < 1.0 - NO_FLOW);

        let count = (TRIALS[0] / (1 + decisions.len() / 2)).max(TRIALS[1]);
        let (value, mut best) = (program.value(), None);
        let gap = (context.cutoff() as f64 - value).max(0.0);
        for (edge, flow) in self.candidates(context, flow, count) {
            let values = program.try_branches(context, (edge, ITERATIONS))?;
            let gains = values.map(|reached| (reached - value).max(0.0).min(gap));
            let rates = [gains[0] / flow, gains[1] / (1.0 - flow)];
            let known = self.0.entry(edge).or_insert(rates);
            *known = [0, 1].map(|side| f64::midpoint(known[side], rates[side]));
            if best.is_none_or(|(_, best)| score(gains) > score(best)) {
                best = Some((edge, gains));
            }
        }
        // Where rounding leaves a tour open, its own edges are decided one by one.
        Ok(best.or(whole))
    }

    /// Half are the best of those tried before, and the others are long and evenly split.
    fn candidates(
        &self,
        context: Context,
        flow: Vec<(Edge, f64)>,
        count: usize,
    ) -> Vec<(Edge, f64)> {
        let (mut known, mut new): (Vec<_>, Vec<_>) =
            flow.into_iter().partition(|(edge, _)| self.0.contains_key(edge));
        known.sort_by_cached_key(|(edge, flow)| {
            -score([self.0[edge][0] * flow, self.0[edge][1] * (1.0 - flow)])
        });
        new.sort_by_cached_key(|&(edge, flow)| {
            let length = (context.graph.cost(edge) as f64 + 1.0).sqrt();
            OrderedFloat(-length * flow.min(1.0 - flow))
        });
        known.truncate((count / 2).max(count.saturating_sub(new.len())));
        known.into_iter().chain(new).take(count).collect()
    }
}
