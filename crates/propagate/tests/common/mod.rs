//! The rosters of the papers, and their search, which learns nothing.

use colim_propagate::{Among, CumulativeSums, Domain, Fact, Filter, Layer, Store, Window};

/// In each class, at most so many days of so many are worked, and at least so many of 30.
pub const CLASSES: [(i64, usize, i64); 3] = [(6, 8, 22), (6, 9, 20), (7, 9, 22)];

/// Those of van Hoeve et al., which also have 4 or 5 days of work in each whole week.
pub fn windows((most, length, least): (i64, usize, i64), days: usize) -> Vec<Window> {
    let weeks = Window::sliding(days, 7, [4, 5]).into_iter().step_by(7);
    let sliding =
        [Window::sliding(days, length, [0, most]), Window::sliding(days, 30, [least, 30])];
    sliding.into_iter().flatten().chain(weeks).collect()
}

/// The same as among constraints, as Hoda et al. have them.
pub fn among(class: (i64, usize, i64), days: usize, width: usize) -> (Store, Vec<Domain>) {
    let domains = vec![Domain::new(0, 1); days];
    let mut store = Store::new(Layer::all(&domains), width);
    store.add(Among::new(vec![vec![0, 1]; days], &windows(class, days)));
    (store, domains)
}

/// That of Bergman et al., where a day is off, or has a day, an evening or a night shift.
pub fn shifts(days: usize, width: usize) -> (Store, Vec<Domain>) {
    let domains = vec![Domain::new(0, 3); days];
    let mut store = Store::new(Layer::all(&domains), width);
    for (weights, length, limits) in [
        ([0, 1, 1, 1], 28, [20, 28]),
        ([1, 0, 0, 0], 14, [4, 14]),
        ([0, 0, 0, 1], 14, [1, 4]),
        ([0, 0, 1, 0], 14, [4, 8]),
        ([0, 0, 0, 1], 2, [0, 1]),
        ([0, 0, 1, 1], 7, [2, 4]),
        ([0, 1, 1, 1], 7, [0, 6]),
    ] {
        let windows = Window::sliding(days, length, limits);
        store.add(CumulativeSums::new(vec![weights.to_vec(); days], &windows));
    }
    (store, domains)
}

#[derive(Debug, Default, PartialEq)]
pub struct Counts {
    pub solutions: u64,
    pub failures: u64,
}

/// Tries the least value of the first open variable, until it has so many `solutions`.
pub fn search(filter: &mut dyn Filter, domains: Vec<Domain>, solutions: u64) -> Counts {
    let (mut open, mut counts) = (vec![domains], Counts::default());
    while let Some(mut domains) = open.pop().filter(|_| counts.solutions < solutions) {
        let Some(facts) = filter.filter(&domains) else {
            counts.failures += 1;
            continue;
        };
        facts.iter().for_each(|fact| fact.impose(&mut domains));
        match domains.iter().position(|own| own.min < own.max) {
            Some(at) => {
                let (choice, mut others) = (Fact::AtMost(at, domains[at].min), domains.clone());
                choice.impose(&mut domains);
                choice.deny(&mut others);
                open.extend([others, domains]);
            }
            None if facts.is_empty() => counts.solutions += 1,
            None => open.push(domains),
        }
    }
    counts
}
