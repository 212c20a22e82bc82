//! What a run is given.

use crate::{Limits, Progress, Settings, Solution};

/// What the user knows before a run.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// The cost of some solution. It may be wrong: no bound above it is reported.
    pub upper_bound: Option<i64>,
    /// A solution that has been checked.
    pub solution: Option<Solution>,
}

/// Where a tree is kept between runs. Only the engine knows what the bytes mean.
///
/// ```
/// use std::cell::RefCell;
///
/// struct InMemory(Option<Vec<u8>>, RefCell<Vec<u8>>);
///
/// impl colim_core::Store for InMemory {
///     fn saved(&self) -> Option<&[u8]> {
///         self.0.as_deref()
///     }
///     fn save(&self, tree: &[u8]) {
///         self.1.replace(tree.into());
///     }
/// }
/// ```
pub trait Store {
    /// What an earlier run has left.
    fn saved(&self) -> Option<&[u8]>;

    /// Is called on the calling thread, now and then and at the end.
    fn save(&self, tree: &[u8]);
}

/// The arguments of a run.
pub struct Run<'a> {
    /// The choices.
    pub settings: Settings,
    /// What it starts from.
    pub known: Known,
    /// When it must stop.
    pub limits: &'a Limits,
    /// That of the tree, if column elimination branches.
    pub store: Option<&'a dyn Store>,
    /// It is called on the calling thread.
    pub observer: &'a mut dyn FnMut(&Progress),
}
