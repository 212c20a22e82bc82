//! Checks an MPS file, and restates it for the library. Fields are parted by white space.

use std::collections::HashSet;

use super::restated::Restated;
use crate::text::{Fault, Line};
use crate::{Cause, Text, Warning};

const SECTIONS: [&str; 6] = ["ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"];
/// Some of these have a name after them, and some stand after `ENDATA`.
const QUADRATIC: [&str; 5] = ["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION"];
/// PuLP says so in a comment alone.
const MAXIMISES: &str = "*SENSE:Maximize";

pub(super) fn recognises(text: &Text) -> bool {
    let lines = text.lines().filter(|line| !line.text.starts_with('*'));
    lines.take(6).any(|line| line.text.eq_ignore_ascii_case("ROWS"))
}

#[derive(Default)]
struct Reader<'a> {
    file: Restated<'a>,
    section: String,
    /// The sections, and in each the rows or bounds, that may be given only once.
    given: HashSet<String>,
    /// That of the right-hand sides, ranges or bounds in this section.
    label: Option<&'a str>,
    is_integer: bool,
    /// The integer variables that have no bound yet.
    unbounded: HashSet<usize>,
}

pub(super) fn restate(text: &Text) -> Result<Restated<'_>, Fault> {
    let mut reader = Reader::default();
    for line in text.all_lines() {
        let words = Vec::from_iter(line.words().take_while(|word| !word.text.starts_with('$')));
        let first = words.first().map_or(String::new(), |word| word.text.to_uppercase());
        let restated = match reader.section.as_str() {
            _ if QUADRATIC.contains(&&*first) && words.len() < 3 => {
                return Err(line.fault(Cause::Unsupported(format!("the section {first}"))));
            }
            "" if line.text == MAXIMISES => {
                let rule = format!("it maximises, as the comment {MAXIMISES} says");
                reader.file.warnings.push(Warning::Rule(rule));
                "OBJSENSE MAX".into()
            }
            _ if first.is_empty() || first.starts_with('*') => String::new(),
            "ENDATA" => String::new(),
            _ => reader.line(line, &first, &words)?,
        };
        reader.file.text.extend([&restated, "\n"]);
    }
    if reader.section != "ENDATA" {
        return Err(text.missing("ENDATA"));
    }
    if !reader.unbounded.is_empty() {
        let (missing, default) = ("bound on some integer variables", "that they are 0 or 1");
        reader.file.warnings.push(Warning::Assumed { missing, default });
    }
    Ok(reader.file)
}

