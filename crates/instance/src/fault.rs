//! What can be wrong with a solution.

use crate::{DroneRules, Fleet};

/// Why something is not a solution. Routes and operations count from 1, and loads and times
/// are as the user wrote them.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum SolutionFault {
    #[error("route {route} visits {customer}, but the customers are 1 to {last}")]
    UnknownCustomer { route: usize, customer: usize, last: usize },
    #[error("route {route} visits customer {customer}, who was visited before")]
    RepeatedCustomer { route: usize, customer: usize },
    #[error("customer {customer} is not visited")]
    MissingCustomer { customer: usize },
    #[error("route {route} carries {load}, but the capacity is {capacity}")]
    Overloaded { route: usize, load: String, capacity: String },
    #[error("route {route} has length {length}, service included, but the limit is {limit}")]
    TooLong { route: usize, length: String, limit: String },
    #[error("route {route} reaches customer {customer} at {arrival}, but is due by {due}")]
    Late { route: usize, customer: usize, arrival: String, due: String },
    #[error("route {route} is back at {arrival}, but the depot closes at {due}")]
    LateReturn { route: usize, arrival: String, due: String },
    #[error("there is no road from location {from} to location {to}")]
    NoRoad { from: usize, to: usize },
    #[error("customer {first} must come before customer {then}")]
    OutOfOrder { first: usize, then: usize },
    #[error("the set has the vertex {vertex}, but the vertices are 1 to {last}")]
    UnknownVertex { vertex: usize, last: usize },
    #[error("the set has the vertex {vertex} twice")]
    RepeatedVertex { vertex: usize },
    #[error("the set has both ends of the edge from {one} to {other}")]
    Adjacent { one: usize, other: usize },
    #[error("route {route} is no path of the model")]
    NotInModel { route: usize },
    #[error("there are {routes} routes, but the fleet rule is {fleet}")]
    WrongFleet { routes: usize, fleet: Fleet },
    #[error("route {route} visits {location}, but the customers are {first} to {last}")]
    NoCustomer { route: usize, location: usize, first: usize, last: usize },
    #[error("route {route} has the vehicle type {kind}, but the types are 0 to {last}")]
    UnknownType { route: usize, kind: usize, last: usize },
    #[error("the vehicle of route {route} may not serve customer {customer}")]
    Barred { route: usize, customer: usize },
    #[error("the vehicle type {kind} has {routes} routes, but may have {least} to {most}")]
    WrongCount { kind: usize, routes: usize, least: usize, most: usize },
    #[error("route {route} delivers to customer {customer} after a backhaul")]
    AfterBackhaul { route: usize, customer: usize },
    #[error("route {route} has nothing but backhauls")]
    BackhaulsAlone { route: usize },
    #[error("route {route} must visit both the pickup {pickup} and then its delivery {delivery}")]
    Unpaired { route: usize, pickup: usize, delivery: usize },
    #[error("route {route} drives {distance}, but the limit is {limit}")]
    TooFar { route: usize, distance: String, limit: String },
    #[error("route {route} lasts {duration} at least, waiting included, but the limit is {limit}")]
    TooSlow { route: usize, duration: String, limit: String },
    #[error("route {route} has goods that are released at {release}, but must leave by {due}")]
    LateStart { route: usize, release: String, due: String },
    #[error("operation {operation} visits {location}, but the locations are 0 to {last}")]
    UnknownLocation { operation: usize, location: usize, last: usize },
    #[error("operation {operation} starts at {start}, but the truck is at {at}")]
    Disconnected { operation: usize, start: usize, at: usize },
    #[error("the tour ends at {at}, not at the depot")]
    NoReturn { at: usize },
    #[error("operation {operation} visits {location} again, which the rules {rules} forbid")]
    Revisit { operation: usize, location: usize, rules: DroneRules },
    #[error("in operation {operation} the drone lands where it took off, which strict forbids")]
    Loop { operation: usize },
    #[error("operation {operation} flies to {customer}, where the drone may not go")]
    BarredFlight { operation: usize, customer: usize },
    #[error("operation {operation} flies for {flown}, but the range is {range}")]
    OutOfRange { operation: usize, flown: f64, range: f64 },
    #[error("it has the {noun} {item}, but the {noun}s are 1 to {last}")]
    UnknownItem { noun: &'static str, item: usize, last: usize },
    #[error("it has the {noun} {item} twice")]
    RepeatedItem { noun: &'static str, item: usize },
    #[error("it lacks the {noun} {item}")]
    MissingItem { noun: &'static str, item: usize },
    #[error("it leaves no time for the {noun} {item}")]
    NoTime { noun: &'static str, item: usize },
    #[error("it violates {constraint}")]
    Violates { constraint: String },
    #[error("it is a solution of another kind of problem")]
    OtherProblem,
}
