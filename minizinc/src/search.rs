//! One run: the model goes to the host, the filters join it, and the solutions are printed.

use std::cell::RefCell;
use std::io::{Write, stdout};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use huub::actions::IntDecisionActions;
use huub::model::deserialize::Goal;
use huub::model::deserialize::flatzinc::{FlatZincError, FlatZincSolverMeta, HuubFlatZinc};
use huub::solver::{
    AnyView, IntLitMeaning, SearchStrategy, Solver, Status, SwitchTrigger, TerminationSignal,
    Valuation, Value,
};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::arithmetic::{self, Check};
use crate::flatzinc::{self, Model};
use crate::host::{self, Counts, Integer};
use crate::output::{Output, statistics};
use crate::terms::Terms;
use crate::{Error, Options, machines, rosters};

const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====\n";
/// In a free search, the two take turns after so many conflicts.
const CONFLICTS_PER_TURN: u64 = 1_000;

struct Search {
    solver: Solver,
    output: Output,
    checks: Vec<Check>,
    /// What is to be least, and the sign that it has in the model.
    objective: Option<(Integer, i64)>,
    solutions: u64,
    best: Option<i64>,
}

pub fn solve(path: &Path, options: &Options) -> Result<(), Error> {
    let started = Instant::now();
    let is_over = watch(started, options.time_limit)?;
    let model = flatzinc::read(path)?;
    let refuse = |cause: String| Error::Model { path: path.into(), cause };
    let strategy = match (model.flat.solve.ann.is_empty(), options.free_search) {
        (true, _) => SearchStrategy::Sat,
        (_, true) => SearchStrategy::Interleaved(SwitchTrigger::Conflicts(CONFLICTS_PER_TURN)),
        _ => SearchStrategy::Branchers,
    };
    let (mut solver, meta): (Solver, _) =
        match model.flat.lower().restart(strategy != SearchStrategy::Branchers).to_solver() {
            Ok(both) => both,
            Err(FlatZincError::ReformulationError(_)) => return Ok(print(UNSATISFIABLE)?),
            Err(error) => return Err(refuse(error.to_string())),
        };
    solver.set_search_strategy(strategy);
    let stop = is_over.clone();
    solver.set_terminate_callback(Some(move || match stop() {
        true => TerminationSignal::Terminate,
        false => TerminationSignal::Continue,
    }));
    let objective = match meta.goal {
        Some(Goal::Minimize(own)) => Some((own, 1)),
        Some(Goal::Maximize(own)) => Some((-own, -1)),
        _ => None,
    };
    let counts = post_filters(&mut solver, (&model, &meta), options);
    let output =
        Output::new(&model, &meta).ok_or_else(|| refuse("cannot print its output".into()))?;
    let checks = arithmetic::checks(&model.flat.constraints, &meta);
    let (mut search, prepared) =
        (Search { solver, output, checks, objective, solutions: 0, best: None }, started.elapsed());
    let ending = search.run(options, &*is_over)?;
    if options.statistics {
        print(&search.statistics(&counts.borrow(), [prepared, started.elapsed() - prepared]))?;
    }
    Ok(print(ending)?)
}

fn print(text: &str) -> std::io::Result<()> {
    stdout().write_all(text.as_bytes()).and_then(|()| stdout().flush())
}

/// Says whether the time is up, or a signal has come. A second signal ends the process.
fn watch(started: Instant, milliseconds: Option<u64>) -> std::io::Result<Rc<dyn Fn() -> bool>> {
    let is_asked = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, 1, is_asked.clone())?;
        signal_hook::flag::register(signal, is_asked.clone())?;
    }
    let limit = milliseconds.filter(|&own| own > 0).map_or(Duration::MAX, Duration::from_millis);
    Ok(Rc::new(move || is_asked.load(Ordering::Relaxed) || started.elapsed() >= limit))
}

fn post_filters(
    solver: &mut Solver,
    (model, meta): (&Model, &FlatZincSolverMeta),
    options: &Options,
) -> Rc<RefCell<Counts>> {
    let counts = Rc::default();
    if options.width() > 0 {
        let terms = Terms::new(solver, meta, &model.flat.constraints);
        let objective = meta.goal.and_then(|goal| match goal {
            Goal::Minimize(own) | Goal::Maximize(own) => Some(own),
            _ => None,
        });
        let mut postings = rosters::postings(model, (&terms, objective), options);
        let calls = model.own.iter().chain(&model.flat.constraints);
        postings.extend(calls.filter_map(|call| machines::posting(call, &terms, options)));
        for posting in postings {
            if options.verbose {
                eprintln!("% colim posts {}", posting.description);
            }
            host::post(solver, posting, &counts);
        }
    }
    counts
}

