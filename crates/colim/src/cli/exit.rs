//! How a command ends.

use std::fmt::Display;
use std::path::Path;

use serde::{Deserialize, Serialize};

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Exit {
    Result = 0,
    Rejected = 1,
    BadInput = 2,
    Infeasible = 3,
    Internal = 4,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    pub fn bad_input(message: impl Display) -> Self {
        Self { exit: Exit::BadInput, message: message.to_string() }
    }

    pub fn bad_file(path: &Path, cause: impl Display) -> Self {
        Self::bad_input(format_args!("{}: {cause}", path.display()))
    }

    pub fn internal(message: impl Display) -> Self {
        Self { exit: Exit::Internal, message: message.to_string() }
    }
}

impl From<colim::Error> for Failure {
    fn from(error: colim::Error) -> Self {
        match error {
            colim::Error::Solver(_) => Self::internal(error),
            _ => Self::bad_input(error),
        }
    }
}

impl From<colim::ReadError> for Failure {
    fn from(error: colim::ReadError) -> Self {
        Self::bad_input(error)
    }
}
