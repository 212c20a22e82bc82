//! The labelling loop, on the share of the locations that one thread has.
//!
//! Labels leave in order of their main resource, a *bucket* at a time. Dominance needs them to
//! arrive in that order too, so where arcs take time a label waits on its arc for its bucket.
//! Where times are so fine that few labels share one, a bucket spans up to the shortest service.

use std::cmp::Reverse;

use colim_core::{Item, Limits, NO_ITEM, Stop};
use pulp::{Simd, WithSimd};

use super::arcs::{Arcs, Selection};
use super::deferred::{DeferredArcs, Departure};
use super::direction::Direction;
use super::dominance_bounds::{DominanceBounds, ParetoFront};
use super::front::{Entry, Fronts};
use super::label_index::{Completions, IndexedLabel, LabelIndex};
use super::min_plus::MemorylessArcs;
use super::pricing::{Abort, Label, LabelId, MAX_COST, NO_COST, Pricing};
use super::queue::BucketQueue;
use super::resources::{MainResource, Resource, Resources, UNRANKED};

/// Keeps the numbers of the labels at a location well within 32 bits.
const MAX_LABELS: usize = 1 << 30;
/// How often over the whole capacity the completion bounds are looked at.
const TIGHTENINGS: u32 = 64;

/// How far a labelling goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// The most of the main resource with which a label will leave a location.
    pub horizon: u32,
    pub max_work: u64,
}

/// The labels that leave with one amount of the main resource, or within its [span](super::Factored::span).
pub(super) struct Bucket<'a, R: Resources, const W: usize> {
    /// The most that they have.
    pub main: u32,
    pub labels: &'a [OpenLabel<R, W>],
    /// If given, labels that it cannot complete are dropped.
    pub completions: Option<&'a Completions<'a, R, W>>,
    pub limits: &'a Limits,
}

/// A label as it has arrived at a location.
#[derive(Clone, Copy)]
struct StoredLabel<R: Resources, const W: usize> {
    label: Label<R, W>,
    main: u32,
    parent_number: u32,
    parent_item: u16,
    depth: u16,
    dominated: bool,
}

/// A label as it leaves a location.
#[derive(Clone, Copy)]
pub(super) struct OpenLabel<R: Resources, const W: usize> {
    label: Label<R, W>,
    pub main: u32,
    item: u16,
    number: u32,
    depth: u16,
    /// Whether no earlier one from its location is as good once both have forgotten everything.
    /// Only then does it take the memoryless arcs.
    is_best: bool,
}

impl<R: Resources, const W: usize> OpenLabel<R, W> {
    pub fn from_depot() -> Self {
        Self {
            label: Label::blank(0),
            main: 0,
            item: NO_ITEM as u16,
            number: 0,
            depth: 0,
            is_best: true,
        }
    }
}

/// What a region knows of one of its locations.
struct Target<R: Resources, const W: usize> {
    item: Item,
    weight: u32,
    /// The least of the main resource on arrival.
    opens: u32,
    fronts: Fronts<R, W>,
    /// Of the labels that have left: the least cost or, at a critical location, the Pareto front.
    cheapest: i64,
    pareto: Option<ParetoFront>,
    /// The same for those that have no rank, without their memories and their cuts.
    unranked: Fronts<R, 0>,
    /// In order of their main resource, which is also the order in which they leave.
    labels: Vec<StoredLabel<R, W>>,
    /// The most of the main resource so far, and the first label that has it.
    latest: Option<(u32, u32)>,
    departed: usize,
}

pub(super) struct Region<'a, R: Resources, const W: usize> {
    pricing: &'a Pricing<'a, R, W>,
    direction: Direction,
    plan: Plan,
    targets: Vec<Target<R, W>>,
    bounds: DominanceBounds,
    /// The targets that have labels to leave.
    queue: BucketQueue,
    due: Vec<u32>,
    /// The labels that leave in the bucket `ready_at`, which has left the queue.
    ready: Vec<OpenLabel<R, W>>,
    ready_at: u32,
    /// The labels that wait on an arc: their main resource at its head, a position in `travelling`,
    /// and the number of the arc.
    arriving: BucketQueue<(u32, u32, u32)>,
    arriving_now: Vec<(u32, u32, u32)>,
    travelling: Vec<OpenLabel<R, W>>,
    /// The arcs that one label may take.
    open: Vec<u32>,
    /// Until fixing has listed them, the memoryless arcs are one of these.
    deferred: Option<Box<DeferredArcs>>,
    memoryless: Option<MemorylessArcs>,
    memoryless_arrivals: Vec<(usize, Item, i64)>,
    /// By location: the label that takes those arcs.
    best: Vec<OpenLabel<R, W>>,
    /// The bucket in which completion bounds are next looked at.
    tighten_at: u32,
    pub work: u64,
}

