//! Solutions, in the format of Agatz, Bouman and Schmidt.

use std::fmt::Write;

use super::Tspd;
use crate::text::{Fault, Line};
use crate::{Cause, ReadError, Text};

/// A stretch of a tour at both ends of which the drone is on the truck. The depot is location 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Operation {
    /// Where it starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
    /// The customer that the drone serves meanwhile.
    pub drone: Option<usize>,
    /// Where the truck stops on its way.
    pub via: Vec<usize>,
}

impl Operation {
    /// The operation from `start` to `end`.
    pub fn new(start: usize, end: usize, drone: Option<usize>, via: Vec<usize>) -> Self {
        Self { start, end, drone, via }
    }

    /// Where the truck arrives, in order: nowhere if it stands still.
    pub fn stops(&self) -> impl Iterator<Item = usize> {
        let moves = self.start != self.end || !self.via.is_empty();
        self.via.iter().copied().chain(moves.then_some(self.end))
    }

    /// The operations of a solution file, unchecked.
    pub fn parse_all(text: &Text) -> Result<Vec<Self>, ReadError> {
        let parsed = text.without_block_comments().and_then(|text| parse(&text));
        parsed.map_err(|fault| text.locate(fault))
    }
}

fn parse(text: &Text) -> Result<Vec<Operation>, Fault> {
    let mut lines = text.lines();
    let first = lines.next().ok_or_else(|| text.missing("the number of operations"))?;
    let count = first.whole("a number of operations")?;
    let operations = lines.map(parse_operation).collect::<Result<Vec<_>, _>>()?;
    if operations.len() != count {
        let cause = format!("{count} operations are announced, but {} follow", operations.len());
        return Err(first.fault(Cause::Inconsistent(cause)));
    }
    Ok(operations)
}

fn parse_operation(line: Line) -> Result<Operation, Fault> {
    let words: Vec<_> = line.words().collect();
    let [start, end, drone, count, via @ ..] = &words[..] else {
        return Err(line.expected("a start, an end, a drone customer or -1, and a number of stops"));
    };
    if count.whole("a number of stops")? != via.len() {
        return Err(line.expected(format!("{} stops after the fourth number", count.text)));
    }
    let location = |word: &Line| word.whole("a location");
    Ok(Operation {
        start: location(start)?,
        end: location(end)?,
        drone: (drone.float() != Some(-1.0)).then(|| location(drone)).transpose()?,
        via: via.iter().map(location).collect::<Result<_, _>>()?,
    })
}

impl Tspd {
    /// The text of a solution file, for operations on locations that exist.
    pub fn solution_text(&self, operations: &[Operation]) -> String {
        let mut text = format!("/* Operations */\n{}\n", operations.len());
        text += "/* Start, end, drone customer or -1, number of stops, stops */\n";
        for Operation { start, end, drone, via } in operations {
            let drone = drone.map_or(-1, |customer| customer as i64);
            let stops: String = via.iter().map(|stop| format!("\t{stop}")).collect();
            _ = writeln!(text, "{start}\t{end}\t{drone}\t{}{stops}", via.len());
        }
        text + &format!("/* Total cost : {} */\n", self.duration(operations))
    }
}
