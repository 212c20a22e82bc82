//! Random mixtures of depots, types of vehicle, open routes, prizes, windows and lengths;
//! and of those with pickups, durations and release times.
//!
//! An instance is plain numbers here. Its optimum comes from those, and colim gets its text.

mod optimum;
mod text;

use fastrand::Rng;

const NO_ROAD: i64 = 1_000_000_000_000;
const NEVER: i64 = 1_000_000;

#[derive(Debug)]
struct Kind {
    capacity: i64,
    fixed_cost: i64,
    /// In quarters.
    rate: i64,
    counts: [usize; 2],
    start: usize,
    end: Option<usize>,
    distance: i64,
    duration: i64,
    shift: [i64; 2],
    latest_start: i64,
    allowed: Vec<bool>,
}

#[derive(Debug)]
enum Cargo {
    Deliveries,
    Backhauls {
        customers: Vec<usize>,
        may_be_alone: bool,
    },
    Simultaneous,
    /// The pickup and the delivery of each, and its load.
    Requests(Vec<([usize; 2], i64)>),
}

/// The lists are by node, the depots first.
#[derive(Debug)]
pub struct Mixture {
    depots: usize,
    distances: Vec<Vec<i64>>,
    demands: Vec<i64>,
    pickups: Vec<i64>,
    cargo: Cargo,
    services: Vec<i64>,
    releases: Vec<i64>,
    windows: Option<Vec<[i64; 2]>>,
    prizes: Vec<Option<i64>>,
    types: Vec<Kind>,
    has_fewest_routes_first: bool,
}

impl Mixture {
    /// Each feature is there by chance.
    pub fn random(rng: &mut Rng, customers: usize) -> Self {
        let depots = rng.usize(1..=3);
        let nodes = depots + customers;
        let [has_windows, has_prizes, has_lengths, has_sites, is_free, has_no_loads] =
            [3, 2, 3, 4, 8, 8].map(|one_in| rng.u8(..one_in) == 0);
        let of_customer = |value: i64, at: usize| if at < depots { 0 } else { value };
        let window = |at: usize| {
            let opens = if at < depots { 0 } else { rng.i64(0..150) };
            [opens, opens + if at < depots { rng.i64(300..500) } else { rng.i64(20..250) }]
        };
        let windows = has_windows.then_some((0..nodes).map(window)).map(Iterator::collect);
        let (is_served, count) = (!has_lengths && rng.bool(), rng.usize(1..=4));
        let kind = |_| {
            let (start, most) =
                (rng.usize(..depots), [0, 1, 1, 2, 2, 3, customers, customers][rng.usize(..8)]);
            let mut kind = Kind {
                capacity: rng.i64(4..18),
                fixed_cost: [0, 0, rng.i64(0..80), 1000][rng.usize(..4)],
                rate: if is_free { 0 } else { [4, 4, rng.i64(0..12)][rng.usize(..3)] },
                counts: [usize::from(rng.u8(..6) == 0).min(most), most],
                start,
                end: [Some(start), Some(start), Some(rng.usize(..depots)), None][rng.usize(..4)],
                distance: NEVER,
                latest_start: NEVER,
                duration: if has_lengths && rng.u8(..4) > 0 { rng.i64(80..260) } else { NEVER },
                shift: if has_windows && rng.bool() {
                    [rng.i64(0..60), rng.i64(200..400)]
                } else {
                    [0, NEVER]
                },
                allowed: (0..nodes)
                    .map(|at| at < depots || !has_sites || rng.u8(..4) > 0)
                    .collect(),
            };
            if has_windows {
                std::mem::swap(&mut kind.distance, &mut kind.duration);
            }
            kind
        };
        let types = (0..count).map(kind).collect();
        let service = |at| {
            of_customer(
                if is_served || has_lengths && !has_windows { rng.i64(0..12) } else { 0 },
                at,
            )
        };
        let services = (0..nodes).map(service).collect();
        let prize = |at| (has_prizes && at >= depots && rng.u8(..4) > 0).then(|| rng.i64(0..150));
        let prizes = (0..nodes).map(prize).collect();
        let demand = |at| of_customer(if has_no_loads { 0 } else { rng.i64(0..8) }, at);
        let demands = (0..nodes).map(demand).collect();
        Self {
            depots,
            distances: distances(rng, nodes),
            demands,
            pickups: vec![0; nodes],
            cargo: Cargo::Deliveries,
            services,
            releases: vec![0; nodes],
            windows,
            prizes,
            types,
            has_fewest_routes_first: false,
        }
    }

