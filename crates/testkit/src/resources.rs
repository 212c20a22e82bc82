//! Networks with time windows or a secondary resource, and their walks by enumeration.

use colim_core::{Item, Path};
use colim_diagram::{Matrix, Network};
use fastrand::Rng;
use proptest::sample::select;
use proptest::strategy::Strategy;

use crate::{brute, random};

/// What limits a walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resources {
    /// Time, with windows.
    Time,
    /// A load, and a secondary resource.
    LoadAndSecond,
    /// Time, and a secondary resource.
    TimeAndSecond,
    /// Time, and two secondary resources.
    TimeAndTwo,
    /// Time without windows, as under a limit on the length, and a secondary resource.
    LengthAndSecond,
}

impl Resources {
    /// Each kind, as the input of a property test.
    pub fn any() -> impl Strategy<Value = Self> {
        select(
            &[
                Self::Time,
                Self::LoadAndSecond,
                Self::TimeAndSecond,
                Self::TimeAndTwo,
                Self::LengthAndSecond,
            ][..],
        )
    }
}

/// A network with [`Resources`].
#[derive(Clone, Debug)]
pub struct Constrained {
    /// With time, the weights are the service times and the capacity is the horizon.
    pub matrix: Matrix,
    times: Option<Times>,
    secondaries: Vec<SecondResource>,
    limits: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Times {
    travel: Vec<Vec<u32>>,
    /// By location: the earliest start of its service, and the latest end.
    windows: Vec<[u32; 2]>,
}

#[derive(Clone, Debug)]
struct SecondResource {
    /// By edge.
    consumption: Vec<Vec<u32>>,
    limit: u32,
}

/// Small units make walks tie and meet their limits exactly; large ones fill the range.
const UNITS: [u32; 5] = [1, 1, 3, 40, 1 << 22];

impl Times {
    /// Also sets the service times and the horizon. Travel times need not follow the costs or obey
    /// the triangle inequality, and some items cannot be served at all.
    fn random(rng: &mut Rng, matrix: &mut Matrix, length: u32) -> Self {
        let (unit, follows_costs) = (UNITS[rng.usize(..UNITS.len())], rng.bool());
        let (service, shortest) =
            if rng.bool() { (2 * unit..=4 * unit, 0) } else { (1..=unit, 2 * unit) };
        let horizon = (5 * length + 2) * unit + rng.u32(..=2 * unit);
        matrix.weights.fill_with(|| rng.u32(service.clone()));
        matrix.capacity = horizon;
        let mut time = |&cost: &i64| match follows_costs {
            true => shortest + cost.min(100) as u32 * unit / 25,
            false => shortest + rng.u32(..=4 * unit),
        };
        let travel = matrix.costs.iter().map(|row| row.iter().map(&mut time).collect()).collect();
        let widest = [unit, 5 * unit, horizon][rng.usize(..3)];
        let window = |&service: &u32| {
            let start = rng.u32(unit..=horizon - service - unit);
            let end = start + service + rng.u32(..=widest);
            [start.saturating_sub(rng.u32(..=widest)), end.min(horizon)]
        };
        Self { travel, windows: matrix.weights.iter().map(window).collect() }
    }
}

impl Times {
    /// The same times in both directions, and no windows.
    fn mirrored(mut self, horizon: u32) -> Self {
        for a in 0..self.travel.len() {
            (0..a).for_each(|b| self.travel[a][b] = self.travel[b][a]);
        }
        self.windows.fill([0, horizon]);
        self
    }
}

impl SecondResource {
    /// Demands of the items, or arbitrary amounts on the edges, which may be symmetric.
    fn random(rng: &mut Rng, locations: usize, length: u32) -> Self {
        let (unit, kind) = (UNITS[rng.usize(..UNITS.len())], rng.u8(..3));
        // Whole units and a little noise, so that small differences decide what fits.
        let noise = unit / 40;
        let mut draw = |_| rng.u32(..=4) * unit + rng.u32(..=noise);
        let mut row = |_| (0..locations).map(&mut draw).collect();
        let amounts: Vec<Vec<_>> = (0..locations).map(&mut row).collect();
        let amount = |a: usize, b: usize| match kind {
            0 => amounts[0][b],
            1 => amounts[a.min(b)][a.max(b)],
            _ => amounts[a][b],
        };
        let row = |a| (0..locations).map(|b| amount(a, b)).collect();
        let limit = rng.u32(4..=2 * length + 2) * unit + rng.u32(noise..=3 * noise);
        Self { consumption: (0..locations).map(row).collect(), limit }
    }
}

impl Constrained {
    /// A network in which a walk holds about `length` items, which is from 1 to 20.
    pub fn random(rng: &mut Rng, items: usize, length: u32, resources: Resources) -> Self {
        let mut matrix = random::network(rng, items, length);
        let times = (resources != Resources::LoadAndSecond)
            .then(|| Times::random(rng, &mut matrix, length));
        let is_mirrored = resources == Resources::LengthAndSecond;
        let times =
            times.map(|times| if is_mirrored { times.mirrored(matrix.capacity) } else { times });
        // Windows shorten the walks, and the secondary resource should still bind.
        let length = if times.is_some() { length.div_ceil(2) } else { length };
        let count = match resources {
            Resources::Time => 0,
            Resources::TimeAndTwo => 2,
            _ => 1,
        };
        let secondaries =
            Vec::from_iter((0..count).map(|_| SecondResource::random(rng, items + 1, length)));
        Self { matrix, times, limits: secondaries.iter().map(|of| of.limit).collect(), secondaries }
    }

