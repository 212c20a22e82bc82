//! Figures for people to read. Bounds are rounded so that they stay true.

const SIGNIFICANT_DIGITS: usize = 8;

/// A lower bound, rounded down.
pub fn down(value: f64) -> String {
    if value < 0.0 {
        return format!("-{}", up(-value));
    }
    let text = value.to_string();
    let Some(point) = text.find('.') else { return text };
    let first_digit = text.find(|c| !matches!(c, '0' | '.')).unwrap_or(0);
    let end = first_digit + SIGNIFICANT_DIGITS + usize::from(first_digit < point);
    text[..end.max(point + 2).min(text.len())].into()
}

/// An upper bound, rounded up.
pub fn up(value: f64) -> String {
    if value < 0.0 {
        return format!("-{}", down(-value));
    }
    let below = down(value);
    match (below.parse::<f64>(), below.split_once('.')) {
        (Ok(cut), Some((_, fraction))) if cut < value => {
            let places = fraction.len();
            format!("{:.places$}", cut + 10f64.powi(-(places as i32)))
        }
        _ => below,
    }
}

/// A gap. One that is open never shows as zero.
pub fn percent(gap: f64) -> String {
    if gap > 0.0 && gap < 0.001 { "<0.001%".into() } else { format!("{gap:.3}%") }
}

pub fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

pub fn or_dash(value: Option<f64>, show: fn(f64) -> String) -> String {
    value.map_or_else(|| "-".into(), show)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_rounded_outwards() {
        for (value, lower, upper) in [
            (784.0, "784", "784"),
            (827.3, "827.3", "827.3"),
            (712.549999999, "712.54999", "712.55000"),
            (-712.549999999, "-712.55000", "-712.54999"),
            (0.00123456789, "0.0012345678", "0.0012345679"),
            (123456789.99, "123456789.9", "123456790.0"),
        ] {
            assert_eq!((down(value).as_str(), up(value).as_str()), (lower, upper));
        }
    }
}
