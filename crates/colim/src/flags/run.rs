//! The options of a run, shared by the commands that solve.

use std::time::Instant;

use clap::ValueEnum;

use crate::{CutFamilies, FlowMethod, Merging, Options, Relaxation, SearchMethod, VariableOrder};

use super::{Auto, RuleArgs, bytes, count, duration, non_negative, positive};

const SEARCH: &str = "Search (one vehicle, and independent sets)";

#[derive(clap::Args)]
pub struct RunArgs {
    /// Wall seconds, reading included
    #[arg(long, help_heading = "Limits", value_name = "S", default_value_t = 60.0)]
    #[arg(value_parser = non_negative, allow_negative_numbers = true)]
    time_limit: f64,
    /// Gigabytes [default: most of the free memory]
    #[arg(long, help_heading = "Limits", value_name = "GB")]
    #[arg(value_parser = positive, allow_negative_numbers = true)]
    memory_limit: Option<f64>,
    /// Threads to use [default: all cores]
    #[arg(long, help_heading = "Limits", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    #[command(flatten)]
    pub rules: RuleArgs,

    /// How the flow problem is solved
    #[arg(long, help_heading = "Method", value_name = "METHOD", default_value = "auto")]
    flow: FlowArg,
    /// The first diagram: auto, qN, ngN, bucketM or exact
    #[arg(long, help_heading = "Method", value_name = "KIND", default_value = "auto")]
    #[arg(value_parser = relaxation)]
    relaxation: Relaxation,
    /// auto, none, or a list from capacity,comb,clique,rank1
    #[arg(long, help_heading = "Method", value_name = "LIST", default_value = "auto")]
    #[arg(value_parser = cuts)]
    cuts: Auto<CutFamilies>,
    /// Do not eliminate conflicts
    #[arg(long, help_heading = "Method")]
    no_refine: bool,
    /// Do not fix arcs
    #[arg(long, help_heading = "Method")]
    no_fixing: bool,
    /// The seed of every random choice
    #[arg(long, help_heading = "Method", value_name = "N", default_value_t = 1)]
    seed: u64,

    /// How `solve` closes the gap
    #[arg(long, help_heading = SEARCH, value_name = "METHOD", default_value = "auto")]
    search: SearchArg,
    /// The most nodes in a layer, or in the first beam [default: `bound` keeps widening]
    #[arg(long, help_heading = SEARCH, value_name = "W", value_parser = count)]
    width: Option<usize>,
    /// Which vertex each layer decides
    #[arg(long, help_heading = SEARCH, value_name = "RULE", default_value = "auto")]
    ordering: OrderingArg,
    /// Which nodes are merged when a layer is too wide
    #[arg(long, help_heading = SEARCH, value_name = "RULE", default_value = "auto")]
    merging: MergingArg,
    /// Do not share thresholds between branches
    #[arg(long, help_heading = SEARCH)]
    no_cache: bool,
    /// Do not strengthen the bounds by multipliers
    #[arg(long, help_heading = SEARCH)]
    no_multipliers: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FlowArg {
    Auto,
    PathLp,
    ArcLp,
    Lagrangian,
    Subgradient,
    LagAdapt,
    LagRestart,
}

#[derive(Clone, Copy, ValueEnum)]
enum SearchArg {
    Auto,
    Beam,
    LastLayer,
    Frontier,
    Peel,
}

#[derive(Clone, Copy, ValueEnum)]
enum OrderingArg {
    Auto,
    Static,
    LeastState,
    DegreeSum,
    LeastRemainder,
}

#[derive(Clone, Copy, ValueEnum)]
enum MergingArg {
    Auto,
    Objective,
    Size,
    BorderTies,
}

impl RunArgs {
    /// The options of one of `jobs` runs, which share the cores and the memory by default.
    pub fn options(&self, started: Instant, jobs: usize) -> Options {
        let mut options = Options::default();
        options.started = Some(started);
        options.time_limit = duration(self.time_limit);
        options.memory_limit = match self.memory_limit {
            Some(gigabytes) => bytes(gigabytes),
            None => options.memory_limit / jobs as u64,
        };
        options.threads = self.threads.map_or((options.threads / jobs).max(1), usize::from);
        options.flow = match self.flow {
            FlowArg::Auto => FlowMethod::Auto,
            FlowArg::PathLp => FlowMethod::PathLp,
            FlowArg::ArcLp => FlowMethod::ArcLp,
            FlowArg::Lagrangian => FlowMethod::Lagrangian,
            FlowArg::Subgradient => FlowMethod::Subgradient,
            FlowArg::LagAdapt => FlowMethod::LagAdapt,
            FlowArg::LagRestart => FlowMethod::LagRestart,
        };
        options.relaxation = self.relaxation;
        options.cuts = self.cuts;
        options.refine = !self.no_refine;
        options.fixing = !self.no_fixing;
        options.seed = self.seed;
        options.search = match self.search {
            SearchArg::Auto => SearchMethod::Auto,
            SearchArg::Beam => SearchMethod::Beam,
            SearchArg::LastLayer => SearchMethod::LastLayer,
            SearchArg::Frontier => SearchMethod::Frontier,
            SearchArg::Peel => SearchMethod::Peel,
        };
        options.width = self.width;
        options.ordering = match self.ordering {
            OrderingArg::Auto => VariableOrder::Auto,
            OrderingArg::Static => VariableOrder::Static,
            OrderingArg::LeastState => VariableOrder::LeastState,
            OrderingArg::DegreeSum => VariableOrder::DegreeSum,
            OrderingArg::LeastRemainder => VariableOrder::LeastRemainder,
        };
        options.merging = match self.merging {
            MergingArg::Auto => Merging::Auto,
            MergingArg::Objective => Merging::Objective,
            MergingArg::Size => Merging::Size,
            MergingArg::BorderTies => Merging::BorderTies,
        };
        options.cache = !self.no_cache;
        options.multipliers = !self.no_multipliers;
        options
    }
}

fn relaxation(text: &str) -> Result<Relaxation, &'static str> {
    let size = |prefix| count(text.strip_prefix(prefix)?).ok();
    match text {
        "auto" => Ok(Relaxation::Auto),
        "exact" => Ok(Relaxation::Exact),
        _ => (size("q").map(Relaxation::QRoute).or(size("ng").map(Relaxation::NgRoute)))
            .or(size("bucket").map(Relaxation::Buckets))
            .ok_or("expected auto, exact, or qN, ngN or bucketN with N from 1, like q2 or ng8"),
    }
}

fn cuts(text: &str) -> Result<Auto<CutFamilies>, &'static str> {
    let mut families = CutFamilies::default();
    match text {
        "auto" => return Ok(None),
        "none" => return Ok(Some(families)),
        _ => {}
    }
    for name in text.split(',') {
        match name.trim() {
            "capacity" => families.capacity = true,
            "comb" => families.comb = true,
            "clique" => families.clique = true,
            "rank1" => families.rank1 = true,
            _ => return Err("expected auto, none, or a list from capacity,comb,clique,rank1"),
        }
    }
    Ok(Some(families))
}
