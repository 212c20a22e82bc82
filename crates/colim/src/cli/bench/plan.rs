//! What a campaign has left to do. Every mistake is found here, before the first run.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use colim::atomic::resolve;
use colim_instance::stem;

use super::args::Args;
use super::best_known::BestKnown;
use super::child::Task;
use super::files;
use super::row::Row;
use super::table::{self, Table};
use crate::cli::exit::Failure;
use crate::cli::output_file::OutputFile;
use crate::cli::{console, spreadsheet};

pub struct Job {
    pub file: PathBuf,
    /// That of the file, or of the instance if the file holds many.
    pub name: String,
    pub task: Task,
    pub trace: Option<OutputFile>,
}

pub struct Plan {
    pub jobs: Vec<Job>,
    pub table: Table,
    /// The rows that the table starts with.
    pub earlier: Vec<Row>,
}

impl Plan {
    pub fn new(
        (args, files): (&Args, &[PathBuf]),
        conditions: &Row,
        known: &BestKnown,
    ) -> Result<Self, Failure> {
        let inputs = files.iter().chain(&args.best_known);
        let output = args.out.as_ref().map(|path| OutputFile::check(path, inputs)).transpose()?;
        let mut jobs = jobs(args, files, known)?;
        let Some((path, output)) = args.out.as_ref().zip(output) else {
            return Ok(Self { jobs, table: Table::on_standard_output()?, earlier: Vec::new() });
        };
        let planned: HashSet<_> =
            jobs.iter().map(|job| identity(&job.file, job.task.index)).collect();
        let (table, earlier) = Table::open(path, &output, |bytes| {
            let mut rows = earlier_rows(args, path, bytes, &conditions.settings)?;
            let is_planned = |row: &Row| planned.contains(&identity_of(row));
            rows.retain(|row| row.is_finished(conditions) || !is_planned(row));
            match rows.iter().find(|row| is_planned(row) && !has_value_from(known, row)) {
                Some(Row { file, .. }) => {
                    Err(Failure::bad_file(path, format!("has another best-known value for {file}")))
                }
                None => Ok(rows),
            }
        })?;
        let done: HashSet<_> = earlier.iter().map(identity_of).collect();
        jobs.retain(|job| !done.contains(&identity(&job.file, job.task.index)));
        Ok(Self { jobs, table, earlier })
    }
}

fn earlier_rows(
    args: &Args,
    path: &Path,
    bytes: &[u8],
    settings: &str,
) -> Result<Vec<Row>, Failure> {
    let refuse = |cause: String| Err(Failure::bad_file(path, cause));
    if args.overwrite {
        return Ok(Vec::new());
    }
    let rows = table::whole_rows(path, bytes);
    if !args.resume && !rows.as_ref().is_ok_and(Vec::is_empty) {
        return refuse(
            "exists; give --resume to go on with it, or --overwrite to replace it".into(),
        );
    }
    let rows = rows?;
    if let Some(Row { settings: theirs, .. }) = rows.iter().find(|row| row.settings != settings) {
        return refuse(format!("has rows for {theirs:?}, but this run is {settings:?}"));
    }
    // Seen from another folder, no row would match its instance, and each would be run again.
    if !rows.is_empty() && !rows.iter().any(|row| identity_of(row).0.exists()) {
        return refuse("none of its instances is there; resume in the same folder".into());
    }
    Ok(rows)
}

fn has_value_from(known: &BestKnown, row: &Row) -> bool {
    let [file, name] = [&row.file, &row.instance].map(|text| spreadsheet::original(text));
    let listed = if row.index.is_some() { name.into() } else { stem(file.as_ref()) };
    row.best_known == known.of((file.as_ref(), row.index), &listed).or_else(|| known.of_name(name))
}

/// A table has only the text of a path, so this is made from the text too.
fn identity(file: &Path, index: Option<usize>) -> (PathBuf, Option<usize>) {
    (resolve(Path::new(&*file.to_string_lossy())), index)
}

fn identity_of(row: &Row) -> (PathBuf, Option<usize>) {
    identity(spreadsheet::original(&row.file).as_ref(), row.index)
}

/// Those of this shard.
fn jobs(args: &Args, files: &[PathBuf], known: &BestKnown) -> Result<Vec<Job>, Failure> {
    if let Some(folder) = &args.traces {
        fs::create_dir_all(folder).map_err(|error| Failure::bad_file(folder, error))?;
    }
    let (mut jobs, mut trace_names) = (Vec::new(), HashSet::new());
    let rules = args.run.rules.rules();
    let instances = files
        .iter()
        .flat_map(|file| files::instances(file, &rules).into_iter().map(move |own| (file, own)));
    for (position, (file, (index, name))) in instances.enumerate() {
        // All shards agree on the names, so they can share a folder.
        let trace = args.traces.as_ref().map(|dir| dir.join(trace_name(&name, &mut trace_names)));
        if !args.shard.has(position) {
            continue;
        }
        known.check((file, index), &name)?;
        let upper_bound = known.of((file, index), &name).filter(|_| args.best_known_as_upper_bound);
        if args.best_known_as_upper_bound && upper_bound.is_none() {
            console::warn(file, "no best-known value has this file's name; running without one");
        }
        let others = [file].into_iter().chain(&args.out).chain(&args.best_known);
        let trace = trace.map(|path| OutputFile::check(&path, others)).transpose()?;
        jobs.push(Job { file: file.clone(), name, task: Task { index, upper_bound }, trace });
    }
    Ok(jobs)
}

/// `NAME.csv`, or `NAME-2.csv` and so on where files of different folders share a name.
fn trace_name(stem: &str, taken: &mut HashSet<String>) -> String {
    let (mut name, mut copy) = (format!("{stem}.csv"), 1);
    while !taken.insert(name.to_lowercase()) {
        copy += 1;
        name = format!("{stem}-{copy}.csv");
    }
    name
}
