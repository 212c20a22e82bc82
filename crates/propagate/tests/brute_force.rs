//! Each filter against the list of all solutions.

use colim_propagate::{
    AllDifferent, Among, CumulativeSums, Disjunctive, Domain, Element, Fact, Filter,
    GeneralSequence, Jobs, Layer, Linear, LocalGraphs, Store, Weights, Window,
};
use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const WIDE: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq)]
enum Claim {
    Sound,
    Bounds,
    Domain,
}

fn assignments(domains: &[Domain]) -> Vec<Vec<i64>> {
    domains.iter().fold(vec![vec![]], |all, domain| {
        all.iter()
            .flat_map(|own| domain.values().map(|value| [&own[..], &[value]].concat()))
            .collect()
    })
}

fn holds(fact: Fact, values: &[i64]) -> bool {
    match fact {
        Fact::AtLeast(at, min) => values[at] >= min,
        Fact::AtMost(at, max) => values[at] <= max,
        Fact::Differs(at, value) => values[at] != value,
    }
}

/// Calls `filter` on several parts of the `initial` domains, as a search would.
fn check(
    rng: &mut Rng,
    (filter, claim): (&mut dyn Filter, Claim),
    initial: &[Domain],
    is_solution: impl Fn(&[i64]) -> bool,
) {
    let all = Vec::from_iter(assignments(initial).into_iter().filter(|own| is_solution(own)));
    for _ in 0..6 {
        let mut current = initial.to_vec();
        for _ in 0..rng.usize(..2 * initial.len()) {
            let at = rng.usize(..initial.len());
            let Domain { min, max, .. } = current[at];
            if min < max {
                let value = if claim == Claim::Bounds {
                    [min, max][rng.usize(..2)]
                } else {
                    rng.i64(min..=max)
                };
                Fact::Differs(at, value).impose(&mut current);
            }
        }
        let within = |chosen: Vec<usize>| {
            let current = &current;
            all.iter().filter(move |own| chosen.iter().all(|&at| current[at].has(own[at])))
        };
        let solutions = Vec::from_iter(within((0..initial.len()).collect()));
        let found = filter.filter(&current);
        assert!(found.is_none() || claim == Claim::Sound || !solutions.is_empty(), "{current:?}");
        let facts =
            found.as_ref().map_or(vec![None], |all| all.iter().copied().map(Some).collect());
        for fact in facts {
            let reason = filter.explain([initial, &current], fact, rng.usize(..20));
            let is_implied = within(reason).all(|own| fact.is_some_and(|fact| holds(fact, own)));
            assert!(is_implied, "{fact:?} from {current:?}");
        }
        let Some(facts) = found else { continue };
        facts.iter().for_each(|fact| fact.impose(&mut current));
        for (at, domain) in current.iter().enumerate() {
            let is_supported = |value| solutions.iter().any(|own| own[at] == value);
            match claim {
                Claim::Sound => assert!(!domain.is_empty()),
                Claim::Bounds => assert!(is_supported(domain.min) && is_supported(domain.max)),
                Claim::Domain => assert!(domain.values().all(is_supported), "{at} of {current:?}"),
            }
        }
    }
}

fn domains(rng: &mut Rng, count: usize, most: i64) -> Vec<Domain> {
    let domain = |_| {
        let min = rng.i64(-1..=1);
        Domain::new(min, min + rng.i64(0..most))
    };
    (0..count).map(domain).collect()
}

fn weights(rng: &mut Rng, layers: &[Layer]) -> Weights {
    let range = if rng.bool() { 0..=1 } else { -3..=3 };
    layers.iter().map(|own| own.values.iter().map(|_| rng.i64(range.clone())).collect()).collect()
}

fn windows(rng: &mut Rng, count: usize) -> Vec<Window> {
    let limits = |rng: &mut Rng, length: usize| {
        let least = rng.i64(-1..=length as i64 * 2 / 3);
        [least, least + rng.i64(0..3) + i64::from(least < 0)]
    };
    let length = rng.usize(1..=count);
    let mut windows =
        if rng.bool() { Window::sliding(count, length, limits(rng, length)) } else { vec![] };
    for _ in 0..rng.usize(..4) {
        let (start, end) = (rng.usize(..count), rng.usize(..count));
        let terms = start.min(end)..start.max(end) + 1;
        windows.push(Window { limits: limits(rng, terms.len()), terms });
    }
    windows
}

