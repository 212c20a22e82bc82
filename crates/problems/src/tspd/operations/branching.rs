//! Which count to branch on.

use colim_diagram::FlowError;
use colim_edges::tree::{Split, Terms};
use colim_edges::{Candidate, PseudoCosts};
use colim_verify::Count;

use super::branch_row::BranchRow;
use super::context::Context;
use super::counts::{distances, fractional, weight};
use super::prices::Proof;
use super::program::Record;
use super::relaxation::Relaxation;

/// So many splits are tried at the root, and at least so many at any depth.
const TRIALS: [usize; 2] = [24, 6];
const ITERATIONS: u32 = 30;

/// The terms of a tree on operations.
pub(super) struct Operations;

impl Terms for Operations {
    type Decision = BranchRow;
    type Record = Record;
    type Proof = Proof;
}

/// Two branches that both cut off the flow.
pub(super) fn choose(
    context: Context,
    relaxation: &mut Relaxation,
    pseudo_costs: &mut PseudoCosts<Count>,
) -> Result<Option<Split<Operations>>, FlowError> {
    let Relaxation { program, flow, .. } = relaxation;
    let candidates = fractional(context, flow).map(|(key, value)| Candidate {
        distances: distances(&key, value),
        weight: weight(context, &key),
        key,
        value,
    });
    let trials = (TRIALS[0] / (1 + program.decisions.len() / 2)).max(TRIALS[1]);
    let (record, objective) = (program.record(), program.value());
    let gap = (context.cutoff() as f64 - objective).max(0.0);
    let decisions =
        |candidate: &Candidate<Count>| BranchRow::around(&candidate.key, candidate.value);
    let best = pseudo_costs.choose((candidates, trials), |candidate| {
        let reached = program.try_branches(&decisions(candidate), ITERATIONS)?;
        Ok(reached.map(|reached| (reached - objective).max(0.0).min(gap)))
    })?;
    Ok(best.map(|(candidate, gains)| Split { decisions: decisions(&candidate), gains, record }))
}
