//! Node ids, and the sections that have a row for each node.

use super::{Document, Section};
use crate::text::{Fault, Line};
use crate::{Cause, MAX_LOCATIONS, Warning};

/// Maps the ids of a file to locations: the depot is 0, and the others follow in order of id.
pub(crate) struct Nodes<'a> {
    pub count: usize,
    /// The value of `DIMENSION`.
    pub dimension: Line<'a>,
    first_id: usize,
    depot_index: usize,
}

impl<'a> Nodes<'a> {
    /// Takes `DIMENSION` and `DEPOT_SECTION`.
    pub fn read(document: &mut Document<'a>) -> Result<Self, Fault> {
        let dimension = document.require_value("DIMENSION")?;
        let count = dimension.whole("a number of locations")?;
        if count < 2 {
            return Err(dimension.expected("at least 2 locations: the depot and a customer"));
        }
        Cause::check_limit("the number of locations", count, MAX_LOCATIONS)
            .map_err(|cause| dimension.fault(cause))?;

        let demand_rows = document.sections.get("DEMAND_SECTION").into_iter().flat_map(|s| &s.rows);
        let from_zero =
            demand_rows.filter_map(|row| row.words().next()?.float()).any(|id| id == 0.);
        let mut nodes = Self { count, dimension, first_id: !from_zero as usize, depot_index: 0 };
        match document.take_section("DEPOT_SECTION") {
            Some(section) => nodes.depot_index = nodes.read_depot(&section)?,
            None if document.has_eof || document.text.as_str().ends_with('\n') => {
                let default = "that the first node is the depot";
                document.warnings.push(Warning::Assumed { missing: "DEPOT_SECTION", default });
            }
            // The last number may have lost digits.
            None => return Err(document.text.missing("DEPOT_SECTION or EOF; is it truncated?")),
        }
        Ok(nodes)
    }

    fn read_depot(&self, section: &Section) -> Result<usize, Fault> {
        let mut ids = section.words().filter(|word| word.float() != Some(-1.0));
        let depot = ids.next().ok_or_else(|| section.header.piece("").expected("a depot's id"))?;
        let index = self.index(depot)?;
        if let Some(second) = ids.next() {
            second.real("the -1 that ends DEPOT_SECTION")?;
            return Err(second.fault(Cause::Unsupported("more than one depot".into())));
        }
        Ok(index)
    }

    fn index(&self, id: Line) -> Result<usize, Fault> {
        let (first, last) = (self.first_id, self.first_id + self.count - 1);
        match id.whole("a node id")? {
            id if (first..=last).contains(&id) => Ok(id - first),
            _ => Err(id.expected(format!("a node id from {first} to {last}, by DIMENSION"))),
        }
    }

    /// The location of the node with the `index`-th id.
    pub fn location(&self, index: usize) -> usize {
        if index == self.depot_index { 0 } else { index + usize::from(index < self.depot_index) }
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
            let entry = &mut table[self.location(self.index(words[0])?)];
            if !entry.is_empty() {
                return Err(row.fault(Cause::Repeated(format!("node {} of {name}", words[0].text))));
            }
            entry.extend(&words[1..]);
        }
        if let Some(index) = (0..self.count).find(|&index| table[self.location(index)].is_empty()) {
            let (rows, count, id) = (section.rows.len(), self.count, index + self.first_id);
            return Err(section.last_line().fault(Cause::Inconsistent(format!(
                "{name} ends after {rows} rows, but DIMENSION is {count}; node {id} is missing"
            ))));
        }
        Ok(table)
    }
}
