//! What papers on learned methods report of a batch: its mean optimum, and gaps to that.

use super::configuration::Configuration;
use super::run::Run;
use super::table::Table;
use crate::cli::numbers::{down, mean, or_dash, up};

/// `None` if no run is of a batch.
pub fn table(configurations: &[Configuration]) -> Option<Table> {
    let mut rows = Vec::new();
    for Configuration { name, runs, .. } in configurations {
        for batch in runs.chunk_by(|a, b| a.set == b.set).filter(|set| set[0].index.is_some()) {
            rows.push([vec![name.clone(), batch[0].set.clone()], figures(batch)].concat());
        }
    }
    (!rows.is_empty()).then(|| Table {
        title: "Batches",
        note:
            "The mean optimum lies between the means of the two bounds. The gap of the reference \
               is the mean of (reference - optimum) / optimum, on the instances that have one."
                .into(),
        header: vec![
            "Configuration",
            "Batch",
            "Instances",
            "Solved",
            "Mean optimum",
            "References",
            "Mean reference",
            "True gap, %",
        ],
        text_columns: 2,
        rows,
    })
}

fn figures(runs: &[Run]) -> Vec<String> {
    let solved = runs.iter().filter(|run| run.status == "optimal").count();
    // A reference is a solution too, unless it is rounded to below the bound.
    let bounds = |run: &Run| {
        let upper = run.upper_bound.into_iter().chain(run.best_known).reduce(f64::min);
        run.lower_bound.zip(upper).map(|(lower, upper)| [lower, upper.max(lower)])
    };
    let optima: Option<Vec<_>> = runs.iter().map(bounds).collect();
    let optimum = optima.and_then(|all| interval(all.into_iter()));
    let gaps = |run: &Run| {
        let ([lower, upper], reference) =
            bounds(run).zip(run.best_known).filter(|(own, _)| own[0] > 0.0)?;
        Some([upper, lower].map(|optimum| 100.0 * (reference / optimum - 1.0).max(0.0)))
    };
    let gaps: Option<Vec<_>> =
        runs.iter().filter(|run| run.best_known.is_some()).map(gaps).collect();
    let in_percent = |[least, most]: [f64; 2]| span([least, most].map(|gap| format!("{gap:.4}")));
    let references = runs.iter().filter_map(|run| run.best_known);
    vec![
        runs.len().to_string(),
        solved.to_string(),
        match optimum {
            Some([_, upper]) if solved == runs.len() => format!("{upper:.5}"),
            Some([lower, upper]) => span([down(lower), up(upper)]),
            None => "-".into(),
        },
        references.clone().count().to_string(),
        or_dash(mean(references), |cost| format!("{cost:.5}")),
        gaps.and_then(|all| interval(all.into_iter())).map_or("-".into(), in_percent),
    ]
}

/// The means of the lower ends and of the upper ones.
fn interval(all: impl Iterator<Item = [f64; 2]> + Clone) -> Option<[f64; 2]> {
    Some([mean(all.clone().map(|own| own[0]))?, mean(all.map(|own| own[1]))?])
}

fn span([least, most]: [String; 2]) -> String {
    if least == most { least } else { format!("{least} to {most}") }
}
