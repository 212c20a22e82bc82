//! The examples and the figures of the papers.

mod common;

use colim_propagate::CumulativeSums;
use colim_propagate::{
    Among, Disjunctive, Domain, Filter, GeneralSequence, Jobs, Layer, LocalGraphs, Store, Window,
};
use common::{CLASSES, Counts, among, search, shifts, windows};

fn binaries(pattern: &str) -> Vec<Domain> {
    pattern.chars().map(|own| Domain::new((own == '1').into(), (own != '0').into())).collect()
}

fn filtered(filter: &mut dyn Filter, mut domains: Vec<Domain>) -> Vec<Domain> {
    filter.filter(&domains).unwrap().iter().for_each(|fact| fact.impose(&mut domains));
    domains
}

fn regular(days: usize, length: usize, limits: [i64; 2]) -> Store {
    let mut store = Store::new(Layer::all(&binaries(&"?".repeat(days))), 1 << (length - 1));
    store.add(Among::new(vec![vec![0, 1]; days], &Window::sliding(days, length, limits)));
    store
}

#[test]
fn domain_consistency_sees_past_single_windows() {
    for (from, length, limits, to) in [
        ("11???0?", 5, [2, 3], "11???01"),
        ("??0?", 2, [1, 2], "?101"),
        ("00??????00", 5, [2, 3], "001????100"),
    ] {
        let mut general =
            GeneralSequence::new(from.len(), &Window::sliding(from.len(), length, limits));
        assert_eq!(filtered(&mut general, binaries(from)), binaries(to));
        assert_eq!(
            filtered(&mut regular(from.len(), length, limits), binaries(from)),
            binaries(to)
        );
    }
}

#[test]
fn the_partial_filters_miss_what_the_papers_say() {
    let mut sums = Store::new(Layer::all(&binaries("????")), 1);
    sums.add(CumulativeSums::new(vec![vec![0, 1]; 4], &Window::sliding(4, 2, [1, 2])));
    assert_eq!(filtered(&mut sums, binaries("??0?")), binaries("??0?"));
    let local = &mut LocalGraphs::new(5, [2, 3]);
    assert_eq!(filtered(local, binaries("11???0?")), binaries("11???01"));
    assert_eq!(filtered(local, binaries("00??????00")), binaries("00??????00"));
}

#[test]
fn a_short_sequence_is_exact_at_width_4() {
    let mut store = regular(6, 3, [1, 2]);
    store.filter(&binaries("??????")).unwrap();
    assert_eq!(store.paths().len(), 26);
}

#[test]
fn the_generalised_filter_lists_all_rosters_without_a_failure() {
    for (days, counts) in [(40, [2_284, 3, 137_593]), (50, [4_575, 3, 388_726])] {
        for (class, solutions) in CLASSES.into_iter().zip(counts) {
            let filter = &mut GeneralSequence::new(days, &windows(class, days));
            let found = search(filter, binaries(&"?".repeat(days)), u64::MAX);
            assert_eq!(found, Counts { solutions, failures: 0 });
        }
    }
}

fn failures((mut store, domains): (Store, Vec<Domain>)) -> u64 {
    let counts = search(&mut store, domains, 1);
    assert_eq!(counts.solutions, 1);
    counts.failures
}

#[test]
fn width_spares_the_rosters_their_failures() {
    assert_eq!(CLASSES.map(|class| failures(among(class, 40, 1))), [5_784, 47_525, 11_405]);
    assert!(CLASSES.iter().all(|&class| failures(among(class, 40, 32)) <= 7));
    assert_eq!(failures(shifts(40, 8)), 0);
}

/// Each job has a release time, a deadline and a duration.
fn machine(jobs: &[[i64; 3]]) -> (Store, Vec<Domain>) {
    let (layers, durations) = (Disjunctive::positions(jobs.len()), jobs.iter().map(|job| job[2]));
    let own = Jobs {
        starts: (0..jobs.len()).collect(),
        durations: durations.collect(),
        ..Jobs::default()
    };
    let mut store = Store::new(layers.clone(), 16);
    store.add(Disjunctive::new(&layers, own));
    let starts =
        jobs.iter().map(|[release, deadline, duration]| Domain::new(*release, deadline - duration));
    let domains = filtered(&mut store, starts.collect());
    (store, domains)
}

#[test]
fn the_orders_of_jobs_tighten_their_starts() {
    assert_eq!(machine(&[[3, 15, 4], [5, 12, 3], [0, 6, 2]]).0.paths(), [[2, 0, 1], [2, 1, 0]]);
    assert_eq!(machine(&[[0, 25, 11], [1, 27, 10], [14, 35, 5]]).1[2].min, 21);
    assert_eq!(machine(&[[4, 6, 2], [0, 10, 3], [0, 9, 2], [7, 19, 6]]).1[3].min, 8);
}
