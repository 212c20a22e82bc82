//! The vehicles of a VRPLIB file.
//!
//! A property is a key for all vehicles, or a section with a row for each. With `VEHICLE_KINDS` the
//! rows are for the types, and four properties may also be plain lists.

use super::draft::{Draft, Specification};
use super::rows::{capacity, count};
use crate::cvrp::read_windows;
use crate::text::{Fault, Line};
use crate::tsplib::{Document, Nodes};
use crate::{Cause, MAX_VEHICLE_TYPES};

/// The most that a file may list one by one.
const MAX_VEHICLES: usize = 1_000_000;

/// Whether a key or a section with this `name` says more than a CVRP can hold.
pub(super) fn is_feature(name: &str) -> bool {
    name.starts_with("VEHICLES_") || name == "CAPACITY_SECTION" || name == "VEHICLE_KINDS"
}

/// Whether no section tells one vehicle from another.
pub(super) fn are_alike(document: &Document) -> bool {
    !document
        .names()
        .any(|name| is_feature(name) && (name.ends_with("_SECTION") || name == "VEHICLE_KINDS"))
}

/// The words after the id in each row of a property.
type Column<'a> = Vec<Vec<Line<'a>>>;

struct Table<'a, 'd> {
    document: &'d mut Document<'a>,
    rows: Vec<Specification>,
}

impl<'a> Table<'a, '_> {
    /// Takes the property `name`, which has `width` words, or any number of them.
    fn take(&mut self, name: &str, list: &str, width: Option<usize>) -> Result<Column<'a>, Fault> {
        let (count, section) =
            (self.rows.len(), self.document.take_section(&format!("{name}_SECTION")));
        let column =
            match (self.document.take_value(name)?, section, self.document.take_section(list)) {
                (None, None, None) => return Ok(Vec::new()),
                (Some(value), None, None) if width == Some(1) => {
                    return Ok(vec![vec![value]; count]);
                }
                (Some(value), None, None) => return Err(value.expected(format!("{name}_SECTION"))),
                (None, None, Some(list)) => (list.words().map(|word| vec![word]).collect(), list),
                (None, Some(section), None) => {
                    let row = |(line, id): (&Line<'a>, usize)| {
                        let words: Vec<_> = line.words().collect();
                        if words[0].whole("a vehicle's id")? != id {
                            return Err(words[0].expected(format!("the id {id}")));
                        } else if width.is_some_and(|width| words.len() != width + 1) {
                            return Err(line.expected(format!(
                                "an id and {} more in {name}_SECTION",
                                width.unwrap_or(0)
                            )));
                        }
                        Ok(words[1..].to_vec())
                    };
                    (section.rows.iter().zip(1..).map(row).collect::<Result<Column, _>>()?, section)
                }
                (_, Some(twin), _) | (_, _, Some(twin)) => {
                    return Err(twin.header.fault(Cause::Repeated(name.into())));
                }
            };
        let (rows, section) = column;
        if rows.len() != count {
            let cause = format!("{} has {} entries, but needs {count}", section.name, rows.len());
            return Err(section.last_line().fault(Cause::Inconsistent(cause)));
        }
        Ok(rows)
    }

    /// Takes a property of one word, and lets `set` read it for each row. Returns whether it is there.
    fn fill(
        &mut self,
        [name, list]: [&str; 2],
        set: impl Fn(&mut Specification, Line) -> Result<(), Fault>,
    ) -> Result<bool, Fault> {
        let column = self.take(name, list, Some(1))?;
        self.rows.iter_mut().zip(&column).try_for_each(|(own, row)| set(own, row[0]))?;
        Ok(!column.is_empty())
    }

    /// The properties that may also be keys.
    fn take_costs_and_limits(&mut self) -> Result<(), Fault> {
        if !self.fill(["CAPACITY", "CAPACITIES"], |own, word| {
            capacity(word).map(|load| own.capacity = load)
        })? {
            return Err(self.document.text.missing("CAPACITY"));
        }
        self.fill(["VEHICLES_FIXED_COST", "FIXED_COSTS"], |own, word| {
            word.non_negative("a fixed cost").map(|cost| own.fixed_cost = cost)
        })?;
        self.fill(["VEHICLES_UNIT_DISTANCE_COST", "VARIABLE_COSTS"], |own, word| {
            word.non_negative("a cost per distance").map(|cost| own.distance_cost = cost)
        })?;
        let finite = |word: Line| Ok(Some(word.limit("a limit")?).filter(|own| own.is_finite()));
        self.fill(["VEHICLES_MAX_DURATION", ""], |own, word| {
            finite(word).map(|limit| own.duration = limit)
        })?;
        self.fill(["VEHICLES_MAX_DISTANCE", ""], |own, word| {
            finite(word).map(|limit| own.distance = limit)
        })?;
        self.fill(["VEHICLES_LATEST_START", ""], |own, word| {
            word.limit("a time").map(|time| own.latest_start = time)
        })
        .map(drop)
    }

    fn take_places(&mut self, nodes: &Nodes<'a>) -> Result<(), Fault> {
        let depot = |id: Line| {
            let location = nodes.ids.location(id)?;
            if location < nodes.ids.depots.len() {
                Ok(location)
            } else {
                Err(id.expected("the id of a depot"))
            }
        };
        let has_depots = self.fill(["VEHICLES_DEPOT", ""], |own, id| {
            depot(id).map(|at| (own.start, own.end) = (at, Some(at)))
        })?;
        if !has_depots && nodes.ids.depots.len() > 1 {
            return Err(self
                .document
                .text
                .missing("VEHICLES_DEPOT_SECTION, which several depots need"));
        }
        self.fill(["VEHICLES_END_DEPOT", ""], |own, id| {
            (id.float() != Some(-1.0)).then(|| depot(id)).transpose().map(|end| own.end = end)
        })?;
        let shifts = self.take("VEHICLES_TIME_WINDOW", "", Some(2))?;
        let shifts = read_windows(shifts.iter().map(|row| (row[0], row[1])))?;
        self.rows.iter_mut().zip(shifts).for_each(|(own, shift)| own.shift = shift);
        let lists = self.take("VEHICLES_ALLOWED_CLIENTS", "", None)?;
        for (own, ids) in self.rows.iter_mut().zip(lists) {
            let mut allowed =
                ids.into_iter().map(|id| nodes.ids.location(id)).collect::<Result<Vec<_>, _>>()?;
            allowed.retain(|&location| location >= nodes.ids.depots.len());
            allowed.sort_unstable();
            allowed.dedup();
            own.allowed = (allowed.len() + nodes.ids.depots.len() < nodes.count).then_some(allowed);
        }
        Ok(())
    }
}

