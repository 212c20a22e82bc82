//! The filters for arrays of variables that have sliding sums, or that a model asks a diagram for.

mod array;
mod sums;

use colim_propagate::{
    Among, CumulativeSums, GeneralSequence, Layer, LocalGraphs, MAX_LAYERS, Store, Window,
};

use crate::flatzinc::Model;
use crate::host::{Allowance, Integer, Posting};
use crate::options::{Options, Sequence};
use crate::terms::{Terms, constant};
use array::Array;
use sums::Sums;

/// The regular filter is exact for 0/1 terms and windows of up to 13.
const REGULAR_WIDTH: usize = 1 << 12;
const TRIALS: usize = 8;
/// All diagrams share this work at first.
const ALLOWANCE: Allowance = Allowance { work: 400_000_000, reward: 3 };

/// Each window of so many terms has a sum within the limits.
struct SlidingSum {
    terms: Vec<Integer>,
    length: usize,
    limits: [i64; 2],
}

pub fn postings(
    model: &Model,
    (terms, objective): (&Terms, Option<Integer>),
    options: &Options,
) -> Vec<Posting> {
    let (mut arrays, mut postings) = (Vec::new(), Vec::new());
    let named = |name| model.own.iter().filter(move |call| call.id.to_string() == name);
    for call in named("colim_diagram") {
        let layers = call.args.first().and_then(|own| terms.integers(own));
        arrays.extend(layers.filter(|own| fits(own, terms)).map(Array::declared));
    }
    for sliding in named("colim_sliding_sum").filter_map(|call| sliding_sum(&call.args, terms)) {
        postings.extend(alone(&sliding, terms, options.sequence));
        match arrays.iter_mut().find(|array| array.has_room_for(&sliding, terms)) {
            Some(array) => array.add(sliding, terms),
            None => arrays.push(Array::of(sliding, terms)),
        }
    }
    let allowance = Allowance { work: ALLOWANCE.work / arrays.len().max(1) as i64, ..ALLOWANCE };
    for array in arrays {
        let mut found = array.constraints(&model.flat.constraints, (terms, objective));
        let is_general = matches!(options.sequence, Sequence::Auto | Sequence::General);
        let binary = found.sums.iter().filter(|own| is_general && is_binary(&own.terms, terms));
        let general = Vec::from_iter(binary.map(generalised));
        let is_covered = general.len() == 1 && found.sums.len() == 1 && found.others.is_empty();
        postings.extend(general);
        if !matches!(options.sequence, Sequence::Auto | Sequence::Among | Sequence::Sums) {
            found.sums.clear();
        }
        let count = found.sums.len() + found.others.len();
        if count == 0 || is_covered && !array.is_declared {
            continue;
        }
        let mut store = Store::new(found.layers.clone(), options.width());
        for Sums { weights, windows, .. } in found.sums {
            match options.sequence {
                Sequence::Among => store.add(Among::new(weights, &windows)),
                _ => store.add(CumulativeSums::new(weights, &windows)),
            }
        }
        found.others.into_iter().for_each(|add| add(&mut store));
        let layers = found.layers.len();
        postings.push(Posting {
            description: format!("a diagram of {count} constraints on {layers} variables"),
            filter: Box::new(store),
            variables: found.variables,
            layers,
            trials: TRIALS,
            allowance: options.width.is_none().then_some(allowance),
        });
    }
    postings
}

fn fits(layers: &[Integer], terms: &Terms) -> bool {
    (1..=MAX_LAYERS).contains(&layers.len()) && layers.iter().all(|&own| terms.is_layer(own))
}

fn is_binary(all: &[Integer], terms: &Terms) -> bool {
    all.iter().flat_map(|&own| terms.bounds(own)).all(|bound| bound == 0 || bound == 1)
}

fn sliding_sum(
    arguments: &[flatzinc_serde::Argument<huub::model::deserialize::flatzinc::FznIdent>],
    terms: &Terms,
) -> Option<SlidingSum> {
    let [least, most, length, own] = arguments else { return None };
    let own = terms.integers(own).filter(|own| fits(own, terms))?;
    let length =
        usize::try_from(constant(length)?).ok().filter(|at| (1..=own.len()).contains(at))?;
    Some(SlidingSum { terms: own, length, limits: [constant(least)?, constant(most)?] })
}

/// The filters that take one sliding sum at a time.
fn alone(sliding: &SlidingSum, terms: &Terms, choice: Sequence) -> Option<Posting> {
    let SlidingSum { terms: variables, length, limits } = sliding;
    let (name, filter): (_, Box<dyn colim_propagate::Filter>) = match choice {
        Sequence::Local if is_binary(variables, terms) => {
            ("local graphs", Box::new(LocalGraphs::new(*length, *limits)))
        }
        Sequence::Regular => {
            let weights = Vec::from_iter(variables.iter().map(|&own| terms.values(own)));
            let layer = |(at, own): (_, &Vec<_>)| Layer { variable: Some(at), values: own.clone() };
            let mut store =
                Store::new(weights.iter().enumerate().map(layer).collect(), REGULAR_WIDTH);
            store.add(Among::new(weights, &Window::sliding(variables.len(), *length, *limits)));
            ("an automaton", Box::new(store))
        }
        _ => return None,
    };
    let (description, layers) = (format!("{name} for windows of {length}"), variables.len());
    Some(Posting {
        description,
        filter,
        variables: variables.clone(),
        layers,
        trials: TRIALS,
        allowance: None,
    })
}

fn generalised(Sums { terms, windows, .. }: &Sums) -> Posting {
    Posting {
        description: format!("a generalised sequence of {} windows", windows.len()),
        filter: Box::new(GeneralSequence::new(terms.len(), windows)),
        variables: terms.clone(),
        layers: 0,
        trials: 0,
        allowance: None,
    }
}
