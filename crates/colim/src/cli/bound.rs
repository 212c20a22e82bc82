//! `colim bound` and `colim solve`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ArgMatches;
use colim::flags::{RunArgs, finite};
use colim::{Instance, Outcome, Solution, Status};

use super::exit::{Exit, Failure};
use super::goal::Goal;
use super::output_file::OutputFile;
use super::progress_table::ProgressTable;
use super::trace::Trace;
use super::{conditions, console, facts, interrupt, pages};

/// Raise this when a field of the JSON object is removed or changes its meaning.
const FORMAT_VERSION: u32 = 1;
/// Solution files state their cost to about six digits.
const STATED_COST_TOLERANCE: f64 = 1e-5;

#[derive(clap::Args)]
pub struct Args {
    /// An instance: a VRP, a batch of them, a TSP with drone, a single tour, a DIMACS graph or a binary program
    file: PathBuf,
    /// The cost of a known solution
    #[arg(long, value_name = "V", value_parser = finite, allow_negative_numbers = true)]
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
    /// Write a certificate of the lower bound, for `colim verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// With `solve`: keep the tree in this file, and go on from it if it exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Write the bounds over time
    #[arg(long, value_name = "FILE.csv")]
    trace: Option<PathBuf>,
    /// Write a page with the bounds over time, and maps of the solution and the flow
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

/// `given` are the matches that `args` come from.
pub fn run(
    args: &Args,
    (goal, given): (Goal, &ArgMatches),
    started: Instant,
) -> Result<Exit, Failure> {
    // The solution may replace the initial one; nothing else may be overwritten.
    let solution_file = args.solution.as_ref().map(|path| OutputFile::check(path, [&args.file]));
    let solution_file = solution_file.transpose()?;
    let mut taken =
        Vec::from_iter([&args.file].into_iter().chain(&args.initial).chain(&args.solution));
    let [trace_file, certificate_file, report_file, checkpoint_file] =
        [&args.trace, &args.certificate, &args.report, &args.checkpoint].map(|path| {
            let file = path.as_ref().map(|path| OutputFile::check(path, taken.iter().copied()));
            taken.extend(path);
            file.transpose()
        });
    let (trace_file, certificate_file, report_file) =
        (trace_file?, certificate_file?, report_file?);
    if checkpoint_file?.is_some_and(|file| file.is_stream()) {
        return Err(Failure::bad_input("a checkpoint has to be a plain file"));
    }

    let mut options = args.run.options(started, 1);
    options.interrupt = interrupt::on_signal(())?;
    let instance = super::read_instance(&args.file, &args.run.rules)?;
    options.certificate = certificate_file.is_some();
    options.checkpoint.clone_from(&args.checkpoint);
    options.upper_bound = args.upper_bound;
    options.initial =
        args.initial.as_ref().map(|path| read_solution(path, &instance)).transpose()?;

    let (mut table, mut trace) = (ProgressTable::default(), Trace::default());
    let outcome = goal.pursue(&instance, &options, |progress| {
        table.observe(progress);
        trace.observe(progress);
    })?;
    match (outcome.progress(), &outcome.reason) {
        (Some(last), _) => table.show(&last),
        (None, Some(reason)) => console::note(format_args!("infeasible: {reason}")),
        (None, None) => {}
    }

    let page = || {
        let mut settings = conditions::settings(goal, given);
        settings.push(format!("--threads {}", options.threads));
        settings.extend(args.upper_bound.map(|value| format!("--upper-bound {value}")));
        settings.extend(args.initial.as_ref().map(|_| "from a given solution".into()));
        pages::of_run((&instance, &settings.join(" ")), &outcome, &trace)
    };
    // One failure to write must not lose the other results of a long run.
    let written = [
        match args.json {
            true => console::print_versioned(FORMAT_VERSION, &outcome),
            false => console::print_facts(facts::of(&instance, &outcome)),
        },
        solution_file.map_or(Ok(()), |file| write_solution(&file, &instance, &outcome)),
        certificate_file.map_or(Ok(()), |file| write_certificate(&file, &outcome)),
        trace_file.map_or(Ok(()), |file| file.write(trace.to_csv(&outcome)?)),
        report_file.map_or(Ok(()), |file| file.write(page()?)),
        outcome.checkpoint_failure.as_ref().map(Failure::bad_input).map_or(Ok(()), Err),
    ];
    written.into_iter().collect::<Result<(), _>>()?;
    Ok(if outcome.status == Status::Infeasible { Exit::Infeasible } else { Exit::Result })
}

fn read_solution(path: &Path, instance: &Instance) -> Result<Solution, Failure> {
    let (solution, stated) = instance.read_solution(path)?;
    let cost = instance.check(&solution).map_err(|fault| Failure::bad_file(path, fault))?;
    if let Some(stated) = stated.filter(|s| (s - cost).abs() > STATED_COST_TOLERANCE * cost.abs()) {
        let warning = format!("the stated cost is {stated}, but under this rounding it is {cost}");
        console::warn(path, warning);
    }
    Ok(solution)
}

fn write_solution(
    file: &OutputFile,
    instance: &Instance,
    outcome: &Outcome,
) -> Result<(), Failure> {
    let Some(solution) = outcome.solution() else {
        console::note("warning: no solution is known, so none is written");
        return Ok(());
    };
    file.write(instance.solution_text(&solution)?)
}

fn write_certificate(file: &OutputFile, outcome: &Outcome) -> Result<(), Failure> {
    let Some(certificate) = &outcome.certificate else {
        console::note("warning: there is no bound, so no certificate is written");
        return Ok(());
    };
    file.write(certificate)
}
