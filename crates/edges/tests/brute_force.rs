//! Branch-and-cut with no heuristic beside it, so that a tour that is cut off stays lost.

use colim_core::{CutFamilies, INFINITE, Incumbent, Known, Limits, Settings};
use colim_edges::{BranchAndCut, Graph, Order, Tours};
use colim_testkit::tour::Parts;
use fastrand::Rng;
use proptest::proptest;

struct Matrix(Parts);

impl Tours for Matrix {
    fn locations(&self) -> usize {
        self.0.costs.len()
    }

    fn costs_from(&self, tail: usize, heads: &[usize], costs: &mut [i64]) {
        costs.iter_mut().zip(heads).for_each(|(cost, &head)| *cost = self.0.costs[tail][head]);
    }

    fn longest_edge(&self) -> i64 {
        self.0.costs.iter().flatten().copied().fold(0, i64::max)
    }

    fn cost_of(&self, customers: &[usize]) -> Option<i64> {
        self.0.sequence().check(&[customers.into()]).ok()
    }
}

impl Matrix {
    fn precedes(&self, first: usize, then: usize) -> bool {
        let mut onwards = self.0.precedences.iter().filter(|pair| pair[0] == first);
        onwards.any(|&[_, next]| next == then || self.precedes(next, then))
    }

    fn graph(&self) -> Graph<'_> {
        let size = self.locations();
        if self.0.precedences.is_empty() {
            return Graph::complete(self, self.0.sequence().routing().is_symmetric());
        }
        let heads = (0..size).map(|tail| (0..size).filter(|&to| to != tail).collect()).collect();
        Graph::ordered(self, Order::new(size, |first, then| self.precedes(first, then)), heads)
    }
}

/// Solves a random instance, and returns the nodes that it took.
fn solve(seed: u64, size: usize) -> usize {
    let rng = &mut Rng::with_seed(seed);
    let matrix = Matrix(Parts::random(rng, size));
    let optimum = matrix.0.optimum().unwrap();
    let settings = Settings {
        branching: true,
        cuts: [None, Some(CutFamilies::CAPACITY), Some(CutFamilies::default())][rng.usize(..3)],
        threads: [1, 1, 3][rng.usize(..3)],
        ..Settings::default()
    };
    let upper_bound = rng.bool().then(|| optimum + rng.i64(1..4));
    let (incumbent, limits) =
        (Incumbent::new(Known { upper_bound, solution: None }), Limits::default());
    let mut run = BranchAndCut::new(matrix.graph(), settings, &incumbent, &limits).unwrap();
    while !run.is_finished() {
        assert!(run.bound().ticks.min(incumbent.cutoff()) <= optimum);
        run.step().unwrap();
    }
    assert_eq!(incumbent.solution().map(|best| best.cost), Some(optimum));
    assert!((optimum..=INFINITE).contains(&run.bound().ticks));
    run.nodes()
}

proptest! {
    #![proptest_config(colim_testkit::cases(400))]

    #[test]
    fn it_finds_and_proves_the_optimum(seed in colim_testkit::seeds(), size in 2..=12_usize) {
        solve(seed, size);
    }
}

#[test]
fn the_random_instances_need_branches() {
    let branched = (0..200).filter(|&seed| solve(seed, 13) > 2).count();
    assert!(branched >= 10, "{branched}");
}
