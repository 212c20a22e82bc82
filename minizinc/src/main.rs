//! A FlatZinc solver. The host, Huub, gets every constraint, and searches. colim's filters run
//! beside it on the constraints that they recognise.

mod arithmetic;
mod error;
mod flatzinc;
mod host;
mod install;
mod machines;
mod options;
mod output;
mod rosters;
mod search;
mod terms;

use std::process::ExitCode;

use clap::Parser;

use error::Error;
use options::Options;

fn main() -> ExitCode {
    let options = Options::parse();
    let done = match (&options.install, &options.file) {
        (Some(folder), _) => install::install(folder.as_deref()),
        (None, Some(file)) => search::solve(file, &options),
        (None, None) => unreachable!("one of them is required"),
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Output(cause)) if cause.kind() == std::io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
