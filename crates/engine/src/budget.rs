//! How a run shares out its work.
//!
//! Work is counted, not timed, so that a run with one thread repeats itself. Only the decision
//! that a limit is near looks at the clock.

use std::time::Duration;

use colim_core::Limits;

/// A complete pricing pass may take this much work for each second of the time limit.
const PASS_WORK_PER_SECOND: f64 = 2.5e7;
/// It may also take no more than this, and a share of the work so far.
const FIRST_PASS_WORK: f64 = 5e8;
const PASS_SHARE: f64 = 0.1;
/// Every branch inherits a slow pricing pass, so a run that branches affords this share of both.
const BRANCHING_THRIFT: f64 = 0.1;
/// Beyond so many items a tree seldom closes, and the share grows with their square.
const THRIFTY_ITEMS: f64 = 200.0;
/// A tree turns to branching once a pass takes this many times what it affords, and at the most it
/// drops cuts.
const OVERDRAFT: f64 = 2.0;
const MAX_OVERDRAFT: f64 = 16.0;
/// Cuts that have stood a round go only if a pass is this many times as slow as for new ones.
const OLD_CUTS_PATIENCE: u64 = 2;
/// A run leaves time at its end for this many complete pricing passes, within these shares of all
/// its time.
const CLOSING_PASSES: f64 = 3.5;
const MIN_CLOSING_SHARE: f64 = 0.02;
const MAX_CLOSING_SHARE: f64 = 0.38;
/// A pass that is cut short proves nothing, so there is time for this many whatever their share.
const LEAST_CLOSING_PASSES: f64 = 1.3;

#[derive(Clone)]
pub(crate) struct Budget<'a> {
    limits: &'a Limits,
    is_branching: bool,
    thrift: f64,
    /// The work of the solver so far.
    pub total: u64,
    /// The part of it that went into the last flow.
    pub round: u64,
    /// The work of the last complete pricing pass.
    pub pass: u64,
    /// Whether that was in the last flow.
    pub is_measured: bool,
    /// The seconds for a unit of work in the last flow.
    pub pace: f64,
    /// Whether the tree has fewer open nodes than threads.
    pub has_spare_threads: bool,
}

impl<'a> Budget<'a> {
    pub fn new(limits: &'a Limits, is_branching: bool, items: usize) -> Self {
        let for_tree = BRANCHING_THRIFT * (items as f64 / THRIFTY_ITEMS).powi(2).max(1.0);
        let thrift = if is_branching { for_tree.min(1.0) } else { 1.0 };
        let (total, round, pass, is_measured, pace, has_spare_threads) = Default::default();
        Self {
            limits,
            is_branching,
            thrift,
            total,
            round,
            pass,
            is_measured,
            pace,
            has_spare_threads,
        }
    }

    /// The work of a complete pricing pass that leaves room for enough of them.
    fn affordable_pass(&self) -> f64 {
        let by_limit = PASS_WORK_PER_SECOND * self.limits.time().as_secs_f64();
        by_limit.min(self.pass_by_work())
    }

    fn pass_by_work(&self) -> f64 {
        self.thrift * (FIRST_PASS_WORK + PASS_SHARE * self.total as f64)
    }

    /// From 1 while pricing passes are fast to 0 when they must not get any slower.
    pub fn headroom(&self) -> f64 {
        (1.0 - self.pass as f64 / self.affordable_pass()).max(0.0)
    }

    /// From 0 while a tree affords its pricing passes to 1 when it should turn to branching.
    pub fn overdraft(&self) -> f64 {
        ((self.pass as f64 / self.pass_by_work() - 1.0) / (OVERDRAFT - 1.0)).clamp(0.0, 1.0)
    }

    /// A pricing pass that needs more work than this is a reason to take back cuts, which
    /// `are_new` or not.
    pub fn intolerable_pass(&self, are_new: bool) -> u64 {
        let patience = if are_new { 1 } else { OLD_CUTS_PATIENCE };
        let by_last = 3 * patience * self.pass.max(self.affordable_pass() as u64);
        let most = if self.is_branching { MAX_OVERDRAFT * self.pass_by_work() } else { f64::MAX };
        by_last.min(most as u64)
    }

    /// From then on nothing more should be added, so that what there is can be proved in time.
    pub fn closing_from(&self) -> Duration {
        if self.limits.memory_is_short() { Duration::ZERO } else { self.planned_closing() }
    }

    /// The same if memory lasts.
    pub fn planned_closing(&self) -> Duration {
        let margin = self.limits.time().mul_f64(MIN_CLOSING_SHARE);
        let usual = self.time_for(CLOSING_PASSES).saturating_sub(margin);
        let earliest = self.limits.time().mul_f64(1.0 - MAX_CLOSING_SHARE);
        usual.max(earliest).min(self.time_for(LEAST_CLOSING_PASSES))
    }

    /// The moment of the run from which so many complete `passes` would take it to its limit.
    pub fn time_for(&self, passes: f64) -> Duration {
        let needed = Duration::try_from_secs_f64(passes * self.pace * self.pass as f64);
        self.limits.time().saturating_sub(needed.unwrap_or(Duration::MAX))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;

    #[test]
    fn the_end_of_a_run_has_room_for_a_proof() {
        let limits =
            Limits::new(Instant::now(), Duration::from_secs(100), u64::MAX, <_>::default());
        let closing = |seconds: u64| {
            let budget = Budget { pass: seconds, pace: 1.0, ..Budget::new(&limits, false, 10) };
            budget.planned_closing().as_secs_f64().round()
        };
        assert_eq!([0, 2, 20, 50, 200].map(closing), [98.0, 91.0, 62.0, 35.0, 0.0]);
    }
}
