//! How and where a run is made.

use std::fmt;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args as _, Command};
use colim::flags::{BYTES_PER_GB, RunArgs};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use super::goal::Goal;

/// They are recorded apart, and may change when a campaign is resumed.
const RESOURCES: [&str; 2] = ["threads", "memory-limit"];

pub struct Machine {
    pub processor: String,
    pub cores: usize,
    pub memory_gb: f64,
}

impl Machine {
    pub fn this() -> Self {
        let wanted = RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing());
        let own = System::new_with_specifics(wanted.with_memory(MemoryRefreshKind::everything()));
        Self {
            processor: own.cpus().first().map_or("", |cpu| cpu.brand().trim()).into(),
            cores: own.cpus().len(),
            memory_gb: gigabytes(own.total_memory()),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {} cores, {} GB", self.processor, self.cores, self.memory_gb)
    }
}

pub fn gigabytes(bytes: u64) -> f64 {
    (bytes as f64 / BYTES_PER_GB * 100.0).round() / 100.0
}

/// The command, the time limit, and each option of a run that differs from its default.
pub fn settings(goal: Goal, given: &ArgMatches) -> Vec<String> {
    let describe = |option: &clap::Arg| {
        let (id, name) = (option.get_id().as_str(), option.get_long()?);
        let value = given.get_raw(id)?.next()?;
        let is_default = given.value_source(id) == Some(ValueSource::DefaultValue)
            || option.get_default_values().iter().any(|default| default.as_os_str() == value);
        if RESOURCES.contains(&name) || is_default && name != "time-limit" {
            return None;
        }
        Some(match given.try_get_one::<f64>(id) {
            Ok(Some(number)) => format!("--{name} {number}"),
            _ if option.get_action().takes_values() => format!("--{name} {}", value.display()),
            _ => format!("--{name}"),
        })
    };
    let command = if goal == Goal::Solve { "solve" } else { "bound" };
    let options = RunArgs::augment_args(Command::new(command));
    [command.into()].into_iter().chain(options.get_arguments().filter_map(describe)).collect()
}
