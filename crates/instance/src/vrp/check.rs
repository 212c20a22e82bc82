//! Feasibility and cost of solutions, and plain reasons why there is none.

use super::{TypedRoute, VehicleType, Vrp};
use crate::cvrp::edges;
use crate::{Infeasibility, SolutionFault};

impl Vrp {
    /// The cost of a solution in ticks. Empty routes do not count.
    pub fn check(&self, routes: &[TypedRoute]) -> Result<i64, SolutionFault> {
        let (mut visited, mut counts) =
            (vec![false; self.customers() + 1], vec![0; self.types.len()]);
        let mut ticks = 0;
        for (own, route) in routes.iter().zip(1..).filter(|(own, _)| !own.stops.is_empty()) {
            let (kind, last) = (own.kind, self.types.len() - 1);
            let of_type =
                self.types.get(kind).ok_or(SolutionFault::UnknownType { route, kind, last })?;
            let visit = |&stop: &usize| self.visit((stop, route), of_type, &mut visited);
            let customers = own.stops.iter().map(visit).collect::<Result<Vec<_>, _>>()?;
            let VehicleType { routing, tariff, .. } = of_type;
            routing.check_route(&customers, route).map_err(|fault| self.renumber(fault, kind))?;
            let costs = edges(&customers).map(|(from, to)| tariff.of_edge(routing.cost(from, to)));
            ticks += tariff.fixed + costs.sum::<i64>();
            counts[kind] += 1;
        }
        for customer in (1..=self.customers()).filter(|&customer| !visited[customer]) {
            let missing = SolutionFault::MissingCustomer { customer: self.location_of(customer) };
            ticks += self.prize(customer).ok_or(missing)?;
        }
        match (0..counts.len()).find(|&kind| !self.types[kind].counts.contains(&counts[kind])) {
            None => Ok(ticks),
            Some(_) if counts.len() == 1 => {
                Err(SolutionFault::WrongFleet { routes: counts[0], fleet: self.fleet() })
            }
            Some(kind) => {
                let (least, most) = self.types[kind].counts.clone().into_inner();
                Err(SolutionFault::WrongCount { kind, routes: counts[kind], least, most })
            }
        }
    }

    /// The customer at the location `stop`, if `route` may visit it.
    fn visit(
        &self,
        (stop, route): (usize, usize),
        kind: &VehicleType,
        visited: &mut [bool],
    ) -> Result<usize, SolutionFault> {
        let [first, last] = [1, self.customers()].map(|customer| self.location_of(customer));
        if !(first..=last).contains(&stop) {
            return Err(SolutionFault::NoCustomer { route, location: stop, first, last });
        }
        let customer = self.customer_at(stop);
        if std::mem::replace(&mut visited[customer], true) {
            return Err(SolutionFault::RepeatedCustomer { route, customer: stop });
        }
        let is_barred = kind.routing.demand(customer) != self.demand(customer);
        if is_barred { Err(SolutionFault::Barred { route, customer: stop }) } else { Ok(customer) }
    }

    /// A `fault` in the routing of a `kind`, with the numbers of the whole instance.
    fn renumber(&self, mut fault: SolutionFault, kind: usize) -> SolutionFault {
        match &mut fault {
            SolutionFault::Late { customer, .. }
            | SolutionFault::AfterBackhaul { customer, .. } => {
                *customer = self.location_of(*customer)
            }
            SolutionFault::Unpaired { pickup, delivery, .. } => {
                [*pickup, *delivery] = [*pickup, *delivery].map(|at| self.location_of(at));
            }
            SolutionFault::NoRoad { from, to } => {
                let VehicleType { start, end, .. } = self.types[kind];
                for (at, depot) in [(from, start), (to, end.unwrap_or(start))] {
                    *at = if *at == 0 { self.depots[depot] } else { self.location_of(*at) };
                }
            }
            _ => {}
        }
        fault
    }

    /// The locations that a vehicle of this `kind` passes on its way through `stops`.
    pub fn itinerary(&self, kind: usize, stops: impl Iterator<Item = usize>) -> Vec<usize> {
        let VehicleType { start, end, .. } = self.types[kind];
        [self.depots[start]]
            .into_iter()
            .chain(stops)
            .chain(end.map(|end| self.depots[end]))
            .collect()
    }

    /// What a solution costs in the user's units, or is worth if the most prizes are the aim.
    pub fn value(&self, routes: &[TypedRoute]) -> Result<f64, SolutionFault> {
        let ticks = self.check(routes)?;
        if self.lost_ticks == 0 {
            // Adding ticks avoids results like 827.3000000000001.
            let ticks = self.total_prize().map_or(ticks, |total| total - ticks);
            return Ok(ticks as f64 / self.ticks_per_unit as f64);
        }
        let (mut cost, mut visited) = (0.0, vec![false; self.customers() + 1]);
        for TypedRoute { kind, stops } in routes.iter().filter(|own| !own.stops.is_empty()) {
            let itinerary = self.itinerary(*kind, stops.iter().copied());
            let legs = itinerary.windows(2).map(|leg| self.distances.length(leg[0], leg[1]));
            let [fixed, rate] = self.types[*kind].prices;
            cost += fixed + rate * legs.sum::<f64>();
            stops.iter().for_each(|&stop| visited[self.customer_at(stop)] = true);
        }
        let counted = self.prizes.iter().zip(visited).filter(|&(_, own)| own == self.maximises);
        Ok(counted.filter_map(|(prize, _)| *prize).fold(cost, |sum, (_, prize)| sum + prize))
    }

    /// A reason that needs no search. `None` does not promise that a solution exists.
    pub fn infeasibility(&self) -> Option<Infeasibility> {
        let (customers, required) = (self.customers(), |&at: &usize| self.prize(at).is_none());
        let vehicles =
            self.types.iter().fold(0, |sum: usize, own| sum.saturating_add(*own.counts.start()));
        if vehicles > customers {
            return Some(Infeasibility::FleetTooLarge { vehicles, customers });
        }
        let used = || self.types.iter().filter(|kind| *kind.counts.end() > 0);
        let picked_up =
            |at| self.cargo().request_at(at).map_or(self.cargo().pickup(at), |(_, own)| own.load);
        let fits = |at| {
            used().any(|kind| kind.routing.demand(at).max(picked_up(at)) <= kind.routing.capacity())
        };
        if let Some(customer) = (1..=customers).filter(required).find(|&at| !fits(at)) {
            return Some(Infeasibility::NoVehicle { customer: self.location_of(customer) });
        }
        let demand: u64 = (1..=customers).filter(required).map(|at| self.demand(at)).sum();
        let room =
            used().map(|own| own.routing.capacity().saturating_mul(*own.counts.end() as u64));
        let room = room.fold(0, u64::saturating_add);
        let [demand_shown, capacity] =
            [demand, room].map(|load| self.types[0].routing.show_load(load));
        (demand > room)
            .then_some(Infeasibility::TooLittleCapacity { demand: demand_shown, capacity })
    }
}
