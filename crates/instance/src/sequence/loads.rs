//! Commodities that one vehicle carries from their pickups to their deliveries.

use crate::text::{Fault, Line};
use crate::tsplib::{Document, Nodes};
use crate::{Cause, SolutionFault, Text};

/// Of all commodities together.
const MAX_AMOUNT: i64 = 1_000_000_000;

/// Something to load at one location, and to unload at a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Commodity {
    /// Where it is loaded.
    pub pickup: usize,
    /// Where it is unloaded.
    pub delivery: usize,
    /// How much it weighs.
    pub amount: i64,
}

/// What the vehicle of a pickup-and-delivery TSP carries.
#[derive(Clone, Debug)]
pub struct Loads {
    /// The most that it may leave a location with.
    pub capacity: i64,
    /// Their amounts add up to at most a billion.
    pub commodities: Vec<Commodity>,
}

impl Loads {
    /// By location: what is loaded there, and what is unloaded.
    pub fn amounts(&self, locations: usize) -> Vec<[i64; 2]> {
        let mut amounts = vec![[0; 2]; locations];
        for commodity in &self.commodities {
            amounts[commodity.pickup][0] += commodity.amount;
            amounts[commodity.delivery][1] += commodity.amount;
        }
        amounts
    }

    /// Checks a path through all `customers`.
    pub(super) fn check(&self, customers: &[usize]) -> Result<(), SolutionFault> {
        let (amounts, mut load) = (self.amounts(customers.len() + 1), 0);
        for &stop in [0].iter().chain(customers) {
            load += amounts[stop][0] - amounts[stop][1];
            if load > self.capacity {
                let (load, capacity) = (load.to_string(), self.capacity.to_string());
                return Err(SolutionFault::Overloaded { route: 1, load, capacity });
            }
        }
        Ok(())
    }

    /// Takes a capacity, and a row for each node with a column for each commodity.
    pub(super) fn take<'a>(
        document: &mut Document<'a>,
        nodes: &Nodes,
    ) -> Result<Option<Self>, Fault> {
        let Some(section) = document.take_section("DEMAND_SECTION") else { return Ok(None) };
        let capacity = document.require_value("CAPACITY")?.whole("a capacity")? as i64;
        let stated = document.require_value("DEMAND_DIMENSION")?;
        let count = stated.whole("a number of commodities")?;
        let inconsistent = |at: Line, cause| Err(at.fault(Cause::Inconsistent(cause)));
        if section.rows.len() != nodes.count {
            let cause = format!(
                "there are {} rows of demands for {} nodes",
                section.rows.len(),
                nodes.count
            );
            return inconsistent(section.last_line(), cause);
        }
        // Each commodity, amount and location.
        let mut entries = Vec::new();
        for (location, row) in section.rows.iter().enumerate() {
            let words: Vec<_> = row.words().collect();
            if words.len() != count + 1 || words[0].float() != Some(location as f64 + 1.0) {
                return Err(row.expected(format!("the node {} and {count} amounts", location + 1)));
            }
            for (commodity, &word) in words[1..].iter().enumerate() {
                match word.real("an amount")? {
                    0.0 => {}
                    amount if amount.fract() == 0.0 => {
                        entries.push((commodity, amount as i64, location, word))
                    }
                    _ => return Err(word.expected("an amount that is whole")),
                }
            }
        }
        entries.sort_by_key(|&(commodity, amount, ..)| (commodity, amount));
        let (mut commodities, mut total) = (Vec::new(), 0);
        for column in entries.chunk_by(|a, b| a.0 == b.0) {
            match *column {
                [(_, unloaded, delivery @ 1.., _), (_, amount, pickup, word)]
                    if unloaded == -amount =>
                {
                    total += amount;
                    Cause::check_limit("the total amount", total as usize, MAX_AMOUNT as usize)
                        .map_err(|cause| word.fault(cause))?;
                    commodities.push(Commodity { pickup, delivery, amount });
                }
                _ => {
                    let cause = format!(
                        "commodity {} must be loaded at one node, and all of it unloaded at one \
                         that is not the first",
                        column[0].0 + 1
                    );
                    return inconsistent(column[0].3, cause);
                }
            }
        }
        Ok(Some(Self { capacity, commodities }))
    }
}

/// Some published files are a whole SOP file, `EOF` included, with the loads added at the end.
/// This is such a text without that line.
pub(super) fn without_early_eof(text: &Text) -> Option<Text> {
    let key = |line: Line| line.key_and_value().map(|(key, _)| key);
    let eof = text.lines().find(|line| line.text.eq_ignore_ascii_case("EOF"))?;
    let mut later = text.lines().filter(|line| line.number > eof.number).filter_map(key);
    let is_sop = || text.head(20).as_str().contains("SOP");
    (later.any(|key| key == "DEMAND_SECTION") && is_sop()).then(|| text.without_line(eof.number))
}
