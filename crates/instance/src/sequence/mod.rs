//! One vehicle that visits every location: the TSP and its variants.

mod loads;
mod read;

use crate::{Cause, Cvrp, Fleet, Infeasibility, MAX_SEQUENCE_LOCATIONS, SolutionFault};
pub use loads::{Commodity, Loads};

/// A TSP, perhaps asymmetric, perhaps with precedences, time windows or loads.
///
/// Location 0 is where the vehicle starts. A sequential ordering problem ends at its last location,
/// which is a customer that comes after all others, and from which the way back costs nothing.
#[derive(Clone, Debug)]
pub struct Sequence {
    routing: Cvrp,
    problem: &'static str,
    precedences: Vec<[usize; 2]>,
    loads: Option<Loads>,
}

impl Sequence {
    fn new(routing: Cvrp, precedences: Vec<[usize; 2]>) -> Self {
        let problem = match routing.windows() {
            Some(_) => "tsptw",
            None if !precedences.is_empty() => "sop",
            None if routing.is_symmetric() => "tsp",
            None => "atsp",
        };
        Self { routing, problem, precedences, loads: None }
    }

    /// An instance with whole costs. In each of the `precedences`, the first customer comes before
    /// the second. `windows` are for the arrival, and begin with the depot's.
    pub fn from_matrix(
        name: &str,
        costs: Vec<Vec<i64>>,
        precedences: Vec<[usize; 2]>,
        windows: Option<&[[u32; 2]]>,
    ) -> Result<Self, Cause> {
        let size = costs.len();
        check_size(size, windows.is_some() || !precedences.is_empty())?;
        if precedences.as_flattened().iter().any(|customer| !(1..size).contains(customer)) {
            let cause = format!("precedences are between the customers 1 to {}", size - 1);
            return Err(Cause::Inconsistent(cause));
        }
        let mut routing = Cvrp::from_matrix(name, costs, vec![0; size], 1, Fleet::Exactly(1))?;
        if let Some(windows) = windows {
            routing = routing.with_windows(windows, &vec![0; size])?;
        }
        Ok(Self::new(routing, precedences))
    }

    /// This instance with `loads`, each of which is delivered to a customer.
    pub fn with_loads(mut self, loads: Loads) -> Self {
        let pairs = loads.commodities.iter().map(|own| [own.pickup, own.delivery]);
        self.precedences.extend(pairs.filter(|&[pickup, _]| pickup > 0));
        Self { problem: "pdtsp", loads: Some(loads), ..self }
    }

    /// What the vehicle carries.
    pub fn loads(&self) -> Option<&Loads> {
        self.loads.as_ref()
    }

    /// `tsp`, `atsp`, `sop`, `tsptw` or `pdtsp`.
    pub fn problem(&self) -> &'static str {
        self.problem
    }

    /// The instance without its precedences: one vehicle, and no demands.
    pub fn routing(&self) -> &Cvrp {
        &self.routing
    }

    /// Pairs of customers, of which the first comes before the second.
    pub fn precedences(&self) -> &[[usize; 2]] {
        &self.precedences
    }

    /// Whether it has precedences, time windows or loads.
    pub fn has_rules(&self) -> bool {
        !self.precedences.is_empty() || self.routing.windows().is_some() || self.loads.is_some()
    }

    /// The cost of a solution in ticks. It is one route, which leaves out the depot.
    pub fn check(&self, routes: &[Vec<usize>]) -> Result<i64, SolutionFault> {
        let cost = self.routing.check(routes)?;
        let mut positions = vec![0; self.routing.locations()];
        routes.iter().flatten().zip(1..).for_each(|(&customer, at)| positions[customer] = at);
        match self.precedences.iter().find(|&&[first, then]| positions[first] >= positions[then]) {
            Some(&[first, then]) => Err(SolutionFault::OutOfOrder { first, then }),
            None => self.loads().map_or(Ok(()), |own| own.check(&routes.concat())).map(|()| cost),
        }
    }

    /// A reason that needs no search. `None` does not promise that a solution exists.
    pub fn infeasibility(&self) -> Option<Infeasibility> {
        let cycle = self.customer_on_cycle().map(|customer| Infeasibility::Cycle { customer });
        cycle.or_else(|| self.too_much_at_once()).or_else(|| self.routing.infeasibility())
    }

    fn too_much_at_once(&self) -> Option<Infeasibility> {
        let (capacity, size) = (self.loads()?.capacity, self.routing.locations());
        let amounts = self.loads()?.amounts(size).into_iter().map(|[on, off]| on.max(off));
        let (location, amount) = amounts.enumerate().find(|&(_, amount)| amount > capacity)?;
        Some(Infeasibility::TooMuchAtOnce { location, amount, capacity })
    }

    fn customer_on_cycle(&self) -> Option<usize> {
        let size = self.routing.locations();
        let (mut waiting, mut followers) = (vec![0; size], vec![Vec::new(); size]);
        for &[first, then] in &self.precedences {
            waiting[then] += 1;
            followers[first].push(then);
        }
        let mut ready: Vec<_> = (0..size).filter(|&location| waiting[location] == 0).collect();
        while let Some(location) = ready.pop() {
            for &follower in &followers[location] {
                waiting[follower] -= 1;
                ready.extend((waiting[follower] == 0).then_some(follower));
            }
        }
        // Whoever still waits does so for another who waits, so going back leads into a cycle.
        let mut blockers = vec![0; size];
        let stuck = self.precedences.iter().filter(|&&[first, _]| waiting[first] > 0);
        stuck.for_each(|&[first, then]| blockers[then] = first);
        let start = waiting.iter().position(|&count| count > 0)?;
        Some((0..size).fold(start, |customer, _| blockers[customer]))
    }
}

/// A plain tour has only the limits of its costs.
fn check_size(locations: usize, has_rules: bool) -> Result<(), Cause> {
    let what = "the number of locations of a tour with precedences or windows";
    Cause::check_limit(what, if has_rules { locations } else { 0 }, MAX_SEQUENCE_LOCATIONS)
}
