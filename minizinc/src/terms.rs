//! The host's variables behind the arguments of a call, and which are functions of which.

use std::collections::HashMap;
use std::rc::Rc;

use colim_propagate::MAX_MAGNITUDE;
use flatzinc_serde::{Argument, Literal};
use huub::actions::IntInspectionActions;
use huub::model::deserialize::flatzinc::{FlatZincSolverMeta, FznIdent};
use huub::solver::{AnyView, Solver};
use rangelist::IntervalIterator;

use crate::flatzinc::Call;
use crate::host::Integer;

/// A layer has at most so many values between its bounds.
const MAX_VALUES: i64 = 1_024;
/// So many definitions are followed, which also ends a cycle of them.
const MAX_DEFINITIONS: usize = 4;

type Function = Rc<dyn Fn(i64) -> i64>;

pub struct Terms<'a> {
    solver: &'a Solver,
    meta: &'a FlatZincSolverMeta,
    /// By variable: another that its value is a function of.
    definitions: HashMap<Integer, (Integer, Function)>,
}

pub fn literals(argument: &Argument<FznIdent>) -> &[Literal<FznIdent>] {
    match argument {
        Argument::Array(all) => all,
        Argument::ArrayNamed(array) => &array.contents,
        Argument::Literal(one) => std::slice::from_ref(one),
    }
}

/// `None` unless each is a constant that a filter can take.
pub fn constants(argument: &Argument<FznIdent>) -> Option<Vec<i64>> {
    let constant = |literal: &_| match *literal {
        Literal::Int(value) if is_moderate(value) => Some(value),
        _ => None,
    };
    literals(argument).iter().map(constant).collect()
}

pub fn constant(argument: &Argument<FznIdent>) -> Option<i64> {
    constants(argument)?.first().copied()
}

pub fn is_moderate(value: i64) -> bool {
    (-MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(&value)
}

pub fn view(meta: &FlatZincSolverMeta, literal: &Literal<FznIdent>) -> Option<AnyView> {
    match literal {
        Literal::Int(value) => Some((*value).into()),
        Literal::Bool(value) => Some(AnyView::Bool((*value).into())),
        Literal::Variable(variable) => meta.names.get(&variable.cloned_key()).copied(),
        _ => None,
    }
}

/// A Boolean is 0 or 1.
pub fn as_integer(meta: &FlatZincSolverMeta, literal: &Literal<FznIdent>) -> Option<Integer> {
    Some(match view(meta, literal)? {
        AnyView::Int(own) => own,
        AnyView::Bool(own) => own.into(),
    })
}

impl<'a> Terms<'a> {
    pub fn new(solver: &'a Solver, meta: &'a FlatZincSolverMeta, calls: &[Call]) -> Self {
        let mut own = Self { solver, meta, definitions: HashMap::new() };
        own.definitions = calls.iter().filter_map(|call| own.definition(call)).collect();
        own
    }

    fn definition(&self, call: &Call) -> Option<(Integer, (Integer, Function))> {
        let [first, second, result] = &call.args[..] else { return None };
        let (base, function): (_, Function) = match (&*call.id.to_string(), second) {
            ("set_in_reif", Argument::Literal(Literal::IntSet(set))) => {
                let set = set.clone();
                (first, Rc::new(move |value| set.contains(&value).into()))
            }
            (name @ ("int_eq_reif" | "int_ne_reif" | "int_le_reif"), _) => {
                let compare = match name {
                    "int_eq_reif" => i64::eq,
                    "int_ne_reif" => i64::ne,
                    _ => i64::le,
                };
                match (constant(first), constant(second)) {
                    (_, Some(other)) => (first, Rc::new(move |own| compare(&own, &other).into())),
                    (Some(other), _) => (second, Rc::new(move |own| compare(&other, &own).into())),
                    _ => return None,
                }
            }
            ("array_int_element", _) => {
                let table = constants(second).filter(|own| !own.is_empty())?;
                // No solution has an index outside the table, so any entry will do there.
                (first, Rc::new(move |at| table[at.clamp(1, table.len() as i64) as usize - 1]))
            }
            _ => return None,
        };
        let (base, result) = (self.integer(base)?, self.integer(result)?);
        (base != result && self.is_layer(base) && !self.is_fixed(base))
            .then_some((result, (base, function)))
    }

    /// `None` unless each has bounds that a filter can take.
    pub fn integers(&self, argument: &Argument<FznIdent>) -> Option<Vec<Integer>> {
        let integer = |literal| {
            let own = as_integer(self.meta, literal)?;
            self.bounds(own).into_iter().all(is_moderate).then_some(own)
        };
        literals(argument).iter().map(integer).collect()
    }

    pub fn integer(&self, argument: &Argument<FznIdent>) -> Option<Integer> {
        self.integers(argument)?.first().copied()
    }

    pub fn bounds(&self, variable: Integer) -> [i64; 2] {
        variable.bounds(self.solver).into()
    }

    pub fn is_fixed(&self, variable: Integer) -> bool {
        variable.val(self.solver).is_some()
    }

    /// Whether it has few enough values to be one.
    pub fn is_layer(&self, variable: Integer) -> bool {
        let [min, max] = self.bounds(variable);
        max - min < MAX_VALUES
    }

    /// Those of a layer.
    pub fn values(&self, variable: Integer) -> Vec<i64> {
        variable.domain(self.solver).iter().flatten().collect()
    }

    /// A `term`, the variable that it is a function of, and so on.
    pub fn bases(&self, term: Integer) -> impl Iterator<Item = Integer> {
        let next = |own: &Integer| Some(self.definitions.get(own)?.0);
        std::iter::successors(Some(term), next).take(MAX_DEFINITIONS)
    }

    /// By value of `layer`: that of `term`, if that is fixed or has it among its bases.
    pub fn weights(&self, term: Integer, layer: Integer) -> Option<Vec<i64>> {
        if let Some(value) = term.val(self.solver) {
            return Some(vec![value; self.values(layer).len()]);
        }
        let steps =
            Vec::from_iter(self.bases(term).take(self.bases(term).position(|own| own == layer)?));
        let weight = |value| steps.iter().rfold(value, |value, own| self.definitions[own].1(value));
        Some(self.values(layer).into_iter().map(weight).collect())
    }
}