    /// The same with pickups of one kind or another, and with limits on the schedule. Some with one
    /// type put the fewest routes first, or make each very dear.
    pub fn with_pickups_and_shifts(rng: &mut Rng, customers: usize) -> Self {
        let mut this = Self::random(rng, customers);
        if rng.u8(..3) == 0 {
            this.types.truncate(1);
            this.types[0].counts[1] = customers;
            (this.has_fewest_routes_first, this.types[0].fixed_cost) =
                (rng.bool(), [0, 20, 200, 1000][rng.usize(..4)]);
        }
        this.add_cargo(rng);
        if rng.bool() {
            this.add_shifts(rng);
        }
        this
    }

    fn add_cargo(&mut self, rng: &mut Rng) {
        let mut customers = Vec::from_iter(self.depots..self.demands.len());
        rng.shuffle(&mut customers);
        self.cargo = match rng.u8(..7) {
            0 => Cargo::Deliveries,
            1 | 2 => {
                customers.truncate(rng.usize(..=customers.len() / 2 + 1));
                customers
                    .iter()
                    .for_each(|&at| self.pickups[at] = std::mem::take(&mut self.demands[at]));
                Cargo::Backhauls { customers, may_be_alone: rng.bool() }
            }
            3 | 4 => {
                customers.iter().for_each(|&at| self.pickups[at] = rng.i64(0..8));
                Cargo::Simultaneous
            }
            _ => {
                self.demands.fill(0);
                let opens = |at: &usize| self.windows.as_ref().map_or(0, |all| all[*at][0]);
                customers.chunks_mut(2).for_each(|ends| ends.sort_by_key(opens));
                Cargo::Requests(
                    customers.as_chunks().0.iter().map(|&ends| (ends, rng.i64(0..8))).collect(),
                )
            }
        };
    }

    fn add_shifts(&mut self, rng: &mut Rng) {
        let [has_releases, has_distances] = [rng.bool(), rng.u8(..3) == 0];
        if self.windows.is_none() && rng.u8(..4) > 0 {
            let window = |at| {
                let opens = rng.i64(0..if at < self.depots { 30 } else { 250 });
                [opens, opens + if at < self.depots { rng.i64(330..500) } else { rng.i64(40..200) }]
            };
            self.windows = Some((0..self.demands.len()).map(window).collect());
        }
        for at in self.depots..self.demands.len() {
            self.services[at] = rng.i64(0..12);
            self.releases[at] = if has_releases && rng.bool() { rng.i64(0..100) } else { 0 };
        }
        for kind in &mut self.types {
            let mut limit =
                |one_in, range| if rng.u8(..one_in) == 0 { rng.i64(range) } else { NEVER };
            (kind.duration, kind.latest_start) =
                (limit(1 + u8::from(has_releases), 110..280), limit(4, 60..200));
            kind.distance = if has_distances { limit(2, 90..220) } else { NEVER };
        }
    }
}

/// In the plane; or with detours one way, which break the triangle inequality; or with gaps too.
fn distances(rng: &mut Rng, nodes: usize) -> Vec<Vec<i64>> {
    let points: Vec<_> = (0..nodes).map(|_| (rng.f64() * 70.0, rng.f64() * 70.0)).collect();
    let shape = rng.u8(..5);
    let mut distance = |a: usize, b: usize| {
        let straight = 1 + (points[a].0 - points[b].0).hypot(points[a].1 - points[b].1) as i64;
        match shape {
            _ if a == b => 0,
            0 if a.abs_diff(b) > 1 && rng.u8(..6) == 0 => NO_ROAD,
            0 | 1 => straight + rng.i64(0..40),
            _ => straight,
        }
    };
    (0..nodes).map(|a| (0..nodes).map(|b| distance(a, b)).collect()).collect()
}
