//! The limits on a route other than its main resource, in the 32 bits that a network has for them.

use colim_core::{Item, NO_ITEM};
use colim_instance::{Cvrp, Timetable};

use super::resources::Main;

/// Limits stay below this.
const MAX_SECONDARY: i64 = 1 << 29;

/// How many bits the amounts under `limit` have to lose.
pub(super) fn shift_for(limit: u64) -> u32 {
    (u64::BITS - limit.leading_zeros()).saturating_sub(MAX_SECONDARY.ilog2())
}

/// A number for each edge.
#[derive(Clone, Default)]
struct Term {
    /// What a tick of its distance adds.
    per_tick: i64,
    /// By location, unless they are empty.
    by_tail: Vec<i64>,
    by_head: Vec<i64>,
}

impl Term {
    fn at_heads(per_tick: i64, by_head: Vec<i64>) -> Self {
        Self { per_tick, by_tail: Vec::new(), by_head }
    }

    #[inline]
    fn of_edge(&self, instance: &Cvrp, from: Item, to: Item) -> i64 {
        let ticks = if self.per_tick == 0 { 0 } else { instance.cost(from, to) };
        let at_ends = self
            .by_tail
            .get(from)
            .unwrap_or(&0)
            .saturating_add(*self.by_head.get(to).unwrap_or(&0));
        ticks.saturating_mul(self.per_tick).saturating_add(at_ends)
    }
}

/// A secondary resource of a [`Network`](colim_diagram::Network). Its terms are rounded down, which
/// lets no fewer routes fit.
#[derive(Default)]
pub(super) struct Secondary {
    growth: Term,
    /// If it has a partner: whether and how that raises it.
    pub is_coupled: bool,
    lead: Option<Term>,
    limit: i64,
    /// By location, unless it is empty.
    limits_at: Vec<i64>,
    shift: u32,
}

impl Secondary {
    /// Those of `instance` that can bind beside the `main` one. If that is a length and `is_coarse`,
    /// the exact length is one too. The sums come first, since they are cheap to enforce.
    pub fn all(instance: &Cvrp, main: Main, is_coarse: bool) -> Vec<Self> {
        let (cargo, capacity) = (instance.cargo(), instance.capacity() as i64);
        let each = |amount: &dyn Fn(Item) -> u64| {
            Vec::from_iter((0..instance.locations()).map(|at| amount(at) as i64))
        };
        let (demands, pickups) = (each(&|at| instance.demand(at)), each(&|at| cargo.pickup(at)));
        let is_timed = matches!(main, Main::Time(_));
        let mut all = Vec::new();
        all.extend(
            Self::sum(&demands, 0, capacity).filter(|_| is_timed || matches!(main, Main::Pickups)),
        );
        all.extend(
            Self::sum(&pickups, 0, capacity).filter(|_| is_timed || matches!(main, Main::Demands)),
        );
        let mut pairs = Vec::new();
        let total: i64 =
            demands.iter().chain(&pickups).fold(0, |sum, &own| own.saturating_add(sum));
        if cargo.has_pickups() && !cargo.has_backhauls() && total > capacity {
            pairs.extend(Self::peak_load(demands, pickups, capacity));
        }
        if let Some(times) = instance.timetable() {
            let services = each(&|at| times.service(at) as u64);
            let length = times.length().filter(|_| !is_timed || is_coarse || times.has_windows());
            all.extend(length.and_then(|limit| Self::sum(&services, times.travel(1), limit)));
            all.extend(times.distance().and_then(|limit| Self::sum(&[], times.travel(1), limit)));
            if times.duration().is_some() || times.has_releases() {
                pairs.extend(Self::duration(times, &services));
            }
            if times.has_releases() {
                pairs.extend(Self::release(times, &services));
            }
        }
        if !pairs.is_empty() && all.len() % 2 == 1 {
            all.push(Self::default());
        }
        all.extend(pairs);
        all
    }

