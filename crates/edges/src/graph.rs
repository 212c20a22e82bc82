//! The edges that a tour below the cutoff may still take.

use crate::Order;

/// A tail and a head. In an undirected graph the lesser comes first.
pub type Edge = [usize; 2];

/// The costs of a problem whose solution is one tour from location 0.
pub trait Tours: Sync {
    /// The customers and the depot.
    fn locations(&self) -> usize;

    /// Fills `costs` with the ticks from `tail` to each of `heads`. None is negative.
    fn costs_from(&self, tail: usize, heads: &[usize], costs: &mut [i64]);

    /// An edge that costs more does not exist.
    fn longest_edge(&self) -> i64;

    /// The cost of the tour through `customers`, if it keeps all rules of the problem.
    fn cost_of(&self, customers: &[usize]) -> Option<i64>;
}

/// The edges of a problem, and the order that its tours keep.
pub struct Graph<'a> {
    pub(crate) tours: &'a dyn Tours,
    pub(crate) is_directed: bool,
    pub(crate) order: Option<Order>,
    /// By tail, in increasing order. Without them, it has every edge.
    pub(crate) heads: Option<Vec<Vec<usize>>>,
}

impl<'a> Graph<'a> {
    /// All edges. With two locations a tour takes its edge twice, so that graph is directed too.
    pub fn complete(tours: &'a dyn Tours, is_symmetric: bool) -> Self {
        let is_directed = !is_symmetric || tours.locations() < 3;
        Self { tours, is_directed, order: None, heads: None }
    }

    /// The arcs from each location to its `heads`, which are in increasing order.
    pub fn ordered(tours: &'a dyn Tours, order: Order, heads: Vec<Vec<usize>>) -> Self {
        Self { tours, is_directed: true, order: Some(order), heads: Some(heads) }
    }

    /// The customers and the depot.
    pub fn locations(&self) -> usize {
        self.tours.locations()
    }

    /// Whether an edge and its reverse are two.
    pub fn is_directed(&self) -> bool {
        self.is_directed
    }

    /// Whether a tour may go from `tail` to `head`.
    pub fn has(&self, [tail, head]: Edge) -> bool {
        let [tail, head] = self.edge(tail, head);
        match &self.heads {
            Some(heads) => heads[tail].binary_search(&head).is_ok(),
            None => tail != head && self.cost([tail, head]) <= self.tours.longest_edge(),
        }
    }

    /// The number of edges, with any that are too dear to exist.
    pub fn edges(&self) -> u64 {
        let pairs = self.locations() as u64 * (self.locations() as u64 - 1);
        match &self.heads {
            Some(heads) => heads.iter().map(|heads| heads.len() as u64).sum(),
            None if self.is_directed => pairs,
            None => pairs / 2,
        }
    }

    /// Every tour costs less.
    pub(crate) fn ceiling(&self) -> i64 {
        self.locations() as i64 * self.tours.longest_edge() + 1
    }

    pub(crate) fn edge(&self, tail: usize, head: usize) -> Edge {
        if self.is_directed { [tail, head] } else { [tail.min(head), tail.max(head)] }
    }

    pub(crate) fn cost(&self, [tail, head]: Edge) -> i64 {
        let mut cost = [0];
        self.tours.costs_from(tail, &[head], &mut cost);
        cost[0]
    }

    /// The customers in order, if the `edges` are one tour.
    pub(crate) fn tour(&self, edges: impl Iterator<Item = Edge>) -> Option<Vec<usize>> {
        let mut next = vec![Vec::new(); self.locations()];
        for [tail, head] in edges {
            next[tail].push(head);
            next[head].extend((!self.is_directed).then_some(tail));
        }
        let (mut customers, mut previous, mut at) = (Vec::new(), 0, *next[0].first()?);
        while at != 0 && customers.len() < next.len() {
            customers.push(at);
            let onwards = next[at].iter().find(|&&to| self.is_directed || to != previous)?;
            (previous, at) = (at, *onwards);
        }
        (customers.len() + 1 == next.len()).then_some(customers)
    }
}