impl<'a, R: Resources, const W: usize> Region<'a, R, W> {
    pub fn new(
        pricing: &'a Pricing<'a, R, W>,
        plan: Plan,
        (selection, arcs): (&Selection, &Arcs<R, W>),
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let (diagram, places) = (pricing.diagram, selection.targets.clone());
        let target = |&item: &Item| Target {
            item,
            weight: diagram.weights[item],
            opens: diagram.time_window(selection.direction, item)[0],
            fronts: Fronts::EMPTY,
            cheapest: NO_COST,
            pareto: diagram.critical.carries(item).then(ParetoFront::default),
            unranked: Fronts::EMPTY,
            labels: Vec::new(),
            latest: None,
            departed: 0,
        };
        let is_complete = selection.windows.is_none() && !places.is_empty();
        let deferred = (is_complete && !diagram.is_plain()).then(|| {
            DeferredArcs::new(pricing, (selection.direction, places.clone()), arcs, limits)
        });
        Ok(Self {
            pricing,
            direction: selection.direction,
            plan,
            targets: diagram.layout.order[places.clone()].iter().map(target).collect(),
            bounds: DominanceBounds::new(places.len(), R::Secondary::max_rank(diagram)),
            queue: BucketQueue::default(),
            due: Vec::new(),
            ready: Vec::new(),
            ready_at: 0,
            arriving: BucketQueue::default(),
            arriving_now: Vec::new(),
            travelling: Vec::new(),
            open: vec![0; places.len() + 1],
            deferred: deferred.transpose()?.map(Box::new),
            memoryless: (is_complete && diagram.is_plain())
                .then(|| MemorylessArcs::new(pricing, selection.direction, places)),
            memoryless_arrivals: Vec::new(),
            best: vec![OpenLabel::from_depot(); pricing.cuts.len()],
            tighten_at: 0,
            work: 0,
        })
    }

    /// The first bucket in which a label has yet to leave or to arrive.
    pub fn next_bucket(&self) -> Option<u32> {
        let ready = (!self.ready.is_empty()).then_some(self.ready_at);
        let deferred = || {
            self.deferred
                .as_ref()
                .and_then(|arcs| Some(arcs.next_bucket()? | self.pricing.diagram.span))
        };
        ready.or_else(|| {
            [self.queue.first(), self.arriving.first(), deferred()].into_iter().flatten().min()
        })
    }

    /// Adds the labels that leave in the bucket `main` to `labels`.
    pub fn depart(&mut self, main: u32, labels: &mut Vec<OpenLabel<R, W>>) -> Result<(), Abort> {
        self.prepare(main)?;
        labels.append(&mut self.ready);
        Ok(())
    }

    /// Gets the labels of the bucket `main` ready, unless they are. All earlier ones must have
    /// left.
    pub fn prepare(&mut self, main: u32) -> Result<(), Abort> {
        self.queue.take(main, &mut self.due);
        self.ready_at = main;
        let max_depth = self.pricing.max_depth();
        for &number in &self.due {
            let target = &mut self.targets[number as usize];
            let (item, mut cheapest) = (target.item as u16, None::<usize>);
            while let Some(stored) = target.labels.get(target.departed)
                && let main = stored.main + target.weight
                && main <= self.ready_at
            {
                let number = target.departed as u32;
                target.departed += 1;
                if stored.dominated {
                    continue;
                }
                let (label, depth) = (self.pricing.visit(target.item, stored.label), stored.depth);
                if label.cost.abs() >= MAX_COST || target.labels.len() > MAX_LABELS {
                    return Err(Abort::GaveUp);
                } else if depth >= max_depth {
                    return Err(Abort::Runaway(LabelId { item, number }, Vec::new()));
                }
                let mut is_best = false;
                if let Some(pareto) = &mut target.pareto {
                    is_best = pareto.is_improved_by(label.ranks(), label.cost);
                    if is_best && label.ranks()[1] == UNRANKED {
                        let front = target.unranked.of(self.pricing.key(&label));
                        is_best = front.is_improved_by(label.cost, label.secondary, &mut self.work);
                    }
                } else if label.cost < target.cheapest {
                    let rival = cheapest
                        .replace(self.ready.len())
                        .filter(|&at| self.ready[at].main == main);
                    rival.into_iter().for_each(|at| self.ready[at].is_best = false);
                    (target.cheapest, is_best) = (label.cost, true);
                }
                self.ready.push(OpenLabel { label, main, item, number, depth, is_best });
            }
        }
        Ok(())
    }

