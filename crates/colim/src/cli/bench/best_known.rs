//! The user's table of best-known values.

use std::collections::HashMap;
use std::path::Path;

use colim_instance::Text;

use super::files;
use crate::cli::exit::Failure;
use crate::cli::run_args::non_negative;

/// What spreadsheets put between cells, depending on their language.
const DELIMITERS: [u8; 4] = *b",;\t|";
/// How people, R and Python write that no value is known.
const NO_VALUE: [&str; 5] = ["", "-", "n/a", "NA", "NaN"];

#[derive(Default)]
pub struct BestKnown {
    /// By name in lower case, and by the name of the file if the table has that column too.
    values: HashMap<String, f64>,
    /// Names with two values. A table of several problems has some, so they fail only when used.
    conflicts: HashMap<String, String>,
}

/// Where the table starts, below any title, and how it is laid out.
struct Header {
    line: usize,
    delimiter: u8,
    columns: usize,
    name_column: usize,
    value_column: usize,
    file_column: Option<usize>,
}

impl BestKnown {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let text = Text::read(path)?;
        let header = Header::find(text.as_str()).ok_or_else(|| {
            Failure::bad_file(path, "no line names the columns instance and best_known")
        })?;
        let body: String = text.as_str().split_inclusive('\n').skip(header.line).collect();
        let (mut values, mut conflicts) = (HashMap::new(), HashMap::new());
        for record in reader(&body, header.delimiter).records() {
            let record = record.map_err(|error| Failure::bad_file(path, error))?;
            let line = header.line as u64 + record.position().map_or(0, csv::Position::line);
            let fault = |cause| Failure::bad_input(format!("{}:{line}: {cause}", path.display()));
            if record.iter().skip(header.columns).any(|cell| !cell.is_empty()) {
                return Err(fault("more cells than the header; is there a decimal comma?".into()));
            }
            let [name, value] =
                [header.name_column, header.value_column].map(|at| record.get(at).unwrap_or(""));
            if NO_VALUE.iter().any(|mark| value.eq_ignore_ascii_case(mark)) {
                continue;
            }
            let value =
                non_negative(value).map_err(|why| fault(format!("{why}, found {value:?}")))?;
            let file = header.file_column.and_then(|at| record.get(at));
            for key in file.map(|file| file_key(file.as_ref())).into_iter().chain([key(name)]) {
                if let Some(other) =
                    values.insert(key.clone(), value).filter(|&other| other != value)
                {
                    let conflict = fault(format!("{name:?} has two values, {other} and {value}"));
                    conflicts.insert(key, conflict.message);
                }
            }
        }
        values.retain(|name, _| !conflicts.contains_key(name));
        Ok(Self { values, conflicts })
    }

    /// Fails if the table has two values for `file`.
    pub fn check(&self, file: &Path) -> Result<(), Failure> {
        let conflict = self.conflicts.get(&key(&files::stem(file)));
        let conflict = conflict.filter(|_| self.of_file(file).is_none());
        conflict.map_or(Ok(()), |message| Err(Failure::bad_input(message)))
    }

    pub fn of_file(&self, file: &Path) -> Option<f64> {
        self.values.get(&file_key(file)).copied().or_else(|| self.of_name(&files::stem(file)))
    }

    pub fn of_name(&self, name: &str) -> Option<f64> {
        self.values.get(&key(name)).copied()
    }
}

impl Header {
    fn find(text: &str) -> Option<Self> {
        text.lines().zip(1..).find_map(|(text, line)| {
            DELIMITERS.into_iter().find_map(|delimiter| {
                let cells = reader(text, delimiter).into_records().next()?.ok()?;
                let column = |name: &str| {
                    cells
                        .iter()
                        .position(|cell| cell.to_lowercase().replace([' ', '-'], "_") == name)
                };
                let (name_column, value_column) = (column("instance")?, column("best_known")?);
                let (columns, file_column) = (cells.len(), column("file"));
                Some(Self { line, delimiter, columns, name_column, value_column, file_column })
            })
        })
    }
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    builder.from_reader(text.as_bytes())
}

/// It keeps the extension, which tells apart the instances of two problems that share a name.
fn file_key(file: &Path) -> String {
    format!("/{}", file.file_name().unwrap_or_default().to_string_lossy().to_lowercase())
}

fn key(name: &str) -> String {
    let name = name.to_lowercase();
    match name.rsplit_once('.') {
        Some((stem, end))
            if files::EXTENSIONS.contains(&end) || files::PLAIN_EXTENSIONS.contains(&end) =>
        {
            stem.into()
        }
        _ => name,
    }
}
