//! The user's table of best-known values.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use colim::Rules;
use colim::flags::finite;
use colim_problems::registry::{PLAIN_EXTENSIONS, extensions};

use super::{files, references};
use crate::cli::exit::Failure;
use crate::cli::sheet::Sheet;

#[derive(Default)]
pub struct BestKnown {
    /// By [`key`], and by [`file_keys`] if the table has that column too.
    values: HashMap<String, f64>,
    /// Names with two values. A table of several problems has some, so they fail only when used.
    conflicts: HashMap<String, String>,
}

impl BestKnown {
    /// The solutions of a batch are read as those of the one among `files`, under these `rules`.
    pub fn read(path: &Path, (files, rules): (&[PathBuf], Rules)) -> Result<Self, Failure> {
        let mut known = Self::default();
        if let Some(solutions) = files::batch(path) {
            let costs = references::costs((&solutions, path), files, rules)?;
            known.values.extend(costs.into_iter().map(|(name, cost)| (key(&name), cost)));
            return Ok(known);
        }
        let sheet = Sheet::read(path, ["instance", "best_known"]);
        let sheet = sheet
            .or_else(|failure| Sheet::read(path, ["batch", "reference_cost"]).or(Err(failure)))?;
        let is_of_batches = !sheet.columns.iter().any(|column| column == "best_known");
        for row in sheet.rows().filter(|row| !is_of_batches || row.text("feasible") != "no") {
            let (name, column) = match is_of_batches {
                true => (format!("{}-{}", row.text("batch"), row.text("index")), "reference_cost"),
                false => (row.text("instance").into(), "best_known"),
            };
            if row.text(column) == "infeasible" {
                continue;
            }
            let Some(value) = row.number(column, finite)? else { continue };
            let [in_folder, alone] = file_keys(row.text("file").as_ref());
            for key in [key(&name), in_folder, alone] {
                if let Some(other) =
                    known.values.insert(key.clone(), value).filter(|&old| old != value)
                {
                    let conflict =
                        row.fault(format!("{name:?} has two values, {other} and {value}"));
                    known.conflicts.insert(key, conflict.message);
                }
            }
        }
        known.values.retain(|name, _| !known.conflicts.contains_key(name));
        Ok(known)
    }

    /// Fails if the table has two values for the instance of this `name`, at `index` in `file`.
    pub fn check(&self, (file, index): (&Path, Option<usize>), name: &str) -> Result<(), Failure> {
        let conflict = self.conflicts.get(&key(name));
        let conflict = conflict.filter(|_| self.of((file, index), name).is_none());
        conflict.map_or(Ok(()), |message| Err(Failure::bad_input(message)))
    }

    pub fn of(&self, (file, index): (&Path, Option<usize>), name: &str) -> Option<f64> {
        let of_file = file_keys(file).iter().find_map(|key| self.values.get(key).copied());
        of_file.filter(|_| index.is_none()).or_else(|| self.of_name(name))
    }

    pub fn of_name(&self, name: &str) -> Option<f64> {
        self.values.get(&key(name)).copied()
    }
}

/// With its folder, and without. The folder and the extension tell apart the instances of two
/// problems that share a name.
fn file_keys(file: &Path) -> [String; 2] {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let folder = file.parent().map(name).unwrap_or_default();
    [format!("/{folder}/{}", name(file)), format!("/{}", name(file))]
}

fn key(name: &str) -> String {
    let name = name.to_lowercase();
    let is_known = |end| extensions().chain(PLAIN_EXTENSIONS).any(|own| own == end);
    name.rsplit_once('.').filter(|&(_, end)| is_known(end)).map_or(&*name, |(stem, _)| stem).into()
}
