//! Relaxed diagrams: each layer merges the nodes that do not fit.
//!
//! A node is *exact* if no path to it has passed a merged one. An exact path that ends is offered
//! as a solution and not stored, so every stored path that ends leaves the exact nodes somewhere.

mod compile;
mod cutset;
mod narrow;
mod peel;
mod single;

use colim_core::{Decision, Item};

pub(crate) use compile::Purpose;
pub use single::{Compiled, compile};

pub(crate) struct Relaxed<State> {
    /// Those of the path to the root.
    items: Vec<Item>,
    layers: Vec<Layer<State>>,
    /// The layers from the first that have only exact nodes.
    exact_layers: usize,
    /// On the paths that were not offered as solutions.
    pub bound: i64,
    /// How many were compiled.
    pub arcs: u64,
}

/// A layer and a position in it.
pub(crate) type Place = (usize, u32);

struct Layer<State> {
    nodes: Vec<Node<State>>,
    variable: Option<usize>,
    /// Into the next layer.
    arcs: Vec<Arc>,
}

#[derive(Clone, Copy)]
struct Arc {
    tail: u32,
    decision: Decision,
    head: u32,
    cost: i64,
}

#[derive(Clone)]
struct Node<State> {
    state: State,
    is_exact: bool,
    /// The cost of the cheapest path to it, with the last tail and decision of that path.
    value: i64,
    parent: u32,
    decision: Decision,
    /// `None` for the root, and for a merged node.
    rough: Option<i64>,
    /// No solution through it costs less, by what was known above it.
    bound: i64,
    /// The cost of ending here, unless it is exact.
    ending: Option<i64>,
    /// The local bound: no stored way to the end costs less.
    to_go: i64,
    /// From this value on, a path to it has no use for the transitions that are not stored.
    threshold: i64,
    /// In the diagram that this one was peeled from: its position, and the cost of getting there.
    origin: (u32, i64),
}

impl<State> Relaxed<State> {
    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        let size = |layer: &Layer<State>| size_of_val(&*layer.nodes) + size_of_val(&*layer.arcs);
        self.layers.iter().map(size).sum()
    }

    fn node(&self, (layer, position): Place) -> &Node<State> {
        &self.layers[layer].nodes[position as usize]
    }

    /// The items on the cheapest path to an exact node.
    fn items_to(&self, (last, mut position): Place) -> Vec<Item> {
        let mut decisions = Vec::new();
        for layer in (1..=last).rev() {
            decisions.push(self.node((layer, position)).decision);
            position = self.node((layer, position)).parent;
        }
        self.items.iter().copied().chain(Decision::items(&decisions).rev()).collect()
    }
}
