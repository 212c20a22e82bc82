//! The one way to read a file: decoded, and cut into numbered lines.

mod line;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::{Cause, ReadError, Warning};
pub(crate) use line::{Fault, Line};

pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;
const GZIP: [u8; 3] = [0x1f, 0x8b, 8];

/// The contents of a text file, whatever its encoding and line ends.
#[derive(Clone, Debug)]
pub struct Text {
    path: PathBuf,
    contents: String,
    /// If it stands for an entry of a batch: what was assumed about that. Its lines then mean
    /// nothing to the user.
    assumptions: Option<Vec<Warning>>,
}

impl Text {
    /// Reads a file of at most 1 GiB.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::decode(path.as_ref(), &read_file(path.as_ref())?)
    }

    /// Decodes UTF-8, UTF-16 or Latin-1, plain or gzipped. `path` names the bytes in errors.
    pub fn decode(path: impl Into<PathBuf>, bytes: &[u8]) -> Result<Self, ReadError> {
        let (path, unpacked) = (path.into(), bytes.starts_with(&GZIP).then(|| unpack(bytes)));
        let unpacked = match unpacked.transpose() {
            Ok(unpacked) => unpacked,
            Err(cause) => return Err(ReadError { path, line: None, cause }),
        };
        let bytes = unpacked.as_deref().unwrap_or(bytes);
        // A byte-order mark, where there is one, overrules the guess.
        let decoded = guess_encoding(bytes).decode(bytes).0;
        // DOS tools end a file with Ctrl-Z.
        let mut contents = decoded.trim_end_matches('\x1a').replace("\r\n", "\n");
        if contents.contains(['\r', '\u{feff}']) {
            contents = contents.replace('\r', "\n").replace('\u{feff}', "");
        }
        let (line, cause) = if let Some(nul) = contents.find('\0') {
            (Some(contents[..=nul].lines().count()), Cause::NotText)
        } else if contents.trim().is_empty() {
            (None, Cause::Empty)
        } else {
            return Ok(Self { path, contents, assumptions: None });
        };
        Err(ReadError { path, line, cause })
    }

    /// The text that stands for an entry of a batch.
    pub(crate) fn restated(path: PathBuf, contents: String, assumptions: Vec<Warning>) -> Self {
        Self { path, contents, assumptions: Some(assumptions) }
    }

    pub(crate) fn assumptions(&self) -> Vec<Warning> {
        self.assumptions.clone().unwrap_or_default()
    }

    fn with_contents(&self, contents: String) -> Self {
        Self { path: self.path.clone(), contents, assumptions: self.assumptions.clone() }
    }

    /// The contents, with `\n` between lines.
    pub fn as_str(&self) -> &str {
        &self.contents
    }

    /// The name of the file, less its extension.
    pub(crate) fn stem(&self) -> String {
        stem(&self.path)
    }

    /// The trimmed lines that are neither blank nor `#` comments.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.all_lines().filter(|line| !line.text.is_empty() && !line.text.starts_with('#'))
    }

    /// The rest of each line that starts with `#`.
    pub(crate) fn hash_lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.all_lines().filter_map(|line| Some(line.piece(line.text.strip_prefix('#')?)))
    }

    /// Trimmed, but with none left out.
    pub(crate) fn all_lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.contents.lines().zip(1..).map(|(text, number)| Line { number, text: text.trim() })
    }

    /// The first so many of its [lines](Self::lines), which is enough to tell its layout.
    pub(crate) fn head(&self, lines: usize) -> Self {
        let contents = self.lines().take(lines).flat_map(|line| [line.text, "\n"]).collect();
        self.with_contents(contents)
    }

    /// This text with the line of this `number` left blank.
    pub(crate) fn without_line(&self, number: usize) -> Self {
        let kept = |line: Line<'_>| {
            if line.number == number { "\n".into() } else { format!("{}\n", line.text) }
        };
        self.with_contents(self.all_lines().map(kept).collect())
    }

    /// This text with a space for each `/* */` comment. Lines keep their numbers.
    pub(crate) fn without_block_comments(&self) -> Result<Self, Fault> {
        let (mut contents, mut rest) = (String::new(), self.as_str());
        while let Some((before, after)) = rest.split_once("/*") {
            contents.extend([before, " "]);
            let (comment, after) = after.split_once("*/").ok_or_else(|| Fault {
                line: contents.lines().count(),
                cause: Cause::Missing("the */ that closes this comment".into()),
            })?;
            contents.extend(comment.matches('\n'));
            rest = after;
        }
        Ok(self.with_contents(contents + rest))
    }

    /// This text with spaces between the cells that a spreadsheet has delimited. Between
    /// semicolons, a comma is a decimal mark.
    pub(crate) fn without_delimiters(&self) -> Self {
        let spaced = |line: &str| {
            let is_one_number = |cell: &str| !cell.trim().contains(char::is_whitespace);
            let has_cells = line.split(',').all(is_one_number) || !line.contains(char::is_numeric);
            let line = match line.contains(';') {
                _ if line.starts_with("sep=") => String::new(),
                true => line.replace(',', ".").replace(';', " "),
                false if has_cells => line.replace(',', " "),
                false => line.trim_end_matches(',').into(),
            };
            line.replace('"', "") + "\n"
        };
        self.with_contents(self.contents.lines().map(spaced).collect())
    }

    /// A fault at the last line, for something that never came.
    pub(crate) fn missing(&self, what: &str) -> Fault {
        Fault { line: self.contents.trim_end().lines().count(), cause: Cause::Missing(what.into()) }
    }

    /// Adds the file to a cause that has no line.
    pub(crate) fn refuse(&self, cause: Cause) -> ReadError {
        ReadError { path: self.path.clone(), line: None, cause }
    }

    /// Adds the file to a fault.
    pub(crate) fn locate(&self, fault: Fault) -> ReadError {
        let line = self.assumptions.is_none().then_some(fault.line);
        ReadError { path: self.path.clone(), line, cause: fault.cause }
    }
}

/// The name of a file less its extension, unless that is a number, as in `rc201.0`. A
/// last `.gz` does not count.
pub fn stem(path: &Path) -> String {
    let is_packed = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
    let path = path.file_stem().filter(|_| is_packed).map_or(path, Path::new);
    let is_number =
        path.extension().is_some_and(|end| end.as_encoded_bytes().iter().all(u8::is_ascii_digit));
    let stem = if is_number { path.file_name() } else { path.file_stem() };
    stem.unwrap_or_default().to_string_lossy().replace(char::is_control, " ")
}

/// The bytes of a file of at most 1 GiB.
pub fn read_file(path: &Path) -> Result<Vec<u8>, ReadError> {
    read_bytes(path).map_err(|cause| ReadError { path: path.into(), line: None, cause })
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Cause> {
    let file = File::open(path)?;
    Cause::check_limit("the size in bytes", file.metadata()?.len() as _, MAX_FILE_BYTES as _)?;
    // A pipe does not know its size.
    read_all(file)
}

fn unpack(bytes: &[u8]) -> Result<Vec<u8>, Cause> {
    read_all(MultiGzDecoder::new(bytes)).map_err(|cause| match cause {
        Cause::Io(error) => Cause::Inconsistent(format!("this gzip file is damaged: {error}")),
        other => other,
    })
}

fn read_all(source: impl Read) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Cause::check_limit("the size in bytes", bytes.len(), MAX_FILE_BYTES as _)?;
    Ok(bytes)
}

/// Keys and numbers are ASCII, so a wrong guess of a code page can only garble a name or a comment.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
