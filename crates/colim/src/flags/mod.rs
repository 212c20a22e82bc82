//! Options in the words of the command line. The `colim` command and the Python package share
//! these; they are no part of the public interface.
#![allow(missing_docs, reason = "what is documented here becomes the text of --help")]

mod rules;
mod run;

use std::time::Duration;

pub use rules::RuleArgs;
pub use run::RunArgs;

pub const BYTES_PER_GB: f64 = (1u64 << 30) as f64;
/// The default time limit of a check, which can take several times as long as its run.
pub const CHECK_SECONDS: f64 = 3600.0;

/// `None` is `auto`. Under this name clap parses the `Option` instead of making the flag optional.
type Auto<T> = Option<T>;

pub fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

pub fn bytes(gigabytes: f64) -> u64 {
    (gigabytes * BYTES_PER_GB) as u64
}

pub fn non_negative(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value| (0.0..f64::INFINITY).contains(value));
    value.map(f64::abs).ok_or("expected a finite number that is not negative, like 12.5")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    non_negative(text).ok().filter(|&value| value > 0.0).ok_or("expected a positive number")
}

pub fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number from 1")
}
