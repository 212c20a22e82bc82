//! The maximum independent set problem, as Bergman, Cire, van Hoeve and Hooker model it.
//!
//! A state is the set of vertices that may still be taken, and each layer decides one vertex.
//! Costs are the negated weights.

pub(crate) mod problem;

use colim_core::{Decision, Error, Item, NO_ITEM, Outcome, Run, VariableOrder};
use colim_diagram::{Merge, Model, Transition};
use colim_instance::Graph;
use colim_search::{Program, Set, Visit};

/// Lowers an upper bound on the weight of an independent set.
pub fn search(graph: &Graph, run: Run) -> Result<Outcome, Error> {
    match graph.vertices().div_ceil(64) {
        ..=2 => colim_search::search(Misp::<2>::new(graph), run),
        3..=4 => colim_search::search(Misp::<4>::new(graph), run),
        5..=8 => colim_search::search(Misp::<8>::new(graph), run),
        9..=16 => colim_search::search(Misp::<16>::new(graph), run),
        _ => colim_search::search(Misp::<64>::new(graph), run),
    }
}

/// Vertices count from 0 here, by increasing degree.
struct Misp<const W: usize> {
    items: Vec<Item>,
    weights: Vec<i64>,
    neighbours: Vec<Set<W>>,
}

impl<const W: usize> Misp<W> {
    fn new(graph: &Graph) -> Self {
        let mut degrees = vec![0; graph.vertices() + 1];
        graph.edges().as_flattened().iter().for_each(|&end| degrees[end] += 1);
        let mut items: Vec<_> = (1..=graph.vertices()).collect();
        items.sort_by_key(|&item| degrees[item]);
        let mut numbers = vec![0; items.len() + 1];
        items.iter().enumerate().for_each(|(number, &item)| numbers[item] = number);
        let mut neighbours = vec![Set::EMPTY; items.len()];
        for ends in graph.edges() {
            let [a, b] = ends.map(|end| numbers[end]);
            (neighbours[a], neighbours[b]) =
                (neighbours[a] | Set::of(b), neighbours[b] | Set::of(a));
        }
        Self { weights: items.iter().map(|&item| graph.weight(item)).collect(), items, neighbours }
    }

    /// An independent set has at most one vertex of each clique in a greedy cover.
    fn rough(&self, mut open: Set<W>) -> i64 {
        let mut total = 0;
        while open != Set::EMPTY {
            let (mut candidates, mut heaviest) = (open, 0);
            while let Some(vertex) = candidates.members().next() {
                heaviest = self.weights[vertex].max(heaviest);
                (open, candidates) = (open.without(vertex), candidates & self.neighbours[vertex]);
            }
            total -= heaviest;
        }
        total
    }

    /// The ways to decide `vertex`, or the end if there is none.
    fn decide(
        &self,
        open: Set<W>,
        vertex: Option<usize>,
        mut emit: impl FnMut(Transition<Set<W>>),
    ) {
        let target = vertex.map(|vertex| open.without(vertex));
        emit(Transition { decision: Decision::new(NO_ITEM), cost: 0, target });
        if let Some(vertex) = vertex.filter(|&vertex| open.has(vertex)) {
            let target = target.map(|rest| rest.less(self.neighbours[vertex]));
            let (decision, cost) = (Decision::new(self.items[vertex]), -self.weights[vertex]);
            emit(Transition { decision, cost, target });
        }
    }
}

impl<const W: usize> Model for Misp<W> {
    type State = Set<W>;

    fn root(&self) -> Set<W> {
        (0..self.items.len()).collect()
    }

    fn layer(&self, open: &Set<W>) -> u64 {
        (self.items.len() - open.len()) as u64
    }

    fn transitions(&self, open: &Set<W>, emit: impl FnMut(Transition<Set<W>>)) {
        self.decide(*open, open.members().next(), emit);
    }
}

impl<const W: usize> Merge for Misp<W> {
    type Bucket = ();

    fn bucket(&self, _: &Set<W>) {}

    fn merge(&self, open: &mut Set<W>, other: &Set<W>) {
        *open = *open | *other;
    }
}

impl<const W: usize> Program for Misp<W> {
    fn first_bound(&self) -> i64 {
        self.rough(self.root())
    }

    fn expand(&self, visit: Visit<Set<W>>, mut emit: impl FnMut(Transition<Set<W>>, i64)) {
        self.decide(*visit.state, visit.variable, |transition| {
            let rough = transition.target.map_or(0, |rest| match visit.rough {
                Some(rough) if rest == *visit.state => rough,
                known => self.rough(rest).max(known.map_or(i64::MIN, |own| own - transition.cost)),
            });
            emit(transition, rough);
        });
    }

    fn variable<'a>(
        &'a self,
        order: VariableOrder,
        states: impl Iterator<Item = &'a Set<W>>,
    ) -> Option<usize> {
        let (mut scores, mut all) = (vec![0; self.items.len()], Set::EMPTY);
        for &open in states {
            all = all | open;
            match order {
                VariableOrder::Static => {}
                VariableOrder::LeastState => open.members().for_each(|vertex| scores[vertex] += 1),
                VariableOrder::LeastRemainder => {
                    open.members().for_each(|v| scores[v] += open.less(self.neighbours[v]).len());
                }
                _ => open.members().for_each(|v| scores[v] += (open & self.neighbours[v]).len()),
            }
        }
        all.members().min_by_key(|&vertex| scores[vertex])
    }

    fn size(&self, open: &Set<W>) -> usize {
        open.len()
    }
}
