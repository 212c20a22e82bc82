//! How thorough each pricing pass of the bundle method is.
//!
//! Heuristic pricing keeps few labels at each node, and the multipliers learn to exploit what it
//! overlooks. So a wide pass checks on the narrow ones now and then, and a complete pass on both,
//! each with a fixed share of the work.

use colim_core::Limits;

use super::schedule::Measurement;

/// A pricing pass with less work than this is not worth avoiding.
const CHEAP_WORK: u64 = 4_000_000;
/// A complete pass with more work than this, and than so many wide ones, is worth preparing.
const DEAR_WORK: u64 = 200_000_000;
const DEAR_PROOF: f64 = 2.0;
/// Poor multipliers can make a complete pass very slow. It gives up after this many times the work
/// of the last, but not before this much.
const OVERRUN: u64 = 4;
const MIN_OVERRUN: u64 = 1_000_000_000;
const MIN_WIDTH: usize = 2;
const MAX_WIDTH: usize = 24;
/// A wide pricing pass has this many times the width of a narrow one.
const WIDENING: usize = 3;
/// Other steps get this many times the work of a complete pass, until time is nearly up.
const COMPLETE_PATIENCE: u64 = 3;
/// They get more beside a complete pass with this much work.
const VERY_DEAR_WORK: u64 = 1_500_000_000;
const DEAR_PATIENCE: u64 = 5;
/// Other steps get this many times the work of repairing a cheap proof.
const REPAIR_PATIENCE: u64 = 8;
/// The end of a run belongs to complete passes, from when there is time for so many.
const LAST_PASSES: f64 = 2.6;
/// The first proof comes soon, unless it is likely to take more work than this.
const EARLY_PROOF: u64 = 600_000_000;
/// A guess at that work can be far too low, so it waits no longer than this share of the time limit.
const LATEST_FIRST_PROOF: f64 = 0.55;
/// Narrow passes widen or narrow by the dual infeasibility that they miss, in smoothing losses.
const MUCH_MISSED: f64 = 0.7;
const LITTLE_MISSED: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Narrow,
    Wide,
    Complete,
}

#[derive(Clone, Default)]
pub(crate) struct PricingLevels {
    /// What a narrow pricing pass has beyond the least width.
    extra_width: usize,
    /// By level: the work of its last pricing pass, or a guess.
    work: [u64; 3],
    /// Whether there has been a complete pass.
    has_proved: bool,
    /// That of the last proximal step, which comes with a pass of any level.
    climb: u64,
    /// By level: the work of the steps at lower levels since then.
    waited: [u64; 3],
    /// The work that has to be done before a bound is worth sharpening again.
    until_proof: u64,
    /// The work that has to be done before a cheap proof is worth repairs again.
    until_repair: u64,
    /// The dual infeasibility that the last pricing pass found, if it was narrow.
    narrow_infeasibility: Option<f64>,
}

impl PricingLevels {
    pub fn width(&self, level: Level) -> Option<usize> {
        let narrow = MAX_WIDTH.min(MIN_WIDTH + self.extra_width);
        [Some(narrow), Some(WIDENING * narrow), None][level as usize]
    }

    pub fn has_begun(&self) -> bool {
        self.work[Level::Narrow as usize] > 0
    }

    /// Near the time limit, `passes_left` is the time that is left, in complete passes.
    pub fn next(&self, passes_left: Option<f64>, latest: &Measurement) -> Level {
        let closing = passes_left.is_some();
        let ([narrow, wide, complete], [_, since_wide, since_complete]) = (self.work, self.waited);
        let (level, work) = if closing || since_wide >= wide {
            (Level::Wide, wide)
        } else {
            (Level::Narrow, narrow)
        };
        let patience = match passes_left {
            Some(left) if left <= LAST_PASSES => 0,
            // Under such multipliers it would prove little.
            _ if self.is_proof_dear() && latest.shows_poor_pool() => 2 * DEAR_PATIENCE * complete,
            _ if complete > VERY_DEAR_WORK => DEAR_PATIENCE * complete,
            Some(_) => complete / 2,
            None => COMPLETE_PATIENCE * complete,
        };
        let is_cheap = complete < CHEAP_WORK.max((3 * work + self.climb) / 2);
        if is_cheap || since_complete >= patience { Level::Complete } else { level }
    }

