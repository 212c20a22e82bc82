//! From operations to a tour, and back.

use colim_core::{Decision, Item, Path, Route};

use super::operation::{Flow, Operation};
use crate::tspd::{Call, Control, TruckAndDrone};

/// The operations of `tour`.
pub(super) fn operations(tour: &Route) -> Vec<Operation> {
    let (mut operations, mut stops) = (Vec::new(), vec![0]);
    for control in tour.decisions.iter().map(|&decision| Control::from(decision)) {
        let drone = match control {
            Control::Drone(customer) => Some(customer),
            Control::Both(call) | Control::Truck(call) => {
                stops.push(call.location);
                stops.dedup();
                None
            }
        };
        if drone.is_some() || matches!(control, Control::Both(_)) && stops.len() > 1 {
            let next = stops[stops.len() - 1..].to_vec();
            operations.push(Operation::new(std::mem::replace(&mut stops, next), drone));
        }
    }
    operations
}

/// The tour that a whole `flow` is, or else one that is no solution.
pub(super) fn of_flow(vehicles: &TruckAndDrone, flow: &Flow) -> Route {
    let copies =
        flow.iter().flat_map(|(own, flow)| std::iter::repeat_n(&**own, flow.round() as usize));
    Route { block: 0, decisions: vehicles.decisions(&chain(copies.collect())) }
}

/// A path that starts with the truck's arrival at the first stop of `operation`, and has no end.
pub(super) fn path(operation: &Operation) -> Path {
    let calls = operation.stops.iter().map(|&stop| Control::Truck(Call::passing(stop)));
    let controls = calls.chain(operation.drone.map(Control::Drone));
    Path { decisions: controls.map(Decision::from).collect(), ..Path::default() }
}

/// Those that a closed walk from the depot can take, in its order, by the method of Hierholzer.
fn chain(mut left: Vec<&Operation>) -> Vec<colim_instance::Operation> {
    let (mut walk, mut chained) = (Vec::<colim_instance::Operation>::new(), Vec::new());
    loop {
        let at = walk.last().map_or(0, |last| last.end);
        if let Some(position) = left.iter().position(|own| own.ends().contains(&at)) {
            let Operation { mut stops, drone } = left.swap_remove(position).clone();
            if stops[0] != at {
                stops.reverse();
            }
            let end = stops.pop().unwrap_or(at);
            walk.push(colim_instance::Operation::new(
                at,
                end,
                drone,
                stops.into_iter().skip(1).collect(),
            ));
        } else if let Some(last) = walk.pop() {
            chained.push(last);
        } else {
            chained.reverse();
            return chained;
        }
    }
}

/// An order of the customers of `tour` that can be split as it is, but for revisits.
pub(super) fn order(tour: &Route) -> Vec<Item> {
    let (mut order, mut launch) = (Vec::new(), 0);
    for control in tour.decisions.iter().map(|&decision| Control::from(decision)) {
        match control {
            Control::Both(call) | Control::Truck(call) => {
                order.extend(call.serves.then_some(call.location))
            }
            Control::Drone(customer) => {
                order.insert(usize::midpoint(launch, order.len()), customer)
            }
        }
        if !matches!(control, Control::Truck(_)) {
            launch = order.len();
        }
    }
    order
}
