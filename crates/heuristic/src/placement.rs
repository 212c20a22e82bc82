//! One customer or one request goes where it costs least: into a route, or onto a new one.

use colim_core::Item;
use fastrand::Rng;

use crate::insertion::Insertion;
use crate::neighbours::Neighbour;
use crate::penalties::Penalties;
use crate::requests::PairInsertion;
use crate::ruin::Ruin;
use crate::tours::{Node, Tours};
use crate::{Resource, Routing, vehicles};

/// What a placement may look at.
pub(crate) struct Surroundings<'a> {
    pub penalties: &'a Penalties,
    /// By location.
    pub neighbours: &'a [Vec<Neighbour>],
    pub ruin: &'a Ruin,
}

impl Surroundings<'_> {
    /// The stop before `customer` and that before its delivery, if they add less than `most`. Places
    /// far away are tried only if it `is_urgent`.
    #[inline]
    pub fn find<R: Routing, S: Resource>(
        &self,
        tours: &mut Tours<R, S>,
        customer: Item,
        (most, is_urgent): (f64, bool),
        rng: &mut Rng,
    ) -> Option<[Node; 2]> {
        let Self { penalties, neighbours, ruin } = *self;
        let (best, work) = if let Some(ends) = tours.instance.request(customer) {
            let mut insertion =
                PairInsertion { tours, penalties, ends, rng, added: most, best: None, work: 40 };
            insertion.search(neighbours);
            (insertion.best, insertion.work)
        } else {
            let mut insertion = Insertion::new((tours, penalties), customer, most, rng);
            insertion.search(&neighbours[customer], ruin);
            if insertion.best.is_none() && is_urgent {
                insertion.search_everywhere();
            }
            (insertion.best.map(|tail| [tail, customer]), insertion.work)
        };
        tours.work += work;
        best
    }

    /// Puts `customer` after the first of the `tails`, and its delivery after the second.
    #[inline]
    pub fn put<R: Routing, S: Resource>(
        &self,
        tours: &mut Tours<R, S>,
        customer: Item,
        tails: [Node; 2],
    ) {
        tours.insert(tails[0], customer);
        if let Some([_, delivery]) = tours.instance.request(customer) {
            tours.insert(tails[1], delivery);
        }
        vehicles::enlarge((tours, self.penalties), customer);
    }
}

/// What it costs to leave out `customer` and the other end of its request, if that is allowed.
#[inline]
pub(crate) fn prize(instance: impl Routing, customer: Item) -> Option<i64> {
    match instance.request(customer) {
        Some([pickup, delivery]) => Some(instance.prize(pickup)? + instance.prize(delivery)?),
        None => instance.prize(customer),
    }
}
