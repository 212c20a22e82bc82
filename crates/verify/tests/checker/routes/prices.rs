//! Reduced costs by their definition, and random multipliers that leave no slack.

use colim_instance::Cvrp;
use colim_verify::{Certificate, Stage};
use fastrand::Rng;
use itertools::Itertools;

use super::cuts::{coefficient, right_hand_side, sets};
use super::instances::route_counts;
use super::relaxed::Route;

/// A stage of a certificate.
pub struct Prices<'a> {
    pub instance: &'a Cvrp,
    pub certificate: &'a Certificate,
    pub stage: &'a Stage,
}

impl Prices<'_> {
    pub fn reduced_cost(&self, route: &Route, is_listed: bool) -> i64 {
        let Self { certificate, stage, .. } = self;
        let by_customers = route.customers.iter().map(|at| stage.customer_prices[at - 1]);
        let by_cuts = stage.cut_prices.iter().map(|&(cut, price)| {
            price * coefficient(&certificate.cuts[cut], &route.customers, is_listed)
        });
        route.ticks * certificate.scale
            - stage.route_price
            - by_customers.chain(by_cuts).sum::<i64>()
    }

    pub fn base(&self) -> i64 {
        let Self { instance, certificate, stage } = self;
        let routes = route_counts(instance)[usize::from(stage.route_price < 0)];
        let side = |&(cut, price): &(usize, i64)| price * right_hand_side(&certificate.cuts[cut]);
        let by_cuts: i64 = stage.cut_prices.iter().map(side).sum();
        routes * stage.route_price + stage.customer_prices.iter().sum::<i64>() + by_cuts
    }

    pub fn gap(&self) -> i64 {
        (self.certificate.bound - 1) * self.certificate.scale - self.base()
    }

    /// Whether repeats let `route` earn more than a real one can. The checker may then count it as
    /// dearer than it is.
    pub fn earns_too_much(&self, route: &Route) -> bool {
        let prize = |at: usize| {
            let by_cuts = self.stage.cut_prices.iter().map(|&(cut, price)| {
                price * sets(&self.certificate.cuts[cut]).filter(|s| s.contains(&at)).count() as i64
            });
            (self.stage.customer_prices[at - 1] + by_cuts.sum::<i64>()).max(0)
        };
        let all = 1..self.instance.locations();
        !route.is_listable
            && route.customers.iter().copied().map(prize).sum::<i64>() > all.map(prize).sum()
    }
}

/// Multipliers for the cuts that are `usable`, under which the cheapest of `routes` costs nothing.
pub fn tight_stage(
    rng: &mut Rng,
    (instance, certificate): (&Cvrp, &Certificate),
    usable: impl Iterator<Item = usize>,
    (routes, is_listed): (&[&Route], bool),
) -> Stage {
    let customers = instance.locations() - 1;
    let longest = (1..=customers).map(|at| instance.cost(at, at - 1)).max().unwrap();
    let most = longest * certificate.scale / 2 + 1;
    let mut stage = Stage {
        route_price: rng.i64(-most..=most),
        customer_prices: (0..customers).map(|_| rng.i64(-most..=most)).collect(),
        cut_prices: usable.map(|cut| (cut, rng.i64(0..=most))).collect(),
        ..Stage::default()
    };
    let prices = Prices { instance, certificate, stage: &stage };
    let mut costs = routes.iter().map(|route| prices.reduced_cost(route, is_listed)).collect_vec();
    // Dual ascent makes many routes cheap, and so gives strong bounds and close calls.
    for customer in (1..=customers).filter(|_| rng.u8(..8) > 0) {
        let visits =
            |route: &Route| route.customers.iter().filter(|&&at| at == customer).count() as i64;
        let through = routes.iter().zip(&costs).filter(|(route, _)| visits(route) > 0);
        let rise = through.map(|(route, cost)| cost.div_euclid(visits(route))).min().unwrap_or(0);
        stage.customer_prices[customer - 1] += rise;
        routes.iter().zip(&mut costs).for_each(|(route, cost)| *cost -= rise * visits(route));
    }
    stage.route_price += costs.iter().min().unwrap_or(&0);
    stage
}
