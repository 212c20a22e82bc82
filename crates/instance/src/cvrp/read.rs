//! Reading an instance in VRPLIB format.

use std::path::Path;

use super::columns::{read_loads, read_service_times, read_windows};
use super::{Cvrp, Limit, Numbers, solomon};
use crate::ids::Ids;
use crate::text::Fault;
use crate::tsplib::{Document, Nodes};
use crate::{Cause, Fleet, ReadError, Rounding, Rules, SolutionFile, Text, Warning, rules};

/// `A` marks asymmetric costs and `D` a distance limit.
const TYPES: [&str; 8] = ["CVRP", "ACVRP", "DCVRP", "ADCVRP", "DVRP", "VRP", "CVRPTW", "VRPTW"];

impl Cvrp {
    /// Reads a file in VRPLIB's format or in Solomon's.
    pub fn read(path: impl AsRef<Path>, rules: &Rules) -> Result<Self, ReadError> {
        Self::parse(&Text::read(path)?, rules)
    }

    /// Reads text in either format.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        let parse = if Self::is_solomon(text) { solomon::parse } else { parse_vrplib };
        parse(text, rules).map_err(|fault| text.locate(fault))
    }

    /// Reads a solution, as routes or as a tour. It is not checked.
    pub fn parse_solution(&self, text: &Text) -> Result<SolutionFile, ReadError> {
        SolutionFile::parse_with(text, &self.ids)
    }

    /// The last step of reading: takes on the `ids` and the `warnings` of the file, and looks at
    /// what the `rules` say and leave unsaid.
    pub(crate) fn finish(
        mut self,
        ids: Ids,
        mut warnings: Vec<Warning>,
        rules: &Rules,
    ) -> Result<Self, Cause> {
        if rules.rounding.is_none() {
            self.costs.check_default_rounding()?;
        }
        warnings.append(&mut self.warnings);
        if rules.drone.is_some() {
            warnings.push(Warning::Unused("without a drone speed, the drone rules"));
        }
        Ok(Self { ids, warnings, ..self })
    }
}

fn parse_vrplib(text: &Text, rules: &Rules) -> Result<Cvrp, Fault> {
    let mut document = Document::parse(text)?;
    let needs_windows = document.take_type(&TYPES)?.is_some_and(|kind| kind.ends_with("TW"));
    let name = document.take_name()?;
    let nodes = Nodes::read(&mut document)?;
    let (limit, services) = take_times(&mut document, &nodes, needs_windows)?;
    let by_windows = limit.windows.is_some() && document.is_euclidean();
    let rounding = rules.rounding.or(by_windows.then_some(Rounding::Trunc1));
    let costs = document.take_costs(&nodes, rounding.or(rules.rounding_of(&name)))?;
    let (demands, capacity) = take_loads(&mut document, &nodes)?;
    let fleet = take_fleet(&mut document, &name, rules)?;
    let warnings = document.finish()?;
    (Numbers { demands, capacity, limit, services }.instance(name, costs, fleet))
        .and_then(|cvrp| cvrp.finish(nodes.ids, warnings, rules))
        .map_err(|cause| nodes.dimension.fault(cause))
}

fn take_loads<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
) -> Result<(Vec<f64>, f64), Fault> {
    document.take_one_load()?;
    let capacity = document.require_value("CAPACITY")?;
    read_loads(capacity, &nodes.table(&document.require_section("DEMAND_SECTION")?, 1)?.concat())
}

pub(crate) fn take_fleet(
    document: &mut Document,
    name: &str,
    rules: &Rules,
) -> Result<Fleet, Fault> {
    match (rules.fleet, rules::vehicles_by_name(name), document.take_fleet()?) {
        (Some(fleet), ..) => Ok(fleet),
        (_, Some(named), Some((most, value))) if named != most => {
            Err(value.fault(Cause::Ambiguous(format!(
                "the NAME {name} means exactly {named} routes, but VEHICLES allows {most}; give \
                 --vehicles or --max-vehicles, or change one of the two"
            ))))
        }
        (_, Some(named), _) => Ok(Fleet::Exactly(named)),
        (_, None, stated) => Ok(stated.map_or(Fleet::Free, |(most, _)| Fleet::AtMost(most))),
    }
}

/// The windows, the limit on the length, and the service times.
pub(crate) fn take_times<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
    needs_windows: bool,
) -> Result<(Limit, Vec<f64>), Fault> {
    Ok((take_limit(document, nodes, needs_windows)?, take_service_times(document, nodes)?))
}

fn take_limit<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
    needs_windows: bool,
) -> Result<Limit, Fault> {
    let value = document.take_value("DISTANCE")?;
    let length = value.map(|value| value.limit("a length limit")).transpose()?;
    // Some converters write 0 for "no limit".
    let length = length.filter(|&length| length > 0.0 && length.is_finite());
    let windows = match document.take_section("TIME_WINDOW_SECTION") {
        None if needs_windows => return Err(document.text.missing("TIME_WINDOW_SECTION")),
        None => None,
        Some(section) => {
            Some(read_windows(nodes.table(&section, 2)?.iter().map(|row| (row[0], row[1])))?)
        }
    };
    Ok(Limit { length, windows, ..Limit::default() })
}

fn take_service_times<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
) -> Result<Vec<f64>, Fault> {
    match (document.take_value("SERVICE_TIME")?, document.take_section("SERVICE_TIME_SECTION")) {
        (None, None) => Ok(vec![0.0; nodes.count]),
        (Some(value), None) => {
            let mut times = vec![value.non_negative("a service time")?; nodes.count];
            times[..nodes.ids.depots.len()].fill(0.0);
            Ok(times)
        }
        (None, Some(section)) => {
            read_service_times(&nodes.table(&section, 1)?.concat(), nodes.ids.depots.len())
        }
        (Some(value), Some(_)) => Err(value.fault(Cause::Repeated("the service time".into()))),
    }
}
