//! The interface between the loop and the methods that solve the constrained flow.

use std::time::Duration;

use crate::{Constraints, Diagram, Limits, Multipliers, Path, Prices, Proof, Request, Stop, Sweep};

/// A method for the constrained flow. It keeps its state while the diagram and the cuts change.
pub trait FlowSolver {
    /// Improves the flow and the multipliers, until they are optimal or a round's effort is spent.
    fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError>;
}

/// Why a solver returned no flow.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FlowError {
    /// A limit was reached.
    #[error("a limit was reached")]
    Stopped(Stop),
    /// The bound met the cutoff, so nothing is left to do.
    #[error("the gap is closed")]
    Closed,
    /// A complete sweep needs more work than it is allowed.
    #[error("the sweep is too slow")]
    SweepTooSlow,
    /// The method works on the arcs of an explicit diagram, and was given another form.
    #[error("this flow method needs an explicit diagram")]
    NotExplicit,
    /// The LP solver failed.
    #[error("the LP solver failed: {0}")]
    Lp(String),
}

impl From<Stop> for FlowError {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// A flow, decomposed into paths.
#[derive(Clone, Debug, Default)]
pub struct Flow {
    /// The paths with their positive flows.
    pub paths: Vec<(Path, f64)>,
    /// If there are any, the paths whose conflicts to eliminate, instead of those with flow.
    pub visited: Vec<Path>,
    /// The multipliers that go with the flow.
    pub multipliers: Multipliers,
    /// The objective value in real units. It guides decisions, and is not a bound.
    pub value: f64,
    /// Whether solving the same problem again would gain nothing.
    pub converged: bool,
}

/// Keeps the best bound of a run.
pub trait Ledger {
    /// Takes note of a proven bound, and fails with [`FlowError::Closed`] if no gap is left.
    fn record(&mut self, proof: Proof) -> Result<(), FlowError>;
}

/// The constrained flow over a diagram, as a solver sees it.
pub struct FlowProblem<'a> {
    /// The paths.
    pub diagram: &'a mut dyn Diagram,
    /// The rows.
    pub constraints: &'a Constraints,
    /// When to stop.
    pub limits: &'a Limits,
    /// Where bounds go.
    pub ledger: &'a mut dyn Ledger,
    /// From this time of the run on, a proof matters more than a flow.
    pub closing_from: Duration,
    /// The most work that one sweep may take.
    pub max_sweep_work: u64,
    /// The work of the last complete sweep.
    pub sweep_work: u64,
    /// The work of all sweeps, to which the solver adds its own.
    pub work: u64,
}

impl<'a> FlowProblem<'a> {
    /// A problem on which no work has been done, and with no limit on a sweep.
    pub fn new(
        diagram: &'a mut dyn Diagram,
        constraints: &'a Constraints,
        limits: &'a Limits,
        ledger: &'a mut dyn Ledger,
    ) -> Self {
        let (closing_from, max_sweep_work) = (Duration::MAX, u64::MAX - 1);
        Self {
            diagram,
            constraints,
            limits,
            ledger,
            closing_from,
            max_sweep_work,
            sweep_work: 0,
            work: 0,
        }
    }

    /// Whether a limit is near.
    pub fn is_closing(&self) -> bool {
        self.limits.elapsed() >= self.closing_from
    }

    /// The widths to try in turn, ending with a complete sweep. A cheap sweep needs no shortcut.
    pub fn widths(&self) -> &'static [Option<usize>] {
        match self.sweep_work {
            ..3_000_000 => &[None],
            3_000_000..40_000_000 => &[Some(2), None],
            _ => &[Some(2), Some(8), None],
        }
    }

    /// Sweeps under `multipliers`, and records the bound if the sweep is complete.
    ///
    /// Also returns the bound in real units, which is an estimate if the sweep is not.
    pub fn sweep(
        &mut self,
        multipliers: &Multipliers,
        request: Request,
    ) -> Result<(Sweep, f64), FlowError> {
        self.limits.check()?;
        let prices = Prices::new(self.constraints, multipliers);
        let request = Request { max_work: self.max_sweep_work, ..request };
        let mut sweep = self.diagram.sweep(&prices, request, self.limits)?;
        if sweep.work > request.max_work && !sweep.complete {
            return Err(FlowError::SweepTooSlow);
        }
        self.work += sweep.work;
        let proof = Proof {
            prices,
            shortfall: sweep.shortfall,
            rebates: std::mem::take(&mut sweep.rebates),
        };
        let value = proof.real();
        if sweep.complete {
            self.sweep_work = sweep.work;
            self.ledger.record(proof)?;
        }
        Ok((sweep, value))
    }
}
