//! The tables of a report.

use std::collections::{HashMap, HashSet};

use super::batches;
use super::configuration::Configuration;
use super::run::Run;
use super::table::Table;
use crate::cli::numbers::{down, mean, or_dash, up};

/// Shorter times count as this in a geometric mean.
const SHORTEST_SECONDS: f64 = 0.01;
const FIGURES: [&str; 6] =
    ["Instances", "Known gaps", "Closed", "Mean gap, %", "Worst gap, %", "Mean seconds"];

/// The summaries, and last the table of every run.
pub fn all(configurations: &[Configuration]) -> Vec<Table> {
    let comparison = (configurations.len() > 1).then(|| comparison(configurations));
    let tables = [
        Some(by_set(configurations)),
        batches::table(configurations),
        comparison,
        Some(conditions(configurations)),
    ];
    let mut tables: Vec<_> =
        tables.into_iter().flatten().chain([by_instance(configurations)]).collect();
    // Each table begins with the name of the configuration, which one alone does not need.
    for table in tables.iter_mut().filter(|_| configurations.len() == 1) {
        table.header.remove(0);
        table.rows.iter_mut().for_each(|row| drop(row.remove(0)));
        table.text_columns -= 1;
    }
    tables
}

fn by_set(configurations: &[Configuration]) -> Table {
    let mut rows = Vec::new();
    for Configuration { name, runs, .. } in configurations {
        let sets: Vec<_> =
            runs.chunk_by(|a, b| a.set == b.set).map(|set| (&*set[0].set, set)).collect();
        let total = (sets.len() > 1).then_some(("All", &runs[..]));
        for (set, runs) in sets.into_iter().chain(total) {
            rows.push([vec![name.clone(), set.into()], figures(&Vec::from_iter(runs))].concat());
        }
    }
    Table {
        title: "Summary by set",
        note: "A gap is (upper - lower) / upper, with the best-known value for the solution where \
               the table has one. An instance is closed if it is solved or has no gap left."
            .into(),
        header: [&["Configuration", "Set"], &FIGURES[..]].concat(),
        text_columns: 2,
        rows,
    }
}

fn comparison(configurations: &[Configuration]) -> Table {
    let mut by_instance = HashMap::<_, (HashSet<usize>, f64)>::new();
    for (number, configuration) in configurations.iter().enumerate() {
        for run in &configuration.runs {
            let (present, best) =
                by_instance.entry(run.key()).or_insert((HashSet::new(), f64::INFINITY));
            present.insert(number);
            *best = best.min(run.gap.unwrap_or(f64::INFINITY));
        }
    }
    by_instance.retain(|_, (present, _)| present.len() == configurations.len());
    let row = |Configuration { name, runs, .. }: &Configuration| {
        let runs: Vec<_> = runs.iter().filter(|run| by_instance.contains_key(&run.key())).collect();
        let logs = runs.iter().filter_map(|run| Some(run.seconds?.max(SHORTEST_SECONDS).ln()));
        let best = runs.iter().filter(|run| run.gap == Some(by_instance[&run.key()].1)).count();
        let more = vec![or_dash(mean(logs).map(f64::exp), seconds), best.to_string()];
        [vec![name.clone()], figures(&runs), more].concat()
    };
    Table {
        title: "Comparison of configurations",
        note: format!(
            "On the instances that all have. In the geometric mean, a time counts as at least \
             {SHORTEST_SECONDS} s. A win is an instance on which no other has a smaller gap."
        ),
        header: [&["Configuration"], &FIGURES[..], &["Geometric mean", "Wins"]].concat(),
        text_columns: 1,
        rows: configurations.iter().map(row).collect(),
    }
}

fn conditions(configurations: &[Configuration]) -> Table {
    let row = |Configuration { name, settings, machines, .. }: &Configuration| {
        let machines = Vec::from_iter(machines.iter().map(String::as_str)).join("; ");
        let recorded = |text: String| if text.is_empty() { "not recorded".into() } else { text };
        vec![name.clone(), recorded(settings.join(" ")), recorded(machines)]
    };
    Table {
        title: "Settings and hardware",
        note: String::new(),
        header: vec!["Configuration", "Settings", "Hardware"],
        text_columns: 3,
        rows: configurations.iter().map(row).collect(),
    }
}

fn by_instance(configurations: &[Configuration]) -> Table {
    let row = |name: &str, run: &Run| {
        let against = if run.is_to_best_known { "best known" } else { "own solution" };
        let against = if run.gap.is_some() { against } else { "-" };
        let texts =
            [name, &run.set, &run.instance, &run.rules, against, &run.status].map(String::from);
        let bounds = [
            or_dash(run.lower_bound, down),
            or_dash(run.upper_bound, up),
            or_dash(run.best_known, up),
        ];
        [&texts[..], &bounds, &[or_dash(run.gap, gap), or_dash(run.seconds, seconds)]].concat()
    };
    let rows = configurations.iter().flat_map(|own| own.runs.iter().map(|run| row(&own.name, run)));
    let texts = ["Configuration", "Set", "Instance", "Rules", "Gap against", "Status"];
    let numbers = ["Lower", "Upper", "Best known", "Gap, %", "Seconds"];
    Table {
        title: "Every run",
        note: String::new(),
        header: [&texts[..], &numbers].concat(),
        text_columns: texts.len(),
        rows: rows.collect(),
    }
}

/// The cells under [`FIGURES`].
fn figures(runs: &[&Run]) -> Vec<String> {
    let gaps = || runs.iter().filter_map(|run| run.gap);
    vec![
        runs.len().to_string(),
        gaps().count().to_string(),
        runs.iter().filter(|run| run.is_closed()).count().to_string(),
        or_dash(mean(gaps()), gap),
        or_dash(gaps().reduce(f64::max), gap),
        or_dash(mean(runs.iter().filter_map(|run| run.seconds)), seconds),
    ]
}

fn gap(percent: f64) -> String {
    crate::cli::numbers::percent(percent).trim_end_matches('%').into()
}

fn seconds(seconds: f64) -> String {
    format!("{seconds:.2}")
}
