//! Enumerated routes by their arcs and their items, and their reduced costs from those.
//!
//! Routes go in groups of 64, and a word has a bit for each route of a group. Similar routes are
//! neighbours, so an item or a cut concerns few groups.

use colim_core::{Item, NO_ITEM, item_key};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::routes::Routes;
use crate::{Cut, Prices, RankOne, vectorised};

const GROUP: usize = u64::BITS as usize;
/// The costs of so many groups stay in the cache while all cuts are charged to them.
const GROUPS_PER_CHUNK: usize = 128;

/// Some `routes` of a `group`, and their `coefficient` in a cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    group: u32,
    coefficient: i32,
    routes: u64,
}

#[derive(Debug)]
pub(super) struct Index {
    /// The head of each arc that some route takes.
    heads: Vec<Item>,
    /// By item: the tails and the numbers of the arcs into it.
    arcs_into: Vec<Vec<(Item, usize)>>,
    /// By route, and then by item: the number of the arc into that.
    arcs: Vec<u32>,
    /// By item: the groups that cover it, in order, each with the routes that do.
    covering: Vec<Vec<(u32, u64)>>,
    /// A hash of the items of each route.
    sets: FxHashSet<u64>,
}

fn set_key(items: impl Iterator<Item = Item>) -> u64 {
    items.fold(0, |key, item| key ^ item_key(item))
}

/// The routes that have one of the `terms`, which are in order of their groups.
fn routes_in(mut terms: Vec<Term>) -> impl Iterator<Item = usize> {
    terms.dedup_by(|later, kept| {
        kept.routes |= if later.group == kept.group { later.routes } else { 0 };
        later.group == kept.group
    });
    terms.into_iter().flat_map(|Term { group, routes, .. }| {
        let lanes = (0..GROUP).filter(move |lane| routes & 1 << lane != 0);
        lanes.map(move |lane| group as usize * GROUP + lane)
    })
}

impl Index {
    pub fn new(routes: &Routes) -> Self {
        let sets = || (0..routes.count()).map(|route| set_key(routes.items(route))).collect();
        let (index, sets) = rayon::join(|| Self::without_sets(routes), sets);
        Self { sets, ..index }
    }

    fn without_sets(routes: &Routes) -> Self {
        let mut index = Self {
            heads: Vec::new(),
            arcs_into: vec![Vec::new(); routes.locations()],
            arcs: Vec::with_capacity(routes.size()),
            covering: vec![Vec::new(); routes.locations()],
            sets: FxHashSet::default(),
        };
        let mut numbers = FxHashMap::default();
        for route in 0..routes.count() {
            let (group, bit, mut tail) = ((route / GROUP) as u32, 1 << (route % GROUP), NO_ITEM);
            for head in routes.items(route) {
                let new = || {
                    index.arcs_into[head].push((tail, index.heads.len()));
                    index.heads.push(head);
                    index.heads.len() as u32 - 1
                };
                index
                    .arcs
                    .push(*numbers.entry(tail * routes.locations() + head).or_insert_with(new));
                match index.covering[head].last_mut() {
                    Some((last, routes)) if *last == group => *routes |= bit,
                    _ => index.covering[head].push((group, bit)),
                }
                tail = head;
            }
        }
        index
    }

    pub fn has_set(&self, items: impl Iterator<Item = Item>) -> bool {
        self.sets.contains(&set_key(items))
    }

    /// The coefficients of `routes` in `cut`, in order of the groups. Terms may overlap, and add up.
    /// A cut on entries into sets has none, since the arcs carry its price.
    pub fn row(&self, routes: &Routes, cut: &Cut) -> Vec<Term> {
        let term = |route: usize| Term {
            group: (route / GROUP) as u32,
            coefficient: cut.coefficient(&routes.path(route)),
            routes: 1 << (route % GROUP),
        };
        let mut terms: Vec<_> = match cut {
            Cut::Crossing { .. } | Cut::Confined { .. } => return Vec::new(),
            Cut::RankOne(cut) if cut.memory.is_none() => return self.rank_one_row(cut),
            // Memory only lowers a coefficient.
            Cut::RankOne(cut) => routes_in(self.rank_one_row(cut)).map(term).collect(),
            _ => (0..routes.count()).map(term).collect(),
        };
        terms.retain(|term| term.coefficient != 0);
        terms.dedup_by(|later, kept| {
            let is_alike = (later.group, later.coefficient) == (kept.group, kept.coefficient);
            kept.routes |= if is_alike { later.routes } else { 0 };
            is_alike
        });
        terms
    }

