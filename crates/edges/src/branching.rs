//! Which edge to branch on.

use colim_diagram::FlowError;

use crate::context::Context;
use crate::relaxation::Relaxation;
use crate::{Candidate, Edge, NO_FLOW, PseudoCosts};

/// So many edges are tried at the root, and at least so many at any depth.
const TRIALS: [usize; 2] = [24, 4];
const ITERATIONS: u32 = 40;

/// An edge that is not yet decided and has flow, with the gains that its branches promise.
pub(crate) fn choose(
    context: Context,
    relaxation: &mut Relaxation,
    pseudo_costs: &mut PseudoCosts<Edge>,
) -> Result<Option<(Edge, [f64; 2])>, FlowError> {
    let Relaxation { program, decisions, .. } = relaxation;
    let mut flow = program.flow();
    flow.retain(|&(edge, _)| decisions.iter().all(|&(decided, _)| decided != edge));
    let whole = flow.first().map(|&(edge, _)| (edge, [0.0; 2]));
    let candidates = flow.into_iter().filter(|own| own.1 < 1.0 - NO_FLOW).map(|(key, value)| {
        let weight = (context.graph.cost(key) as f64 + 1.0).sqrt();
        Candidate { key, value, distances: [value, 1.0 - value], weight }
    });

    let trials = (TRIALS[0] / (1 + decisions.len() / 2)).max(TRIALS[1]);
    let objective = program.value();
    let gap = (context.cutoff() as f64 - objective).max(0.0);
    let best = pseudo_costs.choose((candidates, trials), |candidate| {
        let reached = program.try_branches(context, (candidate.key, ITERATIONS))?;
        Ok(reached.map(|reached| (reached - objective).max(0.0).min(gap)))
    })?;
    // Where rounding leaves a tour open, its own edges are decided one by one.
    Ok(best.map(|(candidate, gains)| (candidate.key, gains)).or(whole))
}
