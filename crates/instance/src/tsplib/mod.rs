//! The syntax of TSPLIB and VRPLIB files: keys with values, and sections of numbers.
//!
//! A reader takes the keys and sections that it knows, and then calls [`Document::finish`], so
//! that nothing is ignored silently.

mod keys;
mod nodes;
mod weights;

use std::collections::BTreeMap;

use crate::text::{Fault, Line, Text};
use crate::{Cause, Warning};
use keys::DESCRIPTIVE;
pub(crate) use nodes::Nodes;

/// Some files give their own name as `NAME`.
const EXTENSIONS: [&str; 4] = [".vrp", ".tsp", ".atsp", ".sop"];

pub(crate) struct Section<'a> {
    pub name: String,
    pub header: Line<'a>,
    pub rows: Vec<Line<'a>>,
}

impl<'a> Section<'a> {
    pub fn words(&self) -> impl Iterator<Item = Line<'a>> {
        self.rows.iter().flat_map(|row| row.words())
    }

    /// Whether `line`, which looks like `key` and its `value`, is the row of a node with a name.
    fn has_named_row(&self, line: Line, (key, value): (&str, Line)) -> bool {
        let numbers = line.words().skip(1).map(Line::float).collect::<Option<Vec<_>>>();
        let is_numbered = line.words().take(1).any(|name| name.text.contains(char::is_numeric));
        let is_row = match numbers.map(|numbers| numbers.len()) {
            Some(0) => self.rows.last().is_none_or(|row| row.float().is_none()),
            // `City1 30 40` has the key of a remark only by accident.
            Some(_) => is_numbered || !keys::is_remark(key, value),
            None => false,
        };
        is_row && !keys::is_known(key) && !line.text.contains([':', '='])
    }

    pub fn last_line(&self) -> Line<'a> {
        *self.rows.last().unwrap_or(&self.header)
    }
}

pub(crate) struct Document<'a> {
    pub text: &'a Text,
    pub has_eof: bool,
    pub warnings: Vec<Warning>,
    /// Whether each row of coordinates has another number after its id.
    has_backhaul_column: bool,
    values: BTreeMap<String, Vec<Line<'a>>>,
    sections: BTreeMap<String, Section<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text) -> Result<Self, Fault> {
        let mut values = BTreeMap::<_, Vec<_>>::new();
        let mut sections = BTreeMap::new();
        let mut open: Option<&mut Section> = None;
        for line in text.lines() {
            let is_row = |(key, value): &(String, Line)| {
                open.as_ref().is_some_and(|section| section.has_named_row(line, (key, *value)))
            };
            let entry = line.key_and_value().filter(|entry| !is_row(entry));
            if values.contains_key("EOF") && !is_afterword(line, entry.as_ref()) {
                let cause = "this line comes after EOF and may belong to the instance; move it \
                    before EOF, or delete it";
                return Err(line.fault(Cause::Ambiguous(cause.into())));
            }
            match entry {
                Some((name, rest)) if keys::opens_section(&name, rest) => {
                    if sections.contains_key(&name) {
                        return Err(line.fault(Cause::Repeated(name)));
                    }
                    let rows = if rest.text.is_empty() { vec![] } else { vec![rest] };
                    let section = Section { name: name.clone(), header: line, rows };
                    open = Some(sections.entry(name).or_insert(section));
                }
                Some((key, value)) => {
                    values.entry(key).or_default().push(value);
                    open = None;
                }
                None => match &mut open {
                    Some(section) => section.rows.push(line),
                    None if values.contains_key("EOF") => {}
                    None => return Err(line.expected("a VRPLIB key or section name")),
                },
            }
        }
        Ok(Self {
            text,
            has_eof: values.contains_key("EOF"),
            warnings: text.assumptions(),
            has_backhaul_column: false,
            values,
            sections,
        })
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

    /// The most routes, under any of the keys for that, and where it is said.
    pub fn take_fleet(&mut self) -> Result<Option<(usize, Line<'a>)>, Fault> {
        let mut fleet = None;
        for key in keys::FLEET {
            let Some(value) = self.take_value(key)? else { continue };
            if value.limit("a number of vehicles")?.is_finite() {
                let most = value.whole("a number of vehicles")?;
                if fleet.replace((most, value)).is_some_and(|(other, _)| other != most) {
                    return Err(value.fault(Cause::Repeated("the number of vehicles".into())));
                }
            }
        }
        Ok(fleet)
    }

    /// Takes the keys of the fleet, if they allow no more than one tour.
    pub fn take_one_vehicle(&mut self) -> Result<(), Fault> {
        match self.take_fleet()? {
            None | Some((1, _)) => Ok(()),
            Some((most, value)) => Err(value.fault(Cause::Ambiguous(format!(
                "the type asks for one tour, but VEHICLES or SALESMEN is {most}; delete that key, \
                 or make the file a CVRP"
            )))),
        }
    }

    /// Takes `DEMAND_DIMENSION`, if it asks for no more than one kind of load.
    pub fn take_one_load(&mut self) -> Result<(), Fault> {
        match self.take_value("DEMAND_DIMENSION")?.filter(|value| value.float() != Some(1.0)) {
            Some(value) => {
                Err(value.fault(Cause::Unsupported("a DEMAND_DIMENSION other than 1".into())))
            }
            None => Ok(()),
        }
    }

    /// Those of the keys and sections that have yet to be taken.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.values.keys().chain(self.sections.keys()).map(String::as_str)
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
            if let Some(value) = values.iter().find(|&&value| !keys::is_remark(&key, value)) {
                return Err(value.fault(Cause::Ambiguous(format!(
                    "the key {key} is not supported, and may change the problem; if it is only a \
                     remark, make it a COMMENT"
                ))));
            }
            self.warnings.push(Warning::UnknownKey { line: values[0].number, key });
        }
        Ok(self.warnings)
    }
}

/// Whether a line after `EOF`, which may be a key with a value, says nothing about the instance.
fn is_afterword(line: Line, entry: Option<&(String, Line)>) -> bool {
    match entry {
        Some((key, _)) if keys::is_known(key) => ["EOF", "COMMENT"].contains(&key.as_str()),
        Some((key, value)) => keys::is_remark(key, *value),
        None => !line.text.contains(char::is_numeric),
    }
}
