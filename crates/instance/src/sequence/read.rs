//! Reading TSPLIB's TSP, ATSP and SOP files, and the matrices of the TSP with time windows.

use super::loads::{Loads, without_early_eof};
use super::{Sequence, check_size};
use crate::costs::Costs;
use crate::cvrp::{Limit, Numbers, read_windows, take_times};
use crate::ids::Ids;
use crate::text::{Fault, Line};
use crate::tsplib::{Document, Nodes};
use crate::{Cause, Fleet, ReadError, Rounding, Rules, Text, Warning};

const TYPES: [&str; 4] = ["TSP", "ATSP", "SOP", "TSPTW"];

impl Sequence {
    /// Whether `text` is a TSPLIB file for one vehicle.
    pub fn is_tsplib(text: &Text) -> bool {
        let mut keys = text.lines().filter_map(Line::key_and_value);
        let kind = keys.find(|(key, _)| key == "TYPE").and_then(|(_, value)| value.words().next());
        kind.is_some_and(|kind| TYPES.contains(&kind.text.to_uppercase().as_str()))
    }

    /// Whether `text` starts with a count and a row of a matrix, as a TSP with time windows does.
    pub fn is_matrix(text: &Text) -> bool {
        let mut lines = text.lines();
        let (Some(count), Some(row)) = (lines.next().and_then(Line::float), lines.next()) else {
            return false;
        };
        // A list of points has up to three numbers in a row too, but half the rows.
        let width = row.words().count();
        row.words().all(|word| word.float().is_some())
            && (width > 3 || width as f64 == count && lines.count() + 1 == 2 * width)
    }

    /// Reads text in either format.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        let is_several = |fleet: &Fleet| !matches!(fleet, Fleet::Exactly(1) | Fleet::AtMost(1));
        if let Some(fleet) = rules.fleet.filter(is_several) {
            let cause = Cause::Unsupported(format!("for one tour, the fleet rule {fleet}"));
            return Err(text.refuse(cause));
        }
        let parse = if Self::is_matrix(text) { parse_matrix } else { parse_tsplib };
        parse(text, rules).map_err(|fault| text.locate(fault))
    }
}

fn parse_tsplib(text: &Text, rules: &Rules) -> Result<Sequence, Fault> {
    let mended = without_early_eof(text);
    let mut document = Document::parse(mended.as_ref().unwrap_or(text))?;
    document.warnings.extend(mended.is_some().then_some(Warning::LoadsAfterEof));
    let kind = document.take_type(&TYPES)?.unwrap_or_default();
    let name = document.take_name()?;
    let nodes = Nodes::read(&mut document)?;
    // A tour may start anywhere.
    document.warnings.retain(|warning| !matches!(warning, Warning::Assumed { .. }));
    let at_dimension = |cause| nodes.dimension.fault(cause);
    check_size(nodes.count, kind == "SOP" || kind == "TSPTW").map_err(at_dimension)?;
    document.take_one_vehicle()?;
    let (limit, services) = take_times(&mut document, &nodes, kind == "TSPTW")?;
    check_size(nodes.count, limit.windows.is_some()).map_err(at_dimension)?;
    if limit.length.is_some() {
        return Err(at_dimension(Cause::Unsupported("for one tour, the key DISTANCE".into())));
    }
    let (costs, precedences) = match kind.as_str() {
        "SOP" => take_ordering(&mut document, &nodes, rules)?,
        _ => (document.take_costs(&nodes, rules.rounding)?, Vec::new()),
    };
    let loads = if kind == "SOP" { Loads::take(&mut document, &nodes)? } else { None };
    let warnings = document.finish()?;
    let routing = Numbers::without_loads(limit, services).instance(name, costs, Fleet::Exactly(1));
    let routing = routing.and_then(|routing| routing.finish(nodes.ids.clone(), warnings, rules));
    let sequence = Sequence::new(routing.map_err(at_dimension)?, precedences);
    Ok(match loads {
        Some(loads) => sequence.with_loads(loads),
        None if kind == "SOP" => Sequence { problem: "sop", ..sequence },
        None => sequence,
    })
}

