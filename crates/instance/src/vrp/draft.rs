//! The numbers of a file, from which each reader makes its instance.

use super::tariff::{Currency, MAX_TICKS};
use super::{VehicleType, Vrp};
use crate::costs::Costs;
use crate::ids::Ids;
use crate::{
    Cause, Cvrp, Fleet, MAX_REQUESTS, MAX_VEHICLE_TYPES, Objective, Request, Rules, Variant,
    Warning,
};

/// A type of vehicle, in the user's units.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Specification {
    /// May be infinite.
    pub capacity: f64,
    pub fixed_cost: f64,
    pub distance_cost: f64,
    /// The fewest routes and the most.
    pub counts: [usize; 2],
    /// Positions among the depots.
    pub start: usize,
    pub end: Option<usize>,
    /// The limit on the travel and the services of a route.
    pub length: Option<f64>,
    /// That on its travel alone, and that on all its time, waiting included.
    pub distance: Option<f64>,
    pub duration: Option<f64>,
    /// Its earliest start and its latest end.
    pub shift: [f64; 2],
    pub latest_start: f64,
    /// The locations that it may serve, sorted, unless it may serve all.
    pub allowed: Option<Vec<usize>>,
}

impl Default for Specification {
    fn default() -> Self {
        Self {
            capacity: f64::INFINITY,
            fixed_cost: 0.0,
            distance_cost: 1.0,
            counts: [0, usize::MAX],
            start: 0,
            end: Some(0),
            length: None,
            distance: None,
            duration: None,
            shift: [0.0, f64::INFINITY],
            latest_start: f64::INFINITY,
            allowed: None,
        }
    }
}

impl Specification {
    /// Whether the same routes suit both, but for their loads.
    fn is_like(&self, other: &Self) -> bool {
        let Self { capacity, fixed_cost, distance_cost, counts, .. } = *other;
        Self { capacity, fixed_cost, distance_cost, counts, ..self.clone() } == *other
    }
}

/// Pickups that come after all deliveries of their route.
pub(super) struct Backhauls {
    /// By location.
    pub is_pickup: Vec<bool>,
    /// Whether a route may have nothing else.
    pub may_be_alone: bool,
}

/// All lists are by location. The customers have consecutive ones.
pub(super) struct Draft {
    pub name: String,
    pub distances: Costs,
    pub depots: Vec<usize>,
    pub demands: Vec<f64>,
    pub pickups: Vec<f64>,
    pub backhauls: Option<Backhauls>,
    /// In the order of their pickups.
    pub requests: Vec<Request<f64>>,
    pub services: Vec<f64>,
    /// Empty if there are none.
    pub releases: Vec<f64>,
    pub windows: Option<Vec<[f64; 2]>>,
    pub prizes: Vec<Option<f64>>,
    pub maximises: bool,
    /// Whether the fewest routes come before the cost.
    pub has_fewest_routes: bool,
    pub types: Vec<Specification>,
    /// The type of each vehicle, if the file lists the vehicles.
    pub vehicles: Option<Vec<usize>>,
    pub ids: Ids,
    pub warnings: Vec<Warning>,
}

impl Draft {
    /// With no loads, times, prizes or types yet.
    pub fn new(name: String, distances: Costs, depots: Vec<usize>) -> Self {
        let locations = distances.locations;
        Self {
            demands: vec![0.0; locations],
            pickups: vec![0.0; locations],
            backhauls: None,
            requests: Vec::new(),
            services: vec![0.0; locations],
            releases: Vec::new(),
            windows: None,
            prizes: vec![None; locations],
            maximises: false,
            has_fewest_routes: false,
            types: Vec::new(),
            vehicles: None,
            ids: Ids::consecutive(1, locations),
            warnings: Vec::new(),
            name,
            distances,
            depots,
        }
    }

    pub fn finish(mut self, rules: &Rules) -> Result<Vrp, Cause> {
        Cause::check_limit("the number of vehicle types", self.types.len(), MAX_VEHICLE_TYPES)?;
        Cause::check_limit("the number of requests", self.requests.len(), MAX_REQUESTS)?;
        let customers = self.customers();
        if customers.is_empty() || self.types.is_empty() {
            return Err(Cause::Inconsistent("it needs a customer and a vehicle".into()));
        }
        self.apply(rules)?;
        let (demands, routings) = self.routings(&customers)?;
        let prizes: Vec<_> = customers.iter().map(|&at| self.prizes[at]).collect();
        let rates: Vec<_> = self.types.iter().map(|kind| kind.distance_cost).collect();
        let fixed_costs = self.types.iter().map(|kind| kind.fixed_cost);
        let amounts: Vec<_> = fixed_costs.chain(prizes.iter().flatten().copied()).collect();
        let currency = Currency::new(&self.distances, &rates, &amounts)?;
        // A bound on the most prizes must not lose what their ticks do.
        let extra = i64::from(self.maximises && !currency.is_exact);
        let prize = |prize: Option<f64>| prize.map(|own| (currency.ticks(own) + 2 * extra, own));
        let kind = |(own, routing): (&Specification, Cvrp)| {
            let ([least, most], prices) = (own.counts, [own.fixed_cost, own.distance_cost]);
            VehicleType {
                routing,
                tariff: currency.tariff(prices),
                counts: least..=most.min(customers.len()).max(least),
                start: own.start,
                end: own.end,
                class: self.types.iter().position(|other| other.is_like(own)).unwrap_or(0),
                prices,
            }
        };
        let types: Vec<_> = self.types.iter().zip(routings).map(kind).collect();
        let in_order = || {
            (0..types.len())
                .flat_map(|own| vec![own; customers.len().min(*types[own].counts.end())])
        };
        let mut vrp = Vrp {
            problem: self.problem(),
            vehicles: self.vehicles.unwrap_or_else(|| in_order().collect()),
            name: self.name,
            distances: self.distances,
            depots: self.depots,
            first_customer: customers[0],
            types,
            demands,
            prizes: [None].into_iter().chain(prizes).map(prize).collect(),
            maximises: self.maximises,
            has_fewest_routes: self.has_fewest_routes,
            ticks_per_unit: currency.ticks_per_unit(),
            lost_ticks: 0,
            ceiling: 0,
            ids: self.ids,
            warnings: self.warnings,
        };
        vrp.measure_costs(currency.is_exact);
        Ok(vrp)
    }