fn number(word: Line) -> Result<f64, Fault> {
    word.float().filter(|value| !value.is_nan()).ok_or_else(|| word.expected("a number"))
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: Line<'a>, first: &str, words: &[Line<'a>]) -> Result<String, Fault> {
        let is_sense = |word: &str| ["MAX", "MIN"].iter().any(|own| word.starts_with(own));
        let sense = |word: &str| format!("OBJSENSE {}", &word[..3]);
        Ok(match (self.section.as_str(), words) {
            ("" | "OBJSENSE", _) if first == "NAME" => String::new(),
            (_, [_]) if first == "OBJSENSE" => {
                self.section = first.into();
                String::new()
            }
            (_, [_, word]) if first == "OBJSENSE" && is_sense(&word.text.to_uppercase()) => {
                sense(&word.text.to_uppercase())
            }
            ("OBJSENSE", [_]) if is_sense(first) => sense(first),
            (_, [_]) if SECTIONS.contains(&first) => self.begin(line, first)?,
            (_, [_]) => return Err(line.expected(format!("one of {}", SECTIONS.join(", ")))),
            ("ROWS", &[_, name]) if ["N", "L", "G", "E"].contains(&first) => {
                let row = self.file.rows.add(name);
                self.once(name, row, "the row")?;
                format!(" {first} r{row}")
            }
            ("ROWS", _) => return Err(line.expected("N, L, G or E, and a name without spaces")),
            ("COLUMNS", [_, marker, kind]) if marker.text.trim_matches('\'') == "MARKER" => {
                let expected = if self.is_integer { "INTEND" } else { "INTORG" };
                if kind.text.trim_matches('\'') != expected {
                    return Err(kind.expected(expected));
                }
                self.is_integer ^= true;
                format!(" m 'MARKER' '{expected}'")
            }
            ("COLUMNS", [name, pairs @ ..]) => {
                let variable = self.file.variables.add(*name);
                self.unbounded.extend(self.is_integer.then_some(variable));
                format!(" v{variable}{}", self.pairs(line, pairs)?)
            }
            ("RHS" | "RANGES", _) => {
                let (label, pairs) = words.split_at(words.len() % 2);
                self.check_label(line, label.first())?;
                format!(" b{}", self.pairs(line, pairs)?)
            }
            ("BOUNDS", [_, rest @ ..]) => self.bound(line, first, rest)?,
            _ => return Err(line.expected("ROWS")),
        })
    }

    fn begin(&mut self, line: Line, section: &str) -> Result<String, Fault> {
        let lacking = SECTIONS[..2].iter().find(|&&own| !self.given.contains(own));
        if let Some(lacking) = lacking.filter(|&&own| own != section) {
            return Err(line.expected(*lacking));
        } else if !self.given.insert(section.into()) {
            return Err(line.fault(Cause::Repeated(section.into())));
        } else if self.is_integer {
            return Err(line.expected("the marker INTEND"));
        }
        (self.section, self.label) = (section.into(), None);
        Ok(section.into())
    }

    /// Fails if this section has had `what` of the row or variable with this `number`.
    fn once(&mut self, name: Line, number: usize, what: &str) -> Result<(), Fault> {
        match self.given.insert(format!("{} {what} {number}", self.section)) {
            true => Ok(()),
            false => Err(name.fault(Cause::Repeated(format!("{what} {:?}", name.text)))),
        }
    }

    fn check_label(&mut self, line: Line, label: Option<&Line<'a>>) -> Result<(), Fault> {
        let label = label.map_or("", |own| own.text);
        match *self.label.get_or_insert(label) == label {
            true => Ok(()),
            false => {
                Err(line.fault(Cause::Unsupported(format!("a second set in {}", self.section))))
            }
        }
    }

    fn pairs(&mut self, line: Line, words: &[Line]) -> Result<String, Fault> {
        let ((pairs, []), mut text) = (words.as_chunks(), String::new()) else {
            return Err(line.expected("a name without spaces, and pairs of a row and a number"));
        };
        for &[name, value] in pairs {
            let row = self.file.rows.find(name).ok_or_else(|| name.expected("one of the rows"))?;
            let value = match self.section.as_str() {
                "COLUMNS" => value.real("a coefficient")?,
                _ => self.once(name, row, "the value of").and_then(|()| number(value))?,
            };
            text += &format!(" r{row} {value:e}");
        }
        Ok(text)
    }

    fn bound(&mut self, line: Line, kind: &str, words: &[Line<'a>]) -> Result<String, Fault> {
        const LOWER: &str = "the lower bound of";
        const UPPER: &str = "the upper bound of";
        let (sides, has_value): (&[_], _) = match kind {
            "LO" | "LI" | "MI" => (&[LOWER], kind != "MI"),
            "UP" | "UI" | "PL" | "BV" => (&[UPPER], kind.starts_with('U')),
            "FX" | "FR" => (&[LOWER, UPPER], kind == "FX"),
            _ => {
                return Err(
                    line.expected("a bound of the kind UP, LO, FX, BV, UI, LI, MI, PL or FR")
                );
            }
        };
        let is_variable = |word| self.file.variables.find(word).is_some();
        let (label, name, value) = match (words, has_value) {
            ([label, name, value], _) => (Some(label), name, number(*value)?),
            ([name, value], true) => (None, name, number(*value)?),
            ([label, name], false) if is_variable(*name) => (Some(label), name, 1.0),
            ([name] | [name, _], false) => (None, name, 1.0),
            _ => return Err(line.expected("a kind of bound, a variable and a number")),
        };
        self.check_label(line, label)?;
        let at = self.file.variables.find(*name).ok_or_else(|| name.expected("a variable"))?;
        self.unbounded.remove(&at);
        sides.iter().try_for_each(|side| self.once(*name, at, side))?;
        Ok(if kind == "BV" {
            format!(" UI b v{at} 1")
        } else {
            format!(" {kind} b v{at} {value:e}")
        })
    }
}
