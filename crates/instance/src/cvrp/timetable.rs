//! Time windows and limits on the length of a route, in whole numbers.

use crate::Cause;
use crate::costs::Costs;
use crate::decimal::{self, Unit};
use crate::fractions::Fractions;

/// Times with more decimal places than this, and than the costs, are rounded down.
const MAX_PLACES: usize = 9;
const MAX_HORIZON: i64 = 1 << 58;

/// What limits a route besides the capacity, in the user's units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limit {
    /// Of travel and service together, without waiting.
    pub length: Option<f64>,
    /// By location: the earliest and the latest start of service.
    pub windows: Option<Vec<[f64; 2]>>,
    /// Of travel alone. It needs one of the two above.
    pub distance: Option<f64>,
    /// From the departure to the return. This and the rest need windows.
    pub duration: Option<f64>,
    /// The latest departure, and the earliest return.
    pub latest_start: Option<f64>,
    pub earliest_end: Option<f64>,
    /// By location, unless it is empty: when its goods are ready to leave the depot.
    pub releases: Vec<f64>,
}

impl Limit {
    pub fn of_windows(windows: Vec<[f64; 2]>) -> Self {
        Self { windows: Some(windows), ..Self::default() }
    }

    pub fn times(&self) -> impl Iterator<Item = f64> + Clone {
        let limits =
            [self.length, self.distance, self.duration, self.latest_start, self.earliest_end];
        let windows = self.windows.iter().flatten().flatten();
        windows.chain(&self.releases).copied().chain(limits.into_iter().flatten())
    }

    /// The limit that allows whatever this one does, with its times as they are or as `fractions`.
    pub(super) fn widened(self, fractions: Fractions) -> Self {
        let widen = |[ready, due]: [f64; 2]| [fractions.at_most(ready), fractions.at_least(due)];
        Self {
            length: self.length.map(|length| fractions.at_least(length)),
            windows: self.windows.map(|windows| windows.into_iter().map(widen).collect()),
            ..self
        }
    }
}

/// The times of an instance, counted from the opening of the depot in a unit that holds them
/// exactly. Travel takes as long as it costs, and a vehicle may wait.
///
/// Without windows, a limit on the length of a route is the horizon.
#[derive(Clone, Debug)]
pub struct Timetable {
    has_windows: bool,
    per_whole: u128,
    per_tick: i64,
    opening: u128,
    horizon: i64,
    length: Option<i64>,
    distance: Option<i64>,
    duration: Option<i64>,
    latest_start: i64,
    earliest_end: i64,
    releases: Vec<i64>,
    windows: Vec<[i64; 2]>,
    services: Vec<i64>,
}

