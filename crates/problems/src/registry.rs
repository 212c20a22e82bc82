//! The problems that can be read from a file.

use std::path::Path;
use std::sync::Arc;

use colim_instance::{Batch, Cause, ReadError, Rules, Text, read_file};

use crate::{Problem, Reader};

/// The first that recognises a text reads it. The last also gets the texts that none recognises.
static READERS: &[Reader] = &[
    crate::jobs::problem::READER,
    crate::latency::problem::READER,
    crate::pigments::problem::READER,
    crate::layout::problem::READER,
    crate::prizes::problem::READER,
    crate::asteroids::problem::READER,
    crate::binary::READER,
    crate::vrp::problem::READER,
    crate::misp::problem::READER,
    crate::sequence::problem::READER,
    crate::tspd::problem::READER,
    crate::cvrp::problem::READER,
];

/// Solutions, notes and tables have these too, so the contents decide. So they do after a number,
/// and without an extension.
pub const PLAIN_EXTENSIONS: [&str; 5] = ["txt", "tw", "dat", "csv", "gz"];

/// Those that always mark an instance.
pub fn extensions() -> impl Iterator<Item = &'static str> {
    READERS.iter().rev().flat_map(|reader| reader.extensions).copied()
}

/// That of the problem which the `rules` ask for, or else of the one that `text` shows.
fn reader(text: &Text, rules: &Rules) -> &'static Reader {
    (READERS.iter().find(|reader| (reader.is_asked_for)(rules)))
        .or_else(|| READERS.iter().find(|reader| (reader.recognises)(text)))
        .unwrap_or(&READERS[READERS.len() - 1])
}

/// Reads an instance of any problem.
pub fn parse(text: &Text, rules: &Rules) -> Result<Arc<dyn Problem>, ReadError> {
    (reader(text, rules).parse)(text, rules)
}

/// Those of the instances in `text`, by their index, if it holds more than one.
pub fn names(text: &Text, rules: &Rules) -> Option<Vec<String>> {
    (reader(text, rules).names)(text, rules).filter(|names| names.len() > 1)
}

/// Whether a file that was found in a folder is meant to be an instance.
pub fn is_instance(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_plain = extension.is_empty()
        || extension.parse::<u32>().is_ok()
        || PLAIN_EXTENSIONS.contains(&&*extension);
    // A table of results can have the headings of an instance, but not its rows too.
    let is_table = |text: &Text| {
        let cause = parse(text, &Rules::default()).err().map(|error| error.cause);
        matches!(cause, Some(Cause::Expected { .. } | Cause::Missing(_)))
    };
    let holds_one = |text: Text| {
        READERS.iter().any(|reader| (reader.is_instance)(&text))
            && !(extension == "csv" && is_table(&text))
    };
    let holds_many =
        |bytes: Vec<u8>| !Batch::parse(path, &bytes).is_ok_and(|own| own.has_solutions());
    extensions().any(|own| own == extension)
        || Batch::has_extension(path) && read_file(path).map_or(true, holds_many)
        || is_plain && Text::read(path).is_ok_and(holds_one)
}
