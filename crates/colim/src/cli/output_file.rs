//! Files that are checked before a run and replaced in one step after it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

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
        file.temporary().map_err(|error| file.failure(&error))?;
        Ok(file)
    }

    pub fn write(&self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        self.replace(bytes.as_ref()).map_err(|error| self.failure(&error))
    }

    fn replace(&self, bytes: &[u8]) -> io::Result<()> {
        if self.is_stream() {
            return fs::OpenOptions::new().append(true).open(&self.shown)?.write_all(bytes);
        }
        let mut temporary = self.temporary()?;
        if let Ok(existing) = fs::metadata(&self.target) {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.write_all(bytes)?;
        temporary.as_file().sync_all()?;
        temporary.persist(&self.target)?;
        Ok(())
    }

    /// A pipe, a device or a redirected standard stream must be written to, not replaced.
    pub fn is_stream(&self) -> bool {
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| self.shown.starts_with(name))
            || fs::metadata(&self.shown).is_ok_and(|existing| !existing.is_file())
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        // Unlike tempfile's own way, this gives the permissions of any new file.
        tempfile::Builder::new().make_in(folder(&self.target), |path| fs::File::create_new(path))
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::bad_file(&self.shown, format_args!("cannot be written: {}", error.kind()))
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// One spelling for each file, whether or not it exists yet.
pub fn resolve(path: &Path) -> PathBuf {
    let in_folder = || Some(folder(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}
