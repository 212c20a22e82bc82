//! Finds cuts that a flow violates. The search is in floating point, but a cut is valid by its
//! form alone.

mod blossoms;
pub(crate) mod min_cut;
mod precedences;
mod shrunk;
mod subtours;
#[cfg(test)]
mod tests;
mod tightening;

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::Arc;

use colim_core::Stop;
use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::context::Context;
use crate::cut::Incidence;
use crate::program::Program;
use crate::{Cut, Edge, NO_FLOW};
use shrunk::Shrunk;
use tightening::Tightener;

/// In entries. A cut that the flow misses by less is not worth its row.
const MIN_VIOLATION: f64 = 0.002;
const DEEP_VIOLATION: f64 = 0.2;
/// A round adds at most so many cuts, or one for so many locations.
const MIN_CUTS: usize = 60;
const LOCATIONS_PER_CUT: usize = 5;
/// Combs wait while there is a subtour cut for so many locations.
const LOCATIONS_PER_SUBTOUR: usize = 50;
/// The pool holds cuts of this size together, for each location.
const POOL_SIZE: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Families {
    pub subtours: bool,
    /// Whether a cut needs a [`DEEP_VIOLATION`].
    pub only_deep: bool,
    pub precedences: bool,
    pub combs: bool,
}

impl Families {
    pub const SUBTOURS: Self =
        Self { subtours: true, only_deep: false, precedences: false, combs: false };

    /// Those that the settings ask for.
    pub fn of(context: Context) -> Self {
        let cuts = context.settings.cuts;
        let (subtours, combs) = (cuts.is_none_or(|c| c.capacity), cuts.is_none_or(|c| c.comb));
        Self { subtours, only_deep: false, precedences: subtours, combs }
    }
}

pub(crate) struct Separator {
    /// Cuts that have left a program, the latest last.
    pool: VecDeque<Arc<Cut>>,
    pooled: FxHashSet<Arc<Cut>>,
    rng: Rng,
    pub work: u64,
}

impl Separator {
    pub fn new(seed: u64) -> Self {
        let (pool, pooled, work) = Default::default();
        Self { pool, pooled, rng: Rng::with_seed(seed), work }
    }

    pub fn remember(&mut self, cuts: Vec<Arc<Cut>>) {
        self.pool.extend(cuts.into_iter().filter(|cut| self.pooled.insert(cut.clone())));
    }

    /// The best cuts that `program` lacks and its `flow` violates.
    pub fn separate(
        &mut self,
        context: Context,
        (program, flow): (&Program, Vec<(Edge, f64)>),
        families: Families,
    ) -> Result<Vec<Arc<Cut>>, Stop> {
        let priced = program.priced_cuts().filter(|&(_, price)| price > 0.0);
        let priced: Vec<_> = priced.map(|(cut, _)| &**cut).collect();
        let mut cuts: Vec<_> = self.find(context, (&flow, &priced), families)?;
        if families.combs || families.precedences {
            self.trim_pool(POOL_SIZE * context.graph.locations());
            cuts.extend(self.pool.iter().cloned());
        }
        self.work += 8 * cuts.iter().map(|cut| cut.size() as u64).sum::<u64>();
        let least = if families.only_deep { DEEP_VIOLATION } else { MIN_VIOLATION };
        Ok(select(context, &flow, cuts, |cut, violation| {
            violation > least && !program.has_cut(cut)
        }))
    }

    /// Cuts that `flow` is likely to violate. Some are changes to those that are `priced`.
    fn find(
        &mut self,
        context: Context,
        (flow, priced): (&[(Edge, f64)], &[&Cut]),
        families: Families,
    ) -> Result<Vec<Arc<Cut>>, Stop> {
        let Context { graph, limits, .. } = context;
        let (support, mut cuts) = (Shrunk::new(graph.locations(), flow), Vec::new());
        // A directed set lacks the depot, so the rest of a tour enters it if it has work left there.
        let side = |mut set: Vec<usize>| {
            set.sort_unstable();
            let turns = if graph.is_directed { set[0] == 0 } else { 2 * set.len() > support.len() };
            let others = || (0..support.len()).filter(|own| set.binary_search(own).is_err());
            if turns { others().collect() } else { set }
        };
        if families.subtours {
            let sets = subtours::violated_sets(&support, limits, &mut self.work)?;
            cuts.extend(sets.into_iter().map(side).map(Cut::Subtour));
        }
        if families.combs && cuts.len() <= 10.max(support.len() / LOCATIONS_PER_SUBTOUR) {
            let mut combs = blossoms::combs(&support, (&mut self.rng, limits), &mut self.work)?;
            let known = priced.iter().filter(|cut| matches!(cut, Cut::Comb(_)));
            combs.extend(known.map(|cut| cut.sets().to_vec()));
            let mut tightener = Tightener::new(&support);
            for comb in combs {
                limits.check()?;
                cuts.push(Cut::Comb(tightener.tighten(comb)));
            }
            self.work += tightener.work;
        }
        // An integral flow may break the order, and nothing else would cut it off.
        let is_integral = flow.iter().all(|&(_, flow)| flow > 1.0 - NO_FLOW);
        if let Some(order) = &graph.order
            && (families.precedences || is_integral && families.subtours)
        {
            let search = (&mut self.rng, limits);
            cuts.extend(precedences::cuts(order, (flow, priced), search, &mut self.work)?);
        }
        Ok(cuts.into_iter().map(Arc::new).collect())
    }

    fn trim_pool(&mut self, room: usize) {
        let mut size: usize = self.pool.iter().map(|cut| cut.size()).sum();
        while size > room
            && let Some(oldest) = self.pool.pop_front()
        {
            size -= oldest.size();
            self.pooled.remove(&oldest);
        }
    }
}

/// The `cuts` that are `wanted` for their violation and are furthest from the flow. Of those that
/// are the same on its fractional edges, one is enough.
fn select(
    context: Context,
    flow: &[(Edge, f64)],
    cuts: Vec<Arc<Cut>>,
    wanted: impl Fn(&Cut, f64) -> bool,
) -> Vec<Arc<Cut>> {
    let (locations, is_directed) = (context.graph.locations(), context.graph.is_directed);
    let mut support = Incidence::new(locations, is_directed, flow.iter().map(|e| e.0).collect());
    let per_entry = if is_directed { 1.0 } else { 2.0 };
    let mut ranked = Vec::new();
    for cut in cuts {
        let (mut sum, mut edges, mut hash) = (0.0, 1.0_f64, 0_u64);
        support.for_each(&cut, |edge| {
            (sum, edges) = (sum + flow[edge].1, edges + 1.0);
            if flow[edge].1 < 1.0 - NO_FLOW {
                hash = hash.wrapping_add(FxBuildHasher.hash_one(edge + 1).swap_bytes());
            }
        });
        let violation = cut.entries() as f64 - sum / per_entry;
        if wanted(&cut, violation) {
            let hash = if hash == 0 { FxBuildHasher.hash_one(&cut) } else { hash };
            ranked.push((violation / edges.sqrt(), hash, cut));
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.2.size().cmp(&b.2.size())));
    let mut seen = FxHashSet::default();
    let distinct = ranked.into_iter().filter(|&(_, hash, _)| seen.insert(hash));
    distinct.map(|(.., cut)| cut).take(MIN_CUTS.max(locations / LOCATIONS_PER_CUT)).collect()
}