impl Timetable {
    /// `None` if nothing limits the time. Times are read as fractions if there is a `denominator`.
    pub(super) fn new(
        costs: &Costs,
        services: &[f64],
        limit: &Limit,
        denominator: Option<u64>,
    ) -> Result<Option<Self>, Cause> {
        let windows = match (&limit.windows, limit.length) {
            (Some(windows), _) => windows,
            (None, Some(length)) => &vec![[0.0, length]; services.len()],
            (None, None) => return Ok(None),
        };
        let coarsest = (costs.grid.ticks_per_unit as u64).ilog10() as usize;
        let needed = services.iter().copied().chain(limit.times()).map(decimal::places);
        let finest = needed.fold(0, usize::max).min(MAX_PLACES).max(coarsest);
        let has_windows = limit.windows.is_some();
        let in_unit = |unit: Unit| {
            let ticks_per_unit = costs.grid.ticks_per_unit as u128;
            let per_whole = num_integer::lcm(unit.per_whole(), ticks_per_unit);
            let per_tick = i64::try_from(per_whole / ticks_per_unit).ok()?;
            let scaled = |time: f64| {
                let count = unit.count(time).saturating_mul(per_whole / unit.per_whole());
                i128::try_from(count).unwrap_or(i128::MAX)
            };
            let opening = scaled(windows[0][0]);
            let clamped = |time: i128| time.clamp(-1, i128::from(MAX_HORIZON) + 1) as i64;
            let window = |times: &[f64; 2]| times.map(|time| clamped(scaled(time) - opening));
            let windows: Vec<_> = windows.iter().map(window).collect();
            let services: Vec<_> = services.iter().map(|&time| clamped(scaled(time))).collect();
            let longest = costs.longest.saturating_mul(per_tick);
            let moment = |time: f64| clamped(scaled(time) - opening).max(0);
            let mut releases: Vec<_> = limit.releases.iter().copied().map(moment).collect();
            if releases.iter().all(|&release| release == 0) {
                releases.clear();
            }
            let earliest_end = limit.earliest_end.map_or(0, moment);
            // A depot that never closes would make every route look short.
            let openings = windows.iter().map(|window| window[0]).chain(releases.iter().copied());
            let last_opening = openings.fold(earliest_end, i64::max);
            let stops = services.iter().map(|service| service.saturating_add(longest));
            let horizon = stops.fold(last_opening, i64::saturating_add).min(windows[0][1]);
            let length = limit.length.map(|length| clamped(scaled(length)).min(horizon));
            // Beside windows, a length that the horizon implies is none.
            let length = length.filter(|&length| !has_windows || length < horizon);
            let binding = |limit: Option<f64>| {
                limit.map(|own| clamped(scaled(own))).filter(|&own| own < horizon)
            };
            let latest_start = limit.latest_start.map_or(MAX_HORIZON + 1, moment);
            let opening = opening as u128;
            let timetable = Self {
                has_windows,
                per_whole,
                per_tick,
                opening,
                horizon,
                length,
                distance: binding(limit.distance),
                duration: binding(limit.duration),
                latest_start,
                earliest_end,
                releases,
                windows,
                services,
            };
            (horizon.max(longest) <= MAX_HORIZON).then_some(timetable)
        };
        let too_large = Cause::TooLarge {
            what: "the time that a route may take".into(),
            limit: MAX_HORIZON as u64 / costs.grid.ticks_per_unit as u64,
        };
        let timetable = match denominator {
            Some(denominator) => in_unit(Unit::Fraction(denominator)),
            None => (coarsest..=finest).rev().map(Unit::Places).find_map(in_unit),
        };
        timetable.map(Some).ok_or(too_large)
    }

    /// Whether there are windows, and not just a limit on the length.
    pub fn has_windows(&self) -> bool {
        self.has_windows
    }

    /// Every route is back by then. At most 2⁵⁸, and no other time is more than 1 above that.
    pub fn horizon(&self) -> i64 {
        self.horizon
    }

    /// The most that the travel and the services of a route may take, if that is limited.
    pub fn length(&self) -> Option<i64> {
        self.length
    }

    /// The most that its travel alone may take, if that is limited apart from its length.
    pub fn distance(&self) -> Option<i64> {
        self.distance
    }

    /// The most time from its departure to its return, if that is limited beside windows. A vehicle
    /// may leave late, so as to wait less.
    pub fn duration(&self) -> Option<i64> {
        self.duration
    }

    /// The latest time at which a vehicle may leave, and the earliest at which its route may end.
    pub fn depot_hours(&self) -> [i64; 2] {
        [self.latest_start, self.earliest_end]
    }

    /// Whether some goods are not ready when the depot opens.
    pub fn has_releases(&self) -> bool {
        !self.releases.is_empty()
    }

    /// No route that serves `location` leaves earlier.
    #[inline]
    pub fn release(&self, location: usize) -> i64 {
        self.releases.get(location).copied().unwrap_or(0)
    }

    /// The time for an edge that costs `ticks`, or more than any route has.
    #[inline]
    pub fn travel(&self, ticks: i64) -> i64 {
        ticks.saturating_mul(self.per_tick).min(MAX_HORIZON + 1)
    }

    /// The time spent at `location`.
    #[inline]
    pub fn service(&self, location: usize) -> i64 {
        self.services[location]
    }

    /// The earliest and the latest start of service. The latter is negative if it has passed.
    #[inline]
    pub fn window(&self, location: usize) -> [i64; 2] {
        let [earliest, latest] = self.windows[location];
        [earliest.max(0), latest]
    }

    /// A length in the user's terms.
    pub(super) fn show_length(&self, length: i64) -> String {
        decimal::show(length as u128, self.per_whole)
    }

    /// A time in the user's terms.
    pub(super) fn show(&self, time: i64) -> String {
        decimal::show(self.opening + time.max(0) as u128, self.per_whole)
    }
}
