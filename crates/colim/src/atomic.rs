//! Files that are replaced in one step. The command shares this; it is no part of the public
//! interface.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Whenever the process ends, `path` holds all of `parts` or what it held before. A link stays one.
pub fn replace(path: &Path, parts: &[&[u8]]) -> io::Result<()> {
    let target = resolve(path);
    let mut temporary = temporary_beside(&target)?;
    if let Ok(existing) = fs::metadata(&target) {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    parts.iter().try_for_each(|part| temporary.write_all(part))?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target)?;
    Ok(())
}

/// A new file in the folder of `path`, which goes when it is dropped.
pub fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    // Unlike tempfile's own way, this gives the permissions of any new file.
    tempfile::Builder::new().make_in(folder(path), |path| fs::File::create_new(path))
}

/// The one that `path` is in.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// One spelling for each file, whether or not it exists yet.
pub fn resolve(path: &Path) -> PathBuf {
    let in_folder = || Some(folder(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}
