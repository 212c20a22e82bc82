//! A filter as a propagator of the host. It explains a deduction only when the host asks.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use colim_propagate::{Domain, Fact, Filter};
use huub::actions::{
    BoolInspectionActions, ConstructionActions, InitActions, IntDecisionActions, IntInitActions,
    IntInspectionActions, IntPropCond, IntPropagationActions, PostingActions, PropagationActions,
    ReasoningEngine, Trailed, TrailingActions,
};
use huub::constraints::{BoolSolverActions, IntSolverActions, Propagator};
use huub::solver::{IntLitMeaning, Solver, View};
use rangelist::IntervalIterator;

pub type Integer = View<i64>;
type Atom = View<bool>;

/// A filter that may rest earns so much work each time that it is woken.
const WORK_PER_WAKING: i64 = 3_000;

/// A filter, and how it is to be run.
pub struct Posting {
    pub description: String,
    pub filter: Box<dyn Filter>,
    /// The filter's own, in its order.
    pub variables: Vec<Integer>,
    /// Of how many of the first it sees each value, and not only the bounds.
    pub layers: usize,
    /// How often it may run again to shorten an explanation.
    pub trials: usize,
    pub allowance: Option<Allowance>,
}

/// A filter rests while it has used more work than it has earned.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub work: i64,
    /// A call that fails earns this many times its work.
    pub reward: i64,
}

/// What the filters have done, for the statistics.
#[derive(Default)]
pub struct Counts {
    pub filters: u64,
    pub calls: u64,
    pub failures: u64,
}

/// The domains that a call saw, and by variable the atoms that gave them.
struct Snapshot {
    domains: Vec<Domain>,
    atoms: Vec<(usize, Atom)>,
}

struct Hosted {
    posting: Posting,
    initial: Vec<Domain>,
    /// By layer: each value, with the atom that says that it has another.
    differs: Vec<Vec<(i64, Atom)>>,
    /// What has been deduced, or a failure. So many as `deduced` says are still on the host's trail.
    deductions: Vec<(Rc<Snapshot>, Option<Fact>)>,
    deduced: Trailed<usize>,
    /// The domains that the last call left. The host wakes a filter for its own deductions.
    settled: Vec<Domain>,
    counts: Rc<RefCell<Counts>>,
}

/// The host wants to be able to copy a propagator, but does so only to copy a whole solver.
#[derive(Clone)]
struct Shared(Rc<RefCell<Hosted>>);

impl fmt::Debug for Shared {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.borrow().posting.description)
    }
}

pub fn post(solver: &mut Solver, posting: Posting, counts: &Rc<RefCell<Counts>>) {
    let (mut initial, mut differs) = (Vec::new(), Vec::new());
    for (at, variable) in posting.variables.iter().enumerate() {
        let (min, max) = variable.bounds(solver);
        initial.push(Domain::new(min, max));
        if at < posting.layers {
            let values = variable.domain(solver);
            initial[at].holes.extend((min..max).filter(|value| !values.contains(value)));
            let atom = |value| (value, variable.lit(solver, IntLitMeaning::NotEq(value)));
            differs.push(initial[at].values().map(atom).collect());
        }
    }
    counts.borrow_mut().filters += 1;
    let (deduced, counts) = (solver.new_trailed(0), counts.clone());
    let hosted =
        Hosted { posting, initial, differs, deductions: vec![], deduced, settled: vec![], counts };
    PostingActions::add_propagator(solver, Box::new(Shared(Rc::new(RefCell::new(hosted)))));
}

