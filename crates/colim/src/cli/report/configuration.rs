//! The runs of several tables, grouped by how they were made.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::run::Run;
use crate::cli::exit::Failure;
use crate::cli::sheet::{Cells, Sheet};

const VERSION: &str = "in colim";

pub struct Configuration {
    /// What tells it from the others.
    pub name: String,
    /// The command, each option, and the version of colim; empty if the table has none.
    pub settings: Vec<String>,
    pub machines: BTreeSet<String>,
    /// In the natural order of sets and names.
    pub runs: Vec<Run>,
    threads: BTreeSet<String>,
    /// The first that it has rows of.
    table: String,
}

impl Configuration {
    /// Tables with equal settings are parts of one campaign, unless they share an instance.
    pub fn all_in(sheets: &[Sheet]) -> Result<Vec<Self>, Failure> {
        let mut parts = Vec::new();
        for sheet in sheets {
            parts.extend(Self::parts_of(sheet)?);
        }
        // The threads may differ between shards, or after resuming. Equal ones are joined first.
        let parts = Self::joined(parts, |one, other| one.threads == other.threads);
        let mut all = Self::joined(parts, |_, _| true);
        for Self { settings, threads, .. } in all.iter_mut().filter(|own| !own.threads.is_empty()) {
            let counts = Vec::from_iter(threads.iter().map(String::as_str)).join(" or ");
            let before_version = settings.iter().take_while(|s| !s.starts_with(VERSION)).count();
            settings.insert(before_version, format!("--threads {counts}"));
        }
        let names: Vec<_> = all.iter().map(|own| own.name_among(&all)).collect();
        for (configuration, name) in all.iter_mut().zip(names) {
            configuration.name = name;
            configuration.runs.sort_by(|a, b| {
                let compare = alphanumeric_sort::compare_str::<&str, &str>;
                compare(&a.set, &b.set).then_with(|| compare(&a.instance, &b.instance))
            });
        }
        Ok(all)
    }

    fn joined(parts: Vec<Self>, may_join: impl Fn(&Self, &Self) -> bool) -> Vec<Self> {
        let mut all = Vec::<Self>::new();
        for part in parts {
            let keys: HashSet<_> = part.runs.iter().map(Run::key).collect();
            let fits = |known: &&mut Self| {
                known.settings == part.settings
                    && may_join(known, &part)
                    && known.runs.iter().all(|run| !keys.contains(&run.key()))
            };
            match all.iter_mut().find(fits) {
                Some(known) => {
                    known.threads.extend(part.threads);
                    known.machines.extend(part.machines);
                    known.runs.extend(part.runs);
                }
                None => all.push(part),
            }
        }
        all
    }

    fn parts_of(sheet: &Sheet) -> Result<impl Iterator<Item = Self>, Failure> {
        let mut parts = BTreeMap::new();
        for row in sheet.rows() {
            let key = (settings(row), filled(row, "threads"));
            let part = parts.entry(key).or_insert_with_key(|(settings, threads)| Self {
                threads: threads.iter().cloned().collect(),
                name: String::new(),
                settings: settings.clone(),
                machines: BTreeSet::new(),
                runs: Vec::new(),
                table: sheet.path.display().to_string(),
            });
            part.runs.push(Run::read(row)?);
            let [processor, cores, memory] =
                ["processor", "cores", "memory_gb"].map(|c| row.text(c));
            part.machines.extend(
                (!cores.is_empty()).then(|| format!("{processor}, {cores} cores, {memory} GB")),
            );
        }
        Ok(parts.into_values())
    }

    fn name_among(&self, all: &[Self]) -> String {
        let is_common =
            |setting: &&String| all.iter().all(|other| other.settings.contains(setting));
        let own: Vec<_> = self.settings.iter().filter(|s| !is_common(s)).cloned().collect();
        let is_repeated = all.iter().filter(|other| other.settings == self.settings).count() > 1;
        match is_repeated || self.settings.is_empty() {
            true => self.table.clone(),
            false if own.is_empty() => "default".into(),
            false => own.join(" "),
        }
    }
}

fn settings(row: Cells) -> Vec<String> {
    // An editor may have put in other kinds of space.
    let text = row.text("settings").replace(char::is_whitespace, " ");
    let mut parts = text.split(" --").map(String::from);
    let command = parts.next().filter(|command| !command.is_empty());
    let version = filled(row, "colim_version").map(|version| format!("{VERSION} {version}"));
    command.into_iter().chain(parts.map(|part| format!("--{part}"))).chain(version).collect()
}

fn filled(row: Cells, column: &str) -> Option<String> {
    Some(row.text(column)).filter(|text| !text.is_empty()).map(String::from)
}
