//! Small CVRP instances.

use colim_diagram::Matrix;
use colim_instance::{Cvrp, Fleet};
use fastrand::Rng;

use crate::{brute, random};

/// An instance with its optimum. Some demands are zero, and some capacities huge.
pub fn instance(rng: &mut Rng, customers: usize) -> (Cvrp, Option<i64>) {
    let length = rng.u32(2..5);
    let mut network = random::network(rng, customers, length);
    if rng.u8(..4) == 0 {
        random::subset(rng, customers, 2).into_iter().for_each(|item| network.weights[item] = 0);
    }
    let needed =
        network.weights[1..].iter().sum::<u32>().div_ceil(network.capacity).max(1) as usize;
    let vehicles = (needed + rng.usize(..2)).min(customers);
    let (fleet, count) = match rng.u8(..3) {
        0 => (Fleet::Free, 1..=customers),
        1 => (Fleet::AtMost(vehicles), 1..=vehicles),
        _ => (Fleet::Exactly(vehicles), vehicles..=vehicles),
    };
    let optimum =
        brute::best_partition(&brute::routes(&network), customers, count, |route| route.cost);
    let Matrix { costs, weights, capacity } = network;
    // The extra that each demand gets adds up to less than a unit, so the same routes fit.
    let unit: u64 = [1, 1, 3000, 1 << 36][rng.usize(..4)];
    let mut demands: Vec<_> = weights
        .iter()
        .map(|&w| u64::from(w) * unit + u64::from(w.min(1)) * rng.u64(..=unit / 16))
        .collect();
    demands[0] = 0;
    let capacity = u64::from(capacity) * unit + unit - 1;
    (Cvrp::from_matrix("random", costs, demands, capacity, fleet).unwrap(), optimum)
}
