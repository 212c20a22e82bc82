//! Options in the words of the command line. The `colim` command and the Python package share
//! these; they are no part of the public interface.
#![allow(missing_docs, reason = "what is documented here becomes the text of --help")]

use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use colim_core::Settings;
pub use colim_core::count;

use crate::options::{Options, SECONDS};
use crate::{DroneRules, Due, Fleet, Objective, Rounding, Rules, Variant};

pub const BYTES_PER_GB: f64 = (1u64 << 30) as f64;
/// The default time limit of a check, which can take several times as long as its run.
pub const CHECK_SECONDS: f64 = 3600.0;

/// `None` is `auto`. Under this name clap parses the `Option` instead of making the flag optional.
type Auto<T> = Option<T>;

#[derive(clap::Args)]
pub struct RunArgs {
    /// Wall seconds, reading included
    #[arg(long, help_heading = "Limits", value_name = "S", default_value_t = SECONDS)]
    #[arg(value_parser = non_negative, allow_negative_numbers = true)]
    time_limit: f64,
    /// Gigabytes [default: most of the free memory]
    #[arg(long, help_heading = "Limits", value_name = "GB")]
    #[arg(value_parser = positive, allow_negative_numbers = true)]
    memory_limit: Option<f64>,
    /// Threads to use [default: all cores]
    #[arg(long, help_heading = "Limits", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    pub rules: RuleArgs,
    #[command(flatten)]
    settings: Settings,
}

impl RunArgs {
    /// The options of one of `jobs` runs, which share the cores and the memory by default.
    pub fn options(&self, started: Instant, jobs: usize) -> Options {
        let whole = Options::choosing(&self.settings);
        Options {
            started: Some(started),
            time_limit: duration(self.time_limit),
            memory_limit: self.memory_limit.map_or(whole.memory_limit / jobs as u64, bytes),
            threads: self.threads.map_or((whole.threads / jobs).max(1), usize::from),
            ..whole
        }
    }
}

#[derive(clap::Args)]
pub struct RuleArgs {
    /// The fleet: auto, free, or K for exactly K routes
    #[arg(long, help_heading = "Rules", value_name = "RULE", default_value = "auto")]
    #[arg(value_parser = fleet)]
    vehicles: Auto<Fleet>,
    /// At most K routes
    #[arg(long, help_heading = "Rules", value_name = "K", conflicts_with = "vehicles")]
    #[arg(value_parser = count)]
    max_vehicles: Option<usize>,
    /// The rounding of each edge
    #[arg(long, help_heading = "Rules", value_name = "RULE", default_value = "auto")]
    #[arg(value_parser = one_of(&[
        ("auto", None), ("nearest", Some(Rounding::Nearest)), ("none", Some(Rounding::None)),
        ("trunc1", Some(Rounding::Trunc1)), ("round3", Some(Rounding::Round3)),
    ]))]
    rounding: Named<Option<Rounding>>,
    /// What a truck and its drone may do
    #[arg(long, help_heading = "Rules", value_name = "RULES", default_value = "auto")]
    #[arg(value_parser = one_of(&[
        ("auto", None), ("strict", Some(DroneRules::Strict)), ("loops", Some(DroneRules::Loops)),
        ("revisits", Some(DroneRules::Revisits)),
    ]))]
    drone_rules: Named<Option<DroneRules>>,
    /// How many times faster than the truck the drone is; makes a TSPLIB file a TSP with drone
    #[arg(long, help_heading = "Rules", value_name = "R")]
    #[arg(value_parser = positive, allow_negative_numbers = true)]
    drone_speed: Option<f64>,
    /// The problem, where the file does not say
    #[arg(long, help_heading = "Rules", value_name = "NAME", default_value = "auto")]
    #[arg(value_parser = one_of(&[
        ("auto", None), ("open", Some(Variant::Open)), ("latency", Some(Variant::Latency)),
        ("position", Some(Variant::Position)), ("tardiness", Some(Variant::Tardiness)),
        ("due-date", Some(Variant::DueDate)), ("psp", Some(Variant::Psp)), ("srflp", Some(Variant::Srflp)),
    ]))]
    problem: Named<Option<Variant>>,
    /// What comes first: the cost, or the fewest routes
    #[arg(long, help_heading = "Rules", value_name = "AIM", default_value = "auto")]
    #[arg(value_parser = one_of(&[
        ("auto", None), ("cost", Some(Objective::Cost)), ("fewest-routes", Some(Objective::FewestRoutes)),
    ]))]
    objective: Named<Option<Objective>>,
    /// One instance of a file that holds many, counted from 0
    #[arg(long, help_heading = "Rules", value_name = "I")]
    index: Option<usize>,
    /// A common due date, or a window H1,H2, as a share of the total duration
    #[arg(long, help_heading = "Rules", value_name = "H", value_parser = due)]
    due: Option<Due>,
}

impl RuleArgs {
    pub fn rules(&self) -> Rules {
        let mut rules = Rules::default();
        rules.fleet = self.max_vehicles.map(Fleet::AtMost).or(self.vehicles);
        (rules.rounding, rules.objective) = (self.rounding.1, self.objective.1);
        (rules.drone, rules.drone_speed) = (self.drone_rules.1, self.drone_speed);
        (rules.problem, rules.index, rules.due) = (self.problem.1, self.index, self.due);
        rules
    }
}

/// A value, with its name on the command line.
pub type Named<T> = (&'static str, T);

pub fn one_of<T>(all: &'static [Named<T>]) -> impl TypedValueParser<Value = Named<T>>
where
    T: Copy + Send + Sync,
{
    let find = |name: String| all.iter().copied().find(|own| own.0 == name).ok_or("unknown value");
    PossibleValuesParser::new(all.iter().map(|own| own.0)).try_map(find)
}

pub fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

pub fn bytes(gigabytes: f64) -> u64 {
    (gigabytes * BYTES_PER_GB) as u64
}

pub fn finite(text: &str) -> Result<f64, &'static str> {
    let value = text.parse::<f64>().ok().filter(|value| value.is_finite());
    value.map(|value| value + 0.0).ok_or("expected a finite number, like 12.5")
}

pub fn non_negative(text: &str) -> Result<f64, &'static str> {
    let value = finite(text).ok().filter(|&value| value >= 0.0);
    value.ok_or("expected a finite number that is not negative, like 12.5")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    non_negative(text).ok().filter(|&value| value > 0.0).ok_or("expected a positive number")
}

fn fleet(text: &str) -> Result<Auto<Fleet>, &'static str> {
    match (text, count(text)) {
        ("auto", _) => Ok(None),
        ("free", _) => Ok(Some(Fleet::Free)),
        (_, Ok(vehicles)) => Ok(Some(Fleet::Exactly(vehicles))),
        _ => Err("expected auto, free or a whole number from 1"),
    }
}

fn due(text: &str) -> Result<Due, &'static str> {
    let share = |text: &str| non_negative(text.trim()).ok().filter(|&share| share <= 1.0);
    let due = match text.split_once(',') {
        Some((from, to)) => share(from).zip(share(to)).map(|(from, to)| Due::Window(from, to)),
        None => share(text).map(Due::Date),
    };
    let is_in_order = |due: &Due| !matches!(due, Due::Window(from, to) if from > to);
    due.filter(is_in_order).ok_or("expected a share from 0 to 1, or two that rise, like 0.1,0.2")
}
