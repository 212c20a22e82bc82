//! Checks a file in CPLEX's LP format, and restates it for the library.

use super::restated::Restated;
use crate::text::{Fault, Line};
use crate::{Cause, Text, Warning};

const SENSES: [(&str, &[&str]); 2] = [
    ("min", &["minimize", "minimise", "minimum", "min"]),
    ("max", &["maximize", "maximise", "maximum", "max"]),
];
/// The library's word for each section, and those of files. Some sections must be empty.
const SECTIONS: [(&str, &[&str]); 6] = [
    ("", &["general constraints", "lazy constraints", "user cuts", "pwlobj", "sos"]),
    ("st", &["subject to:", "subject to", "such that", "s.t.:", "s.t.", "st:", "st.", "st"]),
    ("bounds", &["bounds", "bound"]),
    ("generals", &["generals", "general", "gen", "integers", "integer"]),
    ("binaries", &["binaries", "binary", "bin"]),
    ("end", &["end"]),
];
const SEMI_CONTINUOUS: (&str, &[&str]) = ("", &["semi-continuous", "semis", "semi"]);
const OPERATORS: [&str; 9] = ["<=", "=<", ">=", "=>", "<", ">", "=", "+", "-"];
/// GLPK states the constant of the objective in a comment alone.
const CONSTANT: [&str; 2] = ["\\* constant term =", "*\\"];

/// What a constraint has had so far. Lines mean nothing to the library, so it could run two
/// unnamed ones together.
#[derive(Default)]
struct Statement {
    has_number: bool,
    has_variable: bool,
    /// Whether the one before its variables, if there is one, says that they are at least that.
    opening: Option<bool>,
    /// Whether only its last number is lacking.
    is_compared: bool,
}

impl Statement {
    /// Takes note of a `token`, after which `rest` is left of its line.
    fn follow(&mut self, file: &mut Restated, token: &str, rest: Line) -> Result<(), Fault> {
        let (is_comparison, is_less) = (token.contains(['<', '>', '=']), token.contains('<'));
        let is_number = token == "inf" || token.starts_with(|own: char| own.is_ascii_digit());
        if token.ends_with(':') || is_number && self.is_compared {
            let is_last =
                rest.text.is_empty() || rest.words().take(2).any(|own| own.text.contains(':'));
            if is_number && !is_last && !rest.text.starts_with("->") {
                return Err(rest.expected("nothing but a number on the right of a constraint"));
            }
            *self = Self::default();
            return Ok(());
        } else if is_comparison && self.has_number && !self.has_variable {
            self.opening = Some(is_less);
        } else if is_comparison {
            if self.opening.is_some_and(|own| own != is_less || token == "=") {
                return Err(
                    rest.fault(Cause::Ambiguous("two comparisons that are no range".into()))
                );
            } else if !self.has_variable && !file.variables.all.is_empty() {
                file.text += " 0 v0";
            }
            self.is_compared = true;
        }
        self.has_variable |= token.starts_with('v');
        self.has_number |= is_number;
        Ok(())
    }
}

fn without_comment(line: Line) -> Line {
    line.piece(line.text.split('\\').next().unwrap_or_default())
}

/// The library's word for the keyword that begins `line`, the file's, and the rest of the line.
fn keyword<'a>(
    line: Line<'a>,
    kinds: &[(&'static str, &[&'static str])],
) -> Option<(&'static str, &'static str, Line<'a>)> {
    let words = kinds.iter().flat_map(|&(kind, words)| words.iter().map(move |&own| (kind, own)));
    words.into_iter().find_map(|(kind, word)| {
        let (start, rest) = line.text.split_at_checked(word.len())?;
        let is_whole = rest.is_empty() || rest.starts_with(char::is_whitespace);
        let is_name = rest.trim_start().starts_with([':', '<', '>', '=']);
        (start.eq_ignore_ascii_case(word) && is_whole && !is_name)
            .then(|| (kind, word, line.piece(rest)))
    })
}

pub(super) fn recognises(text: &Text) -> bool {
    let first = text.lines().map(without_comment).find(|line| !line.text.is_empty());
    first.is_some_and(|line| keyword(line, &SENSES).is_some())
}

