//! Reads FlatZinc. A library parses it, once the items that it does not take have been rewritten.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use flatzinc_serde::{Constraint, FlatZinc, Type};
use huub::model::deserialize::flatzinc::FznIdent;

use crate::Error;

pub type Call = Constraint<FznIdent>;

pub struct Model {
    /// All that the host is to see.
    pub flat: FlatZinc<FznIdent>,
    /// The calls of colim's own predicates. Each follows from the other constraints.
    pub own: Vec<Call>,
    /// By array that is printed: its index sets.
    pub shapes: HashMap<String, Vec<String>>,
}

/// The line on which it begins, and its text without comments.
type Item = (usize, String);

pub fn read(path: &Path) -> Result<Model, Error> {
    let text =
        fs::read_to_string(path).map_err(|cause| Error::File { path: path.into(), cause })?;
    let items = without_assignments(with_bounds(items(text.trim_start_matches('\u{feff}'))));
    let joined = String::from_iter(items.iter().map(|(_, item)| format!("{item}\n")));
    let mut rest = joined.as_bytes();
    let mut flat = FlatZinc::<FznIdent>::from_fzn(&mut rest).map_err(|error| {
        let (unread, cause) =
            (rest.iter().filter(|&&byte| byte == b'\n').count(), error.to_string());
        // A fault of the whole file is found only when all of it has been read.
        match items.get(items.len() - unread.max(1).min(items.len())) {
            Some((line, item)) if cause.starts_with("syntax") => {
                let cause = format!("cannot read `{}`", String::from_iter(item.chars().take(60)));
                Error::Line { path: path.into(), line: *line, cause }
            }
            _ => Error::Model { path: path.into(), cause },
        }
    })?;
    if let Some(other) =
        flat.variables.iter().find(|own| !matches!(own.ty, Type::Bool | Type::Int(_)))
    {
        let cause = format!("{} is neither an integer nor a Boolean variable", other.name);
        return Err(Error::Model { path: path.into(), cause });
    }
    let is_own = |call: &mut Call| call.id.to_string().starts_with("colim_");
    let own = flat.constraints.extract_if(.., is_own).collect();
    Ok(Model { flat, own, shapes: items.iter().filter_map(|(_, item)| shape(item)).collect() })
}

/// Each on one line. Strings occur only in annotations that are not used, and are emptied.
fn items(text: &str) -> Vec<Item> {
    let (mut items, mut item) = (Vec::new(), (0, String::new()));
    for (line, number) in text.lines().zip(1..) {
        let mut characters = line.chars().chain([' ']);
        while let Some(character) = characters.next() {
            match character {
                '%' => {
                    item.1.extend((!item.1.is_empty()).then_some(' '));
                    break;
                }
                '"' => {
                    while let Some(inside) = characters.next().filter(|&own| own != '"') {
                        characters.by_ref().take((inside == '\\').into()).for_each(drop);
                    }
                    item.1.push_str("\"\"");
                }
                _ if item.1.is_empty() && character.is_whitespace() => {}
                _ => {
                    item.0 = if item.1.is_empty() { number } else { item.0 };
                    item.1.push(character);
                    items.extend((character == ';').then(|| std::mem::take(&mut item)));
                }
            }
        }
    }
    items.extend((!item.1.is_empty()).then_some(item));
    items
}

/// The name in a declaration, which follows the first colon.
fn declared(item: &str) -> Option<&str> {
    item.split(':').nth(1)?.split(['=', ';']).next().map(str::trim)
}

/// The host overflows on a variable without bounds, and its reader takes no named constant.
fn with_bounds(mut items: Vec<Item>) -> Vec<Item> {
    for (_, item) in &mut items {
        let Some((kind, rest)) = item.split_once(':') else { continue };
        let constant = rest.split_once('=').map(|(_, value)| value.trim_matches([' ', ';']));
        *item = match (&Vec::from_iter(kind.split_whitespace())[..], constant) {
            (["var", "int"], _) => format!("var -{0}..{0}:{rest}", i32::MAX),
            (["int"], Some(value)) => format!("var {value}..{value}:{rest}"),
            (["bool"], _) => format!("var bool:{rest}"),
            _ => continue,
        };
    }
    items
}

/// Before MiniZinc 2.9.6, a variable may be declared with a value. That becomes a constraint.
fn without_assignments(mut items: Vec<Item>) -> Vec<Item> {
    let mut equations = Vec::new();
    for (line, item) in items.iter_mut().filter(|(_, item)| item.starts_with("var")) {
        let Some(((declaration, value), name)) = item.split_once('=').zip(declared(item)) else {
            continue;
        };
        let is_bool = item.split(':').next().is_some_and(|kind| kind.contains("bool"));
        let (kind, value) = (if is_bool { "bool" } else { "int" }, value.trim_end_matches(';'));
        equations.push((*line, format!("constraint {kind}_eq({name},{value});")));
        *item = format!("{declaration};");
    }
    let solve = items.iter().position(|(_, item)| item.starts_with("solve")).unwrap_or(items.len());
    items.splice(solve..solve, equations);
    items
}

fn shape(item: &str) -> Option<(String, Vec<String>)> {
    let (_, annotation) = item.split_once("output_array")?;
    let sets = annotation.split(['[', ']']).nth(1)?.split(',').map(|set| set.trim().into());
    Some((declared(item)?.into(), sets.collect()))
}