impl Hosted {
    fn snapshot<E>(&self, context: &E::PropagationContext<'_>) -> Snapshot
    where
        E: ReasoningEngine<Atom = Atom>,
        Integer: IntSolverActions<E>,
        Atom: BoolSolverActions<E>,
    {
        let (mut domains, mut atoms) = (self.initial.clone(), Vec::new());
        for (at, (variable, domain)) in self.posting.variables.iter().zip(&mut domains).enumerate()
        {
            let (min, max) = variable.bounds(context);
            atoms.extend((min > domain.min).then(|| (at, variable.min_lit(context))));
            atoms.extend((max < domain.max).then(|| (at, variable.max_lit(context))));
            (domain.min, domain.max) = (min, max);
            domain.holes.retain(|hole| (min..max).contains(hole));
            for &(value, atom) in self.differs.get(at).into_iter().flatten() {
                if min < value && value < max && atom.val(context) == Some(true) {
                    domain.holes.push(value);
                    atoms.push((at, atom));
                }
            }
            domain.holes.sort_unstable();
        }
        Snapshot { domains, atoms }
    }

    fn is_resting(&mut self) -> bool {
        self.posting.allowance.as_mut().is_some_and(|own| {
            own.work += WORK_PER_WAKING;
            own.work < 0
        })
    }

    /// Charges the filter for its work since it had done that of `before`.
    fn charge(&mut self, before: u64, has_failed: bool) {
        let work = (self.posting.filter.work() - before) as i64;
        if let Some(own) = &mut self.posting.allowance {
            own.work += work * (own.reward * i64::from(has_failed) - 1);
        }
    }
}

impl<E> Propagator<E> for Shared
where
    E: ReasoningEngine<Atom = Atom>,
    Integer: IntSolverActions<E>,
    Atom: BoolSolverActions<E>,
{
    #[expect(unsafe_code)]
    fn initialize(&mut self, context: &mut E::InitializationContext<'_>) {
        let Posting { variables, layers, .. } = &self.0.borrow().posting;
        for (at, variable) in variables.iter().enumerate() {
            let change = if at < *layers { IntPropCond::Domain } else { IntPropCond::Bounds };
            variable.enqueue_when(context, change);
        }
        // SAFETY: the host does not export the type of its priorities. In the version that is
        // pinned, that is a `repr(u8)` enum without fields, whose 0 is the lowest.
        context.set_priority(unsafe { std::mem::zeroed() });
        context.enqueue_now(true);
    }

    fn propagate(&mut self, context: &mut E::PropagationContext<'_>) -> Result<(), E::Conflict> {
        let own = &mut *self.0.borrow_mut();
        if own.is_resting() {
            return Ok(());
        }
        let snapshot = Rc::new(own.snapshot::<E>(context));
        let (before, known) = (own.posting.filter.work(), context.trailed(own.deduced));
        if snapshot.domains == own.settled {
            return Ok(());
        }
        let found = own.posting.filter.filter(&snapshot.domains);
        own.charge(before, found.is_none());
        own.counts.borrow_mut().calls += 1;
        own.counts.borrow_mut().failures += u64::from(found.is_none());
        if let Some(facts) = &found {
            own.settled.clone_from(&snapshot.domains);
            facts.iter().for_each(|fact| fact.impose(&mut own.settled));
        }
        own.deductions.truncate(known);
        for fact in found.map_or(vec![None], |facts| facts.into_iter().map(Some).collect()) {
            let reason = context.deferred_reason(own.deductions.len() as u64);
            own.deductions.push((snapshot.clone(), fact));
            context.set_trailed(own.deduced, own.deductions.len());
            let variables = &own.posting.variables;
            match fact {
                Some(Fact::AtLeast(at, min)) => variables[at].tighten_min(context, min, reason)?,
                Some(Fact::AtMost(at, max)) => variables[at].tighten_max(context, max, reason)?,
                Some(Fact::Differs(at, value)) => {
                    variables[at].remove_val(context, value, reason)?
                }
                None => return Err(context.declare_conflict(reason)),
            }
        }
        Ok(())
    }

    fn explain(&mut self, _: &mut E::ExplanationContext<'_>, _: Atom, number: u64) -> Vec<Atom> {
        let own = &mut *self.0.borrow_mut();
        let ((snapshot, fact), before) =
            (own.deductions[number as usize].clone(), own.posting.filter.work());
        let Posting { filter, trials, allowance, .. } = &mut own.posting;
        let trials = if allowance.is_some_and(|own| own.work < 0) { 0 } else { *trials };
        let mut is_needed = vec![false; own.initial.len()];
        for variable in filter.explain([&own.initial, &snapshot.domains], fact, trials) {
            is_needed[variable] = true;
        }
        own.charge(before, false);
        snapshot.atoms.iter().filter(|(at, _)| is_needed[*at]).map(|&(_, atom)| atom).collect()
    }
}
