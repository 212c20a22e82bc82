//! The nodes of the tree as plain data, which can go to another thread or into a file.

use std::sync::Arc;

use colim_core::{Limits, Path, Settings};
use colim_diagram::{Cut, Flow, FlowError, Multipliers, Refinement, refined};
use colim_flow::PathLp;
use serde::{Deserialize, Serialize};

use crate::Formulation;
use crate::bounds::Bound;
use crate::method::Method;
use crate::node::Node;
use crate::separation::Stage;

/// A record keeps this many paths for each row to start the LP with.
const PATHS_PER_ROW: usize = 3;

/// A part of the solutions that [`explore`](crate::explore) has yet to close. The default is all.
///
/// It means something only to the problem and the settings that it came from.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct OpenNode {
    /// The node that was split, which both sides share, and the row of this side.
    pub(crate) branch: Option<(Arc<Record>, Cut)>,
    /// The least of the runs that it has been through. They have dropped the solutions from this
    /// cost up, here and in the nodes that they have closed.
    pub(crate) upper_bound: Option<i64>,
}

impl OpenNode {
    /// In ticks. The least over all open nodes is a lower bound, unless a solution is cheaper.
    pub fn bound(&self) -> i64 {
        let own = self.branch.as_ref().map_or(i64::MIN, |(parent, _)| parent.bound.ticks);
        own.min(self.upper_bound.unwrap_or(own))
    }
}

/// What the loop had built up for a node when it was split.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub bound: Bound,
    refinement: Refinement,
    /// The cuts in force, each with whether it is the row of a branch.
    cuts: Vec<(Cut, bool)>,
    /// By row, those of the cuts last.
    multipliers: Vec<f64>,
    stage: Stage,
    /// The first columns of the path LP, unless the bundle method is still at work.
    paths: Option<Vec<Path>>,
}

impl Record {
    /// `flow` is the last of `node`.
    pub fn new(node: &Node, flow: &Flow, bound: Bound) -> Self {
        let rows = &node.constraints;
        // A clique names nodes of an explicit diagram, which is compiled afresh.
        let is_kept = |cut: &Cut| !matches!(cut, Cut::Clique { .. });
        let cuts = node.separation.pool.rows().filter(|(cut, _)| is_kept(cut));
        let all = flow.multipliers.carried_to(rows);
        let of_cuts = all.of_cuts().filter(|(cut, _)| is_kept(cut)).map(|(_, value)| value);
        let is_opening = matches!(node.method, Method::Opening(_));
        Self {
            bound,
            refinement: node.diagram.refinement(),
            cuts: cuts.map(|(cut, is_branch)| (cut.clone(), is_branch)).collect(),
            multipliers: all.values[..rows.first_cut_row()]
                .iter()
                .copied()
                .chain(of_cuts)
                .collect(),
            stage: node.separation.stage,
            paths: (!is_opening).then(|| node.method.paths(flow, PATHS_PER_ROW * rows.rows())),
        }
    }

    /// The branch that also has the row `side`.
    pub fn child<'a>(
        &self,
        side: &Cut,
        formulation: &'a dyn Formulation,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Node<'a>, FlowError> {
        let mut node = Node::root(formulation, (settings, None), limits)?;
        if self.multipliers.len() != node.constraints.rows() + self.cuts.len() {
            return Err(FlowError::ForeignNode);
        }
        node.diagram = refined(node.diagram, &self.refinement);
        for (mut cut, is_branch) in self.cuts.iter().cloned().chain([(side.clone(), true)]) {
            if let Cut::Tailored(cut) = &mut cut {
                cut.coefficient =
                    formulation.coefficient(&cut.key).ok_or(FlowError::ForeignNode)?;
            }
            node.separation.pool.push(cut, is_branch);
        }
        node.separation.stage = self.stage;
        node.update_rows();
        let multipliers = Multipliers::new(&node.constraints, self.multipliers.clone());
        node.method = match &self.paths {
            Some(paths) => Method::Paths(Box::new(PathLp::new(multipliers, paths.clone()))),
            None => Method::new(settings.flow, multipliers, formulation),
        };
        Ok(node)
    }
}
