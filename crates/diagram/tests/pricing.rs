//! Pricing passes find the least reduced cost, in every form of diagram.

mod common;

use colim_core::{Limits, Path};
use colim_diagram::kernel::instruction_sets;
use colim_diagram::{
    Diagram, Explicit, Factored, Layout, Matrix, Multipliers, Network, Prices, PricingPass, Recall,
    Request, Walks,
};
use colim_testkit::{brute, constraints, random, seeds};
use common::{least, price, random_prices};
use fastrand::Rng;
use proptest::proptest;

fn compile(network: &Matrix, recall: Recall) -> Explicit {
    Explicit::compile(&Walks { network, recall }, &Limits::default()).unwrap()
}

proptest! {
    #![proptest_config(colim_testkit::cases(150))]

    #[test]
    fn a_factored_pass_equals_brute_force(seed in seeds(), items in 1..8_usize, size in 0..5_usize) {
        let mut rng = Rng::with_seed(seed);
        let network = random::network(&mut rng, items, 4);
        let sets = random::neighbourhoods(&mut rng, items, size);
        let rank_ones = [0, 3, 40, 70, 140][rng.usize(..5)];
        let prices = random_prices(&mut rng, &network, 3, rank_ones);
        let layout = Layout::new(&network, &Limits::default()).unwrap();
        let found = price(&mut Factored::new(&network, &layout, &sets), &prices);
        assert_eq!(found.least, least(&brute::ng_routes(&network, &sets), &prices));

        let capped = |path: &Path| brute::reduced_cost(path, &prices).min(0);
        let lowest = brute::best_partition(&brute::routes(&network), items, 1..=items, capped);
        let request = Request { sharpen: true, ..Request::complete(10) };
        let mut diagram = Factored::new(&network, &layout, &sets);
        let sharpened = diagram.price(&prices, request, &Limits::default()).unwrap();
        assert_eq!(sharpened.least, found.least);
        assert!((found.correction..=lowest.unwrap().into()).contains(&sharpened.correction));

        let request = Request { hasty: true, ..Request::complete(10) };
        let hasty = diagram.price(&prices, request, &Limits::default()).unwrap();
        assert!(hasty.complete && hasty.least <= found.least && hasty.correction <= found.correction);
    }

    #[test]
    fn an_explicit_pass_equals_brute_force(seed in seeds(), items in 1..7_usize, window in 1..4_usize) {
        let mut rng = Rng::with_seed(seed);
        let network = random::network(&mut rng, items, 4);
        let sets = random::neighbourhoods(&mut rng, items, 3);
        let prices = random_prices(&mut rng, &network, 3, 0);
        let q_routes = brute::walks(&network, |before, next| {
            !before.iter().rev().take(window).any(|&item| item == next)
        });
        for (recall, paths) in [
            (Recall::Last(window), q_routes),
            (Recall::Neighbourhoods(sets.clone()), brute::ng_routes(&network, &sets)),
            (Recall::Everything, brute::routes(&network)),
        ] {
            assert_eq!(price(&mut compile(&network, recall), &prices).least, least(&paths, &prices));
        }
    }

    #[test]
    fn elimination_removes_the_path_and_no_route(seed in seeds(), items in 2..7_usize) {
        let mut rng = Rng::with_seed(seed);
        let network = random::network(&mut rng, items, 4);
        let (prices, routes) = (random_prices(&mut rng, &network, 2, 0), brute::routes(&network));
        let layout = Layout::new(&network, &Limits::default()).unwrap();
        let mut factored = Factored::new(&network, &layout, &[]);
        let mut explicit = compile(&network, Recall::Last(1));
        for diagram in [&mut factored as &mut dyn Diagram, &mut explicit] {
            while let Some(path) = price(diagram, &prices).paths.first().filter(|p| !p.is_elementary()) {
                assert!(diagram.eliminate(path));
                assert!(!diagram.contains(path) && !diagram.eliminate(path));
            }
            assert_eq!(price(diagram, &prices).least, least(&routes, &prices));
        }
        assert!(routes.iter().all(|r| factored.contains(r) && explicit.trace(&r.decisions).is_some()));
    }
}

