//! The linear program on some of the operations.
//!
//! Its rows are the degrees, the decisions and the cuts, in that order. Its first columns are
//! artificial: one for each degree, and one for all other rows. They cost more than the cutoff, so
//! a program is never infeasible and always has prices.

use std::sync::Arc;

use colim_diagram::FlowError;
use colim_flow::{Algorithm, Basis, Column, Lp, Row, Solution, Status};
use rustc_hash::FxHashSet;

use super::NO_FLOW;
use super::branch_row::{BranchRow, coefficient};
use super::context::Context;
use super::cut::Cut;
use super::operation::{Flow, Operation};
use super::prices::Prices;

/// A tour at the cutoff costs this in the program, for each location.
const MEAN_COST: f64 = 1000.0;
/// In cutoffs.
const ARTIFICIAL_COST: f64 = 2.0;
/// A drive with the drone on board is this much cheaper until it has flow. Few ever do, so the
/// optimum stays the same. But the prices leave the others a margin, which speeds up pricing.
pub(super) const DISCOUNT: f64 = 0.2;
/// A cut goes once it has been slack in so many solutions in a row.
const CUT_AGE: u32 = 3;
/// So many operations for each location stay although they have no flow.
const SPARE_OPERATIONS: usize = 10;

/// A program as plain data.
#[derive(Default)]
pub(super) struct Record {
    pub operations: Vec<Arc<Operation>>,
    pub cuts: Vec<Arc<Cut>>,
    pub at_full_cost: FxHashSet<[usize; 2]>,
    /// It lacks the row of the last decision.
    pub basis: Option<Basis>,
}

pub(super) struct Program<'a> {
    context: Context<'a>,
    pub decisions: Vec<BranchRow>,
    lp: Lp,
    operations: Vec<Arc<Operation>>,
    /// Each with the number of solutions in a row in which it has been slack.
    cuts: Vec<(Arc<Cut>, u32)>,
    known: FxHashSet<Arc<Operation>>,
    /// The drives that have no discount.
    at_full_cost: FxHashSet<[usize; 2]>,
    real_per_tick: f64,
    /// Of the last solve. What was added since is not in it.
    solution: Solution,
    has_new_rows: bool,
    pub work: u64,
}

impl<'a> Program<'a> {
    /// The program of `record` for the tours that keep the `decisions`.
    pub fn new(
        context: Context<'a>,
        record: &Record,
        decisions: Vec<BranchRow>,
    ) -> Result<Self, FlowError> {
        let (size, tour) = (context.locations(), MEAN_COST * context.locations() as f64);
        let (lp, operations, cuts, known, solution) = Default::default();
        let real_per_tick = tour / context.cutoff().max(1) as f64;
        let mut program = Self {
            context,
            decisions,
            lp,
            operations,
            cuts,
            known,
            at_full_cost: record.at_full_cost.clone(),
            real_per_tick,
            solution,
            has_new_rows: true,
            work: 0,
        };
        // The drone may serve everybody from the depot, with the truck at rest.
        let most = if context.allows_revisits() { f64::INFINITY } else { 2.0 };
        let degrees = (0..size).map(|location| if location == 0 { 0.0..=most } else { 2.0..=most });
        let limits =
            program.decisions.iter().map(|own| (own.sign * own.limit) as f64..=f64::INFINITY);
        let rows: Vec<_> =
            degrees.chain(limits).map(|range| Row { range, entries: Vec::new() }).collect();
        program.lp.add_rows(&rows)?;
        let of_decisions = (size..rows.len()).map(|row| (row, 1.0)).collect();
        let entries = (0..size).map(|row| vec![(row, 2.0)]).chain([of_decisions]);
        let artificial = |entries| Column::new(ARTIFICIAL_COST * tour, entries);
        program.lp.add_columns(&entries.map(artificial).collect::<Vec<_>>())?;
        program.add_operations(record.operations.iter().cloned())?;
        program.add_cuts(record.cuts.iter().cloned())?;
        if let Some(mut basis) = record.basis.clone() {
            basis.rows.insert(program.first_cut() - 1, Status::Basic);
            program.lp.set_basis(&basis);
        }
        program.close_banned()?;
        Ok(program)
    }

    fn first_operation(&self) -> usize {
        self.context.locations() + 1
    }

    fn first_cut(&self) -> usize {
        self.context.locations() + self.decisions.len()
    }

    pub fn has(&self, operation: &Operation) -> bool {
        self.known.contains(operation)
    }

    /// The numbers of operations and of cuts.
    pub fn size(&self) -> [usize; 2] {
        [self.operations.len(), self.cuts.len()]
    }

