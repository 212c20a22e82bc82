//! The ng-memory, after Baldacci, Mingozzi and Roberti: which customers a label remembers at each
//! stop of the truck. It grows where a tour has a cycle.

use colim_core::Item;
use colim_search::Set;

use super::events::{Event, Events};

/// Each customer more can double the labels at a stop. Longer cycles are left to the cuts
/// and the search.
const MAX_HELD: usize = 10;
const MAX_CYCLE_STOPS: usize = 8;

/// A tour remembers a customer while the truck stops only at locations that hold it, from where it
/// was served or where the drone came back from it.
#[derive(Clone)]
pub(super) struct Memory<const W: usize> {
    /// By location. A customer holds itself.
    pub held: Vec<Set<W>>,
}

/// The customers that are served again, each with the stops from one service to the next.
fn cycles(events: &Events) -> Vec<(Item, Vec<usize>)> {
    let (mut stops, mut served, mut is_flying) = (Vec::new(), Vec::new(), false);
    let mut cycles = Vec::new();
    for &event in &events.0 {
        let (customer, begins, ends) = match event {
            Event::Arrival(call) => {
                stops.push(call.location);
                (call.location, call.serves, call.serves)
            }
            Event::Flight(customer) => {
                is_flying = !is_flying;
                (customer, is_flying, !is_flying)
            }
        };
        if begins && let Some(&(_, stop)) = served.iter().rfind(|&&(other, _)| other == customer) {
            cycles.push((customer, stops[stop..].to_vec()));
        }
        if ends {
            served.push((customer, stops.len() - 1));
        }
    }
    cycles
}

impl<const W: usize> Memory<W> {
    fn forgetful(&self, (customer, stops): &(Item, Vec<usize>)) -> usize {
        stops.iter().filter(|&&stop| !self.held[stop].has(*customer)).count()
    }

    /// Whether no customer is served while it is remembered.
    pub fn allows(&self, events: &Events) -> bool {
        cycles(events).iter().all(|cycle| self.forgetful(cycle) > 0)
    }

    /// Forbids the cycle that is nearest to being so, at every point of a tour, if that is
    /// affordable. Returns whether anything changed.
    pub fn forbid_cycle(&mut self, events: &Events) -> bool {
        let is_affordable = |(customer, stops): &(Item, Vec<usize>)| {
            let has_room = |held: Set<W>| held.has(*customer) || held.len() < MAX_HELD;
            stops.len() <= MAX_CYCLE_STOPS && stops.iter().all(|&stop| has_room(self.held[stop]))
        };
        let cycles = cycles(events).into_iter().filter(is_affordable);
        let nearest = cycles.min_by_key(|cycle| self.forgetful(cycle));
        let Some((customer, stops)) = nearest.filter(|cycle| self.forgetful(cycle) > 0) else {
            return false;
        };
        stops.into_iter().for_each(|stop| self.held[stop] = self.held[stop] | Set::of(customer));
        true
    }
}
