//! The rows of branches.

use colim_core::Item;
use colim_verify::Count;

use super::operation::Operation;

/// A limit on something that every solution has a whole number of.
#[derive(Clone, Debug)]
pub(super) struct BranchRow {
    pub count: Count,
    /// 1 for a lower limit, and -1 for an upper one.
    pub sign: i64,
    pub limit: i64,
}

impl BranchRow {
    /// The two branches that leave out `value`.
    pub fn around(count: &Count, value: f64) -> [Self; 2] {
        let step = step(count);
        let most = (value / step as f64).floor() as i64 * step;
        [(-1, most), (1, most + step)].map(|(sign, limit)| Self {
            count: count.clone(),
            sign,
            limit,
        })
    }

    /// Whether it allows nothing that it counts.
    pub fn is_ban(&self) -> bool {
        self.sign < 0 && self.limit == 0
    }

    /// The customer that it leaves to the drone, and so takes from the truck.
    pub fn flown(&self) -> Option<Item> {
        match self.count {
            Count::Flights(customer) if self.sign > 0 => Some(customer),
            _ => None,
        }
    }

    pub fn allows(&self, operation: &Operation) -> bool {
        !(self.is_ban() && coefficient(&self.count, operation) > 0
            || self.flown().is_some_and(|customer| operation.stops.contains(&customer)))
    }
}

/// The truck leaves a set as often as it enters.
pub(super) fn step(count: &Count) -> i64 {
    if matches!(count, Count::Border(_)) { 2 } else { 1 }
}

pub(super) fn counts_drive(count: &Count, [from, to]: [usize; 2]) -> bool {
    match count {
        Count::Drives(ends) => *ends == [from.min(to), from.max(to)],
        Count::Border(set) => set.binary_search(&from).is_ok() != set.binary_search(&to).is_ok(),
        _ => false,
    }
}

/// The location at which `count` counts the legs of flights to `customer`, if there is one.
pub(super) fn counted_leg(count: &Count, customer: Item) -> Option<usize> {
    match *count {
        Count::Legs([own, location]) if own == customer => Some(location),
        Count::Meetings(location) => Some(location),
        _ => None,
    }
}

pub(super) fn coefficient(count: &Count, operation: &Operation) -> usize {
    let of_flight = |customer| {
        let legs =
            operation.ends().into_iter().filter(|&end| Some(end) == counted_leg(count, customer));
        legs.count() + usize::from(*count == Count::Flights(customer))
    };
    operation.drives().filter(|&drive| counts_drive(count, drive)).count()
        + operation.drone.map_or(0, of_flight)
}
