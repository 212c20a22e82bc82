//! The labelling algorithm: all labels that no other dominates, by the number of customers served.
//!
//! It is bidirectional, after Righini and Salani. Times are symmetric, so the forward labels also
//! serve as the backward ones.

use colim_core::{Limits, Stop};
use colim_search::Set;
use rayon::prelude::*;

use super::concatenation::Concatenations;
use super::extension::{Effort, Extension};
use super::pricing::{Abort, Pricing};
use super::table::{Bucket, Label, Layer, PrefixTree, StopEvents, Table};

impl<const W: usize> Pricing<'_, W> {
    /// Extends labels to the end of the tour. From half way on, the earlier layers give completion
    /// bounds, so a label stays only if it can end below the ceiling of `concatenations`.
    pub fn price(
        &self,
        effort: Effort,
        concatenations: &mut Concatenations,
        limits: &Limits,
    ) -> Result<Table<W>, Abort> {
        let mut table = Table { layers: Vec::new(), prefixes: PrefixTree::new(), work: 0 };
        let mut buckets = vec![Bucket::default(); self.end() + 1];
        let (memory, prefix, pending) = (Set::EMPTY, PrefixTree::START, StopEvents::default());
        let root = Label { cost: 0, drone_cost: 0, memory, prefix, pending, launch: 0 };
        buckets[0].together.push(root);
        for served in 0..=self.customers {
            if let Some(previous) = table.layers.last() {
                let gather = |stop| -> Result<_, Stop> {
                    limits.check()?;
                    Ok(Extension::new((self, effort), stop, vec![], Set::of(stop))
                        .serve(previous, stop, served))
                };
                let gathered: Result<Vec<_>, Stop> =
                    (0..=self.end()).into_par_iter().map(gather).collect();
                let works: Vec<u64>;
                (buckets, works) = gathered?.into_iter().unzip();
                table.work += works.iter().sum::<u64>();
            }
            let size: usize =
                buckets.iter().map(|bucket| bucket.flying.len() + bucket.together.len()).sum();
            if table.work > effort.max_work || !table.prefixes.has_room(4 * size) {
                return Err(Abort::GaveUp);
            }
            limits.reserve(2 * size * size_of::<Label<W>>())?;
            let layer = self.complete_layer(std::mem::take(&mut buckets), effort, &mut table);
            table.layers.push(layer);
            if 2 * served > self.customers {
                self.prune(&mut table, served, effort.margin, concatenations, limits)?;
            }
        }
        if let Some(tour) = table.layers[self.customers].buckets[self.end()].together.first() {
            concatenations.offer(tour.cost, tour.prefix, None);
        }
        Ok(table)
    }

    /// Records the prefixes of `buckets`, and adds the arrivals that serve nobody.
    fn complete_layer(
        &self,
        mut buckets: Vec<Bucket<W>>,
        effort: Effort,
        table: &mut Table<W>,
    ) -> Layer<W> {
        for (stop, bucket) in buckets.iter_mut().enumerate() {
            table.record(self.location(stop), &mut bucket.together);
            table.record(self.location(stop), &mut bucket.flying);
            bucket.driving.clone_from(&bucket.together);
        }
        let mut layer = Layer::new(buckets, self.tiles);
        let may_revisit = self.diagram.vehicles.instance.rules().allows_revisits();
        let stops = if may_revisit { 0 } else { self.end() }..self.end() + 1;
        // The truck may revisit one stop to land the drone and another to launch it. If dominance
        // has left that flight out, both revisits have the drone on board.
        for to_land in [true, false, false].into_iter().take(if may_revisit { 3 } else { 2 }) {
            let gather = |stop: usize| {
                let together = layer.buckets[stop].together.clone();
                Extension::new((self, effort), stop, together, Set::EMPTY).revisit(&layer, to_land)
            };
            let gathered: Vec<_> = stops.clone().into_par_iter().map(gather).collect();
            for (stop, (mut together, work)) in stops.clone().zip(gathered) {
                table.record(self.location(stop), &mut together);
                table.work += work;
                layer.set_together(stop, together);
            }
        }
        layer
    }
}
