//! The labels without repeats from one end, of which [enumeration](super::enumeration) joins routes.

use colim_core::{Item, NO_ITEM, item_key};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::allowance::{Allowance, Need};
use super::arcs::{Arcs, Selection};
use super::direction::Direction;
use super::label_index::{Completions, IndexedLabel, LabelIndex};
use super::pricing::{Abort, Label, Pricing};
use super::queue::BucketQueue;
use super::resources::{Resource, Resources};
use crate::refinement::Windows;

/// The labels that are extended together take about so many arcs: few in a debug build, so that
/// small tests have rivals in different batches.
const ARCS_PER_BATCH: usize = if cfg!(debug_assertions) { 1 << 9 } else { 1 << 18 };
/// Fewer labels or candidates than this are not worth another thread.
const MIN_TASK: usize = 64;

/// The cost in ticks, and a sum over the arcs that breaks ties.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub ticks: i64,
    noise: u64,
}

impl Rank {
    /// The format of certificates fixes the noise.
    fn of_arc(tail: Item, head: Item, ticks: i64) -> Self {
        let edge = (tail.min(head) << 16 | tail.max(head)) as u64;
        let mix = |bits: u64, _| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self { ticks, noise: (0..3).fold(edge, mix) >> 16 }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { ticks: self.ticks + other.ticks, noise: self.noise + other.noise }
    }
}

/// A label without repeats, as it arrives at `item`.
#[derive(Clone, Copy)]
pub(super) struct ElementaryLabel<R: Resources, const W: usize> {
    label: Label<R, W>,
    item: Item,
    main: u32,
    previous: u32,
    pub rank: Rank,
    /// The reduced costs of its arcs alone.
    arc_costs: i64,
    /// A hash of its items.
    pub key: u64,
    /// An earlier label with the same key and item, or zero.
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

/// A label on an arc. In their order, rivals are neighbours, with the cheapest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    head: u32,
    key: u64,
    rank: Rank,
    /// In its batch.
    position: u32,
    arc: u32,
}

/// The first is the empty one.
pub(super) struct ElementaryLabels<R: Resources, const W: usize> {
    pub labels: Vec<ElementaryLabel<R, W>>,
    /// For each label, `words` words with a bit for each of its items.
    covered: Vec<u64>,
    words: usize,
    /// The item and the previous one of each label again, where far more fit in the cache.
    steps: Vec<(u32, u32)>,
}

impl<R: Resources, const W: usize> ElementaryLabels<R, W> {
    pub fn covered(&self, number: u32) -> &[u64] {
        &self.covered[number as usize * self.words..][..self.words]
    }

    /// From the last to the first.
    pub fn items(&self, number: u32) -> impl Iterator<Item = Item> {
        let step = |number: u32| Some(self.steps[number as usize]);
        std::iter::successors(step(number), move |&(_, previous)| step(previous))
            .map(|(item, _)| item as Item)
            .take_while(|&item| item != NO_ITEM)
    }

    /// Whether two labels at the same item cover the same ones.
    fn are_rivals(&self, a: &ElementaryLabel<R, W>, b: &ElementaryLabel<R, W>) -> bool {
        self.covered(a.previous).iter().eq(self.covered(b.previous))
    }

    /// The stored rivals of a `new` label.
    fn rivals(
        &self,
        new: &ElementaryLabel<R, W>,
    ) -> impl Iterator<Item = (u32, &ElementaryLabel<R, W>)> {
        std::iter::successors(Some(new.rival), |&number| Some(self.labels[number as usize].rival))
            .take_while(|&number| number != 0)
            .map(|number| (number, &self.labels[number as usize]))
            .filter(move |(_, other)| self.are_rivals(new, other))
    }

    fn push(&mut self, new: ElementaryLabel<R, W>) {
        let (from, to) = (new.previous as usize * self.words, self.covered.len());
        self.covered.extend_from_within(from..from + self.words);
        self.covered[to + new.item / 64] |= 1 << (new.item % 64);
        self.steps.push((new.item as u32, new.previous));
        self.labels.push(new);
    }

    pub fn by_location(&self, pricing: &Pricing<R, W>) -> Vec<LabelIndex<R, W>> {
        let mut lists = vec![Vec::new(); pricing.locations()];
        (0..).zip(&self.labels).skip(1).for_each(|(number, own)| lists[own.item].push(number));
        let indexed = |number: u32| {
            let ElementaryLabel { label, main, .. } = self.labels[number as usize];
            IndexedLabel { label, main, number }
        };
        let index = |numbers: Vec<u32>| {
            let mut labels: Vec<_> = numbers.into_iter().map(indexed).collect();
            labels.sort_by_key(|indexed| indexed.main);
            let opens = labels.first().map_or(0, |indexed| indexed.main);
            LabelIndex::new(labels, opens).with_keys(pricing)
        };
        lists.into_par_iter().map(index).collect()
    }
}

