//! The string removals of Christiaens and Vanden Berghe.

use colim_core::{Item, NO_ITEM};
use fastrand::Rng;

use crate::neighbours::Neighbour;
use crate::tours::{AFTER, BEFORE, Node, Tours};
use crate::{Resource, Routing};

const MEAN_REMOVED: f64 = 10.0;
const MAX_STRING: f64 = 10.0;
/// Half the time a run inside a string stays, of at most this length.
const MAX_KEPT: usize = 20;

/// A route with more customers than this may lose several strings.
const LONG_ROUTE: usize = 30;

/// What a step has taken out of the routes.
#[derive(Default)]
pub(crate) struct Ruin {
    pub removed: Vec<Item>,
    /// The stops before the gaps that they have left.
    pub gaps: Vec<Node>,
    pub routes: Vec<usize>,
    string: Vec<Node>,
}

impl Ruin {
    /// Removes strings from the routes of `seed` and of its `neighbours`.
    pub fn around<R: Routing, S: Resource>(
        &mut self,
        tours: &mut Tours<R, S>,
        (seed, neighbours): (Item, &[Neighbour]),
        rng: &mut Rng,
    ) {
        self.gaps.clear();
        self.routes.clear();
        let customers = tours.instance.locations() - 1;
        let max_string = MAX_STRING.min(customers as f64 / tours.totals.used as f64);
        let max_strings = 4.0 * MEAN_REMOVED / (1.0 + max_string) - 1.0;
        let mut strings = (rng.f64() * max_strings) as usize + 1;
        for is_again in [false, true] {
            for customer in [seed].into_iter().chain(neighbours.iter().map(|near| near.customer)) {
                let Some(route) = tours.stops[customer].route() else { continue };
                let (size, is_new) =
                    (tours.routes[route].sums.customers, !self.routes.contains(&route));
                if is_new || is_again && size > LONG_ROUTE {
                    let length = (rng.f64() * max_string.min(size as f64)) as usize + 1;
                    self.remove_string(tours, customer, (length.min(size), size), rng);
                    self.routes.extend(is_new.then_some(route));
                    strings -= 1;
                }
                if strings == 0 {
                    return;
                }
                tours.work += 3;
            }
        }
    }

    /// Puts the removed customers in one of several orders. The last is to be inserted first.
    pub fn sort(&mut self, instance: impl Routing, rng: &mut Rng) {
        let removed = &mut self.removed;
        rng.shuffle(removed);
        match rng.u32(..11) {
            0..4 => {}
            4..8 => removed
                .sort_by_key(|&customer| instance.demand(customer).max(instance.pickup(customer))),
            8..10 => removed.sort_by_cached_key(|&customer| instance.cost(NO_ITEM, customer)),
            _ => removed.sort_by_cached_key(|&customer| -instance.cost(NO_ITEM, customer)),
        }
    }

    /// Removes `length` customers around one, from a route of this `size`. A run among them may
    /// stay.
    fn remove_string<R: Routing, S: Resource>(
        &mut self,
        tours: &mut Tours<R, S>,
        customer: Item,
        (length, size): (usize, usize),
        rng: &mut Rng,
    ) {
        let splits = length > 1 && length < size && rng.bool();
        let kept = if splits { rng.usize(1..=MAX_KEPT.min(size - length)) } else { 0 };
        let span = length + kept;
        let last = tours.beyond(customer, AFTER).take(rng.usize(..span)).last().unwrap_or(customer);
        let first = tours.beyond(last, BEFORE).take(span - 1).last().unwrap_or(last);
        // The string has the stops on both sides of it too.
        self.string.clear();
        let mut at = tours.stops[first].beside(BEFORE);
        for _ in 0..span + 2 {
            self.string.push(at);
            at = tours.stops[at].beside(AFTER);
        }
        let cut = if splits { rng.usize(1..length) } else { length };
        for part in [&self.string[..cut + 2], &self.string[cut + kept..]] {
            if let [before, ref removed @ .., after] = *part
                && !removed.is_empty()
            {
                self.removed.extend(removed);
                self.gaps.push(before);
                tours.splice([before, after], &[]);
            }
        }
        tours.work += 60 + 8 * span as u64;
    }
}
