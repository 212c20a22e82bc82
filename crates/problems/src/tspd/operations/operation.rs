//! The columns of the program.

use std::sync::Arc;

use colim_core::Item;

use crate::tspd::TruckAndDrone;

/// Operations, each with its flow.
pub(super) type Flow = Vec<(Arc<Operation>, f64)>;

/// A flight with the drives that the truck makes meanwhile, or one drive with the drone on board.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Operation {
    /// From one meeting point to the next, in the direction that sorts first. A loop has one.
    pub stops: Vec<usize>,
    pub drone: Option<Item>,
}

impl Operation {
    pub fn new(mut stops: Vec<usize>, drone: Option<Item>) -> Self {
        if stops.iter().rev().lt(&stops) {
            stops.reverse();
        }
        Self { stops, drone }
    }

    pub fn drive(from: usize, to: usize) -> Self {
        Self::new(vec![from, to], None)
    }

    pub fn ends(&self) -> [usize; 2] {
        [self.stops[0], self.stops[self.stops.len() - 1]]
    }

    pub fn drives(&self) -> impl Iterator<Item = [usize; 2]> {
        self.stops.windows(2).map(|pair| [pair[0], pair[1]])
    }

    /// The customers that it serves between its ends.
    pub fn inner(&self) -> impl Iterator<Item = Item> {
        let via = self.stops.iter().skip(1).take(self.stops.len().saturating_sub(2));
        via.copied().chain(self.drone)
    }

    /// In ticks.
    pub fn time(&self, vehicles: &TruckAndDrone) -> i64 {
        let ([launch, landing], drives) = (self.ends(), self.drives());
        let flight = self.drone.map_or(0, |customer| vehicles.flight(launch, customer, landing));
        flight.max(drives.map(|[from, to]| vehicles.drive(from, to)).sum())
    }
}
