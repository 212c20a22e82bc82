//! How much work goes into solutions, and when the flow lends a hand.
//!
//! The heuristic and the bound share one thread by what each has lately taken off the gap. Now and
//! then a second heuristic starts from the flow. If it finds the best solution, it takes over.

use std::sync::mpsc::{self, Receiver, Sender};

use colim_core::{Limits, Settings, Stop};
use colim_diagram::{Flow, FlowError, refined};

use crate::bounds::Bounds;
use crate::budget::Budget;
use crate::heuristic::{Challenger, RunningHeuristic};
use crate::history::History;
use crate::node::Node;
use crate::start::Start;
use crate::{Form, Formulation};

/// The heuristic's work for each unit of the solver's: with a cost from the user, at least, and at
/// most. The least grows with the items, since a large instance gains late in a long cycle.
const RATIO_WITH_UPPER_BOUND: f64 = 0.01;
const MIN_RATIO: f64 = 0.2;
const MIN_RATIO_PER_ITEM: f64 = 0.0015;
const MIN_RATIO_OF_LARGE: f64 = 0.6;
const MAX_RATIO: f64 = 1.5;
/// In a tree its share falls once its work is this many times that at its last gain, to this part.
const PATIENCE: f64 = 3.0;
const LEAST_PROMISE: f64 = 0.2;
/// Its first gain counts as made after so many times its first work.
const FIRST_GAINS: u64 = 30;
/// Gains are taken since each had done this share of its work.
const HEURISTIC_WINDOW: f64 = 0.1;
const SOLVER_WINDOW: f64 = 0.25;
/// A first flow may take most of the time, so the heuristic starts with this much work for each
/// item, and for each second of the time limit at most.
const FIRST_WORK_PER_ITEM: f64 = 3e4;
const FIRST_WORK_PER_SECOND: f64 = 6e7;
/// The solver's work for each item until its flow is worth a start, within these limits. A tree has
/// no least, since a good cutoff shortens all of it.
const START_WORK_PER_ITEM: f64 = 2e6;
const MIN_START_WORK: f64 = 1e9;
const MAX_START_WORK: f64 = 4e9;
const SHARED_THREAD: Starts = Starts { first: 1.0, after_win: 2.0, after_loss: 3.0, last: 0.55 };
/// Here a start takes its time from the search that it challenges, and none from the bound.
const OWN_THREAD: Starts = Starts { first: 0.6, after_win: 1.3, after_loss: 5.0, last: 0.75 };
/// The heuristic's last turn makes up for a long round only if so many complete passes still fit.
const PASSES_AFTER_LAST_TURN: f64 = 2.0;
/// When the bound can rise no more, so many starts follow, each with the solver's work.
const FINAL_STARTS: usize = 3;

/// When the starts from the flow come.
struct Starts {
    /// The share of the usual work that the first waits for.
    first: f64,
    /// The next comes when the solver's work has grown by these factors.
    after_win: f64,
    after_loss: f64,
    /// None comes after this share of the time limit, since its search could not go far.
    last: f64,
}

impl Starts {
    fn next(&self, work: u64, has_won: bool) -> u64 {
        (work as f64 * if has_won { self.after_win } else { self.after_loss }) as u64
    }
}

/// Where the heuristic runs.
pub(crate) enum Place<'a> {
    Nowhere,
    Here(RunningHeuristic<'a>),
    /// On a thread of its own, which also makes the starts.
    Thread(Sender<Challenger<'a>>),
}

pub(crate) struct Improvement<'a> {
    formulation: &'a dyn Formulation,
    settings: &'a Settings,
    limits: &'a Limits,
    place: Place<'a>,
    items: usize,
    seed: u64,
    /// Whether the user has given a cost, which is likely to be hard to beat.
    is_aided: bool,
    follows_flows: bool,
    starts: Starts,
    /// The solver's work at which the next start is due, or at which the other thread got one.
    next_start: u64,
    /// Tells whether the start on the other thread has won.
    verdict: Option<Receiver<bool>>,
    /// The upper bound by the heuristic's work, and the value of the flow by the solver's.
    costs: History,
    values: History,
    /// The work and the seconds that have gone into solutions.
    work: u64,
    seconds: f64,
    /// That work when the heuristic last found the best solution.
    gained_at: u64,
    /// When the last round began, and how long the longest lately took.
    round_start: f64,
    round_seconds: f64,
}

