//! Where the search works, and how hot it is there.
//!
//! The edges of a country may be a hundred times those of its towns. One temperature would freeze
//! the first while it melts the second, and most steps would go where little can be gained.

use colim_core::Item;
use fastrand::Rng;

use crate::neighbours::Neighbour;

/// Up to so many customers there is time to cool through every scale, everywhere.
const SMALL: usize = 1_000;
/// The distance to the neighbour of this rank tells how sparse an area is.
const RANK: usize = 10;
/// It counts as no further from the mean than this factor.
const MAX_CONTRAST: f64 = 10.0;
/// The share of the steps grows with that distance, and the temperature with this power of it.
const HEAT_POWER: f64 = 0.7;

pub(crate) struct Centres {
    /// By location, 1 on average. Empty if all areas are treated alike.
    sparseness: Vec<f64>,
    locations: usize,
    /// The rest of this pass over the customers.
    waiting: Vec<Item>,
}

impl Centres {
    pub fn new(neighbours: &[Vec<Neighbour>]) -> Self {
        let locations = neighbours.len();
        let distance = |near: &Vec<Neighbour>| near.get(RANK).map_or(1, |at| at.distance.max(1));
        let distances = neighbours.iter().map(|near| distance(near) as f64);
        let mean = distances.clone().sum::<f64>() / locations as f64;
        let sparseness = distances.map(|own| (own / mean).clamp(1.0 / MAX_CONTRAST, MAX_CONTRAST));
        let sparseness = if locations - 1 > SMALL { sparseness.collect() } else { Vec::new() };
        Self { sparseness, locations, waiting: Vec::new() }
    }

    /// A customer to work around, and the factor on the temperature there.
    pub fn next(&mut self, rng: &mut Rng) -> (Item, f64) {
        if self.sparseness.is_empty() {
            return (rng.usize(1..self.locations), 1.0);
        }
        loop {
            if let Some(centre) = self.waiting.pop() {
                return (centre, self.sparseness[centre].powf(HEAT_POWER));
            }
            for (customer, sparseness) in self.sparseness.iter().enumerate().skip(1) {
                let turns = (sparseness + rng.f64()) as usize;
                self.waiting.extend(std::iter::repeat_n(customer, turns));
            }
            rng.shuffle(&mut self.waiting);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sparse_area_is_hotter_and_gets_more_steps() {
        let distance = |customer: Item| if customer.is_multiple_of(2) { 30 } else { 10 };
        let near = |customer| vec![Neighbour { customer, distance: distance(customer) }; RANK + 1];
        let mut centres = Centres::new(&Vec::from_iter((0..2 * SMALL).map(near)));
        let (mut rng, mut sparse) = (Rng::with_seed(1), 0);
        for _ in 0..10_000 {
            let (centre, heat) = centres.next(&mut rng);
            assert_eq!(heat > 1.0, distance(centre) == 30);
            sparse += usize::from(heat > 1.0);
        }
        assert!((7_300..7_700).contains(&sparse), "{sparse}");
    }
}
