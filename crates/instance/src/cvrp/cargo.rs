//! What a vehicle picks up on its way: for the depot, or for another customer.

use super::Cvrp;
use crate::SolutionFault;

/// A load that one route takes from one customer to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request<Load = u64> {
    /// The customer who is visited first.
    pub pickup: usize,
    /// The other.
    pub delivery: usize,
    /// In the unit of the capacity.
    pub load: Load,
}

/// All loads but the demands, which come from the depot. An instance with requests has no other
/// loads. Each list is empty where there is nothing of its kind.
#[derive(Clone, Debug, Default)]
pub struct Cargo {
    /// By location.
    pickups: Vec<u64>,
    backhauls: Vec<bool>,
    requests: Vec<Request>,
    /// By location: the position of its request.
    positions: Vec<Option<usize>>,
}

impl Cargo {
    /// The `pickups` and the `backhauls` are by location. No customer is in two requests.
    pub(crate) fn new(mut pickups: Vec<u64>, backhauls: Vec<bool>, requests: Vec<Request>) -> Self {
        let mut positions = vec![None; if requests.is_empty() { 0 } else { pickups.len() }];
        for (position, request) in requests.iter().enumerate() {
            positions[request.pickup] = Some(position);
            positions[request.delivery] = Some(position);
        }
        if pickups.iter().all(|&load| load == 0) {
            pickups.clear();
        }
        let backhauls = if backhauls.contains(&true) { backhauls } else { Vec::new() };
        Self { pickups, backhauls, requests, positions }
    }

    /// Whether anything is taken to the depot.
    pub fn has_pickups(&self) -> bool {
        !self.pickups.is_empty()
    }

    /// What is taken from `location` to the depot.
    #[inline]
    pub fn pickup(&self, location: usize) -> u64 {
        self.pickups.get(location).copied().unwrap_or(0)
    }

    /// Whether a route makes all its deliveries before any pickup.
    pub fn has_backhauls(&self) -> bool {
        !self.backhauls.is_empty()
    }

    /// Whether only pickups may follow `location`. There is no road from it to any other customer.
    #[inline]
    pub fn is_backhaul(&self, location: usize) -> bool {
        self.backhauls.get(location).is_some_and(|&own| own)
    }

    /// In the order of their pickups.
    pub fn requests(&self) -> &[Request] {
        &self.requests
    }

    /// The request of which `location` is an end, with its position.
    #[inline]
    pub fn request_at(&self, location: usize) -> Option<(usize, Request)> {
        let position = (*self.positions.get(location)?)?;
        Some((position, self.requests[position]))
    }
}

impl Cvrp {
    /// Whether `customers`, of whom none is there twice, are in an order that the cargo allows.
    pub(super) fn check_order(
        &self,
        customers: &[usize],
        route: usize,
    ) -> Result<(), SolutionFault> {
        let (cargo, mut open) = (self.cargo(), Vec::new());
        for (position, &customer) in customers.iter().enumerate() {
            let previous = position.checked_sub(1).map(|before| customers[before]);
            match (previous.map(|at| cargo.is_backhaul(at)), cargo.is_backhaul(customer)) {
                (Some(true), false) => {
                    return Err(SolutionFault::AfterBackhaul { route, customer });
                }
                (None, true)
                    if customers.iter().all(|&at| cargo.is_backhaul(at))
                        && self.bars_backhauls_alone =>
                {
                    return Err(SolutionFault::BackhaulsAlone { route });
                }
                _ => {}
            }
            let Some((_, request @ Request { pickup, delivery, .. })) = cargo.request_at(customer)
            else {
                continue;
            };
            if customer == pickup {
                open.push(request);
            } else if open.extract_if(.., |own| *own == request).count() == 0 {
                return Err(SolutionFault::Unpaired { route, pickup, delivery });
            }
        }
        open.first().map_or(Ok(()), |&Request { pickup, delivery, .. }| {
            Err(SolutionFault::Unpaired { route, pickup, delivery })
        })
    }

    /// The most that is on board along `customers`, who are in an order that the cargo allows.
    pub(super) fn peak_load(&self, customers: &[usize]) -> u64 {
        let mut load: u64 = customers.iter().map(|&customer| self.demand(customer)).sum();
        let mut peak = load;
        for &customer in customers {
            load = load - self.demand(customer) + self.cargo().pickup(customer);
            match self.cargo().request_at(customer) {
                Some((_, request)) if request.pickup == customer => load += request.load,
                Some((_, request)) => load -= request.load,
                None => {}
            }
            peak = peak.max(load);
        }
        peak
    }
}
