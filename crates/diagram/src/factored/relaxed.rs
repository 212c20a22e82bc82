//! Completion bounds from the labelling that ignores the secondary resources.
//!
//! A second resource multiplies the labels, and nearly all of them are on no cheap path. The plain
//! labelling is fast, and tells which.

use colim_core::Limits;

use super::bidirectional::Bidirectional;
use super::critical::Critical;
use super::graph::Factored;
use super::label_index::LabelIndex;
use super::pricing::{Abort, Pricing};
use super::region::Plan;
use super::resources::{Load, Resources, Time};
use super::secondary::Additive;

/// Labels of which one is as good as each part of a path within the slack.
pub(super) struct RelaxedLabels<R: Resources, const W: usize> {
    /// By direction and location.
    pub labels: Vec<Vec<LabelIndex<R, W>>>,
    pub work: u64,
}

impl<R: Resources, const W: usize> Pricing<'_, R, W> {
    /// `None` unless it is likely to gain more than it costs. With one sum beside a load it does only
    /// in one of several blocks, each of which is of use in a part of the graph.
    pub fn relaxed_labels(
        &self,
        slack: i64,
        max_work: u64,
        limits: &Limits,
    ) -> Result<Option<RelaxedLabels<R, W>>, Abort> {
        let Factored { critical, timed, needs_requests, .. } = self.diagram;
        let is_worth_it = match critical.pairs() {
            _ if critical.requests > 0 => !needs_requests,
            0 => false,
            1 if !self.diagram.network.is_coupled(0) => !timed && self.prices.is_for_block(),
            _ => true,
        };
        match timed {
            _ if !is_worth_it => Ok(None),
            true => self.labels_under::<(Time, Additive)>(slack, max_work, limits).map(Some),
            false => self.labels_under::<(Load, ())>(slack, max_work, limits).map(Some),
        }
    }

    fn labels_under<S: Resources>(
        &self,
        slack: i64,
        max_work: u64,
        limits: &Limits,
    ) -> Result<RelaxedLabels<R, W>, Abort> {
        let mut diagram = self.diagram.clone();
        diagram.critical = Critical::none(diagram.network);
        let pricing = Pricing::<S, W>::new(&diagram, self.prices, self.slots);
        let plan = Plan { horizon: diagram.capacity, max_work };
        let mut ends = Bidirectional::new(&pricing, (plan, slack), limits)?;
        ends.complete(slack, limits)?;
        let restate = |labels: &Vec<LabelIndex<_, W>>| {
            labels.iter().map(LabelIndex::with_resources).collect()
        };
        Ok(RelaxedLabels { labels: ends.labels.iter().map(restate).collect(), work: ends.work() })
    }
}
