//! Writing an instance in VRPLIB format.

use std::io::{self, Write};

use super::Cvrp;

use crate::costs::Grid;
use crate::{Fleet, Warning};

impl Cvrp {
    /// Writes a VRPLIB file, with the depot as node 1.
    ///
    /// The format has no key for an exact fleet or for the rounding of computed distances. Where
    /// these differ from the defaults, read the file back with the same [`crate::Rules`].
    pub fn write(&self, comment: &str, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "NAME : {}", self.name)?;
        for line in comment.lines() {
            writeln!(out, "COMMENT : {line}")?;
        }
        writeln!(
            out,
            "TYPE : {}\nDIMENSION : {}",
            self.problem().to_uppercase(),
            self.locations()
        )?;
        writeln!(out, "CAPACITY : {}", self.loads.show(self.capacity()))?;
        if let Fleet::AtMost(vehicles) | Fleet::Exactly(vehicles) = self.fleet {
            writeln!(out, "VEHICLES : {vehicles}")?;
        }
        if let Some(limit) = self.limit.length {
            writeln!(out, "DISTANCE : {limit}")?;
        }
        self.write_weights(out)?;
        self.write_section(out, "DEMAND", |location| self.loads.show(self.demand(location)))?;
        if self.has_service_times() {
            self.write_section(out, "SERVICE_TIME", |at| self.service_times[at].to_string())?;
        }
        if let Some(windows) = &self.limit.windows {
            self.write_section(out, "TIME_WINDOW", |at| spaced(windows[at].into_iter()))?;
        }
        writeln!(out, "DEPOT_SECTION\n1\n-1\nEOF")
    }

    fn write_weights(&self, out: &mut impl Write) -> io::Result<()> {
        if let Some(points) = &self.costs.points {
            writeln!(out, "EDGE_WEIGHT_TYPE : {}", points.weight_type.keyword)?;
            let Grid { ticks_per_unit, .. } = self.costs.grid;
            if self.warnings.contains(&Warning::Scale(ticks_per_unit as u64)) {
                writeln!(out, "SCALE : {ticks_per_unit}")?;
            }
            return self.write_section(out, "NODE_COORD", |location| {
                spaced(points.position(location).into_iter().take(points.weight_type.axes))
            });
        }
        writeln!(out, "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX")?;
        writeln!(out, "EDGE_WEIGHT_SECTION")?;
        (0..self.locations()).try_for_each(|from| {
            writeln!(out, "{}", spaced((0..self.locations()).map(|to| self.costs.length(from, to))))
        })
    }

    fn write_section(
        &self,
        out: &mut impl Write,
        name: &str,
        row: impl Fn(usize) -> String,
    ) -> io::Result<()> {
        writeln!(out, "{name}_SECTION")?;
        (0..self.locations()).try_for_each(|at| writeln!(out, "{} {}", at + 1, row(at)))
    }
}

fn spaced(numbers: impl Iterator<Item = f64>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}
