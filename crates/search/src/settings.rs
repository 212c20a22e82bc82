//! The choices that a search can make.

/// How a search closes the gap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchMethod {
    /// Whatever suits the problem.
    #[default]
    Auto,
    /// Ever wider restricted diagrams, until one drops nothing of interest.
    Beam,
    /// Branch-and-bound on the last exact layer of each relaxed diagram.
    LastLayer,
    /// Branch-and-bound on the exact nodes that have a child which is not.
    Frontier,
    /// Peel-and-bound: each branch refines its part of the diagram that it comes from.
    Peel,
}

/// Which variable a layer decides, where the problem leaves a choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableOrder {
    /// Whatever suits the problem.
    #[default]
    Auto,
    /// The next in an order that is fixed at the start.
    Static,
    /// The one that the fewest states of the layer still have open.
    LeastState,
    /// The one with the fewest open neighbours, summed over those states.
    DegreeSum,
    /// The one that leaves the fewest others open when it is taken, summed over those states.
    LeastRemainder,
}

/// Which nodes a relaxed diagram merges when a layer is too wide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Merging {
    /// Whatever suits the problem.
    #[default]
    Auto,
    /// Those with the worst objective.
    Objective,
    /// Those with the largest states.
    Size,
    /// Those with the worst objective, and apart from them all that tie at the border.
    BorderTies,
}

/// The settings of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether the run goes on until the gap is closed.
    pub branching: bool,
    /// How it does so.
    pub method: SearchMethod,
    /// The most nodes in a layer, at least 1.
    pub width: Option<usize>,
    /// The order of the variables.
    pub order: VariableOrder,
    /// The choice of nodes to merge.
    pub merging: Merging,
    /// Whether branches share what they have learnt about states.
    pub cache: bool,
    /// Whether a problem may strengthen its bounds by multipliers.
    pub multipliers: bool,
    /// Whether cuts get multipliers too.
    pub cuts: bool,
    /// Whether arcs are fixed under the multipliers.
    pub fixing: bool,
    /// The threads to use, at least 1.
    pub threads: usize,
}
