//! The reduced cost of each edge under the prices of a stage.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use itertools::{EitherOrBoth, Itertools};

use super::{Left, Setting};
use crate::rejection::require;
use crate::{Rejection, Stage};

/// The prices of a stage may add up to this, and an edge may cost as much, so no sum overflows.
pub(super) const MAX_TOTAL: i64 = 1 << 60;

pub(super) struct Prices<'a> {
    /// By location: what an edge earns there as its tail, and as its head.
    of_ends: [Vec<i64>; 2],
    /// With their prices, the largest first.
    sets: Vec<(&'a [usize], i64)>,
    /// Those of each precedence cut, with its price.
    segments: Vec<(&'a [[FixedBitSet; 2]], i64)>,
    /// What every tour earns at least.
    pub base: i128,
}

impl<'a> Prices<'a> {
    pub fn of(setting: &'a Setting, stage: &Stage) -> Result<Self, Rejection> {
        let size = setting.instance.routing().locations();
        let of_tails = [&[stage.route_price], &stage.customer_prices[..]].concat();
        let of_heads = if setting.directed { stage.entry_prices.clone() } else { of_tails.clone() };
        require(
            of_tails.len() == size && of_heads.len() == size,
            "each location needs its prices",
        )?;
        let of_ends = || of_tails.iter().chain(&of_heads).map(|&price| i128::from(price));
        let (mut base, mut total) =
            (of_ends().sum::<i128>(), of_ends().map(i128::abs).sum::<i128>());
        require(stage.cut_prices.iter().map(|&(cut, _)| cut).all_unique(), "a cut has two prices")?;
        let (mut sets, mut segments) = (Vec::new(), Vec::new());
        for &(cut, price) in &stage.cut_prices {
            let cut = setting.inequalities.get(cut);
            let cut = cut.ok_or_else(|| Rejection::damaged("a price is for no cut"))?;
            require(price >= 0, "a cut has a negative price")?;
            // An undirected tour crosses a border twice for each entry.
            base +=
                i128::from(price) * i128::from(cut.entries) * if setting.directed { 1 } else { 2 };
            total += i128::from(price) * (1 + cut.sets.len() as i128);
            sets.extend(cut.sets.iter().map(|set| (&set[..], price)));
            segments.extend((!cut.segments.is_empty()).then_some((&cut.segments[..], price)));
        }
        if total > MAX_TOTAL.into() {
            return Err(Rejection::TooLarge("such prices"));
        }
        sets.sort_by_key(|(set, _)| Reverse(set.len()));
        Ok(Self { of_ends: [of_tails, of_heads], sets, segments, base })
    }

    /// Gives `visit` each edge that is `left`, with its reduced cost. The heads of a tail come in
    /// order, and without directions they are the greater ends.
    pub fn each_edge(
        &self,
        setting: &Setting,
        left: &Left,
        mut visit: impl FnMut([usize; 2], i64),
    ) -> Result<(), Rejection> {
        let (routing, size) = (setting.instance.routing(), self.of_ends[0].len());
        // By location: the sets that hold it, their prices together, and the prices of those that
        // also hold the tail. Tails in the order of their sets keep the changes to the last few.
        let (mut holding, mut held, mut shared) =
            (vec![Vec::new(); size], vec![0; size], vec![0; size]);
        for (number, &(set, price)) in self.sets.iter().enumerate() {
            for &member in set {
                holding[member].push(number);
                held[member] += price;
            }
        }
        let mut before = &Vec::new();
        for tail in (0..size).sorted_by_key(|&tail| &holding[tail]) {
            (setting.goes_on)()?;
            for change in before.iter().merge_join_by(&holding[tail], Ord::cmp) {
                let (&number, sign) = match change {
                    EitherOrBoth::Left(number) => (number, -1),
                    EitherOrBoth::Right(number) => (number, 1),
                    EitherOrBoth::Both(..) => continue,
                };
                let (set, price) = self.sets[number];
                set.iter().for_each(|&member| shared[member] += sign * price);
            }
            before = &holding[tail];
            let mut price = |head: usize| {
                let (cost, stop) = (routing.cost(tail, head), if head == 0 { size } else { head });
                let is_in_order =
                    setting.order.as_ref().is_none_or(|order| order.allows(tail, stop));
                if head != tail && cost <= routing.longest_road() && is_in_order {
                    let leaving = if setting.directed { 0 } else { held[tail] - shared[head] };
                    let at_borders = held[head] - shared[head] + leaving;
                    let at_ends = self.of_ends[0][tail] + self.of_ends[1][head];
                    let earned = at_ends + at_borders + self.in_segments(tail, stop);
                    visit([tail, head], cost * setting.certificate.scale - earned);
                }
            };
            match left {
                Some(heads) => heads[tail].iter().for_each(|&head| price(head as usize)),
                None => (if setting.directed { 0 } else { tail + 1 }..size).for_each(price),
            }
        }
        Ok(())
    }

    fn in_segments(&self, tail: usize, head: usize) -> i64 {
        let has_arc = |[tails, heads]: &[FixedBitSet; 2]| tails[tail] && heads[head];
        self.segments.iter().filter(|(all, _)| all.iter().any(has_arc)).map(|own| own.1).sum()
    }
}
