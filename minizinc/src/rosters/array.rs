//! The variables of one diagram, and the constraints of the model that are about them alone.

use std::collections::HashMap;

use colim_propagate::{AllDifferent, Among, Element, Layer, Linear, Store, Weights, Window};

use super::{SlidingSum, Sums};
use crate::flatzinc::Call;
use crate::host::Integer;
use crate::terms::{Terms, constant, constants, is_moderate};

pub(super) struct Array {
    layers: Vec<Integer>,
    /// A diagram that the model asks for takes each constraint that it can. Another takes its
    /// sliding sums, further windows over their terms, and the objective.
    pub is_declared: bool,
    sliding: Vec<SlidingSum>,
}

type Addition = Box<dyn FnOnce(&mut Store)>;

pub(super) struct Constraints {
    pub layers: Vec<Layer>,
    /// Those of the layers, and then those that hold a sum.
    pub variables: Vec<Integer>,
    pub sums: Vec<Sums>,
    pub others: Vec<Addition>,
}

/// A linear constraint: weights on the layers, and perhaps one other variable.
struct Row {
    weights: Weights,
    /// With its coefficient.
    other: Option<(i64, Integer)>,
    bound: i64,
}

impl Array {
    pub fn declared(layers: Vec<Integer>) -> Self {
        Self { layers, is_declared: true, sliding: Vec::new() }
    }

    pub fn of(sliding: SlidingSum, terms: &Terms) -> Self {
        let layers = sliding.terms.iter().map(|&own| terms.bases(own).last().unwrap_or(own));
        Self { layers: layers.collect(), is_declared: false, sliding: vec![sliding] }
    }

    /// Whether each term is a function of the layer in its place, or one of the two is fixed.
    pub fn has_room_for(&self, sliding: &SlidingSum, terms: &Terms) -> bool {
        let pairs = sliding.terms.iter().zip(&self.layers);
        let open = pairs.filter(|&(&term, &layer)| !terms.is_fixed(term) && !terms.is_fixed(layer));
        let mut matches = open.map(|(&term, layer)| terms.bases(term).any(|own| own == *layer));
        sliding.terms.len() == self.layers.len()
            && matches.next() == Some(true)
            && matches.all(|own| own)
    }

    pub fn add(&mut self, sliding: SlidingSum, terms: &Terms) {
        for (layer, &term) in self.layers.iter_mut().zip(&sliding.terms) {
            if terms.is_fixed(*layer) && !terms.is_fixed(term) {
                *layer = terms.bases(term).last().unwrap_or(term);
            }
        }
        self.sliding.push(sliding);
    }

    pub fn constraints(
        &self,
        calls: &[Call],
        (terms, objective): (&Terms, Option<Integer>),
    ) -> Constraints {
        let layer = |(at, &own)| Layer { variable: Some(at), values: terms.values(own) };
        let layers = self.layers.iter().enumerate().map(layer).collect();
        let mut all =
            Constraints { layers, variables: self.layers.clone(), sums: vec![], others: vec![] };
        for SlidingSum { terms: own, length, limits } in &self.sliding {
            let weights =
                own.iter().zip(&self.layers).map(|(&term, &layer)| terms.weights(term, layer));
            let Some(weights) = weights.collect() else { continue };
            let windows = Window::sliding(own.len(), *length, *limits);
            if !all.sums.iter_mut().any(|sums| sums.absorb(&weights, &windows)) {
                all.sums.push(Sums { terms: own.clone(), weights, windows });
            }
        }
        let places = self.layers.iter().copied().zip(0..).collect();
        for call in calls {
            self.adopt(&mut all, (call, &places), (terms, objective));
        }
        all
    }

