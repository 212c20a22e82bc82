//! The layout of Cordeau, Gendreau and Laporte for several depots.

use super::draft::{Draft, Specification};
use super::rows::{Rows, capacity, count, distances, first_widths};
use crate::cvrp::read_windows;
use crate::text::{Fault, Line};
use crate::{Cause, Rules, Text};

/// By the first number of a file.
const PROBLEMS: [&str; 8] =
    ["VRP", "PVRP", "MDVRP", "SDVRP", "VRPTW", "PVRPTW", "MDVRPTW", "SDVRPTW"];
const NODE: &str = "a node: id, x, y, service time, demand, visits, and a count with its list";

pub(super) fn recognises(text: &Text) -> bool {
    first_widths(text).starts_with(&[4, 2])
}

pub(super) fn parse(text: &Text, rules: &Rules) -> Result<Draft, Fault> {
    let text = &text.without_delimiters();
    let mut rows = Rows::new(text);
    let [kind, vehicles, customers, depots] = rows.next("type, vehicles, customers and depots")?;
    let has_windows = match PROBLEMS.get(kind.whole("a type of problem")?) {
        Some(&name @ ("MDVRP" | "MDVRPTW")) => name.ends_with("TW"),
        Some(name) => {
            return Err(kind.fault(Cause::Unsupported(format!("Cordeau's layout for the {name}"))));
        }
        None => return Err(kind.expected("the type 2 or 6")),
    };
    let counts = [0, vehicles.whole("a number of vehicles")?];
    let (customers, depots) =
        (count(customers, "a number of customers")?, count(depots, "a number of depots")?);
    let mut types = Vec::new();
    for start in 0..depots {
        let [duration, load] = rows.next("a depot's longest duration and its capacity")?;
        let duration =
            Some(duration.limit("a duration")?).filter(|&own| own > 0.0 && own.is_finite());
        let (capacity, end) = (capacity(load)?, Some(start));
        types.push(Specification {
            capacity,
            counts,
            start,
            end,
            duration,
            ..Specification::default()
        });
    }
    let nodes = (1..=customers + depots).map(|id| node(&mut rows, id, has_windows));
    let mut nodes: Vec<_> = nodes.collect::<Result<_, _>>()?;
    rows.end()?;
    if let Some(word) =
        nodes[customers..].iter().flat_map(|row| &row[3..5]).find(|word| word.float() != Some(0.0))
    {
        return Err(word.expected("0 for the service time and the demand of a depot"));
    }
    // The customers keep their ids.
    nodes[..=customers].rotate_right(1);
    let points: Vec<_> = nodes.iter().map(|row| [row[1], row[2]]).collect();
    let column = |at: usize, what| {
        nodes.iter().map(|row| row[at].non_negative(what)).collect::<Result<Vec<_>, _>>()
    };
    let windows = || read_windows(nodes.iter().map(|row| (row[row.len() - 2], row[row.len() - 1])));
    let depots = [0].into_iter().chain(customers + 1..nodes.len()).collect();
    let mut draft = Draft::new(text.stem(), distances(&points, rules)?, depots);
    (draft.services, draft.demands) = (column(3, "a service time")?, column(4, "a demand")?);
    draft.ids.depots = vec![customers];
    Ok(Draft { windows: has_windows.then(windows).transpose()?, types, ..draft })
}

fn node<'a>(rows: &mut Rows<'a>, id: usize, has_window: bool) -> Result<Vec<Line<'a>>, Fault> {
    let (line, words) = rows.words(NODE)?;
    let listed = words.get(6).ok_or_else(|| line.expected(NODE))?.whole("a count")?;
    if words.len() != 7 + listed + 2 * usize::from(has_window) {
        return Err(
            line.expected(format!("{NODE}{}", if has_window { ", and a window" } else { "" }))
        );
    }
    if words[0].whole("an id")? == id {
        Ok(words)
    } else {
        Err(words[0].expected(format!("the id {id}")))
    }
}
