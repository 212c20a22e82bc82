//! Why a run can fail.

use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}: {cause}", .path.display())]
    File { path: PathBuf, cause: io::Error },
    #[error("{}:{line}: {cause}", .path.display())]
    Line { path: PathBuf, line: usize, cause: String },
    #[error("{}: {cause}", .path.display())]
    Model { path: PathBuf, cause: String },
    #[error("there is no home folder; give --install a folder that MZN_SOLVER_PATH names")]
    NoHome,
    #[error(transparent)]
    Output(#[from] io::Error),
}
