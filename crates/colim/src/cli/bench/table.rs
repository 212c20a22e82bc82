//! The file of a campaign. It grows by whole rows, so it is a valid table at every moment.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::row::{FORMAT_VERSION, Row};
use crate::cli::exit::Failure;
use crate::cli::output_file::OutputFile;
use crate::cli::spreadsheet;

pub struct Table {
    name: PathBuf,
    /// Locked, so that two campaigns cannot mix their rows. `None` is standard output.
    file: Option<File>,
}

impl Table {
    pub fn on_standard_output() -> Result<Self, Failure> {
        let mut table = Self { name: "standard output".into(), file: None };
        table.write(&header()?).map(|_| table)
    }

    /// Starts the table at `path` with the rows that `keep` takes from what the file holds.
    pub fn open(
        path: &Path,
        output: &OutputFile,
        keep: impl FnOnce(&[u8]) -> Result<Vec<Row>, Failure>,
    ) -> Result<(Self, Vec<Row>), Failure> {
        let is_stored = !output.is_stream() && path.exists();
        let _old_lock = is_stored.then(|| lock(path)).transpose()?;
        let bytes = if is_stored { fs::read(path) } else { Ok(Vec::new()) };
        let rows = keep(&bytes.map_err(|error| Failure::bad_file(path, error))?)?;
        // A pipe ends for its reader when its last writer leaves, so it is opened first.
        let stream = output.is_stream().then(|| append_to(path)).transpose()?;
        output.write([header()?, spreadsheet::to_csv(&rows, false)?].concat())?;
        let file = stream.map_or_else(|| lock(path), Ok)?;
        Ok((Self { name: path.into(), file: Some(file) }, rows))
    }

    /// Returns whether anyone is still reading.
    pub fn append(&mut self, row: &Row) -> Result<bool, Failure> {
        self.write(&spreadsheet::to_csv([row], false)?)
    }

    fn write(&mut self, lines: &[u8]) -> Result<bool, Failure> {
        let written = match &mut self.file {
            // A pipe cannot be synchronised, and need not be.
            Some(file) => file.write_all(lines).map(|()| drop(file.sync_data())),
            None => io::stdout().write_all(lines).and_then(|()| io::stdout().flush()),
        };
        match written {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
            Err(error) => Err(Failure::bad_file(&self.name, error)),
        }
    }
}

/// The rows in the `bytes` of a table, less a last one that a kill has cut short.
pub fn whole_rows(path: &Path, bytes: &[u8]) -> Result<Vec<Row>, Failure> {
    let refuse = |cause: &str| Failure::bad_file(path, format_args!("cannot be resumed: {cause}"));
    let (own, mut reader) = (header()?, csv::Reader::from_reader(bytes));
    let mut own = own.trim_ascii_end().split(|&byte| byte == b',');
    let columns = reader.byte_headers().map_err(|error| refuse(&error.to_string()))?;
    if !columns.iter().all(|column| own.next() == Some(column)) {
        return Err(refuse("its columns are not those that this version of colim writes"));
    }
    let mut rows: Vec<Result<Row, _>> = reader.deserialize().collect();
    let is_short = |error: &csv::Error| matches!(error.kind(), csv::ErrorKind::UnequalLengths { len, expected_len, .. } if len < expected_len);
    rows.pop_if(|last| !bytes.ends_with(b"\n") || last.as_ref().is_err_and(is_short));
    let check = |row: Result<Row, csv::Error>| match row {
        Ok(row) if row.format_version == FORMAT_VERSION => Ok(row),
        Ok(row) => Err(refuse(&format!("it has the format version {}", row.format_version))),
        Err(error) => Err(refuse(&error.to_string())),
    };
    rows.into_iter().map(check).collect()
}

fn header() -> Result<Vec<u8>, Failure> {
    let lines = spreadsheet::to_csv([Row::default()], true)?;
    Ok(lines.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().into())
}

fn append_to(path: &Path) -> Result<File, Failure> {
    File::options().append(true).open(path).map_err(|error| Failure::bad_file(path, error))
}

fn lock(path: &Path) -> Result<File, Failure> {
    let file = append_to(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(Failure::bad_file(path, "another campaign is writing it"))
        }
        // Some file systems of clusters have no locks.
        _ => Ok(file),
    }
}
