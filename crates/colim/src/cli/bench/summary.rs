//! What a benchmark tells on standard error: a line for each instance, a bar, and the totals.

use std::collections::BTreeMap;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::row::Row;
use crate::cli::console::{note, warn_if_beyond};
use crate::cli::exit::Exit;
use crate::cli::numbers::{down, mean, or_dash, percent, up};

const BAR: &str = "{wide_bar} {pos}/{len}, {elapsed} so far, about {eta} left";

pub struct Summary {
    planned: usize,
    done: usize,
    statuses: BTreeMap<String, usize>,
    gaps: Vec<f64>,
    gaps_to_best_known: Vec<f64>,
    exit: Exit,
    /// It shows only on a terminal.
    pub bar: ProgressBar,
}

impl Summary {
    /// For so many runs, after the `earlier` ones of a campaign that is resumed.
    pub fn new(runs: usize, earlier: &[Row]) -> Self {
        let (statuses, gaps, gaps_to_best_known) = Default::default();
        let style =
            ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
        let (planned, bar) =
            (runs + earlier.len(), ProgressBar::new(runs as u64).with_style(style));
        let mut summary =
            Self { planned, done: 0, statuses, gaps, gaps_to_best_known, exit: Exit::Result, bar };
        earlier.iter().for_each(|row| summary.count(row));
        if !earlier.is_empty() {
            note(format_args!("resuming: {} rows are kept, and {runs} are to come", earlier.len()));
        }
        summary.bar.enable_steady_tick(Duration::from_secs(1));
        summary
    }

    pub fn add(&mut self, row: &Row, failure: Option<Exit>) {
        self.count(row);
        self.exit = failure.map_or(self.exit, |exit| exit.max(self.exit));
        self.bar.suspend(|| self.announce(row));
        self.bar.inc(1);
    }

    fn count(&mut self, row: &Row) {
        self.done += 1;
        *self.statuses.entry(row.status.clone()).or_default() += 1;
        self.gaps.extend(row.gap_percent);
        self.gaps_to_best_known.extend(row.gap_to_best_known_percent);
    }

    fn announce(&self, row: &Row) {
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
        warn_if_beyond(instance, row.gap_to_best_known_percent, row.best_known);
    }

    /// Shows the totals, and returns the exit code of the worst failure.
    pub fn finish(self, elapsed: Duration) -> Exit {
        self.bar.finish_and_clear();
        let statuses = self.statuses.iter().map(|(status, count)| format!("{count} {status}"));
        let statuses = statuses.collect::<Vec<_>>().join(", ");
        let (done, planned, seconds) = (self.done, self.planned, elapsed.as_secs_f64());
        note(format_args!("{done} of {planned} instances in {seconds:.1} s: {statuses}"));
        for (name, gaps) in [("gap", self.gaps), ("gap to best known", self.gaps_to_best_known)] {
            let both = mean(gaps.iter().copied()).zip(gaps.iter().copied().reduce(f64::max));
            if let Some([mean, worst]) = both.map(|(mean, worst)| [mean, worst].map(percent)) {
                note(format_args!("{name}: mean {mean}, worst {worst}, of {}", gaps.len()));
            }
        }
        self.exit
    }
}
