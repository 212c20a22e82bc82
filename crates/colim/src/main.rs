//! The `colim` command.

mod cli;

use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, FromArgMatches, Parser};

use cli::exit::{Exit, Failure};
use cli::goal::Goal;
use cli::{bench, bound, console, generate, parts, report, verify};

/// Lower bounds for vehicle routing by column elimination
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  colim bound X-n101-k25.vrp --time-limit 10
  colim bench instances/ --out table.csv
  colim report table.csv --out table.html"
)]
enum Command {
    /// Prove the best lower bound for an instance, without branching
    #[command(after_help = "Examples:
  colim bound X-n101-k25.vrp --time-limit 10 --report run.html
  colim bound X-n101-k25.vrp --initial X-n101-k25.sol --certificate proof --json")]
    Bound(bound::Args),
    /// Find an optimal solution, branching until the bounds meet
    #[command(after_help = "Examples:
  colim solve A-n32-k5.vrp --solution best.sol
  colim solve ft53.4.sop --search peel --width 256")]
    Solve(bound::Args),
    /// Deal the open nodes of a checkpoint into parts, each a checkpoint
    #[command(after_help = "Examples:
  colim split tree --parts 8 --out parts
  colim solve X-n120-k6.vrp --checkpoint parts/3 --time-limit 600")]
    Split(parts::SplitArgs),
    /// Join the parts of a checkpoint again
    #[command(after_help = "Examples:
  colim merge parts/* --out tree
  colim solve X-n120-k6.vrp --checkpoint tree --solution best.sol")]
    Merge(parts::MergeArgs),
    /// Check a solution, or a certificate of a lower bound
    #[command(after_help = "Examples:
  colim verify A-n32-k5.vrp best.sol
  colim verify A-n32-k5.vrp proof --vehicles free")]
    Verify(verify::Args),
    /// Bound or solve many instances, and write one CSV table
    #[command(after_help = "Examples:
  colim bench instances/ --best-known best-known.csv --jobs 4 --out table.csv
  colim bench instances/ --solve --shard 2/8 --resume --out part-2.csv")]
    Bench(bench::Args),
    /// Merge the tables of `bench`, and make a page, Markdown or LaTeX of them
    #[command(after_help = "Examples:
  colim report part-*.csv --out table.html --out table.tex
  colim report with-cuts.csv without-cuts.csv")]
    Report(report::Args),
    /// Write a seeded instance
    #[command(
        subcommand,
        after_help = "Examples:
  colim generate cvrp --customers 200 --placement clustered --out clustered.vrp
  colim generate tspd --locations 30 --seed 7"
    )]
    Generate(generate::Kind),
    /// Write the script that completes colim's options in a shell
    #[command(after_help = "Examples:
  source <(colim completions bash)
  colim completions fish > ~/.config/fish/completions/colim.fish")]
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let exit = run(Instant::now()).unwrap_or_else(|failure| {
        console::note(format_args!("error: {}", failure.message));
        failure.exit
    });
    ExitCode::from(exit as u8)
}

fn run(started: Instant) -> Result<Exit, Failure> {
    let matches = Command::command().get_matches();
    let given = matches.subcommand().map_or(&matches, |(_, given)| given);
    match Command::from_arg_matches(&matches).map_err(Failure::bad_input)? {
        Command::Bound(args) => bound::run(&args, (Goal::Bound, given), started),
        Command::Solve(args) => bound::run(&args, (Goal::Solve, given), started),
        Command::Split(args) => parts::split(&args),
        Command::Merge(args) => parts::merge(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Bench(args) => bench::run(&args, given, started),
        Command::Report(args) => report::run(&args),
        Command::Generate(kind) => generate::run(&kind),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "colim", &mut script);
            console::print(script).map(|()| Exit::Result)
        }
    }
}
