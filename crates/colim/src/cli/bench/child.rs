//! Each file runs in a process of its own, so that its peak memory is its own and a crash costs one
//! row. The instances of a batch are small, so several of them share a process.
//!
//! The child gets the parent's command line, so no option can be lost on the way, and hidden
//! options that name its tasks. It replies with a line of JSON for each on standard output.

use std::env;
use std::io::{self, BufRead, BufReader, PipeReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use colim::flags::RunArgs;
use colim::{Instance, Options, Outcome};
use colim_instance::Batch;
use serde::{Deserialize, Serialize};

use super::program::Program;
use super::{files, peak_memory};
use crate::cli::exit::{Exit, Failure};
use crate::cli::goal::Goal;
use crate::cli::trace::Trace;
use crate::cli::{console, interrupt, read_instance};

/// A run that takes twice its time limit and this much more is given up.
const GRACE: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct ChildArgs {
    #[arg(long, hide = true, allow_hyphen_values = true)]
    child_file: Option<PathBuf>,
    /// As JSON.
    #[arg(long, hide = true)]
    child_tasks: Option<String>,
    #[arg(long, hide = true)]
    child_memory_bytes: Option<u64>,
}

impl ChildArgs {
    /// The work of this process, if it is a child.
    pub fn assignment(&self) -> Option<Assignment<'_>> {
        let (file, memory_bytes) = self.child_file.as_deref().zip(self.child_memory_bytes)?;
        let tasks = serde_json::from_str(self.child_tasks.as_ref()?).ok()?;
        Some(Assignment { file, tasks, memory_bytes })
    }
}

/// One instance of a file.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Task {
    /// If the file holds many.
    pub index: Option<usize>,
    pub upper_bound: Option<f64>,
}

/// What one child does.
pub struct Assignment<'a> {
    pub file: &'a Path,
    pub tasks: Vec<Task>,
    /// The limit that the row records. A child's own default would shrink as its siblings grow.
    pub memory_bytes: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Reply {
    pub outcome: Outcome,
    pub trace: Trace,
    pub peak_memory_mb: Option<f64>,
}

impl Assignment<'_> {
    /// The parent's side: gives each reply to `take`. The child is interrupted when `lifeline`
    /// closes. If it ends early, returns why the next task has no reply.
    pub fn run_in_child(
        &self,
        (program, lifeline): (&Program, &PipeReader),
        mut take: impl FnMut(Result<Reply, Failure>),
    ) -> Option<Failure> {
        let mut child = match self.spawn(program, lifeline) {
            Ok(child) => child,
            Err(error) => {
                return Some(Failure::internal(format!("cannot start a process: {error}")));
            }
        };
        let lines = child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines());
        let replies = lines.map_while(|line| serde_json::from_str(&line.ok()?).ok());
        let answered = replies.take(self.tasks.len()).map(&mut take).count();
        let status =
            child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        (answered < self.tasks.len())
            .then(|| Failure::internal(format!("the run crashed ({status})")))
    }

    fn spawn(&self, program: &Program, lifeline: &PipeReader) -> io::Result<Child> {
        let mut command = program.command();
        command.args(["bench", "--child-file"]).arg(self.file);
        command.arg("--child-memory-bytes").arg(self.memory_bytes.to_string());
        command.arg("--child-tasks").arg(serde_json::to_string(&self.tasks)?);
        command.args(env::args_os().skip(2));
        command.stdin(lifeline.try_clone()?).stdout(Stdio::piped()).spawn()
    }

    /// The child's side.
    pub fn serve(&self, goal: Goal, args: &RunArgs, mut options: Options) -> Result<Exit, Failure> {
        Program::restore_name();
        let heartbeat = watch(options.time_limit.saturating_mul(2).saturating_add(GRACE));
        options.interrupt = interrupt::on_signal(())?;
        options.memory_limit = self.memory_bytes;
        let interrupt = options.interrupt.clone();
        std::thread::spawn(move || {
            // Nothing is ever sent: this returns when the lifeline closes or breaks.
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            interrupt.store(true, Relaxed);
        });
        let is_batch = self.tasks.iter().any(|task| task.index.is_some());
        let batch = is_batch.then(|| files::batch(self.file)).flatten();
        for (number, &task) in self.tasks.iter().enumerate() {
            console::print_json(&self.run(
                (task, batch.as_ref(), number),
                (goal, args),
                options.clone(),
            ))?;
            if options.interrupt.load(Relaxed) || heartbeat.send(()).is_err() {
                break;
            }
        }
        Ok(Exit::Result)
    }

    /// `number` tasks have come before this one.
    fn run(
        &self,
        (task, batch, number): (Task, Option<&Batch>, usize),
        (goal, args): (Goal, &RunArgs),
        mut options: Options,
    ) -> Result<Reply, Failure> {
        let mut rules = args.rules.rules();
        if task.index.is_some() {
            (rules.index, options.started) = (task.index, Some(Instant::now()));
        }
        if number > 0 {
            peak_memory::reset();
        }
        let instance = match batch {
            Some(batch) => Instance::of_batch(batch, &rules)?,
            None if task.index.is_some() => Instance::read(self.file, &rules)?,
            None => read_instance(self.file, &args.rules)?,
        };
        options.upper_bound = task.upper_bound.filter(|_| !instance.maximises());
        let mut trace = Trace::default();
        let outcome = goal.pursue(&instance, &options, |step| trace.observe(step))?;
        Ok(Reply { outcome, trace, peak_memory_mb: peak_memory::megabytes() })
    }
}

/// Ends this process with a failure for a reply, if nothing is sent for longer than `patience`.
fn watch(patience: Duration) -> Sender<()> {
    let (heartbeat, beats) = mpsc::channel();
    std::thread::spawn(move || {
        if std::iter::repeat_with(|| beats.recv_timeout(patience)).find_map(Result::err)
            == Some(RecvTimeoutError::Timeout)
        {
            let failure = Failure::internal("the run did not stop at its time limit");
            std::process::exit(console::print_json(&Err::<(), _>(failure)).is_err().into());
        }
    });
    heartbeat
}
