//! Why each cut holds for every solution.

use colim_instance::Cvrp;

use crate::Cut;
use crate::certificate::is_set;

/// The fewest routes that can serve a set that is not empty. Each enters it.
pub(super) fn routes_for(instance: &Cvrp, set: impl IntoIterator<Item = usize>) -> i64 {
    let demand: u64 = set.into_iter().map(|customer| instance.demand(customer)).sum();
    demand.div_ceil(instance.capacity()).clamp(1, instance.locations() as u64) as i64
}

pub(super) fn check(instance: &Cvrp, cut: &Cut) -> Result<(), &'static str> {
    let sets_of_customers = |sets: &[&[usize]]| {
        let are_sets = sets.iter().all(|set| is_set(set, instance.locations() - 1));
        are_sets.then_some(()).ok_or("a set must list customers in increasing order, each once")
    };
    let follows = match cut {
        Cut::Capacity { set, entries } => {
            sets_of_customers(&[set])?;
            // A cut on all customers counts the routes, which each stage does for itself.
            set.len() == instance.locations() - 1
                || *entries <= routes_for(instance, set.iter().copied())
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
                borders += parts.map(|part| routes_for(instance, part)).iter().sum::<i64>();
            }
            *entries <= (borders + 1) / 2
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
