//! The choices that a run can make, each declared once.

use clap::ValueEnum;
use clap::builder::{ArgAction::SetFalse, PossibleValuesParser, TypedValueParser};

const METHOD: &str = "Method";
const SEARCH: &str = "Search (one vehicle or machine, and independent sets)";

/// Hands the table of choices to the macro `$declare`. Each entry becomes a field of [`Settings`],
/// a field of `colim::Options`, and a flag. It has the doc, which is also the help unless the flag
/// has its own; the flag, with its check; the type and the default; and the [`Method`]s that use it.
///
/// Tables of results list the flags in this order, so add to the end of a heading.
#[macro_export]
macro_rules! with_choices {
    ($declare:ident) => {
        $declare! {
            /// How the flow problem is solved.
            #[arg(long, help_heading = METHOD, value_name = "METHOD", default_value = "auto",
                value_parser = by_name::<FlowMethod>())]
            flow: FlowMethod = FlowMethod::Auto, for Elimination;

            /// The first diagram.
            #[arg(long, help_heading = METHOD, value_name = "KIND", default_value = "auto",
                value_parser = relaxation, help = "The first diagram: auto, qN, ngN, bucketM or exact")]
            relaxation: Relaxation = Relaxation::Auto, for Elimination;

            /// The cuts to separate; by default all that the diagram can price.
            #[arg(long, help_heading = METHOD, value_name = "LIST", default_value = "auto",
                value_parser = cuts, help = "auto, none, or a list from capacity,comb,clique,rank1")]
            // Under its full name clap parses the `Option`, instead of making the flag optional.
            cuts: std::option::Option<CutFamilies> = None, for Elimination | Search;

            /// Whether conflicts are eliminated; on by default.
            #[arg(long = "no-refine", help_heading = METHOD, action = SetFalse,
                help = "Do not eliminate conflicts")]
            refine: bool = true, for Elimination;

            /// Whether arcs are fixed; on by default.
            #[arg(long = "no-fixing", help_heading = METHOD, action = SetFalse,
                help = "Do not fix arcs")]
            fixing: bool = true, for Elimination | Search;

            /// The seed of every random choice.
            #[arg(long, help_heading = METHOD, value_name = "N", default_value = "1")]
            seed: u64 = 1, for Elimination | Search;

            /// How `solve` closes the gap in a search.
            #[arg(long, help_heading = SEARCH, value_name = "METHOD", default_value = "auto",
                value_parser = by_name::<SearchMethod>(), help = "How `solve` closes the gap")]
            search: SearchMethod = SearchMethod::Auto, for Search;

            /// In a search: the most nodes in a layer. By default `bound` keeps widening.
            #[arg(long, help_heading = SEARCH, value_name = "W", value_parser = count,
                help = "The most nodes in a layer, or in the first beam [default: `bound` keeps widening]")]
            width: Option<usize> = None, for Search;

            /// In a search: which variable each layer decides.
            #[arg(long, help_heading = SEARCH, value_name = "RULE", default_value = "auto",
                value_parser = by_name::<VariableOrder>(), help = "Which vertex each layer decides")]
            ordering: VariableOrder = VariableOrder::Auto, for Search;

            /// Which nodes are merged when a layer is too wide.
            #[arg(long, help_heading = SEARCH, value_name = "RULE", default_value = "auto",
                value_parser = by_name::<Merging>())]
            merging: Merging = Merging::Auto, for Search;

            /// In a search: whether branches share what they have learnt about states; on by default.
            #[arg(long = "no-cache", help_heading = SEARCH, action = SetFalse,
                help = "Do not share thresholds between branches")]
            cache: bool = true, for Search;

            /// In a search: whether multipliers strengthen the bounds; on by default.
            #[arg(long = "no-multipliers", help_heading = SEARCH, action = SetFalse,
                help = "Do not strengthen the bounds by multipliers")]
            multipliers: bool = true, for Search;
        }
    };
}

