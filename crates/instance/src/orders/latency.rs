//! A tour in which an edge counts once for each arrival that it delays.

use std::collections::BTreeSet;

use super::MAX_ITEMS;
use crate::{Cause, ReadError, Rules, Sequence, SolutionFault, Text, Variant, Warning};

/// A tour, perhaps with precedences or windows, whose edges are weighted by their position.
#[derive(Clone, Debug)]
pub struct Latency {
    /// The locations and the rules.
    pub sequence: Sequence,
    /// What the user should know about the file.
    pub warnings: Vec<Warning>,
    /// Whether it ends at its last location, as a SOP file does.
    is_path: bool,
}

impl Latency {
    /// Reads any file that a [`Sequence`] can be read from.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        let sequence = Sequence::parse(text, &Rules { problem: None, ..*rules })?;
        if sequence.routing().windows().is_some() && rules.problem != Some(Variant::Position) {
            return Err(text.refuse(Cause::Unsupported(
                "latency with time windows, which would count waiting (to weight each edge by its \
                 position, give --problem position),"
                    .into(),
            )));
        }
        Self::new(sequence).map_err(|cause| text.refuse(cause))
    }

    /// Refuses a tour that is too long, or has loads, or service times without windows.
    pub fn new(sequence: Sequence) -> Result<Self, Cause> {
        let routing = sequence.routing();
        Cause::check_limit("the number of customers", routing.locations() - 1, MAX_ITEMS)?;
        if sequence.loads().is_some() {
            return Err(Cause::Unsupported("latency with a capacity".into()));
        }
        if routing.windows().is_none() && routing.has_service_times() {
            return Err(Cause::Unsupported("latency with service times".into()));
        }
        let last = routing.locations() - 1;
        let before_last = sequence.precedences().iter().filter(|&&[_, then]| then == last);
        let before_last = BTreeSet::from_iter(before_last).len();
        let is_path =
            sequence.problem() == "sop" && before_last == last - 1 && routing.cost(last, 0) == 0;
        let mut own = Self { warnings: routing.warnings().to_vec(), sequence, is_path };
        let first = own.weight(0);
        let end = if is_path { "the edge into the last node" } else { "the way back" };
        own.warnings.push(Warning::Rule(format!(
            "the first edge counts {first} times, each later one once less, and {end} once"
        )));
        Ok(own)
    }

    /// That of the edge which leaves the stop at `position`, where the start is at 0.
    pub fn weight(&self, position: usize) -> i64 {
        (self.sequence.routing().locations() - position - usize::from(self.is_path)) as i64
    }

    /// The cost of a solution in ticks, and its true cost.
    pub fn check(&self, routes: &[Vec<usize>]) -> Result<(i64, f64), SolutionFault> {
        self.sequence.check(routes)?;
        let (routing, stops) =
            (self.sequence.routing(), [&[0][..], &routes.concat(), &[0]].concat());
        let edges =
            || stops.windows(2).enumerate().map(|(at, ends)| (self.weight(at), ends[0], ends[1]));
        let ticks: i64 = edges().map(|(weight, from, to)| weight * routing.cost(from, to)).sum();
        let cost = match routing.costs_are_exact() {
            true => ticks as f64 / routing.ticks_per_unit() as f64,
            false => {
                edges().map(|(weight, from, to)| weight as f64 * routing.distance(from, to)).sum()
            }
        };
        Ok((ticks, cost))
    }
}