impl Search {
    /// Prints the solutions, and returns the line that says how the search has ended.
    fn run(
        &mut self,
        options: &Options,
        is_over: &dyn Fn() -> bool,
    ) -> std::io::Result<&'static str> {
        let has_objective = self.objective.is_some();
        let wanted = match options.num_solutions {
            Some(count @ 1..) => count,
            None if !options.all_solutions && !has_objective => 1,
            _ => u64::MAX,
        };
        let shows_each = !has_objective
            || options.all_solutions
            || options.intermediate
            || options.num_solutions.is_some();
        let mut unshown = String::new();
        let is_complete = loop {
            let values = match self.next() {
                Ok(values) => values,
                Err(status) => break status != Status::Unknown,
            };
            unshown = self.output.text(&values);
            if shows_each {
                print(&std::mem::take(&mut unshown))?;
            }
            if self.solutions == wanted || is_over() {
                break false;
            } else if !self.exclude(&values) {
                break true;
            }
        };
        print(&unshown)?;
        Ok(match (is_complete, self.solutions) {
            (true, 0) => UNSATISFIABLE,
            (true, _) => "==========\n",
            (false, 0) => "=====UNKNOWN=====\n",
            (false, _) => "",
        })
    }

    /// The output of another solution.
    fn next(&mut self) -> Result<Vec<Value>, Status> {
        let Self { solver, output, checks, objective, best, solutions } = self;
        loop {
            let (mut values, mut broken) = (None, None);
            let status = solver
                .solve()
                .on_solution(|solution| {
                    let value = |own: &Integer| Valuation::val(own, solution);
                    broken = checks.iter().find_map(|Check { variables, holds }| {
                        let values = Vec::from_iter(variables.iter().map(value));
                        (!holds(&values)).then_some((variables, values))
                    });
                    if broken.is_none() {
                        values = Some(output.views.iter().map(|own| own.val(solution)).collect());
                        *best = objective.map(|(own, _)| value(&own));
                        *solutions += 1;
                    }
                })
                .satisfy();
            let Some((variables, wrong)) = broken else { return values.ok_or(status) };
            let differs =
                |(own, value): (&Integer, _)| own.lit(solver, IntLitMeaning::NotEq(value));
            let clause = Vec::from_iter(variables.iter().zip(wrong).map(differs));
            solver.add_clause(clause).map_err(|_| Status::Unsatisfiable)?;
        }
    }

    /// Asks for a better solution, or for one that looks different. Returns whether there can be one.
    fn exclude(&mut self, values: &[Value]) -> bool {
        let Self { solver, output, objective, best, .. } = self;
        let clause = match objective.zip(*best) {
            Some(((own, _), best)) => vec![own.lit(solver, IntLitMeaning::Less(best))],
            None => Vec::from_iter(output.views.iter().zip(values).map(|pair| match pair {
                (AnyView::Int(own), &Value::Int(value)) => {
                    own.lit(solver, IntLitMeaning::NotEq(value))
                }
                (&AnyView::Bool(own), &Value::Bool(value)) => {
                    if value {
                        !own
                    } else {
                        own
                    }
                }
                _ => unreachable!("a value has the type of its view"),
            })),
        };
        solver.add_clause(clause).is_ok()
    }

    fn statistics(&self, counts: &Counts, [prepared, searched]: [Duration; 2]) -> String {
        let (size, host) = (self.solver.init_statistics(), self.solver.solver_statistics());
        // The host counts each backtrack, also that of a restart or after a solution.
        let failures = host
            .conflicts
            .saturating_sub(u64::from(host.restarts) + self.solutions.saturating_sub(1));
        let mut all = vec![
            ("initTime", format!("{:.4}", prepared.as_secs_f64())),
            ("solveTime", format!("{:.4}", searched.as_secs_f64())),
            ("solutions", self.solutions.to_string()),
            ("intVariables", size.int_decisions.to_string()),
            ("boolVariables", size.bool_decisions.to_string()),
            ("propagators", size.propagators.to_string()),
            ("propagations", host.cp_propagator_calls.to_string()),
            ("nodes", (host.sat_search_directives + host.user_search_directives).to_string()),
            ("failures", failures.to_string()),
            ("restarts", host.restarts.to_string()),
            ("peakDepth", host.peak_depth.to_string()),
            ("filters", counts.filters.to_string()),
            ("filterCalls", counts.calls.to_string()),
            ("filterFailures", counts.failures.to_string()),
        ];
        let best = self.objective.zip(self.best);
        all.extend(best.map(|((_, sign), best)| ("objective", (sign * best).to_string())));
        statistics(&all)
    }
}
