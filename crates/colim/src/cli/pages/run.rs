//! The page of one run.

use colim::{EdgeFlow, Instance, Outcome, Progress};
use maud::{Markup, html};
use plotters::style::{Color, RGBColor};

use super::map::{self, Edge};
use super::{Line, PALETTE, legend, page, steps};
use crate::cli::exit::Failure;
use crate::cli::facts;
use crate::cli::trace::Trace;

const BLUE: RGBColor = PALETTE[0];
const ORANGE: RGBColor = PALETTE[1];
const GREEN: RGBColor = PALETTE[2];
/// An edge whose flow is this near to 0 is left out, and one this near to 1 counts as whole.
const FAINT: f64 = 0.02;
/// The plot of the bounds reaches this many last gaps beyond them, where a gap counts as at least
/// this share of the bound.
const GAPS_SHOWN: f64 = 5.0;
const NARROWEST_GAP: f64 = 0.01;

pub fn of_run(instance: &Instance, outcome: &Outcome, trace: &Trace) -> Result<String, Failure> {
    let points = trace.until(outcome);
    let body = html! {
        div.figures {
            table {
                @for (name, text) in facts::of(outcome) {
                    @if let Some(text) = text { tr { th { (name) } td { (text) } } }
                }
            }
            @if let Some(last) = outcome.progress() { (bounds(&points, &last)?) }
        }
        @if let Some(locations) = instance.coordinates() {
            div.figures { (solution(locations, outcome)?) (flow(locations, outcome)?) }
        } @else {
            p { "The costs do not come from coordinates, so there is no map." }
        }
    };
    Ok(page(&outcome.instance, body))
}

fn bounds(points: &[Progress], last: &Progress) -> Result<Markup, Failure> {
    let (lower, upper) = (last.lower_bound, last.upper_bound.unwrap_or(last.lower_bound));
    let gap = if upper > 0.0 { (upper - lower).max(NARROWEST_GAP * upper) } else { 1.0 };
    let reach = lower - GAPS_SHOWN * gap..=upper + GAPS_SHOWN * gap;
    let line = |colour, value: fn(&Progress) -> Option<f64>| {
        let all = points.iter().filter_map(|at| Some((at.seconds, value(at)?)));
        Line { colour, points: all.filter(|(_, value)| reach.contains(value)).collect() }
    };
    let lines = [line(ORANGE, |at| at.upper_bound), line(BLUE, |at| Some(at.lower_bound))];
    let shown = || lines.iter().flat_map(|line| &line.points);
    let least = shown().map(|point| point.1).fold(lower, f64::min);
    let most = shown().map(|point| point.1).fold(upper, f64::max);
    let start = shown().map(|point| point.0).fold(last.seconds, f64::min);
    let values = ("Cost", least - gap / 5.0..most + gap / 5.0);
    Ok(html! {
        figure {
            figcaption { "The bounds against time" }
            (steps(&lines, start..last.seconds * 1.1, values, false)?)
            (legend([(BLUE, "Lower bound"), (ORANGE, "Upper bound")]))
        }
    })
}

fn solution(locations: &[[f64; 2]], outcome: &Outcome) -> Result<Markup, Failure> {
    let (routes, mut edges) = (outcome.routes.as_deref().unwrap_or_default(), Vec::new());
    for (route, colour) in routes.iter().zip(PALETTE.iter().cycle()) {
        let stops: Vec<_> = [0].iter().chain(route).chain(&[0]).copied().collect();
        edges.extend(stops.windows(2).map(|ends| {
            // The edges of many routes at the depot would hide all else.
            let opacity = if routes.len() > 1 && ends.contains(&0) { 0.3 } else { 1.0 };
            Edge { ends: [ends[0], ends[1]], colour: colour.mix(opacity), is_flown: false }
        }));
    }
    for operation in outcome.operations.iter().flatten() {
        let legs =
            operation.drone.into_iter().flat_map(|to| [[operation.start, to], [to, operation.end]]);
        edges.extend(legs.map(|ends| Edge { ends, colour: ORANGE.into(), is_flown: true }));
    }
    Ok(html! {
        figure {
            figcaption { @if routes.is_empty() { "No solution is known" } @else { "The best solution" } }
            (map::draw(locations, &edges)?)
            @if outcome.operations.is_some() { (legend([(BLUE, "Truck"), (ORANGE, "Drone, dashed")])) }
        }
    })
}

fn flow(locations: &[[f64; 2]], outcome: &Outcome) -> Result<Markup, Failure> {
    if outcome.flow.is_empty() {
        return Ok(html! { p { "This run has no fractional flow to show." } });
    }
    let edge = |&EdgeFlow { ends, is_flown, amount, .. }: &EdgeFlow| {
        let colour = if amount > 1.0 - FAINT { BLUE.into() } else { GREEN.mix(0.1 + 0.9 * amount) };
        (amount > FAINT).then_some(Edge { ends, colour, is_flown })
    };
    let edges: Vec<_> = outcome.flow.iter().filter_map(edge).collect();
    Ok(html! {
        figure {
            figcaption {
                "The last fractional flow" @if outcome.nodes > 1 { " before branching" }
                @if outcome.drone_rules.is_some() { ", with flights dashed" }
            }
            (map::draw(locations, &edges)?)
            (legend([(BLUE, "1 or more"), (GREEN, "A fraction: the paler, the less")]))
        }
    })
}
