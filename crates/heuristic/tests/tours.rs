//! The search for one tour, against brute force.

use colim_heuristic::{LinKernighan, Times, Touring};
use colim_testkit::tour::Parts;
use fastrand::Rng;
use proptest::proptest;

/// The cost of the best tour that the search reports. Each must be feasible and cost what it says.
fn search(rng: &mut Rng, parts: &Parts) -> Option<i64> {
    let (size, sequence) = (parts.costs.len(), parts.sequence());
    let cost = |from: usize, to: usize| parts.costs[from][to];
    let mut touring = Touring::new(size, &cost, sequence.routing().is_symmetric());
    parts.precedences.iter().for_each(|&pair| touring.add_precedence(pair));
    if let Some(windows) = &parts.windows {
        let windows = windows.iter().map(|window| window.map(i64::from)).collect();
        touring.set_times(Times { windows, services: vec![0; size], time_per_cost: 1 });
    }
    let others = |tail| (0..size).filter(|&head| head != tail).collect();
    let neighbours: Vec<Vec<_>> = (0..size).map(others).collect();
    let (mut search, mut best) = (LinKernighan::new(&touring, &neighbours, rng.u64(..)), None);
    for turn in 0..30 {
        if turn % 10 == 9 {
            let mut edges: Vec<_> = (0..size).map(|tail| [tail, (tail + 1) % size]).collect();
            rng.shuffle(&mut edges);
            search.start_from(&edges[..size / 2]);
        }
        if let Some((cost, customers)) = search.improve(rng.u64(1..100_000)) {
            assert_eq!(sequence.check(&[customers]), Ok(cost));
            assert!(best.replace(cost).is_none_or(|before| cost < before));
        }
    }
    best
}

proptest! {
    #![proptest_config(colim_testkit::cases(200))]

    #[test]
    fn its_tours_are_feasible_at_their_cost(seed in colim_testkit::seeds(), size in 2..=60_usize) {
        let rng = &mut Rng::with_seed(seed);
        let parts = Parts::random(rng, size);
        assert!(search(rng, &parts).is_some());
        let parts = parts.with_windows(rng);
        search(rng, &parts);
    }
}

#[test]
fn it_finds_nearly_every_small_optimum() {
    let is_optimal = |&seed: &u64| {
        let rng = &mut Rng::with_seed(seed);
        let parts = Parts::random(rng, 10);
        let parts = if seed % 3 == 0 { parts.with_windows(rng) } else { parts };
        search(rng, &parts) == parts.optimum()
    };
    let found = (0..100).filter(is_optimal).count();
    assert!(found >= 95, "{found}");
}
