//! The inequalities on edges, and their coefficients.

use fixedbitset::FixedBitSet;

use crate::{Edge, Order};

/// An inequality that every tour satisfies.
///
/// An arc counts for each set that it enters. An undirected edge counts for each border that it
/// crosses, and the right-hand side is then twice the [entries](Self::entries).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cut {
    /// A tour enters every set that has some of the locations. They are in increasing order.
    Subtour(Vec<usize>),
    /// A handle, and then an odd number of disjoint teeth, each partly inside it and partly
    /// outside. It is a blossom if each tooth has two locations.
    Comb(Vec<Vec<usize>>),
    /// Segments that follow each other, so that each needs an arc of its own.
    Precedence(Vec<Segment>),
}

/// The part of a tour from the last location of `from` to the first of `to`. It starts in a set
/// and ends outside, so it takes an arc from one of `tails` to one of `heads`.
///
/// This is the predecessor-successor inequality of Balas, Fischetti and Pulleyblank. Gouveia and
/// Ruthmair join several. The sets are of the locations of an [`Order`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    /// They are in the set, and each comes before all of `to`.
    pub from: FixedBitSet,
    /// None is in the set.
    pub to: FixedBitSet,
    /// What the segment can visit in the set.
    pub tails: FixedBitSet,
    /// What it can visit of the rest.
    pub heads: FixedBitSet,
}

impl Segment {
    pub(crate) fn new(order: &Order, [from, to]: [FixedBitSet; 2], set: &FixedBitSet) -> Self {
        let mut heads = order.outside(&from, &to);
        heads.toggle_range(..);
        let tails = &heads & set;
        heads.difference_with(set);
        Self { from, to, tails, heads }
    }

    #[inline]
    pub(crate) fn has(&self, [tail, head]: Edge) -> bool {
        self.tails.contains(tail) && self.has_head(head)
    }

    /// An arc into the depot leads to the end.
    #[inline]
    pub(crate) fn has_head(&self, head: usize) -> bool {
        self.heads.contains(if head == 0 { self.heads.len() - 1 } else { head })
    }
}

impl Cut {
    /// The right-hand side in a directed graph.
    pub fn entries(&self) -> i64 {
        match self {
            Self::Subtour(_) => 1,
            Self::Comb(sets) => (3 * (sets.len() as i64 - 1) + 1) / 2,
            Self::Precedence(segments) => segments.len() as i64,
        }
    }

    pub(crate) fn least(&self, is_directed: bool) -> i64 {
        self.entries() * if is_directed { 1 } else { 2 }
    }

    pub(crate) fn sets(&self) -> &[Vec<usize>] {
        match self {
            Self::Subtour(set) => std::slice::from_ref(set),
            Self::Comb(sets) => sets,
            Self::Precedence(_) => &[],
        }
    }

    pub(crate) fn segments(&self) -> &[Segment] {
        if let Self::Precedence(segments) = self { segments } else { &[] }
    }

    /// About the work to find its coefficients on a few edges at each location.
    pub(crate) fn size(&self) -> usize {
        let of_segments = self.segments().iter().map(|segment| segment.tails.len() / 2);
        self.sets().iter().map(Vec::len).chain(of_segments).sum()
    }
}

/// Some edges, listed at the locations whose sets they count for.
pub(crate) struct Incidence {
    edges: Vec<Edge>,
    /// By location: the position of an edge, and its other end.
    at: Vec<Vec<(usize, usize)>>,
    is_inside: Vec<bool>,
}

impl Incidence {
    pub fn new(locations: usize, is_directed: bool, edges: Vec<Edge>) -> Self {
        let mut at = vec![Vec::new(); locations];
        for (position, &[tail, head]) in edges.iter().enumerate() {
            at[head].push((position, tail));
            at[tail].extend((!is_directed).then_some((position, head)));
        }
        Self { edges, at, is_inside: vec![false; locations] }
    }

    /// Calls `count` with the position of each edge, as often as that counts in `cut`.
    pub fn for_each(&mut self, cut: &Cut, mut count: impl FnMut(usize)) {
        for set in cut.sets() {
            set.iter().for_each(|&member| self.is_inside[member] = true);
            let edges = set.iter().flat_map(|&member| &self.at[member]);
            edges.filter(|&&(_, other)| !self.is_inside[other]).for_each(|&(edge, _)| count(edge));
            set.iter().for_each(|&member| self.is_inside[member] = false);
        }
        if let Cut::Precedence(segments) = cut {
            let counts = |&edge: &usize| segments.iter().any(|own| own.has(self.edges[edge]));
            (0..self.edges.len()).filter(counts).for_each(count);
        }
    }

    /// The positions of the edges that count in `cut`, in order, with their coefficients.
    pub fn row(&mut self, cut: &Cut) -> Vec<(usize, f64)> {
        let mut edges = Vec::new();
        self.for_each(cut, |edge| edges.push(edge));
        edges.sort_unstable();
        edges.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64)).collect()
    }
}
