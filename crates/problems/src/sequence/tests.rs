//! Instances that brute force can solve would never get a coarse relaxation, so here it is imposed.

use colim_core::{Known, Limits, Run, SearchMethod, Settings};
use colim_instance::Sequence;
use fastrand::Rng;
use proptest::proptest;

use super::program::Sequencing;
use super::relaxation::Levels;

fn optimum(sequence: &Sequence, levels: Option<Levels>, upper_bound: Option<i64>) -> Option<i64> {
    let mut program = Sequencing::<1>::new(sequence);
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

proptest! {
    #![proptest_config(colim_testkit::cases(300))]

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
