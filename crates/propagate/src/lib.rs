//! Decision diagrams as constraints. The crate knows no solver: a [`Filter`] takes domains, returns
//! facts, and explains them.
//!
//! Three variables must differ. Each value of each has a support, but only three paths are left:
//!
//! ```
//! use colim_propagate::{AllDifferent, Domain, Filter, Layer, Store};
//!
//! let domains = [Domain::new(0, 1), Domain::new(0, 2), Domain::new(1, 2)];
//! let layers = Layer::all(&domains);
//! let mut store = Store::new(layers.clone(), 4);
//! store.add(AllDifferent::new(&layers, 0..3));
//! assert_eq!(store.filter(&domains), Some(vec![]));
//! assert_eq!(store.paths(), [[0, 1, 2], [0, 2, 1], [1, 0, 2]]);
//! ```

mod constraints;
mod diagram;
mod domain;
mod filter;
mod sequence;
mod store;

pub use constraints::{
    AllDifferent, Among, Constraint, CumulativeSums, Direction, Disjunctive, Element, Jobs, Layer,
    Linear, Step, Weights, Window,
};
pub use domain::{Domain, Fact, Variable};
pub use filter::Filter;
pub use sequence::{GeneralSequence, LocalGraphs};
pub use store::Store;

/// No value, weight, duration or limit may be farther from zero, so that sums cannot overflow.
pub const MAX_MAGNITUDE: i64 = 1 << 40;
/// Nor may a store have more layers.
pub const MAX_LAYERS: usize = 1 << 16;