    /// Extends the labels of a bucket along every arc into this region.
    pub fn extend(&mut self, bucket: &Bucket<R, W>, arcs: &mut Arcs<R, W>) -> Result<(), Abort> {
        struct Extend<'r, 'a, R: Resources, const W: usize>(
            &'r mut Region<'a, R, W>,
            &'r Bucket<'r, R, W>,
            &'r mut Arcs<R, W>,
        );
        impl<R: Resources, const W: usize> WithSimd for Extend<'_, '_, R, W> {
            type Output = Result<(), Abort>;

            #[inline(always)]
            fn with_simd<S: Simd>(self, _: S) -> Self::Output {
                self.0.extend_all(self.1, self.2)
            }
        }
        self.pricing.diagram.arch.dispatch(Extend(self, bucket, arcs))
    }

    /// Inlined with all that it calls, so that it is compiled for each instruction set.
    #[inline(always)]
    fn extend_all(&mut self, bucket: &Bucket<R, W>, arcs: &mut Arcs<R, W>) -> Result<(), Abort> {
        if let Some(completions) = bucket.completions.filter(|_| bucket.main >= self.tighten_at) {
            self.tighten(bucket.main - self.pricing.diagram.span, completions);
        }
        if bucket.main > 0 {
            self.take_memoryless_arcs(bucket, arcs)?;
        }
        for labels in bucket.labels.chunks(512) {
            for label in labels {
                self.extend_one(label, bucket, arcs);
            }
            self.check(bucket)?;
        }
        // Within a span, all arrivals have to be known before the first is inserted.
        for is_deferred_turn in [self.pricing.diagram.span > 0, self.pricing.diagram.span == 0] {
            match is_deferred_turn {
                _ if !R::Main::GROWS_ON_ARCS => {}
                true => self.take_deferred_arcs(bucket, arcs)?,
                false => self.end_travels(bucket, arcs)?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn extend_one(&mut self, from: &OpenLabel<R, W>, bucket: &Bucket<R, W>, arcs: &Arcs<R, W>) {
        let numbers = arcs.numbers(from.item.into(), from.is_best);
        if numbers.is_empty() {
            return;
        }
        self.work += 60 + (3 + u64::from(R::Main::GROWS_ON_ARCS)) * numbers.len() as u64;
        // Most arcs fail, and at random, so they are sifted without a branch.
        let mut count = 0;
        for (number, arc) in (numbers.start as u32..).zip(&arcs.all[numbers]) {
            let label = arc.extend(&from.label);
            let bound = self.bounds.get(arc.target as usize, label.ranks()[0]);
            self.open[count] = number;
            count += usize::from((label.cost < bound) & arc.admits(&from.label, from.main));
        }
        let position = self.travelling.len();
        for place in 0..count {
            self.follow((from, position), self.open[place], bucket, arcs);
        }
    }

    /// Sends a label along the arc with this `number`. If it has to wait
    /// there, it is at `position` among those that travel, or will be.
    #[inline(always)]
    fn follow(
        &mut self,
        (from, position): (&OpenLabel<R, W>, usize),
        number: u32,
        bucket: &Bucket<R, W>,
        arcs: &Arcs<R, W>,
    ) {
        let arc = &arcs.all[number as usize];
        let (target, main) = (arc.target as usize, arc.arrival(from.main));
        let span = self.pricing.diagram.span;
        if R::Secondary::HAS_KEYS && !self.is_promising((target, main), arc.extend(&from.label)) {
            return;
        }
        // No label can reach the head sooner any more.
        if !R::Main::GROWS_ON_ARCS
            || main <= self.targets[target].opens
            || span == 0 && main <= bucket.main
        {
            self.insert((target, main), arc.extend(&from.label), from, bucket);
        } else if bucket.completions.is_none_or(|completions| {
            let at = (self.targets[target].item, main);
            from.label.cost + arc.cost < completions.ceiling(self.pricing, at)
        }) {
            if position == self.travelling.len() {
                self.travelling.push(*from);
            }
            self.arriving.push(main | span, (main, position as u32, number));
            self.work += 20;
        }
    }

    /// Stands in for the dominance bounds, which know no keys.
    #[inline(always)]
    fn is_promising(&mut self, (place, main): (usize, u32), label: Label<R, W>) -> bool {
        let target = &mut self.targets[place];
        self.work += 25;
        if !self.pricing.may_finish(self.direction, (target.item, main), &label) {
            return false;
        }
        let prices = &self.pricing.cuts[target.item].prices;
        let new =
            Entry { label, worst_cost: label.cost + label.cut_states.at_risk(prices), number: 0 };
        !target.fronts.of(self.pricing.key(&label)).dominates(&new, prices, &mut self.work)
    }

    /// Lets the best labels of this bucket and of earlier ones try the classes that are due.
    #[inline(always)]
    fn take_deferred_arcs(
        &mut self,
        bucket: &Bucket<R, W>,
        arcs: &mut Arcs<R, W>,
    ) -> Result<(), Abort> {
        let Some(mut deferred) = self.deferred.take() else { return Ok(()) };
        for from in bucket.labels.iter().filter(|from| from.is_best && from.main > 0) {
            let (cost, rank, tail) = (from.label.cost, from.label.ranks()[0], from.item.into());
            let position = self.travelling.len() as u32;
            deferred.depart(Departure { cost, main: from.main, rank, tail, position });
            self.travelling.push(*from);
        }
        let mut open = Vec::new();
        while let Some(Departure { main, position, .. }) =
            deferred.next_due((bucket.main, &self.bounds), (self.pricing, arcs), &mut open)
        {
            let from = self.travelling[position as usize];
            for &number in &open {
                let arc = &arcs.all[number as usize];
                let label = arc.extend(&from.label);
                if label.cost < self.bounds.get(arc.target as usize, label.ranks()[0])
                    && arc.admits(&from.label, main)
                {
                    self.follow((&from, position as usize), number, bucket, arcs);
                }
            }
        }
        self.work += std::mem::take(&mut deferred.work);
        self.deferred = Some(deferred);
        self.check(bucket)
    }

    /// Lets the dominance bounds dismiss the labels that cannot be completed from `main` on.
    fn tighten(&mut self, main: u32, completions: &Completions<R, W>) {
        for (place, target) in self.targets.iter().enumerate() {
            let ceiling = completions.ceiling(self.pricing, (target.item, main)).max(-MAX_COST);
            if ceiling < MAX_COST && self.bounds.lower(place, 0, ceiling) {
                self.memoryless.iter_mut().for_each(|arcs| arcs.set_ceiling(place, ceiling));
            }
        }
        self.tighten_at = main + self.pricing.diagram.capacity / TIGHTENINGS + 1;
        self.work += 10 * self.targets.len() as u64;
    }

    /// Inserts the labels that have waited on their arcs for this bucket.
    #[inline(always)]
    fn end_travels(&mut self, bucket: &Bucket<R, W>, arcs: &Arcs<R, W>) -> Result<(), Abort> {
        let mut arriving = std::mem::take(&mut self.arriving_now);
        self.arriving.take(bucket.main, &mut arriving);
        if self.pricing.diagram.span > 0 {
            arriving.sort_unstable_by_key(|&(main, position, _)| (Reverse(main), position));
            self.work += 15 * arriving.len() as u64;
        }
        for arriving in arriving.rchunks(4096) {
            // The latest to leave have served the most, and are the likeliest to dominate.
            for &(main, position, number) in arriving.iter().rev() {
                let (from, arc) = (&self.travelling[position as usize], &arcs.all[number as usize]);
                let (target, label) = (arc.target as usize, arc.extend(&from.label));
                if label.cost < self.bounds.get(target, label.ranks()[0]) {
                    self.insert((target, main), label, &from.clone(), bucket);
                }
            }
            self.check(bucket)?;
        }
        self.arriving_now = arriving;
        Ok(())
    }

    /// The fast case: all memoryless arcs at once, as a min-plus product.
    #[inline(always)]
    fn take_memoryless_arcs(
        &mut self,
        bucket: &Bucket<R, W>,
        arcs: &Arcs<R, W>,
    ) -> Result<(), Abort> {
        let Some(memoryless) = &mut self.memoryless else { return Ok(()) };
        let places = &self.pricing.diagram.layout.place;
        for from in bucket.labels.iter().filter(|from| from.is_best) {
            memoryless.depart(places[usize::from(from.item)], from.label.cost);
            self.best[usize::from(from.item)] = *from;
        }
        let mut arrivals = std::mem::take(&mut self.memoryless_arrivals);
        self.work += memoryless.relax(self.pricing, Some(arcs), &mut arrivals, bucket.limits)?;
        let room = self.pricing.diagram.capacity - bucket.main;
        for (target, tail, cost) in arrivals.drain(..) {
            if self.targets[target].weight <= room && cost < self.bounds.get(target, 0) {
                let from = self.best[tail];
                self.insert((target, bucket.main), Label::blank(cost), &from, bucket);
            }
        }
        self.memoryless_arrivals = arrivals;
        Ok(())
    }

    fn check(&self, bucket: &Bucket<R, W>) -> Result<(), Abort> {
        bucket.limits.check()?;
        if self.work > self.plan.max_work { Err(Abort::GaveUp) } else { Ok(()) }
    }

    /// Keeps a label that has arrived, unless it is dominated or cannot be completed.
    #[inline(always)]
    fn insert(
        &mut self,
        (place, main): (usize, u32),
        label: Label<R, W>,
        from: &OpenLabel<R, W>,
        bucket: &Bucket<R, W>,
    ) {
        let target = &mut self.targets[place];
        let is_hopeless = |completions: &Completions<R, W>| {
            !completions.exist(self.pricing, (target.item, main), label, &mut self.work)
        };
        if bucket.completions.is_some_and(is_hopeless) {
            return;
        }

        let prices = &self.pricing.cuts[target.item].prices;
        let number = target.labels.len() as u32;
        let new =
            Entry { label, worst_cost: label.cost + label.cut_states.at_risk(prices), number };
        self.work += 25 + 3 * W as u64;
        let front = target.fronts.of(self.pricing.key(&label));
        if front.dominates(&new, prices, &mut self.work) {
            return;
        }
        if target.latest.is_none_or(|(latest, _)| latest < main) {
            target.latest = Some((main, number));
            if main + target.weight <= self.plan.horizon {
                self.queue.push((main + target.weight) | self.pricing.diagram.span, place as u32);
            }
        }
        // The new label dominates only those that have as much of the main resource.
        let retire = |retired: Entry<R, W>| {
            if target.latest.is_some_and(|(_, first)| retired.number >= first) {
                target.labels[retired.number as usize].dominated = true;
            }
        };
        self.work += 110 + 10 * W as u64 + front.insert(&new, prices, retire);
        let rank = label.ranks()[1];
        if label.memory == 0 && self.bounds.lower(place, rank, new.worst_cost) && rank == 0 {
            self.memoryless.iter_mut().for_each(|arcs| arcs.set_ceiling(place, new.worst_cost));
        }
        let (parent_number, parent_item, depth) = (from.number, from.item, from.depth + 1);
        target.labels.push(StoredLabel {
            label,
            main,
            parent_number,
            parent_item,
            depth,
            dominated: false,
        });
    }

    /// The label that the one with this `number` at a target extends.
    pub fn parent(&self, target: usize, number: u32) -> LabelId {
        let stored = &self.targets[target].labels[number as usize];
        LabelId { item: stored.parent_item, number: stored.parent_number }
    }

    /// The labels at each location of the region, in the order of the layout.
    pub fn indexed(&self) -> Vec<LabelIndex<R, W>> {
        let at =
            |target: &Target<R, W>| {
                let live = (0..).zip(&target.labels).filter(|(_, stored)| !stored.dominated);
                let mut labels = Vec::with_capacity(live.clone().count());
                labels.extend(live.map(|(number, &StoredLabel { label, main, .. })| {
                    IndexedLabel { label, main, number }
                }));
                LabelIndex::new(labels, target.opens).with_keys(self.pricing)
            };
        self.targets.iter().map(at).collect()
    }
}
