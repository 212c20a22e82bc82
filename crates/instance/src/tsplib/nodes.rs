//! The nodes of a file, and the sections that have a row for each.

use super::{Document, Section};
use crate::ids::Ids;
use crate::text::{Fault, Line};
use crate::{Cause, MAX_LOCATIONS, MAX_VEHICLE_TYPES, Warning};

/// Each type of vehicle has a start and an end.
const MAX_DEPOTS: usize = 2 * MAX_VEHICLE_TYPES;
const NODE_SECTIONS: [&str; 5] = [
    "DEMAND_SECTION",
    "PICKUP_AND_DELIVERY_SECTION",
    "TIME_WINDOW_SECTION",
    "SERVICE_TIME_SECTION",
    "NODE_COORD_SECTION",
];

pub(crate) struct Nodes<'a> {
    pub count: usize,
    /// The value of `DIMENSION`.
    pub dimension: Line<'a>,
    pub ids: Ids,
}

impl<'a> Nodes<'a> {
    /// Takes `DIMENSION` and `DEPOT_SECTION`.
    pub fn read(document: &mut Document<'a>) -> Result<Self, Fault> {
        Self::with_at_most(document, 1)
    }

    /// The same where there may be several depots.
    pub fn with_depots(document: &mut Document<'a>) -> Result<Self, Fault> {
        Self::with_at_most(document, MAX_DEPOTS)
    }

    fn with_at_most(document: &mut Document<'a>, depots: usize) -> Result<Self, Fault> {
        let dimension = document.require_value("DIMENSION")?;
        let count = dimension.whole("a number of locations")?;
        if count < 2 {
            return Err(dimension.expected("at least 2 locations: the depot and a customer"));
        }
        Cause::check_limit("the number of locations", count, MAX_LOCATIONS)
            .map_err(|cause| dimension.fault(cause))?;
        let mut ids = read_ids(document, count)?;
        match document.take_section("DEPOT_SECTION") {
            Some(section) => ids.depots = read_depots(&ids, &section, depots)?,
            None if document.has_eof || document.text.as_str().ends_with('\n') => {
                let default = "that the first node is the depot";
                document.warnings.push(Warning::Assumed { missing: "DEPOT_SECTION", default });
            }
            // The last number may have lost digits.
            None => return Err(document.text.missing("DEPOT_SECTION or EOF; is it truncated?")),
        }
        document.warnings.extend(ids.warning());
        Ok(Self { count, dimension, ids })
    }

    /// The `width` words that follow the id in each row, by location.
    pub fn table(&self, section: &Section<'a>, width: usize) -> Result<Vec<Vec<Line<'a>>>, Fault> {
        let name = &section.name;
        let mut table = vec![vec![]; self.count];
        for row in &section.rows {
            let words: Vec<_> = row.words().take(width + 2).collect();
            if words.len() != width + 1 {
                let numbers = if width == 1 { "number" } else { "numbers" };
                return Err(row.expected(format!("a node id and {width} {numbers} in {name}")));
            }
            let entry = &mut table[self.ids.location(words[0])?];
            if !entry.is_empty() {
                return Err(row.fault(Cause::Repeated(format!("node {} of {name}", words[0].text))));
            }
            entry.extend(&words[1..]);
        }
        if let Some(index) = (0..self.count).find(|&at| table[self.ids.location_at(at)].is_empty())
        {
            let (rows, count, id) = (section.rows.len(), self.count, self.ids.name(index));
            return Err(section.last_line().fault(Cause::Inconsistent(format!(
                "{name} ends after {rows} rows, but DIMENSION is {count}; node {id} is missing"
            ))));
        }
        Ok(table)
    }
}

/// Those of the first section that counts. Beside a matrix, coordinates are only for drawing.
fn read_ids(document: &Document, count: usize) -> Result<Ids, Fault> {
    let has_matrix = document.sections.contains_key("EDGE_WEIGHT_SECTION");
    let names = &NODE_SECTIONS[..NODE_SECTIONS.len() - usize::from(has_matrix)];
    let sections = names.iter().filter_map(|&name| document.sections.get(name));
    let rows = sections.min_by_key(|section| section.header.number).map_or(&[][..], |s| &s.rows);
    let words: Vec<_> = rows.iter().filter_map(|row| row.words().next()).collect();
    let ids = Ids::of(&words, count);
    let is_misplaced = |&(index, &id): &(usize, &Line)| ids.index(id).ok() != Some(index);
    match words.iter().enumerate().find(is_misplaced) {
        Some((_, id)) if has_matrix && ids.first().is_none() => {
            let cause = "the ids have gaps and are not in increasing order, so it is not clear \
                which row of the matrix is whose; sort them";
            Err(id.fault(Cause::Ambiguous(cause.into())))
        }
        _ => Ok(ids),
    }
}

fn read_depots(ids: &Ids, section: &Section, most: usize) -> Result<Vec<usize>, Fault> {
    let mut depots = Vec::new();
    for id in section.words().filter(|word| word.float() != Some(-1.0)) {
        if !depots.is_empty() && ids.index(id).is_err() {
            id.real("the -1 that ends DEPOT_SECTION")?;
        }
        if depots.len() == most {
            let depots = if most == 1 { "one depot".into() } else { format!("{most} depots") };
            return Err(id.fault(Cause::Unsupported(format!("more than {depots}"))));
        } else if depots.contains(&ids.index(id)?) {
            return Err(id.fault(Cause::Repeated(format!("the depot {}", id.text))));
        }
        depots.push(ids.index(id)?);
    }
    if depots.is_empty() {
        Err(section.header.piece("").expected("a depot's id"))
    } else {
        Ok(depots)
    }
}
