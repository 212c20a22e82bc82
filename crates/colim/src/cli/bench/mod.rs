//! `colim bench`.

mod best_known;
mod child;
mod files;
mod summary;
mod table;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::Instant;
use std::{fs, io, thread};

use super::exit::{Exit, Failure};
use super::goal::Goal;
use super::output_file::OutputFile;
use super::run_args::{RunArgs, count};
use super::{console, interrupt};
use best_known::BestKnown;
use child::{ChildArgs, Task};
use summary::Summary;
use table::{Row, Table};

#[derive(clap::Args)]
pub struct Args {
    /// Instance files, and folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The table to write [default: standard output]
    #[arg(long, value_name = "CSV")]
    out: Option<PathBuf>,
    /// A table with the columns instance and best_known
    #[arg(long, value_name = "CSV")]
    best_known: Option<PathBuf>,
    /// Give each run its best-known value as the upper bound
    #[arg(long, requires = "best_known")]
    best_known_as_upper_bound: bool,
    /// Write the trace of each run to this folder
    #[arg(long, value_name = "DIR")]
    traces: Option<PathBuf>,
    /// Branch until the bounds meet
    #[arg(long)]
    solve: bool,
    /// Instances to run at a time
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count)]
    jobs: usize,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    child: ChildArgs,
}

pub fn run(args: &Args, started: Instant) -> Result<Exit, Failure> {
    if let Some(task) = args.child.task() {
        let goal = if args.solve { Goal::Solve } else { Goal::Bound };
        return task.serve(goal, &args.run, args.run.options(started, args.jobs));
    }
    let files = files::find(&args.paths)?;
    let best_known = args.best_known.as_deref().map(BestKnown::read).transpose()?;
    let best_known = best_known.unwrap_or_default();
    let inputs = || files.iter().chain(&args.best_known);
    args.out.as_ref().map(|path| OutputFile::check(path, inputs())).transpose()?;
    let tasks = plan(args, files, &best_known)?;

    // Children stop when this pipe closes: on Ctrl-C, and also if this process dies.
    let (lifeline, held_open) = io::pipe().map_err(Failure::internal)?;
    let stop = interrupt::on_ctrl_c(held_open)?;
    let mut table = Table::create(args.out.as_deref())?;
    let mut summary = Summary::new(tasks.len());
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, replies) = mpsc::channel();
        for _ in 0..args.jobs.min(tasks.len()) {
            let (sender, next, stop, tasks, lifeline) =
                (sender.clone(), &next, &stop, &tasks, &lifeline);
            scope.spawn(move || {
                while !stop.load(Relaxed)
                    && let Some(task) = tasks.get(next.fetch_add(1, Relaxed))
                    && sender.send((task, task.run_in_child(lifeline))).is_ok()
                {}
            });
        }
        drop(sender);
        for (task, reply) in replies {
            let name = reply.as_ref().ok().map(|reply| reply.outcome.instance.as_str());
            let known = best_known.of_file(&task.file).or_else(|| best_known.of_name(name?));
            if known.is_none() && args.best_known.is_some() && !args.best_known_as_upper_bound {
                console::warn(&task.file, "no best-known value has its name");
            }
            let row = Row::new(&task.file, &reply, known);
            summary.add(&row, reply.err().map(|failure| failure.exit));
            if !table.append(&row)? {
                break;
            }
        }
        Ok::<_, Failure>(())
    })?;
    Ok(summary.finish(started.elapsed()))
}

/// A task for each file, with its trace file checked.
fn plan(args: &Args, files: Vec<PathBuf>, best_known: &BestKnown) -> Result<Vec<Task>, Failure> {
    if let Some(folder) = &args.traces {
        fs::create_dir_all(folder).map_err(|error| Failure::bad_file(folder, error))?;
    }
    let mut trace_names = HashSet::new();
    let plan_one = |file: PathBuf| {
        best_known.check(&file)?;
        let upper_bound = best_known.of_file(&file).filter(|_| args.best_known_as_upper_bound);
        if args.best_known_as_upper_bound && upper_bound.is_none() {
            console::warn(&file, "no best-known value has this file's name; running without one");
        }
        let trace = args.traces.as_ref().map(|dir| dir.join(trace_name(&file, &mut trace_names)));
        if let Some(path) = &trace {
            OutputFile::check(path, [&file].into_iter().chain(&args.out).chain(&args.best_known))?;
        }
        Ok(Task { file, upper_bound, trace })
    };
    files.into_iter().map(plan_one).collect()
}

/// `NAME.csv`, or `NAME-2.csv` and so on where files of different folders share a name.
fn trace_name(file: &Path, taken: &mut HashSet<String>) -> String {
    let stem = files::stem(file);
    let (mut name, mut copy) = (format!("{stem}.csv"), 1);
    while !taken.insert(name.to_lowercase()) {
        copy += 1;
        name = format!("{stem}-{copy}.csv");
    }
    name
}