pub(super) fn restate(text: &Text) -> Result<Restated<'_>, Fault> {
    let (mut file, mut section) = (Restated::default(), None);
    let mut statement = Statement::default();
    for whole in text.all_lines() {
        let constant =
            whole.text.strip_prefix(CONSTANT[0]).and_then(|own| own.strip_suffix(CONSTANT[1]));
        if let (Some(constant), Some(("min" | "max", _))) = (constant, section) {
            file.text += &format!("{:+e}", whole.piece(constant).real("a constant")?);
            file.warnings.push(Warning::Rule("the constant term in a comment counts".into()));
        }
        let mut line = without_comment(whole);
        let found = match section {
            _ if line.text.starts_with('#') && section.is_none() => {
                line.text = "";
                None
            }
            None => keyword(line, &SENSES),
            Some(("end", _)) => None,
            _ => keyword(line, &SECTIONS).or_else(|| keyword(line, &[SEMI_CONTINUOUS])),
        };
        if let Some((kind, word, rest)) = found {
            file.text += kind;
            (section, line) = (Some((kind, word)), rest);
        }
        while !line.text.is_empty() {
            line = match section {
                None => return Err(line.expected("Minimize or Maximize")),
                Some(("end", _)) => return Err(line.expected("nothing after End")),
                Some(("", word)) => {
                    return Err(line.fault(Cause::Unsupported(format!("the section \"{word}\""))));
                }
                Some((kind, _)) => {
                    let (token, rest) = token(&mut file, line, kind == "bounds")?;
                    if kind == "st" {
                        statement.follow(&mut file, &token, rest)?;
                    }
                    file.text.extend([" ", &token]);
                    rest
                }
            };
        }
        file.text.push('\n');
    }
    if matches!(section, Some(("end", _))) { Ok(file) } else { Err(text.missing("End")) }
}

/// The first token of `line` as the library is to have it, and the rest.
fn token<'a>(
    file: &mut Restated<'a>,
    line: Line<'a>,
    is_bound: bool,
) -> Result<(String, Line<'a>), Fault> {
    let unsupported = |what: &str| Err(line.fault(Cause::Unsupported(what.into())));
    let split = |length| (line.piece(&line.text[..length]), line.piece(&line.text[length..]));
    Ok(if line.text.starts_with(['[', '^']) {
        return unsupported("a quadratic term");
    } else if line.text.starts_with("->") {
        return unsupported("an indicator constraint");
    } else if let Some(operator) = OPERATORS.iter().find(|&own| line.text.starts_with(own)) {
        (operator.to_string(), split(operator.len()).1)
    } else if line.text.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        let (word, rest) = split(number_length(line.text));
        let value = word.float().ok_or_else(|| word.expected("a number"))?;
        (format!("{value:e}"), rest)
    } else {
        let (name, rest) = split(name_length(line.text));
        match (name.text.to_lowercase().as_str(), rest.text.strip_prefix(':')) {
            ("", _) => return Err(line.expected("a name, a number, a sign or a comparison")),
            (_, Some(rest)) => (format!("r{}:", file.rows.add(name)), line.piece(rest)),
            ("inf" | "infinity", _) => ("inf".into(), rest),
            ("free", _) if is_bound => ("free".into(), rest),
            _ => (format!("v{}", file.variables.add(name)), rest),
        }
    })
}

/// In `2e3x`, the exponent belongs to the number. In `2ex`, it does not.
fn number_length(text: &str) -> usize {
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|own: char| own.is_ascii_digit() || own == '.')
    }
    let rest = after_digits(text);
    let exponent = rest.strip_prefix(['e', 'E']).map(|own| own.trim_start_matches(['+', '-']));
    let exponent = exponent.filter(|own| own.starts_with(|first: char| first.is_ascii_digit()));
    text.len() - exponent.map_or(rest, after_digits).len()
}

/// Between brackets, as in `x[a-b]`, an operator is part of a name.
fn name_length(text: &str) -> usize {
    let mut depth = 0;
    let ends = |own: char| {
        depth += i32::from("[(".contains(own)) - i32::from("])".contains(own));
        own.is_whitespace() || depth <= 0 && "+-<>=:^*\u{2212}".contains(own)
    };
    text.find(ends).unwrap_or(text.len())
}
