//! Taking the labels of a bucket along the arcs.

use std::cmp::Reverse;

use pulp::{Simd, WithSimd};

use super::{Bucket, OpenLabel, Region};
use crate::factored::arcs::Arcs;
use crate::factored::deferred::Departure;
use crate::factored::label_index::Completions;
use crate::factored::pricing::{Abort, Label, MAX_COST};
use crate::factored::resources::{MainResource, Resource, Resources};

/// How often over the whole capacity the completion bounds are looked at.
const TIGHTENINGS: u32 = 64;

impl<R: Resources, const W: usize> Region<'_, R, W> {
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
}
