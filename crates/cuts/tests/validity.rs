//! Every cut that is separated is violated by the flow, and holds for every solution.

use std::sync::Arc;

use colim_core::{Limits, Path};
use colim_cuts::{Loads, Pool, RankOneSearch, Support, Violated};
use colim_cuts::{capacity_cuts, clique_cuts, comb_cuts, parity_cuts, rank_one_cuts};
use colim_diagram::{Cut, Explicit, Matrix, Multipliers, Network, Recall, Walks};
use colim_testkit::{brute, constraints, random};
use fastrand::Rng;

const ITEMS: usize = 8;

/// A flow that covers each item once: a mix of walks that each cover a few items. It starts with
/// three that overlap in turn, if they fit, since chance seldom violates a comb or a clique.
fn fractional_flow(rng: &mut Rng, network: &Matrix, diagram: &Explicit) -> Vec<(Path, f64)> {
    let mut walks = brute::walks(network, |_, _| true);
    rng.shuffle(&mut walks);
    walks.sort_by_key(|walk| (walk.decisions.len() <= 2, !walk.is_elementary()));
    let mut items: Vec<_> = (1..=ITEMS).collect();
    rng.shuffle(&mut items);
    let side = |a: usize, b: usize| [items[a + 3], items[a], items[b], items[b + 3]].to_vec();
    walks.splice(0..0, [side(0, 1), side(1, 2), side(2, 0)].map(|items| network.path(items)));
    walks.retain(|walk| diagram.trace(&walk.decisions).is_some());
    let (mut left, mut flow) = ([2; ITEMS + 1], Vec::new());
    for walk in walks.iter().chain(&walks) {
        if walk.items().all(|item| walk.items().filter(|&i| i == item).count() <= left[item]) {
            walk.items().for_each(|item| left[item] -= 1);
            flow.push((diagram.path(diagram.trace(&walk.decisions).unwrap()), 0.5));
        }
    }
    flow
}

/// Checks what `separate` finds on many instances, which must be something.
fn check_family(separate: impl Fn(&[(Path, f64)], &Loads, &Explicit, &mut Rng) -> Vec<Violated>) {
    let mut checked = 0;
    for seed in 0..250 {
        let mut rng = Rng::with_seed(seed);
        let length = rng.u32(2..5);
        let network = random::network(&mut rng, ITEMS, length);
        let recall = if seed % 2 == 0 { Recall::Last(1) } else { Recall::Everything };
        let walks = Walks { network: &network, recall };
        let diagram = Explicit::compile(&walks, &Limits::default()).unwrap();
        let in_diagram = |route: &Path| diagram.path(diagram.trace(&route.decisions).unwrap());
        let routes: Vec<_> = brute::routes(&network).iter().map(in_diagram).collect();
        let demands = network.weights.iter().map(|&weight| weight.into()).collect();
        let loads = Loads { demands, capacity: network.capacity.into() };
        let flow = fractional_flow(&mut rng, &network, &diagram);
        for Violated { cut, violation } in separate(&flow, &loads, &diagram, &mut rng) {
            let count = |path: &Path| i64::from(cut.coefficient(path));
            let lowest = brute::best_partition(&routes, ITEMS, 1..=ITEMS, count).unwrap();
            assert!(lowest >= cut.rhs(), "seed {seed}: a solution has {lowest} in {cut:?}");
            let side: f64 = flow.iter().map(|(path, flow)| count(path) as f64 * flow).sum();
            assert!(
                violation > 0.0 && cut.rhs() as f64 - side > violation - 1e-6,
                "seed {seed}: {cut:?}"
            );
            checked += 1;
        }
    }
    assert!(checked >= 10, "only {checked} cuts were found");
}

#[test]
fn capacity_cuts_are_valid() {
    check_family(|flow, loads, _, rng| {
        capacity_cuts(&Support::new(flow, loads), 5, rng, &Limits::default())
    });
}

#[test]
fn combs_are_valid() {
    check_family(|flow, loads, _, _| {
        let supports = [Support::new(flow, loads), Support::unshrunk(flow, loads)];
        supports.iter().flat_map(|support| comb_cuts(support, 5)).collect()
    });
}

#[test]
fn cliques_are_valid() {
    check_family(|flow, _, diagram, _| clique_cuts(diagram, ITEMS, flow, 5));
}

#[test]
fn parity_cuts_are_valid() {
    check_family(|flow, _, _, _| parity_cuts(flow, ITEMS, 5));
}

#[test]
fn rank_one_cuts_are_valid() {
    check_family(|flow, _, _, rng| {
        let (full_memory, known, work) = (rng.bool(), &[], 1_000_000);
        let rows = if rng.bool() { 5 } else { 11 };
        let search = RankOneSearch { items: ITEMS, rows, count: 8, full_memory, known, work };
        rank_one_cuts(flow, search, rng, &Limits::default())
    });
}

#[test]
fn a_ring_of_seven_pairs_needs_a_cut_on_seven_rows() {
    let flow = Vec::from_iter((1..=7).map(|item| (Path::covering([item, item % 7 + 1], 0), 0.5)));
    let [small, large] = [5, 11].map(|rows| {
        let (full_memory, known, work) = (true, &[], 10_000_000);
        let search = RankOneSearch { items: 7, rows, count: 8, full_memory, known, work };
        rank_one_cuts(&flow, search, &mut Rng::with_seed(0), &Limits::default())
    });
    assert!(small.is_empty());
    assert!(large.iter().any(|found| found.cut.rhs() == -3 && found.violation == 0.5));
}

