//! Reading an instance in VRPLIB format, and the columns that Solomon's format shares with it.

use std::path::Path;

use super::timetable::Limit;
use super::{Cvrp, Loads, solomon};
use crate::text::{Fault, Line};
use crate::tsplib::{Document, Nodes};
use crate::{Cause, Fleet, ReadError, Rounding, Rules, Text, Warning, decimal, rules};

/// `A` marks asymmetric costs and `D` a distance limit.
const TYPES: [&str; 8] = ["CVRP", "ACVRP", "DCVRP", "ADCVRP", "DVRP", "VRP", "CVRPTW", "VRPTW"];

/// Whole costs are a poor fit if no customer is further from the depot than this.
const COARSE_COST: i64 = 5;

impl Cvrp {
    /// Reads a file in VRPLIB's format or in Solomon's.
    pub fn read(path: impl AsRef<Path>, rules: &Rules) -> Result<Self, ReadError> {
        Self::parse(&Text::read(path)?, rules)
    }

    /// Reads text in either format.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        let parse = if Self::is_solomon(text) { solomon::parse } else { parse_vrplib };
        let mut cvrp = parse(text, rules).map_err(|fault| text.locate(fault))?;
        cvrp.warn_of(rules);
        Ok(cvrp)
    }

    /// Notes the `rules` that have no effect, and one that is missing.
    pub(crate) fn warn_of(&mut self, rules: &Rules) {
        if rules.drone.is_some() {
            self.warnings.push(Warning::Unused("without a drone speed, the drone rules"));
        }
        if rules.rounding.is_none() && is_rounded_coarsely(self) {
            self.warnings.push(Warning::CoarseRounding);
        }
    }
}

fn parse_vrplib(text: &Text, rules: &Rules) -> Result<Cvrp, Fault> {
    let mut document = Document::parse(text)?;
    let kind = document.take_type(&TYPES)?;
    let name = document.take_name()?;
    let nodes = Nodes::read(&mut document)?;
    let limit = take_limit(&mut document, &nodes, kind.is_some_and(|kind| kind.ends_with("TW")))?;
    let by_windows = matches!(limit, Limit::Windows(_)) && document.is_euclidean();
    let rounding = rules.rounding.or(by_windows.then_some(Rounding::Trunc1));
    let costs = document.take_costs(&nodes, rounding.or(rules.rounding_of(&name)))?;
    let loads = take_loads(&mut document, &nodes)?;
    let fleet = rules.fleet.unwrap_or(take_fleet(&mut document, &name)?);
    let service_times = take_service_times(&mut document, &nodes)?;
    let cvrp = Cvrp { warnings: document.finish()?, ..Cvrp::new(name, costs, loads, fleet) };
    cvrp.limited(limit, service_times).map_err(|cause| nodes.dimension.fault(cause))
}

fn take_loads<'a>(document: &mut Document<'a>, nodes: &Nodes<'a>) -> Result<Loads, Fault> {
    if let Some(section) = document.take_section("CAPACITY_SECTION") {
        return Err(section.header.fault(Cause::Unsupported("a capacity for each vehicle".into())));
    }
    let capacity = document.require_value("CAPACITY")?;
    read_loads(capacity, &nodes.table(&document.require_section("DEMAND_SECTION")?, 1)?.concat())
}

pub(super) fn read_loads(capacity_value: Line, column: &[Line]) -> Result<Loads, Fault> {
    let capacity = capacity_value.non_negative("a capacity")?;
    let demands = column.iter().map(|demand| demand.non_negative("a demand"));
    let demands = demands.collect::<Result<Vec<_>, _>>()?;
    if demands[0] != 0.0 {
        return Err(column[0].expected("a demand of 0 at the depot"));
    }
    let places = demands.iter().map(|&d| decimal::places(d)).fold(0, usize::max);
    let places = places.max(decimal::places(capacity));
    let scale = |load| u64::try_from(decimal::scale_down(load, places)).unwrap_or(u64::MAX);
    Loads::new(demands.into_iter().map(scale).collect(), scale(capacity), places)
        .map_err(|cause| capacity_value.fault(cause))
}

fn take_fleet(document: &mut Document, name: &str) -> Result<Fleet, Fault> {
    let most = document.take_value("VEHICLES")?.map(|value| value.whole("a number of vehicles"));
    let by_key = most.transpose()?.map_or(Fleet::Free, Fleet::AtMost);
    Ok(rules::vehicles_by_name(name).map_or(by_key, Fleet::Exactly))
}

fn take_limit<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
    needs_windows: bool,
) -> Result<Limit, Fault> {
    let value = document.take_value("DISTANCE")?;
    let length = value.map(|value| value.non_negative("a length limit")).transpose()?;
    // Some converters write 0 for "no limit".
    let length = length.zip(value).filter(|&(length, _)| length > 0.0);
    match (document.take_section("TIME_WINDOW_SECTION"), length) {
        (None, _) if needs_windows => Err(document.text.missing("TIME_WINDOW_SECTION")),
        (None, length) => Ok(length.map_or(Limit::None, |(length, _)| Limit::Length(length))),
        (Some(_), Some((_, value))) => {
            Err(value.fault(Cause::Unsupported("DISTANCE together with time windows".into())))
        }
        (Some(section), None) => {
            let rows = nodes.table(&section, 2)?;
            read_windows(rows.iter().map(|row| (row[0], row[1]))).map(Limit::Windows)
        }
    }
}

pub(crate) fn read_windows<'a>(
    columns: impl Iterator<Item = (Line<'a>, Line<'a>)>,
) -> Result<Vec<[f64; 2]>, Fault> {
    let window = |(ready, due): (Line, Line)| {
        let window = [ready.non_negative("a ready time")?, due.non_negative("a due date")?];
        if window[0] > window[1] {
            return Err(due.expected(format!("a due date from the ready time {} on", window[0])));
        }
        Ok(window)
    };
    columns.map(window).collect()
}

fn take_service_times<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
) -> Result<Vec<f64>, Fault> {
    match (document.take_value("SERVICE_TIME")?, document.take_section("SERVICE_TIME_SECTION")) {
        (None, None) => Ok(vec![0.0; nodes.count]),
        (Some(value), None) => {
            let mut times = vec![value.non_negative("a service time")?; nodes.count];
            times[0] = 0.0;
            Ok(times)
        }
        (None, Some(section)) => read_service_times(&nodes.table(&section, 1)?.concat()),
        (Some(value), Some(_)) => Err(value.fault(Cause::Repeated("the service time".into()))),
    }
}

pub(super) fn read_service_times(column: &[Line]) -> Result<Vec<f64>, Fault> {
    if column[0].real("a service time")? != 0.0 {
        return Err(column[0].expected("a service time of 0 at the depot"));
    }
    column.iter().map(|time| time.non_negative("a service time")).collect()
}

/// Catches points in the unit square or in degrees, whose authors hardly mean whole distances.
fn is_rounded_coarsely(cvrp: &Cvrp) -> bool {
    let mut coordinates = cvrp.coordinates().unwrap_or_default().iter().flatten();
    !matches!(cvrp.rounding(), Rounding::None | Rounding::Trunc1)
        && coordinates.any(|coordinate| coordinate.fract() != 0.0)
        && (1..cvrp.locations()).all(|customer| cvrp.cost(0, customer) <= COARSE_COST)
}
