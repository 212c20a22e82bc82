//! Route enumeration, after Baldacci, Christofides and Mingozzi: every feasible path within the
//! slack, as a forward and a backward label without repeats.
//!
//! Of the paths that cover the same items only a cheapest is kept, because it can take the place
//! of any other in a solution. The same goes for labels that end at the same location, if the
//! cheaper one is no dearer under the prices either, and has used no more resources. So each path
//! within the slack has one in the list that covers the same items at no higher cost, which is what
//! a certificate claims.
//!
//! The path that takes the place of another may belong to another branch. So ties are broken alike
//! in all branches, and the solution that wins them all stays in its own.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use colim_core::{Item, NO_ITEM, item_key};
use rayon::prelude::*;

use super::allowance::{Allowance, Need};
use super::direction::Direction;
use super::elementary::{ElementaryLabels, Rank};
use super::label_index::{Completions, IndexedLabel, LabelIndex};
use super::pricing::{Abort, Pricing};
use super::resources::{Resource, Resources};
use crate::refinement::Windows;

/// The forward and the backward labels that meet at one item.
type LabelsAt<'a, R, const W: usize> = (&'a [IndexedLabel<R, W>], &'a LabelIndex<R, W>);

/// The allowance is looked at after this much work.
const CHECKED_WORK: u64 = 100_000;
/// Routes are sifted when they have doubled, and grown by so many.
const MIN_UNSIFTED: usize = 4096;

/// One order of a set of items.
#[derive(Clone, Copy)]
struct Route {
    /// A hash of the set.
    key: u64,
    rank: Rank,
    forward: u32,
    backward: u32,
}

/// The labels from each end, which are the same if the network is symmetric.
struct Ends<R: Resources, const W: usize>(Vec<ElementaryLabels<R, W>>);

impl<R: Resources, const W: usize> Ends<R, W> {
    fn forward(&self) -> &ElementaryLabels<R, W> {
        &self.0[0]
    }

    fn backward(&self) -> &ElementaryLabels<R, W> {
        &self.0[self.0.len() - 1]
    }

    fn items(&self, route: &Route) -> Vec<Item> {
        let mut items = Vec::with_capacity(32);
        items.extend(self.forward().items(route.forward));
        items.reverse();
        items.extend(self.backward().items(route.backward).skip(1));
        items
    }

    /// The words of the items of each half.
    fn halves(&self, route: &Route) -> impl Iterator<Item = (&u64, &u64)> {
        self.forward().covered(route.forward).iter().zip(self.backward().covered(route.backward))
    }

    /// Whether `best` can stand for `other`, which has the same key and no lower rank.
    fn replaces(&self, best: &Route, other: &Route) -> bool {
        let covered = |route| self.halves(route).map(|(a, b)| a | b);
        let is_same = || {
            let [own, other] = [best, other].map(|route| self.items(route));
            own == other || own.iter().eq(other.iter().rev())
        };
        covered(best).eq(covered(other)) && (best.rank < other.rank || is_same())
    }

    /// Keeps the cheapest route for each set of items. A table would miss the cache on every one.
    fn sift(&self, routes: &mut Vec<Route>, allowance: &Allowance) -> Result<(), Abort> {
        routes.sort_by_key(|route| route.key);
        let (mut kept, mut start) = (0, 0);
        while let Some(rivals) = routes[start..].chunk_by(|a, b| a.key == b.key).next() {
            let best = (0..rivals.len()).min_by_key(|&place| rivals[place].rank).unwrap_or(0);
            let mut others = rivals[..best].iter().chain(&rivals[best + 1..]);
            if !others.all(|other| self.replaces(&rivals[best], other)) {
                return Err(Abort::GaveUp);
            }
            start += rivals.len();
            routes[kept] = rivals[best];
            kept += 1;
        }
        routes.truncate(kept);
        allowance.hold(Need::Routes, kept)
    }
}

/// The routes that one thread has joined.
#[derive(Default)]
struct Joined {
    routes: Vec<Route>,
    /// How many there were after the last sifting.
    sifted: usize,
}

