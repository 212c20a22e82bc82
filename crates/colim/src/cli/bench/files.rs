//! Finding the instances of a benchmark.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use colim_instance::{Cvrp, Text, Tspd};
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

pub fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn search(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let is_hidden = |entry: &DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder)
        .sort_by(|a, b| alphanumeric_sort::compare_os_str(a.file_name(), b.file_name()))
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry));
    let mut files = vec![];
    for entry in entries {
        let path = entry.map_err(Failure::bad_input)?.into_path();
        if !path.is_dir() && is_instance(&path) {
            files.push(path);
        }
    }
    if files.is_empty() {
        return Err(Failure::bad_file(
            folder,
            "holds no .vrp or .tsp file, and no .txt with time windows or a drone",
        ));
    }
    Ok(files)
}

/// Solutions and notes are `.txt` files too, so for those the contents decide.
fn is_instance(path: &Path) -> bool {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("vrp" | "tsp") => true,
        Some("txt") => {
            Text::read(path).is_ok_and(|text| Cvrp::is_solomon(&text) || Tspd::is_instance(&text))
        }
        _ => false,
    }
}
