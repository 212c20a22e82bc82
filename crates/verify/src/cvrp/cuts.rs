//! Why each cut holds for every solution.

use crate::Cut;
use crate::certificate::is_set;

/// The right-hand side of a weighted cut is at most this.
const MAX_WEIGHTED: i64 = 1 << 20;

/// What the routes carry.
pub(super) struct Demands {
    pub of_location: Vec<u64>,
    /// No route carries more.
    pub capacity: u64,
    /// By block: the most that a route carries, and the most routes. Empty for a CVRP.
    pub vehicles: Vec<(u64, usize)>,
    /// The same for what they take to the depot, which has to fit as well.
    pub pickups: Option<Box<Demands>>,
}

impl Demands {
    fn of(&self, set: impl IntoIterator<Item = usize>) -> u64 {
        set.into_iter().map(|customer| self.of_location[customer]).sum()
    }

    /// The fewest routes that can serve a set that is not empty. Each enters it.
    pub fn routes_for(&self, set: impl IntoIterator<Item = usize> + Clone) -> i64 {
        let loads = self.kinds().map(|kind| kind.of(set.clone()));
        loads.fold(0, u64::max).div_ceil(self.capacity).clamp(1, self.of_location.len() as u64)
            as i64
    }

    fn kinds(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.pickups.as_deref())
    }

    /// The most that routes can carry whose `weights` add up to less than `limit`, which is positive.
    fn room_below(&self, weights: &[u8], limit: usize) -> u128 {
        // By the most weight.
        let mut room = vec![0_u128; limit];
        for (&(capacity, most), weight) in
            self.vehicles.iter().zip(weights.iter().map(|&own| usize::from(own)))
        {
            let most = most.min(limit.checked_div(weight).unwrap_or(most));
            // Any number of routes up to the most is a sum of some of these lots.
            let whole_lots = (most + 1).ilog2();
            for lot in (0..whole_lots).map(|power| 1 << power).chain([most + 1 - (1 << whole_lots)])
            {
                for total in (lot * weight..limit).rev() {
                    room[total] = room[total]
                        .max(room[total - lot * weight] + lot as u128 * u128::from(capacity));
                }
            }
        }
        room[limit - 1]
    }
}

pub(super) fn check(demands: &Demands, cut: &Cut) -> Result<(), &'static str> {
    let customers = demands.of_location.len() - 1;
    let sets_of_customers = |sets: &[&[usize]]| {
        let are_sets = sets.iter().all(|set| is_set(set, customers));
        are_sets.then_some(()).ok_or("a set must list customers in increasing order, each once")
    };
    let follows = match cut {
        Cut::Capacity { set, entries } => {
            sets_of_customers(&[set])?;
            // A cut on all customers counts the routes, which each stage does for itself.
            set.len() == customers || *entries <= demands.routes_for(set.iter().copied())
        }
        // The edges between the two parts of a tooth, and those that leave it, number at least the
        // routes for one part, plus those for the other, plus those for the tooth. The former leave
        // the handle, and belong to no other tooth. A set is entered on half of its border.
        Cut::Comb { handle, teeth, entries } => {
            let mut all_teeth = teeth.concat();
            all_teeth.sort_unstable();
            sets_of_customers(&[handle, &all_teeth])?;
            let mut borders = 0;
            for tooth in teeth {
                let (inner, outer): (Vec<_>, Vec<_>) =
                    tooth.iter().partition(|customer| handle.binary_search(customer).is_ok());
                sets_of_customers(&[tooth, &inner, &outer])?;
                let parts = [tooth.clone(), inner, outer];
                borders += parts.map(|part| demands.routes_for(part)).iter().sum::<i64>();
            }
            *entries <= (borders + 1) / 2
        }
        // The routes that enter a set have room for its demand, and each enters at least once.
        Cut::Weighted { set, weights, entries } => {
            let all = Vec::from_iter(1..=customers);
            let set = if set.is_empty() { &all } else { set };
            sets_of_customers(&[set])?;
            if weights.is_empty() || weights.len() != demands.vehicles.len() {
                return Err("it needs a weight for each block");
            }
            (1..=MAX_WEIGHTED).contains(entries)
                && demands.kinds().any(|kind| {
                    kind.room_below(weights, *entries as usize)
                        < kind.of(set.iter().copied()).into()
                })
        }
        // Each customer adds its weight once, and to forget a remainder only counts less.
        Cut::RankOne { weights, denominator, limit, .. } => {
            sets_of_customers(&[&Vec::from_iter(weights.iter().map(|&(customer, _)| customer))])?;
            if *denominator > 100 || weights.iter().any(|(_, weight)| weight >= denominator) {
                return Err("the weights must be below the denominator, and that at most 100");
            }
            let total: i64 = weights.iter().map(|&(_, weight)| i64::from(weight)).sum();
            *limit >= total / i64::from(*denominator)
        }
        Cut::Subtour { .. } | Cut::Precedence { .. } => return Err("it is for another problem"),
    };
    follows.then_some(()).ok_or("its right-hand side does not follow from the instance")
}
