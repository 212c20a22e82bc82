//! The command line. The short flags are those of the FlatZinc standard.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

const DEFAULT_WIDTH: usize = 32;

/// Solves a FlatZinc model. It is usually run as `minizinc --solver colim model.mzn`.
#[derive(Parser)]
#[command(version)]
pub struct Options {
    /// The FlatZinc file
    #[arg(required_unless_present = "install")]
    pub file: Option<PathBuf>,
    /// Write the solver's configuration and library to this folder, or to ~/.minizinc/solvers
    #[arg(long, value_name = "FOLDER", conflicts_with = "file")]
    pub install: Option<Option<PathBuf>>,
    /// Print all solutions, or each better one
    #[arg(short, long)]
    pub all_solutions: bool,
    /// Print each better solution
    #[arg(short, long)]
    pub intermediate: bool,
    /// Stop after so many solutions; 0 is all
    #[arg(short, long, value_name = "N")]
    pub num_solutions: Option<u64>,
    /// Take turns between the model's search and the host's own
    #[arg(short, long)]
    pub free_search: bool,
    /// Print statistics
    #[arg(short, long)]
    pub statistics: bool,
    /// Stop after so many milliseconds; 0 is never
    #[arg(short, long, value_name = "MS")]
    pub time_limit: Option<u64>,
    /// Say on standard error which filters are posted
    #[arg(short, long)]
    pub verbose: bool,
    /// The most nodes in a layer; 0 turns all filters off. Without it, 32, and a diagram is skipped while it finds nothing
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1 << 20))]
    pub width: Option<u32>,
    /// The filter for sliding sums
    #[arg(long, value_name = "FILTER", value_enum, default_value_t = Sequence::Auto)]
    pub sequence: Sequence,
}

impl Options {
    pub fn width(&self) -> usize {
        self.width.map_or(DEFAULT_WIDTH, |width| width as usize)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Sequence {
    /// The generalised filter, and a diagram where several constraints share their variables
    Auto,
    /// A diagram with an among constraint for each window
    Among,
    /// A diagram with cumulative sums
    Sums,
    /// Successive local graphs
    Local,
    /// An exact diagram of each sliding sum
    Regular,
    /// The generalised filter alone
    General,
}