impl<'a> Improvement<'a> {
    pub fn new(
        (formulation, place): (&'a dyn Formulation, Place<'a>),
        settings: &'a Settings,
        (is_aided, follows_flows): (bool, bool),
        limits: &'a Limits,
    ) -> Self {
        let items = formulation.constraints().items;
        let starts = if matches!(place, Place::Thread(_)) { OWN_THREAD } else { SHARED_THREAD };
        let least = if settings.branching { 0.0 } else { MIN_START_WORK };
        let usual = (START_WORK_PER_ITEM * items as f64).clamp(least, MAX_START_WORK);
        Self {
            formulation,
            settings,
            limits,
            place,
            items,
            seed: settings.seed,
            is_aided,
            follows_flows: follows_flows && !is_aided,
            next_start: (starts.first * usual) as u64,
            starts,
            verdict: None,
            costs: History::default(),
            values: History::default(),
            work: 0,
            seconds: 0.0,
            gained_at: 0,
            round_start: 0.0,
            round_seconds: 0.0,
        }
    }

    fn now(&self) -> f64 {
        self.limits.elapsed().as_secs_f64()
    }

    /// Finds a first solution.
    pub fn begin(&mut self, bounds: &Bounds) -> Result<(), Stop> {
        let by_time = FIRST_WORK_PER_SECOND * self.limits.time().as_secs_f64();
        let work = by_time.min(FIRST_WORK_PER_ITEM * self.items as f64);
        if let Place::Here(search) = &mut self.place {
            self.work =
                (work * if self.is_aided { RATIO_WITH_UPPER_BOUND } else { 1.0 }) as u64 + 100_000;
            search.run(bounds.primal, self.work, self.limits)?;
            self.costs.note(self.work, bounds.cutoff() as f64);
            self.gained_at = FIRST_GAINS * self.work;
        }
        self.round_start = self.now();
        Ok(())
    }

    fn ratio(&self, bounds: &Bounds) -> f64 {
        let least = (MIN_RATIO_PER_ITEM * self.items as f64).clamp(MIN_RATIO, MIN_RATIO_OF_LARGE);
        let gains = self.costs.gain(HEURISTIC_WINDOW) / self.values.gain(SOLVER_WINDOW).max(1e-9);
        match bounds.progress.nodes {
            _ if self.is_aided => RATIO_WITH_UPPER_BOUND,
            0 => gains.clamp(least, MAX_RATIO),
            1 => least * self.promise(),
            _ => MIN_RATIO * self.promise(),
        }
    }

    /// From 1 down, as the heuristic of a tree goes on without a gain.
    fn promise(&self) -> f64 {
        (PATIENCE * self.gained_at as f64 / self.work.max(1) as f64)
            .powi(2)
            .clamp(LEAST_PROMISE, 1.0)
    }

    /// Gives the heuristic its share after a round. The last round may be cut short, so before that
    /// it gets all that it has been led to expect.
    pub fn after_round(&mut self, bounds: &Bounds, budget: &Budget) -> Result<(), Stop> {
        let (now, ratio) = (self.now(), self.ratio(bounds));
        let Place::Here(search) = &mut self.place else { return Ok(()) };
        if self.settings.branching && search.adopt_best(bounds.primal) {
            self.gained_at = self.gained_at.max(self.work);
        }
        self.round_seconds = (now - self.round_start).max(0.8 * self.round_seconds);
        let solver_pace = (now - self.seconds) / budget.total.max(1) as f64;
        let share = ratio * search.pace() / (ratio * search.pace() + solver_pace);
        let closing = budget.planned_closing().as_secs_f64();
        let due = share * (closing - now).max(0.0);
        let (earlier, earned) = (search.work, budget.round as f64 * ratio);
        let last_round = closing - 1.5 * self.round_seconds;
        if now + due < last_round || bounds.primal.incumbent.upper_bound().is_none() {
            // A tree may close long before its limit, so it cannot wait for one long cycle.
            let left = (due / search.pace()) as u64;
            let is_early = self.settings.branching && left > self.work;
            search.heuristic.expect(if is_early { u64::MAX } else { left });
            let cutoff = bounds.cutoff();
            search.run(bounds.primal, earned as u64 + 100_000, self.limits)?;
            self.work += search.work - earlier;
            if bounds.cutoff() < cutoff {
                self.gained_at = self.gained_at.max(self.work);
            }
        } else {
            let spare = budget.time_for(PASSES_AFTER_LAST_TURN).as_secs_f64() - (now + due);
            let end = now + due + ((1.0 - share) * earned * search.pace()).min(spare).max(0.0);
            while bounds.has_gap() && search.run_towards(bounds.primal, end, self.limits)? {}
            self.place = Place::Nowhere;
        }
        self.round_start = self.now();
        self.seconds += self.round_start - now;
        self.costs.note(self.work, bounds.cutoff() as f64);
        Ok(())
    }

