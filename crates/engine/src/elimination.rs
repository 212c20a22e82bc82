//! The loop.

use colim_diagram::knob;
use colim_diagram::{
    Constraints, Diagram, Flow, FlowError, FlowProblem, Limits, Multipliers, Stop,
};

use crate::fixing::Fixer;
use crate::method::Method;
use crate::separation::{Allowance, Separation};
use crate::standing::Standing;
use crate::{Formulation, Heuristic, Settings};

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
    sweep_work: u64,
    /// The work of the solver so far.
    work: u64,
    /// The part of it that went into the last flow.
    round_work: u64,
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
        let separation = Separation::new(settings, constraints.items, formulation.loads());
        let (fewest, most) = constraints.paths.into_inner();
        constraints.paths = fewest.max(separation.fewest_paths().min(most))..=most;
        let first = Multipliers::new(&constraints, formulation.first_multipliers());
        Ok(Self {
            diagram: formulation.diagram(settings.relaxation, settings.form(), limits)?,
            method: Method::new(settings.flow, first),
            separation,
            fixer: Fixer::new(settings.refine),
            heuristic,
            heuristic_share: if standing.incumbent.upper_bound().is_some() { 0.01 } else { 0.3 },
            sweep_work: 0,
            work: 0,
            round_work: 0,
            constraints,
            settings,
            limits,
            standing,
        })
    }

    /// Returns when nothing is left to add. A limit or a closed gap ends it with an error.
    pub fn run(mut self) -> Result<(), FlowError> {
        loop {
            let t0 = self.limits.elapsed().as_secs_f64(); // KNOB
            let flow = self.solve_flow()?;
            if self.is_closing() && !flow.converged {
                self.end_round()?;
                continue;
            }
            let t1 = self.limits.elapsed().as_secs_f64(); // KNOB
            let added = self.add_cuts(&flow);
            let t2 = self.limits.elapsed().as_secs_f64(); // KNOB
            let eliminated = self.eliminate_conflicts(&flow);
            let handed_over =
                self.method.hand_over(&flow, &self.constraints, self.diagram.is_listed());
            let is_stuck = flow.converged && !handed_over && added + eliminated == 0;
            let pruned = self.fix_arcs(&flow, is_stuck)?;
            if knob("V", 0.0) > 0.0 {
                let k = self.constraints.scale.real_per_tick();
                let t3 = self.limits.elapsed().as_secs_f64();
                let r1 = self
                    .constraints
                    .cuts
                    .iter()
                    .filter(|c| matches!(***c, colim_diagram::Cut::RankOne(_)))
                    .count();
                eprintln!(
                    "R{} {t3:.2}s solve {:.3} sep {:.3} fix {:.3} | lb {:.2} flow {:.2} gap {:.3}% paths {} +{added} cuts {} r1 {r1} elim {eliminated} arcs {} listed {} sweep {} work {}",
                    self.standing.progress.round,
                    t1 - t0,
                    t2 - t1,
                    t3 - t2,
                    self.standing.progress.relaxation_bound,
                    flow.value / k,
                    100.0 * self.standing.gap() / self.standing.cutoff() as f64,
                    flow.paths.len(),
                    self.constraints.cuts.len(),
                    self.diagram.arcs(),
                    self.diagram.is_listed(),
                    self.sweep_work / 1000,
                    self.work / 1000000
                );
            } // KNOB
            self.end_round()?;
            if is_stuck && !pruned {
                return Ok(());
            }
        }
    }

    /// Whether the time that is left is best spent on proving the value of the flow as it is.
    fn is_closing(&self) -> bool {
        let sweep_share = self.sweep_work as f64 / self.work.max(1) as f64;
        let share = (knob("CLOSE", 5.0) * sweep_share + 0.02).min(0.4);
        self.limits.remaining() < self.limits.elapsed().mul_f64(share)
    }

    /// The work of a complete sweep that leaves room for enough of them. It grows with the run.
    fn affordable_sweep(&self) -> f64 {
        let by_limit = knob("AFFORD", 2.5e7) * self.limits.time().as_secs_f64();
        by_limit.min(knob("AFFORD0", 5e8) + self.work as f64 / knob("SHARE", 10.0))
    }

    fn solve_flow(&mut self) -> Result<Flow, FlowError> {
        loop {
            let closing = self.is_closing();
            let max_sweep_work = if self.separation.pool.can_roll_back() {
                3 * self.sweep_work.max(self.affordable_sweep() as u64)
            } else {
                u64::MAX - 1
            };
            let mut problem =
                FlowProblem::new(&mut *self.diagram, &self.constraints, self.limits, self.standing);
            (problem.closing, problem.sweep_work) = (closing, self.sweep_work);
            problem.max_sweep_work = max_sweep_work;
            let result = self.method.solve(&mut problem);
            let work = problem.work;
            (self.sweep_work, self.work) = (problem.sweep_work, self.work + work);
            self.round_work = work;
            if matches!(result, Ok(_) | Err(FlowError::Closed)) {
                self.seek_solutions(result.as_ref().ok(), work)?;
            }
            if !matches!(result, Err(FlowError::SweepTooSlow)) || !self.separation.roll_back() {
                return result;
            }
            self.constraints.cuts = self.separation.pool.active();
        }
    }

    /// Takes the flow as a solution if it is one, and gives the heuristic its share of `work`.
    fn seek_solutions(&mut self, flow: Option<&Flow>, work: u64) -> Result<(), Stop> {
        let incumbent = self.standing.incumbent;
        if let Some(flow) = flow {
            let whole = flow.paths.iter().filter(|&&(_, flow)| flow > 0.5);
            incumbent.offer(whole.map(|(path, _)| path.items().collect()).collect()).ok();
        }
        let Some(heuristic) = &mut self.heuristic else { return Ok(()) };
        let share = (work as f64 * self.heuristic_share) as u64 + 100_000;
        incumbent.search(&mut **heuristic, share, self.limits, || false)
    }

    fn add_cuts(&mut self, flow: &Flow) -> usize {
        let gap = self.standing.gap() * self.constraints.scale.real_per_tick();
        let work = (knob("SEPWORK", 0.25) * self.round_work as f64) as u64 + 50_000 * self.constraints.items as u64;
        let headroom = (1.0 - self.sweep_work as f64 / self.affordable_sweep()).max(0.0);
        let allowance = Allowance { gap, work, headroom };
        let added = self.separation.separate(flow, &*self.diagram, allowance, self.limits);
        self.constraints.cuts = self.separation.pool.active();
        added
    }

    fn eliminate_conflicts(&mut self, flow: &Flow) -> usize {
        let least = if flow.converged { 0.0 } else { knob("ELIMFLOW", 0.02) };
        let paths = flow.paths.iter().filter(|&&(_, flow)| self.settings.refine && flow > least);
        let eliminated = paths.filter(|(path, _)| self.diagram.eliminate(path)).count();
        self.standing.progress.conflicts += eliminated;
        eliminated
    }

    /// Returns whether the flow lost a path.
    fn fix_arcs(&mut self, flow: &Flow, last_resort: bool) -> Result<bool, Stop> {
        if !self.settings.fixing {
            return Ok(false);
        }
        let effort = (self.work, last_resort);
        if let Some(listed) =
            self.fixer.fix(&mut *self.diagram, self.standing, effort, self.limits)?
        {
            self.diagram = Box::new(listed);
            self.separation.pool.lift_memory(&flow.multipliers);
            self.constraints.cuts = self.separation.pool.active();
            return Ok(true);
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
