//! Guessed cutoffs.
//!
//! While the best solution is poor, fixing removes little. So a copy of the node is enumerated
//! under a cutoff just above its bound, and solved by a tree of its own. That finds the best
//! solution of the node, or else proves the guess, and the next one is higher.

use colim_core::Stop;
use colim_diagram::{Fixing, Remainder};

use crate::budget::Budget;
use crate::elimination::Elimination;
use crate::fixing::max_paths;
use crate::node::Node;
use crate::record::Record;
use crate::separation::Stage;

/// A guess is at least so far above the bound, in mean costs of an item.
const MIN_MARGIN: f64 = 0.2;
/// It is also this many times as far above it as the last guess that was too low.
const WIDENING: f64 = 1.8;
/// Beyond this share of the gap, it would cost nearly as much as the true cutoff.
const MAX_GAP_SHARE: f64 = 0.4;
/// Enumeration may find so many routes, and spend this much on each.
const MAX_ROUTES: u64 = 100_000;
const WORK_PER_ROUTE: u64 = 2_000;
/// It is charged for so many pricing passes, and this much more if it fails.
const FIXING_PASSES: u64 = 5;
const FAILURE_WORK: u64 = 100_000_000;
/// The loop gets this many times the work of a guess before the next: if its tree has closed, and
/// if not.
const PAUSE: f64 = 1.5;
const PAUSE_AFTER_FAILURE: f64 = 4.0;
/// A tree may take as much work as the run has had, or else this much.
const MIN_TREE_WORK: u64 = 2_000_000_000;
/// No checkpoint holds it, so it must leave the node most of the time that is left.
const MAX_TIME_SHARE: f64 = 0.3;

/// The solutions of a node that cost less than `cutoff`.
pub(crate) struct Guess {
    pub cutoff: i64,
    /// The node, with only the routes that they may have.
    pub record: Record,
    /// The work of the run at which its tree has to end.
    pub deadline: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Guesser {
    /// The last guess that was too low.
    too_low: i64,
    /// The work of the run at which the next is due.
    next: u64,
}

impl Guesser {
    /// A guess, if one is due and leaves few routes.
    pub fn guess(
        &mut self,
        node: &Node,
        Elimination { bounds, budget, limits, .. }: &mut Elimination,
    ) -> Result<Option<Guess>, Stop> {
        let is_due = budget.total >= self.next
            && (node.separation.stage != Stage::Robust || node.diagram.is_enumerated())
            && node.diagram.explicit().is_none()
            && !node.has_one_path()
            && limits.elapsed() < budget.closing_from();
        let Some(proof) = bounds.here.proof.as_ref().filter(|_| is_due) else { return Ok(None) };
        let bound = proof.unrounded_ticks();
        let least = MIN_MARGIN * bound.abs() / node.constraints.items as f64;
        let margin = least.max(WIDENING * (self.too_low as f64 - bound));
        if margin + 1.0 > MAX_GAP_SHARE * (bounds.cutoff() as f64 - bound) {
            return Ok(None);
        }
        let cutoff = (bound + margin).ceil() as i64 + 1;
        let passes = FIXING_PASSES * budget.pass;
        let fixing = Fixing {
            slack: proof.slack(cutoff),
            max_paths: max_paths(MAX_ROUTES, limits) as usize,
            max_work: passes.max(WORK_PER_ROUTE * MAX_ROUTES),
        };
        let mut copy = node.diagram.fork();
        if let Remainder::Enumerated(routes) = copy.fix_arcs(&proof.prices, fixing, limits)? {
            copy = Box::new(routes);
        } else if !copy.is_enumerated() {
            self.charge(passes + FAILURE_WORK, PAUSE_AFTER_FAILURE, budget);
            return Ok(None);
        }
        budget.total += passes;
        let by_time = MAX_TIME_SHARE * limits.remaining().as_secs_f64() / budget.pace;
        let deadline = budget.total + budget.total.max(MIN_TREE_WORK).min(by_time as u64);
        Ok(Some(Guess { cutoff, record: Record::restricted(node, copy.refinement()), deadline }))
    }

    /// Takes note of the `work` of the tree under `cutoff`, and of whether it has closed.
    pub fn note(&mut self, cutoff: i64, (work, has_closed): (u64, bool), budget: &mut Budget) {
        if has_closed {
            self.too_low = cutoff;
        }
        self.charge(work, if has_closed { PAUSE } else { PAUSE_AFTER_FAILURE }, budget);
    }

    fn charge(&mut self, work: u64, pause: f64, budget: &mut Budget) {
        budget.total += work;
        self.next = budget.total + (pause * work as f64) as u64;
    }
}