proptest! {
    #![proptest_config(colim_testkit::cases(24))]

    #[test]
    fn the_forms_agree_on_many_tiles(seed in seeds(), items in 17..290_usize, threads in 1..4_usize) {
        let mut rng = Rng::with_seed(seed);
        let network = random::network(&mut rng, items, if items < 100 { 5 } else { 3 });
        let layout = Layout::new(&network, &Limits::default()).unwrap();
        let sets = layout.neighbours(&network, rng.usize(..3));
        let prices = random_prices(&mut rng, &network, 4, 0);
        let expected = price(&mut compile(&network, Recall::Neighbourhoods(sets.clone())), &prices);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        for arch in instruction_sets() {
            let mut factored = Factored::new(&network, &layout, &sets).with_instructions(arch);
            assert_eq!(pool.install(|| price(&mut factored, &prices)).least, expected.least);
        }
    }
}

#[test]
fn sharpening_charges_only_the_items_on_negative_paths() {
    let costs = (0..9).map(|a| (0..9).map(|b| 8 * i64::from(a != b)).collect()).collect();
    let network = Matrix { costs, weights: vec![1; 9], capacity: 2 };
    let rows = constraints(&network, 1..=8);
    let prices = Prices::new(&rows, &Multipliers::new(&rows, vec![0.0, 800.0, 800.0]));
    let layout = Layout::new(&network, &Limits::default()).unwrap();
    // Only the path through both priced items is negative, and its halves can meet at either.
    for (sharpen, charged) in [(false, 2), (true, 1)] {
        let request = Request { sharpen, ..Request::complete(1) };
        let found =
            Factored::new(&network, &layout, &[]).price(&prices, request, &Limits::default());
        let PricingPass { least, correction, .. } = found.unwrap();
        assert!(least < 0 && correction == charged * i128::from(least));
    }
}

#[test]
fn a_narrow_pass_proves_nothing() {
    let mut rng = Rng::with_seed(1);
    let network = random::network(&mut rng, 30, 6);
    let prices = random_prices(&mut rng, &network, 2, 20);
    let layout = Layout::new(&network, &Limits::default()).unwrap();
    let mut diagram = Factored::new(&network, &layout, &layout.neighbours(&network, 5));
    let request = Request { width: Some(1), ..Request::complete(5) };
    let narrow = diagram.price(&prices, request, &Limits::default()).unwrap();
    assert!(!narrow.complete);
    assert_eq!(brute::reduced_cost(&narrow.paths[0], &prices), narrow.least);
    assert!(narrow.least >= price(&mut diagram, &prices).least);
}

#[test]
fn a_pass_does_not_circle_through_items_that_weigh_next_to_nothing() {
    let costs = vec![vec![0, 9, 9, 9], vec![9, 0, 1, 9], vec![9, 1, 0, 9], vec![9, 9, 9, 0]];
    let network = Matrix { costs, weights: vec![0, 1, 1, 1 << 29], capacity: 1 << 30 };
    let rows = constraints(&network, 1..=3);
    let prices = Prices::new(&rows, &Multipliers::new(&rows, vec![0.0, 900.0, 900.0]));
    let layout = Layout::new(&network, &Limits::default()).unwrap();
    let found = price(&mut Factored::new(&network, &layout, &[]), &prices);
    assert!(found.least <= least(&brute::routes(&network), &prices));
    assert!(found.paths[0].decisions.len() < 10);
}

#[test]
fn items_at_one_point_do_not_make_every_edge_near() {
    let items = 600;
    let (costs, weights) = (vec![vec![1; items + 1]; items + 1], vec![1; items + 1]);
    let network = Matrix { costs, weights, capacity: 4 };
    let layout = Layout::new(&network, &Limits::default()).unwrap();
    let factored = Factored::new(&network, &layout, &vec![vec![1]; items + 1]);
    let returns_to_the_first = |via| factored.contains(&network.path(vec![1, via, 1]));
    assert!(!returns_to_the_first(2) && returns_to_the_first(items));
}
