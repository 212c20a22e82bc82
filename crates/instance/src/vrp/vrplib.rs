//! VRPLIB files with several depots, vehicles that differ, open routes, prizes, pickups or
//! release times.

use super::draft::{Draft, counts_of};
use super::pickups::{self, Pickups};
use super::vehicles;
use crate::cvrp::{take_fleet, take_times};
use crate::text::Fault;
use crate::tsplib::{Document, Nodes};
use crate::{Cause, Fleet, Rounding, Rules, Text, Warning};

/// The types that name a feature, without the `TW` that any may end in.
const TYPES: [&str; 9] =
    ["OVRP", "OCVRP", "HFVRP", "HVRP", "MDVRP", "MDHFVRP", "SDVRP", "PCVRP", "MDOVRP"];
const PLAIN_TYPES: [&str; 6] = ["CVRP", "ACVRP", "DCVRP", "ADCVRP", "DVRP", "VRP"];
const ALLOWED: &str = "VEHICLES_ALLOWED_CLIENTS_SECTION";
const RELEASES: &str = "RELEASE_TIME_SECTION";
/// In LKH's files with pickups, this `DISTANCE` is no limit.
const ENDLESS: f64 = 999_999.0;
/// The ends of the names in the set of Pessoa, Sadykov and Uchoa.
const MIXED_FLEETS: [&str; 5] = ["FSMF", "FSMD", "FSMFD", "HD", "HVRP"];

pub(super) fn recognises(text: &Text) -> bool {
    let Ok(mut document) = Document::parse(text) else { return false };
    let kind = document.take_keyword("TYPE").ok().flatten().map(|(kind, _)| kind);
    let is_among =
        |types: &[&str]| kind.as_ref().map(|kind| types.contains(&kind.trim_end_matches("TW")));
    let depots = document.take_section("DEPOT_SECTION");
    let depots = depots
        .iter()
        .flat_map(|own| own.words())
        .filter(|id| id.float().is_none_or(|id| id >= 0.0));
    let has_feature = depots.count() > 1
        || document.shows_backhaul_column()
        || document.names().any(|name| {
            ["PRIZE_SECTION", "BACKHAUL_SECTION", RELEASES].contains(&name)
                || vehicles::is_feature(name)
        });
    is_among(&TYPES) == Some(true)
        || is_among(&pickups::TYPES.map(|own| own.0)) == Some(true)
        || has_feature && is_among(&PLAIN_TYPES) != Some(false)
}

pub(super) fn parse(text: &Text, rules: &Rules) -> Result<Draft, Fault> {
    let mut document = Document::parse(text)?;
    let types = TYPES.into_iter().chain(PLAIN_TYPES).chain(pickups::TYPES.map(|own| own.0));
    let types = types.flat_map(|own| [own.to_string(), format!("{own}TW")]);
    let types: Vec<_> = types.collect();
    let mut kind =
        document.take_type(&Vec::from_iter(types.iter().map(String::as_str)))?.unwrap_or_default();
    let is_open = kind.starts_with('O') || kind.starts_with("MDO");
    let name = document.take_name()?;
    let nodes = Nodes::with_depots(&mut document)?;
    let depots = nodes.ids.depots.len();
    let named = pickups::TYPES.iter().find(|own| own.0 == kind.trim_end_matches("TW"));
    let pickups = named.map_or(Pickups::Unnamed, |own| own.1);
    let has_table = pickups == Pickups::Paired
        || pickups.is_in_any_order() && document.names().any(|name| name == pickups::TABLE);
    // Some files of Toth and Vigo's set have the type VRPBTW by mistake.
    let needs_windows =
        kind.ends_with("TW") && !has_table && (kind != "VRPBTW" || !document.has_eof);
    let (mut limit, services) = take_times(&mut document, &nodes, needs_windows)?;
    if kind == "VRPBTW" && limit.windows.is_none() {
        document
            .warnings
            .push(Warning::Assumed { missing: "TIME_WINDOW_SECTION", default: "no windows" });
        kind = "VRPB".into();
    }
    limit.length.take_if(|&mut length| has_table && length == ENDLESS);
    let usual = match pickups {
        Pickups::Unnamed => {
            usual_rounding(&kind, limit.windows.is_some()).filter(|_| document.is_euclidean())
        }
        _ if document.is_exact() => Some(Rounding::None),
        _ => (limit.windows.is_some() || kind.ends_with("TW"))
            .then_some(Rounding::Trunc1)
            .filter(|_| document.is_euclidean()),
    };
    let column =
        if pickups == Pickups::Unnamed { document.take_backhaul_column(&nodes)? } else { None };
    let distances =
        document.take_costs(&nodes, rules.rounding.or(usual).or(rules.rounding_of(&name)))?;
    let mut draft = Draft {
        services,
        windows: limit.windows,
        ..Draft::new(name, distances, Vec::from_iter(0..depots))
    };
    if kind == "OVRP" && document.take_section("BACKHAUL_SECTION").is_some() {
        draft.warnings.push(Warning::Unused("under the type OVRP, backhauls"));
    }
    document.take_one_load()?;
    match has_table {
        true => {
            pickups::take_table(&mut document, &nodes, (pickups, kind.ends_with("TW")), &mut draft)?
        }
        false => pickups::take_sections(&mut document, &nodes, (pickups, column), &mut draft)?,
    }
    if let Some(section) = document.take_section(RELEASES) {
        let column = nodes.table(&section, 1)?.concat();
        if let Some(time) = column[..depots].iter().find(|time| time.float() != Some(0.0)) {
            return Err(time.expected("a release time of 0 at a depot"));
        }
        draft.releases = column
            .iter()
            .map(|time| time.non_negative("a release time"))
            .collect::<Result<_, _>>()?;
    }
    take_prizes(&mut document, &nodes, &mut draft)?;
    if kind.starts_with("SD") && document.names().all(|name| name != ALLOWED) {
        return Err(text.missing(&format!(
            "{ALLOWED}, which site dependence needs; split deliveries are not supported"
        )));
    }
    if let Some(ends) =
        is_open.then(|| document.take_section("VEHICLES_END_DEPOT_SECTION")).flatten()
    {
        let cause = format!("the routes of the type {kind} are open, and end at no depot");
        return Err(ends.header.fault(Cause::Inconsistent(cause)));
    }
    if vehicles::are_alike(&document) {
        let fleet = take_published_fleet(&mut document, (&kind, rules), &mut draft)?;
        vehicles::take_alike(&mut document, &mut draft, (counts_of(fleet), limit.length))?;
    } else {
        vehicles::take_listed(&mut document, &nodes, &mut draft, limit.length)?;
    }
    draft.types.iter_mut().filter(|_| is_open).for_each(|own| own.end = None);
    undo_hundredths(&mut draft);
    draft.warnings.extend(document.finish()?);
    Ok(Draft { ids: nodes.ids, ..draft })
}

