//! `colim split` and `colim merge`.

use std::fs;
use std::path::PathBuf;

use colim::checkpoint;

use super::console;
use super::exit::{Exit, Failure};
use super::output_file::OutputFile;

#[derive(clap::Args)]
pub struct SplitArgs {
    /// A checkpoint of `colim solve`
    file: PathBuf,
    /// How many checkpoints to make of it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    parts: u16,
    /// The folder for them, in which they are called 1 to N
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

#[derive(clap::Args)]
pub struct MergeArgs {
    /// All the parts of one split
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The checkpoint of the whole; it may be the one that was split
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn split(args: &SplitArgs) -> Result<Exit, Failure> {
    let parts = Vec::from_iter((1..=args.parts).map(|number| args.out.join(number.to_string())));
    if let Some(taken) = parts.iter().find(|part| part.exists()) {
        let cause = "exists, and may hold work that is not merged; remove it or give another --out";
        return Err(Failure::bad_file(taken, cause));
    }
    let cannot_be_made = |error: std::io::Error| {
        Failure::bad_file(&args.out, format_args!("cannot be made: {}", error.kind()))
    };
    fs::create_dir_all(&args.out).map_err(cannot_be_made)?;
    print(parts.len(), checkpoint::split(&args.file, &parts)?)
}

pub fn merge(args: &MergeArgs) -> Result<Exit, Failure> {
    if OutputFile::check(&args.out, &args.files)?.is_stream() {
        return Err(Failure::bad_file(&args.out, "a checkpoint has to be a plain file"));
    }
    print(args.files.len(), checkpoint::merge(&args.files, &args.out)?)
}

fn print(parts: usize, open_nodes: usize) -> Result<Exit, Failure> {
    let facts = [("parts", parts), ("open nodes", open_nodes)];
    console::print_facts(facts.map(|(name, count)| (name, Some(count.to_string()))))?;
    Ok(Exit::Result)
}
