//! The labels that have arrived at each customer, and the two questions that are asked of them.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Setting;
use super::parts::Part;
use super::prices::{BareLabel, Label, Prices, State};

const BANDS: usize = 32;

/// The labels at one customer, in bands of load. Each band has the cheapest first.
#[derive(Clone)]
struct Front {
    bands: [Vec<Label>; BANDS],
    /// Those with open requests are here instead: by their requests, and the cheapest first.
    with_requests: FxHashMap<Rc<[u32]>, Vec<Label>>,
    /// By band: the least cost in it or in a lighter one.
    least: [i64; BANDS],
}

#[derive(Clone)]
pub(super) struct Fronts<'a> {
    prices: &'a Prices<'a>,
    /// By location.
    fronts: Vec<Front>,
    /// A band holds the loads that differ only in so many last bits.
    band_bits: u32,
    /// By counter: the level of the label that is being asked about, and else zero.
    levels: RefCell<Vec<u8>>,
    /// Those of that label, once it has served its customer.
    states: RefCell<Vec<State>>,
}

impl<'a> Fronts<'a> {
    pub fn empty(prices: &'a Prices) -> Self {
        let empty = Front {
            bands: Default::default(),
            with_requests: FxHashMap::default(),
            least: [i64::MAX; BANDS],
        };
        let width = prices.setting.loads.capacity / BANDS as u32 + 1;
        Self {
            prices,
            fronts: vec![empty; prices.setting.customers + 1],
            band_bits: width.next_power_of_two().ilog2(),
            levels: RefCell::new(vec![0; prices.counters.len()]),
            states: RefCell::default(),
        }
    }

    #[inline]
    fn band(&self, load: u32) -> usize {
        (load >> self.band_bits) as usize
    }

    pub fn insert(&mut self, customer: usize, label: Label) {
        let (band, cost) = (self.band(label.load), label.cost);
        let Front { bands, with_requests, least } = &mut self.fronts[customer];
        least[band..].iter_mut().for_each(|least| *least = cost.min(*least));
        let list = match label.part.as_ref().filter(|part| !part.open.is_empty()) {
            Some(part) => with_requests.entry(part.open.clone()).or_default(),
            None => &mut bands[band],
        };
        list.insert(list.partition_point(|other| other.cost <= cost), label);
    }

    pub fn labels(&self, customer: usize) -> impl Iterator<Item = &Label> {
        let Front { bands, with_requests, .. } = &self.fronts[customer];
        bands.iter().chain(with_requests.values()).flatten()
    }

    /// Whether a label at `customer` has at most this load and spending, a part that `suits` the given
    /// one, and at most this cost once it has paid for each of its states that `is_charged`, given
    /// that counter's level in `states`.
    #[inline]
    fn any(
        &self,
        customer: usize,
        BareLabel { cost, load, spent }: BareLabel,
        (states, part): (&[State], Option<&Part>),
        is_charged: impl Fn(&State, u8) -> bool,
        suits: impl Fn(&Part, &Part) -> bool,
    ) -> bool {
        let (Front { bands, with_requests, least }, mut levels) =
            (&self.fronts[customer], self.levels.borrow_mut());
        states.iter().for_each(|state| levels[state.counter as usize] = state.level);
        let is_affordable = |label: &Label| {
            let mut left = cost - label.cost;
            label.states.iter().all(|state| {
                if is_charged(state, levels[state.counter as usize]) {
                    left -= self.prices.counters[state.counter as usize].price;
                }
                left >= 0
            })
        };
        let has_one = |list: &Vec<Label>| {
            list.iter().take_while(|label| label.cost <= cost).any(|label| {
                label.load <= load
                    && label.spent.is_within(spent)
                    && label.part.as_deref().zip(part).is_none_or(|(own, given)| suits(own, given))
                    && is_affordable(label)
            })
        };
        let found = match part.filter(|part| !part.open.is_empty()) {
            Some(part) => with_requests.get(&part.open).is_some_and(has_one),
            None => (0..=self.band(load))
                .rev()
                .take_while(|&band| least[band] <= cost)
                .any(|band| has_one(&bands[band])),
        };
        states.iter().for_each(|state| levels[state.counter as usize] = 0);
        found
    }

    /// Whether a label at `customer` does as well as `arrival` with these states and this part, however
    /// the route goes on. A counter that is ahead can charge at most once more.
    pub fn dominate(
        &self,
        customer: usize,
        arrival: BareLabel,
        rest: (&[State], Option<&Part>),
    ) -> bool {
        self.any(customer, arrival, rest, |own, other| own.level > other, Part::is_as_good)
    }

    /// No label that arrives at `customer` with this `load` or more, which leaves room for it, and
    /// with a higher cost can be [completed](Self::complete) within `limit`.
    #[inline]
    pub fn most_cost(&self, customer: usize, load: u32, limit: i64) -> i64 {
        let Prices { setting: Setting { loads, .. }, of_route, prizes, .. } = self.prices;
        let least =
            self.fronts[customer].least[self.band(loads.capacity - load - loads.weights[customer])];
        (limit + of_route + prizes[customer]).saturating_sub(least)
    }

    #[inline]
    pub fn may_complete(&self, customer: usize, arrival: BareLabel, limit: i64) -> bool {
        arrival.cost <= self.most_cost(customer, arrival.load, limit)
    }

    /// Whether a label that arrives at `customer` from the other end of the route makes, with one
    /// of these, a route with a reduced cost of at most `limit`.
    pub fn complete(&self, customer: usize, label: &Label, limit: i64) -> bool {
        let Prices { counters, of_route, setting, parts, .. } = self.prices;
        let wraps =
            |own: &State, other| own.level + other >= counters[own.counter as usize].denominator;
        let states = &mut self.states.borrow_mut();
        self.may_complete(customer, label.arrival(), limit)
            && self.prices.serve_into(customer, label, states).is_some_and(|left| {
                let room = BareLabel {
                    cost: limit + of_route - left.cost,
                    load: setting.loads.capacity - left.load,
                    spent: setting.secondary.limit.less(left.spent),
                };
                let fits = |own: &Part, served: &Part| {
                    parts.as_ref().is_none_or(|parts| parts.fit(served, own))
                };
                let part = self.prices.serve_part(customer, label);
                part.is_some_and(|part| {
                    self.any(customer, room, (states, part.as_ref()), wraps, fits)
                })
            })
    }
}
