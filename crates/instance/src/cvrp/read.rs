//! Reading an instance in VRPLIB format.

use std::path::Path;

use super::{Cvrp, Loads};
use crate::text::Fault;
use crate::tsplib::{Document, Nodes};
use crate::{Cause, Fleet, ReadError, Rounding, Rules, Text, Warning, decimal, rules};

/// `A` marks asymmetric costs and `D` a distance limit.
const TYPES: [&str; 6] = ["CVRP", "ACVRP", "DCVRP", "ADCVRP", "DVRP", "VRP"];

/// Whole costs are a poor fit if no customer is further from the depot than this.
const COARSE_COST: i64 = 5;

impl Cvrp {
    /// Reads a VRPLIB file.
    pub fn read(path: impl AsRef<Path>, rules: &Rules) -> Result<Self, ReadError> {
        Self::parse(&Text::read(path)?, rules)
    }

    /// Reads VRPLIB text.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        parse(text, rules).map_err(|fault| text.locate(fault))
    }
}

fn parse(text: &Text, rules: &Rules) -> Result<Cvrp, Fault> {
    let mut document = Document::parse(text)?;
    document.take_type(&TYPES)?;
    let name = document.take_name()?;
    let nodes = Nodes::read(&mut document)?;
    let costs = document.take_costs(&nodes, rules.rounding_of(&name))?;
    let loads = take_loads(&mut document, &nodes)?;
    let fleet = rules.fleet.unwrap_or(take_fleet(&mut document, &name)?);
    let length_limit = take_length_limit(&mut document)?;
    let service_times = take_service_times(&mut document, &nodes)?;
    let warnings = document.finish()?;

    let mut cvrp = Cvrp { name, costs, loads, fleet, length_limit, service_times, warnings };
    if cvrp.has_length_limit() {
        cvrp.warnings.push(Warning::LengthLimitRelaxed);
    }
    if rules.drone.is_some() {
        cvrp.warnings.push(Warning::Unused("without a drone speed, the drone rules"));
    }
    if rules.rounding.is_none() && is_rounded_coarsely(&cvrp) {
        cvrp.warnings.push(Warning::CoarseRounding);
    }
    Ok(cvrp)
}

fn take_loads<'a>(document: &mut Document<'a>, nodes: &Nodes<'a>) -> Result<Loads, Fault> {
    if let Some(section) = document.take_section("CAPACITY_SECTION") {
        return Err(section.header.fault(Cause::Unsupported("a capacity for each vehicle".into())));
    }
    let capacity_value = document.require_value("CAPACITY")?;
    let capacity = capacity_value.non_negative("a capacity")?;
    let rows = nodes.table(&document.require_section("DEMAND_SECTION")?, 1)?;
    let demands = rows.iter().map(|row| row[0].non_negative("a demand"));
    let demands = demands.collect::<Result<Vec<_>, _>>()?;
    if demands[0] != 0.0 {
        return Err(rows[0][0].expected("a demand of 0 at the depot"));
    }
    let places = demands.iter().map(|&d| decimal::places(d)).fold(0, usize::max);
    let places = places.max(decimal::places(capacity));
    let scale = |load| decimal::scale(load, places).unwrap_or(u64::MAX);
    Loads::new(demands.into_iter().map(scale).collect(), scale(capacity), places)
        .map_err(|cause| capacity_value.fault(cause))
}

fn take_fleet(document: &mut Document, name: &str) -> Result<Fleet, Fault> {
    let most = document.take_value("VEHICLES")?.map(|value| value.whole("a number of vehicles"));
    let by_key = most.transpose()?.map_or(Fleet::Free, Fleet::AtMost);
    Ok(rules::vehicles_by_name(name).map_or(by_key, Fleet::Exactly))
}

fn take_length_limit(document: &mut Document) -> Result<Option<f64>, Fault> {
    let limit = document.take_value("DISTANCE")?.map(|value| value.non_negative("a length limit"));
    // Some converters write 0 for "no limit".
    Ok(limit.transpose()?.filter(|&limit| limit > 0.0))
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
        (None, Some(section)) => {
            let rows = nodes.table(&section, 1)?;
            if rows[0][0].real("a service time")? != 0.0 {
                return Err(rows[0][0].expected("a service time of 0 at the depot"));
            }
            rows.iter().map(|row| row[0].non_negative("a service time")).collect()
        }
        (Some(value), Some(_)) => Err(value.fault(Cause::Repeated("the service time".into()))),
    }
}

/// Catches points in the unit square or in degrees, whose authors hardly mean whole distances.
fn is_rounded_coarsely(cvrp: &Cvrp) -> bool {
    let mut coordinates = cvrp.coordinates().unwrap_or_default().iter().flatten();
    cvrp.rounding() != Rounding::None
        && coordinates.any(|coordinate| coordinate.fract() != 0.0)
        && (1..cvrp.locations()).all(|customer| cvrp.cost(0, customer) <= COARSE_COST)
}
