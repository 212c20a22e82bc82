//! What the heuristic returns is feasible and ever cheaper, and on small instances it is optimal.

use std::ops::RangeInclusive;

use colim_core::{Heuristic, Item, Path};
use colim_heuristic::{Resource, Routing, RuinAndRecreate};
use colim_testkit::{brute, cases, random, seeds};
use fastrand::Rng;
use proptest::proptest;

const SERVICE: i64 = 5;

struct Instance {
    matrix: colim_diagram::Matrix,
    is_symmetric: bool,
    fleet: RangeInclusive<usize>,
    /// By location; that of the depot ends at the horizon.
    windows: Option<Vec<[i64; 2]>>,
    length: Option<i64>,
}

impl Routing for &Instance {
    fn locations(self) -> usize {
        self.matrix.costs.len()
    }
    fn cost(self, from: Item, to: Item) -> i64 {
        self.matrix.costs[from][to]
    }
    fn is_symmetric(self) -> bool {
        self.is_symmetric
    }
    fn demand(self, customer: Item) -> u64 {
        self.matrix.weights[customer].into()
    }
    fn capacity(self) -> u64 {
        self.matrix.capacity.into()
    }
    fn routes(self) -> RangeInclusive<usize> {
        self.fleet.clone()
    }
    fn length_limit(self) -> Option<i64> {
        self.length
    }
    fn service(self, _: Item) -> i64 {
        SERVICE
    }
}

#[derive(Clone, Copy)]
struct Windows<'a>(&'a [[i64; 2]]);

/// The earliest end of a service, or the latest start; nothing if it is missed.
impl Resource for Windows<'_> {
    type Label = Option<i64>;

    fn at_depot(self) -> [Option<i64>; 2] {
        self.0[0].map(Some)
    }
    fn extend(self, direction: usize, time: Option<i64>, cost: i64, customer: Item) -> Option<i64> {
        let [earliest, latest] = self.0[customer];
        match direction {
            0 => Some(earliest.max(time? + cost)).filter(|&at| at <= latest).map(|at| at + SERVICE),
            _ => Some(latest.min(time? - cost - SERVICE)).filter(|&at| at >= earliest),
        }
    }
    fn joins(self, forward: Option<i64>, cost: i64, backward: Option<i64>) -> bool {
        forward.zip(backward).is_some_and(|(leaving, due)| leaving + cost <= due)
    }
}

impl Instance {
    /// Each customer can be served alone. Routes hold about `length`.
    fn random(rng: &mut Rng, customers: usize, length: u32) -> Self {
        let mut matrix = random::network(rng, customers, length);
        matrix.capacity = matrix.weights.iter().copied().fold(matrix.capacity, u32::max);
        let is_symmetric = colim_diagram::Network::is_symmetric(&matrix);
        let mut window = |location: usize| match (location, rng.i64(0..400)) {
            (0, _) => [0, 900],
            (_, start) => [start, start.max(150) + rng.i64(0..300)],
        };
        let windows = Some((0..=customers).map(&mut window).collect()).filter(|_| rng.bool());
        let fewest = if rng.bool() { 1 } else { rng.usize(1..=customers.div_ceil(2)) };
        let trips = (1..=customers).map(|at| matrix.costs[0][at] + SERVICE + matrix.costs[at][0]);
        let length = trips.max().filter(|_| rng.bool()).map(|trip| trip + rng.i64(0..200));
        Self { matrix, is_symmetric, fleet: fewest..=customers, windows, length }
    }

    fn allows(&self, route: &[Item]) -> bool {
        let (mut time, mut at) = (0, 0);
        let is_in_time = self.windows.as_ref().is_none_or(|windows| {
            route.iter().chain(&[0]).all(|&next| {
                let start = (time + self.matrix.costs[at][next]).max(windows[next][0]);
                (time, at) = (start + SERVICE, next);
                start <= windows[next][1]
            })
        });
        let length = brute::path(&self.matrix, route).cost + SERVICE * route.len() as i64;
        is_in_time
            && self.length.is_none_or(|limit| length <= limit)
            && route.iter().map(|&at| self.matrix.weights[at]).sum::<u32>() <= self.matrix.capacity
    }

    /// The cost of the last solution, after checking each.
    fn search(&self, start: &[Path], slices: usize) -> Option<i64> {
        let customers = || 1..self.locations();
        let nearest = |from: Item| {
            let mut others: Vec<_> = customers().filter(|&to| to != from).collect();
            others.sort_by_key(|&to| self.cost(from, to));
            others.truncate(20);
            others
        };
        let neighbours: Vec<_> = (0..self.locations()).map(nearest).collect();
        let mut heuristic: Box<dyn Heuristic> = match &self.windows {
            Some(windows) => Box::new(RuinAndRecreate::new(self, Windows(windows), &neighbours, 1)),
            None => Box::new(RuinAndRecreate::new(self, (), &neighbours, 1)),
        };
        if let Some((flow, paths)) = start.split_first() {
            heuristic.start_from(paths, &[(flow.clone(), 0.5)]);
        }
        let mut best = None;
        for routes in (0..slices).filter_map(|_| heuristic.improve(100_000)) {
            let routes: Vec<Vec<_>> = routes.iter().map(|route| route.items().collect()).collect();
            let mut served = routes.concat();
            served.sort_unstable();
            assert!(served.into_iter().eq(customers()) && self.fleet.contains(&routes.len()));
            assert!(routes.iter().all(|route| self.allows(route)));
            let cost =
                routes.iter().map(|route| brute::path(&self.matrix, route).cost).sum::<i64>();
            assert!(best.replace(cost).is_none_or(|before| cost < before));
        }
        best
    }
}

#[test]
fn an_instance_that_is_searched_by_density_has_feasible_routes() {
    assert!(Instance::random(&mut Rng::with_seed(1), 1_100, 10).search(&[], 300).is_some());
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn short_and_long_routes_are_feasible(seed in seeds(), customers in 1..150_usize, length in 1..60_u32) {
        assert!(Instance::random(&mut Rng::with_seed(seed), customers, length).search(&[], 30).is_some());
    }

    #[test]
    fn any_walks_will_do_for_a_start(seed in seeds(), customers in 1..40_usize) {
        let mut rng = Rng::with_seed(seed);
        let instance = Instance::random(&mut rng, customers, 6);
        let mut walk = |_| {
            let length = rng.usize(1..10);
            Path::covering((0..length).map(|_| rng.usize(1..=customers)), 0)
        };
        let walks: Vec<_> = (0..=customers / 3).map(&mut walk).collect();
        assert!(instance.search(&walks, 100).is_some());
    }

    #[test] fn small_instances_are_solved(seed in seeds(), customers in 1..=6_usize) {
        let instance = Instance::random(&mut Rng::with_seed(seed), customers, 3);
        let mut routes = brute::routes(&instance.matrix);
        routes.retain(|route| instance.allows(&Vec::from_iter(route.items())));
        assert_eq!(instance.search(&[], 100), brute::best_partition(&routes, customers, instance.fleet.clone(), |route| route.cost));
    }
}
