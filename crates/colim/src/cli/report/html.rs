//! The page of a report.

use maud::{Markup, html};

use super::configuration::Configuration;
use super::run::{MILESTONES, Run};
use super::table::Table;
use super::tables;
use crate::cli::exit::Failure;
use crate::cli::pages::{self, Line, PALETTE};

pub fn page(configurations: &[Configuration]) -> Result<String, Failure> {
    let mut tables = tables::all(configurations);
    let details = tables.split_off(tables.len() - 2);
    let names = configurations.iter().map(|configuration| configuration.name.as_str());
    let body = html! {
        @for table in &tables { (section(table)) }
        h2 { "Instances within a gap, against time" }
        @if configurations.len() > 1 { (pages::legend(PALETTE.into_iter().cycle().zip(names))) }
        div.figures {
            @for (number, (gap, _)) in MILESTONES.iter().enumerate() {
                (performance(&format!("Within {gap}%"), configurations, |run| run.seconds_to[number])?)
            }
            (performance("Closed", configurations, |run| run.seconds_to_close.filter(|_| run.is_closed()))?)
        }
        @for table in &details { (section(table)) }
    };
    Ok(pages::page("Results", body))
}

fn section(table: &Table) -> Markup {
    html! {
        h2 { (table.title) }
        @if !table.note.is_empty() { p { (table.note) } }
        div.scroll {
            table {
                thead { tr {
                    @for (name, is_text) in table.header.iter().zip(table.alignments()) { th.number[!is_text] { (name) } }
                } }
                tbody {
                    @for row in &table.rows { tr {
                        @for (cell, is_text) in row.iter().zip(table.alignments()) { td.number[!is_text] { (cell) } }
                    } }
                }
            }
        }
    }
}

/// How many runs have `reached` something by each time.
fn performance(
    caption: &str,
    configurations: &[Configuration],
    reached: impl Fn(&Run) -> Option<f64>,
) -> Result<Markup, Failure> {
    let line = |(configuration, colour): (&Configuration, _)| {
        let mut times: Vec<_> = configuration.runs.iter().filter_map(&reached).collect();
        times.sort_by(f64::total_cmp);
        Line { colour, points: [0.0].into_iter().chain(times).zip((0..).map(f64::from)).collect() }
    };
    let lines: Vec<_> = configurations.iter().zip(PALETTE.into_iter().cycle()).map(line).collect();
    // All plots of a page have the same axes.
    let runs = configurations.iter().flat_map(|configuration| &configuration.runs);
    let times = runs
        .flat_map(|run| run.seconds_to.into_iter().chain([run.seconds, run.seconds_to_close]))
        .flatten();
    let span = times.clone().fold(f64::INFINITY, f64::min)..1.2 * times.fold(0.0, f64::max);
    let most = configurations.iter().map(|configuration| configuration.runs.len()).max();
    let counts = ("Instances", 0.0..1.03 * most.unwrap_or(1) as f64);
    Ok(html! { figure { figcaption { (caption) } (pages::steps(&lines, span, counts, true)?) } })
}
