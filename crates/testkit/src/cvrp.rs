//! Small CVRP instances.

use colim_diagram::Matrix;
use colim_instance::{Cvrp, Fleet};
use fastrand::Rng;

use crate::timed::Times;
use crate::{brute, random};

/// An instance with its optimum. Some demands are zero, and some capacities huge.
/// Half have time windows or a limit on the length.
pub fn instance(rng: &mut Rng, customers: usize) -> (Cvrp, Option<i64>) {
    let length = rng.u32(2..5);
    let mut network = random::network(rng, customers, length);
    let times = rng.bool().then(|| Times::random(rng, &network));
    if rng.u8(..4) == 0 {
        random::subset(rng, customers, 2).into_iter().for_each(|item| network.weights[item] = 0);
    }
    let needed =
        network.weights[1..].iter().sum::<u32>().div_ceil(network.capacity).max(1) as usize;
    let vehicles = (needed + rng.usize(..if times.is_some() { 5 } else { 2 })).min(customers);
    let (fleet, count) = match rng.u8(..3) {
        0 => (Fleet::Free, 1..=customers),
        1 => (Fleet::AtMost(vehicles), 1..=vehicles),
        _ => (Fleet::Exactly(vehicles), vehicles..=vehicles),
    };
    let mut routes = brute::routes(&network);
    routes.retain(|route| times.as_ref().is_none_or(|times| times.allow(&network, route)));
    let optimum = brute::best_partition(&routes, customers, count, |route| route.cost);
    let Matrix { costs, weights, capacity } = network;
    // The extra that each demand gets adds up to less than a unit, so the same routes fit.
    let unit: u64 = [1, 1, 3000, 1 << 36][rng.usize(..4)];
    let mut demands: Vec<_> = weights
        .iter()
        .map(|&w| u64::from(w) * unit + u64::from(w.min(1)) * rng.u64(..=unit / 16))
        .collect();
    demands[0] = 0;
    let capacity = u64::from(capacity) * unit + unit - 1;
    let cvrp = Cvrp::from_matrix("random", costs, demands, capacity, fleet).unwrap();
    (times.iter().fold(cvrp, |cvrp, times| times.limit(cvrp)), optimum)
}
