//! Certificates on the diagram of whole tours.
//!
//! Suppose that a tour costs less than the bound. Each stage labels the relaxed tours, and closes
//! the flights that such a tour cannot have. After the last, a search tries all that is left.

mod labelling;
mod moves;
mod search;

use super::Setting;
use crate::Rejection;
use crate::rejection::require;
use crate::tree::{self, Node};
use labelling::{Flights, Labelling};
use moves::Moves;

/// A set of customers is one integer.
pub const MAX_LOCATIONS: usize = 128;

/// What the stages so far have shown of a tour below the bound.
#[derive(Clone)]
struct Known {
    open: Flights,
    /// By location: the customers that a relaxed tour remembers there.
    held: Vec<u128>,
}

/// `memory` has, by customer, the stops at which the root remembers it.
pub(super) fn check(setting: &Setting, memory: &[Vec<usize>]) -> Result<(), Rejection> {
    if setting.customers >= MAX_LOCATIONS {
        return Err(Rejection::TooLarge("so many locations"));
    }
    require(memory.len() == setting.customers, "each customer needs one memory")?;
    let mut known = Known { open: Vec::new(), held: vec![0; setting.customers + 1] };
    for (customer, stops) in (1..).zip(memory) {
        stops.iter().chain([&customer]).try_for_each(|&stop| known.remember(customer, stop))?;
    }
    if setting.is_evident() {
        return Ok(());
    }
    tree::check_nodes((setting.certificate, setting.goes_on), known, |node, above| {
        check_node(setting, node, above)
    })
}

/// What is known after `node`, or `None` if it is closed.
fn check_node(setting: &Setting, node: &Node, above: &Known) -> Result<Option<Known>, Rejection> {
    let mut known = above.clone();
    node.memory.iter().try_for_each(|&[customer, stop, _]| known.remember(customer, stop))?;
    for (number, stage) in node.stages.iter().enumerate() {
        let in_stage = |cause: Rejection| cause.in_stage(number);
        let moves = Moves::of_stage(setting, (stage, &node.rows), &known.held).map_err(in_stage)?;
        let Some(labelling) = Labelling::useful(&moves, &known.open).map_err(in_stage)? else {
            return Ok(None);
        };
        if number + 1 == node.stages.len() && node.split.is_none() {
            return search::check_no_tour_is_left(&labelling).map(|()| None).map_err(in_stage);
        }
        known.open = labelling.flights();
    }
    Ok(Some(known))
}

impl Known {
    fn remember(&mut self, customer: usize, stop: usize) -> Result<(), Rejection> {
        require((1..self.held.len()).contains(&customer), "a memory has no customer")?;
        require(stop < self.held.len(), "a memory has no location")?;
        self.held[stop] |= 1 << customer;
        Ok(())
    }
}
