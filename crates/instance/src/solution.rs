//! CVRPLIB's `.sol` format.

use std::fmt;
use std::path::Path;

use crate::text::{Fault, Line};
use crate::{Cause, ReadError, Text};

/// The contents of a `.sol` file, unchecked. `Display` writes the format.
#[derive(Clone, Debug, PartialEq)]
pub struct SolutionFile {
    /// The customers of each route, without the depot.
    pub routes: Vec<Vec<usize>>,
    /// The cost that the file states.
    pub cost: Option<f64>,
}

impl SolutionFile {
    /// Reads a `.sol` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::parse(&Text::read(path)?)
    }

    /// Reads `.sol` text. Keys other than `Route` and `Cost`, such as a solver's `Time`, are skipped.
    pub fn parse(text: &Text) -> Result<Self, ReadError> {
        parse(text).map_err(|fault| text.locate(fault))
    }
}

fn parse(text: &Text) -> Result<SolutionFile, Fault> {
    let mut solution = SolutionFile { routes: vec![], cost: None };
    for line in text.lines() {
        let (key, value) = line.key_and_value().ok_or_else(|| line.expected("Route or Cost"))?;
        match key.as_str() {
            "ROUTE" => solution.routes.push(parse_route(line)?),
            "COST" if solution.cost.is_some() => {
                return Err(line.fault(Cause::Repeated("Cost".into())));
            }
            "COST" => solution.cost = Some(value.non_negative("a cost")?),
            _ => {}
        }
    }
    if solution.routes.is_empty() {
        return Err(text.missing("a line like \"Route #1: 3 1 2\""));
    }
    Ok(solution)
}

fn parse_route(line: Line) -> Result<Vec<usize>, Fault> {
    // Without the colon, the route's number could pass for a customer.
    let (_, stops) = line.text.split_once(':').ok_or_else(|| line.expected("a colon"))?;
    let stops = line.piece(stops).words().map(|word| word.whole("a customer"));
    let stops = stops.collect::<Result<Vec<_>, _>>()?;
    // Some solvers list the depot at the ends.
    let customers = stops.strip_prefix(&[0]).unwrap_or(&stops);
    Ok(customers.strip_suffix(&[0]).unwrap_or(customers).to_vec())
}

impl fmt::Display for SolutionFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (route, number) in self.routes.iter().zip(1..) {
            write!(f, "Route #{number}:")?;
            route.iter().try_for_each(|customer| write!(f, " {customer}"))?;
            writeln!(f)?;
        }
        self.cost.map_or(Ok(()), |cost| writeln!(f, "Cost {cost}"))
    }
}
