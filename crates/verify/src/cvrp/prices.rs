//! The reduced costs of one stage.
//!
//! A route earns the price of a set each time that it enters. Here it earns that at each customer
//! of the set, and pays it back on each edge inside, so that both directions cost the same.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::arc::{Counters, Keeps};
use super::graph::{Graph, edges};
use super::label::{BareLabel, Counter, FORBIDDEN, Label, State};
use super::parts::{Part, Parts};
use super::{Known, Setting};
use crate::rejection::{must_fit, require};
use crate::tree::Row;
use crate::{Count, Cut, Rejection, Stage};

pub(super) struct Prices<'a> {
    pub setting: &'a Setting<'a>,
    /// The most that the reduced costs of the routes of a solution below the bound add up to.
    pub gap: i64,
    /// If no route is negative, such a solution costs at least so many ticks.
    pub least_cost: i64,
    /// What a route earns once, less its fixed cost.
    pub of_route: i64,
    /// By location.
    pub prizes: Vec<i64>,
    /// No part of a real route costs this little, even once it has paid each counter again. A label
    /// that a cycle would take below it stays there, and so the cycle ends.
    floor: i64,
    /// The dearest first.
    pub counters: Vec<Counter>,
    /// By location.
    weights: Vec<Vec<State>>,
    /// By the two ends of an edge, the lesser first.
    keeps: FxHashMap<[usize; 2], Counters>,
    /// By location: the sets that hold it.
    sets: Vec<FixedBitSet>,
    set_prices: Vec<i64>,
    /// The sets that a branch limits from above, each with the price of an edge across its border.
    borders: Vec<(FixedBitSet, i64)>,
    /// Whether the supposed solution has to keep to the row of a branch.
    pub is_branched: bool,
    /// What labels keep to besides sums. A request counts once its pickup is remembered at the depot.
    pub parts: Option<Parts<'a>>,
}

impl<'a> Prices<'a> {
    /// The cuts and the `rows` of the branches must have been checked.
    pub fn of_stage(
        setting: &'a Setting,
        (stage, rows): (&Stage, &[Row]),
        known: &Known,
    ) -> Result<Self, Rejection> {
        let (counts, block) = (&setting.shared.counts, setting.block);
        require(stage.blocks.len() + 1 == counts.len(), "each block needs one price")?;
        let mut cuts = setting.certificate.priced_cuts((stage, rows), setting.customers)?;
        cuts.sort_by_key(|&(_, price)| -price);
        let places = |(cut, _): &(&Cut, i64)| match cut {
            Cut::RankOne { memory, .. } => memory.as_ref().map_or(0, Vec::len),
            Cut::Comb { teeth, .. } => teeth.len(),
            _ => 1,
        };
        // Each edge and each location has a bit for each cut.
        let places = cuts.iter().map(places).sum::<usize>() + setting.customers;
        must_fit(places, cuts.len() / 8, "so many cuts")?;
        let mut prices = Self {
            setting,
            gap: 0,
            least_cost: 0,
            of_route: stage.route_prices().nth(block).unwrap_or(0)
                - setting.certificate.scaled(setting.fixed_cost())?,
            prizes: [0].iter().chain(&stage.customer_prices).copied().collect(),
            floor: 0,
            counters: Vec::new(),
            weights: vec![Vec::new(); setting.customers + 1],
            keeps: FxHashMap::default(),
            sets: vec![FixedBitSet::new(); setting.customers + 1],
            set_prices: Vec::new(),
            borders: Vec::new(),
            is_branched: !rows.is_empty(),
            parts: Parts::new(setting.instance, setting.has_secondary, |pickup| {
                known.memory[pickup - 1].contains(&[0, 0])
            }),
        };
        for (customer, edges) in (1..).zip(&*known.memory) {
            prices.add_counter(FORBIDDEN, (&[(customer, 1)], 2), edges);
        }
        let of_block = |(price, &(fewest, most)): (i64, &(usize, usize))| {
            i128::from(price) * if price >= 0 { fewest } else { most } as i128
        };
        let mut base = stage.route_prices().zip(counts).map(of_block).sum::<i128>()
            + i128::from(stage.customer_prices.iter().sum::<i64>());
        for (cut, price) in cuts {
            let side = match cut {
                Cut::Capacity { set, entries } => {
                    let holds = set.len() < setting.customers || *entries <= known.needed as i64;
                    require(holds, "a cut asks for more routes than are known to be needed")?;
                    prices.add_set(price, set);
                    i128::from(*entries)
                }
                Cut::Comb { handle, teeth, entries } => {
                    teeth.iter().chain([handle]).for_each(|set| prices.add_set(price, set));
                    i128::from(*entries)
                }
                Cut::Weighted { set, weights, entries } => {
                    match (set.is_empty(), price * i64::from(weights[block])) {
                        (true, own) => prices.of_route += own,
                        (false, own) => prices.add_set(own, set),
                    }
                    i128::from(*entries)
                }
                // A labelling forgets at once what only a list can remember everywhere.
                Cut::RankOne { weights, denominator, limit, memory } => {
                    let edges = memory.as_deref().unwrap_or_default();
                    prices.add_counter(price, (weights, *denominator), edges);
                    -i128::from(*limit)
                }
                Cut::Subtour { .. } | Cut::Precedence { .. } => 0,
            };
            base += side * i128::from(price);
        }
        for (row, &price) in rows.iter().zip(&stage.branch_prices).filter(|&(_, &price)| price > 0)
        {
            base += prices.add_branch(row, price);
        }
        let charges = prices.counters.iter().map(|c| c.price).filter(|&price| price != FORBIDDEN);
        let gains = prices.prizes.iter().map(|&prize| prize.max(0)).chain(charges);
        let floor = -gains.fold(0, i64::saturating_add);
        let least_cost = -(-base).div_euclid(setting.certificate.scale.into());
        let least_cost = least_cost.clamp(0, i64::MAX.into()) as i64;
        Ok(Self { gap: setting.certificate.gap(base)?, least_cost, floor, ..prices })
    }

