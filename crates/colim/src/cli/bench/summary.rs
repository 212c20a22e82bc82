//! What a benchmark tells on standard error: a line for each instance, and totals at the end.

use std::collections::BTreeMap;
use std::time::Duration;

use super::table::Row;
use crate::cli::console::note;
use crate::cli::exit::Exit;
use crate::cli::numbers::{down, or_dash, percent, up};

pub struct Summary {
    planned: usize,
    done: usize,
    statuses: BTreeMap<String, usize>,
    gaps: Vec<f64>,
    gaps_to_best_known: Vec<f64>,
    exit: Exit,
}

impl Summary {
    pub fn new(planned: usize) -> Self {
        let (statuses, gaps, gaps_to_best_known) = Default::default();
        Self { planned, done: 0, statuses, gaps, gaps_to_best_known, exit: Exit::Result }
    }

    pub fn add(&mut self, row: &Row, failure: Option<Exit>) {
        self.done += 1;
        *self.statuses.entry(row.status.clone()).or_default() += 1;
        self.gaps.extend(row.gap_percent);
        self.gaps_to_best_known.extend(row.gap_to_best_known_percent);
        self.exit = failure.map_or(self.exit, |exit| exit.max(self.exit));

        let details = match row.lower_bound.zip(row.seconds) {
            Some((lower, seconds)) => {
                let (upper, gap) =
                    (or_dash(row.upper_bound, up), or_dash(row.gap_percent, percent));
                format!("lower {}, upper {upper}, gap {gap}, {seconds:.2} s", down(lower))
            }
            None => row.reason.clone(),
        };
        let Row { instance, status, .. } = row;
        note(format_args!("[{}/{}] {instance}: {status}; {details}", self.done, self.planned));
        if let Some((_, best)) =
            row.gap_to_best_known_percent.zip(row.best_known).filter(|&(gap, _)| gap < 0.0)
        {
            note(format_args!(
                "warning: {instance}: the bound is beyond the best-known {best}; is that value \
                 rounded, or for another fleet or rounding rule?"
            ));
        }
    }

    /// Shows the totals, and returns the exit code of the worst failure.
    pub fn finish(self, elapsed: Duration) -> Exit {
        let statuses = self.statuses.iter().map(|(status, count)| format!("{count} {status}"));
        let statuses = statuses.collect::<Vec<_>>().join(", ");
        let (done, planned, seconds) = (self.done, self.planned, elapsed.as_secs_f64());
        note(format_args!("{done} of {planned} instances in {seconds:.1} s: {statuses}"));
        for (name, gaps) in [("gap", self.gaps), ("gap to best known", self.gaps_to_best_known)] {
            if let Some(worst) = gaps.iter().copied().reduce(f64::max) {
                let mean = percent(gaps.iter().sum::<f64>() / gaps.len() as f64);
                note(format_args!(
                    "{name}: mean {mean}, worst {}, of {}",
                    percent(worst),
                    gaps.len()
                ));
            }
        }
        self.exit
    }
}