/// That under which the published values of this `kind` of problem hold, if it is not TSPLIB's.
fn usual_rounding(kind: &str, has_windows: bool) -> Option<Rounding> {
    match kind {
        "HFVRP" | "HVRP" => Some(Rounding::None),
        "MDVRPTW" | "SDVRPTW" => Some(Rounding::Round3),
        _ => has_windows.then_some(Rounding::Trunc1),
    }
}

/// The papers on open routes and on backhauls fix the number of routes.
fn take_published_fleet(
    document: &mut Document,
    (kind, rules): (&str, &Rules),
    draft: &mut Draft,
) -> Result<Fleet, Fault> {
    let is_as_published = rules.fleet.is_none()
        && draft.prizes.iter().all(Option::is_none)
        && !document.names().any(vehicles::is_feature);
    let fleet = take_fleet(document, &draft.name, rules)?;
    let (count, warning) = match (fleet, kind) {
        (Fleet::AtMost(count), "OVRP") if is_as_published => {
            (count, Warning::ExactlyOpenRoutes(count))
        }
        (Fleet::AtMost(count), "VRPB") if is_as_published => {
            (count, Warning::ExactlyBackhaulRoutes(count))
        }
        _ => return Ok(fleet),
    };
    draft.warnings.push(warning);
    Ok(Fleet::Exactly(count))
}

/// A customer with a prize may be left out, unless `REQUIRED_SECTION` lists it.
fn take_prizes<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
    draft: &mut Draft,
) -> Result<(), Fault> {
    let Some(section) = document.take_section("PRIZE_SECTION") else { return Ok(()) };
    let required = document.take_section("REQUIRED_SECTION");
    for (at, row) in nodes.table(&section, 1)?.iter().enumerate() {
        match (row[0].non_negative("a prize")?, at < draft.depots.len()) {
            (0.0, true) => {}
            (_, true) => return Err(row[0].expected("a prize of 0 at a depot")),
            (0.0, false) if required.is_none() => {
                let cause = "a prize of 0 may mean a customer who is required, or one who is \
                             worth nothing; list those who are required in a REQUIRED_SECTION";
                return Err(row[0].fault(Cause::Ambiguous(cause.into())));
            }
            (prize, false) => draft.prizes[at] = Some(prize),
        }
    }
    for id in required.iter().flat_map(|own| own.words()).filter(|id| id.float() != Some(-1.0)) {
        draft.prizes[nodes.ids.location(id)?] = None;
    }
    Ok(())
}

/// PyVRP's copies of that set have their costs multiplied by 100, and the published values do not.
fn undo_hundredths(draft: &mut Draft) {
    let (size, fleet) =
        draft.name.strip_prefix('X').and_then(|rest| rest.split_once('-')).unwrap_or_default();
    let is_of_set = size.parse() == Ok(draft.distances.locations) && MIXED_FLEETS.contains(&fleet);
    if is_of_set
        && draft.vehicles.is_some()
        && draft.types.iter().any(|own| own.distance_cost == 100.0)
    {
        for own in &mut draft.types {
            (own.fixed_cost, own.distance_cost) =
                (own.fixed_cost / 100.0, own.distance_cost / 100.0);
        }
        draft.warnings.push(Warning::CostsInHundredths);
    }
}