impl<R: Resources, const W: usize> Pricing<'_, R, W> {
    /// `reach` has the labels that a path within the slack needs, by direction and location.
    /// Returns the items and the ticks of each route.
    pub fn enumerate(
        &self,
        reach: &[Vec<LabelIndex<R, W>>],
        windows: &[Windows],
        allowance: &Allowance,
    ) -> Result<impl Iterator<Item = (Vec<Item>, i64)> + use<R, W>, Abort> {
        let mut ends = Ends(Vec::new());
        for (&direction, opposite) in self.diagram.directions().iter().zip(reach.iter().rev()) {
            let completions = Completions { opposite, slack: allowance.slack };
            let windows = &windows[direction as usize];
            ends.0.push(self.elementary_labels((direction, windows), &completions, allowance)?);
        }
        let routes = self.routes(&ends, allowance)?;
        let fixed_cost = self.diagram.network.fixed_cost();
        Ok(routes.into_iter().map(move |route| (ends.items(&route), fixed_cost + route.rank.ticks)))
    }

    /// The threads take one item after another, and join the labels that meet there.
    fn routes(&self, ends: &Ends<R, W>, allowance: &Allowance) -> Result<Vec<Route>, Abort> {
        let indices: Vec<_> = ends.0.iter().map(|end| end.by_location(self)).collect();
        let (forward, backward) = (&indices[0], &indices[indices.len() - 1]);
        let next = AtomicUsize::new(1);
        let share = |_| {
            let mut joined = Joined::default();
            let items = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            for item in items.take_while(|&item| item < forward.len()) {
                let labels = (forward[item].all(), &backward[item]);
                self.join_at(item, (ends, labels), &mut joined, allowance)?;
            }
            ends.sift(&mut joined.routes, allowance).map(|()| joined.routes)
        };
        let merge = |mut all: Vec<Route>, part: Vec<Route>| {
            all.extend(part);
            ends.sift(&mut all, allowance).map(|()| all)
        };
        let shares = (0..rayon::current_num_threads()).into_par_iter().map(share);
        shares.try_reduce_with(merge).unwrap_or(Err(Abort::GaveUp))
    }

    /// A path is joined where its main resource first passes half the capacity, or else at its end.
    fn join_at(
        &self,
        item: Item,
        (ends, (firsts, seconds)): (&Ends<R, W>, LabelsAt<R, W>),
        Joined { routes, sifted }: &mut Joined,
        allowance: &Allowance,
    ) -> Result<(), Abort> {
        let (slack, mut work) = (allowance.slack, 0);
        for first in firsts {
            let (visited, earlier) = (self.visit(item, first.label), routes.len());
            let ceiling = slack + 1 + self.prices.of_path() - visited.cost;
            let own = &ends.forward().labels[first.number as usize];
            work += seconds.scan(
                (self.key(&visited), self.room_after(item, first.main)),
                ceiling,
                |second| {
                    if R::Secondary::is_alike(visited.secondary, second.label.secondary)
                        && self.join(item, (&visited, &second.label), slack).is_some()
                    {
                        let other = &ends.backward().labels[second.number as usize];
                        let (key, rank) =
                            (own.key ^ other.key ^ item_key(item), own.rank.plus(other.rank));
                        let route =
                            Route { key, rank, forward: first.number, backward: second.number };
                        let shared: u32 =
                            ends.halves(&route).map(|(a, b)| (a & b).count_ones()).sum();
                        routes.extend((shared == 1).then_some(route));
                    }
                    ceiling
                },
            );
            work += 80 * (routes.len() - earlier) as u64;
            if routes.len() > 2 * *sifted + MIN_UNSIFTED {
                ends.sift(routes, allowance)?;
                *sifted = routes.len();
            }
            if work > CHECKED_WORK {
                allowance.spend(std::mem::take(&mut work))?;
            }
        }
        allowance.spend(work)
    }

    /// The most of the main resource in a second half, if the first arrives at `item` with `main`.
    fn room_after(&self, item: Item, main: u32) -> u32 {
        let (diagram, leaving) = (self.diagram, main + self.diagram.weights[item]);
        let mut room = diagram.capacity - leaving;
        if leaving <= diagram.capacity / 2 {
            let last_edge = diagram.travel_time(Direction::Backward, (NO_ITEM, item));
            room = room.min(last_edge.max(diagram.time_window(Direction::Backward, item)[0]));
        }
        // The reverse of a path with a heavier second half is joined at the same item.
        if diagram.symmetric && !diagram.timed { room.min(main) } else { room }
    }
}
