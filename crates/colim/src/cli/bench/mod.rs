//! `colim bench`.

mod args;
mod best_known;
mod child;
mod files;
mod peak_memory;
mod plan;
mod program;
mod references;
mod row;
mod shard;
mod summary;
mod table;

pub use row::FORMAT_VERSION;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Instant;
use std::{io, thread};

use clap::ArgMatches;

use super::exit::{Exit, Failure};
use super::goal::Goal;
use super::{conditions, console, interrupt};
pub use args::Args;
use best_known::BestKnown;
use child::{Assignment, Reply};
use plan::{Job, Plan};
use program::Program;
use row::Row;
use summary::Summary;

/// A process takes at most so many instances of a batch, and this share of a worker's fair part.
const MAX_TASKS: usize = 40;
const TURNS: usize = 8;

/// `given` are the matches that `args` come from.
pub fn run(args: &Args, given: &ArgMatches, started: Instant) -> Result<Exit, Failure> {
    let options = args.run.options(started, args.jobs);
    let goal = if args.solve { Goal::Solve } else { Goal::Bound };
    if let Some(own) = args.child.assignment() {
        return own.serve(goal, &args.run, options);
    }
    let mut settings = conditions::settings(goal, given);
    settings.extend(args.best_known_as_upper_bound.then(|| "--best-known-as-upper-bound".into()));
    let (conditions, files) =
        (Row::of_conditions(&settings, &options, args.jobs), files::find(&args.paths)?);
    let read = |path| BestKnown::read(path, (&files, args.run.rules.rules()));
    let best_known = args.best_known.as_deref().map(read).transpose()?.unwrap_or_default();
    let Plan { jobs, mut table, earlier } = Plan::new((args, &files), &conditions, &best_known)?;
    let mut summary = Summary::new(jobs.len(), &earlier);
    run_all(&jobs, (args.jobs, options.memory_limit), |Job { file, name, task, trace }, reply| {
        let stated = reply.as_ref().ok().map(|reply| reply.outcome.instance.as_str());
        let known = best_known.of((file, task.index), name).or_else(|| best_known.of_name(stated?));
        if known.is_none() && args.best_known.is_some() && !args.best_known_as_upper_bound {
            let what = task.index.map_or("its name".into(), |index| format!("the index {index}"));
            summary.bar.suspend(|| console::warn(file, format!("no best-known value has {what}")));
        }
        // The row comes last, as it marks the instance as done.
        if let (Some(file), Ok(reply)) = (trace, &reply) {
            file.write(reply.trace.to_csv(&reply.outcome)?)?;
        }
        let row = Row::new((file, task.index, name), &reply, known, &conditions);
        let is_read = table.append(&row)?;
        summary.add(&row, reply.err().map(|failure| failure.exit));
        Ok(is_read)
    })?;
    Ok(summary.finish(started.elapsed()))
}

/// Runs so many `jobs` at a time, until an interrupt or until `take` returns false.
fn run_all(
    jobs: &[Job],
    (at_a_time, memory_bytes): (usize, u64),
    mut take: impl FnMut(&Job, Result<Reply, Failure>) -> Result<bool, Failure>,
) -> Result<(), Failure> {
    let program = &Program::own().map_err(Failure::internal)?;
    // Children stop when this pipe closes: on an interrupt, and also if this process dies.
    let (lifeline, held_open) = io::pipe().map_err(Failure::internal)?;
    let (stop, next) = (interrupt::on_signal(held_open)?, Mutex::new(jobs));
    thread::scope(|scope| {
        let (sender, replies) = mpsc::channel();
        for _ in 0..at_a_time.min(jobs.len()) {
            let (sender, next, stop, lifeline) = (sender.clone(), &next, &stop, &lifeline);
            scope.spawn(move || {
                let mut own = &[][..];
                while !stop.load(Relaxed) {
                    if own.is_empty() {
                        own = deal(
                            &mut next.lock().unwrap_or_else(PoisonError::into_inner),
                            at_a_time,
                        );
                    }
                    let Some(Job { file, .. }) = own.first() else { break };
                    let tasks = own.iter().map(|job| job.task).collect();
                    let (count, mut is_heard) = (own.len(), true);
                    let mut answer = |reply| {
                        is_heard &= own
                            .split_off_first()
                            .is_some_and(|job| sender.send((job, reply)).is_ok())
                    };
                    let assignment = Assignment { file, tasks, memory_bytes };
                    // The rest of an interrupted batch has not failed.
                    if let Some(failure) = assignment.run_in_child((program, lifeline), &mut answer)
                        && (count == 1 || !stop.load(Relaxed))
                    {
                        answer(Err(failure));
                    }
                    if !is_heard {
                        break;
                    }
                }
            });
        }
        drop(sender);
        for (job, reply) in replies {
            if !take(job, reply)? {
                break;
            }
        }
        Ok(())
    })
}

/// Takes the jobs of one process off the `waiting` ones, which so many `workers` share.
fn deal<'a>(waiting: &mut &'a [Job], workers: usize) -> &'a [Job] {
    let most = waiting.len().div_ceil(TURNS * workers).min(MAX_TASKS);
    let count = waiting.iter().take(most).take_while(|job| job.file == waiting[0].file).count();
    waiting.split_off(..count).unwrap_or_default()
}
