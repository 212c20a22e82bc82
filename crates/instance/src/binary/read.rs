//! A library parses both formats. It skips what it does not know, and takes some names for
//! keywords, so it gets a text that has been checked and has numbers for its names.

use lp_parser_rs::lexer::{Lexer, RawCoefficient, RawConstraint};
use lp_parser_rs::lp::LpProblemParser;
use lp_parser_rs::model::{ComparisonOp, Sense, VariableType};
use lp_parser_rs::{LpParseError, ParseResult, parse_mps};

use super::restated::{Names, number};
use super::{BinaryProgram, Constraint, MAX_VARIABLES, lp, mps, scaling};
use crate::text::{Fault, Line};
use crate::{Cause, Text, Warning};

const LONG_NUMBERS: &str = "fractions of more than 9 digits are taken to be rounded, so their \
    constraints need hold only to within a billionth of their sizes";

fn terms(all: &[RawCoefficient]) -> Vec<(usize, f64)> {
    all.iter().filter_map(|own| Some((number(own.name)?, own.value))).collect()
}

pub(super) fn program(text: &Text) -> Result<BinaryProgram, Fault> {
    let is_mps = mps::recognises(text);
    let file = if is_mps { mps::restate(text)? } else { lp::restate(text)? };
    if let Some(extra) = file.variables.all.get(MAX_VARIABLES) {
        Cause::check_limit("the number of variables", file.variables.all.len(), MAX_VARIABLES)
            .map_err(|cause| extra.fault(cause))?;
    }
    let ends = Vec::from_iter(file.text.match_indices('\n').map(|(at, _)| at));
    let line_of = |byte: usize| ends.partition_point(|&end| end < byte) + 1;
    let parsed = match is_mps {
        true => parse_mps(&file.text),
        false => LpProblemParser::new().parse(Lexer::new(&file.text)).map_err(Into::into),
    };
    let parsed = parsed.map_err(|error| match error {
        LpParseError::ParseError { position, message, .. } => {
            let line = if is_mps { position } else { line_of(position) };
            let found = text.as_str().lines().nth(line.saturating_sub(1)).unwrap_or_default();
            let why =
                if message.starts_with("Unexpected") { "it is out of place" } else { &message };
            let what = format!("a line of an {} file ({why})", if is_mps { "MPS" } else { "LP" });
            Fault { line, cause: Cause::expected(what, found.trim()) }
        }
        other => Fault { line: ends.len(), cause: Cause::Inconsistent(other.to_string()) },
    })?;

    let mut constraints = fixings(&parsed, &file.variables)?;
    let mut warnings = file.warnings.clone();
    let place = |name: &str, byte: Option<usize>| match number(name) {
        Some(row) => file.rows.all[row],
        None => Line { number: line_of(byte.unwrap_or(0)), text: "" },
    };
    for raw in &parsed.constraints {
        let RawConstraint::Standard { name, coefficients, operator, rhs, byte_offset } = raw else {
            continue;
        };
        let limits = match operator {
            ComparisonOp::LT | ComparisonOp::LTE => [f64::NEG_INFINITY, *rhs],
            ComparisonOp::GT | ComparisonOp::GTE => [*rhs, f64::INFINITY],
            ComparisonOp::EQ => [*rhs; 2],
        };
        let row = place(name, *byte_offset);
        let name = match row.text {
            "" => format!("the constraint on line {}", row.number),
            name => format!("the constraint {}", name.escape_debug()),
        };
        let (constraint, is_exact) = scaling::constraint(name, &terms(coefficients), limits)
            .map_err(|cause| row.fault(cause))?;
        constraints.push(constraint);
        if !is_exact && !warnings.contains(&Warning::Rule(LONG_NUMBERS.into())) {
            warnings.push(Warning::Rule(LONG_NUMBERS.into()));
        }
    }
    // In an MPS file, further free rows are only there to be reported.
    if let Some(second) = parsed.objectives.get(1).filter(|_| !is_mps) {
        let cause = Cause::Unsupported("a second objective".into());
        return Err(place(&second.name, second.byte_offset).fault(cause));
    }
    let first = parsed.objectives.first();
    let written = first.map_or((vec![], 0.0), |own| (terms(&own.coefficients), own.constant));
    let variables = Vec::from_iter(file.variables.all.iter().map(|own| own.text.to_string()));
    let objective = scaling::objective(written, variables.len(), parsed.sense == Sense::Maximize)
        .map_err(|cause| {
        first.map_or(place("", None), |own| place(&own.name, own.byte_offset)).fault(cause)
    })?;
    Ok(BinaryProgram { name: text.stem(), variables, objective, constraints, warnings })
}

/// A constraint for each variable that its bounds fix. Fails unless all are binary.
fn fixings(parsed: &ParseResult, variables: &Names) -> Result<Vec<Constraint>, Fault> {
    let count = variables.all.len();
    let (mut bounds, mut is_whole) = (vec![[0.0, f64::INFINITY]; count], vec![false; count]);
    for (at, kind) in parsed.bounds.iter().filter_map(|(name, kind)| Some((number(name)?, kind))) {
        bounds[at] = match *kind {
            VariableType::Free => [f64::NEG_INFINITY, f64::INFINITY],
            VariableType::LowerBound(least) => [least, bounds[at][1]],
            VariableType::UpperBound(most) => [bounds[at][0], most],
            VariableType::DoubleBound(least, most) => [least, most],
            VariableType::Binary => [0.0, 1.0],
            _ => bounds[at],
        };
    }
    for at in parsed.binaries.iter().copied().filter_map(number) {
        bounds[at] = [bounds[at][0].max(0.0), bounds[at][1].min(1.0)];
    }
    let whole = [&parsed.generals, &parsed.integers, &parsed.binaries].into_iter().flatten();
    whole.copied().filter_map(number).for_each(|at| is_whole[at] = true);
    // Pyomo states a constant as a variable that an equation fixes.
    for raw in &parsed.constraints {
        if let RawConstraint::Standard {
            coefficients, operator: ComparisonOp::EQ, rhs: 1.0, ..
        } = raw
            && let [(at, 1.0)] = terms(coefficients)[..]
        {
            (bounds[at], is_whole[at]) = ([bounds[at][0].max(1.0), bounds[at][1].min(1.0)], true);
        }
    }
    let mut constraints = Vec::new();
    for (at, (variable, [least, most])) in variables.all.iter().zip(bounds).enumerate() {
        let name = variable.text.escape_debug();
        let is_fixed = least == most && least.fract() == 0.0;
        if !(is_whole[at] || is_fixed) || least <= -1.0 || most >= 2.0 {
            let kind = if is_whole[at] { "general integer" } else { "continuous" };
            let what = format!("only binary programs are read, so the {kind} variable {name}");
            return Err(variable.fault(Cause::Unsupported(what)));
        }
        if least > 0.0 || most < 1.0 {
            let limits = [least.ceil(), most.floor()].map(|own| own.clamp(-1.0, 2.0) as i64);
            let name = format!("the bounds of {name}");
            constraints.push(Constraint { name, terms: vec![(at, 1)], limits });
        }
    }
    Ok(constraints)
}