    pub fn add_operations(
        &mut self,
        operations: impl Iterator<Item = Arc<Operation>>,
    ) -> Result<(), FlowError> {
        let first = self.operations.len();
        self.operations.extend(operations.filter(|own| self.known.insert(own.clone())));
        let columns: Vec<_> = self.operations[first..].iter().map(|own| self.column(own)).collect();
        self.work += (columns.len() * (300 + 15 * self.cuts.len())) as u64;
        if columns.is_empty() { Ok(()) } else { self.lp.add_columns(&columns) }
    }

    fn column(&self, operation: &Operation) -> Column {
        let mut ends: Vec<_> =
            operation.drives().chain(operation.drone.map(|at| [at; 2])).flatten().collect();
        ends.sort_unstable();
        let degrees = ends.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64));
        let decisions = self.decisions.iter().map(|own| entry(own, operation));
        let cuts = self.cuts.iter().map(|(cut, _)| cut.coefficient(operation).into());
        let others =
            (self.context.locations()..).zip(decisions.chain(cuts)).filter(|own| own.1 != 0.0);
        Column::new(self.cost(operation), degrees.chain(others).collect())
    }

    fn is_discounted(&self, operation: &Operation) -> bool {
        operation.drone.is_none() && !self.at_full_cost.contains(&operation.ends())
    }

    fn cost(&self, operation: &Operation) -> f64 {
        let share = if self.is_discounted(operation) { 1.0 - DISCOUNT } else { 1.0 };
        share * operation.time(self.context.vehicles) as f64 * self.real_per_tick
    }

    /// What the discounts take off the objective under `flow`, in ticks.
    pub fn discounts(&self, flow: &Flow) -> f64 {
        let drives = flow.iter().filter(|(own, _)| self.is_discounted(own));
        drives.map(|(own, flow)| DISCOUNT * flow * own.time(self.context.vehicles) as f64).sum()
    }

    /// Ends the discount on the drives that have `flow`.
    pub fn end_discounts(&mut self, flow: &Flow) -> Result<(), FlowError> {
        let drives = flow.iter().filter(|(own, _)| own.drone.is_none());
        self.at_full_cost.extend(drives.map(|(own, _)| own.ends()));
        let artificial = vec![
            ARTIFICIAL_COST * MEAN_COST * self.context.locations() as f64;
            self.first_operation()
        ];
        let costs = artificial.into_iter().chain(self.operations.iter().map(|own| self.cost(own)));
        self.lp.set_costs(&costs.collect::<Vec<_>>())
    }

    /// The entries of a row that has this `coefficient`.
    fn entries(&self, coefficient: impl Fn(&Operation) -> f64) -> Vec<(usize, f64)> {
        let entries =
            (self.first_operation()..).zip(self.operations.iter().map(|own| coefficient(own)));
        entries.filter(|own| own.1 != 0.0).chain([(self.context.locations(), 1.0)]).collect()
    }

    pub fn add_cuts(&mut self, cuts: impl Iterator<Item = Arc<Cut>>) -> Result<(), FlowError> {
        let mut rows = Vec::new();
        for cut in cuts {
            let entries = self.entries(|operation| cut.coefficient(operation).into());
            rows.push(Row { range: Cut::LEAST as f64..=f64::INFINITY, entries });
            self.cuts.push((cut, 0));
        }
        self.work += (15 * rows.len() * self.operations.len()) as u64;
        self.has_new_rows |= !rows.is_empty();
        if rows.is_empty() { Ok(()) } else { self.lp.add_rows(&rows) }
    }

    /// Holds at zero the operations that the decisions rule out.
    fn close_banned(&mut self) -> Result<(), FlowError> {
        let all = (self.first_operation()..).zip(&self.operations);
        let columns: Vec<_> =
            all.filter(|(_, own)| !self.allows(own)).map(|(column, _)| column).collect();
        if columns.is_empty() { Ok(()) } else { self.lp.close_columns(&columns) }
    }

    fn allows(&self, operation: &Operation) -> bool {
        self.decisions.iter().all(|decision| decision.allows(operation))
    }

    /// Returns the objective, in ticks.
    pub fn solve(&mut self) -> Result<f64, FlowError> {
        let is_feasible = !std::mem::take(&mut self.has_new_rows);
        let algorithm = if is_feasible { Algorithm::PrimalSimplex } else { Algorithm::DualSimplex };
        self.solution = self.lp.solve(algorithm, self.context.limits)?;
        self.charge(self.solution.iterations);
        Ok(self.value())
    }

    /// The objective, in ticks.
    pub fn value(&self) -> f64 {
        self.solution.value / self.real_per_tick
    }

    /// What the objective rises to in a few `iterations`, under each of two `decisions`.
    pub fn try_branches(
        &mut self,
        decisions: &[BranchRow; 2],
        iterations: u32,
    ) -> Result<[f64; 2], FlowError> {
        let (basis, mut values) = (self.lp.basis(), [0.0; 2]);
        for (value, decision) in values.iter_mut().zip(decisions) {
            let entries = self.entries(|operation| entry(decision, operation));
            let range = (decision.sign * decision.limit) as f64..=f64::INFINITY;
            self.lp.add_rows(&[Row { range, entries }])?;
            let (reached, used) = self.lp.estimate(iterations, self.context.limits)?;
            *value = reached / self.real_per_tick;
            self.charge(used);
            self.lp.delete_rows(&[basis.rows.len()])?;
            self.lp.set_basis(&basis);
        }
        Ok(values)
    }

    fn charge(&mut self, iterations: u64) {
        let size = 100 * self.lp.rows() as u64 + self.lp.entries() as u64;
        self.work += (iterations + 25) * (size + 10_000);
    }

    /// The operations that have flow.
    pub fn flow(&self) -> Flow {
        let all = self.operations.iter().zip(&self.solution.primal[self.first_operation()..]);
        all.filter(|&(_, &flow)| flow > NO_FLOW).map(|(own, &flow)| (own.clone(), flow)).collect()
    }

    pub fn prices(&self) -> Prices {
        let duals: Vec<_> =
            self.solution.duals.iter().map(|price| price / self.real_per_tick).collect();
        let (rows, of_cuts) = duals.split_at(self.first_cut());
        let cuts = self.cuts.iter().zip(of_cuts).map(|((cut, _), &price)| (cut, price));
        Prices::rounded(self.context, rows.split_at(self.context.locations()), cuts)
    }

    /// The positions, in order, of the operations outside the `basis` that are ruled out, or not
    /// among the most promising.
    fn dear_operations(&self, basis: &Basis) -> Vec<usize> {
        let first = self.first_operation();
        let is_idle = |&at: &usize| basis.columns[first + at] != Status::Basic;
        let (mut idle, mut dear): (Vec<_>, Vec<_>) = (0..self.operations.len())
            .filter(is_idle)
            .partition(|&at| self.allows(&self.operations[at]));
        let costs = &self.solution.reduced_costs[first..];
        idle.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        dear.extend(idle.iter().skip(SPARE_OPERATIONS * self.context.locations()));
        dear.sort_unstable();
        dear
    }

    /// Deletes the cuts that have been slack for a while, and the dearest operations if there are
    /// many, but for those to be `kept`. The solution is of no use afterwards.
    pub fn purge(&mut self, kept: &[Operation]) -> Result<(), FlowError> {
        let (basis, first) = (self.lp.basis(), self.first_cut());
        for ((_, age), &status) in self.cuts.iter_mut().zip(&basis.rows[first..]) {
            *age = if status == Status::Basic { *age + 1 } else { 0 };
        }
        let old: Vec<_> = (first..)
            .zip(&self.cuts)
            .filter(|(_, cut)| cut.1 >= CUT_AGE)
            .map(|own| own.0)
            .collect();
        if !old.is_empty() {
            self.cuts.retain(|cut| cut.1 < CUT_AGE);
            self.lp.delete_rows(&old)?;
        }
        let spare = SPARE_OPERATIONS * self.context.locations();
        let mut dear = self.dear_operations(&basis);
        let kept: FxHashSet<_> = kept.iter().collect();
        dear.retain(|&at| !kept.contains(&*self.operations[at]));
        if 2 * dear.len() > spare {
            dear.iter().for_each(|&at| _ = self.known.remove(&self.operations[at]));
            self.operations = without(&self.operations, &dear);
            self.lp.delete_columns(
                &dear.iter().map(|at| self.first_operation() + at).collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }

    /// What a branch starts from: the basis, with its cuts and the most promising operations.
    pub fn record(&self) -> Record {
        let mut basis = self.lp.basis();
        let dear = self.dear_operations(&basis);
        let columns = basis.columns.split_off(self.first_operation());
        basis.columns.extend(without(&columns, &dear));
        let cuts = self.cuts.iter().zip(basis.rows.split_off(self.first_cut()));
        let cuts = cuts.filter(|&(_, status)| status != Status::Basic);
        let (cuts, rows): (Vec<_>, Vec<_>) = cuts.map(|((cut, _), own)| (cut.clone(), own)).unzip();
        basis.rows.extend(rows);
        Record {
            operations: without(&self.operations, &dear),
            cuts,
            at_full_cost: self.at_full_cost.clone(),
            basis: Some(basis),
        }
    }
}

fn entry(decision: &BranchRow, operation: &Operation) -> f64 {
    decision.sign as f64 * coefficient(&decision.count, operation) as f64
}

/// `all` less those at some `positions`, which are in order.
fn without<T: Clone>(all: &[T], positions: &[usize]) -> Vec<T> {
    let kept = all.iter().enumerate().filter(|(at, _)| positions.binary_search(at).is_err());
    kept.map(|(_, own)| own.clone()).collect()
}
