//! The loads of a VRPLIB file: demands, backhauls, simultaneous pickups, and requests.

use super::draft::{Backhauls, Draft};
use super::requests::{read_requests, read_times};
use crate::Cause;
use crate::text::{Fault, Line};
use crate::tsplib::{Document, Nodes, Section};

/// LKH's table: id, demand, earliest, latest, service time, pickup and delivery.
pub(super) const TABLE: &str = "PICKUP_AND_DELIVERY_SECTION";
const BACKHAULS: &str = "BACKHAUL_SECTION";
/// What the table has for the latest start where a problem has no windows.
const NO_DEADLINES: [f64; 3] = [0.0, 10_000_000.0, f64::INFINITY];

/// What the type of a file says about its pickups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pickups {
    Unnamed,
    /// They come after all deliveries of their route.
    Last,
    /// In any order, but never at the same stop as a delivery.
    Mixed,
    Simultaneous,
    /// Each is for another customer.
    Paired,
}

impl Pickups {
    pub fn is_in_any_order(self) -> bool {
        matches!(self, Self::Mixed | Self::Simultaneous)
    }
}

/// The types that name pickups, without the `TW` that any may end in.
pub(super) const TYPES: [(&str, Pickups); 9] = [
    ("VRPB", Pickups::Last),
    ("OVRPB", Pickups::Last),
    ("VRPSPD", Pickups::Simultaneous),
    ("OVRPSPD", Pickups::Simultaneous),
    ("VRPMPD", Pickups::Mixed),
    ("VRPMB", Pickups::Mixed),
    ("MVRPB", Pickups::Mixed),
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
    let is_window = |&[ready, due]: &[f64; 2]| ready > 0.0 || !NO_DEADLINES.contains(&due);
    if let Some(windows) = draft.windows.take_if(|_| !has_windows)
        && let Some(at) = windows.iter().position(is_window)
    {
        let cause = "this node has a window; if that counts, let the TYPE end in TW, and \
                     otherwise let it be from 0 to 10000000";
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
        } else if draft.demands[at] > 0.0 && pickups != Pickups::Simultaneous {
            let cause = "this node has a demand and a pickup; if its demand is the pickup, let \
                         BACKHAUL_SECTION list only the ids of such nodes, and if it has both \
                         loads, give the TYPE VRPSPD";
            return Err(demands[at].fault(Cause::Ambiguous(cause.into())));
        }
    }
    if !pickups.is_in_any_order() {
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