/// Labels that leave with the same `main` resource, each with its number.
struct Batch<R: Resources, const W: usize> {
    main: u32,
    leaving: Vec<(u32, Label<R, W>)>,
}

struct Extension<'a, R: Resources, const W: usize> {
    pricing: &'a Pricing<'a, R, W>,
    direction: Direction,
    arcs: Arcs<R, W>,
    completions: &'a Completions<'a, R, W>,
    allowance: &'a Allowance<'a>,
    all: ElementaryLabels<R, W>,
    queue: BucketQueue,
    /// By key and item: the latest label, as long as a rival may come.
    latest: FxHashMap<(u64, Item), u32>,
}

impl<R: Resources, const W: usize> Pricing<'_, R, W> {
    /// Those that leave within half the capacity, and that have `completions`.
    pub fn elementary_labels(
        &self,
        (direction, windows): (Direction, &Windows),
        completions: &Completions<R, W>,
        allowance: &Allowance,
    ) -> Result<ElementaryLabels<R, W>, Abort> {
        let (diagram, items) = (self.diagram, self.prices.items());
        let selection = Selection {
            direction,
            windows: Some(windows),
            targets: 0..items,
            // A label that has beaten a later one may take an arc sooner than any path of interest.
            horizon: if diagram.timed { u32::MAX } else { diagram.capacity / 2 },
            memoryless: true,
            is_sparse: false,
            most_tried: usize::MAX,
            is_exact: true,
        };
        let (main, previous, rank, arc_costs, key, rival) = Default::default();
        let (label, item) = (Label::blank(0), NO_ITEM);
        let empty = ElementaryLabel { label, item, main, previous, rank, arc_costs, key, rival };
        let (words, steps) = ((items + 1).div_ceil(64), vec![(NO_ITEM as u32, 0)]);
        let extension = Extension {
            pricing: self,
            direction,
            arcs: Arcs::new(self, selection),
            completions,
            allowance,
            all: ElementaryLabels { labels: vec![empty], covered: vec![0; words], words, steps },
            queue: BucketQueue::default(),
            latest: FxHashMap::default(),
        };
        extension.run()
    }
}