fn terms(layers: &[Layer], weights: &Weights, values: &[i64]) -> Vec<i64> {
    let label = |at: usize| layers[at].values.iter().position(|&own| own == values[at]).unwrap();
    (0..layers.len()).map(|at| weights[at][label(at)]).collect()
}

fn fit(windows: &[Window], terms: &[i64]) -> bool {
    let sum = |window: &Window| terms[window.terms.clone()].iter().sum::<i64>();
    windows.iter().all(|own| (own.limits[0]..=own.limits[1]).contains(&sum(own)))
}

type Test = Box<dyn Fn(&[i64]) -> bool>;

/// Adds a constraint of this `kind`. The last variable is no layer.
fn add(rng: &mut Rng, store: &mut Store, layers: &[Layer], kind: u8) -> Test {
    let (count, own) = (layers.len(), layers.to_vec());
    let (weights, windows) = (weights(rng, layers), windows(rng, count));
    let mut chosen = Vec::from_iter(0..count);
    rng.shuffle(&mut chosen);
    match kind {
        0 => {
            store.add(Among::new(weights.clone(), &windows));
            Box::new(move |values| fit(&windows, &terms(&own, &weights, values)))
        }
        1 => {
            chosen.truncate(rng.usize(2..=count.min(4)));
            store.add(AllDifferent::new(layers, chosen.clone()));
            Box::new(move |values| {
                chosen.iter().all(|&a| chosen.iter().all(|&b| a == b || values[a] != values[b]))
            })
        }
        2 => {
            let table = [(); 4].map(|()| rng.i64(-1..3));
            let entry = move |at: i64| table.get(usize::try_from(at).ok()?).copied();
            store.add(Element::new(layers, [chosen[0], chosen[1]], entry));
            Box::new(move |values| entry(values[chosen[0]]) == Some(values[chosen[1]]))
        }
        3 => {
            store.add(CumulativeSums::new(weights.clone(), &windows));
            Box::new(move |values| fit(&windows, &terms(&own, &weights, values)))
        }
        _ => {
            store.add(Linear::new(weights.clone(), count));
            Box::new(move |values| {
                terms(&own, &weights, values).iter().sum::<i64>() == values[count]
            })
        }
    }
}

