//! The commands, and what they share.

pub mod bench;
pub mod bound;
pub mod console;
pub mod generate;
pub mod goal;
mod rule_args;
pub mod verify;

mod exit;
mod interrupt;
mod numbers;
mod output_file;
mod progress_table;
mod run_args;
mod spreadsheet;
mod trace;
