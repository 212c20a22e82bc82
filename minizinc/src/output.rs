//! Solutions and statistics, as MiniZinc reads them.

use std::fmt::Write;

use flatzinc_serde::{Literal, NamedRef};
use huub::model::deserialize::flatzinc::{FlatZincSolverMeta, FznIdent};
use huub::solver::{AnyView, Value};

use crate::flatzinc::Model;
use crate::terms::view;

/// What a solution shows.
pub struct Output {
    /// The text before and after each variable or array, and how many values it has.
    items: Vec<(String, usize, &'static str)>,
    pub views: Vec<AnyView>,
}

impl Output {
    /// `None` if the model shows something that is neither an integer nor a Boolean.
    pub fn new(model: &Model, meta: &FlatZincSolverMeta) -> Option<Self> {
        let (mut items, mut literals) = (Vec::new(), Vec::<Literal<FznIdent>>::new());
        for item in &model.flat.output {
            match item {
                NamedRef::Variable(own) => {
                    items.push((format!("{} = ", own.name), 1, ";"));
                    literals.push(Literal::Variable(own.clone()));
                }
                NamedRef::Array(own) => {
                    let sets = model.shapes.get(&own.name)?;
                    let start =
                        format!("{} = array{}d({}, [", own.name, sets.len(), sets.join(", "));
                    items.push((start, own.contents.len(), "]);"));
                    literals.extend(own.contents.iter().cloned());
                }
            }
        }
        Some(Self {
            items,
            views: literals.iter().map(|own| view(meta, own)).collect::<Option<_>>()?,
        })
    }

    /// That of the solution in which the views have these `values`.
    pub fn text(&self, values: &[Value]) -> String {
        let (mut text, mut values) = (String::new(), values.iter().map(Value::to_string));
        for (start, count, end) in &self.items {
            let own = Vec::from_iter(values.by_ref().take(*count));
            let _ = writeln!(text, "{start}{}{end}", own.join(", "));
        }
        text + "----------\n"
    }
}

pub fn statistics(all: &[(&str, String)]) -> String {
    let lines = all.iter().map(|(name, value)| format!("%%%mzn-stat: {name}={value}\n"));
    String::from_iter(lines) + "%%%mzn-stat-end\n"
}
