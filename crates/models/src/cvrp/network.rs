//! A CVRP instance as a network.

use std::ops::RangeInclusive;

use colim_diagram::{Item, Network};
use colim_instance::{Cvrp, Fleet};

/// Loads stay below this, so that two of them add up within 32 bits.
const MAX_CAPACITY: u64 = 1 << 30;

/// The customers with weights that are all positive, and that every feasible route can carry.
pub struct Roads<'a> {
    pub(super) instance: &'a Cvrp,
    weights: Vec<u32>,
    capacity: u32,
    /// The customers whose demand counts as zero.
    zeros: u32,
    /// Demands count in whole multiples of this.
    pub(super) unit: u64,
}

impl<'a> Roads<'a> {
    /// Demands are divided by what they have in common, and rounded down only if they are huge.
    /// If `Z` are then zero, these weigh 1 and a unit of demand weighs `Z + 1`, so that the same
    /// routes fit as before.
    pub fn new(instance: &'a Cvrp) -> Self {
        let demands: Vec<_> = (1..instance.locations()).map(|i| instance.demand(i)).collect();
        let capacity = instance.capacity().min(demands.iter().sum());
        let mut unit = demands.iter().copied().fold(0, greatest_common_divisor).max(1);
        let zeros = loop {
            let zeros = demands.iter().filter(|&&demand| demand < unit).count() as u64;
            if (capacity / unit + 1).saturating_mul(zeros + 1) < MAX_CAPACITY {
                break zeros;
            }
            unit *= 2;
        };
        let lifted =
            |demand: u64| (demand / unit).saturating_mul(zeros + 1).min(MAX_CAPACITY) as u32;
        let weights = [0].into_iter().chain(demands.iter().map(|&d| lifted(d).max(1))).collect();
        let (capacity, zeros) = (lifted(capacity) + zeros as u32, zeros as u32);
        Self { instance, weights, capacity, zeros, unit }
    }

    /// How many routes the fleet rule allows.
    pub(super) fn routes(&self) -> RangeInclusive<usize> {
        match self.instance.fleet() {
            Fleet::Exactly(count) => count..=count,
            Fleet::AtMost(count) => 1..=count.min(self.items()),
            _ => 1..=self.items(),
        }
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

impl Network for Roads<'_> {
    fn items(&self) -> usize {
        self.weights.len() - 1
    }

    #[inline]
    fn cost(&self, from: Item, to: Item) -> i64 {
        self.instance.cost(from, to)
    }

    fn costs_from(&self, from: Item, others: &[Item], costs: &mut [i64]) {
        self.instance.costs_from(from, others, costs);
    }

    fn weight(&self, item: Item) -> u32 {
        self.weights[item]
    }

    fn capacity(&self) -> u32 {
        self.capacity
    }

    /// A walk has no more visits without demand than there are such customers.
    fn admits(&self, load: u32, item: Item) -> bool {
        let unit = self.zeros + 1;
        self.weights[item] <= self.capacity - load && load % unit + self.weights[item] % unit < unit
    }

    fn is_symmetric(&self) -> bool {
        self.instance.is_symmetric()
    }
}
