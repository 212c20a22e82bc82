//! What every run shares, whether it eliminates columns or searches. Costs are whole *ticks*.

mod heuristic;
mod incumbent;
mod limits;
mod path;
mod progress;
mod run;
mod settings;

pub use heuristic::Heuristic;
pub use incumbent::{INFINITE, Incumbent};
pub use limits::{Limits, Stop};
pub use path::{Decision, Item, NO_ITEM, Path, Route, item_key};
pub use progress::{Error, Outcome, Progress, Solution, Status};
pub use run::{Known, Run, Store};
pub use settings::*;