    /// Whether a dear first proof has to be made now, and as quickly as it can be.
    pub fn is_proof_overdue(&self, limits: &Limits) -> bool {
        !self.has_proved
            && self.is_proof_dear()
            && limits.elapsed() >= limits.time().mul_f64(LATEST_FIRST_PROOF)
    }

    /// Whether the next complete pricing pass should make the most of its bound.
    pub fn is_proof_due(&self) -> bool {
        self.has_begun() && self.until_proof == 0
    }

    /// Whether a complete pass is worth some heuristic ones to prepare it.
    pub fn is_proof_dear(&self) -> bool {
        let [_, wide, complete] = self.work;
        complete > DEAR_WORK.max((DEAR_PROOF * wide as f64) as u64)
    }

    /// Whether the next complete pass should be repeated on repaired multipliers.
    pub fn is_repair_due(&self, is_closing: bool, latest: &Measurement) -> bool {
        latest.is_overcharged() && (is_closing || self.until_repair == 0)
    }

    pub fn note_repair(&mut self, work: u64) {
        self.until_repair = REPAIR_PATIENCE * work;
    }

    /// The cheaper of the two levels that look at every arc.
    pub fn thorough(&self) -> Level {
        let [_, wide, complete] = self.work;
        if complete < wide { Level::Complete } else { Level::Wide }
    }

    /// The most work that a pass at `level` may take while there is time for another.
    pub fn max_work(&self, level: Level) -> u64 {
        match level {
            Level::Complete => (OVERRUN * self.work[level as usize]).max(MIN_OVERRUN),
            _ => u64::MAX,
        }
    }

    pub fn note_climb(&mut self, work: u64) {
        self.climb = work;
    }

    /// `complete_work` is the pass's guess at a complete one.
    pub fn note(&mut self, level: Level, measurement: &Measurement, complete_work: u64) {
        let work = measurement.work.max(1);
        self.until_proof = match level {
            Level::Complete if self.is_proof_due() => 2 * work,
            _ => self.until_proof.saturating_sub(work),
        };
        self.until_repair = self.until_repair.saturating_sub(work + self.climb);
        if !self.has_begun() {
            self.work = [work.div_ceil(2), work, complete_work.max(work)];
            if complete_work < EARLY_PROOF {
                self.waited[Level::Complete as usize] = (COMPLETE_PATIENCE - 1) * self.work[2];
            }
        }
        self.work[level as usize] = work;
        self.has_proved |= level == Level::Complete;
        self.waited.iter_mut().for_each(|waited| *waited += work + self.climb);
        self.waited[..=level as usize].fill(0);

        if level == Level::Narrow {
            self.narrow_infeasibility = Some(measurement.infeasibility);
        } else if let Some(seen) = self.narrow_infeasibility.take() {
            let missed = measurement.infeasibility - seen;
            if missed > MUCH_MISSED * measurement.smoothing_loss {
                self.extra_width = MAX_WIDTH.min(self.extra_width + 1 + self.extra_width / 2);
            } else if missed < LITTLE_MISSED * measurement.smoothing_loss {
                self.extra_width = self.extra_width * 3 / 4;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;

    #[test]
    fn only_a_dear_first_proof_is_overdue_late_in_a_run() {
        let late = Limits::new(Instant::now(), Duration::ZERO, u64::MAX, Default::default());
        let pass = |work| Measurement { work, ..Measurement::default() };
        let (mut cheap, mut dear) = (PricingLevels::default(), PricingLevels::default());
        cheap.note(Level::Wide, &pass(1), 10);
        dear.note(Level::Wide, &pass(1), 2 * DEAR_WORK);
        assert!(!cheap.is_proof_overdue(&late) && !dear.is_proof_overdue(&Limits::default()));
        assert!(dear.is_proof_overdue(&late));
        dear.note(Level::Complete, &pass(2 * DEAR_WORK), 0);
        assert!(!dear.is_proof_overdue(&late));
    }
}
