//! How thorough each sweep of the bundle method is.
//!
//! Multipliers learn to exploit whatever a narrow sweep overlooks. So a wide one checks on it now
//! and then, and a complete one on both, each with a fixed share of the work.

use colim_diagram::knob;

use crate::schedule::Reading;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rung {
    Narrow,
    Wide,
    Complete,
}

/// A sweep with less work than this is not worth avoiding.
const TRIFLE: u64 = 2_000_000;

#[derive(Default)]
pub(crate) struct Ladder {
    /// Of a narrow sweep, less the least.
    extra_width: usize,
    /// By rung: the work of its last sweep, or a guess.
    work: [u64; 3],
    /// By rung: the work since then.
    waited: [u64; 3],
    since_proof: u64,
    /// The last sweep, if it was narrow.
    narrow: Option<Reading>,
}

impl Ladder {
    pub fn width(&self, rung: Rung) -> Option<usize> {
        let narrow = knob("W", 2.0) as usize + self.extra_width;
        [Some(narrow), Some(3 * narrow), None][rung as usize]
    }

    pub fn has_begun(&self) -> bool {
        self.work[0] > 0
    }

    pub fn next(&self, closing: bool) -> Rung {
        let [narrow, wide, complete] = self.work;
        let is_due = |rung: Rung, patience: f64| {
            self.waited[rung as usize] as f64 >= patience * self.work[rung as usize] as f64
        };
        let (rung, work) = if closing || is_due(Rung::Wide, knob("WDUE", 1.0)) {
            (Rung::Wide, wide)
        } else {
            (Rung::Narrow, narrow)
        };
        let patience = if closing { knob("CDUE", 0.5) } else { knob("DUE", 3.0) };
        let is_cheap = (complete as f64) < (TRIFLE as f64).max(knob("CHEAP", 1.5) * work as f64);
        if is_cheap || is_due(Rung::Complete, patience) { Rung::Complete } else { rung }
    }

    /// Whether the next complete sweep should make the most of its bound.
    pub fn is_proof_due(&self) -> bool {
        self.since_proof >= knob("PROOF", 3.0) as u64 * self.work[Rung::Complete as usize]
    }

    pub fn note(&mut self, rung: Rung, reading: Reading) {
        if !self.has_begun() {
            self.work = [1, 3, 3].map(|factor| factor * reading.work.max(1));
        }
        let is_proof = rung == Rung::Complete && self.is_proof_due();
        self.since_proof = if is_proof { 0 } else { self.since_proof + reading.work };
        self.work[rung as usize] = reading.work.max(1);
        self.waited.iter_mut().for_each(|waited| *waited += reading.work);
        self.waited[..=rung as usize].fill(0);

        let before = std::mem::replace(&mut self.narrow, Some(reading).filter(|_| rung == Rung::Narrow));
        if let Some(narrow) = before.filter(|_| rung != Rung::Narrow) {
            let missed = reading.deficit - narrow.deficit;
            if missed > knob("WIDEN", 0.7) * reading.blur {
                self.extra_width += 1 + self.extra_width / 2;
            } else if missed < knob("NARROW", 0.1) * reading.blur {
                self.extra_width = self.extra_width * 3 / 4;
            }
        }
    }
}
