//! Enumerated routes have the reduced costs that the definitions of the cuts give them.

use std::collections::BTreeSet;
use std::sync::Arc;

use colim_core::{Limits, Path};
use colim_diagram::{Cut, Diagram, Enumerated, Fixing, Prices, RankOne, Request};
use colim_testkit::{constraints, random, seeds};
use fastrand::Rng;
use proptest::proptest;

const ITEMS: usize = 16;

fn reduced_cost(path: &Path, prices: &Prices) -> i64 {
    let of_cuts = prices.of_cuts().iter().map(|(cut, by)| by * i64::from(cut.coefficient(path)));
    let earned: i64 = path.items().map(|item| prices.of_item(item)).chain(of_cuts).sum();
    prices.scale().fixed(path.cost) - prices.of_path() - earned
}

/// With up to all items as rows, so that a route can count many times.
fn large_rank_one(rng: &mut Rng) -> Cut {
    let (denominator, size) = (rng.u8(2..=RankOne::MAX_DENOMINATOR), rng.usize(3..=ITEMS));
    let rows = random::subset(rng, ITEMS, size).into_iter().map(|i| (i, rng.u8(1..denominator)));
    Cut::RankOne(RankOne { rows: rows.collect(), denominator, memory: None })
}

proptest! {
    #![proptest_config(colim_testkit::cases(12))]

    #[test]
    fn pricing_and_fixing_agree_with_each_route_alone(seed in seeds(), draws in 1..30_000) {
        let (rng, limits) = (&mut Rng::with_seed(seed), &Limits::default());
        let set = |_| (1..=ITEMS).filter(|&item| item == 1 || rng.bool()).collect();
        let sets: BTreeSet<Vec<_>> = (0..draws).map(set).collect();
        let route = |mut items: Vec<_>| {
            rng.shuffle(&mut items);
            (items, rng.i64(1..200))
        };
        let mut diagram = Enumerated::new(ITEMS, false, sets.into_iter().map(route));
        let mut rows = constraints(&random::network(rng, ITEMS, 4), 1..=ITEMS);
        for _ in 0..3 {
            let served = Cut::Assignment { block: 0, item: rng.usize(1..=ITEMS), is_served: true };
            rows.cuts.extend([served, large_rank_one(rng), large_rank_one(rng)].map(Arc::new));
            let kinds = [random::crossing, random::confined, random::rank_one];
            rows.cuts.extend(kinds.map(|kind| kind(rng, ITEMS)));
            let prices = Prices::new(&rows, &random::multipliers(rng, &rows));
            let cost = |path: &Path| reduced_cost(path, &prices);
            let mut paths: Vec<_> = diagram.paths().collect();
            let least = paths.iter().map(cost).fold(0, i64::min);
            assert_eq!(diagram.price(&prices, Request::complete(1), limits).unwrap().least, least);

            let slack = cost(rng.choice(&paths).unwrap());
            diagram.fix_arcs(&prices, Fixing { slack, max_paths: 0, max_work: 0 }, limits).unwrap();
            assert!(paths.iter().all(|path| diagram.contains(path) == (cost(path) <= slack)));
            paths.retain(|path| cost(path) <= slack);
            assert!(diagram.paths().eq(paths));
        }
    }
}
