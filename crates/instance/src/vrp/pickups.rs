//! The loads of a VRPLIB file: demands, backhauls, simultaneous pickups, and requests.

use super::draft::{Backhauls, Draft};
use super::requests::{read_requests, read_times};
use crate::Cause;
use crate::text::{Fault, Line};
use crate::tsplib::{Document, Nodes, Section};

/// LKH's table: id, demand, earliest, latest, service time, pickup and delivery.
pub(super) const TABLE: &str = "PICKUP_AND_DELIVERY_SECTION";
const BACKHAULS: &str = "BACKHAUL_SECTION";

/// What the type of a file says about its pickups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pickups {
    Unnamed,
    /// They come after all deliveries of their route.
    Last,
    InAnyOrder,
    /// Each is for another customer.
    Paired,
}

/// The types that name pickups, without the `TW` that any may end in.
pub(super) const TYPES: [(&str, Pickups); 9] = [
    ("VRPB", Pickups::Last),
    ("OVRPB", Pickups::Last),
    ("VRPSPD", Pickups::InAnyOrder),
    ("OVRPSPD", Pickups::InAnyOrder),
    ("VRPMPD", Pickups::InAnyOrder),
    ("VRPMB", Pickups::InAnyOrder),
    ("MVRPB", Pickups::InAnyOrder),
    ("PDP", Pickups::Paired),
    ("OPDP", Pickups::Paired),
];

/// Takes the table, with its times if it `has_windows`, and else with only its services.
pub(super) fn take_table<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
    (pickups, has_windows): (Pickups, bool),
    draft: &mut Draft,
) -> Result<(), Fault> {
    let section = document.require_section(TABLE)?;
    if draft.windows.is_some() || draft.services.iter().any(|&time| time > 0.0) {
        return Err(section.header.fault(Cause::Repeated("a window or a service time".into())));
    }
    let table = nodes.table(&section, 6)?;
    let rows: Vec<_> = table.iter().map(Vec::as_slice).collect();
    read_times(&rows, draft)?;
    if let Some(windows) = draft.windows.take_if(|_| !has_windows)
        && let Some(at) = windows.iter().position(|&own| own != [0.0, windows[0][1]])
    {
        let cause = "this node has a window of its own; if that counts, let the TYPE end in TW";
        return Err(rows[at][1].fault(Cause::Ambiguous(cause.into())));
    }
    if pickups == Pickups::Paired {
        draft.requests = read_requests(&rows, &nodes.ids)?;
        return Ok(());
    } else if let Some(row) = rows.iter().find(|row| row[0].float() != Some(0.0)) {
        return Err(row[0].expected("0, since the last two columns have the loads"));
    }
    let column = |at: usize| read_loads(&Vec::from_iter(rows.iter().map(|row| row[at])), nodes);
    (draft.pickups, draft.demands) = (column(4)?, column(5)?);
    Ok(())
}

/// Takes the demands and the backhauls. Those may also be in a `column` beside the coordinates.
pub(super) fn take_sections<'a>(
    document: &mut Document<'a>,
    nodes: &Nodes<'a>,
    (pickups, column): (Pickups, Option<Vec<bool>>),
    draft: &mut Draft,
) -> Result<(), Fault> {
    let demands = nodes.table(&document.require_section("DEMAND_SECTION")?, 1)?.concat();
    draft.demands = read_loads(&demands, nodes)?;
    let is_pickup = match (column, pickups) {
        (Some(column), _) => column,
        (None, Pickups::Unnamed) => {
            let cause = "pickups may come after all deliveries, or in any order; give the TYPE \
                         VRPB or VRPSPD";
            let refuse = |own: Section| Err(own.header.fault(Cause::Ambiguous(cause.into())));
            return document.take_section(BACKHAULS).map_or(Ok(()), refuse);
        }
        (None, _) => read_backhauls(&document.require_section(BACKHAULS)?, nodes, draft)?,
    };
    for at in (0..nodes.count).filter(|&at| is_pickup[at]) {
        if draft.pickups[at] == 0.0 {
            draft.pickups[at] = std::mem::take(&mut draft.demands[at]);
        } else if draft.demands[at] > 0.0 && pickups == Pickups::Last {
            return Err(demands[at].expected("a demand of 0 at a backhaul, or the TYPE VRPSPD"));
        }
    }
    if pickups != Pickups::InAnyOrder {
        let may_be_alone = match document.take_keyword("BACKHAULS_ALONE")? {
            Some((answer, word)) if answer != "YES" && answer != "NO" => {
                return Err(word.expected("YES or NO"));
            }
            answer => answer.is_some_and(|(answer, _)| answer == "YES"),
        };
        draft.backhauls = Some(Backhauls { is_pickup, may_be_alone });
    }
    Ok(())
}

/// By location: whether it has a pickup. The `section` has the amounts, or lists the customers
/// whose demands are pickups.
fn read_backhauls<'a>(
    section: &Section<'a>,
    nodes: &Nodes<'a>,
    draft: &mut Draft,
) -> Result<Vec<bool>, Fault> {
    if section.rows.len() > 1
        && section.rows.iter().all(|row| row.words().count() == 2)
        && section.words().all(|word| word.float() != Some(-1.0))
    {
        draft.pickups = read_loads(&nodes.table(section, 1)?.concat(), nodes)?;
        return Ok(draft.pickups.iter().map(|&load| load > 0.0).collect());
    }
    let mut is_pickup = vec![false; nodes.count];
    for id in section.words().filter(|id| id.float() != Some(-1.0)) {
        let location = nodes.ids.location(id)?;
        if location < nodes.ids.depots.len() {
            return Err(id.expected("the id of a customer"));
        } else if std::mem::replace(&mut is_pickup[location], true) {
            return Err(id.fault(Cause::Repeated(format!("the backhaul {}", id.text))));
        }
    }
    Ok(is_pickup)
}

fn read_loads(column: &[Line], nodes: &Nodes) -> Result<Vec<f64>, Fault> {
    match column[..nodes.ids.depots.len()].iter().find(|own| own.float() != Some(0.0)) {
        Some(load) => Err(load.expected("a demand of 0 at a depot")),
        None => column.iter().map(|load| load.non_negative("a demand")).collect(),
    }
}