impl<R: Resources, const W: usize> Extension<'_, R, W> {
    fn run(mut self) -> Result<ElementaryLabels<R, W>, Abort> {
        let is_timed = self.pricing.diagram.timed;
        let size = ARCS_PER_BATCH / (self.arcs.all.len() / self.pricing.locations() + 1) + 1;
        let mut due = Vec::new();
        self.queue.push(0, 0);
        while let Some(main) = self.queue.first() {
            self.queue.take(main, &mut due);
            if !is_timed {
                self.latest.clear();
            }
            let first_new = self.all.labels.len() as u32;
            for numbers in due.chunks(size) {
                let batch = self.batch(main, numbers);
                for new in self.survivors(&batch, &self.candidates(&batch)?)? {
                    self.store(new, (main, first_new), is_timed || due.len() > size);
                }
                self.allowance.hold(Need::Labels, self.all.labels.len())?;
            }
        }
        Ok(self.all)
    }

    fn batch(&self, main: u32, numbers: &[u32]) -> Batch<R, W> {
        let leave = |&number: &u32| {
            let ElementaryLabel { label, item, .. } = self.all.labels[number as usize];
            (number, if item == NO_ITEM { label } else { self.pricing.visit(item, label) })
        };
        Batch { main, leaving: numbers.par_iter().with_min_len(4 * MIN_TASK).map(leave).collect() }
    }

    /// The extensions that repeat no item and keep within the completion bounds, sorted.
    fn candidates(&self, batch: &Batch<R, W>) -> Result<Vec<Candidate>, Abort> {
        let extend = |(chunk, leaving): (usize, &[(u32, Label<R, W>)])| {
            let (mut found, mut arcs) = (Vec::new(), 0);
            for (position, from) in ((chunk * MIN_TASK) as u32..).zip(leaving) {
                arcs += self.extend((position, batch.main), from, &mut found);
            }
            self.allowance.spend(4 * arcs as u64).map(|()| found)
        };
        let found: Result<Vec<_>, _> =
            batch.leaving.par_chunks(MIN_TASK).enumerate().map(extend).collect();
        let mut candidates = found?.concat();
        candidates.par_sort_unstable();
        Ok(candidates)
    }

    /// Returns how many arcs it has tried.
    fn extend(
        &self,
        (position, main): (u32, u32),
        (number, label): &(u32, Label<R, W>),
        found: &mut Vec<Candidate>,
    ) -> usize {
        let (diagram, covered) = (self.pricing.diagram, self.all.covered(*number));
        let ElementaryLabel { item: tail, rank, key, .. } = self.all.labels[*number as usize];
        // Only the first half of a path is joined beyond the middle.
        let is_second_half = self.direction == Direction::Backward && tail != NO_ITEM;
        let latest = if is_second_half { diagram.capacity / 2 } else { u32::MAX };
        let numbers = self.arcs.numbers(tail, true);
        let arcs = (numbers.start as u32..).zip(&self.arcs.all[numbers.clone()]);
        for (number, arc) in arcs.filter(|(_, arc)| arc.admits(label, main)) {
            let (head, main) = (diagram.layout.order[arc.target as usize], arc.arrival(main));
            if main <= latest
                && covered[head / 64] & 1 << (head % 64) == 0
                && label.cost + arc.cost < self.completions.ceiling(self.pricing, (head, main))
                && self.pricing.may_finish(self.direction, (head, main), &arc.extend(label))
            {
                let ticks = diagram.ticks(self.direction, tail, head);
                let (key, rank) =
                    (key ^ item_key(head), rank.plus(Rank::of_arc(tail, head, ticks)));
                found.push(Candidate { head: head as u32, key, rank, position, arc: number });
            }
        }
        numbers.len()
    }

    /// The labels of the `candidates` that no rival beats, and that can be completed.
    fn survivors(
        &self,
        batch: &Batch<R, W>,
        candidates: &[Candidate],
    ) -> Result<Vec<ElementaryLabel<R, W>>, Abort> {
        let sift = |groups: &[&[Candidate]]| {
            let (mut kept, mut work) = (Vec::<ElementaryLabel<R, W>>::new(), 0);
            for group in groups {
                let first = kept.len();
                for new in group.iter().map(|candidate| self.label(batch, candidate)) {
                    let mut earlier = kept[first..].iter();
                    let is_beaten = earlier
                        .any(|own| own.beats(&new) && self.all.are_rivals(own, &new))
                        || self.all.rivals(&new).any(|(_, other)| other.beats(&new));
                    let at = (new.item, new.main);
                    if !is_beaten && self.completions.exist(self.pricing, at, new.label, &mut work)
                    {
                        kept.push(new);
                    }
                }
            }
            self.allowance.spend(work).map(|()| kept)
        };
        let groups: Vec<_> =
            candidates.chunk_by(|a, b| (a.head, a.key) == (b.head, b.key)).collect();
        Ok(groups.par_chunks(MIN_TASK).map(sift).collect::<Result<Vec<_>, _>>()?.concat())
    }

    #[inline]
    fn label(&self, batch: &Batch<R, W>, candidate: &Candidate) -> ElementaryLabel<R, W> {
        let &Candidate { head, key, rank, position, arc } = candidate;
        let (previous, label) = &batch.leaving[position as usize];
        let (arc, item) = (&self.arcs.all[arc as usize], head as Item);
        ElementaryLabel {
            label: arc.extend(label),
            item,
            main: arc.arrival(batch.main),
            previous: *previous,
            rank,
            arc_costs: self.all.labels[*previous as usize].arc_costs + arc.cost,
            key,
            rival: self.latest.get(&(key, item)).copied().unwrap_or(0),
        }
    }

    /// Keeps a label from the bucket `main`, whose first new label has the number `first_new`.
    fn store(
        &mut self,
        mut new: ElementaryLabel<R, W>,
        (main, first_new): (u32, u32),
        may_get_rivals: bool,
    ) {
        let (diagram, number) = (self.pricing.diagram, self.all.labels.len() as u32);
        let leaves = new.main + diagram.weights[new.item];
        // A rival that has not left yet gives up its place in the queue.
        let gives_way = |&(number, other): &(u32, &ElementaryLabel<R, W>)| {
            other.main == new.main && (leaves > main || number >= first_new) && new.beats(other)
        };
        let beaten = self.all.rivals(&new).find(gives_way);
        if let Some((number, &ElementaryLabel { rival, .. })) = beaten {
            self.all.labels[number as usize] = ElementaryLabel { rival, ..new };
            self.all.steps[number as usize].1 = new.previous;
            return;
        }
        if may_get_rivals {
            new.rival = self.latest.insert((new.key, new.item), number).unwrap_or(0);
        }
        if leaves <= diagram.capacity / 2 {
            self.queue.push(leaves, number);
        }
        self.all.push(new);
    }
}
