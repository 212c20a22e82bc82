//! The arcs that are left.

use itertools::Itertools;

use super::Setting;
use crate::Rejection;
use crate::rejection::require;

/// An arc into a customer, as read in one direction.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub head: u32,
    /// A route that takes it has served at least this load before it.
    pub before: u32,
    /// And serves at least this load after it.
    pub after: u32,
}

/// By tail: the arcs from the start of a route, and those from its end. If routes are reversible
/// the first serve for both.
pub(super) struct Graph {
    /// Empty while no arc is fixed.
    directions: Vec<Vec<Vec<Arc>>>,
    customers: usize,
}

impl Graph {
    pub fn complete(customers: usize) -> Self {
        Self { directions: Vec::new(), customers }
    }

    /// If routes are reversible, each of `arcs` also stands for its reverse.
    pub fn of_arcs(setting: &Setting, arcs: &[[u32; 4]]) -> Result<Self, Rejection> {
        let backward = usize::from(!setting.is_reversible);
        let customers = setting.customers;
        let mut directions = vec![vec![Vec::new(); customers + 1]; backward + 1];
        for &[tail, head, before, after] in arcs {
            require(tail != head && tail.max(head) as usize <= customers, "an arc has no ends")?;
            require(before.max(after) <= setting.loads.capacity, "an arc has too much load")?;
            require(tail.min(head) > 0 || before.max(after) == 0, "a depot arc has a load")?;
            directions[0][tail as usize].push(Arc { head, before, after });
            let reverse = Arc { head: tail, before: after, after: before };
            directions[backward][head as usize].push(reverse);
        }
        for arcs in directions.iter_mut().flatten() {
            arcs.retain(|arc| arc.head != 0);
            arcs.sort_by_key(|arc| arc.head);
            require(arcs.is_sorted_by(|a, b| a.head < b.head), "an arc is listed twice")?;
        }
        Ok(Self { directions, customers })
    }

    /// The same arcs for both directions, at any load.
    pub fn of_pairs(customers: usize, pairs: impl Iterator<Item = [usize; 2]>) -> Self {
        let mut arcs = vec![Vec::new(); customers + 1];
        pairs.for_each(|[tail, head]| {
            arcs[tail].push(Arc { head: head as u32, before: 0, after: 0 })
        });
        Self { directions: vec![arcs], customers }
    }

    pub fn is_complete(&self) -> bool {
        self.directions.is_empty()
    }

    /// The arcs in one direction.
    pub fn size(&self) -> usize {
        let listed = |arcs: &Vec<Vec<Arc>>| arcs.iter().map(Vec::len).sum();
        self.directions.first().map_or(self.customers * self.customers, listed)
    }

    /// Direction 0 is from the start of a route.
    pub fn arcs(&self, direction: usize, tail: usize) -> Vec<Arc> {
        match self.directions.get(direction).or(self.directions.first()) {
            Some(arcs) => arcs[tail].clone(),
            None => (1..=self.customers as u32)
                .filter(|&head| head as usize != tail)
                .map(|head| Arc { head, before: 0, after: 0 })
                .collect(),
        }
    }
}

/// Those of a route, from the depot and back.
pub(super) fn edges(route: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let customers = route.iter().map(|&customer| customer as usize);
    [0].into_iter().chain(customers).chain([0]).tuple_windows()
}
