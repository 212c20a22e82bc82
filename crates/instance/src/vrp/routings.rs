//! The instance as each type of vehicle sees it: its loads, its times and its roads.

use std::sync::Arc;

use super::draft::{Draft, Specification};
use crate::costs::Costs;
use crate::cvrp::{Limit, Loads};
use crate::fractions::Fractions;
use crate::{Cargo, Cause, Cvrp, Request, Warning};

/// The matrices for all pairs of a start and an end have at most so many entries together.
const MAX_CELLS: usize = 1 << 27;
const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

impl Draft {
    /// The demands, and the routing of each type. Types with the same depots share their distances.
    pub(super) fn routings(&mut self, customers: &[usize]) -> Result<(Vec<u64>, Vec<Cvrp>), Cause> {
        let (demands, cargo, loads) = self.loads(customers)?;
        let limits = self.types.iter().map(|kind| self.limit(kind, customers));
        let limits: Vec<_> = limits.collect::<Result<_, _>>()?;
        let mut times: Vec<_> = limits.iter().flat_map(|(limit, _)| limit.times()).collect();
        let mut denominator = None;
        if !times.is_empty() {
            times.extend(
                limits
                    .iter()
                    .flat_map(|(_, services)| services)
                    .copied()
                    .chain(self.distances.unrounded()),
            );
            denominator = self.denominator("the times", times)?;
        }
        if let Some(denominator) = denominator {
            self.distances = self.distances.clone().in_fractions(denominator)?;
        }
        let (cargo, mut views, mut cells) = (Arc::new(cargo), Vec::<(_, Costs)>::new(), 0);
        let bars_alone = self.backhauls.as_ref().is_some_and(|own| !own.may_be_alone);
        let routing = |((kind, loads), limit): ((&Specification, Loads), _)| {
            let ends = (self.depots[kind.start], kind.end.map(|end| self.depots[end]));
            let known = views.iter().position(|view| view.0 == ends).unwrap_or(views.len());
            if known == views.len() {
                views.push((
                    ends,
                    roads(self.distances.between(ends, customers)?, &cargo, bars_alone)?,
                ));
                cells += views[known].1.cells();
                Cause::check_limit("the entries of the matrices for all depots", cells, MAX_CELLS)?;
            }
            let routing = Cvrp::of_parts(views[known].1.clone(), loads, limit, denominator)?;
            Ok(routing.with_cargo(cargo.clone(), bars_alone))
        };
        let routings = self.types.iter().zip(loads).zip(limits).map(routing);
        Ok((demands, routings.collect::<Result<_, Cause>>()?))
    }

    /// The denominator of `values`, if they are the floats of fractions.
    fn denominator(&mut self, what: &'static str, values: Vec<f64>) -> Result<Option<u64>, Cause> {
        let Some(Fractions { denominator, is_certain }) = Fractions::recover(values.into_iter())
        else {
            return Ok(None);
        };
        if !is_certain {
            return Err(Cause::Ambiguous(format!(
                "{what} may be rounded multiples of 1/{denominator}, or be meant as they stand; \
                 give them as whole numbers"
            )));
        }
        self.warnings.push(Warning::Fractions { what, denominator });
        Ok(Some(denominator))
    }