    /// Each edge bears half of what its ends take, so that it is the same in both directions. That is
    /// why everything is doubled.
    fn sum(amounts: &[i64], per_tick: i64, limit: i64) -> Option<Self> {
        let can_bind =
            per_tick > 0 || amounts.iter().fold(0, |sum, &own| own.saturating_add(sum)) > limit;
        can_bind.then(|| Self {
            growth: Term {
                per_tick: per_tick.saturating_mul(2),
                by_tail: amounts.into(),
                by_head: amounts.into(),
            },
            limit: 2 * limit,
            shift: shift_for(2 * limit as u64),
            ..Self::default()
        })
    }

    fn partners(pair: [Self; 2]) -> [Self; 2] {
        let shift = shift_for(pair[0].limit.max(pair[1].limit) as u64);
        pair.map(|own| Self { is_coupled: true, shift, ..own })
    }

    /// What has been picked up, and the most that has been on board. A delivery adds to all earlier
    /// loads.
    fn peak_load(demands: Vec<i64>, pickups: Vec<i64>, limit: i64) -> [Self; 2] {
        let (delivered, collected) = (Term::at_heads(0, demands), Term::at_heads(0, pickups));
        Self::partners([
            Self { growth: collected.clone(), limit, ..Self::default() },
            Self { growth: delivered, lead: Some(collected), limit, ..Self::default() },
        ])
    }

    /// The least duration so far, and how long before the horizon the vehicle has to have left, as
    /// in Tilk and Irnich's labelling. Each window bounds one by the other.
    fn duration(times: &Timetable, services: &[i64]) -> [Self; 2] {
        let (horizon, [latest_start, earliest_end]) = (times.horizon(), times.depot_hours());
        let each = |value: &dyn Fn(Item) -> i64| Vec::from_iter((0..services.len()).map(value));
        let at_start = vec![(horizon - latest_start).max(0)];
        let ready =
            |at| if at == NO_ITEM { earliest_end } else { times.window(at)[0] + services[at] };
        let waiting = Term {
            per_tick: 0,
            by_tail: at_start.clone(),
            by_head: each(&|at| ready(at) - horizon),
        };
        let haste =
            Term::at_heads(times.travel(1), each(&|at| (horizon - times.window(at)[1]).max(0)));
        Self::partners([
            Self {
                growth: Term::at_heads(times.travel(1), services.into()),
                lead: Some(waiting),
                limit: times.duration().unwrap_or(horizon),
                ..Self::default()
            },
            Self {
                growth: Term { by_tail: at_start, ..Term::default() },
                lead: Some(haste),
                limit: horizon,
                limits_at: each(&|at| horizon - times.release(at)),
                ..Self::default()
            },
        ])
    }

    /// The length so far, and the time if the vehicle leaves at the last release so far and never
    /// waits. That a release is no later than earlier windows allow is a limit on [`Self::duration`].
    fn release(times: &Timetable, services: &[i64]) -> [Self; 2] {
        let each = |value: &dyn Fn(Item) -> i64| Vec::from_iter((0..services.len()).map(value));
        let (growth, limit) = (Term::at_heads(times.travel(1), services.into()), times.horizon());
        let lead =
            Some(Term::at_heads(times.travel(1), each(&|at| services[at] + times.release(at))));
        let limits_at = each(&|at| times.window(at)[1] + services[at]);
        Self::partners([
            Self { growth: growth.clone(), limit, ..Self::default() },
            Self { growth, lead, limit, limits_at, ..Self::default() },
        ])
    }

    pub fn limit(&self) -> u32 {
        (self.limit >> self.shift) as u32
    }

    pub fn limit_at(&self, item: Item) -> u32 {
        (self.limits_at.get(item).map_or(self.limit, |&own| own.clamp(0, self.limit)) >> self.shift)
            as u32
    }

    #[inline]
    pub fn of_edge(&self, instance: &Cvrp, from: Item, to: Item) -> u32 {
        (self.growth.of_edge(instance, from, to) >> self.shift).min(MAX_SECONDARY) as u32
    }

    #[inline]
    pub fn lead(&self, instance: &Cvrp, from: Item, to: Item) -> Option<i32> {
        let lead = self.lead.as_ref()?.of_edge(instance, from, to) >> self.shift;
        (lead > -MAX_SECONDARY).then_some(lead.min(MAX_SECONDARY) as i32)
    }
}
