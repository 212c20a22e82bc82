//! CSV that is safe to open in a spreadsheet.

use serde::Serialize;

use super::exit::Failure;

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn inert(text: &str) -> String {
    if is_formula(text) { format!("'{text}") } else { text.into() }
}

/// The text that [`inert`] has made `cell` of.
pub fn original(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(cell)
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// The lines of `rows`. Their field names make the header, if one is wanted.
pub fn to_csv(
    rows: impl IntoIterator<Item = impl Serialize>,
    header: bool,
) -> Result<Vec<u8>, Failure> {
    let mut writer = csv::WriterBuilder::new().has_headers(header).from_writer(vec![]);
    rows.into_iter().try_for_each(|row| writer.serialize(row)).map_err(Failure::internal)?;
    writer.into_inner().map_err(Failure::internal)
}