    /// The load or the time after serving `items`, if each is served within its window.
    fn after(&self, items: impl Iterator<Item = Item>) -> Option<u32> {
        let (mut at, mut now) = (0, 0);
        for next in items {
            let [earliest, latest] = self.window(next);
            now = (now + self.travel(at, next)).max(earliest) + self.matrix.weights[next];
            at = (now <= latest).then_some(next)?;
        }
        Some(now)
    }

    fn window(&self, item: Item) -> [u32; 2] {
        self.times.as_ref().map_or([0, self.matrix.capacity], |times| times.windows[item])
    }

    fn travel(&self, from: Item, to: Item) -> u32 {
        self.times.as_ref().map_or(0, |times| times.travel[from][to])
    }

    /// Whether `walk` keeps to the load, or to the windows and the horizon.
    pub fn fits_main(&self, walk: &Path) -> bool {
        let back = self.travel(walk.items().next_back().unwrap_or(0), 0);
        self.after(walk.items()).is_some_and(|now| now + back <= self.matrix.capacity)
    }

    /// Whether `walk` keeps to the secondary resources.
    pub fn fits_second(&self, walk: &Path) -> bool {
        self.secondaries.iter().all(|second| {
            brute::edges(walk).map(|(a, b)| second.consumption[a][b]).sum::<u32>() <= second.limit
        })
    }

    /// Every ng-route that [fits the main resource](Self::fits_main), whatever it takes of the
    /// second. `neighbourhoods` has an entry for each location.
    pub fn ng_routes(&self, neighbourhoods: &[Vec<Item>]) -> Vec<Path> {
        let mut walks = brute::walks(&self.matrix, |before, next| {
            self.after(before.iter().copied().chain([next])).is_some()
                && brute::has_forgotten(neighbourhoods, before, next)
        });
        walks.retain(|walk| self.fits_main(walk));
        walks
    }

    /// Every walk without a repeat that fits both resources.
    pub fn routes(&self) -> Vec<Path> {
        let mut routes = brute::routes(&self.matrix);
        routes.retain(|route| self.fits_main(route) && self.fits_second(route));
        routes
    }
}

impl Network for Constrained {
    fn items(&self) -> usize {
        self.matrix.items()
    }

    fn cost(&self, from: Item, to: Item) -> i64 {
        self.matrix.costs[from][to]
    }

    fn weight(&self, item: Item) -> u32 {
        self.matrix.weights[item]
    }

    fn capacity(&self) -> u32 {
        self.matrix.capacity
    }

    fn is_timed(&self) -> bool {
        self.times.is_some()
    }

    fn travel_time(&self, from: Item, to: Item) -> u32 {
        self.travel(from, to)
    }

    fn time_window(&self, item: Item) -> [u32; 2] {
        self.window(item)
    }

    fn secondary_limits(&self) -> &[u32] {
        &self.limits
    }

    fn secondary_use(&self, resource: usize, from: Item, to: Item) -> u32 {
        self.secondaries[resource].consumption[from][to]
    }

    fn is_symmetric(&self) -> bool {
        let is_even = |a: usize| {
            (0..a).all(|b| {
                self.secondaries.iter().all(|of| of.consumption[a][b] == of.consumption[b][a])
            })
        };
        let is_mirrored = |a: usize| {
            self.window(a) == [0, self.matrix.capacity]
                && (0..a).all(|b| self.travel(a, b) == self.travel(b, a))
        };
        (0..=self.items()).all(is_mirrored)
            && self.matrix.is_symmetric()
            && (0..=self.items()).all(is_even)
    }
}
