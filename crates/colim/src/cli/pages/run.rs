//! The page of one run.

use colim::{EdgeFlow, Instance, Outcome, Progress, Solution};
use colim_problems::Leg;
use maud::{Markup, html};
use plotters::style::{Color, RGBColor};

use super::frame::page;
use super::map::{self, Edge, Places};
use super::plot::{Line, PALETTE, legend, steps};
use crate::cli::conditions::Machine;
use crate::cli::exit::Failure;
use crate::cli::trace::Trace;
use crate::cli::{facts, numbers};

const BLUE: RGBColor = PALETTE[0];
const ORANGE: RGBColor = PALETTE[1];
const GREEN: RGBColor = PALETTE[2];
/// An edge whose flow is this near to 0 is left out, and one this near to 1 counts as whole.
const FAINT: f64 = 0.02;
/// The plot of the bounds reaches this many last gaps beyond them, where a gap counts as at least
/// this share of the bound.
const GAPS_SHOWN: f64 = 5.0;
const NARROWEST_GAP: f64 = 0.01;

pub fn of_run(
    (instance, settings): (&Instance, &str),
    outcome: &Outcome,
    trace: &Trace,
) -> Result<String, Failure> {
    let points = trace.until(outcome);
    let routes = outcome.solution().map(|best| instance.problem().legs_by_route(&best));
    let places = instance
        .coordinates()
        .map(|locations| Places { locations, depots: instance.problem().depots() });
    let body = html! {
        div.figures {
            table {
                @for (name, text) in facts::of(instance, outcome).into_iter().chain(details(settings, outcome, trace)) {
                    @if let Some(text) = text { tr { th { (name) } td { (text) } } }
                }
            }
            @if let Some(last) = outcome.progress() { (bounds(&points, &last)?) }
        }
        @if let Some(places) = places {
            div.figures { (solution(places, &routes.unwrap_or_default())?) (flow(places, outcome)?) }
        } @else {
            p { "The costs do not come from coordinates, so there is no map." }
        }
        @if let Some(best) = outcome.solution() { (stops(instance, outcome, &best)) }
    };
    Ok(page(&outcome.instance, body))
}

/// The facts that the command does not print.
fn details(
    settings: &str,
    outcome: &Outcome,
    trace: &Trace,
) -> [(&'static str, Option<String>); 6] {
    let root = trace.root.filter(|_| outcome.nodes > 1).map(|root| match outcome.maximise {
        true => numbers::or_dash(root.upper_bound, numbers::up),
        false => numbers::down(root.lower_bound),
    });
    [
        ("root bound", root),
        ("cuts in force", Some(outcome.cuts.to_string())),
        ("conflicts eliminated", Some(outcome.conflicts.to_string())),
        ("arcs", Some(outcome.arcs.to_string())),
        ("settings", Some(settings.into())),
        ("hardware", Some(Machine::this().to_string())),
    ]
}

/// The load and the customers of each route. Nothing if the problem has no routes.
fn stops(instance: &Instance, outcome: &Outcome, best: &Solution) -> Markup {
    let (problem, routes) = (instance.problem(), outcome.routes.as_deref().unwrap_or_default());
    let loads = problem.loads(best);
    html! {
        @if problem.about().is_routing {
            h2 { "Routes" }
            table {
                thead { tr {
                    th.number { "Route" }
                    @if !loads.is_empty() { th.number { "Peak load" } th.number { "Capacity" } }
                    th { @if outcome.operations.is_some() { "Stops of the truck" } @else { "Customers" } }
                } }
                tbody {
                    @for (at, route) in routes.iter().enumerate() { tr {
                        td.number { (at + 1) }
                        @for amount in loads.get(at).into_iter().flatten() { td.number { (amount) } }
                        td { @for customer in route { (customer) " " } }
                    } }
                }
            }
        }
    }
}

fn bounds(points: &[Progress], last: &Progress) -> Result<Markup, Failure> {
    let (lower, upper) = (last.lower_bound, last.upper_bound.unwrap_or(last.lower_bound));
    let size = upper.max(-lower);
    let gap = if size > 0.0 { (upper - lower).max(NARROWEST_GAP * size) } else { 1.0 };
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

fn solution(places: Places, routes: &[Vec<Leg>]) -> Result<Markup, Failure> {
    let mut edges = Vec::new();
    for (legs, colour) in routes.iter().zip(PALETTE.iter().cycle()) {
        edges.extend(legs.iter().map(|&(ends, is_flown)| {
            // The edges of many routes at the depot would hide all else.
            let opacity = if routes.len() > 1 && ends.iter().any(|end| places.depots.contains(end))
            {
                0.3
            } else {
                1.0
            };
            Edge { ends, colour: if is_flown { ORANGE } else { *colour }.mix(opacity), is_flown }
        }));
    }
    Ok(html! {
        figure {
            figcaption { @if routes.is_empty() { "No solution is known" } @else { "The best solution" } }
            (map::draw(places, &edges)?)
            @if edges.iter().any(|edge| edge.is_flown) { (legend([(BLUE, "Truck"), (ORANGE, "Drone, dashed")])) }
        }
    })
}

fn flow(places: Places, outcome: &Outcome) -> Result<Markup, Failure> {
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
                @if edges.iter().any(|edge| edge.is_flown) { ", with flights dashed" }
            }
            (map::draw(places, &edges)?)
            (legend([(BLUE, "1 or more"), (GREEN, "A fraction: the paler, the less")]))
        }
    })
}
