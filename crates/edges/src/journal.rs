//! How a bound came about.

use std::sync::Arc;

use crate::tree::NodeJournal;
use crate::{Edge, Proof};

/// What a certificate needs.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    /// Those of the root under which edges were fixed, in order.
    pub fixings: Vec<Arc<Proof>>,
    /// The root comes first. A decision is an edge, and whether the tours take it.
    pub nodes: Vec<NodeJournal<(Edge, bool), Proof>>,
}
