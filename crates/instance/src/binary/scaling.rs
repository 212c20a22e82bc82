//! From the decimals of a file to whole numbers.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::{Constraint, LinearObjective};
use crate::Cause;
use crate::decimal::{Unit, places};

const MAX_PLACES: usize = 15;
const MAX_CONSTRAINT: f64 = (1_u64 << 50) as f64;
const MAX_OBJECTIVE: f64 = (1_u64 << 49) as f64;
/// A number with more digits and more places than these is taken to be rounded, by at most this
/// share of it.
const EXACT_DIGITS: usize = 9;
const EXACT_PLACES: usize = 4;
const NOISE: f64 = 1e-9;

/// The most places at which the sizes of the `values` add up to no more than `most`.
fn finest(values: impl Iterator<Item = f64>, most: f64) -> Result<usize, Cause> {
    let size: f64 = values.map(f64::abs).sum();
    let fits = |&places: &usize| size * 10_f64.powi(places as i32) <= most;
    let what = "the sum of the sizes of its coefficients".into();
    (0..=MAX_PLACES).rfind(fits).ok_or(Cause::TooLarge { what, limit: most as u64 })
}

/// Rounded towards zero.
fn scaled(value: f64, places: usize) -> i128 {
    let size = Unit::Places(places).count(value).min(i128::MAX as u128 / 2) as i128;
    if value < 0.0 { -size } else { size }
}

fn floor(value: f64, unit: usize) -> i128 {
    scaled(value, unit) - i128::from(value < 0.0 && places(value) > unit)
}

fn is_long(value: f64) -> bool {
    let digits = value.abs().to_string().replace('.', "");
    places(value) > EXACT_PLACES && digits.trim_start_matches('0').len() > EXACT_DIGITS
}

/// Also returns whether it holds exactly as it is written.
pub(super) fn constraint(
    name: String,
    terms: &[(usize, f64)],
    [least, most]: [f64; 2],
) -> Result<(Constraint, bool), Cause> {
    let values = || terms.iter().map(|&(_, value)| value);
    let unit = values().map(places).max().unwrap_or(0).min(finest(values(), MAX_CONSTRAINT)?);
    if least.is_nan() || most.is_nan() {
        return Err(Cause::expected("a limit", "infinity less infinity"));
    } else if values().any(|value| places(value) > unit && !is_long(value)) {
        return Err(Cause::Unsupported(format!("a span of more than 15 digits in {name}")));
    }
    let (mut sums, mut tolerance) = (BTreeMap::new(), 0);
    for &(variable, value) in terms {
        let own = scaled(value, unit);
        *sums.entry(variable).or_insert(0) += own as i64;
        tolerance += if is_long(value) { (own.abs() as f64 * NOISE) as i128 + 1 } else { 0 };
    }
    sums.retain(|_, sum| *sum != 0);
    let divisor = sums.values().fold(0, |all, own| own.gcd(&all)).max(1);
    let terms = Vec::from_iter(sums.into_iter().map(|(variable, sum)| (variable, sum / divisor)));
    let reach = [i64::min, i64::max]
        .map(|side| terms.iter().map(|&(_, value)| i128::from(side(value, 0))).sum::<i128>());
    let mut is_exact = tolerance == 0;
    let mut at_most = |limit: f64| {
        let noise = NOISE * (limit.abs() + 0.1_f64.powi(unit as i32));
        let whole = floor(if is_long(limit) { limit + noise } else { limit }, unit);
        is_exact &= whole == floor(limit, unit);
        (whole + tolerance).div_euclid(divisor.into())
    };
    let limits = [
        (-at_most(-least)).clamp(reach[0], reach[1] + 1) as i64,
        at_most(most).clamp(reach[0] - 1, reach[1]) as i64,
    ];
    Ok((Constraint { name, terms, limits }, is_exact))
}

pub(super) fn objective(
    written: (Vec<(usize, f64)>, f64),
    variables: usize,
    maximises: bool,
) -> Result<LinearObjective, Cause> {
    let values = || written.0.iter().map(|&(_, value)| value).chain([written.1]);
    let unit = values().map(places).max().unwrap_or(0).min(finest(values(), MAX_OBJECTIVE)?);
    let sign = if maximises { -1 } else { 1 };
    let ticks = |value: f64| sign * floor(sign as f64 * value, unit) as i64;
    let mut coefficients = vec![0; variables];
    written.0.iter().for_each(|&(variable, value)| coefficients[variable] += ticks(value));
    let lost = values().filter(|&value| places(value) > unit).count();
    let (constant, precision) = (ticks(written.1), (10_i64.pow(unit as u32), lost as i64));
    Ok(LinearObjective { coefficients, constant, maximises, precision, written })
}