    /// `None` if `call` is left to the host alone.
    fn adopt(
        &self,
        all: &mut Constraints,
        (call, places): (&Call, &HashMap<Integer, usize>),
        (terms, objective): (&Terms, Option<Integer>),
    ) -> Option<()> {
        match (&*call.id.to_string(), &call.args[..]) {
            (name @ ("int_lin_eq" | "int_lin_le"), [coefficients, variables, bound]) => {
                let products = constants(coefficients)?.into_iter().zip(terms.integers(variables)?);
                let row = Row::new((products, constant(bound)?), (&all.layers, places), terms)?;
                let is_wanted =
                    self.is_declared || row.other.is_none_or(|own| Some(own.1) == objective);
                is_wanted.then(|| self.add_row(all, row, name == "int_lin_eq"))?
            }
            ("huub_all_different_int", [variables]) if self.is_declared => {
                let mut chosen = Vec::from_iter(
                    terms.integers(variables)?.iter().filter_map(|own| places.get(own).copied()),
                );
                chosen.sort_unstable();
                chosen.dedup();
                let constraint =
                    (chosen.len() > 1).then(|| AllDifferent::new(&all.layers, chosen))?;
                all.others.push(Box::new(|store| store.add(constraint)));
                Some(())
            }
            ("array_int_element", [index, table, result]) if self.is_declared => {
                let place = |argument| places.get(&terms.integer(argument)?).copied();
                let (ends, table) = ([place(index)?, place(result)?], constants(table)?);
                let entry = |at: i64| table.get(usize::try_from(at - 1).ok()?).copied();
                let constraint =
                    (ends[0] != ends[1]).then(|| Element::new(&all.layers, ends, entry))?;
                all.others.push(Box::new(|store| store.add(constraint)));
                Some(())
            }
            _ => None,
        }
    }

    fn add_row(&self, all: &mut Constraints, row: Row, is_equation: bool) -> Option<()> {
        let Row { mut weights, other, bound } = row;
        let varies = |own: &Vec<i64>| own.iter().any(|&weight| weight != own[0]);
        let terms = weights.iter().position(varies)?..weights.iter().rposition(varies)? + 1;
        if let Some((coefficient, total)) = other {
            weights[0].iter_mut().for_each(|weight| *weight -= bound);
            weights.iter_mut().flatten().for_each(|weight| *weight *= -coefficient.signum());
            let constraint = Linear::new(weights, all.variables.len());
            (is_equation && coefficient.abs() == 1).then_some(())?;
            all.variables.push(total);
            all.others.push(Box::new(|store| store.add(constraint)));
            return Some(());
        }
        let least = |own: &Vec<i64>| own.iter().copied().min().unwrap_or(0);
        let inside: i64 = weights[terms.clone()].iter().map(least).sum();
        let most = bound - (weights.iter().map(least).sum::<i64>() - inside);
        let limits = [if is_equation { most } else { inside }, most];
        let windows = limits.into_iter().all(is_moderate).then_some([Window { terms, limits }])?;
        if !all.sums.iter_mut().any(|sums| sums.absorb(&weights, &windows)) && self.is_declared {
            all.others.push(Box::new(move |store| store.add(Among::new(weights, &windows))));
        }
        Some(())
    }
}

impl Row {
    /// `None` if more than one variable is no function of a layer, or if a weight is too large.
    fn new(
        (products, mut bound): (impl Iterator<Item = (i64, Integer)>, i64),
        (layers, places): (&[Layer], &HashMap<Integer, usize>),
        terms: &Terms,
    ) -> Option<Self> {
        let add = |sum: i64, coefficient: i64, value: i64| {
            sum.checked_add(coefficient.checked_mul(value)?).filter(|&own| is_moderate(own))
        };
        let (mut placed, mut other) = (Vec::new(), None);
        for (coefficient, term) in products {
            if terms.is_fixed(term) {
                bound = add(bound, -coefficient, terms.bounds(term)[0])?;
            } else if let Some(layer) = terms.bases(term).find(|own| places.contains_key(own)) {
                placed.push((coefficient, term, layer));
            } else if other.replace((coefficient, term)).is_some() {
                return None;
            }
        }
        placed.first()?;
        let mut weights: Weights = layers.iter().map(|own| vec![0; own.values.len()]).collect();
        for (coefficient, term, layer) in placed {
            for (sum, weight) in weights[places[&layer]].iter_mut().zip(terms.weights(term, layer)?)
            {
                *sum = add(*sum, coefficient, weight)?;
            }
        }
        Some(Self { weights, other, bound })
    }
}
