//! CSV that is safe to open in a spreadsheet.

use serde::Serialize;

use super::exit::Failure;

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.into() }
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