/// An entry of -1 says that its column comes before its row.
fn take_ordering<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
    rules: &Rules,
) -> Result<(Costs, Vec<[usize; 2]>), Fault> {
    for (key, wanted) in [("EDGE_WEIGHT_TYPE", "EXPLICIT"), ("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")] {
        if let Some((_, word)) = document.take_keyword(key)?.filter(|(found, _)| found != wanted) {
            return Err(word.expected(format!("{wanted}, as the type is SOP")));
        }
    }
    if nodes.ids.depots != [0] {
        let cause = Cause::Unsupported("an ordering that does not start at the first node".into());
        return Err(nodes.dimension.fault(cause));
    }
    let (size, section) = (nodes.count, document.require_section("EDGE_WEIGHT_SECTION")?);
    let words: Vec<_> = section.words().collect();
    let entries = match words.split_first() {
        Some((first, rest)) if first.float() == Some(size as f64) => rest,
        _ => &words,
    };
    if entries.len() != size * size {
        let (found, needed) = (entries.len(), size * size);
        let cause = format!("the matrix has {found} entries, but DIMENSION calls for {needed}");
        return Err(section.last_line().fault(Cause::Inconsistent(cause)));
    }
    let mut precedences: Vec<_> = (1..size - 1).map(|other| [other, size - 1]).collect();
    let costs = read_square(entries, rules, |[row, column], entry| match entry.float() {
        Some(-1.0) if row == 0 => Err(entry.expected("a cost, as the first node comes first")),
        Some(-1.0) => {
            precedences.extend((column > 0 && row < size - 1).then_some([column, row]));
            Ok(0.0)
        }
        _ => entry.limit("a cost or -1").map(|cost| if column == 0 { 0.0 } else { cost }),
    })?;
    Ok((costs, precedences))
}

fn parse_matrix(text: &Text, rules: &Rules) -> Result<Sequence, Fault> {
    let words: Vec<_> = text.lines().flat_map(Line::words).collect();
    let size = words[0].whole("a number of locations")?;
    if size < 2 {
        return Err(words[0].expected("at least 2 locations: the depot and a customer"));
    }
    check_size(size, true).map_err(|cause| words[0].fault(cause))?;
    let (found, needed) = (words.len() - 1, size * (size + 2));
    if found != needed {
        return Err(words[found].fault(Cause::Inconsistent(format!(
            "{found} numbers follow the count, but a matrix and windows for {size} locations are \
             {needed}"
        ))));
    }
    let (entries, windows) = words[1..].split_at(size * size);
    let costs = read_square(entries, rules, |_, entry| entry.limit("a travel time"))?;
    let windows = read_windows(windows.chunks(2).map(|pair| (pair[0], pair[1])))?;
    let numbers = Numbers::without_loads(Limit::of_windows(windows), vec![0.0; size]);
    let routing = numbers.instance(text.stem(), costs, Fleet::Exactly(1));
    let routing = routing.and_then(|read| read.finish(Ids::consecutive(1, size), vec![], rules));
    Ok(Sequence::new(routing.map_err(|cause| words[0].fault(cause))?, Vec::new()))
}

/// `read` gets each entry off the diagonal, with its row and column.
fn read_square(
    entries: &[Line],
    rules: &Rules,
    mut read: impl FnMut([usize; 2], Line) -> Result<f64, Fault>,
) -> Result<Costs, Fault> {
    let size = entries.len().isqrt();
    let distance = |(cell, &entry): (usize, &Line)| match [cell / size, cell % size] {
        [row, column] if row == column && entry.float().is_some() => Ok(0.0),
        place => read(place, entry),
    };
    let distances = entries.iter().enumerate().map(distance).collect::<Result<_, _>>()?;
    Costs::from_distances(distances, (rules.rounding.unwrap_or(Rounding::None), 1))
        .map_err(|cause| entries[0].fault(cause))
}
