//! What a diagram is asked for, and what a pricing pass answers.

use colim_core::Path;

/// How far arc fixing may go.
#[derive(Clone, Copy, Debug)]
pub struct Fixing {
    /// The highest reduced cost of a path that is still of interest, in fixed point.
    pub slack: i64,
    /// The most paths to enumerate, or partial paths to search at a time; zero for none.
    pub max_paths: usize,
    /// Each step gives up after this much [`PricingPass::work`], and changes nothing.
    pub max_work: u64,
}

/// What a pricing pass should look for.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// The most paths to return.
    pub paths: usize,
    /// Only paths with a reduced cost below this are wanted. At least zero, in fixed point.
    pub below: i64,
    /// Lets the pricing pass keep only this many partial paths at each place, and prove nothing.
    pub width: Option<usize>,
    /// Lets a pass with a width keep to the arcs that earlier passes have found useful.
    pub is_sparse: bool,
    /// Whether a smaller [`PricingPass::correction`] is worth some more work.
    pub sharpen: bool,
    /// Asks only for a quick bound: the pricing pass may take in more paths, return none, or do
    /// nothing.
    pub hasty: bool,
    /// The pricing pass gives up after this much [`PricingPass::work`].
    pub max_work: u64,
}

impl Request {
    /// A complete pricing pass for up to `paths` paths of negative reduced cost.
    pub fn complete(paths: usize) -> Self {
        Self {
            paths,
            below: 0,
            width: None,
            is_sparse: false,
            sharpen: false,
            hasty: false,
            max_work: u64::MAX,
        }
    }
}

/// What a pricing pass found.
#[derive(Clone, Debug, Default)]
pub struct PricingPass {
    /// Distinct paths from all over the diagram, a cheapest one first.
    pub paths: Vec<Path>,
    /// The least reduced cost seen, if negative, and otherwise zero.
    pub least: i64,
    /// See [`Proof::correction`](crate::Proof::correction). Only an estimate unless `complete`.
    pub correction: i128,
    /// See [`Proof::item_corrections`](crate::Proof::item_corrections).
    pub item_corrections: Vec<i64>,
    /// See [`Proof::path_corrections`](crate::Proof::path_corrections).
    pub path_corrections: Vec<i64>,
    /// Whether every path was accounted for.
    pub complete: bool,
    /// The effort, in steps of very roughly a nanosecond. Unlike time, it is the same in every run.
    pub work: u64,
    /// If it is not complete: a guess at the work of one that is, or zero.
    pub complete_work: u64,
}

impl PricingPass {
    /// A complete one, in which no path costs less than `least`.
    pub(crate) fn exact(paths: Vec<Path>, least: i64, prices: &crate::Prices, work: u64) -> Self {
        let correction = prices.correction(least);
        Self { paths, least, correction, complete: true, work, ..Self::default() }
    }

    /// Takes these [`Self::item_corrections`] if they make the correction smaller.
    pub(crate) fn offer_charges(&mut self, charges: Vec<i64>) {
        let total = charges.iter().map(|&charge| i128::from(charge)).sum();
        if total > self.correction {
            (self.correction, self.item_corrections) = (total, charges);
        }
    }

    /// A pass that ran out of work or of range.
    pub fn given_up() -> Self {
        Self { work: u64::MAX, ..Self::default() }
    }
}
