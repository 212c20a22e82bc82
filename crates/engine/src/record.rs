//! A node as plain data, which can go to another thread or into a file.

use colim_core::{Limits, Path, Settings};
use colim_diagram::{Cut, FlowError, Multipliers, Refinement, refined};
use serde::{Deserialize, Serialize};

use crate::Formulation;
use crate::fixing::Attempts;
use crate::method::Method;
use crate::node::Node;
use crate::separation::Stage;

/// A record keeps this many paths for each row: to start the LP with, and the bundle method.
const LP_PATHS_PER_ROW: usize = 3;
const BUNDLE_PATHS_PER_ROW: usize = 10;

/// What the loop has built up for a node.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    /// Those of the first diagram, which tell it from one of another form or in other units.
    first_arcs: u64,
    refinement: Refinement,
    /// The cuts in force, each with whether it is the row of a branch.
    cuts: Vec<(Cut, bool)>,
    /// By row, those of the cuts last.
    multipliers: Vec<f64>,
    stage: Stage,
    /// With these, short runs one after another get as far as a long one.
    fixer: Attempts,
    values: Vec<f64>,
    paths: Vec<Path>,
    /// That of the bundle method, if it is still at work.
    temperature: Option<f64>,
}

impl Record {
    pub fn new(node: &Node) -> Self {
        let (rows, bundle) = (&node.constraints, node.method.bundle());
        // Cliques and some paths name nodes of an explicit diagram, which is compiled afresh.
        let is_kept = |cut: &Cut| !matches!(cut, Cut::Clique { .. });
        let per_row = if bundle.is_some() { BUNDLE_PATHS_PER_ROW } else { LP_PATHS_PER_ROW };
        let mut paths = node.method.paths(&node.flow, per_row * rows.rows());
        paths.retain(|path| path.nodes.is_empty());
        let cuts = node.separation.pool.rows().filter(|(cut, _)| is_kept(cut));
        let all = bundle.map_or(&node.flow.multipliers, |own| own.multipliers()).carried_to(rows);
        let of_cuts = all.of_cuts().filter(|(cut, _)| is_kept(cut)).map(|(_, value)| value);
        let of_others = all.values[..rows.first_cut_row()].iter().copied();
        Self {
            first_arcs: node.first_arcs,
            refinement: node.diagram.refinement(),
            cuts: cuts.map(|(cut, is_branch)| (cut.clone(), is_branch)).collect(),
            multipliers: of_others.chain(of_cuts).collect(),
            stage: node.separation.stage,
            fixer: node.fixer.attempts(),
            values: node.values.clone(),
            paths,
            temperature: bundle.map(|own| own.temperature()),
        }
    }

    /// That of `node` with only the routes of an enumerated `refinement`.
    pub fn restricted(node: &Node, refinement: Refinement) -> Self {
        let fixer = Attempts::NONE;
        let mut record = Self { refinement, fixer, values: Vec::new(), ..Self::new(node) };
        for (cut, _) in &mut record.cuts {
            if let Cut::RankOne(cut) = cut {
                cut.memory = None;
            }
        }
        record
    }

    /// The node again, or its branch that also has the row `side`.
    pub fn restore<'a>(
        &self,
        side: Option<&Cut>,
        formulation: &'a dyn Formulation,
        (settings, limits): (&Settings, &Limits),
    ) -> Result<Node<'a>, FlowError> {
        let mut node = Node::root(formulation, (settings, None), limits)?;
        let rows = node.constraints.rows() + self.cuts.len();
        if (self.first_arcs, self.multipliers.len()) != (node.first_arcs, rows) {
            return Err(FlowError::ForeignNode);
        }
        node.diagram = refined(node.diagram, &self.refinement);
        let side = side.map(|side| (side.clone(), true));
        node.fixer.resume(self.fixer);
        match side {
            Some(_) => node.fixer = node.fixer.fork(),
            None => node.values.clone_from(&self.values),
        }
        for (mut cut, is_branch) in self.cuts.iter().cloned().chain(side) {
            if let Cut::Tailored(cut) = &mut cut {
                cut.coefficient =
                    formulation.coefficient(&cut.key).ok_or(FlowError::ForeignNode)?;
            }
            node.separation.pool.push(cut, is_branch);
        }
        node.separation.stage = self.stage;
        node.update_rows();
        node.flow.multipliers = Multipliers::new(&node.constraints, self.multipliers.clone());
        let start = (node.flow.multipliers.clone(), self.paths.clone());
        node.method = Method::resuming(start, self.temperature, formulation);
        Ok(node)
    }
}
