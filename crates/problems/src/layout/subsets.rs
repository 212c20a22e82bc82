//! The exact diagram of a layout, stored as a table with a number for each subset.
//!
//! The number is the least that the subset costs at one end of the row, where a department costs
//! its length times the traffic that passes over it. Both ends are alike, so the table leaves out
//! the last department, which goes between a subset and the rest.

use colim_core::{Item, Limits, Stop};
use colim_instance::Layout;

const MAX_DEPARTMENTS: usize = 34;
/// The subsets that differ only in so many *low* departments are a block, which stays in the cache.
const LOW: usize = 10;
const SECONDS_PER_SUBSET: f64 = 12e-9;

pub(super) struct Subsets<'a> {
    layout: &'a Layout,
    /// How many departments the subsets are of, and how many of those are low.
    size: usize,
    low: usize,
    /// By department: all its traffic.
    degrees: Vec<i32>,
    /// By department, and by subset of the low ones: the traffic between them.
    to_low: Vec<Vec<i32>>,
    /// By subset of the low departments: the traffic that leaves it.
    low_cuts: Vec<i32>,
}

fn members(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

impl<'a> Subsets<'a> {
    /// `None` if there are too many, or if a cost could overflow.
    pub fn new(layout: &'a Layout) -> Option<Self> {
        let (size, degrees) =
            (layout.lengths.len() - 1, layout.traffic.iter().map(|row| row.iter().sum::<i64>()));
        let (traffic, length) =
            (degrees.clone().sum::<i64>() / 2, layout.lengths.iter().sum::<i64>());
        if size >= MAX_DEPARTMENTS || traffic * length.max(4) > i32::MAX.into() {
            return None;
        }
        let (low, degrees) = (size.min(LOW), degrees.map(|degree| degree as i32).collect());
        let mut own = Self { layout, size, low, degrees, to_low: vec![], low_cuts: vec![] };
        own.to_low = (0..=size)
            .map(|from| (0..1 << low).map(|set| own.traffic(from, set)).collect())
            .collect();
        own.low_cuts = (0..1 << low).map(|set| own.cut(set)).collect();
        Some(own)
    }

    pub fn bytes(&self) -> u64 {
        (size_of::<i32>() as u64) << self.size
    }

    /// Roughly what it takes to fill the table.
    pub fn seconds(&self) -> f64 {
        SECONDS_PER_SUBSET * (1_u64 << self.size) as f64
    }

    fn traffic(&self, from: usize, set: usize) -> i32 {
        members(set).map(|to| self.layout.traffic[from][to] as i32).sum()
    }

    fn cut(&self, set: usize) -> i32 {
        members(set).map(|own| self.degrees[own] - self.traffic(own, set)).sum()
    }

    /// The cuts of the block whose first subset is `high`.
    fn cuts_of_block(&self, high: usize, cuts: &mut [i32]) {
        // The traffic between the two parts is built up one low department at a time.
        cuts[0] = self.cut(high);
        for own in 0..self.low {
            let ((without, with), shared) =
                (cuts.split_at_mut(1 << own), 2 * self.traffic(own, high));
            with.iter_mut().zip(without).for_each(|(with, without)| *with = *without - shared);
        }
        cuts.iter_mut().zip(&self.low_cuts).for_each(|(cut, low)| *cut += low);
    }

    /// The least cost in ticks, and an order that has it.
    pub fn solve(&self, limits: &Limits) -> Result<(i64, Vec<Item>), Stop> {
        limits.reserve(self.bytes() as usize)?;
        let (mut table, mut cuts) = (Vec::with_capacity(1 << self.size), vec![0; 1 << self.low]);
        for high in (0..1 << self.size).step_by(cuts.len()) {
            limits.check()?;
            self.cuts_of_block(high, &mut cuts);
            table.resize(high + cuts.len(), i32::MAX);
            table[0] = 0;
            let (earlier, block) = table.split_at_mut(high);
            self.fill((high, block), earlier, &cuts);
        }
        let (all, mut best) = (table.len() - 1, (i32::MAX, 0));
        let length = self.layout.lengths[self.size] as i32;
        for high in (0..table.len().div_ceil(2)).step_by(cuts.len()) {
            limits.check()?;
            self.cuts_of_block(high, &mut cuts);
            let to_high = self.traffic(self.size, high);
            for (set, (cut, to_low)) in (high..).zip(cuts.iter().zip(&self.to_low[self.size])) {
                best = best
                    .min((table[set] + length * (cut - to_high - to_low) + table[all - set], set));
            }
        }
        let mut order = self.retrace(&table, best.1);
        order.reverse();
        order.push(self.size + 1);
        order.extend(self.retrace(&table, all - best.1));
        let halves =
            self.layout.lengths.iter().zip(&self.degrees).map(|(own, &all)| own * i64::from(all));
        Ok((2 * i64::from(best.0) + halves.sum::<i64>(), order))
    }

    /// Tries each department as the innermost of each subset of a `block`.
    fn fill(&self, (high, block): (usize, &mut [i32]), earlier: &[i32], cuts: &[i32]) {
        let terms = |own: usize| {
            (self.layout.lengths[own] as i32, self.traffic(own, high) - self.degrees[own])
        };
        for own in members(high) {
            let ((length, offset), before) = (terms(own), &earlier[high - (1 << own)..]);
            let parts = before.iter().zip(cuts).zip(&self.to_low[own]);
            for (least, ((before, cut), to_low)) in block.iter_mut().zip(parts) {
                *least = (before + length * (cut + to_low + offset)).min(*least);
            }
        }
        let terms: [_; LOW] = std::array::from_fn(|own| terms(own.min(self.size)));
        for set in 1..block.len() {
            let through = |own: usize| {
                block[set - (1 << own)]
                    + terms[own].0 * (cuts[set] + self.to_low[own][set] + terms[own].1)
            };
            block[set] = members(set).map(through).fold(block[set], i32::min);
        }
    }

    /// The best order of `set`, from the inside out.
    fn retrace(&self, table: &[i32], mut set: usize) -> Vec<Item> {
        std::iter::from_fn(|| {
            let innermost = members(set).min_by_key(|&own| {
                let passing = self.cut(set) + self.traffic(own, set) - self.degrees[own];
                table[set - (1 << own)] + self.layout.lengths[own] as i32 * passing
            })?;
            set -= 1 << innermost;
            Some(innermost + 1)
        })
        .collect()
    }
}

#[cfg(test)]
mod tests {
    use colim_core::Settings;
    use colim_instance::{Rules, Text};
    use fastrand::Rng;
    use proptest::proptest;

    use super::*;
    use crate::layout::Row;

    proptest! {
        #![proptest_config(colim_testkit::cases(100))]

        /// The search is compared with brute force elsewhere, on fewer departments than a block has.
        #[test]
        fn the_table_agrees_with_the_search(seed in colim_testkit::seeds(), size in 1..=LOW + 4) {
            let (rng, limits) = (&mut Rng::with_seed(seed), &Limits::default());
            let mut text = format!("{size}\n");
            text.extend((0..size).map(|_| format!("{} ", rng.u8(1..9))));
            text.extend((0..size * size).map(|at| format!("{} ", rng.u8(..9) * u8::from(at % size > at / size))));
            let layout = Layout::parse(&Text::decode("row", text.as_bytes()).unwrap(), &Rules::default()).unwrap();
            let (cost, order) = Subsets::new(&layout).unwrap().solve(limits).unwrap();
            let searched = colim_testkit::run(&Settings::default(), None, limits, |run| {
                colim_search::sequence(&Row::new(&layout), run)
            });
            assert_eq!((layout.check(&order), searched.progress.lower_bound), (Ok(cost), cost));
        }
    }
}
