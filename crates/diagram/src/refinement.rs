//! What elimination and arc fixing have done to a first diagram, as plain data.

use std::sync::Arc;

use colim_core::Item;
use serde::{Deserialize, Serialize};

use crate::{ArcMemory, Routes};

/// The difference between a diagram and the first one of its problem. Its large parts are shared
/// with the diagram, and so with the branches in which they have not changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Refinement {
    /// Nothing is kept.
    None,
    /// Of a [factored](crate::Factored) diagram.
    Network {
        /// What each arc remembers.
        memory: ArcMemory,
        /// Where the secondary resources are enforced, and which requests are.
        critical: Vec<usize>,
        /// The arcs left in each direction. Empty if none was fixed.
        windows: Arc<[Windows]>,
    },
    /// Only these routes are left.
    Enumerated(Arc<Routes>),
    /// Of a problem's own form of diagram, which knows what the words mean.
    Tailored(Vec<Vec<u64>>),
    /// That of each block.
    Blocks(Vec<Refinement>),
}

/// By tail: the arcs that fixing has left, sorted by head.
pub type Windows = Vec<Vec<Window>>;

/// The amounts of the main resource with which a path of interest may take an arc.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Window {
    pub(crate) head: Item,
    pub(crate) earliest: u32,
    pub(crate) latest: u32,
}

impl Window {
    pub(crate) fn find(windows: &[Self], head: Item) -> Option<&Self> {
        windows.binary_search_by_key(&head, |window| window.head).ok().map(|at| &windows[at])
    }
}

/// A factored diagram, as a certificate states it.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// An item, and the ends of an edge that remembers it; or twice a location that does. The
    /// pickup of a request that is enforced is remembered at the depot.
    pub memory: Vec<[usize; 3]>,
    /// By block: the arcs that fixing has left in a network. Of a symmetric one without times,
    /// each edge once.
    pub arcs: Vec<Option<Vec<OpenArc>>>,
    /// Whether the [secondary resource](crate::Network::secondary_limits) is enforced anywhere.
    pub has_secondary: bool,
}

/// An arc with the least of the main resource that a path of interest uses on each side of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct OpenArc {
    pub tail: u32,
    pub head: u32,
    pub before: u32,
    pub after: u32,
}
