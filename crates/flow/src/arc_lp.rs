//! The flow LP with a variable for each arc, as in Karahalios and van Hoeve, section 3.

use std::sync::Arc;

use colim_core::NO_ITEM;
use colim_diagram::{
    Constraints, Cut, Explicit, Flow, FlowError, FlowProblem, FlowSolver, Multipliers, PATH_ROW,
    Request, SharedCut,
};

use crate::decompose::decompose;
use crate::{Algorithm, Column, Lp, Row, trust};

/// The cost of a unit of slack: a thousand times the longest arc.
const SLACK_COST: f64 = 1e6;

/// Solves the whole flow at once. It needs an explicit diagram, and keeps every cut it has seen.
#[derive(Default)]
pub struct ArcLp {
    lp: Lp,
    /// By node: its conservation row.
    node_rows: Vec<usize>,
    /// By arc number.
    arcs: Vec<Option<Variable>>,
    cuts: Vec<(SharedCut, usize)>,
}

#[derive(Clone, Copy)]
struct Variable {
    column: usize,
    tail: u32,
    head: u32,
    cost: i64,
}

fn coefficient(cut: &Cut, diagram: &Explicit, Variable { tail, head, .. }: Variable) -> f64 {
    let (from, to) = (diagram.item_at(tail), diagram.item_at(head));
    match cut {
        Cut::Crossing { sets, .. } => {
            let enters = |set: &&Vec<_>| set.binary_search(&to).is_ok() && !set.contains(&from);
            sets.iter().filter(enters).count() as f64
        }
        Cut::Clique { nodes } if nodes.contains(&head) => -1.0,
        _ => 0.0,
    }
}

impl ArcLp {
    /// Closes the columns of arcs that were removed or changed, and adds the missing ones.
    fn follow_diagram(
        &mut self,
        diagram: &Explicit,
        constraints: &Constraints,
    ) -> Result<(), FlowError> {
        let new_nodes = diagram.order().len() - self.node_rows.len();
        self.node_rows.extend((self.lp.rows()..).take(new_nodes));
        self.lp.add_rows(&vec![Row { range: 0.0..=0.0, entries: Vec::new() }; new_nodes])?;

        self.arcs.resize(diagram.arc_slots(), None);
        let mut closed = Vec::new();
        for (number, variable) in self.arcs.iter_mut().enumerate() {
            let now = diagram.arc(number).map(|arc| (arc.head, arc.cost));
            closed.extend(variable.take_if(|v| Some((v.head, v.cost)) != now).map(|v| v.column));
        }
        closed.sort_unstable();
        self.lp.close_columns(&closed)?;

        let (first_column, mut columns) = (self.lp.columns(), Vec::new());
        for &tail in diagram.order() {
            for (number, arc) in diagram.arcs_from(tail) {
                if self.arcs[number].is_some() {
                    continue;
                }
                let column = first_column + columns.len();
                let variable = Variable { column, tail, head: arc.head, cost: arc.cost };
                self.arcs[number] = Some(variable);
                let leaves =
                    if tail == Explicit::ROOT { PATH_ROW } else { self.node_rows[tail as usize] };
                let mut entries = vec![(leaves, 1.0)];
                if arc.head != Explicit::TERMINAL {
                    entries.push((self.node_rows[arc.head as usize], -1.0));
                }
                if arc.decision.item() != NO_ITEM {
                    entries.push((arc.decision.item(), 1.0));
                }
                let in_cuts =
                    self.cuts.iter().map(|(c, row)| (*row, coefficient(c, diagram, variable)));
                entries.extend(in_cuts.filter(|&(_, coefficient)| coefficient != 0.0));
                columns.push(Column::new(constraints.scale.real(arc.cost), entries));
            }
        }
        self.lp.add_columns(&columns)
    }

    fn add_new_cuts(&mut self, diagram: &Explicit, problem: &FlowProblem) -> Result<(), FlowError> {
        let mut rows = Vec::new();
        for cut in &problem.constraints.cuts {
            problem.limits.check()?;
            if !self.cuts.iter().any(|(known, _)| Arc::ptr_eq(known, cut)) {
                let mut row = trust::cut_row(cut);
                let entries =
                    self.arcs.iter().flatten().map(|&v| (v.column, coefficient(cut, diagram, v)));
                row.entries.extend(entries.filter(|&(_, coefficient)| coefficient != 0.0));
                self.cuts.push((cut.clone(), self.lp.rows() + rows.len()));
                rows.push(row);
            }
        }
        self.lp.add_rows(&rows)
    }
}

/// What HiGHS and the columns on their way to it need for each arc, roughly.
const BYTES_PER_ARC: usize = 700;

impl FlowSolver for ArcLp {
    fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError> {
        let constraints = problem.constraints;
        let diagram = problem.diagram.explicit().ok_or(FlowError::NotExplicit)?;
        problem.limits.reserve((diagram.arc_slots() - self.arcs.len()) * BYTES_PER_ARC)?;
        let is_cold = self.lp.rows() == 0;
        if is_cold {
            self.lp.add_rows(&trust::first_rows(constraints))?;
            self.lp.add_columns(&trust::slack_columns(constraints))?;
            self.lp.set_costs(&vec![SLACK_COST; trust::slacks(constraints)])?;
        }
        self.follow_diagram(diagram, constraints)?;
        self.add_new_cuts(diagram, problem)?;
        let algorithm = if is_cold { Algorithm::InteriorPoint } else { Algorithm::DualSimplex };
        let solution = self.lp.solve(algorithm, problem.limits)?;

        let flow_on = |arc: &Option<Variable>| arc.map_or(0.0, |arc| solution.primal[arc.column]);
        let paths = decompose(diagram, self.arcs.iter().map(flow_on).collect());
        let mut values = solution.duals[..constraints.first_cut_row()].to_vec();
        values.extend(self.cuts.iter().map(|&(_, row)| solution.duals[row]));
        let cuts = self.cuts.iter().map(|(cut, _)| cut.clone()).collect();
        let multipliers = Multipliers { values, cuts };
        problem.work += solution.iterations * self.arcs.len() as u64;
        problem.price(&multipliers, Request::complete(0))?;
        let multipliers = multipliers.carried_to(constraints);
        Ok(Flow { paths, visited: vec![], multipliers, value: solution.value, converged: true })
    }
}
