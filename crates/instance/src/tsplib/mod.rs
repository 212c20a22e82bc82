//! The syntax of TSPLIB and VRPLIB files: keys with values, and sections of numbers.
//!
//! A reader takes the keys and sections that it knows, and then calls [`Document::finish`], so
//! that nothing is ignored silently.

mod nodes;
mod weights;

use std::collections::BTreeMap;

use crate::text::{Fault, Line, Text};
use crate::{Cause, Warning};
pub(crate) use nodes::Nodes;

/// Keys and sections that never change the problem.
const DESCRIPTIVE: [&str; 5] =
    ["COMMENT", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "NODE_COORD_TYPE", "EOF"];

/// Some files give their own name as `NAME`.
const EXTENSIONS: [&str; 4] = [".vrp", ".tsp", ".atsp", ".sop"];

/// An unknown key with one of these words in it describes a richer problem.
const FEATURE_WORDS: [&str; 19] = [
    "BACKHAUL", "BATTERY", "CAPACITY", "DEMAND", "DEPOT", "DEPOTS", "DISTANCE", "DURATION", "EDGE",
    "ENERGY", "FIXED", "PICKUP", "RELOADS", "RISK", "SALESMEN", "SCALE", "STATIONS", "WINDOW",
    "WINDOWS",
];

pub(crate) struct Section<'a> {
    pub name: String,
    pub header: Line<'a>,
    pub rows: Vec<Line<'a>>,
}

impl<'a> Section<'a> {
    pub fn words(&self) -> impl Iterator<Item = Line<'a>> {
        self.rows.iter().flat_map(|row| row.words())
    }

    pub fn last_line(&self) -> Line<'a> {
        *self.rows.last().unwrap_or(&self.header)
    }
}

pub(crate) struct Document<'a> {
    pub text: &'a Text,
    pub has_eof: bool,
    pub warnings: Vec<Warning>,
    values: BTreeMap<String, Vec<Line<'a>>>,
    sections: BTreeMap<String, Section<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text) -> Result<Self, Fault> {
        let mut values = BTreeMap::<_, Vec<_>>::new();
        let mut sections = BTreeMap::new();
        let mut open_rows: Option<&mut Vec<Line>> = None;
        for line in text.lines() {
            match line.key_and_value() {
                Some((name, rest)) if name.ends_with("_SECTION") => {
                    if sections.contains_key(&name) {
                        return Err(line.fault(Cause::Repeated(name)));
                    }
                    let rows = if rest.text.is_empty() { vec![] } else { vec![rest] };
                    let section = Section { name: name.clone(), header: line, rows };
                    open_rows = Some(&mut sections.entry(name).or_insert(section).rows);
                }
                Some((key, value)) => {
                    values.entry(key).or_default().push(value);
                    open_rows = None;
                }
                None => match &mut open_rows {
                    Some(rows) => rows.push(line),
                    None => return Err(line.expected("a VRPLIB key or section name")),
                },
            }
        }
        Ok(Self { text, has_eof: values.contains_key("EOF"), warnings: vec![], values, sections })
    }

    /// The value of a key, which may be repeated only with the same value.
    pub fn take_value(&mut self, key: &str) -> Result<Option<Line<'a>>, Fault> {
        let values = self.values.remove(key).unwrap_or_default();
        match values.iter().find(|value| value.text != values[0].text) {
            Some(other) => Err(other.fault(Cause::Repeated(key.into()))),
            None => Ok(values.first().copied()),
        }
    }

    /// The first word of a value, in upper case, and its place. Some files add a remark.
    pub fn take_keyword(&mut self, key: &str) -> Result<Option<(String, Line<'a>)>, Fault> {
        let word = self.take_value(key)?.and_then(|value| value.words().next());
        Ok(word.map(|word| (word.text.to_uppercase(), word)))
    }

    /// Takes `TYPE`, which must be one of `types` if it is there.
    pub fn take_type(&mut self, types: &[&str]) -> Result<Option<String>, Fault> {
        match self.take_keyword("TYPE")? {
            Some((kind, word)) if !types.contains(&kind.as_str()) => {
                let kind = format!("the problem type {}", kind.escape_debug());
                Err(word.fault(Cause::Unsupported(kind)))
            }
            known => Ok(known.map(|(kind, _)| kind)),
        }
    }

    /// `NAME`, or else the name of the file.
    pub fn take_name(&mut self) -> Result<String, Fault> {
        let name = self.take_value("NAME")?.map_or("", |value| value.text);
        let name = EXTENSIONS.iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
        Ok(if name.is_empty() { self.text.stem() } else { name.replace(char::is_control, " ") })
    }

    pub fn require_value(&mut self, key: &str) -> Result<Line<'a>, Fault> {
        self.take_value(key)?.ok_or_else(|| self.text.missing(key))
    }

    pub fn take_section(&mut self, name: &str) -> Option<Section<'a>> {
        self.sections.remove(name)
    }

    pub fn require_section(&mut self, name: &str) -> Result<Section<'a>, Fault> {
        self.take_section(name).ok_or_else(|| self.text.missing(name))
    }

    /// Refuses what is left if it may change the problem, and warns of the rest.
    pub fn finish(mut self) -> Result<Vec<Warning>, Fault> {
        let is_descriptive = |name: &str| DESCRIPTIVE.contains(&name);
        if let Some(section) = self.sections.into_values().find(|s| !is_descriptive(&s.name)) {
            return Err(section.header.fault(Cause::Unsupported(section.name)));
        }
        for (key, values) in self.values.into_iter().filter(|(key, _)| !is_descriptive(key)) {
            if key.split('_').any(|word| FEATURE_WORDS.contains(&word)) {
                return Err(values[0].fault(Cause::Unsupported(format!("the key {key}"))));
            }
            self.warnings.push(Warning::UnknownKey { line: values[0].number, key });
        }
        Ok(self.warnings)
    }
}
