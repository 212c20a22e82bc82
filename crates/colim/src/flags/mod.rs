//! Options in the words of the command line. The `colim` command and the Python package share
//! these; they are no part of the public interface.
#![allow(missing_docs, reason = "what is documented here becomes the text of --help")]

mod rules;
mod run;

pub use rules::RuleArgs;
pub use run::RunArgs;

/// `None` is `auto`. Under this name clap parses the `Option` instead of making the flag optional.
type Auto<T> = Option<T>;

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
