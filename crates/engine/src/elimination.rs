//! The loop.

use colim_diagram::{
    Constraints, Diagram, Flow, FlowError, FlowProblem, Limits, Multipliers, Remainder, Stop,
};

use crate::budget::Budget;
use crate::fixing::Fixer;
use crate::method::Method;
use crate::separation::{Bounds, Separation};
use crate::standing::Standing;
use crate::{Formulation, Heuristic, Settings};

/// Until the flow has converged, a path with less flow keeps its conflicts.
const LEAST_CONFLICTING_FLOW: f64 = 0.02;
/// The heuristic's share of the work, with and without an upper bound from the user.
const SHARE_WITH_UPPER_BOUND: f64 = 0.01;
const SHARE_WITHOUT: f64 = 0.3;

pub(crate) struct Elimination<'a, 'b> {
    settings: &'a Settings,
    limits: &'a Limits,
    standing: &'a mut Standing<'b>,
    diagram: Box<dyn Diagram + 'a>,
    constraints: Constraints,
    method: Method,
    separation: Separation<'a>,
    fixer: Fixer,
    /// Unless it has a thread of its own.
    heuristic: Option<Box<dyn Heuristic + 'a>>,
    /// The share of the work that it gets.
    heuristic_share: f64,
    budget: Budget<'a>,
}

impl<'a, 'b> Elimination<'a, 'b> {
    pub fn new(
        formulation: &'a dyn Formulation,
        heuristic: Option<Box<dyn Heuristic + 'a>>,
        settings: &'a Settings,
        standing: &'a mut Standing<'b>,
        limits: &'a Limits,
    ) -> Result<Self, Stop> {
        let mut constraints = formulation.constraints();
        let separation = Separation::new(settings, constraints.items, formulation);
        let (fewest, most) = constraints.paths.into_inner();
        constraints.paths = fewest.max(separation.fewest_paths().min(most))..=most;
        let first = Multipliers::new(&constraints, formulation.first_multipliers());
        Ok(Self {
            diagram: formulation.diagram(settings.relaxation, settings.form(), limits)?,
            method: Method::new(settings.flow, first),
            separation,
            fixer: Fixer::new(settings.refine),
            heuristic,
            heuristic_share: standing
                .incumbent
                .upper_bound()
                .map_or(SHARE_WITHOUT, |_| SHARE_WITH_UPPER_BOUND),
            budget: Budget::new(limits),
            constraints,
            settings,
            limits,
            standing,
        })
    }

    /// Returns when nothing is left to add. A limit or a closed gap ends it with an error.
    pub fn run(mut self) -> Result<(), FlowError> {
        self.seek_solutions(None)?;
        loop {
            let flow = self.solve_flow()?;
            if self.may_grow(&flow)? {
                let added = self.add_cuts(&flow);
                let eliminated = self.eliminate_conflicts(&flow);
                let handed_over = self.method.hand_over(&flow, &self.constraints, &*self.diagram);
                let is_stuck = flow.converged && !handed_over && added + eliminated == 0;
                let pruned = self.fix_arcs(&flow, is_stuck)?;
                if is_stuck && !pruned {
                    return self.end_round();
                }
            }
            self.end_round()?;
        }
    }

    /// Solves the flow, and takes back the last cuts if they made the sweep too slow.
    fn solve_flow(&mut self) -> Result<Flow, FlowError> {
        loop {
            let mut problem =
                FlowProblem::new(&mut *self.diagram, &self.constraints, self.limits, self.standing);
            (problem.closing_from, problem.sweep_work) =
                (self.budget.closing_from(), self.budget.sweep);
            if self.separation.pool.can_roll_back() {
                problem.max_sweep_work = self.budget.intolerable_sweep();
            }
            let result = self.method.solve(&mut problem);
            (self.budget.sweep, self.budget.round) = (problem.sweep_work, problem.work);
            self.budget.total += problem.work;
            if matches!(result, Ok(_) | Err(FlowError::Closed)) {
                self.seek_solutions(result.as_ref().ok())?;
            }
            if !matches!(result, Err(FlowError::SweepTooSlow)) || !self.separation.roll_back() {
                return result;
            }
            self.constraints.cuts = self.separation.pool.active();
        }
    }

    /// Near a limit the problem stays as it is until its flow has converged.
    fn may_grow(&self, flow: &Flow) -> Result<bool, Stop> {
        if flow.converged && self.limits.memory_is_short() {
            return Err(Stop::Memory);
        }
        Ok(flow.converged || self.limits.elapsed() < self.budget.closing_from())
    }

    /// Takes the flow as a solution if it is one, and gives the heuristic its share of the work.
    fn seek_solutions(&mut self, flow: Option<&Flow>) -> Result<(), Stop> {
        let incumbent = self.standing.incumbent;
        if let Some(flow) = flow {
            let whole = flow.paths.iter().filter(|&&(_, flow)| flow > 0.5);
            incumbent.offer(whole.map(|(path, _)| path.labels.clone()).collect()).ok();
        }
        let Some(heuristic) = &mut self.heuristic else { return Ok(()) };
        let share = (self.budget.round as f64 * self.heuristic_share) as u64 + 100_000;
        incumbent.search(&mut **heuristic, share, self.limits, || false)
    }

    fn add_cuts(&mut self, flow: &Flow) -> usize {
        let unit = self.constraints.scale.real_per_tick();
        let (bound, gap) = (self.standing.progress.relaxation_bound, self.standing.gap());
        let bounds = Bounds { proven: bound * unit, gap: gap * unit };
        let added =
            self.separation.separate(flow, &*self.diagram, (bounds, &self.budget), self.limits);
        self.constraints.cuts = self.separation.pool.active();
        added
    }

    fn eliminate_conflicts(&mut self, flow: &Flow) -> usize {
        let least = if flow.converged { 0.0 } else { LEAST_CONFLICTING_FLOW };
        let carrying = flow.paths.iter().filter(|&&(_, flow)| flow > least).map(|(path, _)| path);
        let paths = if flow.visited.is_empty() {
            carrying.collect()
        } else {
            Vec::from_iter(&flow.visited)
        };
        let eliminated = paths
            .iter()
            .filter(|path| self.settings.refine && self.diagram.eliminate(path))
            .count();
        self.standing.progress.conflicts += eliminated;
        eliminated
    }

    /// Returns whether the flow lost a path, or a search should go on.
    fn fix_arcs(&mut self, flow: &Flow, last_resort: bool) -> Result<bool, Stop> {
        if !self.settings.fixing {
            return Ok(false);
        }
        let effort = (self.budget.total, last_resort);
        match self.fixer.fix(&mut *self.diagram, self.standing, effort, self.limits)? {
            Remainder::InPlace => {}
            Remainder::Listed(listed) => {
                self.diagram = Box::new(listed);
                self.separation.pool.lift_memory();
                self.constraints.cuts = self.separation.pool.active();
                return Ok(true);
            }
            Remainder::Searched(search) => {
                if let Some(path) = search.best {
                    self.standing.incumbent.offer(vec![path.labels]).ok();
                }
                self.standing.raise(search.bound);
                if last_resort && search.was_cut_short {
                    return Ok(true);
                }
            }
        }
        Ok(last_resort && flow.paths.iter().any(|(path, _)| !self.diagram.contains(path)))
    }

    fn end_round(&mut self) -> Result<(), FlowError> {
        let progress = &mut self.standing.progress;
        progress.round += 1;
        (progress.arcs, progress.cuts) = (self.diagram.arcs(), self.constraints.cuts.len());
        self.standing.report();
        self.limits.check()?;
        self.standing.check_open()
    }
}
