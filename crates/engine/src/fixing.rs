//! When arcs are worth fixing.

use colim_diagram::{Diagram, Fixing, Limits, Listed, Scale, Stop};

use crate::standing::Standing;

/// Arcs are fixed again when the gap has shrunk to this share.
const SHRINK: f64 = 0.85;
const LISTED_SHRINK: f64 = 0.95;
/// Hardly an arc goes while the slack is more than this many times the cost of an item.
const MAX_SLACK: f64 = 1.5;
/// A run may list a path for this much of its work so far, within these limits.
const WORK_PER_PATH: u64 = 10_000;
const MIN_PATHS: u64 = 20_000;
const MAX_PATHS: u64 = 1_000_000;
/// With nothing else left to do, it may list at least this many.
const LAST_RESORT_PATHS: u64 = 400_000;
/// What listing needs for each path that it may keep, roughly.
const BYTES_PER_PATH: u64 = 600;

pub(crate) struct Fixer {
    /// Whether the diagram may be replaced by the list of its feasible paths.
    may_list: bool,
    /// The gap at the last attempt.
    gap: f64,
    /// Whether that attempt was made with nothing else left to do.
    was_last_resort: bool,
}

impl Fixer {
    pub fn new(may_list: bool) -> Self {
        Self { may_list, gap: f64::INFINITY, was_last_resort: false }
    }

    /// Fixes arcs if the gap has shrunk enough since the last time, or as a `last_resort`.
    pub fn fix(
        &mut self,
        diagram: &mut dyn Diagram,
        standing: &Standing,
        (work, last_resort): (u64, bool),
        limits: &Limits,
    ) -> Result<Option<Listed>, Stop> {
        let (Some(proof), gap) = (&standing.best_proof, standing.gap()) else { return Ok(None) };
        let shrink = if diagram.is_listed() { LISTED_SHRINK } else { SHRINK };
        let is_due = gap < shrink * self.gap || (last_resort && !self.was_last_resort);
        let slack = proof.slack(standing.cutoff());
        let per_item = proof.real() / proof.prices.items() as f64;
        let can_bite = last_resort || Scale::real_from_fixed(slack.into()) < MAX_SLACK * per_item;
        if !is_due || !can_bite || standing.incumbent.upper_bound().is_none() {
            return Ok(None);
        }
        (self.gap, self.was_last_resort) = (gap, last_resort);
        let usual = (work / WORK_PER_PATH).clamp(MIN_PATHS, MAX_PATHS);
        let wanted = if last_resort { usual.max(LAST_RESORT_PATHS) } else { usual };
        let max_paths =
            if self.may_list { wanted.min(limits.free_memory() / BYTES_PER_PATH) } else { 0 };
        let fixing = Fixing {
            slack,
            max_paths: max_paths as usize,
            max_work: (2000 * wanted).max(work / 2),
        };
        diagram.fix_arcs(&proof.prices, fixing, limits)
    }
}
