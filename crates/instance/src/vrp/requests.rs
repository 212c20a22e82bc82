//! The layouts for pickup and delivery with time windows: Li and Lim's, and Ropke and Cordeau's.

use super::draft::{Draft, Specification};
use super::rows::{Rows, capacity, count, distances, first_widths};
use crate::cvrp::{Request, read_windows};
use crate::ids::Ids;
use crate::text::{Fault, Line};
use crate::{Cause, Rules, Text, Warning};

/// Ropke and Cordeau's values count this for each route.
const ROUTE_COST: u64 = 10_000;

pub(super) fn is_li_and_lim(text: &Text) -> bool {
    first_widths(text).starts_with(&[3, 9, 9])
}

pub(super) fn is_ropke_and_cordeau(text: &Text) -> bool {
    first_widths(text).starts_with(&[5, 7, 7])
}

pub(super) fn parse_li_and_lim(text: &Text, rules: &Rules) -> Result<Draft, Fault> {
    const NODE: &str =
        "a node: id, x, y, demand, earliest, latest, service time, pickup and delivery";
    let text = &text.without_delimiters();
    let mut rows = Rows::new(text);
    let [vehicles, load, speed] = rows.next("vehicles, capacity and speed")?;
    // The larger files of the set have a 0 here.
    if ![0.0, 1.0].contains(&speed.real("a speed")?) {
        return Err(speed.fault(Cause::Unsupported("a speed other than 1".into())));
    }
    let nodes = numbered::<9>(&mut rows, text.lines().count() - 1, NODE)?;
    let points: Vec<_> = nodes.iter().map(|row| [row[1], row[2]]).collect();
    let mut draft = Draft::new(text.stem(), distances(&points, rules)?, vec![0]);
    draft.ids = Ids::consecutive(0, nodes.len());
    let columns: Vec<_> = nodes.iter().map(|row| &row[3..]).collect();
    read_times(&columns, &mut draft)?;
    draft.requests = read_requests(&columns, &draft.ids)?;
    let counts = [0, vehicles.whole("a number of vehicles")?];
    let types =
        vec![Specification { capacity: capacity(load)?, counts, ..Specification::default() }];
    Ok(Draft { types, has_fewest_routes: true, ..draft })
}

pub(super) fn parse_ropke_and_cordeau(text: &Text, rules: &Rules) -> Result<Draft, Fault> {
    const NODE: &str = "a node: id, x, y, service time, demand, earliest and latest";
    let text = &text.without_delimiters();
    let mut rows = Rows::new(text);
    let [vehicles, requests, duration, load, ride] =
        rows.next("vehicles, requests, duration, capacity and ride time")?;
    let requests = count(requests, "a number of requests")?;
    let nodes = numbered::<7>(&mut rows, 2 * requests + 2, NODE)?;
    rows.end()?;
    let points: Vec<_> = nodes.iter().map(|row| [row[1], row[2]]).collect();
    let mut draft = Draft::new(text.stem(), distances(&points, rules)?, vec![0, nodes.len() - 1]);
    draft.ids = Ids::consecutive(0, nodes.len());
    let columns: Vec<_> = nodes.iter().map(|row| [row[4], row[5], row[6], row[3]]).collect();
    read_times(&Vec::from_iter(columns.iter().map(|row| &row[..])), &mut draft)?;
    for (pickup, delivery) in (1..=requests).zip(requests + 1..) {
        let load = read_load([pickup, delivery].map(|at| columns[at][0]))?;
        draft.requests.push(Request { pickup, delivery, load });
    }
    let (windows, longest_ride) =
        (draft.windows.as_deref().unwrap_or_default(), ride.limit("a ride time")?);
    let may_bind = |own: &Request<f64>| {
        windows.is_empty() || windows[own.delivery][1] - windows[own.pickup][0] > longest_ride
    };
    if longest_ride.is_finite() && draft.requests.iter().any(may_bind) {
        return Err(
            ride.fault(Cause::Unsupported("a limit on the ride time, as in dial-a-ride,".into()))
        );
    }
    draft.types = vec![Specification {
        capacity: capacity(load)?,
        fixed_cost: ROUTE_COST as f64,
        counts: [0, vehicles.whole("a number of vehicles")?],
        end: Some(1),
        duration: Some(duration.limit("a duration")?).filter(|own| own.is_finite()),
        ..Specification::default()
    }];
    draft.warnings.push(Warning::RouteCost(ROUTE_COST));
    Ok(draft)
}

/// So many rows, with the ids from 0.
fn numbered<'a, const N: usize>(
    rows: &mut Rows<'a>,
    count: usize,
    what: &str,
) -> Result<Vec<[Line<'a>; N]>, Fault> {
    let row = |id: usize| {
        let row: [Line; N] = rows.next(what)?;
        if row[0].whole("an id")? == id {
            Ok(row)
        } else {
            Err(row[0].expected(format!("the id {id}")))
        }
    };
    (0..count).map(row).collect()
}

/// The `rows` are by location, and begin with a demand, a window and a service time.
pub(super) fn read_times(rows: &[&[Line]], draft: &mut Draft) -> Result<(), Fault> {
    let at_depots = draft.depots.iter().flat_map(|&depot| [rows[depot][0], rows[depot][3]]);
    if let Some(word) = at_depots.into_iter().find(|word| word.float() != Some(0.0)) {
        return Err(word.expected("0 for the demand and the service time of a depot"));
    }
    let services = rows.iter().map(|row| row[3].non_negative("a service time"));
    draft.services = services.collect::<Result<_, _>>()?;
    let windows = read_windows(rows.iter().map(|row| (row[1], row[2])))?;
    draft.windows = windows.iter().any(|&own| own != [0.0, f64::INFINITY]).then_some(windows);
    Ok(())
}

/// The `rows` are those of [`read_times`], and go on with the id of the pickup and of the delivery,
/// or 0. A customer with neither has no load.
pub(super) fn read_requests(rows: &[&[Line]], ids: &Ids) -> Result<Vec<Request<f64>>, Fault> {
    let other_end =
        |word: Line| (word.float() != Some(0.0)).then(|| ids.location(word)).transpose();
    let mut requests = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        let (column, other) = match [other_end(row[4])?, other_end(row[5])?] {
            [None, None] if row[0].float() == Some(0.0) => continue,
            [None, None] => {
                let feature = "a demand that is part of no request, beside requests,";
                return Err(row[0].fault(Cause::Unsupported(feature.into())));
            }
            [Some(pickup), None] => (4, pickup),
            [None, Some(delivery)] => (5, delivery),
            _ => return Err(row[5].expected("0, since this node has a pickup")),
        };
        if at.min(other) < ids.depots.len() || other_end(rows[other][9 - column])? != Some(at) {
            return Err(row[column].expected("the id of a customer who names this one in turn"));
        } else if column == 5 {
            let load = read_load([row[0], rows[other][0]])?;
            requests.push(Request { pickup: at, delivery: other, load });
        }
    }
    Ok(requests)
}

fn read_load([loaded, unloaded]: [Line; 2]) -> Result<f64, Fault> {
    let load = loaded.non_negative("the load of a pickup")?;
    match unloaded.real("the load of a delivery")? == -load {
        true => Ok(load),
        false => Err(unloaded.expected(format!("-{load}, the negative of the load of its pickup"))),
    }
}
