//! The successive local graphs. They filter more than their windows alone, but not everything.

use super::fixed;
use crate::{Domain, Fact, Filter};

const WORK_PER_NODE: u64 = 10;

/// By position in a window, by the count before it, and by value: whether there is that arc.
type Graph = Vec<Vec<[bool; 2]>>;

/// Limits how many variables are 1 in each window of one length.
pub struct LocalGraphs {
    length: usize,
    limits: [i64; 2],
    work: u64,
}

impl LocalGraphs {
    /// The `length` is at least 1. The `limits` are the least and the greatest count.
    pub fn new(length: usize, limits: [i64; 2]) -> Self {
        Self { length, limits, work: 0 }
    }

    /// The arcs that are on a path from the count 0 over so many `positions` to a goal.
    fn on_paths(
        &mut self,
        positions: usize,
        has_arc: impl Fn(usize, usize, usize) -> bool,
        is_goal: impl Fn(usize) -> bool,
    ) -> Graph {
        let mut graph: Graph = (0..positions).map(|at| vec![[false; 2]; at + 1]).collect();
        let mut is_reached = vec![true];
        for (at, arcs) in graph.iter_mut().enumerate() {
            let mut next = vec![false; at + 2];
            for count in (0..=at).filter(|&count| is_reached[count]) {
                arcs[count] = [0, 1].map(|value| has_arc(at, count, value));
                (0..2).for_each(|value| next[count + value] |= arcs[count][value]);
            }
            is_reached = next;
        }
        let mut leads_on = Vec::from_iter((0..=positions).map(is_goal));
        for arcs in graph.iter_mut().rev() {
            for (count, own) in arcs.iter_mut().enumerate() {
                *own = [0, 1].map(|value| own[value] && leads_on[count + value]);
                leads_on[count] = own[0] || own[1];
            }
        }
        self.work += WORK_PER_NODE * (positions * positions) as u64;
        graph
    }

    /// Keeps the arcs of two consecutive windows that are on a path through both.
    fn compare(&mut self, [first, second]: [&Graph; 2]) -> [Graph; 2] {
        let length = self.length;
        let empty = |graph: &Graph| graph.iter().map(|arcs| vec![[false; 2]; arcs.len()]).collect();
        let mut kept: [Graph; 2] = [empty(first), empty(second)];
        for dropped in 0..2 {
            let has_arc = |at: usize, count: usize, value: usize| match at {
                0 => value == dropped && first[0][0][value],
                _ => {
                    (at == length || first[at][count][value])
                        && second[at - 1][count - dropped][value]
                }
            };
            for (at, arcs) in self.on_paths(length + 1, has_arc, |_| true).iter().enumerate() {
                for (count, value) in (0..=at).flat_map(|count| [(count, 0), (count, 1)]) {
                    if arcs[count][value] && at < length {
                        kept[0][at][count][value] = true;
                    }
                    if arcs[count][value] && at > 0 {
                        kept[1][at - 1][count - dropped][value] = true;
                    }
                }
            }
        }
        kept
    }
}

impl Filter for LocalGraphs {
    fn filter(&mut self, domains: &[Domain]) -> Option<Vec<Fact>> {
        let (length, [least, most]) = (self.length, self.limits);
        let local = |window: &[Domain]| {
            let is_goal = |count: usize| (least..=most).contains(&(count as i64));
            self.on_paths(length, |at, _, value| window[at].has(value as i64), is_goal)
        };
        let mut graphs = Vec::from_iter(domains.windows(length).map(local));
        for at in (1..graphs.len()).chain((1..graphs.len()).rev()) {
            [graphs[at - 1], graphs[at]] = self.compare([&graphs[at - 1], &graphs[at]]);
        }
        let mut supports = vec![[true; 2]; domains.len()];
        for (start, graph) in graphs.iter().enumerate() {
            for (own, arcs) in supports[start..].iter_mut().zip(graph) {
                *own = [0, 1].map(|value| own[value] && arcs.iter().any(|arc| arc[value]));
            }
        }
        let open = supports.iter().enumerate().filter(|&(at, _)| domains[at].min < domains[at].max);
        let forced = open.filter(|(_, [zero, one])| zero != one);
        let facts = forced.map(|(at, &[_, one])| fixed(at, one.into()));
        (!supports.contains(&[false; 2])).then(|| facts.collect())
    }

    fn work(&self) -> u64 {
        self.work
    }
}
