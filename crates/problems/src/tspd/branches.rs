//! Ways to split the tours in two: by who serves a customer, and by where the truck drives.

use colim_core::{Decision, Item, Path};
use colim_cuts::Split;
use colim_diagram::{Cut, Tailored};
use colim_verify as verify;
use rustc_hash::FxHashMap;

use super::subtours::for_each_move;

/// The first word of a key, for each thing that is counted. That of a subtour cut is below these.
const FLIGHTS: u64 = 1 << 32;
const EDGE: u64 = FLIGHTS + 1;
const BORDER: u64 = FLIGHTS + 2;

/// The row of a branch: what it counts, its right-hand side, and the locations that it is about.
#[derive(Clone, Copy)]
pub(super) struct Count<'a>(&'a [u64]);

impl<'a> Count<'a> {
    /// `None` for the key of a subtour cut.
    pub fn of(key: &'a [u64]) -> Option<Self> {
        (key[0] >= FLIGHTS).then_some(Self(key))
    }

    fn holds(self, location: usize) -> bool {
        self.0[2..].binary_search(&(location as u64)).is_ok()
    }

    fn sign(self) -> i32 {
        if self.0[1] as i64 > 0 { 1 } else { -1 }
    }

    /// The coefficient of a flight to `customer`.
    pub fn of_flight(self, customer: Item) -> i32 {
        self.sign() * i32::from(self.0[0] == FLIGHTS && self.holds(customer))
    }

    /// The coefficient of a drive.
    pub fn of_drive(self, from: usize, to: usize) -> i32 {
        let ends = usize::from(self.holds(from)) + usize::from(self.holds(to));
        let counts = from != to && matches!((self.0[0], ends), (EDGE, 2) | (BORDER, 1));
        self.sign() * i32::from(counts)
    }

    pub fn coefficient(key: &[u64], decisions: &[Decision]) -> i32 {
        let (count, mut drives, mut legs) = (Count(key), 0, 0);
        for_each_move(decisions, |from, to, is_leg| match is_leg {
            true => legs += count.of_flight(to),
            false => drives += count.of_drive(from, to),
        });
        drives + legs / 2
    }
}

/// The splits that the flow on `paths` is fractional in.
pub(super) fn splits(paths: &[(Path, f64)], clusters: &[Vec<Item>]) -> Vec<Split> {
    let mut totals: FxHashMap<_, f64> = FxHashMap::default();
    for (path, flow) in paths {
        for_each_move(&path.decisions, |from, to, is_leg| {
            if is_leg {
                *totals.entry((FLIGHTS, vec![to])).or_default() += flow / 2.0;
            } else if from != to {
                *totals.entry((EDGE, vec![from.min(to), from.max(to)])).or_default() += flow;
            }
        });
    }
    let entries = |set: &Vec<Item>| {
        let inside = |ends: &[usize]| ends.iter().filter(|end| set.contains(end)).count();
        let across = totals.iter().filter(|((kind, ends), _)| *kind == EDGE && inside(ends) == 1);
        ((BORDER, set.clone()), across.map(|(_, flow)| flow / 2.0).sum())
    };
    let borders: Vec<_> = clusters.iter().map(entries).collect();
    let split = |((kind, locations), value): ((u64, Vec<usize>), f64)| {
        // The truck leaves a set as often as it enters.
        let step = if kind == BORDER { 2 } else { 1 };
        let row = |rhs: i64| {
            let locations = locations.iter().map(|&location| location as u64);
            let key = [kind, rhs as u64].into_iter().chain(locations).collect();
            Cut::Tailored(Tailored { key, rhs, coefficient: Count::coefficient })
        };
        Split::around(value, (kind - FLIGHTS) as usize, |most| {
            [-most, most + 1].map(|n| row(step * n))
        })
    };
    totals.into_iter().chain(borders).filter_map(split).collect()
}

/// What the `row` of a branch counts in the terms of the checker, and its limit.
pub(super) fn restate(row: &Cut) -> Option<(verify::Count, i64)> {
    let Cut::Tailored(Tailored { key, rhs, .. }) = row else { return None };
    let locations = Vec::from_iter(key[2..].iter().map(|&location| location as usize));
    let count = match (key[0], &locations[..]) {
        (FLIGHTS, &[customer]) => verify::Count::Flights(customer),
        (EDGE, &[a, b]) => verify::Count::Drives([a, b]),
        (BORDER, _) => verify::Count::Border(locations),
        _ => return None,
    };
    Some((count, rhs.abs()))
}
