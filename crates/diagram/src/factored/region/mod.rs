//! The labelling loop, on the share of the locations that one thread has.
//!
//! Labels leave in order of their main resource, a *bucket* at a time. Dominance needs them to
//! arrive in that order too, so where arcs take time a label waits on its arc for its bucket.
//! Where times are so fine that few labels share one, a bucket spans up to the shortest service.

mod dominance;
mod extension;

use colim_core::{Item, Limits, NO_ITEM, Stop};

use super::arcs::{Arcs, Selection};
use super::deferred::DeferredArcs;
use super::direction::Direction;
use super::dominance_bounds::{DominanceBounds, ParetoFront};
use super::front::Fronts;
use super::label_index::{Completions, IndexedLabel, LabelIndex};
use super::min_plus::MemorylessArcs;
use super::pricing::{Label, LabelId, NO_COST, Pricing};
use super::queue::BucketQueue;
use super::resources::{Resource, Resources};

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
            best: vec![OpenLabel::from_depot(); pricing.locations()],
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
