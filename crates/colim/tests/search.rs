//! Each search method against brute force, on each model.

mod common;
#[path = "../examples/max_2sat.rs"]
#[expect(dead_code, reason = "its main")]
mod max_2sat;
#[path = "../examples/max_cut.rs"]
#[expect(dead_code, reason = "its main")]
mod max_cut;
#[path = "../examples/set_covering.rs"]
#[expect(dead_code, reason = "its main")]
mod set_covering;
#[path = "../examples/set_packing.rs"]
#[expect(dead_code, reason = "its main")]
mod set_packing;

use colim::{Instance, Rules, model};
use common::brute::{assert_optimum, best_order, pairs, random_costs, read, subsets, table};
use fastrand::Rng;
use max_2sat::Max2Sat;
use proptest::proptest;

proptest! {
    #![proptest_config(colim_testkit::cases(150))]

    #[test]
    fn tours_are_optimal(seed in colim_testkit::seeds(), size in 2..=9_usize) {
        let rng = &mut Rng::with_seed(seed);
        let costs = random_costs(rng, size);
        let length = |path: &[usize]| {
            Some(path.iter().zip(path.iter().cycle().skip(1)).map(|(&a, &b)| costs[a][b]).sum())
        };
        let text = format!(
            "TYPE: ATSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\n\
             EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{}EOF\n",
            table(&costs)
        );
        assert_optimum(rng, &read(&text), best_order(&mut vec![0], size, &length));
    }

    #[test]
    fn sequential_orders_are_optimal(seed in colim_testkit::seeds(), size in 3..=10_usize) {
        let rng = &mut Rng::with_seed(seed);
        let (mut costs, density) = (random_costs(rng, size), rng.f64() / 3.0);
        let mut order: Vec<_> = (0..size).collect();
        rng.shuffle(&mut order[1..size - 1]);
        for (a, b) in pairs(size).filter(|&(a, b)| a == 0 || b == size - 1 || rng.f64() < density) {
            costs[order[b]][order[a]] = -1;
        }
        let length = |path: &[usize]| {
            let is_in_order = pairs(path.len()).all(|(a, b)| costs[path[a]][path[b]] >= 0);
            is_in_order.then(|| path.windows(2).map(|step| costs[step[0]][step[1]]).sum())
        };
        let text = format!(
            "TYPE: SOP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\n\
             EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{size}\n{}EOF\n",
            table(&costs)
        );
        assert_optimum(rng, &read(&text), best_order(&mut vec![0], size, &length));
    }

    #[test]
    fn tours_with_windows_are_optimal(seed in colim_testkit::seeds(), size in 2..=10_usize) {
        let rng = &mut Rng::with_seed(seed);
        let costs = random_costs(rng, size);
        // Around the times of some tour, which waits here and there and may just miss a window.
        let (mut order, mut windows, mut time) = (Vec::from_iter(0..size), vec![[0, 0]; size], 0);
        rng.shuffle(&mut order[1..]);
        let spread = rng.i64(0..=3 * costs.iter().flatten().max().unwrap());
        for (&from, &to) in order.iter().zip(order.iter().cycle().skip(1)) {
            time += costs[from][to] + rng.i64(-3..3).max(0);
            let opens = if to == 0 { 0 } else { (time - rng.i64(0..=spread)).max(0) };
            windows[to] = [opens, (time + rng.i64(-1..=spread)).max(opens)];
        }
        let length = |path: &[usize]| {
            let stops = path[1..].iter().chain(&path[..usize::from(path.len() == size)]);
            let walk = path.iter().zip(stops).try_fold((0, 0), |(cost, time), (&from, &to)| {
                let ([opens, closes], leg) = (windows[to], costs[from][to]);
                (time + leg <= closes).then_some((cost + leg, opens.max(time + leg)))
            });
            walk.map(|(cost, _)| cost)
        };
        let text = format!("{size}\n{}{}", table(&costs), table(&windows));
        assert_optimum(rng, &read(&text), best_order(&mut vec![0], size, &length));
    }

    #[test]
    fn independent_sets_are_optimal(seed in colim_testkit::seeds(), size in 1..=16_usize) {
        let rng = &mut Rng::with_seed(seed);
        let (density, heaviest) = (rng.f64() * 0.7, [1, 9][rng.usize(..2)]);
        let edges: Vec<_> = pairs(size).filter(|_| rng.f64() < density).collect();
        let weights: Vec<_> = (0..size).map(|_| rng.i64(0..=3 * heaviest).min(heaviest)).collect();
        let mut text = format!("p edge {size} {}\n", edges.len());
        text.extend(edges.iter().map(|(a, b)| format!("e {} {}\n", a + 1, b + 1)));
        text.extend(weights.iter().zip(1..).map(|(weight, vertex)| format!("n {vertex} {weight}\n")));
        let independent = subsets(size).filter(|has| edges.iter().all(|&(a, b)| !has(a) || !has(b)));
        let best = independent.map(|has| (0..size).filter(|&v| has(v)).map(|v| weights[v]).sum()).max();
        assert_optimum(rng, &read(&text), best);
    }

    #[test]
    fn coverings_are_optimal(seed in colim_testkit::seeds(), size in 1..=12_usize, elements in 0..=14_u32) {
        let rng = &mut Rng::with_seed(seed);
        let elements = (1 << elements) - 1;
        let sets: Vec<_> = (0..size).map(|_| (rng.u128(..) & (rng.u128(..) | rng.u128(..) & rng.u128(..)) & rng.u128(..) & elements, rng.u64(..9))).collect();
        let chosen = subsets(size).map(|has| {
            (0..size).filter(|&s| has(s)).fold((0, 0), |(all, cost), s| (all | sets[s].0, cost + sets[s].1))
        });
        let best = chosen.filter(|&(all, _)| all == elements).map(|(_, cost)| cost as i64).min();
        let covering = set_covering::SetCovering { elements, sets };
        assert_optimum(rng, &model::search("covering", covering).unwrap(), best);
    }

    #[test]
    fn packings_are_optimal(seed in colim_testkit::seeds(), size in 1..=12_usize, elements in 0..=20_u32) {
        let rng = &mut Rng::with_seed(seed);
        let sets: Vec<_> = (0..size).map(|_| (rng.u128(..1 << elements) & rng.u128(..) & rng.u128(..), rng.u64(..9))).collect();
        let packed = subsets(size).filter(|has| pairs(size).all(|(a, b)| !has(a) || !has(b) || sets[a].0 & sets[b].0 == 0));
        let best = packed.map(|has| (0..size).filter(|&s| has(s)).map(|s| sets[s].1 as i64).sum()).max();
        assert_optimum(rng, &model::search("packing", set_packing::SetPacking { sets }).unwrap(), best);
    }

    #[test]
    fn cuts_are_optimal(seed in colim_testkit::seeds(), size in 1..=10_usize) {
        let rng = &mut Rng::with_seed(seed);
        let costs = random_costs(rng, size);
        let cuts = subsets(size).map(|has| pairs(size).filter(|&(a, b)| has(a) != has(b)).map(|(a, b)| costs[a][b]).sum());
        let weights = (0..size).map(|a| costs[a][a + 1..].iter().map(|&w| w as u32).collect()).collect();
        assert_optimum(rng, &model::search("cut", max_cut::MaxCut { weights }).unwrap(), cuts.max());
    }

    #[test]
    fn assignments_are_optimal(seed in colim_testkit::seeds(), variables in 1..=10_usize, clauses in 0..60_usize) {
        let rng = &mut Rng::with_seed(seed);
        let literal = |rng: &mut Rng| rng.isize(1..=variables as isize) * if rng.bool() { 1 } else { -1 };
        let clauses: Vec<_> = (0..clauses).map(|_| ([literal(rng), literal(rng)], rng.u32(..9))).collect();
        let weights = subsets(variables).map(|is_true| {
            let holds = |literal: &isize| is_true(literal.unsigned_abs() - 1) == (*literal > 0);
            clauses.iter().filter(|(both, _)| both.iter().any(holds)).map(|&(_, w)| i64::from(w)).sum()
        });
        let best = weights.max();
        assert_optimum(rng, &model::search("2sat", Max2Sat { variables, clauses }).unwrap(), best);
    }
}

#[test]
fn a_rule_that_has_no_effect_on_a_graph_is_pointed_out() {
    let (graph, mut rules) = ("p edge 2 1\ne 1 2\n", Rules::default());
    assert!(read(graph).warnings().is_empty());
    rules.fleet = Some(colim::Fleet::Free);
    assert_eq!(Instance::parse("graph", graph, &rules).unwrap().warnings().len(), 1);
}

#[test]
fn the_max_2sat_example_of_the_paper_gives_19() {
    let instance = model::search("paper", Max2Sat::from_paper()).unwrap();
    assert_optimum(&mut Rng::with_seed(1), &instance, Some(19));
}
