//! Enumerated routes, and their reduced costs.

use std::sync::{Arc, Weak};

use colim_core::{Item, Limits, Path, Stop, item_key};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::{Cut, Prices};

/// What an [`Enumerated`] diagram is built from.
#[derive(Debug, Serialize, Deserialize)]
pub struct Routes {
    locations: usize,
    /// The items of all paths, one path after another.
    items: Vec<u32>,
    /// By path: where its items end.
    ends: Vec<usize>,
    ticks: Vec<i64>,
}

/// Paths without repeats, each of which covers a set of items of its own.
///
/// A pricing pass prices each path in turn, so cuts cost it little however much they remember.
#[derive(Clone, Debug)]
pub struct Enumerated {
    pub(super) routes: Arc<Routes>,
    /// By item: the paths that cover it.
    covering: Vec<Vec<u32>>,
    sets: FxHashSet<u64>,
    /// By the address of a cut. The weak reference keeps that address its own.
    rows: FxHashMap<usize, (Weak<Cut>, Row)>,
}

/// The paths that count in a cut, with their coefficients.
type Row = Vec<(u32, i32)>;

fn set_key(items: impl Iterator<Item = Item>) -> u64 {
    items.fold(0, |key, item| key ^ item_key(item))
}

impl From<Arc<Routes>> for Enumerated {
    fn from(routes: Arc<Routes>) -> Self {
        let (mut covering, mut sets) = (vec![Vec::new(); routes.locations], FxHashSet::default());
        for path in 0..routes.ends.len() {
            routes.items(path).for_each(|item| covering[item].push(path as u32));
            sets.insert(set_key(routes.items(path)));
        }
        Self { routes, covering, sets, rows: FxHashMap::default() }
    }
}

impl Routes {
    /// The items of each.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = [0].iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.items[start..end])
    }

    #[inline]
    fn items(&self, path: usize) -> impl Iterator<Item = Item> {
        let start = path.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        self.items[start..self.ends[path]].iter().map(|&item| item as Item)
    }
}

impl Enumerated {
    /// The diagram of `paths` over so many `items`, each with its cost in ticks. If they are
    /// `symmetric`, each is turned to start at its lesser end.
    pub fn new(
        items: usize,
        symmetric: bool,
        paths: impl IntoIterator<Item = (Vec<Item>, i64)>,
    ) -> Self {
        let mut routes =
            Routes { locations: items + 1, items: vec![], ends: vec![], ticks: vec![] };
        for (mut items, ticks) in paths {
            if symmetric && items.first() > items.last() {
                items.reverse();
            }
            routes.items.extend(items.into_iter().map(|item| item as u32));
            routes.ends.push(routes.items.len());
            routes.ticks.push(ticks);
        }
        Arc::new(routes).into()
    }

    /// What it is built from.
    pub fn routes(&self) -> Arc<Routes> {
        self.routes.clone()
    }

    /// The paths, in no particular order.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = Path> {
        (0..self.routes.ends.len()).map(|number| self.path(number))
    }

    #[inline]
    pub(super) fn items(&self, path: usize) -> impl Iterator<Item = Item> {
        self.routes.items(path)
    }

    pub(super) fn path(&self, number: usize) -> Path {
        Path::covering(self.items(number), self.routes.ticks[number])
    }

    pub(super) fn has_set(&self, path: &Path) -> bool {
        self.sets.contains(&set_key(path.items()))
    }

    pub(super) fn size(&self) -> usize {
        self.routes.items.len() + self.routes.ends.len()
    }

    pub(super) fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let (paths, mut numbers) = (0..self.routes.ends.len(), 0..);
        let renumbered: Vec<_> =
            paths.clone().map(|path| keep(path).then(|| numbers.next()).flatten()).collect();
        let kept = paths
            .filter(|&path| keep(path))
            .map(|path| (self.items(path).collect(), self.routes.ticks[path]));
        let kept = Self::new(self.covering.len() - 1, false, kept);
        self.rows = std::mem::replace(self, kept).rows;
        for (_, row) in self.rows.values_mut() {
            row.retain_mut(|(path, _)| renumbered[*path as usize].map(|new| *path = new).is_some());
        }
    }

    fn row(&self, cut: &Cut) -> Row {
        let mut totals = vec![0_i32; self.routes.ends.len()];
        match cut {
            Cut::Crossing { .. } | Cut::Confined { .. } => {
                let (sets, coefficient) = cut.entered_sets();
                for set in sets {
                    let mut inside = vec![false; self.covering.len()];
                    set.iter().for_each(|&item| inside[item] = true);
                    for (path, total) in totals.iter_mut().enumerate() {
                        self.items(path).map(|item| inside[item]).fold(false, |before, now| {
                            *total += coefficient * i32::from(now & !before);
                            now
                        });
                    }
                }
            }
            Cut::RankOne(rank_one) => {
                for &(item, weight) in &rank_one.rows {
                    let paths = self.covering[item].iter();
                    paths.for_each(|&path| totals[path as usize] += i32::from(weight));
                }
                let denominator = i32::from(rank_one.denominator);
                for (path, total) in totals.iter_mut().enumerate() {
                    *total = match rank_one.memory {
                        _ if *total < denominator => 0,
                        None => -(*total / denominator),
                        Some(_) => cut.coefficient(&self.path(path)),
                    };
                }
            }
            Cut::Assignment { .. } | Cut::Clique { .. } | Cut::Tailored(_) => {
                totals = self.paths().map(|path| cut.coefficient(&path)).collect();
            }
        }
        (0..).zip(totals).filter(|&(_, total)| total != 0).collect()
    }

    /// The reduced cost of each path, and the work that it took.
    pub(super) fn reduced_costs(
        &mut self,
        prices: &Prices,
        limits: &Limits,
    ) -> Result<(Vec<i64>, u64), Stop> {
        let plain = |(path, &ticks): (usize, &i64)| {
            let earned: i64 = self.items(path).map(|item| prices.of_item(item)).sum();
            prices.scale().fixed(ticks) - earned - prices.of_path()
        };
        let mut costs: Vec<_> = self.routes.ticks.iter().enumerate().map(plain).collect();
        let mut work = self.routes.items.len() + 8 * costs.len();
        self.rows.retain(|_, (cut, _)| cut.strong_count() > 0);
        for (cut, price) in prices.of_cuts() {
            let address = Arc::as_ptr(cut).addr();
            if !self.rows.contains_key(&address) {
                limits.check()?;
                self.rows.insert(address, (Arc::downgrade(cut), self.row(cut)));
            }
            let row = &self.rows[&address].1;
            row.iter().for_each(|&(path, count)| costs[path as usize] -= price * i64::from(count));
            work += row.len();
        }
        Ok((costs, work as u64))
    }
}
