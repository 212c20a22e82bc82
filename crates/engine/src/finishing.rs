//! The end of a node that has few enumerated routes.
//!
//! HiGHS solves it as an integer program. That finds the best solution, but in floating point, so
//! the node closes only when a pricing pass or an enumeration in integers agrees.

use colim_core::{Limits, Path};
use colim_diagram::{FlowError, cheapest_cover};
use colim_flow::integer_flow;

use crate::bounds::Bounds;
use crate::budget::Budget;
use crate::node::Node;

const MAX_PATHS: usize = 5_000;
/// So many paths are searched whatever became of earlier searches.
const MIN_SEARCHED: usize = 300;
const MAX_ENUMERATION_WORK: u64 = 30_000_000;
const MAX_INTEGER_NODES: u16 = 200;
/// The share of the work that integer programs get.
const SHARE: f64 = 0.02;
/// What an integer program costs apart from its simplex iterations. Its rows are dense.
const WORK_PER_PATH_AND_SQUARED_ROW: u64 = 20;

#[derive(Clone)]
pub(crate) struct Finisher {
    /// That of the integer programs so far.
    work: u64,
    /// A search among more paths than this is likely to give up.
    max_searched: usize,
}

impl Default for Finisher {
    fn default() -> Self {
        Self { work: 0, max_searched: MAX_PATHS }
    }
}

impl Finisher {
    /// Returns whether the bound of `node` has become exact.
    pub fn finish(
        &mut self,
        node: &mut Node,
        bounds: &mut Bounds,
        budget: &Budget,
        limits: &Limits,
    ) -> Result<bool, FlowError> {
        let (Some(mut blocks), Some(proof)) = (node.diagram.enumerated(), &bounds.here.proof)
        else {
            return Ok(false);
        };
        let count: usize = blocks.iter().map(|routes| routes.paths().len()).sum();
        if count > MAX_PATHS {
            return Ok(false);
        }
        let (rows, cutoff) = (&node.constraints, bounds.cutoff());
        let mut cover = None;
        if count <= self.max_searched {
            cover =
                cheapest_cover(&mut blocks, rows, (proof, cutoff), MAX_ENUMERATION_WORK, limits)?;
            self.max_searched = match cover {
                Some(_) => self.max_searched.max(2 * count),
                None => MIN_SEARCHED.max(count * 3 / 4),
            };
        }
        if let Some(cover) = cover {
            bounds.journal.iter_mut().for_each(|journal| journal.note_search(proof, cover.cost));
            bounds.primal.offer_paths(&cover.paths);
            bounds.raise(cover.cost);
            return Ok(true);
        }
        let least_work =
            self.work + WORK_PER_PATH_AND_SQUARED_ROW * (count * rows.rows().pow(2)) as u64;
        if least_work as f64 <= SHARE * budget.total as f64 {
            let of = |block: usize| blocks[block].paths().map(move |path| Path { block, ..path });
            let paths = (0..blocks.len()).flat_map(of).collect();
            let (paths, work) = integer_flow(rows, paths, (cutoff, MAX_INTEGER_NODES), limits)?;
            bounds.primal.offer_paths(&paths);
            self.work = least_work + work;
        }
        Ok(false)
    }
}