/// One type at each depot, with these `counts` and this `length`.
pub(super) fn take_alike(
    document: &mut Document,
    draft: &mut Draft,
    (counts, length): ([usize; 2], Option<f64>),
) -> Result<(), Fault> {
    if draft.depots.len() > 1 && counts[1] < usize::MAX {
        return Err(document
            .text
            .missing("VEHICLES_DEPOT_SECTION, which says where the vehicles are"));
    }
    let at = |start| Specification {
        counts,
        length,
        start,
        end: Some(start),
        ..Specification::default()
    };
    let mut table = Table { document, rows: (0..draft.depots.len()).map(at).collect() };
    table.take_costs_and_limits()?;
    draft.types = table.rows;
    Ok(())
}

/// The types that a file lists, or those into which its vehicles fall.
pub(super) fn take_listed<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
    draft: &mut Draft,
    length: Option<f64>,
) -> Result<(), Fault> {
    let kinds = document.take_value("VEHICLE_KINDS")?;
    let size = match (kinds, kinds.is_none().then(|| document.take_fleet()).transpose()?.flatten())
    {
        (Some(kinds), _) => count(kinds, "a number of vehicle types")?,
        (_, Some((vehicles, value))) => {
            Cause::check_limit("the number of vehicles", vehicles, MAX_VEHICLES)
                .map_err(|cause| value.fault(cause))?;
            vehicles
        }
        _ => return Err(document.text.missing("VEHICLES or VEHICLE_KINDS")),
    };
    let mut table =
        Table { document, rows: vec![Specification { length, ..Specification::default() }; size] };
    table.take_costs_and_limits()?;
    table.take_places(nodes)?;
    if kinds.is_some() {
        table.fill(["VEHICLES_COUNT", "NUMBER_OF_VEHICLES"], |own, word| {
            word.whole("a number of vehicles").map(|most| own.counts[1] = most)
        })?;
        table.fill(["VEHICLES_LEAST_COUNT", ""], |own, word| {
            match word.whole("a number of vehicles")? {
                least if least > own.counts[1] => {
                    Err(word.expected(format!("at most {} vehicles", own.counts[1])))
                }
                least => {
                    own.counts[0] = least;
                    Ok(())
                }
            }
        })?;
        draft.types = table.rows;
        return Ok(());
    }
    let (mut types, mut vehicles) = (Vec::new(), Vec::new());
    for row in table.rows {
        let kind = types.iter().position(|known| *known == row).unwrap_or(types.len());
        types.extend((kind == types.len()).then_some(row));
        Cause::check_limit("the number of vehicle types", types.len(), MAX_VEHICLE_TYPES)
            .map_err(|cause| nodes.dimension.fault(cause))?;
        vehicles.push(kind);
    }
    types.iter_mut().for_each(|own| own.counts = [0; 2]);
    vehicles.iter().for_each(|&kind| types[kind].counts[1] += 1);
    (draft.types, draft.vehicles) = (types, Some(vehicles));
    Ok(())
}
