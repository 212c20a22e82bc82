//! What the search for one tour needs to know of a problem.

use colim_core::Item;

/// No edge takes longer, so that sums of times fit.
const NEVER: i64 = 1 << 50;

/// One vehicle that starts and ends at location 0.
pub struct Touring<'a> {
    pub(super) locations: usize,
    cost: &'a (dyn Fn(Item, Item) -> i64 + Sync),
    /// Whether a part of a tour can be reversed at no cost.
    pub(super) is_reversible: bool,
    /// By location: some that come before it, and some that come after. They imply all others.
    pub(super) related: [Vec<Vec<Item>>; 2],
    pub(super) times: Option<Times>,
}

/// Time windows. The vehicle leaves at time zero, and may wait.
pub struct Times {
    /// By location: the earliest and the latest start of service.
    pub windows: Vec<[i64; 2]>,
    /// By location.
    pub services: Vec<i64>,
    /// The time that one tick of cost takes.
    pub time_per_cost: i64,
}

impl<'a> Touring<'a> {
    /// With the `cost` of each edge in ticks, and no other rules.
    pub fn new(
        locations: usize,
        cost: &'a (dyn Fn(Item, Item) -> i64 + Sync),
        is_symmetric: bool,
    ) -> Self {
        let related = [(); 2].map(|()| vec![Vec::new(); locations]);
        Self { locations, cost, is_reversible: is_symmetric && locations > 3, related, times: None }
    }

    /// Makes the customer `first` come before `then`. That must close no cycle.
    pub fn add_precedence(&mut self, [first, then]: [Item; 2]) {
        self.related[0][then].push(first);
        self.related[1][first].push(then);
        self.is_reversible = false;
    }

    /// Gives each location a window.
    pub fn set_times(&mut self, times: Times) {
        (self.times, self.is_reversible) = (Some(times), false);
    }

    #[inline]
    pub(super) fn cost(&self, from: Item, to: Item) -> i64 {
        (self.cost)(from, to)
    }

    /// From the start of one service to the arrival at the next.
    #[inline]
    pub(super) fn travel(&self, times: &Times, from: Item, to: Item) -> i64 {
        times.services[from] + self.cost(from, to).saturating_mul(times.time_per_cost).min(NEVER)
    }
}
