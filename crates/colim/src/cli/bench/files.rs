//! Finding the instances of a benchmark.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use colim_instance::{Batch, Rules, Text, read_file, stem};
use colim_problems::registry::{PLAIN_EXTENSIONS, extensions, is_instance, names};
use walkdir::{DirEntry, WalkDir};

use crate::cli::exit::Failure;

/// Each instance file once: `paths` in the given order, and a folder in natural order of names.
pub fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = vec![];
    for path in paths {
        if path.metadata().map_err(|error| Failure::bad_file(path, error))?.is_dir() {
            files.extend(search(path)?);
        } else {
            files.push(path.clone());
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    Ok(files)
}

/// The batch in `file`, if it is one that can be read.
pub fn batch(file: &Path) -> Option<Batch> {
    let mut start = Vec::new();
    // A pipe can be read only once.
    File::open(Some(file).filter(|file| file.is_file())?)
        .ok()?
        .take(8)
        .read_to_end(&mut start)
        .ok()?;
    Batch::recognises(&start).then(|| Batch::parse(file, &read_file(file).ok()?).ok())?
}

/// The index and the name of each instance in `file`. Of many, the `rules` may choose one.
pub fn instances(file: &Path, rules: &Rules) -> Vec<(Option<usize>, String)> {
    let names = match batch(file).filter(|batch| !batch.has_solutions()) {
        Some(batch) => {
            Some((0..batch.size()).map(|index| Batch::name(file, Some(index))).collect())
        }
        None if file.is_file() => Text::read(file).ok().and_then(|text| names(&text, rules)),
        None => None,
    };
    match (names, rules.index) {
        (None, _) => vec![(None, stem(file))],
        (Some(names), None) => (0..).map(Some).zip(names).collect(),
        (Some(names), Some(index)) => {
            vec![(Some(index), names.into_iter().nth(index).unwrap_or_else(|| stem(file)))]
        }
    }
}

fn search(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let is_hidden = |entry: &DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder)
        .follow_links(true)
        .sort_by(|a, b| alphanumeric_sort::compare_os_str(a.file_name(), b.file_name()))
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry));
    let mut files = vec![];
    for entry in entries {
        let path = match entry {
            Ok(entry) => entry.into_path(),
            // A link that leads nowhere costs at most a row, and one that leads back adds nothing.
            Err(error) => match error.path() {
                Some(link) if !link.exists() || error.loop_ancestor().is_some() => link.into(),
                _ => return Err(Failure::bad_input(error)),
            },
        };
        if !path.is_dir() && is_instance(&path) {
            files.push(path);
        }
    }
    if files.is_empty() {
        let [always, plain] =
            [&Vec::from_iter(extensions())[..], &PLAIN_EXTENSIONS].map(|all| all.join(", ."));
        let cause =
            format!("holds no instance: no .{always} file, and no .{plain} in a known format");
        return Err(Failure::bad_file(folder, cause));
    }
    Ok(files)
}
