//! A row of the table of results.

use std::path::Path;

use colim::{Options, Outcome, Progress};
use serde::{Deserialize, Serialize};

use super::child::Reply;
use crate::cli::conditions::{Machine, gigabytes};
use crate::cli::exit::Failure;
use crate::cli::spreadsheet::inert;

/// Raise this when a column is removed or changes its meaning. New columns go at the end.
pub const FORMAT_VERSION: u32 = 1;
/// The default limit follows the free memory, so a smaller rise is taken for chance.
const MORE_MEMORY: f64 = 1.25;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Row {
    pub format_version: u32,
    pub instance: String,
    pub problem: String,
    pub locations: Option<usize>,
    pub status: String,
    pub lower_bound: Option<f64>,
    pub relaxation_bound: Option<f64>,
    pub upper_bound: Option<f64>,
    pub gap_percent: Option<f64>,
    pub best_known: Option<f64>,
    pub gap_to_best_known_percent: Option<f64>,
    pub solution_cost: Option<f64>,
    pub fleet: String,
    pub rounding: String,
    pub seconds: Option<f64>,
    pub peak_memory_mb: Option<f64>,
    pub rounds: Option<usize>,
    pub arcs: Option<u64>,
    pub conflicts: Option<usize>,
    pub cuts: Option<usize>,
    pub file: String,
    pub reason: String,
    pub drone_rules: Option<String>,
    pub drone_speed: Option<f64>,
    pub nodes: Option<usize>,
    pub maximise: Option<bool>,
    pub seconds_to_5_percent: Option<f64>,
    pub seconds_to_1_percent: Option<f64>,
    pub seconds_to_0_1_percent: Option<f64>,
    pub colim_version: String,
    /// The command and the options that decide a result, in one spelling and order.
    pub settings: String,
    pub threads: Option<usize>,
    pub jobs: Option<usize>,
    pub memory_limit_gb: Option<f64>,
    pub processor: String,
    pub cores: Option<usize>,
    pub memory_gb: Option<f64>,
    pub system: String,
    pub notes: String,
    /// The place of the instance in its batch.
    pub index: Option<usize>,
    pub seconds_to_close: Option<f64>,
}

impl Row {
    /// One that has the conditions of a campaign, and no result.
    pub fn of_conditions(settings: &[String], options: &Options, jobs: usize) -> Self {
        let Machine { processor, cores, memory_gb } = Machine::this();
        Self {
            format_version: FORMAT_VERSION,
            colim_version: env!("CARGO_PKG_VERSION").into(),
            settings: settings.join(" "),
            threads: Some(options.threads),
            jobs: Some(jobs),
            memory_limit_gb: Some(gigabytes(options.memory_limit)),
            processor: inert(&processor),
            cores: Some(cores),
            memory_gb: Some(memory_gb),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            ..Self::default()
        }
    }

    /// The result of the instance at `path`, in a row that has only its `conditions`.
    pub fn new(
        (path, index, name): (&Path, Option<usize>, &str),
        reply: &Result<Reply, Failure>,
        best_known: Option<f64>,
        conditions: &Self,
    ) -> Self {
        let file = inert(&path.to_string_lossy());
        let blank = Self { best_known, file, index, ..conditions.clone() };
        let Reply { outcome, trace, peak_memory_mb } = match reply {
            Ok(reply) => reply,
            Err(failure) => {
                let (instance, reason) = (inert(name), inert(&failure.message));
                return Self { instance, status: "error".into(), reason, ..blank };
            }
        };
        let own = if outcome.maximise { outcome.lower_bound } else { outcome.upper_bound };
        let (points, cost) = (trace.until(outcome), best_known.or(own));
        let seconds_to = |most: f64| {
            let is_within =
                |at: &&Progress| gap_to(cost, at, outcome).is_some_and(|gap| gap <= most);
            points.iter().find(is_within).map(|at| at.seconds)
        };
        Self {
            instance: inert(&outcome.instance),
            problem: outcome.problem.clone(),
            locations: Some(outcome.locations),
            status: outcome.status.to_string(),
            lower_bound: outcome.lower_bound,
            relaxation_bound: outcome.relaxation_bound,
            upper_bound: outcome.upper_bound,
            gap_percent: outcome.gap_percent,
            gap_to_best_known_percent: outcome
                .progress()
                .and_then(|last| gap_to(best_known, &last, outcome)),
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
            seconds_to_5_percent: seconds_to(5.0),
            seconds_to_1_percent: seconds_to(1.0),
            seconds_to_0_1_percent: seconds_to(0.1),
            seconds_to_close: seconds_to(0.0),
            notes: inert(&outcome.notes.join("; ")),
            ..blank
        }
    }

    /// Whether running it again under these `conditions` could give no more.
    pub fn is_finished(&self, conditions: &Self) -> bool {
        match self.status.as_str() {
            "error" | "interrupted" => false,
            "memory_limit" => self
                .memory_limit_gb
                .is_none_or(|then| conditions.memory_limit_gb < Some(MORE_MEMORY * then)),
            _ => true,
        }
    }
}

/// In percent: how far the proven bound `at` some time is from the cost of a solution.
fn gap_to(cost: Option<f64>, at: &Progress, outcome: &Outcome) -> Option<f64> {
    let (lower, upper) = match outcome.maximise {
        true => (cost?, at.upper_bound?),
        false => (at.lower_bound, cost?),
    };
    let size = upper.abs().max(-lower);
    (size > 0.0).then(|| 100.0 * ((upper - lower) / size))
}
