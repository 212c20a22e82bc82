//! Two searches for short tours. One keeps to the best tour, and one starts afresh from each flow.

use colim_core::{Incumbent, Route};
use colim_edges::{BranchAndCut, Edge, Tours};
use colim_heuristic::{LinKernighan, Touring};

/// A turn has so much work for each location, within these limits.
const WORK_PER_LOCATION: u64 = 20_000;
const TURN: [u64; 2] = [100_000, 30_000_000];
/// A start from a flow gets so much for each location, and such starts get half of all work at most.
const START_PER_LOCATION: u64 = 300_000;

pub(super) struct Heuristics<'a> {
    tours: &'a dyn Tours,
    incumbent: &'a Incumbent,
    searches: [LinKernighan<'a>; 2],
    /// The work of the second at which its start ends.
    end_of_start: u64,
    /// The most promising edges of the latest flow, until a search has taken them.
    edges: Vec<Edge>,
    /// The work when a better tour was last found, by any means, and its cost.
    last_gain: (u64, i64),
}

impl<'a> Heuristics<'a> {
    pub fn new(
        (tours, touring): (&'a dyn Tours, &'a Touring),
        neighbours: &[Vec<usize>],
        (incumbent, seed): (&'a Incumbent, u64),
    ) -> Self {
        let searches = [seed, !seed].map(|seed| LinKernighan::new(touring, neighbours, seed));
        Self {
            tours,
            incumbent,
            searches,
            end_of_start: 0,
            edges: Vec::new(),
            last_gain: (0, i64::MAX),
        }
    }

    pub fn work(&self) -> u64 {
        self.searches.iter().map(LinKernighan::work).sum()
    }

    /// How many times its work has grown since the last better tour.
    pub fn staleness(&self) -> f64 {
        let least = self.tours.locations() as u64 * START_PER_LOCATION;
        self.work() as f64 / self.last_gain.0.max(least) as f64
    }

    /// Takes note of the latest flow, if a search is ready for one.
    pub fn follow(&mut self, edges: &BranchAndCut) {
        if self.searches[1].work() >= self.end_of_start {
            self.edges = edges.promising_edges();
        }
    }

    pub fn take_turn(&mut self) {
        let (size, [main, restarted]) = (self.tours.locations() as u64, &mut self.searches);
        if let Some(best) = self.incumbent.solution() {
            main.adopt(best.cost, best.routes[0].items());
        }
        // A start is no match for a long search before that has had the same work several times.
        let is_due = restarted.work() + size * START_PER_LOCATION <= main.work();
        if !self.edges.is_empty() && is_due {
            restarted.start_from(&self.edges);
            self.end_of_start = restarted.work() + size * START_PER_LOCATION;
        }
        if !self.edges.is_empty() {
            main.suggest(&std::mem::take(&mut self.edges));
        }
        let search = if restarted.work() < self.end_of_start { restarted } else { main };
        if let Some((_, customers)) =
            search.improve((size * WORK_PER_LOCATION).clamp(TURN[0], TURN[1]))
            && let Some(cost) = self.tours.cost_of(&customers)
        {
            self.incumbent.offer(cost, || vec![Route::covering(customers)]);
        }
        if self.incumbent.cutoff() < self.last_gain.1 {
            self.last_gain = (self.work(), self.incumbent.cutoff());
        }
    }
}