    /// Returns the price of `row` times its right-hand side.
    fn add_branch(&mut self, &Row { count, sign, limit }: &Row, price: i64) -> i128 {
        let side = i128::from(sign * limit) * i128::from(price);
        match count {
            Count::Entries(set) if sign > 0 => self.add_set(price, set),
            // This row counts the edges across the border, which are twice the entries.
            Count::Entries(set) => {
                self.borders.push((set.iter().copied().collect(), price));
                return 2 * side;
            }
            Count::Routes(blocks) if blocks.contains(&self.setting.block) => {
                self.of_route += sign * price
            }
            &Count::Serves([block, customer]) if block == self.setting.block => {
                self.prizes[customer] += sign * price
            }
            _ => {}
        }
        side
    }

    fn add_set(&mut self, price: i64, set: &[usize]) {
        for &customer in set {
            self.prizes[customer] += price;
            self.sets[customer].grow_and_insert(self.set_prices.len());
        }
        self.set_prices.push(price);
    }

    fn add_counter(&mut self, price: i64, rule: (&[(usize, u8)], u8), edges: &[[usize; 2]]) {
        let ((weights, denominator), counter) = (rule, self.counters.len());
        for &(customer, level) in weights {
            self.weights[customer].push(State { counter: counter as u32, level });
        }
        let customers = self.setting.customers;
        for &[a, b] in edges {
            let kept = self.keeps.entry([a.min(b), a.max(b)]).or_default();
            kept.first_of_cuts = customers as u32;
            match counter.checked_sub(customers) {
                Some(cut) => kept.of_cuts.grow_and_insert(cut),
                None => kept.of_customers.push(counter as u32),
            }
        }
        self.counters.push(Counter { price, denominator });
    }

    pub fn edge_cost(&self, tail: usize, head: usize) -> Result<i64, Rejection> {
        let shared = self.sets[tail].intersection(&self.sets[head]);
        let paid_back: i64 = shared.map(|set| self.set_prices[set]).sum();
        let crossed = self.borders.iter().filter(|(set, _)| set[tail] != set[head]);
        let tolls: i64 = crossed.map(|(_, price)| price).sum();
        Ok(self.setting.certificate.scaled(self.setting.cost(tail, head))? + paid_back + tolls)
    }