macro_rules! declare_settings {
    ($($(#[$about:meta])+ $name:ident: $kind:ty = $default:expr, for $($method:ident)|+;)+) => {
        /// The settings of a run.
        #[derive(Clone, Debug, PartialEq, Eq, clap::Args)]
        pub struct Settings {
            $($(#[$about])+ pub $name: $kind,)+
            /// Whether the run branches until the gap is closed.
            #[arg(skip)]
            pub branching: bool,
            /// Whether the run keeps what a certificate needs.
            #[arg(skip)]
            pub certificate: bool,
            /// The threads to use, at least 1.
            #[arg(skip = 1usize)]
            pub threads: usize,
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($name: $default,)+ branching: false, certificate: false, threads: 1 }
            }
        }

        impl Settings {
            /// The choices that differ from their defaults, although `method` does not use them.
            fn unused_by(&self, method: Method) -> Vec<&'static str> {
                let (default, mut unused) = (Self::default(), Vec::new());
                $(if self.$name != default.$name && ![$(Method::$method),+].contains(&method) {
                    unused.push(stringify!($name));
                })+
                unused
            }
        }
    };
}
with_choices!(declare_settings);

impl Settings {
    /// Refuses the choices that would have no effect, lest an experiment measure nothing.
    pub fn check_for(&self, method: Method) -> Result<(), String> {
        let mut unused = self.unused_by(method);
        if method == Method::Search && self.cuts.is_some_and(|cuts| cuts.clique || cuts.rank1) {
            unused.push("cuts other than capacity and comb");
        }
        let (own, other) = match method {
            _ if unused.is_empty() => return Ok(()),
            Method::Elimination => ("column elimination", "a search"),
            Method::Search => ("a search", "column elimination"),
        };
        let unused = unused.join(", ");
        Err(format!(
            "this problem is bounded by {own}, so the options of {other} ({unused}) do not apply"
        ))
    }

    /// Whether any such family is asked for.
    pub fn has_other_cuts_than_capacity(&self) -> bool {
        self.cuts
            .is_some_and(|cuts| CutFamilies { capacity: true, ..cuts } != CutFamilies::CAPACITY)
    }
}

/// How a problem is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// By column elimination.
    Elimination,
    /// By a search on diagrams of limited width, for a solution that is one path.
    Search,
}

/// How the constrained flow is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum FlowMethod {
    /// Whatever suits the instance.
    #[default]
    Auto,
    /// The LP over the paths that carry flow, with more found by pricing passes.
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
    /// Strengthened combs; for a tour, blossoms and combs.
    pub comb: bool,
    /// Cliques of conflicting nodes in an explicit diagram.
    pub clique: bool,
    /// Rank-1 cuts, mostly on three to five rows.
    pub rank1: bool,
}

impl CutFamilies {
    /// Every family.
    #[doc(hidden)]
    pub const ALL: Self = Self { capacity: true, comb: true, clique: true, rank1: true };
    /// Capacity cuts alone.
    pub const CAPACITY: Self = Self { capacity: true, comb: false, clique: false, rank1: false };
}

/// How a search closes the gap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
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
    /// For a tour: branch-and-cut on its edges, with no other diagram.
    BranchAndCut,
    /// Restricted diagrams that follow a relaxed one, which is compiled by A*.
    AStar,
    /// For a binary program: SCIP's tree, with the bounds of diagrams. It needs the feature `scip`.
    Scip,
    /// The same without them, to compare.
    ScipAlone,
}

/// Which variable a layer decides, where the problem leaves a choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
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

/// Parses the name of a variant. Unlike clap's own parser, it keeps their docs out of the help.
fn by_name<T: ValueEnum + Send + Sync + 'static>() -> impl TypedValueParser<Value = T> {
    let values = T::value_variants().iter().filter_map(T::to_possible_value);
    PossibleValuesParser::new(values.map(|value| value.help(None::<&str>)))
        .try_map(|name| T::from_str(&name, false))
}

/// Parses the value of a flag that counts from 1.
pub fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number from 1")
}

fn relaxation(text: &str) -> Result<Relaxation, &'static str> {
    let size = |prefix| count(text.strip_prefix(prefix)?).ok();
    match text {
        "auto" => Ok(Relaxation::Auto),
        "exact" => Ok(Relaxation::Exact),
        _ => (size("q").map(Relaxation::QRoute).or(size("ng").map(Relaxation::NgRoute)))
            .or(size("bucket").map(Relaxation::Buckets))
            .ok_or("expected auto, exact, or qN, ngN or bucketN with N from 1, like q2 or ng8"),
    }
}

fn cuts(text: &str) -> Result<Option<CutFamilies>, &'static str> {
    let mut families = CutFamilies::default();
    for name in text.split(',') {
        match name.trim() {
            _ if text == "auto" => return Ok(None),
            _ if text == "none" => {}
            "capacity" => families.capacity = true,
            "comb" => families.comb = true,
            "clique" => families.clique = true,
            "rank1" => families.rank1 = true,
            _ => return Err("expected auto, none, or a list from capacity,comb,clique,rank1"),
        }
    }
    Ok(Some(families))
}
