//! `colim verify`.

use std::path::PathBuf;

use colim::Verdict;
use colim::flags::RuleArgs;
use serde::Serialize;

use super::exit::{Exit, Failure};
use super::{console, numbers};

/// Raise this when a field of the JSON object is removed or changes its meaning.
const FORMAT_VERSION: u32 = 1;

#[derive(clap::Args)]
pub struct Args {
    /// An instance: CVRP, VRPTW, TSP with drone, TSP, ATSP, SOP, TSPTW or a DIMACS graph
    file: PathBuf,
    /// A solution file, or a certificate from `colim bound --certificate`
    proof: PathBuf,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rules: RuleArgs,
}

#[derive(Serialize)]
struct Json<'a> {
    format_version: u32,
    #[serde(flatten)]
    verdict: &'a Verdict,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let verdict = colim::verify(&super::read_instance(&args.file, &args.rules)?, &args.proof)?;
    let exit = if verdict.accepted { Exit::Result } else { Exit::Rejected };
    if args.json {
        console::print_json(&Json { format_version: FORMAT_VERSION, verdict: &verdict })?;
        return Ok(exit);
    }
    let is_routing = verdict.problem != "misp";
    let lower = if verdict.proof == "solution" { "value" } else { "lower bound" };
    console::print_facts([
        ("instance", Some(format!("{} ({})", verdict.instance, verdict.problem))),
        ("fleet", is_routing.then_some(verdict.fleet)),
        ("rounding", is_routing.then_some(verdict.rounding)),
        ("drone rules", verdict.drone_rules),
        (&verdict.proof, Some(if verdict.accepted { "accepted" } else { "rejected" }.into())),
        ("reason", verdict.reason),
        (lower, verdict.lower_bound.map(numbers::down)),
        ("cost", verdict.upper_bound.map(numbers::up)),
        ("seconds", Some(format!("{:.2}", verdict.seconds))),
    ])?;
    Ok(exit)
}
