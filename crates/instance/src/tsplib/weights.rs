//! Edge weights: coordinates with a weight type, or a matrix in one of nine layouts.

use std::ops::Range;

use super::{Document, Nodes, Section};
use crate::costs::{Costs, Points, Scaled, WeightType};
use crate::text::{Fault, Line};
use crate::{Cause, MAX_MATRIX_LOCATIONS, Rounding, Warning};

const MAX_SCALE: u64 = 1_000_000_000;

impl<'a> Document<'a> {
    /// Whether the weights, which are yet to be taken, are plain distances between points, with no
    /// word on their precision.
    pub fn is_euclidean(&self) -> bool {
        !self.values.contains_key("SCALE")
            && match self.values.get("EDGE_WEIGHT_TYPE") {
                Some(values) => values[0].text.to_uppercase().starts_with("EUC_"),
                None => !self.sections.contains_key("EDGE_WEIGHT_SECTION"),
            }
    }

    /// Whether the weights, which are yet to be taken, are said to be unrounded distances.
    pub fn is_exact(&self) -> bool {
        let values = self.values.get("EDGE_WEIGHT_TYPE");
        values.is_some_and(|values| values[0].text.to_uppercase().starts_with("EXACT_"))
    }

    /// Whether a column between the id and two coordinates has -1 for the first node, and 0 or 1 for
    /// each other, as in the backhaul set of Queiroga et al.
    pub fn shows_backhaul_column(&self) -> bool {
        let is_plane = |values: &Vec<Line>| values[0].text.to_uppercase().ends_with("_2D");
        let mark = |row: &Line| row.words().nth(1).filter(|_| row.words().count() == 4)?.float();
        let rows = self.sections.get("NODE_COORD_SECTION").map_or(&[][..], |own| &own.rows);
        self.values.get("EDGE_WEIGHT_TYPE").is_some_and(is_plane)
            && rows.first().and_then(mark) == Some(-1.0)
            && rows[1..].iter().all(|row| matches!(mark(row), Some(0.0 | 1.0)))
    }

    /// By location: whether that column, if it is there, marks a backhaul. Take it before the costs.
    pub fn take_backhaul_column(&mut self, nodes: &Nodes<'a>) -> Result<Option<Vec<bool>>, Fault> {
        self.has_backhaul_column = self.shows_backhaul_column();
        let section = self.sections.get("NODE_COORD_SECTION").filter(|_| self.has_backhaul_column);
        let Some(table) = section.map(|own| nodes.table(own, 3)).transpose()? else {
            return Ok(None);
        };
        let marks = table.iter().map(|row| row[0]);
        let is_misplaced = |&(at, mark): &(usize, Line)| {
            (mark.float() == Some(-1.0)) != (at < nodes.ids.depots.len())
        };
        match marks.clone().enumerate().find(is_misplaced) {
            Some((_, mark)) => Err(mark.expected("-1 at the depot, and only there")),
            None => Ok(Some(marks.map(|mark| mark.float() == Some(1.0)).collect())),
        }
    }

    /// Takes all that concerns weights. `rounding` overrides the rule of the weight type.
    pub fn take_costs(
        &mut self,
        nodes: &Nodes<'a>,
        rounding: Option<Rounding>,
    ) -> Result<Costs, Fault> {
        let format = self.take_keyword("EDGE_WEIGHT_FORMAT")?;
        let weight_type = match self.take_keyword("EDGE_WEIGHT_TYPE")? {
            Some((keyword, _)) if keyword == "EXPLICIT" => None,
            Some((keyword, word)) => Some(weight_type(&keyword, word)?),
            None if self.sections.contains_key("EDGE_WEIGHT_SECTION") => None,
            None => {
                let (missing, default) = ("EDGE_WEIGHT_TYPE", "EUC_2D");
                self.warnings.push(Warning::Assumed { missing, default });
                Some(WeightType::EUC_2D)
            }
        };
        let usual = weight_type.map_or(Rounding::None, |known| known.rounding);
        let scaled = self.take_rounding(rounding, usual)?;
        let Some(weight_type) = weight_type else {
            // Beside a matrix, coordinates are only for drawing.
            self.take_section("NODE_COORD_SECTION");
            let layout =
                format.map_or(Ok(Layout::Full), |(name, word)| Layout::new(&name, word))?;
            Cause::check_limit("the locations of a matrix", nodes.count, MAX_MATRIX_LOCATIONS)
                .map_err(|cause| nodes.dimension.fault(cause))?;
            let section = self.require_section("EDGE_WEIGHT_SECTION")?;
            let distances = read_matrix(&section, nodes, layout)?;
            return Costs::from_distances(distances, scaled)
                .map_err(|cause| section.header.fault(cause));
        };
        if let Some(matrix) = self.take_section("EDGE_WEIGHT_SECTION") {
            let cause = format!("a matrix needs the type EXPLICIT, not {}", weight_type.keyword);
            return Err(matrix.header.fault(Cause::Inconsistent(cause)));
        }
        let section = self.require_section("NODE_COORD_SECTION")?;
        let points = read_points((&section, self.has_backhaul_column.into()), nodes, weight_type)?;
        Costs::from_points(points, scaled).map_err(|cause| section.header.fault(cause))
    }

