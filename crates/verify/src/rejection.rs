//! Why a proof does not pass.

use colim_instance::SolutionFault;

/// Why a proof does not pass. Cuts, splits and stages count from 0, as in the file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum Rejection {
    #[error(transparent)]
    Solution(#[from] SolutionFault),
    #[error("the stated cost is not that of the solution")]
    WrongCost,
    #[error("the certificate is damaged: {0}")]
    Damaged(String),
    #[error("the certificate has version {0} of the format, which this release does not know")]
    UnknownVersion(u64),
    #[error("the certificate is for {what} {theirs:?}, but this check is for {ours:?}")]
    OtherSubject { what: &'static str, theirs: String, ours: String },
    #[error("cut {cut} is not valid: {cause}")]
    InvalidCut { cut: usize, cause: &'static str },
    #[error("split {split} is not valid: {cause}")]
    InvalidSplit { split: usize, cause: &'static str },
    #[error("split {split}, {side}: {cause}")]
    InBranch { split: usize, side: &'static str, cause: Box<Rejection> },
    #[error("stage {stage}: {cause}")]
    InStage { stage: usize, cause: Box<Rejection> },
    #[error("a route through customer {customer} has a negative reduced cost")]
    NegativeRoute { customer: usize },
    #[error("a flight to customer {customer} has a lower reduced cost than is claimed")]
    CheaperFlight { customer: usize },
    #[error("the arc from {tail} to {head} is fixed, but a route below the bound may need it")]
    WronglyFixed { tail: usize, head: usize },
    #[error("the list lacks the route {0:?}, which a solution below the bound may need")]
    Unlisted(Vec<u32>),
    #[error("a tour of {ticks} ticks is below the bound")]
    CheaperTour { ticks: i64 },
    #[error("routes of {ticks} ticks in all are below the bound")]
    CheaperRoutes { ticks: i64 },
    #[error("the multipliers do not add up to the bound")]
    FallsShort,
    #[error("this kind of problem has no certificates")]
    NoChecker,
    #[error("the checker cannot hold {0}")]
    TooLarge(&'static str),
    #[error("the check {0}, so this says nothing about the bound")]
    Unfinished(&'static str),
}

/// A check asks this often, and ends if it fails. Poor multipliers can call for any amount of work.
pub type GoesOn<'a> = &'a (dyn Fn() -> Result<(), Rejection> + Sync);

impl Rejection {
    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub(crate) fn in_stage(self, stage: usize) -> Self {
        Self::InStage { stage, cause: Box::new(self) }
    }
}

/// Fails if `count` things of about `bytes` each, which are `what`, would take more than 4 GB.
pub(crate) fn must_fit(count: usize, bytes: usize, what: &'static str) -> Result<(), Rejection> {
    (count as u128 * bytes as u128 <= 4 << 30).then_some(()).ok_or(Rejection::TooLarge(what))
}

/// Fails with the `cause` of damage unless `holds`.
pub(crate) fn require(holds: bool, cause: &str) -> Result<(), Rejection> {
    holds.then_some(()).ok_or_else(|| Rejection::damaged(cause))
}
