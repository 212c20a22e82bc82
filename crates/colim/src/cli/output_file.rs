//! Files that are checked before a run and replaced in one step after it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use colim::atomic::{self, folder, resolve};

use super::exit::Failure;

pub struct OutputFile {
    /// As the user wrote it.
    shown: PathBuf,
    /// With links followed, so that replacing the file keeps them.
    target: PathBuf,
}

impl OutputFile {
    /// Fails if `path` cannot be written, or is one of the files in `keep`.
    pub fn check<'a>(
        path: &Path,
        keep: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self, Failure> {
        let file = Self { shown: path.into(), target: resolve(path) };
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(Failure::bad_file(path, "is a folder, but a file name is needed"));
        }
        if file.is_stream() {
            return Ok(file);
        }
        if keep.into_iter().any(|other| resolve(other) == file.target) {
            return Err(Failure::bad_file(path, "would overwrite another file of this run"));
        }
        if fs::metadata(path).is_ok_and(|existing| existing.permissions().readonly()) {
            return Err(Failure::bad_file(path, "is read-only"));
        }
        if !folder(&file.target).is_dir() {
            return Err(Failure::bad_file(path, "its folder does not exist"));
        }
        atomic::temporary_beside(&file.target).map_err(|error| file.failure(&error))?;
        Ok(file)
    }

    pub fn write(&self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        self.replace(bytes.as_ref()).map_err(|error| self.failure(&error))
    }

    fn replace(&self, bytes: &[u8]) -> io::Result<()> {
        if self.is_stream() {
            return fs::OpenOptions::new().append(true).open(&self.shown)?.write_all(bytes);
        }
        atomic::replace(&self.target, &[bytes])
    }

    /// A pipe, a device or a redirected standard stream must be written to, not replaced.
    pub fn is_stream(&self) -> bool {
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| self.shown.starts_with(name))
            || fs::metadata(&self.shown).is_ok_and(|existing| !existing.is_file())
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::bad_file(&self.shown, format_args!("cannot be written: {}", error.kind()))
    }
}