    /// Takes `flow` as a solution if it is one, and starts a search from it if that is due.
    pub fn use_flow<'b: 'a>(
        &mut self,
        (node, flow): (&Node, &Flow),
        bounds: &mut Bounds<'b>,
        budget: &Budget,
    ) -> Result<(), FlowError> {
        bounds.primal.offer_rounded(&flow.paths);
        if bounds.progress.nodes == 0 {
            self.values.note(budget.total, flow.value / node.constraints.scale.real_per_tick());
        }
        if let Some(has_won) = self.verdict.as_ref().and_then(|verdict| verdict.try_recv().ok()) {
            (self.next_start, self.verdict) = (self.starts.next(self.next_start, has_won), None);
        }
        // On long routes a round can take a third of the time, so a start comes early and not late.
        let is_due = self.follows_flows
            && budget.total + budget.round >= self.next_start
            && self.verdict.is_none()
            && self.now() <= self.starts.last * self.limits.time().as_secs_f64()
            && bounds.progress.nodes <= 1;
        if is_due && matches!(self.place, Place::Thread(_)) {
            self.send_start((node, flow), bounds, budget.total);
            self.next_start = budget.total;
        } else if is_due {
            let has_won = self.start_from((node, flow), bounds, budget.total)?;
            self.next_start = self.starts.next(budget.total, has_won);
        }
        Ok(())
    }

    /// The bound can rise no more, so what is left of the gap is the solution's to close.
    pub fn finish(
        &mut self,
        (node, flow): (&Node, &Flow),
        bounds: &mut Bounds,
        budget: &Budget,
    ) -> Result<(), FlowError> {
        for _ in 0..if self.follows_flows { FINAL_STARTS } else { 0 } {
            self.start_from((node, flow), bounds, budget.total)?;
            bounds.check_open()?;
        }
        Ok(())
    }

    /// Makes a start with `work` on this thread. Returns whether it won.
    fn start_from(
        &mut self,
        (node, flow): (&Node, &Flow),
        bounds: &mut Bounds,
        work: u64,
    ) -> Result<bool, FlowError> {
        self.seed = self.seed.wrapping_add(1);
        let (started, start) = (self.now(), Start::new((node, flow), self.seed, work));
        let copy = || Ok(node.diagram.fork());
        let winner = start.run(copy, (self.formulation, bounds.primal), self.limits)?;
        let has_won = winner.is_some();
        match (&mut self.place, winner) {
            (Place::Here(search), Some(winner)) => *search = winner,
            (Place::Thread(thread), winner) => _ = thread.send(Box::new(|| winner)),
            _ => {}
        }
        let seconds = self.now() - started;
        (self.seconds, self.round_start) = (self.seconds + seconds, self.round_start + seconds);
        bounds.report();
        Ok(has_won)
    }

    /// Leaves a start with `work` to the heuristic's thread, which builds the diagram again.
    fn send_start(&mut self, (node, flow): (&Node, &Flow), bounds: &Bounds<'a>, work: u64) {
        let Place::Thread(thread) = &self.place else { return };
        self.seed = self.seed.wrapping_add(1);
        let (start, refinement) =
            (Start::new((node, flow), self.seed, work), node.diagram.refinement());
        let Self { formulation, settings, limits, .. } = *self;
        let primal = bounds.primal;
        let (reply, verdict) = mpsc::channel();
        let challenger = move || {
            let first = || formulation.diagram(settings.relaxation, Form::Fastest, limits);
            let copy = || Ok(refined(first()?, &refinement));
            let winner = start.run(copy, (formulation, primal), limits).ok().flatten();
            reply.send(winner.is_some()).ok();
            winner
        };
        self.verdict = thread.send(Box::new(challenger)).ok().map(|()| verdict);
    }
}
