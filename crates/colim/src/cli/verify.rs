//! `colim verify`.

use std::path::PathBuf;

use colim::Options;
use colim::flags::{self, RuleArgs};

use super::exit::{Exit, Failure};
use super::{console, numbers};

/// Raise this when a field of the JSON object is removed or changes its meaning.
const FORMAT_VERSION: u32 = 1;

#[derive(clap::Args)]
pub struct Args {
    /// An instance: a VRP, a batch of them, a TSP with drone, a single tour, a DIMACS graph or a binary program
    file: PathBuf,
    /// A solution file, or a certificate from `--certificate`
    proof: PathBuf,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
    /// Wall seconds; a check that takes longer does not pass
    #[arg(long, help_heading = "Limits", value_name = "S", default_value_t = flags::CHECK_SECONDS)]
    #[arg(value_parser = flags::non_negative, allow_negative_numbers = true)]
    time_limit: f64,
    /// Gigabytes [default: most of the free memory]
    #[arg(long, help_heading = "Limits", value_name = "GB")]
    #[arg(value_parser = flags::positive, allow_negative_numbers = true)]
    memory_limit: Option<f64>,
    /// Threads to check branches on [default: all cores]
    #[arg(long, help_heading = "Limits", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    rules: RuleArgs,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let mut options = Options::default();
    options.time_limit = flags::duration(args.time_limit);
    options.memory_limit = args.memory_limit.map_or(options.memory_limit, flags::bytes);
    options.threads = args.threads.map_or(options.threads, usize::from);
    let instance = super::read_instance(&args.file, &args.rules)?;
    let verdict = colim::verify(&instance, &args.proof, &options)?;
    let exit = if verdict.accepted { Exit::Result } else { Exit::Rejected };
    if args.json {
        return console::print_versioned(FORMAT_VERSION, &verdict).map(|()| exit);
    }
    let (lower, upper) = if verdict.proof == "solution" {
        ("value", "cost")
    } else {
        ("lower bound", "upper bound")
    };
    let title = ("instance", Some(format!("{} ({})", verdict.instance, verdict.problem)));
    let results = [
        (&*verdict.proof, Some(if verdict.accepted { "accepted" } else { "rejected" }.into())),
        ("reason", verdict.reason),
        (lower, verdict.lower_bound.map(numbers::down)),
        (upper, verdict.upper_bound.map(numbers::up)),
        ("seconds", Some(format!("{:.2}", verdict.seconds))),
    ];
    console::print_facts([&[title][..], &instance.problem().about().rules(), &results].concat())?;
    Ok(exit)
}
