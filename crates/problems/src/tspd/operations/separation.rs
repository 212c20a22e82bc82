//! Violated subtour cuts, from a minimum cut for each witness.

use std::sync::Arc;

use colim_core::{Item, Stop};
use colim_edges::Network;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::cut::Cut;
use super::operation::Flow;

/// A memory starts with so many neighbours of the witness, which later flows are likely to need.
const NEIGHBOURS: usize = 6;
/// Witnesses of one set make nearly the same cut.
const WITNESSES_PER_SET: usize = 3;
const MAX_MEMORIES: usize = 200_000;

#[derive(Default)]
pub(super) struct Separator {
    /// By set and witness: the memory that such a cut has needed so far.
    memories: FxHashMap<(FixedBitSet, Item), FixedBitSet>,
    pub work: u64,
}

impl Separator {
    /// The cuts that `flow` falls short of by more than `violation`, the most violated first.
    pub fn separate(
        &mut self,
        context: Context,
        flow: &Flow,
        violation: f64,
    ) -> Result<Vec<Arc<Cut>>, Stop> {
        // An operation links its ends: directly, or by way of the witness if it serves that.
        let (mut edges, mut roles) = (Vec::new(), Vec::new());
        for (operation, flow) in flow {
            let (ends, mut inner) = (operation.ends(), Vec::from_iter(operation.inner()));
            inner.sort_unstable();
            inner.dedup();
            edges.push(ends);
            roles.push((*flow, false, inner.clone()));
            for (end, &customer) in
                ends.into_iter().flat_map(|end| inner.iter().map(move |own| (end, own)))
            {
                edges.push([end, customer]);
                roles.push((*flow, true, vec![customer]));
            }
        }
        let (size, limit) = (context.locations(), Cut::LEAST as f64 - violation);
        let (mut network, mut found) = (Network::new(size, edges.into_iter()), Vec::new());
        for witness in 1..size {
            context.limits.check()?;
            let capacity = |(flow, is_detour, customers): &(f64, bool, Vec<Item>)| {
                if customers.contains(&witness) == *is_detour { *flow } else { 0.0 }
            };
            let capacities: Vec<_> = roles.iter().map(capacity).collect();
            let Some(side) = network.min_cut([&[witness], &[0]], limit, |arc| capacities[arc / 2])
            else {
                continue;
            };
            let mut set = FixedBitSet::with_capacity(size);
            set.extend(side.side);
            if !side.has_sources {
                set.toggle_range(..);
            }
            let cut = self.cut(context, (set, witness), flow);
            let reached: f64 =
                flow.iter().map(|(own, flow)| f64::from(cut.coefficient(own)) * flow).sum();
            self.work += 60 * flow.len() as u64;
            found.extend((reached < limit).then_some((reached, cut)));
        }
        self.work += network.work + (4 * size * roles.len()) as u64;
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut counts = FxHashMap::<_, usize>::default();
        let is_new = |cut: &Cut| {
            let count = counts.entry(cut.set.clone()).or_default();
            *count += 1;
            *count <= WITNESSES_PER_SET
        };
        Ok(found.into_iter().map(|(_, cut)| cut).filter(is_new).map(Arc::new).collect())
    }

    /// The cut with the memory that `flow` needs, and that earlier flows have needed.
    fn cut(&mut self, context: Context, (set, witness): (FixedBitSet, Item), flow: &Flow) -> Cut {
        if self.memories.len() == MAX_MEMORIES {
            self.memories.clear();
        }
        let known = self.memories.entry((set.clone(), witness)).or_insert_with(|| {
            let mut memory = FixedBitSet::with_capacity(set.len());
            memory.extend(context.neighbours[witness].iter().copied().take(NEIGHBOURS));
            memory
        });
        let mut cut = Cut { set, witness, memory: known.clone() };
        flow.iter().for_each(|(operation, _)| cut.remember(operation));
        known.clone_from(&cut.memory);
        cut
    }
}