    fn customers(&self) -> Vec<usize> {
        let mut is_depot = vec![false; self.distances.locations];
        self.depots.iter().for_each(|&depot| is_depot[depot] = true);
        (0..is_depot.len()).filter(|&at| !is_depot[at]).collect()
    }

    fn apply(&mut self, rules: &Rules) -> Result<(), Cause> {
        if rules.rounding.is_none() {
            self.distances.check_default_rounding()?;
        }
        self.warnings.extend(self.distances.warning());
        if rules.drone.is_some() || rules.drone_speed.is_some() {
            return Err(Cause::Unsupported("a drone on this kind of instance".into()));
        }
        if rules.problem == Some(Variant::Open) {
            self.types.iter_mut().for_each(|kind| kind.end = None);
        }
        self.has_fewest_routes =
            rules.objective.map_or(self.has_fewest_routes, |own| own == Objective::FewestRoutes);
        if self.has_fewest_routes && (self.maximises || self.types.len() > 1) {
            let beside = if self.maximises { "the most prizes" } else { "several depots or types" };
            return Err(Cause::Unsupported(format!(
                "the aim of the fewest routes, beside {beside},"
            )));
        }
        self.warnings.extend(self.has_fewest_routes.then_some(Warning::FewestRoutes));
        match (rules.fleet, &mut self.types[..]) {
            (None, _) => return Ok(()),
            (Some(fleet), [only]) => only.counts = counts_of(fleet),
            (Some(Fleet::Free), all) => all.iter_mut().for_each(|own| own.counts = [0, usize::MAX]),
            (Some(fleet), _) => {
                let rule = format!("the fleet rule \"{fleet}\" over several depots or types");
                return Err(Cause::Unsupported(rule));
            }
        }
        self.vehicles = None;
        Ok(())
    }

    fn problem(&self) -> String {
        let (first, any) =
            (&self.types[0], |test: &dyn Fn(&_) -> bool| self.types.iter().any(test));
        let vehicle = |own: &Specification| (own.capacity, own.fixed_cost, own.distance_cost);
        let parts = [
            ("pc", self.prizes.iter().any(Option::is_some)),
            ("md", any(&|own| own.start != first.start)),
            ("sd", any(&|own| own.allowed.is_some())),
            (
                "hf",
                any(&|own| vehicle(own) != vehicle(first)) && !any(&|own| own.allowed.is_some()),
            ),
            ("o", any(&|own| own.end.is_none())),
            (if self.requests.is_empty() { "vrp" } else { "pdp" }, true),
            ("b", self.backhauls.is_some()),
            ("spd", self.backhauls.is_none() && self.pickups.iter().any(|&load| load > 0.0)),
            ("tw", self.windows.is_some()),
        ];
        let name = parts.into_iter().filter(|part| part.1).map(|part| part.0);
        if self.maximises { "top".into() } else { name.collect() }
    }
}

/// The fewest and the most routes of the only type.
pub(super) fn counts_of(fleet: Fleet) -> [usize; 2] {
    match fleet {
        Fleet::Free => [0, usize::MAX],
        Fleet::Exactly(count) => [count; 2],
        Fleet::AtMost(count) => [0, count],
    }
}

impl Vrp {
    /// Finds the most that a solution costs, which a missing road has to exceed, and what it loses.
    pub(super) fn measure_costs(&mut self, is_exact: bool) {
        let (customers, longest) = (self.customers() as i64, self.distances.longest);
        let most = |of: &dyn Fn(&VehicleType) -> i64| self.types.iter().map(of).max().unwrap_or(0);
        let each = most(&|kind| 2 * kind.tariff.of_edge(longest) + kind.tariff.fixed);
        let ceiling = customers * each + self.optional().map(|(_, prize)| prize).sum::<i64>();
        let by_distance = most(&|kind| kind.tariff.rate().ceil() as i64);
        let by_distance = by_distance * i64::from(!self.distances.grid.exact);
        let by_rates = if is_exact { 0 } else { 3 + (longest >> 31) };
        (self.ceiling, self.lost_ticks) = (ceiling, 2 * customers * (by_distance + by_rates));
        let no_road = (ceiling + 1).min(2 * MAX_TICKS);
        self.types.iter_mut().for_each(|kind| kind.tariff.no_road = no_road);
    }
}
