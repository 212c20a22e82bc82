//! Solutions for one vehicle: `.sol` files, and TSPLIB's `.tour` files.

use super::Sequence;
use crate::text::Fault;
use crate::tsplib::Document;
use crate::{Cause, ReadError, SolutionFile, Text};

impl Sequence {
    /// Reads a solution in either format. It is not checked.
    pub fn parse_solution(&self, text: &Text) -> Result<SolutionFile, ReadError> {
        if !text.as_str().to_uppercase().contains("TOUR_SECTION") {
            return SolutionFile::parse(text);
        }
        let route = self.parse_tour(text).map_err(|fault| text.locate(fault))?;
        Ok(SolutionFile { routes: vec![route], cost: None })
    }

    fn parse_tour(&self, text: &Text) -> Result<Vec<usize>, Fault> {
        let mut document = Document::parse(text)?;
        document.take_type(&["TOUR"])?;
        let section = document.require_section("TOUR_SECTION")?;
        let mut tour = Vec::new();
        for id in section.words().take_while(|word| word.float() != Some(-1.0)) {
            let location = id.whole("a node id")?.checked_sub(1).and_then(|at| self.by_id.get(at));
            let unknown = || id.expected(format!("a node id from 1 to {}", self.by_id.len()));
            tour.push(*location.ok_or_else(unknown)?);
        }
        let Some(depot) = tour.iter().position(|&location| location == 0) else {
            let cause = Cause::Inconsistent("the tour does not visit the depot".into());
            return Err(section.last_line().fault(cause));
        };
        tour.rotate_left(depot);
        Ok(tour.split_off(1))
    }
}
