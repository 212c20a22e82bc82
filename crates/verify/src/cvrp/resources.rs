//! What a route uses up. The *load* orders a labelling: it is the time, the demand or the
//! pickups. The other sums are secondary.
//!
//! With backhauls the load is first the demand, and from the first backhaul on it is one more than
//! the capacity plus the pickups. No road leads back from there.

use colim_instance::Cvrp;

use super::clock::Clock;
use super::graph::edges;
use crate::rejection::require;
use crate::{LoadUnits, Rejection};

const MAX_LOAD: u64 = 1 << 30;

/// Loads, with positive weights, under which every feasible route still fits.
#[derive(Clone)]
pub(super) struct Loads<'a> {
    instance: &'a Cvrp,
    /// If the load is the time.
    pub clock: Option<Clock<'a>>,
    /// If the load is both kinds in turn: that from which the pickups count.
    turn: Option<u32>,
    unit: u64,
    zeros: u64,
    /// By location.
    pub weights: Vec<u32>,
    pub capacity: u32,
}

impl<'a> Loads<'a> {
    /// Everything counts in whole `unit`s. If that makes the weights of Z customers zero, those
    /// weigh 1, a unit weighs Z + 1, and the capacity has room for Z more.
    pub fn in_unit(
        instance: &'a Cvrp,
        clock: Option<Clock<'a>>,
        LoadUnits { timed, pickups, load_unit: unit, .. }: LoadUnits,
    ) -> Result<Self, Rejection> {
        require(unit > 0, "the unit of load is zero")?;
        require(timed || instance.windows().is_none(), "with windows the load must be the time")?;
        let clock = clock.filter(|_| timed);
        let has_turn = clock.is_none() && instance.cargo().has_backhauls();
        let amount = |at| match clock {
            Some(clock) => clock.times.service(at) as u64,
            None if has_turn => instance.demand(at) + instance.cargo().pickup(at),
            None if pickups => instance.cargo().pickup(at),
            None => instance.demand(at),
        };
        let amounts = || (1..instance.locations()).map(amount);
        let limit = match clock {
            Some(clock) => clock.horizon as u64,
            None => instance.capacity().min(amounts().sum()),
        };
        let zeros = amounts().filter(|&amount| amount < unit).count() as u64;
        let mut loads =
            Self { instance, clock, turn: None, unit, zeros, weights: Vec::new(), capacity: 0 };
        loads.weights = [0].into_iter().chain(amounts().map(|a| loads.of(a).max(1))).collect();
        loads.capacity = loads.of(limit) + zeros as u32;
        if has_turn {
            (loads.turn, loads.capacity) = (Some(loads.capacity + 1), 2 * loads.capacity + 1);
        }
        let fits = u64::from(loads.capacity) < MAX_LOAD;
        fits.then_some(loads).ok_or(Rejection::TooLarge("loads in this unit"))
    }

    fn of(&self, amount: u64) -> u32 {
        (amount / self.unit).saturating_mul(self.zeros + 1).min(MAX_LOAD) as u32
    }

    /// Whether the load can grow between two customers.
    pub fn has_windows(&self) -> bool {
        self.clock.is_some() || self.turn.is_some()
    }

    /// The load that an edge adds.
    pub fn transit(&self, from: usize, to: usize) -> u32 {
        if self.turn.is_some() && !self.instance.is_road(from, to) {
            return self.capacity + 1;
        }
        let travel = self.clock.map(|clock| clock.times.travel(self.instance.cost(from, to)));
        travel.map_or(0, |time| self.of(time as u64))
    }

    /// Whether `route` keeps to the windows and the horizon in these units, if the load is a time.
    pub fn is_on_time(&self, route: &[u32]) -> bool {
        let (mut load, mut last) = (0, 0);
        let in_windows = |customer: usize| {
            let [before, after] = self.margins(customer);
            load = (load + self.transit(last, customer)).max(before) + self.weights[customer];
            last = customer;
            u64::from(load) + u64::from(after) <= self.capacity.into()
        };
        !self.has_windows()
            || route.iter().map(|&customer| customer as usize).all(in_windows)
                && load + self.transit(last, 0) <= self.capacity
    }

    /// The least load between the start of a route and `customer`, and between it and the end.
    pub fn margins(&self, customer: usize) -> [u32; 2] {
        if let Some(turn) = self.turn {
            return if self.instance.cargo().is_backhaul(customer) { [turn, 0] } else { [0, turn] };
        }
        let margins = self.clock.map_or([0, 0], |clock| clock.margins(customer));
        margins.map(|margin| self.of(margin as u64))
    }
}

/// What a part of a route has used of the secondary resources.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Spent(pub [u64; 2]);

impl Spent {
    #[inline]
    pub fn is_within(self, limit: Self) -> bool {
        self.0[0] <= limit.0[0] && self.0[1] <= limit.0[1]
    }

    /// What is left of this limit after `spent`, which is within it.
    #[inline]
    pub fn less(self, spent: Self) -> Self {
        Self([0, 1].map(|kind| self.0[kind] - spent.0[kind]))
    }
}

impl std::ops::Add for Spent {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self([0, 1].map(|kind| self.0[kind] + other.0[kind]))
    }
}

/// The secondary resources, counted exactly. The default is none.
#[derive(Clone, Default)]
pub(super) struct Secondary {
    pub limit: Spent,
    per_tick: [u64; 2],
    /// By location.
    amounts: Vec<Spent>,
}

impl Secondary {
    /// The demand if the load is the time, and the length unless that is the time, to the tick.
    pub fn beside(&Loads { instance, clock, unit, .. }: &Loads) -> Self {
        let Some(times) = instance.timetable() else { return Self::default() };
        let amounts = vec![Spent::default(); instance.locations()];
        let (mut this, kind) = (Self { amounts, ..Self::default() }, usize::from(clock.is_some()));
        if clock.is_some() {
            this.limit.0[0] = instance.capacity();
            (0..).zip(&mut this.amounts).for_each(|(at, own)| own.0[0] = instance.demand(at));
        }
        if let Some(length) =
            times.length().filter(|_| clock.is_none() || unit > 1 || times.has_windows())
        {
            (this.limit.0[kind], this.per_tick[kind]) = (length as u64, times.travel(1) as u64);
            (0..)
                .zip(&mut this.amounts)
                .for_each(|(at, own)| own.0[kind] = times.service(at) as u64);
        }
        this
    }

    /// Whether `route` keeps to the limits.
    pub fn allows(&self, instance: &Cvrp, route: &[u32]) -> bool {
        let step = |spent: Spent, (tail, head)| {
            Some(spent + self.along(instance.cost(tail, head)) + self.at(head))
                .filter(|own| own.is_within(self.limit))
        };
        edges(route).try_fold(Spent::default(), step).is_some()
    }

    pub fn exists(&self) -> bool {
        !self.amounts.is_empty()
    }

    /// What serving `customer` takes.
    #[inline]
    pub fn at(&self, customer: usize) -> Spent {
        self.amounts.get(customer).copied().unwrap_or_default()
    }

    /// What an edge of `ticks` takes, or more than the limit.
    #[inline]
    pub fn along(&self, ticks: i64) -> Spent {
        let of = |kind: usize| self.per_tick[kind].saturating_mul(ticks as u64);
        Spent([0, 1].map(|kind| of(kind).min(self.limit.0[kind] + 1)))
    }
}
