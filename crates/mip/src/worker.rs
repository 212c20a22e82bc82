//! What happens at a node of colim's own tree.

use colim_core::INFINITE;
use colim_diagram::FlowError;
use colim_edges::Bound;
use colim_edges::tree::{Split, Terms, Visit};
use colim_flow::Basis;

use crate::assignment::Assignment;
use crate::diagram::{self, Finding};
use crate::knapsack::{Literal, whole};
use crate::linear::{Linear, Optimum};
use crate::task::Task;

/// The relaxation that was the weaker above a node gets one part in so many of the work.
const SECOND_SHARE: i64 = 6;

pub struct Binary;

impl Terms for Binary {
    type Decision = Literal;
    type Record = Record;
    type Proof = ();
}

#[derive(Default)]
pub struct Record {
    values: Vec<Option<bool>>,
    basis: Basis,
    /// Whether the LP was the stronger when both were last tried, on the way to this node.
    lp_leads: bool,
}

pub struct Worker<'a> {
    task: &'a Task<'a>,
    /// `None` until it is needed, and after a failure.
    linear: Option<Linear>,
    /// The work that the diagram and the LP may still take where they do not lead.
    allowances: [i64; 2],
    /// Those of the last diagram.
    pub arcs: u64,
}

/// What is known of the node in hand.
struct Known {
    assignment: Assignment,
    bound: Bound,
    finding: Option<Finding>,
    optimum: Option<Optimum>,
    /// That of the diagram, and that of the LP.
    work: [u64; 2],
}

impl<'a> Worker<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        Self { task, linear: None, allowances: [0; 2], arcs: 0 }
    }

    /// The root has no `decision`. `report` is told of each bound.
    pub fn visit(
        &mut self,
        (record, decision): (&Record, Option<Literal>),
        mut report: impl FnMut(Bound),
    ) -> Result<Visit<Binary>, FlowError> {
        let (task, mut values) = (self.task, record.values.clone());
        values.resize(task.costs.len(), None);
        decision.inspect(|&(at, value)| values[at] = Some(value));
        let closed = |work| Visit { is_closed: true, work, ..Visit::STUCK };
        let Some(assignment) = Assignment::new(task, values) else { return Ok(closed(task.size)) };
        let mut known =
            Known { assignment, bound: task.floor(), finding: None, optimum: None, work: [0; 2] };
        let (first, second) = (usize::from(record.lp_leads), usize::from(!record.lp_leads));
        let has_first = self.relax(record.lp_leads, record, &mut known)?;
        report(known.bound);
        self.allowances[second] += known.work[first] as i64 / SECOND_SHARE;
        if known.bound.ticks < task.cutoff() && (!has_first || self.allowances[second] >= 0) {
            self.relax(!record.lp_leads, record, &mut known)?;
            self.allowances[second] -= known.work[second] as i64;
        }
        if known.bound.ticks >= task.cutoff() {
            return Ok(closed(known.work.iter().sum()));
        }
        let split = self.split(record, &mut known)?;
        Ok(Visit {
            proof: Some((known.bound, ().into())),
            is_closed: false,
            split,
            value: known.bound.unrounded,
            work: known.work.iter().sum(),
        })
    }

    /// Bounds a node by the LP or by the diagrams. Returns whether that was possible.
    fn relax(
        &mut self,
        by_lp: bool,
        record: &Record,
        known: &mut Known,
    ) -> Result<bool, FlowError> {
        let task = self.task;
        let bound = if by_lp {
            known.optimum = self.with_lp(&mut known.work[1], |linear| {
                linear.solve(task, &known.assignment, &record.basis)
            })?;
            known.optimum.as_ref().map(|optimum| {
                known.assignment.clone().round(task, &optimum.point);
                let fits = optimum.implied.iter().try_for_each(|&(at, value)| {
                    match known.assignment.values[at] {
                        Some(own) => (own == value).then_some(()),
                        None => known.assignment.fix(task, (at, value)),
                    }
                });
                fits.map_or(whole(INFINITE), |()| optimum.bound)
            })
        } else {
            let width = diagram::width(task, &known.assignment);
            known.finding = diagram::bound(task, &known.assignment, width)?;
            known.finding.as_ref().map(|finding| {
                (known.work[0], self.arcs) = (finding.work, finding.arcs);
                finding.bound
            })
        };
        known.bound = bound.map_or(known.bound, |own| own.max(known.bound));
        if known.bound.ticks < task.cutoff() && known.assignment.free().next().is_none() {
            task.offer(&known.assignment.ones());
            known.bound = whole(INFINITE);
        }
        Ok(bound.is_some())
    }

    /// `None` if the solver fails, for the tree can do without it.
    fn with_lp<T>(
        &mut self,
        work: &mut u64,
        action: impl FnOnce(&mut Linear) -> Result<T, FlowError>,
    ) -> Result<Option<T>, FlowError> {
        let linear = self.linear.take().map_or_else(|| Linear::new(self.task), Ok);
        let done = linear.and_then(|mut linear| {
            let result = action(&mut linear)?;
            *work += std::mem::take(&mut linear.work);
            self.linear = Some(linear);
            Ok(result)
        });
        self.task.limits.check()?;
        Ok(done.ok())
    }

    fn split(
        &mut self,
        above: &Record,
        known: &mut Known,
    ) -> Result<Option<Split<Binary>>, FlowError> {
        let (task, Known { assignment, finding, optimum, work, .. }) = (self.task, known);
        let lp_leads = match (&finding, &optimum) {
            (Some(finding), Some(optimum)) => optimum.bound.ticks > finding.bound.ticks,
            _ => optimum.is_some(),
        };
        let mut chosen = None;
        if let Some(optimum) = optimum.as_ref().filter(|_| lp_leads && task.settings.branching) {
            let choice =
                self.with_lp(&mut work[1], |own| own.branch(task, (assignment, optimum)))?;
            chosen = choice.flatten().map(|(candidate, gains)| (candidate.key, gains));
        }
        let conflicting = finding.as_ref().and_then(|own| own.branch);
        let other = conflicting.filter(|&at| assignment.values[at].is_none());
        let other = other.or_else(|| assignment.free().next()).map(|at| (at, [0.0; 2]));
        let basis = optimum.take().map_or_else(|| above.basis.clone(), |own| own.basis);
        let record = Record { values: assignment.values.clone(), basis, lp_leads };
        Ok(chosen.or(other).map(|(at, gains)| Split {
            decisions: [(at, false), (at, true)],
            gains,
            record,
        }))
    }
}
