//! The layout of the mixed fleets of Golden, Assad, Levy and Gheysens, and of Taillard.

use super::draft::{Draft, Specification};
use super::rows::{Rows, capacity, count, distances, first_widths};
use crate::ids::Ids;
use crate::text::Fault;
use crate::{Rules, Text};

/// The matrix of a tour through four locations begins alike, but goes on with windows.
pub(super) fn recognises(text: &Text) -> bool {
    let widths = first_widths(text);
    widths.starts_with(&[1, 4, 4])
        && !widths.starts_with(&[1, 4, 4, 4, 4, 2])
        && !widths.starts_with(&[1, 4, 4, 4, 4, 3])
}

pub(super) fn parse(text: &Text, rules: &Rules) -> Result<Draft, Fault> {
    let text = &text.without_delimiters();
    let mut rows = Rows::new(text);
    let [customers] = rows.next("the number of customers")?;
    let (mut points, mut demands) = (Vec::new(), Vec::new());
    for location in 0..=count(customers, "a number of customers")? {
        let [id, x, y, demand] = rows.next("a node: id, x, y and demand")?;
        if id.whole("an id")? != location {
            return Err(id.expected(format!("the id {location}")));
        } else if location == 0 && demand.float() != Some(0.0) {
            return Err(demand.expected("a demand of 0 at the depot"));
        }
        points.push([x, y]);
        demands.push(demand.non_negative("a demand")?);
    }
    let [types] = rows.next("the number of vehicle types")?;
    let types = (0..count(types, "a number of vehicle types")?).map(|_| vehicle_type(&mut rows));
    let types = types.collect::<Result<_, _>>()?;
    rows.end()?;
    let ids = Ids::consecutive(0, points.len());
    Ok(Draft {
        demands,
        types,
        ids,
        ..Draft::new(text.stem(), distances(&points, rules)?, vec![0])
    })
}

fn vehicle_type(rows: &mut Rows) -> Result<Specification, Fault> {
    let [load, fixed, rate, least, most] =
        rows.next("a vehicle type: capacity, fixed cost, cost per distance, least and most")?;
    let counts = [least.whole("a number of vehicles")?, most.whole("a number of vehicles")?];
    if counts[0] > counts[1] {
        return Err(most.expected(format!("a number of vehicles from {}", counts[0])));
    }
    Ok(Specification {
        capacity: capacity(load)?,
        fixed_cost: fixed.non_negative("a fixed cost")?,
        distance_cost: rate.non_negative("a cost per distance")?,
        counts,
        ..Specification::default()
    })
}
