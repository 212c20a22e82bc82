//! The bounds of a run over time.

use colim::{Outcome, Progress};
use serde::{Deserialize, Serialize};

use super::exit::Failure;
use super::spreadsheet;

/// Raise this when a column is removed or changes its meaning.
const FORMAT_VERSION: u32 = 1;

/// The first change of a bound, and then the last of each slot of time.
#[derive(Default, Serialize, Deserialize)]
pub struct Trace {
    points: Vec<Progress>,
    /// The last state before a second node was taken up.
    pub root: Option<Progress>,
}

#[derive(Serialize)]
struct Row<'a> {
    format_version: u32,
    instance: &'a str,
    seconds: f64,
    lower_bound: Option<f64>,
    relaxation_bound: Option<f64>,
    upper_bound: Option<f64>,
    rounds: usize,
    arcs: u64,
    conflicts: usize,
    cuts: usize,
}

impl Trace {
    pub fn observe(&mut self, progress: &Progress) {
        if progress.nodes <= 1 {
            self.root = Some(*progress);
        }
        let bounds = |at: &Progress| (at.lower_bound, at.relaxation_bound, at.upper_bound);
        match self.points.as_mut_slice() {
            [.., last] if bounds(last) == bounds(progress) => {}
            [_, .., last] if slot(last.seconds) == slot(progress.seconds) => *last = *progress,
            _ => self.points.push(*progress),
        }
    }

    /// The points, and the last state of the run.
    pub fn until(&self, outcome: &Outcome) -> Vec<Progress> {
        self.points.iter().copied().chain(outcome.progress()).collect()
    }

    /// The points, and a last row for the outcome.
    pub fn to_csv(&self, outcome: &Outcome) -> Result<Vec<u8>, Failure> {
        let last = Row {
            format_version: FORMAT_VERSION,
            instance: &spreadsheet::inert(&outcome.instance),
            seconds: outcome.seconds,
            lower_bound: outcome.lower_bound,
            relaxation_bound: outcome.relaxation_bound,
            upper_bound: outcome.upper_bound,
            rounds: outcome.rounds,
            arcs: outcome.arcs,
            conflicts: outcome.conflicts,
            cuts: outcome.cuts,
        };
        let rows = self.points.iter().map(|point| Row {
            seconds: point.seconds,
            lower_bound: Some(point.lower_bound),
            relaxation_bound: Some(point.relaxation_bound),
            upper_bound: point.upper_bound,
            rounds: point.rounds,
            arcs: point.arcs,
            conflicts: point.conflicts,
            cuts: point.cuts,
            ..last
        });
        spreadsheet::to_csv(rows.chain([Row { ..last }]), true)
    }
}

/// The millisecond at which a slot starts. Slots are finer at first, for a logarithmic time axis.
fn slot(seconds: f64) -> u64 {
    let millis = (seconds * 1e3) as u64;
    let width = match millis {
        ..100 => 1,
        100..1000 => 10,
        _ => 100,
    };
    millis - millis % width
}
