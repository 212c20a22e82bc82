//! The main resource: which it is, and its amounts in the 32 bits that a network has for them.

use colim_core::NO_ITEM;
use colim_instance::Cvrp;

use crate::clock::Clock;

/// Loads stay below this, so that two of them add up within 32 bits.
const MAX_LOAD: u64 = 1 << 30;
/// A limit on the length orders the diagram if the services alone fill this share of the routes
/// that the demands do.
const TIGHT_SERVICE: f64 = 0.75;
/// With more customers than this, two exact resources are too slow. The length is then counted in
/// so many units, and also orders the diagram if the trip to some customer takes a large share of
/// it.
const MAX_EXACT_CUSTOMERS: usize = 200;
const TIME_UNITS: u64 = 3_000;
/// That share, up to so many customers. With time as the main resource a pass is slower, and the
/// larger an instance, the more the length has to bind to make up for that.
const LONG_TRIPS: [(usize, f64); 2] = [(500, 0.45), (1_500, 0.58)];

/// What orders the diagram.
#[derive(Clone, Copy)]
pub(super) enum Main<'a> {
    /// What a route takes from the depot, or to it.
    Demands,
    Pickups,
    /// First the one and then the other. That is a time which starts anew at the first backhaul, so
    /// each kind of customer has a window as wide as the capacity.
    Backhauls,
    Time(Clock<'a>),
}

impl<'a> Main<'a> {
    /// The `clock` if there is one, and else the load that is likely to bind.
    pub fn new(instance: &Cvrp, clock: Option<Clock<'a>>) -> Self {
        let total = |load: &dyn Fn(usize) -> u64| (1..instance.locations()).map(load).sum::<u64>();
        match clock {
            Some(clock) => Self::Time(clock),
            _ if instance.cargo().has_backhauls() => Self::Backhauls,
            _ if total(&|at| instance.cargo().pickup(at)) > total(&|at| instance.demand(at)) => {
                Self::Pickups
            }
            _ => Self::Demands,
        }
    }

    /// What `customer` adds.
    pub fn amount(self, instance: &Cvrp, customer: usize) -> u64 {
        match self {
            Self::Demands => instance.demand(customer),
            Self::Pickups => instance.cargo().pickup(customer),
            Self::Backhauls => instance.demand(customer) + instance.cargo().pickup(customer),
            Self::Time(clock) => clock.times.service(customer) as u64,
        }
    }
}

/// The clock, if time is the first resource. `binds` may tell whether a limit on the length does.
pub(super) fn clock(instance: &Cvrp, binds: Option<bool>) -> Option<Clock<'_>> {
    let customers = 1..instance.locations();
    Clock::new(instance).filter(|Clock { times, .. }| {
        let service: f64 = customers.clone().map(|at| times.service(at) as f64).sum();
        let demand: f64 = customers.clone().map(|at| instance.demand(at) as f64).sum();
        let (horizon, capacity) = (times.horizon() as f64, instance.capacity() as f64);
        let trip = |at| times.travel(instance.cost(NO_ITEM, at) + instance.cost(at, NO_ITEM));
        let longest = customers.clone().map(trip).max().unwrap_or(0) as f64;
        let is_long =
            |&(most, share): &(usize, f64)| customers.len() <= most && longest > share * horizon;
        let is_tight = service * capacity > TIGHT_SERVICE * demand * horizon
            || customers.len() > MAX_EXACT_CUSTOMERS && LONG_TRIPS.iter().any(is_long);
        times.has_windows() || binds.unwrap_or(is_tight)
    })
}

/// Without windows nothing makes two times equal, so a large instance rounds them down, as does one
/// that `is_coarse`. A service keeps at least a unit.
pub(super) fn time_unit(clock: Clock, services: &[u64], is_coarse: bool) -> u64 {
    if clock.times.has_windows() || services.len() <= MAX_EXACT_CUSTOMERS && !is_coarse {
        return 1;
    }
    let shortest = services.iter().copied().filter(|&service| service > 0).min();
    (clock.horizon() as u64 / TIME_UNITS).clamp(1, shortest.unwrap_or(u64::MAX))
}

/// Turns amounts of the first resource into loads, under which the same routes fit.
///
/// Amounts count in whole units, which round them down only if they are huge. If `Z` customers
/// then add nothing, these weigh 1 and a unit weighs `Z + 1`.
pub(super) struct MainUnits {
    pub unit: u64,
    pub zeros: u32,
}

impl MainUnits {
    /// For the `amounts` of the customers, in `unit` or in a multiple of it. A route may reach the
    /// `limit` in each of so many `phases`.
    pub fn new(amounts: &[u64], (limit, phases): (u64, u64), mut unit: u64) -> Self {
        loop {
            let zeros = amounts.iter().filter(|&&amount| amount < unit).count() as u64;
            if (limit / unit + 1).saturating_mul(phases * (zeros + 1)) < MAX_LOAD {
                return Self { unit, zeros: zeros as u32 };
            }
            unit *= 2;
        }
    }

    #[inline]
    pub fn load(&self, amount: u64) -> u32 {
        let units = if self.unit == 1 { amount } else { amount / self.unit };
        units.saturating_mul(u64::from(self.zeros) + 1).min(MAX_LOAD) as u32
    }
}
