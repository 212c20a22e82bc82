//! Instances that brute force can solve would seldom need strong rough bounds, so here those are
//! imposed.

use colim_core::{Incumbent, Known, Limits, Run, SearchMethod, Settings};
use colim_edges::BranchAndCut;
use colim_instance::Sequence;
use colim_testkit::tour::Parts;
use fastrand::Rng;
use proptest::proptest;

use super::edges::Edges;
use super::program::TourProgram;
use super::relaxation::Levels;

fn optimum(sequence: &Sequence, levels: Option<Levels>, upper_bound: Option<i64>) -> Option<i64> {
    let mut program = TourProgram::<1>::new(sequence);
    program.relaxation.plan = Some(levels.map(|levels| (levels, 0)));
    let settings = Settings {
        branching: true,
        search: SearchMethod::Frontier,
        width: Some(1),
        ..Settings::default()
    };
    let known = Known { upper_bound, solution: None };
    let run =
        Run { settings, known, limits: &Limits::default(), store: None, observer: &mut |_| () };
    colim_search::search(program, run).unwrap().solution.map(|best| best.cost)
}

/// The optimum that the search finds on its own, under the prices and on the edges of the root.
/// Beside the other methods it would seldom have anything left to find.
fn optimum_under_prices(sequence: &Sequence, upper_bound: Option<i64>) -> Option<i64> {
    let (mut program, limits) = (TourProgram::<1>::new(sequence), &Limits::default());
    let (edges, known) =
        (Edges::new(sequence, Some(&program.network)), Known { upper_bound, solution: None });
    let incumbent = Incumbent::new(known);
    let mut root =
        BranchAndCut::new(edges.graph(), Settings::default(), &incumbent, limits).unwrap();
    while root.prices_without_combs().is_none() && !root.is_finished() {
        root.step().unwrap();
    }
    program.follow(root.graph(), root.prices_without_combs(), limits).unwrap();
    let settings = Settings { width: Some(1), branching: true, ..Settings::default() };
    let search = |run: Run| colim_search::search(program, run);
    let found = colim_testkit::run(&settings, incumbent.upper_bound(), limits, search).solution;
    found.or(incumbent.solution()).map(|best| best.cost)
}

proptest! {
    #![proptest_config(colim_testkit::cases(300))]

    #[test]
    fn no_prices_of_edges_change_the_optimum(seed in colim_testkit::seeds(), size in 3..=12_usize) {
        let rng = &mut Rng::with_seed(seed);
        let parts = Parts::random(rng, size);
        let parts = if rng.bool() { parts.with_windows(rng) } else { parts };
        let optimum = parts.optimum();
        for upper_bound in [None, optimum.map(|cost| cost + 1)] {
            assert_eq!(optimum_under_prices(&parts.sequence(), upper_bound), optimum);
        }
    }

    #[test]
    fn no_relaxation_changes_the_optimum(seed in colim_testkit::seeds(), size in 3..=10_usize, dropped in 0..9_u32) {
        let mut rng = Rng::with_seed(seed);
        let costs = (0..size).map(|_| (0..size).map(|_| rng.i64(0..40)).collect()).collect();
        let horizon = 25 * size as u32;
        let mut window = |opens: u32| [opens, opens + rng.u32(20..horizon)];
        let mut windows: Vec<_> = (0..size as u32).map(|at| window(at * 37 % (horizon / 2))).collect();
        windows[0] = [0, horizon];
        let sequence = Sequence::from_matrix("", costs, Vec::new(), Some(&windows)).unwrap();
        let plain = optimum(&sequence, None, None);
        for levels in [Levels::Counted, Levels::Timed(dropped)] {
            for upper_bound in [None, plain.map(|cost| cost + 1)] {
                assert_eq!(optimum(&sequence, Some(levels), upper_bound), plain);
            }
        }
    }
}
