//! Errors as the exceptions of the package.

use clap::error::{ContextKind, ErrorKind};
use colim::Error;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pyo3::import_exception!(colim, InputError);
pyo3::import_exception!(colim, SolverError);

pub fn from_error(error: Error) -> PyErr {
    match error {
        Error::Solver(_) => SolverError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// In the words of Python: `time_limit` for `--time-limit <S>`.
pub fn from_flags(error: clap::Error) -> PyErr {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let keyword = |kind| {
        let flag = context(kind);
        flag.trim_start_matches('-').split([' ', '=']).next().unwrap_or_default().replace('-', "_")
    };
    let (name, value) = (keyword(ContextKind::InvalidArg), context(ContextKind::InvalidValue));
    let cause = match (error.kind(), std::error::Error::source(&error)) {
        (ErrorKind::UnknownArgument, _) => {
            return PyTypeError::new_err(format!("{name} is no option"));
        }
        (ErrorKind::ArgumentConflict, _) => {
            return InputError::new_err(format!(
                "{name} does not go with {}",
                keyword(ContextKind::PriorArg)
            ));
        }
        (_, Some(source)) => source.to_string(),
        (_, None) => format!("expected one of {}", context(ContextKind::ValidValue)),
    };
    InputError::new_err(format!("{name}={value}: {cause}"))
}

pub fn to_json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| SolverError::new_err(error.to_string()))
}
