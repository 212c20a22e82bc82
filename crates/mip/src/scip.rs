//! SCIP's tree, with the bound of the diagrams as a relaxation handler. The `russcip` crate lacks
//! those. SCIP's own bounds are computed in floating point, and are not checked.

#![allow(unsafe_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use colim_core::{Error, INFINITE, SearchMethod, Stop};
use colim_search::{Bounds, End};
use russcip::prelude::*;
use russcip::{ProblemCreated, Retcode, Solution, Variable, ffi};

use crate::assignment::Assignment;
use crate::diagram;
use crate::knapsack::whole;
use crate::task::Task;

/// As in the paper, a node gets a diagram if at most this share of the variables is free. With
/// constraints beyond the conflict graph, so many may be.
const FREE_SHARE: f64 = 0.75;
const FREE_WITH_KNAPSACKS: usize = 100;
/// SCIP's nodes are so dear that diagrams pay which are this much wider than in colim's own tree.
const WIDENING: usize = 10;
/// SCIP's bound is lowered by this share of it before it is rounded up.
const TOLERANCE: f64 = 1e-6;

struct Handler<'a, 'b> {
    task: &'a Task<'a>,
    bounds: &'a mut Bounds<'b>,
    variables: Vec<Variable>,
    /// `None` if SCIP is to run alone.
    most_free: Option<usize>,
    /// The cost of the best solution that SCIP has had from here.
    shared: i64,
    failure: Option<Error>,
}

fn failure(code: Retcode) -> Error {
    Error::Solver(format!("SCIP has failed: {code:?}"))
}

fn checked(code: ffi::SCIP_RETCODE) -> Result<(), Error> {
    Some(Retcode::from(code))
        .filter(|&own| own != Retcode::Okay)
        .map_or(Ok(()), |own| Err(failure(own)))
}

fn load(task: &Task) -> Result<(Model<ProblemCreated>, Vec<Variable>), Retcode> {
    let model = Model::try_new()?.hide_output().include_default_plugins().create_prob("colim");
    let mut model = model
        .set_real_param("limits/time", task.limits.remaining().as_secs_f64().min(1e20))?
        .set_real_param("limits/memory", (task.limits.free_memory() >> 20).min(1 << 40) as f64)?
        .set_bool_param("misc/catchctrlc", false)?;
    let variable = |(at, &cost): (usize, &i64)| {
        model.add_var(0.0, 1.0, cost as f64, &format!("x{at}"), VarType::Binary)
    };
    let variables = Vec::from_iter(task.costs.iter().enumerate().map(variable));
    for (constraint, sides) in task.program.constraints.iter().zip(&task.sides) {
        let terms = constraint.terms.iter().map(|&(at, value)| (&variables[at], value as f64));
        let (members, values): (_, Vec<_>) = terms.unzip();
        let limit =
            |side: usize, none| sides[side].map_or(none, |_| constraint.limits[side] as f64);
        model.add_cons(members, &values, limit(0, f64::NEG_INFINITY), limit(1, f64::INFINITY), "");
    }
    Ok((model, variables))
}

pub fn run(task: &Task, bounds: &mut Bounds) -> Result<Result<(), End>, Error> {
    if let Err(end) = task.report(bounds, task.floor()) {
        return Ok(Err(end));
    }
    let (model, variables) = load(task).map_err(failure)?;
    let most_free = match task.beyond_conflicts == 0 {
        true => (FREE_SHARE * variables.len() as f64) as usize,
        false => FREE_WITH_KNAPSACKS,
    };
    let most_free = (task.settings.search == SearchMethod::Scip).then_some(most_free);
    let mut handler =
        Handler { task, bounds, variables, most_free, shared: INFINITE, failure: None };
    let (scip, data) = (model.scip_ptr(), (&raw mut handler).cast());
    let (name, about) = (c"colim".as_ptr(), c"decision diagrams".as_ptr());
    // SAFETY: the instance is live. It calls the handler only during the solve below, in which
    // nothing else uses that. With a priority above zero, it is called before the LP of each node.
    checked(unsafe {
        ffi::SCIPincludeRelaxBasic(scip, null_mut(), name, about, 1, 1, Some(execute), data)
    })?;
    let solved = model.try_solve().map_err(failure)?;
    if let Some(error) = handler.failure.take() {
        return Err(error);
    }
    let value =
        |best: Solution| Vec::from_iter(handler.variables.iter().map(|own| best.val(own) > 0.5));
    if solved.best_sol().is_some_and(|best| !task.offer(&value(best))) {
        return Err(Error::Solver("SCIP's solution holds only within its tolerances".into()));
    }
    let end = handler.report(scip);
    Ok(end.and_then(|()| match solved.status() {
        Status::TimeLimit => Err(Stop::Time.into()),
        Status::MemoryLimit => Err(Stop::Memory.into()),
        _ => Ok(task.limits.check()?),
    }))
}

