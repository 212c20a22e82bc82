//! The runs of several tables, grouped by how they were made.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::run::Run;
use crate::cli::exit::Failure;
use crate::cli::sheet::{Cells, Sheet};

pub struct Configuration {
    /// What tells it from the others.
    pub name: String,
    /// The command, each option, and the version of colim; empty if the table has none.
    pub settings: Vec<String>,
    pub machines: BTreeSet<String>,
    /// In the natural order of sets and names.
    pub runs: Vec<Run>,
    /// The first that it has rows of.
    table: String,
}

impl Configuration {
    /// Tables with equal settings are parts of one campaign, unless they share an instance.
    pub fn all_in(sheets: &[Sheet]) -> Result<Vec<Self>, Failure> {
        let mut all = Vec::<Self>::new();
        for sheet in sheets {
            for part in Self::parts_of(sheet)? {
                let keys: HashSet<_> = part.runs.iter().map(Run::key).collect();
                let is_apart =
                    |known: &Self| known.runs.iter().all(|run| !keys.contains(&run.key()));
                match all
                    .iter_mut()
                    .find(|known| known.settings == part.settings && is_apart(known))
                {
                    Some(known) => {
                        known.machines.extend(part.machines);
                        known.runs.extend(part.runs);
                    }
                    None => all.push(part),
                }
            }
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

    fn parts_of(sheet: &Sheet) -> Result<impl Iterator<Item = Self>, Failure> {
        let mut parts = BTreeMap::new();
        for row in sheet.rows() {
            let part = parts.entry(settings(row)).or_insert_with_key(|settings| Self {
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
    let mut parts = row.text("settings").split(" --").map(String::from);
    let command = parts.next().filter(|command| !command.is_empty());
    let named = |(column, before): (&str, &str)| {
        Some(row.text(column))
            .filter(|text| !text.is_empty())
            .map(|text| format!("{before} {text}"))
    };
    let rest = [("threads", "--threads"), ("colim_version", "in colim")].map(named);
    command
        .into_iter()
        .chain(parts.map(|part| format!("--{part}")))
        .chain(rest.into_iter().flatten())
        .collect()
}
