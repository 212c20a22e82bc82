//! The constrained flow over a decision diagram, by Lagrangian relaxation.
//!
//! With multipliers on the covering rows and the cuts, what is left is a shortest-path problem.
//! [`Bundle`] finds good multipliers in few pricing passes, on any diagram. [`Subgradient`] is the
//! method of Karahalios and van Hoeve, on [`DisjointPaths`] in an explicit diagram. [`SoftMinimum`]
//! suits one long path in such a diagram. A [`dive`] turns a flow into routes.

mod ascent;
mod basis;
mod bundle;
mod dag;
mod disjoint;
mod dive;
mod pool;
mod probe;
mod proximal;
mod smoothed;
mod soft_minimum;
mod subgradient;

pub use ascent::{Ascent, Concave};
pub use bundle::Bundle;
pub use dag::Dag;
pub use disjoint::{DisjointPaths, Packing, Update};
pub use dive::dive;
pub use probe::Probe;
pub use soft_minimum::SoftMinimum;
pub use subgradient::{Cadence, Subgradient};
