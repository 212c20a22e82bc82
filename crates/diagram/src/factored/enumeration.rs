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

use colim_core::{Item, Limits, NO_ITEM, item_key};
use rustc_hash::FxHashMap;

use super::arcs::{Arcs, Selection};
use super::direction::Direction;
use super::label_index::{Completions, IndexedLabel, LabelIndex};
use super::pricing::{Abort, Label, Pricing};
use super::queue::BucketQueue;
use super::resources::{Resource, Resources};
use crate::Fixing;
use crate::refinement::Windows;

/// What an enumeration may spend: a share of the paths and of the work of a fixing.
pub(super) struct Allowance<'a> {
    fixing: Fixing,
    share: f64,
    limits: &'a Limits,
    /// The greatest share that it has needed so far.
    pub used: f64,
}

impl<'a> Allowance<'a> {
    pub fn new(fixing: Fixing, share: f64, limits: &'a Limits) -> Self {
        Self { fixing, share, limits, used: 0.0 }
    }

    fn check(&mut self, paths: usize, work: u64) -> Result<(), Abort> {
        self.limits.check()?;
        let Fixing { max_paths, max_work, .. } = self.fixing;
        self.used =
            self.used.max(paths as f64 / max_paths as f64).max(work as f64 / max_work as f64);
        if self.used > self.share { Err(Abort::GaveUp) } else { Ok(()) }
    }
}

/// The cost in ticks, and a sum over the arcs that breaks ties.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    ticks: i64,
    noise: u64,
}

impl Rank {
    /// The format of certificates fixes the noise.
    fn of_arc(tail: Item, head: Item, ticks: i64) -> Self {
        let edge = (tail.min(head) << 16 | tail.max(head)) as u64;
        let mix = |bits: u64, _| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self { ticks, noise: (0..3).fold(edge, mix) >> 16 }
    }

    fn plus(self, other: Self) -> Self {
        Self { ticks: self.ticks + other.ticks, noise: self.noise + other.noise }
    }
}

/// A label without repeats, as it arrives at `item`.
#[derive(Clone, Copy)]
struct ElementaryLabel<R: Resources, const W: usize> {
    label: Label<R, W>,
    item: Item,
    main: u32,
    previous: u32,
    rank: Rank,
    /// The reduced costs of its arcs alone.
    arc_costs: i64,
    /// A hash of the items before `item`.
    key: u64,
    /// An earlier half with the same key and item, or zero.
    rival: u32,
}

impl<R: Resources, const W: usize> ElementaryLabel<R, W> {
    /// Given that both cover the same items.
    fn beats(&self, other: &Self) -> bool {
        self.rank < other.rank
            && self.arc_costs <= other.arc_costs
            && self.main <= other.main
            && R::Secondary::dominates(self.label.secondary, other.label.secondary)
    }
}

/// The labels from one end. The first is the empty one.
struct ElementaryLabels<R: Resources, const W: usize> {
    labels: Vec<ElementaryLabel<R, W>>,
    /// For each half, `words` words with a bit for each item before its last.
    covered: Vec<u64>,
    words: usize,
}

impl<R: Resources, const W: usize> ElementaryLabels<R, W> {
    fn covered(&self, half: u32) -> &[u64] {
        &self.covered[half as usize * self.words..][..self.words]
    }

    /// From the last to the first.
    fn items(&self, half: u32) -> impl Iterator<Item = Item> {
        let previous = |half: &&ElementaryLabel<R, W>| Some(&self.labels[half.previous as usize]);
        std::iter::successors(Some(&self.labels[half as usize]), previous)
            .map(|half| half.item)
            .take_while(|&item| item != NO_ITEM)
    }

    /// The labels from `first` on along their rivals that have `covered` these items.
    fn rivals(
        &self,
        first: u32,
        covered: &[u64],
    ) -> impl Iterator<Item = (u32, &ElementaryLabel<R, W>)> {
        std::iter::successors(Some(first), |&half| Some(self.labels[half as usize].rival))
            .take_while(|&half| half != 0)
            .filter(move |&half| self.covered(half) == covered)
            .map(|half| (half, &self.labels[half as usize]))
    }

