//! Models whose paths are walks in a complete graph, limited by a few resources.

use colim_core::{Item, NO_ITEM, Path};

/// The most secondary resources of a network.
pub const SECONDARIES: usize = 10;
/// The most requests of a network.
pub const REQUESTS: usize = 1_024;

/// Two items that are on the same walk, or on none. Between them the walk carries a load.
#[derive(Clone, Copy, Debug)]
pub struct Shipment {
    /// The first.
    pub pickup: Item,
    /// The second.
    pub delivery: Item,
    /// At most 2²⁹.
    pub load: u32,
}

/// A complete graph on the items. Walks start and end at location 0, which is [`NO_ITEM`].
///
/// Its diagram repeats one cost matrix at every load, so it can be kept
/// [`Factored`](crate::Factored). The *load* is the main resource, which orders the diagram. A
/// [secondary one](Self::secondary_limits) is relaxed until a path uses too much of it.
///
/// ```
/// use colim_diagram::Network;
///
/// /// Customers along one road, a mile apart.
/// struct Road;
///
/// impl Network for Road {
///     fn items(&self) -> usize { 3 }
///     fn cost(&self, from: usize, to: usize) -> i64 { from.abs_diff(to) as i64 }
///     fn weight(&self, _: usize) -> u32 { 1 }
///     fn capacity(&self) -> u32 { 2 }
///     fn is_symmetric(&self) -> bool { true }
/// }
///
/// assert_eq!(Road.path(vec![1, 3]).cost, 6);
/// ```
pub trait Network: Sync {
    /// The number of items.
    fn items(&self) -> usize;

    /// The cost of an edge in ticks. Not negative.
    fn cost(&self, from: Item, to: Item) -> i64;

    /// What each walk costs besides its edges. Not negative.
    fn fixed_cost(&self) -> i64 {
        0
    }

    /// Only edges that are meant to be avoided cost more than this.
    fn usual_cost(&self) -> i64 {
        i64::MAX
    }

    /// The load that covering `item` adds. At least 1, which keeps the diagram acyclic.
    fn weight(&self, item: Item) -> u32;

    /// The most load on a walk. Below 2³¹.
    fn capacity(&self) -> u32;

    /// Whether a feasible walk with `load` can go on to `item`. A factored diagram asks only
    /// whether the weight fits.
    fn admits(&self, load: u32, item: Item) -> bool {
        self.weight(item) <= self.capacity() - load
    }

    /// Whether the load is a time, which also grows on edges and while a walk waits.
    fn is_timed(&self) -> bool {
        false
    }

    /// In a timed network: the load that an edge adds. At most 2³⁰, as is the capacity then.
    fn travel_time(&self, _from: Item, _to: Item) -> u32 {
        0
    }

    /// In a timed network: the earliest start of the service at `item`, for which a walk waits,
    /// and its latest end. At most 2³⁰.
    fn time_window(&self, _item: Item) -> [u32; 2] {
        [0, self.capacity()]
    }

    /// The most that a walk may use of each secondary resource, of which there are at most
    /// [`SECONDARIES`]. Below 2²⁹.
    fn secondary_limits(&self) -> &[u32] {
        &[]
    }

    /// What an edge takes of one secondary `resource`. At most 2²⁹.
    fn secondary_use(&self, _resource: usize, _from: Item, _to: Item) -> u32 {
        0
    }

    /// Whether the secondary resources 2 `pair` and 2 `pair` + 1 are *partners*, each of which can
    /// raise the other. That holds a peak load, or a duration that counts waiting.
    fn is_coupled(&self, _pair: usize) -> bool {
        false
    }

    /// After an edge, `resource` is also at least so much above what its partner was before it.
    /// Within ±2²⁹.
    fn secondary_lead(&self, _resource: usize, _from: Item, _to: Item) -> Option<i32> {
        None
    }

    /// The most that the second of two partners may be on leaving `item`.
    fn secondary_limit_at(&self, resource: usize, _item: Item) -> u32 {
        self.secondary_limits()[resource]
    }

    /// At most [`REQUESTS`], of which no two share an item.
    fn requests(&self) -> &[Shipment] {
        &[]
    }

    /// The most that the open requests of a walk may weigh. Below 2²⁹.
    fn request_capacity(&self) -> u32 {
        0
    }

    /// Whether every walk may be reversed, at the same cost and with the same resources. That rules
    /// out time windows, partners and requests.
    fn is_symmetric(&self) -> bool;

    /// The costs of the edges from `from` to `others`, for a network that finds many at once
    /// faster.
    fn costs_from(&self, from: Item, others: &[Item], costs: &mut [i64]) {
        costs.iter_mut().zip(others).for_each(|(cost, &to)| *cost = self.cost(from, to));
    }

    /// For each of `tails`, writes the cost of its cheapest edge into `heads` to `least`. Returns
    /// the cost of the dearest edge between the two. For a network that finds these faster.
    fn least_costs(&self, tails: &[Item], heads: &[Item], least: &mut [i64]) -> i64 {
        extremes(tails, heads, least, |tail, head| self.cost(tail, head))
    }

    /// The walk through `items`. In a symmetric network, the direction is a canonical one.
    fn path(&self, mut items: Vec<Item>) -> Path {
        if self.is_symmetric() && items.iter().rev().lt(items.iter()) {
            items.reverse();
        }
        let tails = [NO_ITEM].iter().chain(&items);
        let edges = tails.zip(items.iter().chain(&[NO_ITEM])).map(|(&a, &b)| self.cost(a, b));
        let cost = self.fixed_cost() + edges.sum::<i64>();
        Path::covering(items, cost)
    }
}

/// As [`Network::least_costs`], edge by edge.
pub(crate) fn extremes(
    tails: &[Item],
    heads: &[Item],
    least: &mut [i64],
    cost: impl Fn(Item, Item) -> i64,
) -> i64 {
    let mut most = 0;
    for (least, &tail) in least.iter_mut().zip(tails) {
        let costs = heads.iter().map(|&head| cost(tail, head));
        *least = costs.inspect(|&cost| most = cost.max(most)).fold(i64::MAX, i64::min);
    }
    most
}

/// A small network, given in full.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// By tail, then by head.
    pub costs: Vec<Vec<i64>>,
    /// By location; that of location 0 is ignored.
    pub weights: Vec<u32>,
    /// The most load on a walk.
    pub capacity: u32,
}

impl Network for Matrix {
    fn items(&self) -> usize {
        self.weights.len() - 1
    }

    fn cost(&self, from: Item, to: Item) -> i64 {
        self.costs[from][to]
    }

    fn weight(&self, item: Item) -> u32 {
        self.weights[item]
    }

    fn capacity(&self) -> u32 {
        self.capacity
    }

    fn is_symmetric(&self) -> bool {
        (0..self.costs.len()).all(|a| (0..a).all(|b| self.costs[a][b] == self.costs[b][a]))
    }
}
