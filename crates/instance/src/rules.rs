//! The rules that files do not state, although they change the optimum.

use std::fmt;

/// How many non-empty routes a solution has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fleet {
    /// Any number.
    Free,
    /// Exactly this many.
    Exactly(usize),
    /// This many or fewer.
    AtMost(usize),
}

impl Fleet {
    /// Whether a solution may have this many non-empty routes.
    pub fn allows(self, routes: usize) -> bool {
        match self {
            Self::Free => true,
            Self::Exactly(vehicles) => routes == vehicles,
            Self::AtMost(vehicles) => routes <= vehicles,
        }
    }
}

impl fmt::Display for Fleet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Free => write!(f, "free"),
            Self::Exactly(vehicles) => write!(f, "exactly {vehicles}"),
            Self::AtMost(vehicles) => write!(f, "at most {vehicles}"),
        }
    }
}

/// How the distance d of each edge becomes its cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// floor(d + 0.5).
    Nearest,
    /// d itself.
    None,
    /// floor(10 d) / 10.
    Trunc1,
    /// ceil(d), TSPLIB's rule for `CEIL_2D` and `ATT`.
    Ceil,
    /// floor(d + 1), TSPLIB's rule for `GEO`.
    Geo,
    /// floor(d), the rule for the files of Poikonen et al.
    Floor,
    /// floor(1000 d + 0.5) / 1000.
    Round3,
}

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Nearest => "nearest",
            Self::None => "none",
            Self::Trunc1 => "trunc1",
            Self::Ceil => "ceil",
            Self::Geo => "geo",
            Self::Floor => "floor",
            Self::Round3 => "round3",
        })
    }
}

/// What a truck and its drone may do. Under all, a flight serves one customer, starts and ends
/// at locations, and either vehicle may wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DroneRules {
    /// Each location is visited once, and the drone lands at another than it took off from.
    Strict,
    /// The truck may also stand still while the drone flies.
    Loops,
    /// The truck may also return to a location, the depot included.
    Revisits,
}

impl DroneRules {
    /// Whether the drone may land where it took off.
    pub fn allows_loops(self) -> bool {
        self != Self::Strict
    }

    /// Whether the truck may return to a location.
    pub fn allows_revisits(self) -> bool {
        self == Self::Revisits
    }
}

impl fmt::Display for DroneRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Strict => "strict",
            Self::Loops => "loops",
            Self::Revisits => "revisits",
        })
    }
}

/// A problem that the layout of a file cannot show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// Each route ends at its last customer.
    Open,
    /// One tour with the least sum of arrival times, that back at the start included.
    Latency,
    /// One tour whose edges are weighted as for latency. It may have windows; waiting is free.
    Position,
    /// Jobs on one machine, each with a due date and a weight for its tardiness.
    Tardiness,
    /// Jobs on one machine that share a [`Due`] date or window.
    DueDate,
    /// Pigment sequencing.
    Psp,
    /// Single-row facility layout.
    Srflp,
}

/// When jobs are due, as shares of their total duration. Each time is rounded down.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Due {
    /// At one time. The first job may start late.
    Date(f64),
    /// From one time to another. The first job starts at zero.
    Window(f64, f64),
}

/// What makes one set of routes better than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The lower cost.
    Cost,
    /// Fewer routes, and among as many the lower cost.
    FewestRoutes,
}

/// Overrides for reading an instance. Start from `Rules::default()`, in which `None` follows the
/// conventions of the literature, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rules {
    /// By default exactly k for the sets A, B, E, F, M and P, else at most `VEHICLES`, else free.
    pub fleet: Option<Fleet>,
    /// By default trunc1 with time windows, none for the sets CMT, Golden, Li and tai, and else
    /// TSPLIB's rule for the weight type.
    pub rounding: Option<Rounding>,
    /// By default what a file's comment says, else what is usual for its format.
    pub drone: Option<DroneRules>,
    /// How many times faster than the truck the drone is. It turns a TSPLIB file into a TSP-D.
    pub drone_speed: Option<f64>,
    /// By default the problem that the file shows.
    pub problem: Option<Variant>,
    /// Which instance of a file that holds many, counted from 0. Such a file needs it.
    pub index: Option<usize>,
    /// By default the fewest routes for Li and Lim's layout, and else the cost.
    pub objective: Option<Objective>,
    /// Jobs with a common due date need it.
    pub due: Option<Due>,
}

impl Rules {
    /// The rounding of the instance `name`, unless its weight type decides.
    pub(crate) fn rounding_of(&self, name: &str) -> Option<Rounding> {
        self.rounding.or(is_unrounded_by_name(name).then_some(Rounding::None))
    }
}

/// The k of a name like `A-n32-k5` or `A034-02f`, in the sets whose published optima use exactly k routes.
pub(crate) fn vehicles_by_name(name: &str) -> Option<usize> {
    let name = name.to_ascii_lowercase();
    let symmetric =
        || name.strip_prefix(['a', 'b', 'e', 'f', 'm', 'p'])?.strip_prefix("-n")?.split_once("-k");
    let asymmetric = || name.strip_prefix("a0")?.strip_suffix('f')?.split_once('-');
    let (locations, vehicles) = symmetric().or_else(asymmetric)?;
    locations.parse::<usize>().ok()?;
    vehicles.parse().ok()
}

/// Whether a name like `CMT1` or `Golden_9` is of a set whose published costs are unrounded.
fn is_unrounded_by_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["cmt", "golden", "li", "tai"].iter().filter_map(|set| name.strip_prefix(set)).any(|rest| {
        rest.trim_start_matches(['_', '-']).starts_with(|first: char| first.is_ascii_digit())
    })
}