    fn by_location(&self, locations: usize) -> Vec<LabelIndex<R, W>> {
        let mut lists = vec![Vec::new(); locations];
        for (number, &ElementaryLabel { label, item, main, .. }) in (0..).zip(&self.labels).skip(1)
        {
            lists[item].push(IndexedLabel { label, main, number });
        }
        let index = |mut labels: Vec<IndexedLabel<R, W>>| {
            labels.sort_by_key(|indexed| indexed.main);
            let opens = labels.first().map_or(0, |indexed| indexed.main);
            LabelIndex::new(labels, opens)
        };
        lists.into_iter().map(index).collect()
    }
}

/// The cheapest known order of one set of items.
struct Route {
    rank: Rank,
    forward: u32,
    backward: u32,
}

impl Route {
    fn items<R: Resources, const W: usize>(
        &self,
        forward: &ElementaryLabels<R, W>,
        backward: &ElementaryLabels<R, W>,
    ) -> Vec<Item> {
        let mut items: Vec<_> = forward.items(self.forward).collect();
        items.reverse();
        items.extend(backward.items(self.backward).skip(1));
        items
    }

    /// Whether the two take the same arcs.
    fn is_like<R: Resources, const W: usize>(
        &self,
        other: &Self,
        ends: (&ElementaryLabels<R, W>, &ElementaryLabels<R, W>),
    ) -> bool {
        let [own, other] = [self, other].map(|route| route.items(ends.0, ends.1));
        own == other || own.iter().eq(other.iter().rev())
    }
}

