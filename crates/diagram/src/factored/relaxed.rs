//! Completion bounds from the labelling that ignores the secondary resources.
//!
//! A second resource multiplies the labels, and nearly all of them are on no cheap path. The plain
//! labelling is fast, and tells which.

use colim_core::Limits;

use super::bidirectional::Bidirectional;
use super::critical::Critical;
use super::label_index::LabelIndex;
use super::pricing::{Abort, Pricing};
use super::region::Plan;
use super::resources::{Load, Resource, Resources};

/// Labels of which one is as good as each part of a path within the slack.
pub(super) struct RelaxedLabels<R: Resources, const W: usize> {
    /// By direction and location.
    pub labels: Vec<Vec<LabelIndex<R, W>>>,
    pub work: u64,
}

impl<R: Resources, const W: usize> Pricing<'_, R, W> {
    /// `None` unless a secondary resource is enforced beside a load, in one of several blocks. Each
    /// of those is of use in only a part of the graph. For a single one, this gains what it costs.
    pub fn relaxed_labels(
        &self,
        slack: i64,
        max_work: u64,
        limits: &Limits,
    ) -> Result<Option<RelaxedLabels<R, W>>, Abort> {
        if self.diagram.timed || self.diagram.critical.is_clear() || R::Secondary::HAS_KEYS || !self.prices.is_for_block() {
            return Ok(None);
        }
        let mut diagram = self.diagram.clone();
        diagram.critical = Critical::none(diagram.network);
        let pricing = Pricing::<(Load, ()), W>::new(&diagram, self.prices, self.slots);
        let plan = Plan { horizon: diagram.capacity, max_work };
        let mut ends = Bidirectional::new(&pricing, (plan, slack), limits)?;
        ends.complete(slack, limits)?;
        let restate = |labels: &Vec<LabelIndex<_, W>>| {
            labels.iter().map(LabelIndex::with_resources).collect()
        };
        Ok(Some(RelaxedLabels {
            labels: ends.labels.iter().map(restate).collect(),
            work: ends.work(),
        }))
    }
}
