//! Values against time, as SVG.

use std::ops::Range;

use maud::{Markup, PreEscaped, html};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::cli::exit::Failure;

/// Those of Okabe and Ito, which people who are colour-blind can tell apart.
pub const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
/// Plotters rounds to whole pixels, so a drawing has about twice those that are shown.
pub(super) const WIDTH: u32 = 1200;
const HEIGHT: u32 = 760;
const SECONDS: Range<f64> = 1e-3..1e7;

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub struct Line {
    pub colour: RGBColor,
    /// The seconds at which the value changes, in order, each with the new value.
    pub points: Vec<(f64, f64)>,
}

pub(super) fn svg(height: u32, draw: impl FnOnce(&Canvas) -> Drawn) -> Result<Markup, Failure> {
    let mut text = String::new();
    let canvas = SVGBackend::with_string(&mut text, (WIDTH, height)).into_drawing_area();
    draw(&canvas).and_then(|()| canvas.present()).map_err(Failure::internal)?;
    drop(canvas);
    Ok(PreEscaped(text))
}

/// Each line holds its value until it changes. Time is logarithmic, and `span` is what must show.
pub fn steps(
    lines: &[Line],
    span: Range<f64>,
    (title, values): (&'static str, Range<f64>),
    has_whole_values: bool,
) -> Result<Markup, Failure> {
    let shown = |seconds: f64| seconds.clamp(SECONDS.start, SECONDS.end);
    // Just beyond two powers of ten, so that both get a label.
    let start = 0.99 * 10f64.powf(shown(span.start).log10().floor());
    let end = shown(span.end).max(start * 11.0);
    let label = |&value: &f64| match has_whole_values && value.fract() != 0.0 {
        true => String::new(),
        false => short(value),
    };
    svg(HEIGHT, |canvas| {
        let mut chart = (ChartBuilder::on(canvas).margin(24).margin_right(48))
            .x_label_area_size(84)
            .y_label_area_size(if has_whole_values { 110 } else { 170 })
            .build_cartesian_2d((start..end).log_scale(), values)?;
        (chart.configure_mesh().x_desc("Seconds").y_desc(title))
            .label_style(("sans-serif", 32))
            .x_labels(8)
            .y_labels(8)
            .x_label_formatter(&|&seconds| short(seconds))
            .y_label_formatter(&label)
            .bold_line_style(BLACK.mix(0.12))
            .max_light_lines(0)
            .draw()?;
        for Line { colour, points } in lines {
            let untils = points.iter().skip(1).map(|point| point.0).chain([end]);
            let corners = points.iter().zip(untils).flat_map(|(&(from, value), until)| {
                [from, until].map(|seconds| (seconds.clamp(start, end), value))
            });
            chart.draw_series(LineSeries::new(corners, colour.stroke_width(4)))?;
        }
        Ok(())
    })
}

/// Without the noise in the last digits of a tick.
fn short(value: f64) -> String {
    format!("{value:.9e}").parse().unwrap_or(value).to_string()
}

pub fn legend<'a>(entries: impl IntoIterator<Item = (RGBColor, &'a str)>) -> Markup {
    html! {
        ul.legend {
            @for (RGBColor(red, green, blue), name) in entries {
                li { span style={ "color: rgb(" (red) "," (green) "," (blue) ")" } {} (name) }
            }
        }
    }
}
