//! Filters for the sequence constraint on variables that are 0 or 1, after van Hoeve, Pesant,
//! Rousseau and Sabharwal. Their third, the regular one, is a wide store of [`Among`](crate::Among).

mod general;
mod local;

pub use general::GeneralSequence;
pub use local::LocalGraphs;

use crate::{Fact, Variable};

fn fixed(variable: Variable, value: i64) -> Fact {
    if value == 1 { Fact::AtLeast(variable, 1) } else { Fact::AtMost(variable, 0) }
}