    pub fn keeps(&self, tail: usize, head: usize) -> Keeps<'_> {
        Keeps(self.keeps.get(&[tail.min(head), tail.max(head)]))
    }

    /// The graph of the edges on which a counter keeps its level, and of those from the depot.
    pub fn graph_of_counters(&self) -> Graph {
        let customers = 1..=self.setting.customers;
        let inner = self
            .keeps
            .keys()
            .filter(|[a, b]| a != b && customers.contains(a) && customers.contains(b));
        let arcs = inner.flat_map(|&[a, b]| [[a, b], [b, a]]);
        Graph::of_pairs(self.setting.customers, arcs.chain(customers.clone().map(|head| [0, head])))
    }

    /// Whether the `budget` pays once for the counter of each of the `states` that `is_charged`.
    #[inline]
    pub fn can_pay(
        &self,
        states: &[State],
        mut budget: i64,
        mut is_charged: impl FnMut(&State) -> bool,
    ) -> bool {
        states.iter().all(|state| {
            if is_charged(state) {
                budget -= self.counters[state.counter as usize].price;
            }
            budget >= 0
        })
    }

    /// The label of no customers, from one end.
    pub fn at_depot(&self, direction: usize) -> Label {
        Label {
            part: self.parts.as_ref().map(|parts| parts.at_depot(direction).into()),
            ..Label::default()
        }
    }

    /// The label that leaves `customer`, unless the one that arrives there cannot serve it.
    pub fn serve(&self, customer: usize, label: &Label) -> Option<Label> {
        let mut states = Vec::with_capacity(label.states.len() + self.weights[customer].len());
        let left = self.serve_into(customer, label, &mut states)?;
        Some(left.with(states.into(), self.serve_part(customer, label)?.map(Rc::new)))
    }

    /// Its part, if labels have one.
    pub fn serve_part(&self, customer: usize, label: &Label) -> Option<Option<Part>> {
        let with_part = self.parts.as_ref().zip(label.part.as_deref());
        with_part.map_or(Some(None), |(parts, part)| parts.serve(part, customer).map(Some))
    }

    /// The rest of it, with its `states` in a buffer.
    pub fn serve_into(
        &self,
        customer: usize,
        label: &Label,
        states: &mut Vec<State>,
    ) -> Option<BareLabel> {
        let (mut cost, mut earlier) = (label.cost - self.prizes[customer], &label.states[..]);
        states.clear();
        for &(mut state) in &self.weights[customer] {
            while let Some(own) = earlier.first().filter(|own| own.counter <= state.counter) {
                match own.counter == state.counter {
                    true => state.level += own.level,
                    false => states.push(*own),
                }
                earlier = &earlier[1..];
            }
            let Counter { price, denominator } = self.counters[state.counter as usize];
            if state.level >= denominator {
                cost += (price != FORBIDDEN).then_some(price)?;
                state.level -= denominator;
            }
            states.extend((state.level > 0).then_some(state));
        }
        states.extend(earlier);
        let load = label.load + self.setting.loads.weights[customer];
        let spent = label.spent + self.setting.secondary.at(customer);
        Some(BareLabel { cost: cost.max(self.floor), load, spent })
    }

    /// The reduced cost of a route without repeats, if the counters forget nothing.
    /// `levels` has a zero for each counter, before and after.
    pub fn of_whole(&self, route: &[u32], levels: &mut [u8]) -> Result<i64, Rejection> {
        let mut cost = -self.of_route;
        for (tail, head) in edges(route) {
            cost = cost.saturating_add(self.edge_cost(tail, head)? - self.prizes[head]);
            for state in &self.weights[head] {
                let Counter { price, denominator } = self.counters[state.counter as usize];
                let level = &mut levels[state.counter as usize];
                *level += state.level;
                if *level >= denominator {
                    (cost, *level) = (cost.saturating_add(price), *level - denominator);
                }
            }
        }
        let touched = route.iter().flat_map(|&customer| &self.weights[customer as usize]);
        touched.for_each(|state| levels[state.counter as usize] = 0);
        Ok(cost)
    }
}