#[test]
fn an_idle_cut_leaves_and_returns_when_it_is_violated() {
    let cut = Cut::Crossing { sets: vec![vec![1, 2]], entries: 2 };
    let found = || vec![Violated { cut: cut.clone(), violation: 1.0 }];
    let mut pool = Pool::default();
    assert_eq!((pool.add(found()), pool.add(found())), (1, 0));
    let priced = Multipliers { values: vec![1.0], cuts: pool.active() };
    (0..5).for_each(|_| pool.age(&priced, true));
    assert_eq!(pool.active().len(), 1);
    (0..5).for_each(|_| pool.age(&Multipliers::default(), true));
    assert_eq!(pool.recall(2, &[(Path::covering([1], 0), 1.0), (Path::covering([2], 0), 1.0)]), 0);
    assert!(pool.active().is_empty());
    assert_eq!(pool.recall(2, &[(Path::covering([1, 2], 0), 1.0)]), 1);
}

#[test]
fn a_roll_back_takes_only_the_latest_rank_one_cuts() {
    let mut rng = Rng::with_seed(1);
    let found = |cut| Violated { cut: Arc::unwrap_or_clone(cut), violation: 1.0 };
    let mut pool = Pool::default();
    pool.add(vec![found(random::rank_one(&mut rng, 9))]);
    pool.start_round();
    pool.add(vec![found(random::crossing(&mut rng, 9))]);
    let before = pool.active();
    pool.add(vec![found(random::rank_one(&mut rng, 9))]);
    assert!(pool.roll_back() && !pool.roll_back());
    assert_eq!(pool.active(), before);
}

#[test]
fn a_cut_that_the_flow_escapes_gets_more_memory_until_that_is_rolled_back() {
    let (rows, memory) = (vec![(1, 1), (2, 1), (3, 1)], Some(vec![(1, 2), (1, 3), (2, 3)]));
    let mut pool = Pool::default();
    pool.push(Cut::RankOne(colim_diagram::RankOne { rows, denominator: 2, memory }), false);
    let known = &pool.active();
    let flow = [vec![1, 2], vec![2, 3], vec![1, 4, 3]].map(|items| (Path::covering(items, 0), 0.5));
    let search = RankOneSearch { items: 4, rows: 3, count: 5, full_memory: false, known, work: 0 };
    pool.add(rank_one_cuts(&flow, search, &mut Rng::with_seed(1), &Limits::default()));
    let mut same = pool.active();
    same.retain(|cut| cut.rank_one_weights() == known[0].rank_one_weights());
    assert_eq!(Vec::from_iter(same.iter().map(|cut| cut.coefficient(&flow[2].0))), [-1]);
    assert!(pool.roll_back());
    assert_eq!(&pool.active(), known);
}

#[test]
fn thinning_keeps_the_dearest_rank_one_cuts_and_all_others() {
    let (mut rng, mut pool) = (Rng::with_seed(1), Pool::default());
    for kind in [random::rank_one, random::crossing, random::rank_one, random::rank_one] {
        pool.push(Arc::unwrap_or_clone(kind(&mut rng, 9)), false);
    }
    let cuts = pool.active();
    pool.thin_out(&Multipliers { values: vec![2.0, 0.0, 1.0, 3.0], cuts: cuts.clone() }, 2);
    assert_eq!(pool.active(), [0, 1, 3].map(|kept| cuts[kept].clone()));
}

#[test]
fn a_cut_keeps_its_price_when_its_memory_is_lifted() {
    let mut rng = Rng::with_seed(3);
    let mut rows = constraints(&random::network(&mut rng, 9, 3), 1..=9);
    let found = |cut| Violated { cut: Arc::unwrap_or_clone(cut), violation: 1.0 };
    let mut pool = Pool::default();
    pool.add(vec![found(random::rank_one(&mut rng, 9)), found(random::crossing(&mut rng, 9))]);
    rows.cuts = pool.active();
    let before = random::multipliers(&mut rng, &rows);
    pool.lift_memory();
    rows.cuts = pool.active();
    assert_ne!(rows.cuts, before.cuts);
    assert_eq!(before.carried_to(&rows).values, before.values);
}

#[test]
fn columns_agree_with_the_definition_of_each_cut() {
    let mut rng = Rng::with_seed(2);
    let network = random::network(&mut rng, 6, 4);
    let mut rows = constraints(&network, 1..=6);
    for _ in 0..40 {
        rows.cuts.extend([random::crossing(&mut rng, 6), random::rank_one(&mut rng, 6)]);
    }
    let mut columns = rows.columns();
    for walk in brute::walks(&network, |_, _| true) {
        let mut dense = vec![0.0; rows.rows()];
        columns.of(&walk).into_iter().for_each(|(row, coefficient)| dense[row] += coefficient);
        let expected: Vec<f64> =
            rows.cuts.iter().map(|cut| cut.coefficient(&walk).into()).collect();
        assert_eq!(dense[rows.first_cut_row()..], expected);
    }
}
