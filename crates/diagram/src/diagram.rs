//! The one interface to every form of diagram.

use crate::{Explicit, Limits, Listed, Path, Prices, Stop};

/// A relaxed set of paths: it holds every path of every solution that is still of interest.
pub trait Diagram {
    /// Looks for the paths of least reduced cost.
    fn sweep(&mut self, prices: &Prices, request: Request, limits: &Limits) -> Result<Sweep, Stop>;

    /// Whether a path that an earlier sweep found is still worth keeping.
    ///
    /// This is true of all that a sweep can find now, and false after the path was eliminated.
    fn contains(&self, path: &Path) -> bool;

    /// Removes the conflicts of `path`, and other infeasible paths with them.
    /// Returns whether the diagram changed.
    fn eliminate(&mut self, path: &Path) -> bool;

    /// If `path` overspends a resource that the diagram relaxes, removes it and others like it.
    /// That may slow sweeps far more than [`Self::eliminate`]. Returns whether the diagram changed.
    fn enforce(&mut self, _path: &Path) -> bool {
        false
    }

    /// Removes arcs on which every path has a reduced cost above the slack.
    fn fix_arcs(
        &mut self,
        prices: &Prices,
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Remainder, Stop>;

    /// The number of arcs; an estimate for a form that does not store them.
    fn arcs(&self) -> u64;

    /// A copy, for one branch.
    fn fork<'a>(&self) -> Box<dyn Diagram + 'a>
    where
        Self: 'a;

    /// Whether all paths are feasible and listed, so that a cut may remember everything.
    fn is_listed(&self) -> bool {
        false
    }

    /// All that it takes to build the same diagram again, if that is little.
    fn outline(&self) -> Option<Outline> {
        None
    }

    /// The list, if it [is listed](Self::is_listed).
    fn listed(&mut self) -> Option<&mut Listed> {
        None
    }

    /// The stored nodes and arcs, if this form has them.
    fn explicit(&self) -> Option<&Explicit> {
        None
    }
}

/// A factored diagram, as a certificate states it.
#[derive(Clone, Debug)]
pub struct Outline {
    /// An item, and the ends of an edge that remembers it; or twice a location that does.
    pub memory: Vec<[usize; 3]>,
    /// The arcs that fixing has left in a network. Of a symmetric one, each edge once.
    pub arcs: Option<Vec<OpenArc>>,
    /// Whether the [allowance](crate::Network::allowance) is enforced anywhere.
    pub has_allowance: bool,
}

/// An arc with the least load that a path of interest has on each side of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct OpenArc {
    pub tail: u32,
    pub head: u32,
    pub before: u32,
    pub after: u32,
}

/// How far arc fixing may go.
#[derive(Clone, Copy, Debug)]
pub struct Fixing {
    /// The highest reduced cost of a path that is still of interest, in fixed point.
    pub slack: i64,
    /// The most paths to list, or partial paths to search at a time; zero for none.
    pub max_paths: usize,
    /// Each step gives up after this much [`Sweep::work`], and changes nothing.
    pub max_work: u64,
}

/// What became of the paths that arc fixing left.
#[derive(Debug)]
pub enum Remainder {
    /// They are still in the diagram.
    InPlace,
    /// They are few enough for this exact diagram, to be used from now on.
    Listed(Listed),
    /// They are still in the diagram, and were searched for one that is a solution by itself.
    Searched(Search),
}

/// The result of looking for the cheapest solution among the paths within the slack.
#[derive(Debug)]
pub struct Search {
    /// The cheapest that was found.
    pub best: Option<Path>,
    /// None of them costs fewer ticks.
    pub bound: i64,
    /// Whether more work could have achieved more.
    pub was_cut_short: bool,
}

/// What a sweep should look for.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// The most paths to return.
    pub paths: usize,
    /// Only paths with a reduced cost below this are wanted. At least zero, in fixed point.
    pub below: i64,
    /// Lets the sweep keep only this many partial paths at each place, and prove nothing.
    pub width: Option<usize>,
    /// Whether a smaller [`Sweep::shortfall`] is worth some more work.
    pub sharpen: bool,
    /// Asks only for a quick bound: the sweep may take in more paths, return none, or do nothing.
    pub hasty: bool,
    /// The sweep gives up after this much [`Sweep::work`].
    pub max_work: u64,
}

impl Request {
    /// A complete sweep for up to `paths` paths of negative reduced cost.
    pub fn complete(paths: usize) -> Self {
        Self { paths, below: 0, width: None, sharpen: false, hasty: false, max_work: u64::MAX }
    }
}

/// What a sweep found.
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    /// Distinct paths from all over the diagram, a cheapest one first.
    pub paths: Vec<Path>,
    /// The least reduced cost seen, if negative, and otherwise zero.
    pub least: i64,
    /// See [`Proof::shortfall`](crate::Proof::shortfall). Only an estimate unless `complete`.
    pub shortfall: i128,
    /// See [`Proof::rebates`](crate::Proof::rebates).
    pub rebates: Vec<i64>,
    /// Whether every path was accounted for.
    pub complete: bool,
    /// The effort, in steps of very roughly a nanosecond. Unlike time, it is the same in every run.
    pub work: u64,
}
