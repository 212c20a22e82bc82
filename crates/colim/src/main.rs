//! The `colim` command.

mod cli;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use cli::goal::Goal;
use cli::{bench, bound, console, generate, verify};

/// Lower bounds for vehicle routing by column elimination
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Prove the best lower bound for an instance, without branching
    Bound(bound::Args),
    /// Find an optimal solution, branching until the bounds meet
    Solve(bound::Args),
    /// Check a solution, or a certificate of a lower bound
    Verify(verify::Args),
    /// Bound or solve many instances, and write one CSV table
    Bench(bench::Args),
    /// Write a seeded instance
    #[command(subcommand)]
    Generate(generate::Kind),
}

fn main() -> ExitCode {
    let started = Instant::now();
    let result = match Command::parse() {
        Command::Bound(args) => bound::run(&args, Goal::Bound, started),
        Command::Solve(args) => bound::run(&args, Goal::Solve, started),
        Command::Verify(args) => verify::run(&args),
        Command::Bench(args) => bench::run(&args, started),
        Command::Generate(kind) => generate::run(&kind),
    };
    let exit = result.unwrap_or_else(|failure| {
        console::note(format_args!("error: {}", failure.message));
        failure.exit
    });
    ExitCode::from(exit as u8)
}
