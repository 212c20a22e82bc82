//! What the library and the command need to know of a problem.

use std::ops::RangeInclusive;
use std::sync::Arc;

use colim_core::Path;
use colim_instance::{
    Fleet, ReadError, Rounding, Rules, SolutionFault, SolutionFile, Text, Warning,
};
use colim_verify::{Certificate, GoesOn, Rejection, Subject};

use crate::{Ran, Request, Solution};

/// The ends of an edge, and whether it is flown.
pub type Leg = ([usize; 2], bool);

type Parse = fn(&Text, &Rules) -> Result<Arc<dyn Problem>, ReadError>;

/// How the files of a problem are told from others, and read.
pub struct Reader {
    /// A file with one of these is an instance of some problem, whatever it holds.
    pub extensions: &'static [&'static str],
    /// Whether the rules choose this problem, whatever the file holds.
    pub is_asked_for: fn(&Rules) -> bool,
    /// Whether a text that the user calls an instance is one of this problem.
    pub recognises: fn(&Text) -> bool,
    /// Whether a text with a plain extension is one, and not a solution or a note.
    pub is_instance: fn(&Text) -> bool,
    /// Those of the instances in a text that can hold many.
    pub names: fn(&Text, &Rules) -> Option<Vec<String>>,
    /// Reads it.
    pub parse: Parse,
}

/// An instance and its rules, as a result states them.
#[derive(Clone, Debug)]
pub struct About {
    /// Of the instance.
    pub name: String,
    /// Such as `cvrp`.
    pub problem: String,
    /// The number of locations, depot included.
    pub locations: usize,
    /// What this problem calls them.
    pub noun: &'static str,
    /// Whether the fleet and the rounding mean anything to it.
    pub is_routing: bool,
    /// The fleet rule.
    pub fleet: Fleet,
    /// The rounding rule.
    pub rounding: Rounding,
    /// With a drone: its rules.
    pub drone_rules: Option<String>,
    /// With a drone: how many times faster than the truck it is.
    pub drone_speed: Option<f64>,
}

impl About {
    /// For one vehicle, and costs that are not rounded.
    pub fn new(name: &str, problem: &str, locations: usize) -> Self {
        Self {
            name: name.into(),
            problem: problem.into(),
            locations,
            noun: "locations",
            is_routing: true,
            fleet: Fleet::Exactly(1),
            rounding: Rounding::None,
            drone_rules: None,
            drone_speed: None,
        }
    }

    /// For a problem without routes, which has so many of what it calls `noun`.
    pub fn of_items(name: &str, problem: &str, (count, noun): (usize, &'static str)) -> Self {
        Self { noun, is_routing: false, ..Self::new(name, problem, count) }
    }

    /// The name of each rule, and its text if it applies.
    pub fn rules(&self) -> [(&'static str, Option<String>); 4] {
        [
            ("fleet", self.is_routing.then(|| self.fleet.to_string())),
            ("rounding", self.is_routing.then(|| self.rounding.to_string())),
            ("drone rules", self.drone_rules.clone()),
            ("drone speed", self.drone_speed.map(|speed| speed.to_string())),
        ]
    }
}

/// An instance of some problem. What is provided suits routes with whole costs.
///
/// ```
/// use colim_instance::{Rules, Text};
/// use colim_problems::{Solution, registry};
///
/// let text = Text::decode("path.clq", b"p edge 3 2\ne 1 2\ne 2 3")?;
/// let problem = registry::parse(&text, &Rules::default())?;
/// assert_eq!(problem.about().problem, "misp");
/// assert_eq!(problem.cost_of(&Solution::Routes(vec![vec![1, 3]])), Ok(2.0));
/// assert!(problem.maximises() && problem.certifier().is_none());
/// # Ok::<(), colim_instance::ReadError>(())
/// ```
pub trait Problem: Send + Sync {
    /// The instance and its rules.
    fn about(&self) -> About;

    /// The cost of a solution in ticks.
    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault>;

    /// Raises a lower bound.
    fn bound(&self, request: Request) -> Ran;

    /// What the user should know about the file.
    fn warnings(&self) -> &[Warning] {
        &[]
    }

    /// Whether the dearest solution is the best. If so, a run works on the negated ticks.
    fn maximises(&self) -> bool {
        false
    }

    /// The ticks in one of the user's units, and the most that a solution loses to them.
    fn precision(&self) -> (i64, i64) {
        (1, 0)
    }

    /// No solution costs less, or is worth less. It is negative only if some may be.
    fn least_ticks(&self) -> i64 {
        0
    }

    /// A plain reason why there is no solution.
    fn infeasibility(&self) -> Option<String> {
        None
    }

    /// What to say when a run has proved that there is no solution.
    fn why_nothing_is_feasible(&self) -> &'static str {
        "no feasible routes that the fleet allows serve each customer once"
    }

    /// What to say when branching has ended with a gap, if the cause is not a lack of digits.
    fn why_a_gap_stays(&self) -> Option<&'static str> {
        None
    }

