//! The ng-memory of a flight: the stops that the truck remembers, and so does not repeat.
//!
//! It is small, since cuts deal with the longer cycles at less cost to dominance.

use colim_core::Item;

/// Each customer holds so many neighbours.
const HELD: usize = 3;

/// A bit for each customer that a stop holds.
pub(super) type Visited = u8;

pub(super) struct Memory {
    /// By location.
    pub held: Vec<Vec<Item>>,
    /// By location and customer.
    bits: Vec<Visited>,
}

impl Memory {
    pub fn new(neighbours: &[Vec<Item>]) -> Self {
        let size = neighbours.len();
        let (mut held, mut bits) = (vec![Vec::new(); size], vec![0; size * size]);
        for (stop, near) in neighbours.iter().enumerate().skip(1) {
            for (bit, &customer) in near.iter().take(HELD).enumerate() {
                held[stop].push(customer);
                bits[stop * size + customer] = 1 << bit;
            }
        }
        Self { held, bits }
    }

    /// That of `customer` in a label at `stop`, or zero.
    #[inline]
    pub fn bit(&self, stop: usize, customer: Item) -> Visited {
        self.bits[stop * self.held.len() + customer]
    }

    /// What is left at `to` of what a label at `from` has `visited`.
    #[inline]
    pub fn carry(&self, visited: Visited, [from, to]: [usize; 2]) -> Visited {
        let held = self.held[from].iter().enumerate();
        held.fold(0, |carried, (bit, &customer)| {
            carried | (self.bit(to, customer) * (visited >> bit & 1))
        })
    }
}
