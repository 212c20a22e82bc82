//! Whatever flow they are found for, cuts hold for every tour, and prices count them rightly.

use colim_core::{Incumbent, Known, Limits, Settings};
use proptest::proptest;

use super::*;
use crate::{Graph, Order, Prices, Tours};

struct Free(usize);

impl Tours for Free {
    fn locations(&self) -> usize {
        self.0
    }

    fn costs_from(&self, tail: usize, heads: &[usize], costs: &mut [i64]) {
        costs.iter_mut().zip(heads).for_each(|(cost, head)| *cost = (tail * head % 7) as i64);
    }

    fn longest_edge(&self) -> i64 {
        7
    }

    fn cost_of(&self, _: &[usize]) -> Option<i64> {
        None
    }
}

/// By two customers: whether the first precedes the second.
fn random_order(rng: &mut Rng, size: usize) -> Vec<Vec<bool>> {
    let (mut precedes, density) = (vec![vec![false; size]; size], rng.f64() / 2.0);
    for (first, then) in
        (1..size).rev().flat_map(|first| (first + 1..size).map(move |then| (first, then)))
    {
        if rng.f64() < density {
            let later = precedes[then].clone();
            precedes[first].iter_mut().zip(later).for_each(|(own, later)| *own |= later);
            precedes[first][then] = true;
        }
    }
    precedes
}

/// A mean of covers by cycles, which mostly keep the edges of the cover before.
fn random_flow(rng: &mut Rng, graph: &Graph) -> Vec<(Edge, f64)> {
    let (size, covers) = (graph.locations(), rng.usize(1..=4));
    let (mut next, mut flow) = (Vec::from_iter((1..size).chain([0])), Vec::new());
    for _ in 0..covers {
        for _ in 0..rng.usize(1..6) {
            let (a, b) = (rng.usize(..size), rng.usize(..size));
            if next[a] != b && next[b] != a {
                next.swap(a, b);
            }
        }
        flow.extend((0..size).map(|tail| graph.edge(tail, next[tail])));
    }
    flow.sort_unstable();
    flow.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64 / covers as f64)).collect()
}

fn each_tour(path: &mut Vec<usize>, precedes: &[Vec<bool>], check: &mut impl FnMut(&[usize])) {
    let open: Vec<_> = (1..precedes.len()).filter(|customer| !path.contains(customer)).collect();
    if open.is_empty() {
        check(&[&path[..], &[0]].concat());
    }
    for &next in open.iter().filter(|&&next| open.iter().all(|&other| !precedes[other][next])) {
        path.push(next);
        each_tour(path, precedes, check);
        path.pop();
    }
}

/// Checks the cuts of one random flow, and returns them.
fn checked_cuts(seed: u64, size: usize) -> Vec<Arc<Cut>> {
    let (rng, tours) = (&mut Rng::with_seed(seed), Free(size));
    let mut precedes = vec![vec![false; size]; size];
    let graph = if rng.bool() {
        Graph::complete(&tours, rng.bool())
    } else {
        precedes = random_order(rng, size);
        let heads = (0..size).map(|tail| (0..size).filter(|&to| to != tail).collect()).collect();
        Graph::ordered(&tours, Order::new(size, |first, then| precedes[first][then]), heads)
    };
    let (settings, incumbent) = (&Settings::default(), &Incumbent::new(Known::default()));
    let context = Context { graph: &graph, settings, incumbent, limits: &Limits::default() };
    let (mut separator, mut cuts) = (Separator::new(seed), Vec::<Arc<Cut>>::new());
    for _ in 0..3 {
        let (flow, old) = (random_flow(rng, &graph), cuts.iter().map(|cut| &**cut));
        let found =
            separator.find(context, (&flow, &old.collect::<Vec<_>>()), Families::of(context));
        cuts.extend(found.unwrap());
        let mut seen = FxHashSet::default();
        cuts.retain(|cut| seen.insert(cut.clone()));
    }

    let all: Vec<_> = (0..size * size).map(|cell| [cell / size, cell % size]).collect();
    let mut incidence = Incidence::new(size, graph.is_directed, all.clone());
    let mut rows = vec![vec![0; all.len()]; cuts.len()];
    cuts.iter()
        .zip(&mut rows)
        .for_each(|(cut, row)| incidence.for_each(cut, |edge| row[edge] += 1));
    each_tour(&mut vec![0], &precedes, &mut |tour| {
        for (cut, row) in cuts.iter().zip(&rows) {
            let sum: i64 = tour.windows(2).map(|edge| row[edge[0] * size + edge[1]]).sum();
            assert!(sum >= cut.least(graph.is_directed), "{cut:?} cuts off {tour:?}");
        }
    });

    let priced = cuts.iter().map(|cut| (cut.clone(), rng.i64(1..1000))).collect();
    let prices = Prices { cuts: priced, ..Prices::zero(&graph) };
    let check = |[tail, head]: Edge, reduced: i64| {
        let earned =
            prices.cuts.iter().zip(&rows).map(|(own, row)| own.1 * row[tail * size + head]);
        assert_eq!(reduced, (graph.cost([tail, head]) << prices.shift) - earned.sum::<i64>());
        assert_eq!(reduced, prices.reduced_cost(&graph, [tail, head]));
        true
    };
    prices.price(&graph, context.limits, check).unwrap();
    cuts
}

proptest! {
    #![proptest_config(colim_testkit::cases(600))]

    #[test]
    fn no_cut_removes_a_tour(seed in colim_testkit::seeds(), size in 3..=8_usize) {
        checked_cuts(seed, size);
    }
}

#[test]
fn the_random_flows_give_every_kind_of_cut() {
    let cuts: Vec<_> = (0..1500).flat_map(|seed| checked_cuts(seed, 8)).collect();
    let is_comb = |cut: &Cut| cut.sets().iter().skip(1).any(|tooth| tooth.len() > 2);
    assert!(cuts.iter().any(|cut| cut.sets().len() == 1));
    assert!(cuts.iter().any(|cut| cut.sets().len() > 1 && !is_comb(cut)));
    assert!(cuts.iter().any(|cut| is_comb(cut)));
    assert!(cuts.iter().any(|cut| cut.segments().len() == 1));
    assert!(cuts.iter().any(|cut| cut.segments().len() > 2));
}
