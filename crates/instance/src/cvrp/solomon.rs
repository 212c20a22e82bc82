//! Reading an instance in Solomon's format: a name, the fleet, and a row for each location.

use super::Cvrp;
use super::read::{read_loads, read_service_times, read_windows};
use super::timetable::Limit;
use crate::costs::{Costs, Points, WeightType};
use crate::text::{Fault, Line};
use crate::{Cause, Fleet, MAX_LOCATIONS, Rounding, Rules, Text};

const COLUMNS: usize = 7;
const ROW: &str = "7 numbers: customer, x, y, demand, ready time, due date and service time";
/// The words of the headings, as far as they consist of letters.
const HEADINGS: [&str; 14] = [
    "VEHICLE", "NUMBER", "CAPACITY", "CUSTOMER", "CUST", "NO", "XCOORD", "YCOORD", "DEMAND",
    "READY", "DUE", "DATE", "SERVICE", "TIME",
];

fn is_heading(line: Line) -> bool {
    let mut words = line.text.split(|c: char| c.is_whitespace() || "._:".contains(c));
    words.all(|word| word.is_empty() || HEADINGS.iter().any(|h| h.eq_ignore_ascii_case(word)))
}

impl Cvrp {
    /// Whether `text` has the headings of Solomon's format, and no VRPLIB section.
    pub fn is_solomon(text: &Text) -> bool {
        text.lines().take(3).any(|line| is_heading(line) && line.text.contains(char::is_alphabetic))
            && !text.as_str().to_uppercase().contains("_SECTION")
    }
}

pub(super) fn parse(text: &Text, rules: &Rules) -> Result<Cvrp, Fault> {
    let title = text.lines().next().filter(|&line| !is_heading(line));
    let name = title.map_or(text.stem(), |line| line.text.replace(char::is_control, " "));
    let mut lines = text.lines().skip(title.iter().len()).filter(|&line| !is_heading(line));
    let fleet = lines.next().ok_or_else(|| text.missing("the vehicles and their capacity"))?;
    let [vehicles, capacity] = fleet.words().take(3).collect::<Vec<_>>()[..] else {
        return Err(fleet.expected("2 numbers: the vehicles and their capacity"));
    };
    let vehicles = Fleet::AtMost(vehicles.whole("a number of vehicles")?);
    let rows = read_rows(text, lines)?;
    let column = |number: usize| rows.iter().map(move |row| row[number]);

    let point = |row: &[Line; COLUMNS]| Ok([row[1].real("x")?, row[2].real("y")?]);
    let plane = rows.iter().map(point).collect::<Result<_, Fault>>()?;
    let points = Points { weight_type: WeightType::EUC_2D, plane, heights: vec![] };
    let at_depot = |cause| rows[0][0].fault(cause);
    let costs =
        Costs::from_points(points, rules.rounding.unwrap_or(Rounding::Trunc1)).map_err(at_depot)?;
    let loads = read_loads(capacity, &column(3).collect::<Vec<_>>())?;
    let windows = Limit::Windows(read_windows(column(4).zip(column(5)))?);
    let services = read_service_times(&column(6).collect::<Vec<_>>())?;
    let cvrp = Cvrp::new(name, costs, loads, rules.fleet.unwrap_or(vehicles));
    cvrp.limited(windows, services).map_err(at_depot)
}

/// In the order of their numbers, which start at the depot with 0 or 1.
fn read_rows<'a>(
    text: &Text,
    lines: impl Iterator<Item = Line<'a>>,
) -> Result<Vec<[Line<'a>; COLUMNS]>, Fault> {
    let mut rows = Vec::new();
    for line in lines {
        let words: Vec<_> = line.words().take(COLUMNS + 1).collect();
        let row: [Line; COLUMNS] = words.try_into().map_err(|_| line.expected(ROW))?;
        rows.push((row[0].whole("a customer's number")?, row));
        Cause::check_limit("the number of locations", rows.len(), MAX_LOCATIONS)
            .map_err(|cause| line.fault(cause))?;
    }
    if rows.len() < 2 {
        return Err(text.missing("rows for the depot and a customer"));
    }
    rows.sort_by_key(|&(number, _)| number);
    for (wanted, &(number, row)) in (rows[0].0.min(1)..).zip(&rows) {
        if number < wanted {
            return Err(row[0].fault(Cause::Repeated(format!("customer {number}"))));
        } else if number > wanted {
            return Err(row[0].fault(Cause::Inconsistent(format!("customer {wanted} is missing"))));
        }
    }
    Ok(rows.into_iter().map(|(_, row)| row).collect())
}
