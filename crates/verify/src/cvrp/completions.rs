//! The labels that have arrived at each customer, as the rests of routes from the other end.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Setting;
use super::label::{BareLabel, Label, Levels, State};
use super::parts::Part;
use super::prices::Prices;

const BANDS: usize = 32;

/// The labels at one customer, in bands of load.
#[derive(Clone)]
struct Bands {
    bands: [Vec<Label>; BANDS],
    /// Those with open requests are here instead, by their requests.
    with_requests: FxHashMap<Rc<[u32]>, Vec<Label>>,
    /// By band: the least cost in it or in a lighter one.
    least: [i64; BANDS],
}

#[derive(Clone)]
pub(super) struct Completions<'a> {
    prices: &'a Prices<'a>,
    /// By location. A copy shares them until they change, so that memory grows step by step.
    lists: Vec<Rc<Bands>>,
    /// A band holds the loads that differ only in so many last bits.
    band_bits: u32,
    /// For the label that is being completed, once it has served its customer.
    served: RefCell<(Vec<State>, Levels)>,
}

impl<'a> Completions<'a> {
    pub fn empty(prices: &'a Prices) -> Self {
        let empty = Bands {
            bands: Default::default(),
            with_requests: FxHashMap::default(),
            least: [i64::MAX; BANDS],
        };
        let width = prices.setting.loads.capacity / BANDS as u32 + 1;
        Self {
            prices,
            lists: (0..=prices.setting.customers).map(|_| Rc::new(empty.clone())).collect(),
            band_bits: width.next_power_of_two().ilog2(),
            served: RefCell::new((Vec::new(), Levels(vec![0; prices.counters.len()]))),
        }
    }

    #[inline]
    fn band(&self, load: u32) -> usize {
        (load >> self.band_bits) as usize
    }

    /// Nothing may be [completed](Self::complete) until the labels are [sorted](Self::sort) again.
    pub fn push(&mut self, customer: usize, label: Label) {
        let (band, cost) = (self.band(label.load), label.cost);
        let Bands { bands, with_requests, least } = Rc::make_mut(&mut self.lists[customer]);
        least[band..].iter_mut().for_each(|least| *least = cost.min(*least));
        match label.part.as_ref().filter(|part| !part.open.is_empty()) {
            Some(part) => with_requests.entry(part.open.clone()).or_default().push(label),
            None => bands[band].push(label),
        }
    }

    /// Puts the cheapest label of each list first. Those that are shared have had no new one.
    pub fn sort(&mut self) {
        for Bands { bands, with_requests, .. } in self.lists.iter_mut().filter_map(Rc::get_mut) {
            for list in bands.iter_mut().chain(with_requests.values_mut()) {
                list.sort_unstable_by_key(|label| label.cost);
            }
        }
    }

    pub fn at(&self, customer: usize) -> impl Iterator<Item = &Label> {
        let Bands { bands, with_requests, .. } = &*self.lists[customer];
        bands.iter().chain(with_requests.values()).flatten()
    }

    /// No label that arrives at `customer` with this `load` or more, which leaves room for it, and
    /// with a higher cost can be [completed](Self::complete) within `limit`.
    #[inline]
    pub fn most_cost(&self, customer: usize, load: u32, limit: i64) -> i64 {
        let Prices { setting: Setting { loads, .. }, of_route, prizes, .. } = self.prices;
        let least =
            self.lists[customer].least[self.band(loads.capacity - load - loads.weights[customer])];
        (limit + of_route + prizes[customer]).saturating_sub(least)
    }

    #[inline]
    pub fn may_complete(&self, customer: usize, arrival: BareLabel, limit: i64) -> bool {
        arrival.cost <= self.most_cost(customer, arrival.load, limit)
    }

    /// Whether a label that arrives at `customer` from the other end of the route makes, with one
    /// of these, a route with a reduced cost of at most `limit`.
    pub fn complete(&self, customer: usize, label: &Label, limit: i64) -> bool {
        let Prices { of_route, setting, .. } = self.prices;
        let (states, levels) = &mut *self.served.borrow_mut();
        self.may_complete(customer, label.arrival(), limit)
            && self.prices.serve_into(customer, label, states).is_some_and(|left| {
                let room = BareLabel {
                    cost: limit + of_route - left.cost,
                    load: setting.loads.capacity - left.load,
                    spent: setting.secondary.limit.less(left.spent),
                };
                self.prices.serve_part(customer, label).is_some_and(|part| {
                    levels.ask(states, |levels| self.fits(customer, room, levels, part.as_ref()))
                })
            })
    }

    /// Whether a label at `customer` goes with the `served` part, and fits the `room` once it has paid
    /// for each counter that it takes to its denominator from these `levels`.
    fn fits(&self, customer: usize, room: BareLabel, levels: &[u8], served: Option<&Part>) -> bool {
        let Prices { counters, parts, .. } = self.prices;
        let Bands { bands, with_requests, least } = &*self.lists[customer];
        let wraps = |&State { counter, level }: &State| {
            level + levels[counter as usize] >= counters[counter as usize].denominator
        };
        let has_one = |list: &Vec<Label>| {
            list.iter().take_while(|label| label.cost <= room.cost).any(|label| {
                let both = parts.as_ref().zip(served.zip(label.part.as_deref()));
                label.load <= room.load
                    && label.spent.is_within(room.spent)
                    && both.is_none_or(|(parts, (served, own))| parts.fit(served, own))
                    && self.prices.can_pay(&label.states, room.cost - label.cost, wraps)
            })
        };
        match served.filter(|part| !part.open.is_empty()) {
            Some(part) => with_requests.get(&part.open).is_some_and(has_one),
            None => (0..=self.band(room.load))
                .rev()
                .take_while(|&band| least[band] <= room.cost)
                .any(|band| has_one(&bands[band])),
        }
    }
}