unsafe extern "C" fn execute(
    scip: *mut ffi::SCIP,
    relax: *mut ffi::SCIP_RELAX,
    bound: *mut f64,
    result: *mut ffi::SCIP_RESULT,
) -> ffi::SCIP_RETCODE {
    // SAFETY: SCIP passes the live instance, the handler of `run`, and places for the answers.
    unsafe {
        let handler = &mut *ffi::SCIPrelaxGetData(relax).cast::<Handler>();
        let visit = catch_unwind(AssertUnwindSafe(|| handler.visit(scip)));
        *result = ffi::SCIP_Result_SCIP_DIDNOTRUN;
        match visit.unwrap_or_else(|_| Err(Error::Solver("the handler has failed".into()))) {
            Ok(Ok(Some(found))) if found >= handler.task.cutoff() => {
                *result = ffi::SCIP_Result_SCIP_CUTOFF;
            }
            Ok(Ok(Some(found))) => {
                *bound = ffi::SCIPtransformObj(scip, found as f64);
                *result = ffi::SCIP_Result_SCIP_SUCCESS;
            }
            Ok(Ok(None)) => {}
            other => {
                handler.failure = other.err();
                return ffi::SCIPinterruptSolve(scip);
            }
        }
    }
    ffi::SCIP_Retcode_SCIP_OKAY
}

impl Handler<'_, '_> {
    fn report(&mut self, scip: *mut ffi::SCIP) -> Result<(), End> {
        // SAFETY: the instance is live, and has begun to solve.
        let (bound, nodes) =
            unsafe { (ffi::SCIPgetDualbound(scip), ffi::SCIPgetNTotalNodes(scip)) };
        self.bounds.progress.nodes = nodes as usize;
        let is_met = bound >= self.task.cutoff() as f64 - TOLERANCE;
        let ticks = if is_met {
            INFINITE
        } else {
            (bound - TOLERANCE * bound.abs().max(1.0)).ceil() as i64
        };
        self.task.report(self.bounds, whole(ticks).max(self.task.floor()))
    }

    /// The bound of the node in focus, if it gets one.
    fn visit(&mut self, scip: *mut ffi::SCIP) -> Result<Result<Option<i64>, End>, Error> {
        let task = self.task;
        // SAFETY: the instance is live and solving, and the variables are its own.
        let (best, values) = unsafe {
            let best = ffi::SCIPgetBestSol(scip);
            let is_new =
                !best.is_null() && ffi::SCIPgetSolOrigObj(scip, best) + 0.5 < task.cutoff() as f64;
            let is_one = |own: &Variable| ffi::SCIPgetSolVal(scip, best, own.inner()) > 0.5;
            let value = |own: &Variable| {
                let own = ffi::SCIPvarGetTransVar(own.inner());
                let is_one = ffi::SCIPcomputeVarLbLocal(scip, own) > 0.5;
                (is_one || ffi::SCIPcomputeVarUbLocal(scip, own) < 0.5).then_some(is_one)
            };
            let best = is_new.then(|| Vec::from_iter(self.variables.iter().map(is_one)));
            (best, Vec::from_iter(self.variables.iter().map(value)))
        };
        best.inspect(|best| _ = task.offer(best));
        let found = self.report(scip).and_then(|()| Ok(self.bound(values)?));
        if task.cutoff() < self.shared {
            self.shared = task.cutoff();
            task.best().map_or(Ok(()), |best| self.share(scip, &best))?;
        }
        Ok(found)
    }

    fn bound(&mut self, values: Vec<Option<bool>>) -> Result<Option<i64>, Stop> {
        self.task.limits.check()?;
        let Some(most_free) = self.most_free else { return Ok(None) };
        let Some(assignment) = Assignment::new(self.task, values) else {
            return Ok(Some(INFINITE));
        };
        if assignment.free().count() > most_free {
            return Ok(None);
        }
        let width = diagram::width(self.task, &assignment);
        let width = self.task.settings.width.unwrap_or(WIDENING * width);
        let finding = diagram::bound(self.task, &assignment, width)?;
        Ok(finding.map(|own| {
            self.bounds.progress.arcs = own.arcs;
            own.bound.ticks
        }))
    }

    fn share(&self, scip: *mut ffi::SCIP, values: &[bool]) -> Result<(), Error> {
        let (mut solution, mut is_stored) = (null_mut(), 0);
        // SAFETY: the instance is live, the variables are its own, and it frees the solution.
        unsafe {
            checked(ffi::SCIPcreateOrigSol(scip, &raw mut solution, null_mut()))?;
            for (variable, _) in self.variables.iter().zip(values).filter(|(_, value)| **value) {
                checked(ffi::SCIPsetSolVal(scip, solution, variable.inner(), 1.0))?;
            }
            checked(ffi::SCIPaddSolFree(scip, &raw mut solution, &raw mut is_stored))
        }
    }
}
