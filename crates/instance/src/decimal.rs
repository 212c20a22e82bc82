//! Exact scaling of decimal fractions.
//!
//! A float prints as the shortest decimal that reads back as itself. For up to 15 significant
//! digits, that is the number that the file gave.

/// The decimal places of `value`.
pub(crate) fn places(value: f64) -> usize {
    value.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len())
}

/// The size of `value` times ten to the `places`, rounded down, or the most that fits.
pub(crate) fn scale_down(value: f64, places: usize) -> u128 {
    let text = value.abs().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    format!("{whole}{fraction:0<places$.places$}").parse().unwrap_or(u128::MAX)
}

/// Undoes [`scale_down`].
pub(crate) fn unscale(scaled: u128, places: usize) -> String {
    let digits = format!("{scaled:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    match fraction.trim_end_matches('0') {
        "" => whole.into(),
        fraction => format!("{whole}.{fraction}"),
    }
}
