//! Single-row layout, from left to right. A state is the set of departments that are placed.
//!
//! The traffic across a cut runs along half of each department beside it. So a department costs
//! its length times the cuts on both its sides, in half units.

pub(crate) mod problem;
mod subsets;

use colim_core::{Error, Incumbent, Item, Known, Outcome, Route, Run, SearchMethod, Status};
use colim_instance::Layout;
use colim_search::{Bounds, End, Relaxed, Sequencing, Set};

use subsets::Subsets;

/// Before the table of all subsets, a search gets this share of the time that the table will take.
const SEARCH_SHARE: f64 = 0.05;

/// Raises a lower bound on the cost of a layout.
pub fn bound(layout: &Layout, run: Run) -> Result<Outcome, Error> {
    let Run { settings, known, limits, observer, .. } = run;
    let is_free = settings.search == SearchMethod::Auto && settings.width.is_none();
    let table =
        Subsets::new(layout).filter(|own| is_free && own.bytes() < limits.free_memory() / 4 * 3);
    let (model, upper_bound) = (Row::new(layout), known.upper_bound);
    let mut search = |limits: &_| {
        let (settings, known) = (settings.clone(), known.clone());
        colim_search::sequence(&model, Run { settings, known, limits, store: None, observer })
    };
    let remaining = limits.remaining().as_secs_f64();
    let Some(table) = table.filter(|own| own.seconds() < remaining) else { return search(limits) };
    let first = search(&limits.with_share(SEARCH_SHARE * table.seconds() / remaining))?;
    if first.status != Status::TimeLimit {
        return Ok(first);
    }
    let incumbent = Incumbent::new(Known { upper_bound, solution: first.solution });
    let mut bounds = Bounds::new(&incumbent, observer);
    bounds.progress = first.progress;
    let end = table.solve(limits).map_err(End::from).and_then(|(cost, order)| {
        incumbent.offer(cost, || vec![Route::covering(order)]);
        bounds.raise(cost)
    });
    Ok(bounds.outcome(end))
}

/// The departments that are placed, from 0, and the traffic between them and the others.
type Placed = (Set<2>, i64);

/// The layout as a model for the search.
pub struct Row<'a> {
    layout: &'a Layout,
    /// By department: all its traffic.
    degrees: Vec<i64>,
    /// Those with traffic, the most first.
    pairs: Vec<(i64, [usize; 2])>,
}

impl<'a> Row<'a> {
    /// That of `layout`.
    pub fn new(layout: &'a Layout) -> Self {
        let traffic = &layout.traffic;
        let all = (0..traffic.len()).flat_map(|a| (0..a).map(move |b| (traffic[a][b], [a, b])));
        let mut pairs: Vec<_> = all.filter(|&(traffic, _)| traffic > 0).collect();
        pairs.sort_unstable_by(|a, b| b.cmp(a));
        Self { layout, degrees: traffic.iter().map(|row| row.iter().sum()).collect(), pairs }
    }

    #[inline]
    fn traffic_to(&self, placed: Set<2>, department: usize) -> i64 {
        placed.members().map(|other| self.layout.traffic[department][other]).sum()
    }
}

impl Sequencing for Row<'_> {
    type State = Placed;

    fn items(&self) -> usize {
        self.degrees.len()
    }

    fn starts(&self) -> Vec<Placed> {
        vec![(Set::EMPTY, 0)]
    }

    #[inline]
    fn step(&self, &(placed, cut): &Placed, item: Item) -> Option<(i64, Placed)> {
        let own = Some(item - 1).filter(|&own| !placed.has(own))?;
        let next = cut + self.degrees[own] - 2 * self.traffic_to(placed, own);
        Some((self.layout.lengths[own] * (cut + next), (placed | Set::of(own), next)))
    }

    fn layer(&self, (placed, _): &Placed) -> u64 {
        placed.len() as u64
    }

    /// Its states are too many for a diagram, and none can stand for another.
    fn relaxation(&self, _: u32, _: i64) -> Option<Relaxed<'_, Placed>> {
        None
    }

    /// Smith's rule for the traffic to the placed departments. Among the others, as Simmons has
    /// it, the most traffic passes the fewest and shortest.
    fn rough_bound(&self, &(placed, _): &Placed, _: impl Fn(Item) -> bool) -> i64 {
        let (lengths, open) =
            (&self.layout.lengths, (0..self.items()).filter(|&own| !placed.has(own)));
        let mut rest: Vec<_> =
            open.map(|own| (lengths[own], self.traffic_to(placed, own))).collect();
        rest.sort_unstable_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)));
        let (mut bound, mut passed) = (0, 0);
        for &(length, traffic) in &rest {
            (bound, passed) = (bound + traffic * (2 * passed + length), passed + length);
        }
        rest.sort_unstable();
        let mut pairs = self.pairs.iter().filter(|(_, [a, b])| !placed.has(*a) && !placed.has(*b));
        passed = 0;
        for (between, &(length, _)) in rest.iter().enumerate() {
            let apart = pairs.by_ref().take(rest.len() - 1 - between);
            bound += apart
                .map(|&(traffic, [a, b])| traffic * (lengths[a] + lengths[b] + 2 * passed))
                .sum::<i64>();
            passed += length;
        }
        bound
    }
}
