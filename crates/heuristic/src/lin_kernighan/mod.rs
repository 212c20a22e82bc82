//! Chained Lin-Kernighan search for one tour, after Martin, Otto and Felten: disturb the tour,
//! descend to a local optimum, and keep that unless it is worse.
//!
//! With symmetric costs a move is a chain of reversals. Otherwise, and under precedences or time
//! windows, it is a chain of swaps of two adjacent segments, as by Kanellakis and Papadimitriou.

mod construction;
mod descent;
mod reversals;
mod schedule;
mod swaps;
mod tour;
mod touring;

use colim_core::Item;
use fastrand::Rng;

use descent::Descent;
pub use touring::{Times, Touring};

/// The first period of annealing is cold, and has so many kicks for each location. Each is twice
/// as long as the one before, up to so many doublings.
const FIRST_KICKS: u64 = 10;
const MAX_DOUBLINGS: u64 = 6;
/// The first temperature of a period, in typical losses of a kick.
const HEAT: f64 = 0.8;

/// A search for a short tour that can be resumed.
///
/// ```
/// use colim_heuristic::{LinKernighan, Touring};
///
/// // Six houses along a street.
/// let at = [0, 4, 1, 5, 2, 3];
/// let cost = |from: usize, to: usize| i64::abs(at[from] - at[to]);
/// let touring = Touring::new(6, &cost, true);
/// let neighbours = [vec![2], vec![3, 5], vec![0, 4], vec![1], vec![2, 5], vec![1, 4]];
/// let (length, customers) = LinKernighan::new(&touring, &neighbours, 1).improve(100_000).unwrap();
/// assert_eq!((length, customers.len()), (10, 5));
/// ```
pub struct LinKernighan<'a> {
    neighbours: Vec<Vec<Item>>,
    descent: Descent<'a>,
    rng: Rng,
    /// With its cost. The tour of the descent may be better still.
    best: Option<(i64, Vec<Item>)>,
    reported: i64,
    period: u64,
    kicks: u64,
    /// The mean logarithm of what a kick loses, if it does.
    log_loss: Option<f64>,
}

impl<'a> LinKernighan<'a> {
    /// Starts from a greedy tour. A move adds edges from a location to its `neighbours`.
    pub fn new(touring: &'a Touring, neighbours: &[Vec<Item>], seed: u64) -> Self {
        let tour = construction::greedy(touring, &[], neighbours);
        Self {
            neighbours: neighbours.into(),
            descent: Descent::new(touring, tour, neighbours),
            rng: Rng::with_seed(seed),
            best: None,
            reported: i64::MAX,
            period: 0,
            kicks: 0,
            log_loss: None,
        }
    }

    /// That of all calls, in steps of very roughly a nanosecond.
    pub fn work(&self) -> u64 {
        self.descent.work()
    }

    /// Lets moves add the first of these `edges` at each location too.
    pub fn suggest(&mut self, edges: &[[Item; 2]]) {
        self.descent.suggest(&self.neighbours, edges);
    }

    /// Forgets its tour, and builds another from as many of the first `edges` as it can.
    pub fn start_from(&mut self, edges: &[[Item; 2]]) {
        self.suggest(edges);
        self.descent.load(construction::greedy(self.descent.touring, edges, &self.neighbours));
        (self.best, self.period, self.kicks) = (None, 0, 0);
    }

    /// Goes on from the tour through `customers`, which is feasible, if its `cost` is the best.
    pub fn adopt(&mut self, cost: i64, customers: impl Iterator<Item = Item>) {
        if cost < self.reported {
            let tour: Vec<_> = [0].into_iter().chain(customers).collect();
            (self.best, self.reported) = (Some((cost, tour.clone())), cost);
            self.descent.load(tour);
        }
    }

    /// Goes on for about so much `work`. Returns the cost and the customers of the best tour, if
    /// that is better than those returned or adopted before.
    pub fn improve(&mut self, work: u64) -> Option<(i64, Vec<Item>)> {
        let end = self.work() + work;
        while self.work() < end {
            if self.descent.is_late() {
                self.descent.repair(&mut self.rng);
            } else if self.descent.descend(end) {
                self.kick();
            }
        }
        if !self.descent.is_late() && self.is_best(self.descent.cost) {
            self.best = Some((self.descent.cost, self.descent.tour.depot_first()));
        }
        let (cost, tour) = self.best.as_ref().filter(|best| best.0 < self.reported)?;
        self.reported = *cost;
        Some((*cost, tour[1..].into()))
    }

    fn is_best(&self, cost: i64) -> bool {
        self.best.as_ref().is_none_or(|best| cost < best.0)
    }

    /// From one local optimum to the next.
    fn kick(&mut self) {
        let (before, size) = (self.descent.cost, self.neighbours.len() as u64);
        let length = (FIRST_KICKS * size) << self.period.min(MAX_DOUBLINGS);
        self.descent.tour.forget();
        self.descent.kick(&mut self.rng);
        self.descent.descend(u64::MAX);
        if self.descent.cost > before {
            if !self.accepts((self.descent.cost - before) as f64, length) {
                self.descent.undo(0, before);
            } else if self.is_best(before) {
                let mut tour = self.descent.tour.clone();
                tour.undo(0);
                self.best = Some((before, tour.depot_first()));
            }
        }
        self.kicks += 1;
        if self.kicks >= length {
            (self.period, self.kicks) = (self.period + 1, 0);
            if let Some((_, tour)) = self.best.as_ref().filter(|best| best.0 < self.descent.cost) {
                self.descent.load(tour.clone());
            }
        }
    }

    /// Whether to take a `loss`, in a period of this `length`.
    fn accepts(&mut self, loss: f64, length: u64) -> bool {
        let mean = self.log_loss.get_or_insert(loss.ln());
        *mean += 0.01 * (loss.ln() - *mean);
        let temperature = HEAT * mean.exp() * (1.0 - self.kicks as f64 / length as f64);
        self.period > 0 && self.rng.f64() < (-loss / temperature).exp()
    }
}
