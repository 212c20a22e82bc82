//! The table of results.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::child::Reply;
use super::files;
use crate::cli::exit::Failure;
use crate::cli::spreadsheet::{self, inert};

/// Raise this when a column is removed or changes its meaning. New columns go at the end.
const FORMAT_VERSION: u32 = 1;

#[derive(Default, Serialize)]
pub struct Row {
    format_version: u32,
    pub instance: String,
    problem: String,
    locations: Option<usize>,
    pub status: String,
    pub lower_bound: Option<f64>,
    relaxation_bound: Option<f64>,
    pub upper_bound: Option<f64>,
    pub gap_percent: Option<f64>,
    pub best_known: Option<f64>,
    pub gap_to_best_known_percent: Option<f64>,
    solution_cost: Option<f64>,
    fleet: String,
    rounding: String,
    pub seconds: Option<f64>,
    peak_memory_mb: Option<f64>,
    rounds: Option<usize>,
    arcs: Option<u64>,
    conflicts: Option<usize>,
    cuts: Option<usize>,
    file: String,
    pub reason: String,
    drone_rules: Option<String>,
    drone_speed: Option<f64>,
    nodes: Option<usize>,
    maximise: Option<bool>,
}

impl Row {
    pub fn new(path: &Path, reply: &Result<Reply, Failure>, best_known: Option<f64>) -> Self {
        let file = inert(&path.to_string_lossy());
        let blank = Self { format_version: FORMAT_VERSION, best_known, file, ..Self::default() };
        let Reply { outcome, peak_memory_mb } = match reply {
            Ok(reply) => reply,
            Err(failure) => {
                let (instance, reason) = (inert(&files::stem(path)), inert(&failure.message));
                return Self { instance, status: "error".into(), reason, ..blank };
            }
        };
        let (lower, upper) = match outcome.maximise {
            true => (best_known, outcome.upper_bound),
            false => (outcome.lower_bound, best_known),
        };
        let against_best = lower.zip(upper.filter(|&upper| upper > 0.0));
        Self {
            instance: inert(&outcome.instance),
            problem: outcome.problem.clone(),
            locations: Some(outcome.locations),
            status: outcome.status.to_string(),
            lower_bound: outcome.lower_bound,
            relaxation_bound: outcome.relaxation_bound,
            upper_bound: outcome.upper_bound,
            gap_percent: outcome.gap_percent,
            gap_to_best_known_percent: against_best
                .map(|(lower, upper)| 100.0 * ((upper - lower) / upper)),
            solution_cost: outcome.solution_cost,
            fleet: outcome.fleet.clone(),
            rounding: outcome.rounding.clone(),
            seconds: Some(outcome.seconds),
            peak_memory_mb: *peak_memory_mb,
            rounds: Some(outcome.rounds),
            arcs: Some(outcome.arcs),
            conflicts: Some(outcome.conflicts),
            cuts: Some(outcome.cuts),
            reason: outcome.reason.clone().unwrap_or_default(),
            drone_rules: outcome.drone_rules.clone(),
            drone_speed: outcome.drone_speed,
            nodes: Some(outcome.nodes),
            maximise: Some(outcome.maximise),
            ..blank
        }
    }
}

/// Grows by whole rows, so that it is a valid table at every moment of a long benchmark.
pub struct Table {
    name: PathBuf,
    out: Box<dyn Write>,
    is_empty: bool,
}

impl Table {
    /// Without a path, the table goes to standard output.
    pub fn create(path: Option<&Path>) -> Result<Self, Failure> {
        let out: Box<dyn Write> = match path {
            Some(path) => Box::new(File::create(path).map_err(|e| Failure::bad_file(path, e))?),
            None => Box::new(io::stdout()),
        };
        Ok(Self { name: path.unwrap_or("standard output".as_ref()).into(), out, is_empty: true })
    }

    /// Returns whether anyone is still reading.
    pub fn append(&mut self, row: &Row) -> Result<bool, Failure> {
        let lines = spreadsheet::to_csv([row], std::mem::take(&mut self.is_empty))?;
        match self.out.write_all(&lines).and_then(|()| self.out.flush()) {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
            Err(error) => Err(Failure::bad_file(&self.name, error)),
        }
    }
}