impl<R: Resources, const W: usize> Pricing<'_, R, W> {
    /// `reach` has the labels that a path within the slack needs, by direction and location.
    /// Returns the items and the ticks of each route.
    pub fn enumerate(
        &self,
        reach: &[Vec<LabelIndex<R, W>>],
        windows: &[Windows],
        allowance: &mut Allowance,
    ) -> Result<impl Iterator<Item = (Vec<Item>, i64)> + use<R, W>, Abort> {
        let mut ends = Vec::new();
        for (&direction, opposite) in self.diagram.directions().iter().zip(reach.iter().rev()) {
            let completions = Completions { opposite, slack: allowance.fixing.slack };
            let windows = &windows[direction as usize];
            ends.push(self.labels((direction, windows), &completions, allowance)?);
        }
        let last = ends.len() - 1;
        let routes = self.routes(&ends[0], &ends[last], allowance)?.into_iter();
        Ok(routes.map(move |route| (route.items(&ends[0], &ends[last]), route.rank.ticks)))
    }

    fn labels(
        &self,
        (direction, windows): (Direction, &Windows),
        completions: &Completions<R, W>,
        allowance: &mut Allowance,
    ) -> Result<ElementaryLabels<R, W>, Abort> {
        let (diagram, items) = (self.diagram, self.prices.items());
        let horizon = diagram.capacity / 2;
        // A half that has beaten a later one may take an arc sooner than any path of interest.
        let arcs_to = if diagram.timed { u32::MAX } else { horizon };
        let (windows, targets, memoryless, is_exact) = (Some(windows), 0..items, true, true);
        let selection = Selection {
            direction,
            windows,
            targets,
            horizon: arcs_to,
            memoryless,
            is_sparse: false,
            is_exact,
        };
        let arcs = Arcs::new(self, selection);
        let (main, previous, rank, arc_costs, key, rival) = Default::default();
        let (label, item) = (Label::blank(0), NO_ITEM);
        let empty = ElementaryLabel { label, item, main, previous, rank, arc_costs, key, rival };
        let words = (items + 1).div_ceil(64);
        let mut all = ElementaryLabels { labels: vec![empty], covered: vec![0; words], words };
        let (mut queue, mut due, mut work) = (BucketQueue::default(), Vec::new(), 0);
        let mut rivals = FxHashMap::default();
        queue.push(0, 0);
        while let Some(main) = queue.first() {
            queue.take(main, &mut due);
            if !diagram.timed {
                rivals.clear();
            }
            for &previous in &due {
                allowance.check(all.labels.len(), work)?;
                let ElementaryLabel { label, item: tail, rank, arc_costs, key, .. } =
                    all.labels[previous as usize];
                let mut covered = all.covered(previous).to_vec();
                let (mut label, mut key) = (label, key);
                if tail != NO_ITEM {
                    covered[tail / 64] |= 1 << (tail % 64);
                    (label, key) = (self.visit(tail, label), key ^ item_key(tail));
                }
                for arc in arcs.from(tail, true).iter().filter(|arc| main <= arc.latest) {
                    let is_admitted = arc.admits(&label, main);
                    let (item, main) =
                        (diagram.layout.order[arc.target as usize], arc.arrival(main));
                    work += 4;
                    // Only the first half of a path is joined beyond the middle.
                    if direction == Direction::Backward && tail != NO_ITEM && main > horizon {
                        continue;
                    }
                    if covered[item / 64] & 1 << (item % 64) != 0
                        || !is_admitted
                        || label.cost + arc.cost >= completions.ceiling(self, (item, main))
                    {
                        continue;
                    }
                    let (label, arc_costs) = (arc.extend(&label), arc_costs + arc.cost);
                    let ticks = diagram.ticks(direction, tail, item);
                    let rank = rank.plus(Rank::of_arc(tail, item, ticks));
                    let rival = rivals.get(&(key, item)).copied().unwrap_or(0);
                    let half = ElementaryLabel {
                        label,
                        item,
                        main,
                        previous,
                        rank,
                        arc_costs,
                        key,
                        rival,
                    };
                    if all.rivals(rival, &covered).any(|(_, other)| other.beats(&half))
                        || !completions.exist(self, (item, main), label, &mut work)
                    {
                        continue;
                    }
                    // One with the same main resource has not left yet, and keeps its place in the
                    // queue.
                    let is_beaten =
                        |other: &ElementaryLabel<R, W>| other.main == main && half.beats(other);
                    let beaten = all.rivals(rival, &covered).find(|(_, other)| is_beaten(other));
                    if let Some((number, &ElementaryLabel { rival, .. })) = beaten {
                        all.labels[number as usize] = ElementaryLabel { rival, ..half };
                        continue;
                    }
                    rivals.insert((key, item), all.labels.len() as u32);
                    if main + diagram.weights[item] <= horizon {
                        queue.push(main + diagram.weights[item], all.labels.len() as u32);
                    }
                    all.labels.push(half);
                    all.covered.extend(&covered);
                }
            }
        }
        Ok(all)
    }

    /// Joins each path where its main resource first passes half the capacity, or else at its end.
    fn routes(
        &self,
        forward: &ElementaryLabels<R, W>,
        backward: &ElementaryLabels<R, W>,
        allowance: &mut Allowance,
    ) -> Result<Vec<Route>, Abort> {
        let opposite = backward.by_location(self.cuts.len());
        let (capacity, slack) = (self.diagram.capacity, allowance.fixing.slack);
        let mut cheapest: FxHashMap<Box<[u64]>, Route> = FxHashMap::default();
        let (mut covered, mut work) = (vec![0; forward.words], 0);
        for (number, first) in (0..).zip(&forward.labels).skip(1) {
            allowance.check(cheapest.len(), work)?;
            let (item, main) = (first.item, first.main + self.diagram.weights[first.item]);
            let last_edge = self.diagram.travel_time(Direction::Backward, (NO_ITEM, item));
            let at_end = last_edge.max(self.diagram.time_window(Direction::Backward, item)[0]);
            let is_light = main <= capacity / 2;
            let room = if is_light { at_end.min(capacity - main) } else { capacity - main };
            let visited = self.visit(item, first.label);
            let ceiling = slack + 1 + self.prices.of_path() - visited.cost;
            let (mut joined, mut is_tied) = (0, false);
            work += opposite[item].scan(room, ceiling, |second| {
                let sets = forward.covered(number).iter().zip(backward.covered(second.number));
                if self.join(item, &visited, &second.label).is_some_and(|c| c <= slack)
                    && sets.clone().all(|(a, b)| a & b == 0)
                {
                    joined += 1;
                    covered.iter_mut().zip(sets).for_each(|(word, (a, b))| *word = a | b);
                    covered[item / 64] |= 1 << (item % 64);
                    let rank = first.rank.plus(backward.labels[second.number as usize].rank);
                    let route = Route { rank, forward: number, backward: second.number };
                    match cheapest.get_mut(&covered[..]) {
                        Some(known) if known.rank < rank => {}
                        Some(known) if known.rank == rank => {
                            is_tied |= !known.is_like(&route, (forward, backward));
                        }
                        Some(known) => *known = route,
                        None => drop(cheapest.insert(covered[..].into(), route)),
                    }
                }
                ceiling
            });
            work += 80 * joined;
            if is_tied {
                return Err(Abort::GaveUp);
            }
        }
        Ok(cheapest.into_values().collect())
    }
}