    /// LKH multiplies distances by `SCALE` before it rounds them.
    fn take_rounding(
        &mut self,
        chosen: Option<Rounding>,
        usual: Rounding,
    ) -> Result<Scaled, Fault> {
        let Some(value) = self.take_value("SCALE")? else {
            return Ok((chosen.unwrap_or(usual), 1));
        };
        let scale = value.whole("a scale")? as u64;
        if !(1..=MAX_SCALE).contains(&scale) {
            return Err(value.expected(format!("a scale from 1 to {MAX_SCALE}")));
        }
        if let Some(rounding) = chosen {
            self.warnings.push(Warning::Unused("under the chosen rounding, SCALE and its rule"));
            return Ok((rounding, 1));
        }
        self.warnings.extend((scale > 1).then_some(Warning::Scale(scale)));
        Ok((if usual == Rounding::None { Rounding::Nearest } else { usual }, scale))
    }
}

fn weight_type(keyword: &str, word: Line) -> Result<WeightType, Fault> {
    WeightType::ALL.into_iter().find(|known| known.keyword == keyword).ok_or_else(|| {
        let known = WeightType::ALL.map(|known| known.keyword).join(", ");
        word.expected(format!("one of the weight types EXPLICIT, {known}"))
    })
}

/// So many columns after the id are `skipped`.
fn read_points<'a>(
    (section, skipped): (&Section<'a>, usize),
    nodes: &Nodes<'a>,
    weight_type: WeightType,
) -> Result<Points, Fault> {
    let mut points = Points { weight_type, plane: vec![], heights: vec![] };
    for row in nodes.table(section, skipped + weight_type.axes)? {
        let coordinate = |axis: usize| row[skipped + axis].real("a coordinate");
        points.plane.push([coordinate(0)?, coordinate(1)?]);
        if weight_type.axes == 3 {
            points.heights.push(coordinate(2)?);
        }
    }
    Ok(points)
}

/// The entries of each row that a file lists.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Full,
    Upper,
    Lower,
    UpperWithDiagonal,
    LowerWithDiagonal,
}

impl Layout {
    /// One triangle by columns is the other by rows.
    fn new(name: &str, word: Line) -> Result<Self, Fault> {
        match name {
            "FULL_MATRIX" => Ok(Self::Full),
            "UPPER_ROW" | "LOWER_COL" => Ok(Self::Upper),
            "LOWER_ROW" | "UPPER_COL" => Ok(Self::Lower),
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => Ok(Self::UpperWithDiagonal),
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => Ok(Self::LowerWithDiagonal),
            _ => Err(word.expected("a matrix layout such as FULL_MATRIX or LOWER_ROW")),
        }
    }

    fn columns(self, row: usize, size: usize) -> Range<usize> {
        match self {
            Self::Full => 0..size,
            Self::Upper => row + 1..size,
            Self::Lower => 0..row,
            Self::UpperWithDiagonal => row..size,
            Self::LowerWithDiagonal => 0..row + 1,
        }
    }
}

fn read_matrix(section: &Section, nodes: &Nodes, layout: Layout) -> Result<Vec<f64>, Fault> {
    let size = nodes.count;
    let needed: usize = (0..size).map(|row| layout.columns(row, size).len()).sum();
    let found = section.words().count();
    if found != needed {
        return Err(section.last_line().fault(Cause::Inconsistent(format!(
            "EDGE_WEIGHT_SECTION has {found} numbers, but DIMENSION and EDGE_WEIGHT_FORMAT call \
             for {needed}"
        ))));
    }
    let mut matrix = vec![0.0; size * size];
    let cells = (0..size).flat_map(|row| layout.columns(row, size).map(move |col| (row, col)));
    for ((row, column), word) in cells.zip(section.words()) {
        // The diagonal is filler, often huge or negative.
        if row == column && word.float().is_some() {
            continue;
        }
        let (from, to) = (nodes.ids.location_at(row), nodes.ids.location_at(column));
        matrix[from * size + to] = word.limit("a distance")?;
        if layout != Layout::Full {
            matrix[to * size + from] = matrix[from * size + to];
        }
    }
    Ok(matrix)
}
