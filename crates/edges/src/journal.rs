//! How a bound came about.

use std::sync::Arc;

use crate::{Edge, Proof};

/// What a certificate needs.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    /// Those of the root under which edges were fixed, in order.
    pub fixings: Vec<Arc<Proof>>,
    /// The root comes first.
    pub nodes: Vec<NodeJournal>,
}

/// A node of the tree.
#[derive(Clone, Debug, Default)]
pub struct NodeJournal {
    /// Its best. A branch has none until it is taken up, nor if it takes an edge that was fixed.
    pub proof: Option<Arc<Proof>>,
    /// An edge, and the positions of the branches without it and with it.
    pub split: Option<(Edge, [usize; 2])>,
}
