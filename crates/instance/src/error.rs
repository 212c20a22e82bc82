//! What can be wrong with input.

use std::path::PathBuf;

/// Why a file was refused. Shown as `file:line: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map_or(String::new(), |line| format!(":{line}")))]
#[non_exhaustive]
pub struct ReadError {
    /// The file.
    pub path: PathBuf,
    /// The line, from 1, if the cause lies in one.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong with the data.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The system could not read the file.
    #[error("{0}")]
    Io(#[from] std::io::Error),
    /// The file is binary.
    #[error("a NUL byte: this is not a text file; if it is compressed, unpack it first")]
    NotText,
    /// The file holds nothing but white space.
    #[error("the file is empty")]
    Empty,
    /// Something that is required never came.
    #[error("the file ends without {0}")]
    Missing(String),
    /// Something that must be unique is not.
    #[error("{0} is given twice")]
    Repeated(String),
    /// A value is not what its place calls for.
    #[error("expected {expected}, found {found}")]
    Expected {
        /// What belongs there.
        expected: String,
        /// What is there.
        found: String,
    },
    /// Parts of the data disagree.
    #[error("{0}")]
    Inconsistent(String),
    /// The data can be read in ways that have different optima.
    #[error("{0}")]
    Ambiguous(String),
    /// The data uses a feature that is not modelled.
    #[error("{0} is not supported")]
    Unsupported(String),
    /// A stated limit is exceeded.
    #[error("{what} exceeds the limit of {limit}")]
    TooLarge {
        /// The quantity.
        what: String,
        /// Its limit.
        limit: u64,
    },
}

impl Cause {
    /// Quotes the start of `found`, with control characters escaped.
    pub(crate) fn expected(expected: impl Into<String>, found: &str) -> Self {
        let found = match found.char_indices().nth(40) {
            _ if found.is_empty() => "nothing".into(),
            Some((end, _)) => format!("{:?}...", &found[..end]),
            None => format!("{found:?}"),
        };
        Self::Expected { expected: expected.into(), found }
    }

    pub(crate) fn check_limit(what: &str, value: usize, limit: usize) -> Result<(), Self> {
        if value > limit {
            return Err(Self::TooLarge { what: format!("{what} ({value})"), limit: limit as u64 });
        }
        Ok(())
    }
}

/// Something about an accepted file that its user should know.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// A key has no meaning here.
    #[error("line {line}: the unknown key {key} is ignored")]
    UnknownKey {
        /// Where it is.
        line: usize,
        /// The key, in upper case.
        key: String,
    },
    /// A default stands in for something that the file does not say.
    #[error("there is no {missing}; assuming {default}")]
    Assumed {
        /// The key or section.
        missing: &'static str,
        /// What is used instead.
        default: &'static str,
    },
    /// The automatic rounding rule wipes out most of each distance. The readers refuse such a
    /// file, with [`Cause::Ambiguous`].
    #[error("distances are short and rounded to whole numbers; the rounding `none` keeps them")]
    CoarseRounding,
    /// Something that was given plays no part in this problem.
    #[error("{0} have no effect")]
    Unused(&'static str),
    /// A large file of Poikonen et al. is read as the literature does.
    #[error("above 40 locations, coordinates are multiplied by 100 before times are rounded down")]
    ScaledCoordinates,
    /// Huge entries of a matrix stand for missing roads.
    #[error("entries of the matrix from {least} up are read as \"no road\" ({entries} in all)")]
    #[non_exhaustive]
    NoRoads {
        /// How many.
        entries: usize,
        /// The least of them.
        least: String,
    },
    /// Decimals are read as the fractions that they are the floats of.
    #[error("{what} are read as multiples of 1/{denominator}, which they are but for rounding")]
    #[non_exhaustive]
    Fractions {
        /// The loads, or the times.
        what: &'static str,
        /// The one that they share.
        denominator: u64,
    },
    /// Decimals may stand for fractions, or for themselves.
    #[error(
        "{what} may be rounded multiples of 1/{denominator}; the bound and the solution hold for \
         both readings"
    )]
    #[non_exhaustive]
    PossibleFractions {
        /// The loads, or the times.
        what: &'static str,
        /// The one that they would share.
        denominator: u64,
    },
    /// The file has LKH's key `SCALE`.
    #[error("by SCALE, distances are rounded to multiples of 1/{0}; costs are in the file's units")]
    Scale(u64),
    /// The name of the file is one of a set whose copies have their costs multiplied by 100.
    #[error(
        "the costs of the vehicles are divided by 100, as the published values of this set are"
    )]
    CostsInHundredths,
    /// `VEHICLES` in a file of the type `OVRP`.
    #[error(
        "as in the papers on open routes, VEHICLES means exactly {0} routes; for at most that many, give --max-vehicles {0}"
    )]
    ExactlyOpenRoutes(usize),
    /// `VEHICLES` in a file of the type `VRPB`.
    #[error(
        "as in the papers on backhauls, VEHICLES means exactly {0} routes; for at most that many, give --max-vehicles {0}"
    )]
    ExactlyBackhaulRoutes(usize),
    /// The layout has no fixed cost, but the values of its set have one.
    #[error(
        "each route costs {0} besides its distance, as in the published values for this layout"
    )]
    RouteCost(u64),
    /// The objective is [`FewestRoutes`](crate::Objective::FewestRoutes).
    #[error(
        "the fewest routes come first and the cost second; for the cost alone, give --objective cost"
    )]
    FewestRoutes,
    /// The ids are names, or have gaps.
    #[error("the ids are not consecutive numbers, so results number the customers in order from 1")]
    Renumbered,
    /// A rule that changes the optimum, and that the file does not state.
    #[error("{0}")]
    Rule(String),
    /// A SOP file has its loads after `EOF`.
    #[error("the capacity and the demands after EOF are read as part of the instance")]
    LoadsAfterEof,
}
