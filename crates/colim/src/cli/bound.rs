//! `colim bound`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use colim::{Instance, Outcome, Status};
use colim_instance::SolutionFile;
use serde::Serialize;

use super::exit::{Exit, Failure};
use super::output_file::OutputFile;
use super::progress_table::ProgressTable;
use super::run_args::{RunArgs, non_negative};
use super::trace::Trace;
use super::{console, interrupt, numbers};

/// Raise this when a field of the JSON object is removed or changes its meaning.
const FORMAT_VERSION: u32 = 1;
/// Solution files state their cost to about six digits.
const STATED_COST_TOLERANCE: f64 = 1e-5;

#[derive(clap::Args)]
pub struct Args {
    /// A CVRP instance in VRPLIB format
    file: PathBuf,
    /// The cost of a known solution
    #[arg(long, value_name = "V", value_parser = non_negative, allow_negative_numbers = true)]
    upper_bound: Option<f64>,
    /// A known solution
    #[arg(long, value_name = "FILE.sol")]
    initial: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Write the best solution
    #[arg(long, value_name = "FILE.sol")]
    solution: Option<PathBuf>,
    /// Write the bounds over time
    #[arg(long, value_name = "FILE.csv")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct Json<'a> {
    format_version: u32,
    #[serde(flatten)]
    outcome: &'a Outcome,
}

pub fn run(args: &Args, started: Instant) -> Result<Exit, Failure> {
    // The solution may replace the initial one; nothing else may be overwritten.
    let solution_file = args.solution.as_ref().map(|path| OutputFile::check(path, [&args.file]));
    let solution_file = solution_file.transpose()?;
    let others = [&args.file].into_iter().chain(&args.initial).chain(&args.solution);
    let trace_file = args.trace.as_ref().map(|path| OutputFile::check(path, others)).transpose()?;

    let mut options = args.run.options(started, 1);
    options.interrupt = interrupt::on_ctrl_c(())?;
    let instance = args.run.read(&args.file)?;
    options.upper_bound = args.upper_bound;
    options.initial = args.initial.as_ref().map(|path| read_routes(path, &instance)).transpose()?;

    let (mut table, mut trace) = (ProgressTable::default(), Trace::default());
    let outcome = colim::bound(&instance, &options, |progress| {
        table.observe(progress);
        trace.observe(progress);
    })?;
    match (outcome.progress(), &outcome.reason) {
        (Some(last), _) => table.show(&last),
        (None, Some(reason)) => console::note(format_args!("infeasible: {reason}")),
        (None, None) => {}
    }

    // One failure to write must not lose the other results of a long run.
    let written = [
        print(&outcome, args.json),
        solution_file.map_or(Ok(()), |file| write_solution(&file, &outcome)),
        trace_file.map_or(Ok(()), |file| file.write(trace.to_csv(&outcome)?)),
    ];
    written.into_iter().collect::<Result<(), _>>()?;
    Ok(if outcome.status == Status::Infeasible { Exit::Infeasible } else { Exit::Result })
}

fn read_routes(path: &Path, instance: &Instance) -> Result<Vec<Vec<usize>>, Failure> {
    let SolutionFile { routes, cost: stated } = SolutionFile::read(path)?;
    let cost = instance.check(&routes).map_err(|fault| Failure::bad_file(path, fault))?;
    if let Some(stated) = stated.filter(|s| (s - cost).abs() > STATED_COST_TOLERANCE * cost) {
        let warning = format!("the stated cost is {stated}, but under this rounding it is {cost}");
        console::warn(path, warning);
    }
    Ok(routes)
}

fn write_solution(file: &OutputFile, outcome: &Outcome) -> Result<(), Failure> {
    let Some(routes) = outcome.routes.clone() else {
        console::note("warning: no solution is known, so none is written");
        return Ok(());
    };
    file.write(SolutionFile { routes, cost: outcome.solution_cost }.to_string())
}

fn print(outcome: &Outcome, json: bool) -> Result<(), Failure> {
    if json {
        return console::print_json(&Json { format_version: FORMAT_VERSION, outcome });
    }
    let Outcome { instance, problem, locations, .. } = outcome;
    let solution = outcome.routes.as_ref().zip(outcome.solution_cost);
    let solution =
        solution.map(|(all, cost)| format!("{} in {} routes", numbers::up(cost), all.len()));
    let lines = [
        ("instance", Some(format!("{instance} ({problem}, {locations} locations)"))),
        ("fleet", Some(outcome.fleet.clone())),
        ("rounding", Some(outcome.rounding.clone())),
        ("status", Some(outcome.status.to_string())),
        ("reason", outcome.reason.clone()),
        ("lower bound", outcome.lower_bound.map(numbers::down)),
        ("relaxation bound", outcome.relaxation_bound.map(numbers::down)),
        ("upper bound", outcome.upper_bound.map(numbers::up)),
        ("gap", outcome.gap_percent.map(numbers::percent)),
        ("solution", solution),
        ("seconds", Some(format!("{:.2}", outcome.seconds))),
    ];
    let known =
        lines.into_iter().filter_map(|(name, text)| Some(format!("{name:<17} {}\n", text?)));
    console::print(known.collect::<String>())
}