fn config() -> ProptestConfig {
    let mut config = ProptestConfig::with_cases(1_000);
    (config.failure_persistence, config.rng_seed) = (None, RngSeed::Fixed(0));
    config
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_store_keeps_each_solution(seed: u64, count in 2..=6_usize, width in 1..9_usize) {
        let rng = &mut Rng::with_seed(seed);
        let mut initial = domains(rng, count, 4);
        let layers = Layer::all(&initial);
        initial.push(Domain::new(-1, 4));
        let mut store = Store::new(layers.clone(), width);
        let kinds = Vec::from_iter((0..rng.usize(1..4)).map(|_| rng.u8(..5)));
        let tests = Vec::from_iter(kinds.iter().map(|&kind| add(rng, &mut store, &layers, kind)));
        check(rng, (&mut store, Claim::Sound), &initial, |own| tests.iter().all(|test| test(own)));
        for own in assignments(&initial).iter().step_by(7) {
            let fixed = Vec::from_iter(own.iter().map(|&value| Domain::new(value, value)));
            assert_eq!(store.filter(&fixed).is_some(), tests.iter().all(|test| test(own)));
        }
    }

    #[test]
    fn a_wide_store_is_exact(seed: u64, count in 2..=6_usize) {
        let rng = &mut Rng::with_seed(seed);
        let initial = domains(rng, count, 4);
        let layers = Layer::all(&initial);
        let mut store = Store::new(layers.clone(), WIDE);
        let kinds = Vec::from_iter((0..rng.usize(1..4)).map(|_| rng.u8(..3)));
        let tests = Vec::from_iter(kinds.iter().map(|&kind| add(rng, &mut store, &layers, kind)));
        let is_solution = |own: &[i64]| tests.iter().all(|test| test(own));
        let paths = store.filter(&initial).map_or(vec![], |_| store.paths());
        assert_eq!(paths, Vec::from_iter(assignments(&initial).into_iter().filter(|own| is_solution(own))));
        check(rng, (&mut store, Claim::Domain), &initial, is_solution);
    }

    #[test]
    fn the_generalised_sequence_is_domain_consistent(seed: u64, count in 1..=10_usize) {
        let rng = &mut Rng::with_seed(seed);
        let (windows, initial) = (windows(rng, count), vec![Domain::new(0, 1); count]);
        let filter = &mut GeneralSequence::new(count, &windows);
        check(rng, (filter, Claim::Domain), &initial, |own| fit(&windows, own));
    }

    #[test]
    fn local_graphs_keep_each_solution(seed: u64, count in 1..=10_usize) {
        let rng = &mut Rng::with_seed(seed);
        let (length, initial) = (rng.usize(1..=count), vec![Domain::new(0, 1); count]);
        let least = rng.i64(0..=length as i64);
        let limits = [least, least + rng.i64(0..3)];
        let claim = if count <= length + 1 { Claim::Domain } else { Claim::Sound };
        let windows = Window::sliding(count, length, limits);
        check(rng, (&mut LocalGraphs::new(length, limits), claim), &initial, |own| fit(&windows, own));
    }

    #[test]
    fn no_overlap_is_bound_consistent_if_wide(seed: u64, count in 1..=5_usize, width in 1..6_usize) {
        let rng = &mut Rng::with_seed(seed);
        let window = |_| {
            let release = rng.i64(-3..7);
            Domain::new(release, release + rng.i64(0..7))
        };
        let (initial, layers) = (Vec::from_iter((0..count).map(window)), Disjunctive::positions(count));
        let durations = Vec::from_iter((0..count).map(|_| rng.i64(0..4)));
        let (width, claim) = if rng.bool() { (width, Claim::Sound) } else { (1 << count, Claim::Bounds) };
        let mut store = Store::new(layers.clone(), width);
        let jobs = Jobs { starts: (0..count).collect(), durations: durations.clone(), ..Jobs::default() };
        store.add(Disjunctive::new(&layers, jobs));
        check(rng, (&mut store, claim), &initial, |starts| {
            let precedes = |a: usize, b: usize| starts[a] + durations[a] <= starts[b];
            (0..count).all(|a| (0..a).all(|b| precedes(a, b) || precedes(b, a)))
        });
    }

    #[test]
    fn setup_times_and_their_cost_keep_each_solution(seed: u64, count in 2..=4_usize, width in 1..9_usize) {
        let rng = &mut Rng::with_seed(seed);
        let mut initial = vec![Domain::new(0, count as i64 - 1); count];
        let layers = Layer::all(&initial);
        let slack = if count == 4 { 1 } else { 4 };
        initial.extend((0..count).map(|_| rng.i64(0..10)).map(|at| Domain::new(at, at + slack)));
        initial.push(Domain::new(1, rng.i64(1..5)));
        let durations = Vec::from_iter((0..count).map(|_| rng.i64(0..2)));
        let setups: Vec<Vec<_>> = (0..count).map(|_| (0..count).map(|_| rng.i64(0..3)).collect()).collect();
        let (starts, cost) = ((count..2 * count).collect(), Some(2 * count));
        let jobs = Jobs { starts, durations: durations.clone(), setups: Some(setups.clone()), cost };
        let mut store = Store::new(layers.clone(), width);
        store.add(Disjunctive::new(&layers, jobs));
        check(rng, (&mut store, Claim::Sound), &initial, |own| {
            let (order, starts) = (&own[..count], &own[count..]);
            let pairs = || order.windows(2).map(|pair| (pair[0] as usize, pair[1] as usize));
            (0..count as i64).all(|job| order.contains(&job))
                && pairs().all(|(a, b)| starts[a] + durations[a] + setups[a][b] <= starts[b])
                && pairs().map(|(a, b)| setups[a][b]).sum::<i64>() <= own[2 * count]
        });
    }
}