    /// The demands, the other cargo, and the loads as each type sees them, all in one unit.
    fn loads(&mut self, customers: &[usize]) -> Result<(Vec<u64>, Cargo, Vec<Loads>), Cause> {
        let mut values =
            [of_customers(&self.demands, customers), of_customers(&self.pickups, customers)]
                .concat();
        values.extend(self.requests.iter().map(|own| own.load));
        let total: f64 = values.iter().sum();
        let capacity = |kind: &Specification| kind.capacity.min(total.ceil() + 1.0);
        values.extend(self.types.iter().map(capacity));
        let denominator = self.denominator("the loads", values.clone())?;
        let mut all = Loads::new(&values, 1.0, denominator)?;
        let capacities = all.demands.split_off(values.len() - self.types.len());
        let common = all.demands.iter().fold(0, |all, &own| num_integer::gcd(all, own)).max(1);
        let renumber = |(own, load): (&Request<f64>, u64)| {
            let [pickup, delivery] = [own.pickup, own.delivery].map(|at| at + 1 - customers[0]);
            Request { pickup, delivery, load }
        };
        let requests =
            self.requests.iter().zip(all.demands.split_off(2 * customers.len() + 2)).map(renumber);
        let backhauls = self.backhauls.as_ref().map(|own| of_customers(&own.is_pickup, customers));
        let pickups = all.demands.split_off(customers.len() + 1);
        let cargo = Cargo::new(pickups, backhauls.unwrap_or_default(), requests.collect());
        let of_type = |(kind, capacity): (&Specification, u64)| {
            // Far enough above the capacity to stay there in any unit.
            let barred = (2 * capacity + 1).next_multiple_of(common);
            let is_allowed = |at| kind.allowed.as_ref().is_none_or(|a| a.binary_search(at).is_ok());
            let demand = |(at, &demand)| if is_allowed(at) { demand } else { barred };
            let demands = customers.iter().zip(&all.demands[1..]).map(demand);
            all.in_same_unit([0].into_iter().chain(demands).collect(), capacity)
        };
        let loads = self.types.iter().zip(capacities).map(of_type).collect::<Result<_, _>>()?;
        Ok((all.demands, cargo, loads))
    }

    /// What limits the time of a route of this `kind`, and the services that count in it.
    fn limit(&self, kind: &Specification, customers: &[usize]) -> Result<(Limit, Vec<f64>), Cause> {
        let shorter = |a: Option<f64>, b: Option<f64>| a.into_iter().chain(b).reduce(f64::min);
        let mut services = of_customers(&self.services, customers);
        let mut limit = Limit { length: kind.length, distance: kind.distance, ..Limit::default() };
        let may_be_late = !self.releases.is_empty() && kind.latest_start.is_finite();
        if self.windows.is_some() || kind.shift != ALWAYS || may_be_late {
            self.add_windows(kind, customers, &mut limit)?;
        } else {
            // Nothing makes a vehicle wait.
            limit.length = shorter(limit.length, kind.duration);
            if limit.length.is_none() {
                services.fill(0.0);
            }
        }
        if services.iter().all(|&time| time == 0.0) {
            limit.length = shorter(limit.length, limit.distance.take());
        }
        Ok((limit, services))
    }

    fn add_windows(
        &self,
        kind: &Specification,
        customers: &[usize],
        limit: &mut Limit,
    ) -> Result<(), Cause> {
        let window = |at: usize| self.windows.as_ref().map_or(ALWAYS, |all| all[at]);
        let start = window(self.depots[kind.start]);
        let end = kind.end.map_or(ALWAYS, |end| window(self.depots[end]));
        let [leaves, back] = [start[0].max(kind.shift[0]), end[1].min(kind.shift[1])];
        let latest_start = start[1].min(kind.latest_start);
        if leaves > latest_start.min(back) || end[0] > back {
            let cause =
                "the shift of a vehicle and the hours of its depots leave no time for a route";
            return Err(Cause::Inconsistent(cause.into()));
        }
        let windows = [[leaves, back]].into_iter().chain(customers.iter().map(|&at| window(at)));
        (limit.windows, limit.duration) = (Some(windows.collect()), kind.duration);
        if !self.releases.is_empty() {
            limit.releases = of_customers(&self.releases, customers);
        }
        if kind.duration.is_some() || !self.releases.is_empty() {
            limit.latest_start = Some(latest_start).filter(|&own| own < back);
            limit.earliest_end =
                Some(end[0]).filter(|&own| own > leaves && kind.duration.is_some());
        }
        Ok(())
    }
}

/// The entries of a list by location, after an empty one for the depot.
fn of_customers<T: Copy + Default>(list: &[T], customers: &[usize]) -> Vec<T> {
    [T::default()].into_iter().chain(customers.iter().map(|&at| list[at])).collect()
}

/// The `costs` without the roads that backhauls rule out.
fn roads(costs: Costs, cargo: &Cargo, bars_alone: bool) -> Result<Costs, Cause> {
    if !cargo.has_backhauls() {
        return Ok(costs);
    }
    costs.without(|from, to| match cargo.is_backhaul(to) {
        true => from == 0 && bars_alone,
        false => to != 0 && cargo.is_backhaul(from),
    })
}