    /// The true cost of a solution.
    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        self.ticks_of(solution).map(|cost| cost as f64)
    }

    /// The solution in a file, unchecked, and the cost that the file states.
    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        SolutionFile::parse(text).map(|file| (Solution::Routes(file.routes), file.cost))
    }

    /// The text of a solution file.
    fn format_solution(&self, solution: &Solution) -> Result<String, SolutionFault> {
        let (routes, cost) = (solution.routes()?.to_vec(), Some(self.cost_of(solution)?));
        Ok(SolutionFile { routes, cost }.to_string())
    }

    /// A few words to follow the cost of a solution.
    fn summary(&self, solution: &Solution) -> String {
        let about = self.about();
        match solution.routes().unwrap_or_default().len() {
            _ if !about.is_routing => {
                format!("with {} {}", solution.path().unwrap_or_default().len(), about.noun)
            }
            1 => "in 1 route".into(),
            routes => format!("in {routes} routes"),
        }
    }

    /// By route of a feasible solution: its peak load and its capacity, in the units of the file.
    fn loads(&self, _solution: &Solution) -> Vec<[String; 2]> {
        Vec::new()
    }

    /// Of each location, the depot first, if the costs come from coordinates.
    fn coordinates(&self) -> Option<&[[f64; 2]]> {
        None
    }

    /// Their positions among the coordinates.
    fn depots(&self) -> &[usize] {
        &[0]
    }

    /// Those of a path, which need not be feasible.
    fn legs(&self, path: &Path) -> Vec<Leg> {
        round_trip(path.items())
    }

    /// Those of each route of a solution.
    fn legs_by_route(&self, solution: &Solution) -> Vec<Vec<Leg>> {
        let routes = solution.routes().unwrap_or_default().iter();
        routes.map(|route| round_trip(route.iter().copied())).collect()
    }

    /// `None` if the checker does not know this problem.
    fn certifier(&self) -> Option<&dyn Certifier> {
        None
    }
}

/// The part of a [`Problem`] that has its certificates checked.
///
/// ```
/// use colim_instance::{Cvrp, Fleet};
/// use colim_problems::Problem;
///
/// let cvrp = Cvrp::from_matrix("pair", vec![vec![0, 3], vec![3, 0]], vec![0, 1], 1, Fleet::Free)?;
/// assert!(cvrp.certifier().is_some_and(|checker| checker.max_locations() >= cvrp.locations()));
/// # Ok::<(), colim_instance::Cause>(())
/// ```
pub trait Certifier {
    /// What tells this instance and its rules from all others.
    fn subject(&self) -> Subject;

    /// The most locations for which a certificate can be checked.
    fn max_locations(&self) -> usize;

    /// Whether its tree can be kept in a checkpoint.
    fn has_checkpoints(&self) -> bool {
        true
    }

    /// Whether `certificate` proves its bound.
    fn verify(&self, certificate: &Certificate, goes_on: GoesOn) -> Result<(), Rejection>;

    /// If the problem maximises: the ticks that a certificate takes its bound from.
    fn total_prize(&self) -> Option<i64> {
        None
    }

    /// The instance in the ticks that colim 0.1.0 wrote its certificates in.
    fn in_earlier_ticks(&self) -> Option<Box<dyn Certifier>> {
        None
    }
}

fn round_trip(customers: impl Iterator<Item = usize>) -> Vec<Leg> {
    let stops: Vec<_> = [0].into_iter().chain(customers).chain([0]).collect();
    stops.windows(2).map(|ends| ([ends[0], ends[1]], false)).collect()
}

/// How many paths over `items` a fleet rule allows.
pub(crate) fn path_counts(fleet: Fleet, items: usize) -> RangeInclusive<usize> {
    match fleet {
        Fleet::Exactly(count) => count..=count,
        Fleet::AtMost(count) => 1..=count.min(items),
        _ => 1..=items,
    }
}
