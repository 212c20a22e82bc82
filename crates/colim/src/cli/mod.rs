//! The commands, and what they share.

pub mod bench;
pub mod bound;
pub mod console;
pub mod exit;
pub mod generate;
pub mod goal;
pub mod parts;
pub mod report;
pub mod verify;

mod conditions;
mod decimal_mark;
mod facts;
mod interrupt;
mod numbers;
mod output_file;
mod pages;
mod progress_table;
mod sheet;
mod spreadsheet;
mod trace;

use std::path::Path;

use colim::Instance;
use colim::flags::RuleArgs;

/// Reads an instance under the chosen rules, and shows its warnings.
fn read_instance(path: &Path, rules: &RuleArgs) -> Result<Instance, colim::Error> {
    let instance = Instance::read(path, &rules.rules())?;
    instance.warnings().iter().for_each(|warning| console::warn(path, warning));
    Ok(instance)
}
