//! The choices that a run can make.

use crate::Form;

/// How the constrained flow is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlowMethod {
    /// Whatever suits the instance.
    #[default]
    Auto,
    /// The LP over the paths that carry flow, with more found by sweeps.
    PathLp,
    /// The LP with a variable for each arc of an explicit diagram.
    ArcLp,
    /// Lagrangian relaxation of the covering rows and the cuts, by a smoothed bundle method.
    Lagrangian,
    /// Lagrangian relaxation by subgradients and arc-disjoint paths in an explicit diagram.
    Subgradient,
    /// Subgradients that refine after every step, and freeze when they stall.
    LagAdapt,
    /// Subgradients that refine after each epoch, and then start again.
    LagRestart,
}

/// The first diagram.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relaxation {
    /// Whatever suits the instance and the flow method.
    #[default]
    Auto,
    /// A path cannot return to the last so many items, at least 1.
    QRoute(usize),
    /// A path remembers items within neighbourhoods of this size, at least 1, centre included.
    NgRoute(usize),
    /// At most this many states, at least 1, for each bucket of the model in each layer.
    Buckets(usize),
    /// No path covers an item twice.
    Exact,
}

/// Families of cuts. Start from `CutFamilies::default()`, which has none, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CutFamilies {
    /// Rounded capacity cuts, and those that a problem has of its own.
    pub capacity: bool,
    /// Strengthened combs.
    pub comb: bool,
    /// Cliques of conflicting nodes in an explicit diagram.
    pub clique: bool,
    /// Rank-1 cuts, mostly on three to five rows.
    pub rank1: bool,
}

impl CutFamilies {
    /// Capacity cuts alone.
    pub const CAPACITY: Self = Self { capacity: true, comb: false, clique: false, rank1: false };
}

/// The settings of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// How the flow is solved.
    pub flow: FlowMethod,
    /// The first diagram.
    pub relaxation: Relaxation,
    /// The cuts to separate; `None` takes all that the diagram can price.
    pub cuts: Option<CutFamilies>,
    /// Whether conflicts are eliminated.
    pub refine: bool,
    /// Whether arcs are fixed.
    pub fixing: bool,
    /// Whether the run branches until the gap is closed.
    pub branching: bool,
    /// Whether the run keeps what a certificate needs.
    pub journal: bool,
    /// The threads to use, at least 1.
    pub threads: usize,
    /// The seed of every random choice.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            flow: FlowMethod::Auto,
            relaxation: Relaxation::Auto,
            cuts: None,
            refine: true,
            fixing: true,
            branching: false,
            journal: false,
            threads: 1,
            seed: 1,
        }
    }
}

impl Settings {
    /// The form of diagram that these settings need.
    pub(crate) fn form(&self) -> Form {
        use FlowMethod::{ArcLp, LagAdapt, LagRestart, Subgradient};
        let on_arcs = matches!(self.flow, ArcLp | Subgradient | LagAdapt | LagRestart);
        let on_nodes = self.cuts.is_some_and(|cuts| cuts.clique);
        if on_arcs || on_nodes { Form::Explicit } else { Form::Fastest }
    }

    pub(crate) fn validate(&self) -> Result<(), String> {
        use Relaxation::{Buckets, NgRoute, QRoute};
        let is_explicit = self.form() == Form::Explicit || matches!(self.relaxation, QRoute(2..));
        if self.threads == 0 {
            Err("a run needs at least one thread".into())
        } else if matches!(self.relaxation, QRoute(0) | NgRoute(0) | Buckets(0)) {
            Err("the size of a relaxation is at least 1".into())
        } else if self.cuts.is_some_and(|cuts| cuts.rank1) && is_explicit {
            Err("rank1 cuts need a factored diagram, so they do not go with clique cuts, with the \
                 flow methods that work on arcs, or with the relaxations q2 and up"
                .into())
        } else if self.journal && self.branching {
            Err("a certificate does not cover branches, so only `bound` can write one".into())
        } else if self.journal && (is_explicit || matches!(self.relaxation, Buckets(_))) {
            Err("a certificate needs a factored diagram, so it does not go with clique cuts, with \
                 the flow methods that work on arcs, with buckets, or with q2 and up"
                .into())
        } else {
            Ok(())
        }
    }
}
