//! Random inputs and brute force, for the problems whose solution is one path.

use colim::{Instance, Merging, Options, Progress, Rules, SearchMethod, Status, VariableOrder};
use fastrand::Rng;

const METHODS: [SearchMethod; 4] =
    [SearchMethod::Beam, SearchMethod::LastLayer, SearchMethod::Frontier, SearchMethod::Peel];

fn random_options(rng: &mut Rng) -> Options {
    use {Merging::*, VariableOrder::*};
    let mut options = Options::default();
    options.threads = [1, 1, 1, 3][rng.usize(..4)];
    options.width = Some([1, 2, 2, 3, 5, 12][rng.usize(..6)]);
    options.ordering = [Static, LeastState, DegreeSum, LeastRemainder][rng.usize(..4)];
    options.merging = [Objective, Size, BorderTies][rng.usize(..3)];
    (options.multipliers, options.fixing) = (rng.bool(), rng.u8(..4) > 0);
    options
}

/// No bound passes the optimum, and each method meets it, with and without the cache.
pub fn assert_optimum(rng: &mut Rng, instance: &Instance, optimum: Option<i64>) {
    let optimum = optimum.map(|value| value as f64);
    let is_valid = |progress: &Progress| {
        let Some(optimum) = optimum else { return };
        assert!(progress.lower_bound <= optimum, "{progress:?}");
        assert!(progress.upper_bound.is_none_or(|upper| upper >= optimum), "{progress:?}");
    };
    let mut options = random_options(rng);
    let first = colim::bound(instance, &options, is_valid).unwrap();
    assert!(optimum.is_none() || first.status != Status::Infeasible);
    options.width = None;
    assert_eq!(colim::bound(instance, &options, is_valid).unwrap().lower_bound, optimum);
    assert_eq!(colim::solve(instance, &options, is_valid).unwrap().lower_bound, optimum);
    for (method, cache) in METHODS.into_iter().flat_map(|m| [(m, false), (m, true)]) {
        let mut options = random_options(rng);
        (options.search, options.cache) = (method, cache);
        options.initial = first.solution().filter(|_| rng.u8(..4) == 0);
        let given = optimum.filter(|_| !instance.maximises() && rng.u8(..3) == 0);
        options.upper_bound = given.map(|optimum| optimum + f64::from(rng.u8(1..9)));
        let solved = colim::solve(instance, &options, is_valid).unwrap();
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        let found = (solved.status, solved.lower_bound, solved.upper_bound);
        assert_eq!(found, (status, optimum, optimum), "{options:?}");
        assert_eq!(solved.solution().map(|best| instance.check(&best).unwrap()), optimum);
    }
}

pub fn read(text: &str) -> Instance {
    Instance::parse("instance", text, &Rules::default()).unwrap()
}

pub fn table(rows: &[impl AsRef<[i64]>]) -> String {
    let line = |row: &[i64]| row.iter().map(|cell| format!("{cell} ")).collect::<String>() + "\n";
    rows.iter().map(|row| line(row.as_ref())).collect()
}

/// Neither symmetric nor metric as a rule, and with many ties.
pub fn random_costs(rng: &mut Rng, size: usize) -> Vec<Vec<i64>> {
    let (most, is_symmetric) = ([2, 10, 100][rng.usize(..3)], rng.u8(..3) == 0);
    let mut costs = vec![vec![0; size]; size];
    for (a, b) in pairs(size) {
        costs[a][b] = rng.i64(0..=most);
        costs[b][a] = if is_symmetric { costs[a][b] } else { rng.i64(0..=most) };
    }
    costs
}

pub fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|b| (0..b).map(move |a| (a, b)))
}

/// The least `cost` of any order of all locations that begins with `path`.
pub fn best_order(
    path: &mut Vec<usize>,
    size: usize,
    cost: &impl Fn(&[usize]) -> Option<i64>,
) -> Option<i64> {
    let own = cost(path)?;
    if path.len() == size {
        return Some(own);
    }
    let rest: Vec<_> = (0..size).filter(|location| !path.contains(location)).collect();
    let extend = |next| {
        path.push(next);
        let best = best_order(path, size, cost);
        path.pop();
        best
    };
    rest.into_iter().filter_map(extend).min()
}

/// Each subset of `size` items, as a test of membership.
pub fn subsets(size: usize) -> impl Iterator<Item = impl Fn(usize) -> bool> {
    (0..1_u32 << size).map(|bits| move |item: usize| bits >> item & 1 == 1)
}
