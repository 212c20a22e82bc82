//! Labelling in one direction, with the locations shared out among threads.

use std::sync::{Mutex, PoisonError, RwLock};

use colim_core::{Item, Limits, NO_ITEM, Stop};
use rayon::prelude::*;

use super::arcs::{Arc, Arcs, Selection};
use super::deferred::DeferredArcs;
use super::direction::Direction;
use super::kernel::LANES;
use super::label_index::{Completions, LabelIndex};
use super::min_plus::MemorylessArcs;
use super::pricing::{Abort, LabelId, Pricing};
use super::region::{Bucket, OpenLabel, Plan, Region};
use super::resources::Resources;
use super::workers::Workers;

/// Fewer items than this do not keep a thread busy.
const MIN_REGION_ITEMS: usize = 64;
/// Under rank-1 cuts and after fixing, a few locations can have most of the labels. Each thread then
/// has this many regions, of any size, and helps with those of others.
const REGIONS_PER_THREAD: usize = 4;

impl<R: Resources, const W: usize> Pricing<'_, R, W> {
    /// The memory that the arcs of one direction need before any is priced, and if all are listed.
    pub fn bytes_of_arcs(&self, are_listed: bool) -> usize {
        let (diagram, items) = (self.diagram, self.prices.items());
        if diagram.is_plain() || !diagram.windows.is_empty() {
            MemorylessArcs::bytes(diagram.layout.tiles())
        } else if are_listed {
            (items * items).saturating_mul(size_of::<Arc<R, W>>())
        } else {
            DeferredArcs::bytes(items)
        }
    }
}

pub(super) struct Labelling<'a, R: Resources, const W: usize> {
    pricing: &'a Pricing<'a, R, W>,
    regions: Vec<(Region<'a, R, W>, Arcs<R, W>)>,
    region_size: usize,
    max_work: u64,
    started: bool,
}

impl<'a, R: Resources, const W: usize> Labelling<'a, R, W> {
    pub fn new(
        pricing: &'a Pricing<'a, R, W>,
        direction: Direction,
        plan: Plan,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let items = pricing.prices.items();
        let count = match rayon::current_num_threads() {
            threads @ 2.. if W > 0 && !pricing.diagram.windows.is_empty() => {
                REGIONS_PER_THREAD * threads
            }
            threads => (items / MIN_REGION_ITEMS).clamp(1, threads),
        };
        let region_size = items.div_ceil(count).next_multiple_of(LANES).max(LANES);
        let region = |number: usize| {
            let selection = Selection {
                direction,
                windows: pricing.diagram.windows.get(direction as usize),
                targets: number * region_size..items.min((number + 1) * region_size),
                horizon: plan.horizon,
                memoryless: false,
                is_sparse: false,
                most_tried: usize::MAX,
                is_exact: false,
            };
            let arcs = Arcs::new(pricing, selection.clone());
            Ok((Region::new(pricing, plan, (&selection, &arcs), limits)?, arcs))
        };
        let regions = (0..items.div_ceil(region_size)).into_par_iter().map(region);
        let regions = regions.collect::<Result<_, Stop>>()?;
        Ok(Self { pricing, regions, region_size, max_work: plan.max_work, started: false })
    }

    /// Goes on until every label that leaves in the bucket `last` or earlier is extended.
    pub fn run(
        &mut self,
        last: u32,
        completions: Option<&Completions<R, W>>,
        limits: &Limits,
    ) -> Result<(), Abort> {
        let span = self.pricing.diagram.span;
        let last = last | span;
        let parts: Vec<_> =
            self.regions.iter_mut().map(|part| Mutex::new((part, Ok(())))).collect();
        let part = |number: usize| parts[number].lock().unwrap_or_else(PoisonError::into_inner);
        let current = RwLock::new((0, Vec::new()));
        let extend = |number: usize| {
            let (main, ref labels) = *current.read().unwrap_or_else(PoisonError::into_inner);
            let ((region, arcs), result) = &mut *part(number);
            *result = region.extend(&Bucket { main, labels, completions, limits }, arcs);
            // All that leaves in the next bucket has arrived, so each thread can prepare its own.
            if result.is_ok() && main < last {
                *result = region.prepare(main + 1 + span);
            }
        };
        let started = &mut self.started;
        let result = Workers::spawn(parts.len(), &extend, |workers| {
            let numbers = || 0..parts.len();
            loop {
                let waiting = numbers().filter_map(|number| part(number).0.0.next_bucket()).min();
                let next = if *started { waiting } else { Some(span) };
                let Some(main) = next.filter(|&main| main <= last) else { return Ok(()) };
                let mut bucket = current.write().unwrap_or_else(PoisonError::into_inner);
                bucket.0 = main;
                bucket.1.clear();
                if !std::mem::replace(started, true) {
                    bucket.1.push(OpenLabel::from_depot());
                }
                numbers().try_for_each(|number| part(number).0.0.depart(main, &mut bucket.1))?;
                if span > 0 {
                    bucket.1.sort_by_key(|label| label.main);
                }
                drop(bucket);
                workers.run();
                numbers().try_for_each(|number| std::mem::replace(&mut part(number).1, Ok(())))?;
                if numbers().map(|number| part(number).0.0.work).sum::<u64>() > self.max_work {
                    return Err(Abort::GaveUp);
                }
            }
        });
        drop(parts);
        result.map_err(|abort| match abort {
            Abort::Runaway(id, _) => Abort::Runaway(id, self.items(id).collect()),
            abort => abort,
        })
    }

    /// The labels so far, by location.
    pub fn indexed(&self) -> Vec<LabelIndex<R, W>> {
        let regions: Vec<_> = self.regions.par_iter().map(|(region, _)| region.indexed()).collect();
        let mut by_location = vec![LabelIndex::new(Vec::new(), 0); self.pricing.locations()];
        let order = &self.pricing.diagram.layout.order;
        order
            .iter()
            .zip(regions.into_iter().flatten())
            .for_each(|(&i, labels)| by_location[i] = labels);
        by_location
    }

    /// The items of a label, from its last to its first.
    pub fn items(&self, id: LabelId) -> impl Iterator<Item = Item> {
        let parent = |id: &LabelId| {
            let place = self.pricing.diagram.layout.place[usize::from(id.item)];
            let (region, _) = &self.regions[place / self.region_size];
            Some(region.parent(place % self.region_size, id.number))
                .filter(|id| usize::from(id.item) != NO_ITEM)
        };
        std::iter::successors(Some(id), parent).map(|id| id.item.into())
    }

    pub fn work(&self) -> u64 {
        self.regions.iter().map(|(region, arcs)| region.work + arcs.work).sum()
    }
}