    /// That of a cut if it remembers everything.
    fn rank_one_row(&self, cut: &RankOne) -> Vec<Term> {
        let list = |&(item, weight): &(Item, u8)| (&self.covering[item][..], usize::from(weight));
        let (mut lists, mut terms): (Vec<_>, _) = (cut.rows.iter().map(list).collect(), Vec::new());
        let denominator = usize::from(cut.denominator);
        while let Some(group) = lists.iter().filter_map(|(list, _)| Some(list.first()?.0)).min() {
            let term = |routes| (routes != 0).then_some(Term { group, coefficient: -1, routes });
            // By remainder: the routes that have it so far.
            let (mut having, mut counted) = ([0; RankOne::MAX_DENOMINATOR as usize], 0);
            having[0] = u64::MAX;
            for (list, weight) in &mut lists {
                let Some(&(_, covering)) = list.first().filter(|first| first.0 == group) else {
                    continue;
                };
                *list = &list[1..];
                let (before, mut wrapped) = (having, 0);
                for remainder in 0..denominator {
                    let (moving, sum) = (before[remainder] & covering, remainder + *weight);
                    having[remainder] ^= moving;
                    having[if sum < denominator { sum } else { sum - denominator }] ^= moving;
                    wrapped |= if sum < denominator { 0 } else { moving };
                }
                terms.extend(term(counted & wrapped));
                counted |= wrapped;
            }
            terms.extend(term(counted));
        }
        terms
    }

    /// By arc: what its head and the sets that it enters earn.
    fn earnings(&self, prices: &Prices, work: &mut usize) -> Vec<i64> {
        let mut earnings: Vec<_> = self.heads.iter().map(|&head| prices.of_item(head)).collect();
        let mut is_inside = vec![false; self.covering.len()];
        for (cut, price) in prices.of_cuts() {
            let (sets, coefficient) = cut.entered_sets();
            for set in sets {
                set.iter().for_each(|&item| is_inside[item] = true);
                for &(tail, arc) in set.iter().flat_map(|&head| &self.arcs_into[head]) {
                    earnings[arc] += price * i64::from(coefficient) * i64::from(!is_inside[tail]);
                    *work += 1;
                }
                set.iter().for_each(|&item| is_inside[item] = false);
            }
        }
        earnings
    }

    /// The reduced cost of each of `routes`, and the work that it took. `rows` has the
    /// [row](Self::row) and the price of each cut.
    pub fn reduced_costs(
        &self,
        routes: &Routes,
        prices: &Prices,
        rows: &[(&[Term], i64)],
    ) -> (Vec<i64>, u64) {
        let mut work = routes.size() / 2 + 5 * rows.iter().map(|row| row.0.len()).sum::<usize>();
        let earnings = self.earnings(prices, &mut work);
        let plain = |route: usize| {
            let arcs = self.arcs[routes.span(route)].iter();
            let earned: i64 = arcs.map(|&arc| earnings[arc as usize]).sum();
            prices.scale().fixed(routes.ticks(route)) - earned - prices.of_path()
        };
        let mut costs = vec![[0; GROUP]; routes.count().div_ceil(GROUP)];
        costs.par_chunks_mut(GROUPS_PER_CHUNK).enumerate().for_each(|(chunk, costs)| {
            let first = chunk * GROUPS_PER_CHUNK;
            let own = costs.as_flattened_mut().iter_mut().zip(first * GROUP..routes.count());
            own.for_each(|(cost, route)| *cost = plain(route));
            vectorised(
                #[inline(always)]
                || charge(costs, first, rows),
            );
        });
        let mut costs = costs.into_flattened();
        costs.truncate(routes.count());
        (costs, (work + 5 * routes.count()) as u64)
    }
}

/// Takes the prices of the `rows` off the `costs` of the groups from `first` on.
#[inline(always)]
fn charge(costs: &mut [[i64; GROUP]], first: usize, rows: &[(&[Term], i64)]) {
    for &(terms, price) in rows {
        for term in &terms[terms.partition_point(|term| (term.group as usize) < first)..] {
            let Some(costs) = costs.get_mut(term.group as usize - first) else { break };
            let amount = price * i64::from(term.coefficient);
            for (lane, cost) in costs.iter_mut().enumerate() {
                *cost -= if term.routes & 1 << lane != 0 { amount } else { 0 };
            }
        }
    }
}
