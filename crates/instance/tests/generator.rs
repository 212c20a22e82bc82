//! Generated instances.

mod common;

use colim_instance::{CustomerPlacement, Cvrp, CvrpGenerator, DemandKind, DepotPosition};
use common::{read, written};

const RECIPE: CvrpGenerator = CvrpGenerator {
    customers: 200,
    depot: DepotPosition::Corner,
    placement: CustomerPlacement::Random,
    demands: DemandKind::Unit,
    route_length: 7.5,
    seed: 3,
};

#[test]
fn the_seed_decides_the_instance() {
    let points =
        |seed| CvrpGenerator { seed, ..RECIPE }.generate().unwrap().coordinates().unwrap().to_vec();
    assert_eq!(points(1), points(1));
    assert_ne!(points(1), points(2));
}

#[test]
fn the_route_length_sets_the_capacity() {
    assert_eq!(RECIPE.generate().unwrap().capacity(), 8);
}

#[test]
fn every_kind_is_feasible_and_survives_writing() {
    use DemandKind::*;
    for demands in [Unit, Small, SmallNarrow, Large, LargeNarrow, Quadrant, MostlySmall] {
        for customers in [1, 40] {
            let placement = CustomerPlacement::Mixed;
            let recipe =
                CvrpGenerator { demands, customers, placement, route_length: 1., ..RECIPE };
            let cvrp = recipe.generate().unwrap();
            assert_eq!((cvrp.locations(), cvrp.infeasibility()), (customers + 1, None));
            assert_eq!(written(&read(written(&cvrp))), written(&cvrp));
        }
    }
}

#[test]
fn clustered_customers_have_closer_neighbours() {
    let spread = |cvrp: Cvrp| -> i64 {
        let nearest = |i| (1..=200).filter(|&j| j != i).map(|j| cvrp.cost(i, j)).min().unwrap();
        (1..=200).map(nearest).sum()
    };
    let clustered = CvrpGenerator { placement: CustomerPlacement::Clustered, ..RECIPE };
    assert!(spread(clustered.generate().unwrap()) < spread(RECIPE.generate().unwrap()) * 3 / 4);
}

#[test]
fn the_largest_instance_is_read_without_a_matrix() {
    let cvrp = read(written(&CvrpGenerator { customers: 49_999, ..RECIPE }.generate().unwrap()));
    let [x, y] = cvrp.coordinates().unwrap()[49_999];
    assert_eq!((cvrp.cost(0, 49_999), cvrp.cost(7, 7)), (x.hypot(y).round() as i64, 0));
}

#[test]
fn impossible_recipes_are_refused() {
    assert!(CvrpGenerator { customers: 0, ..RECIPE }.generate().is_err());
    assert!(CvrpGenerator { customers: 50_000, ..RECIPE }.generate().is_err());
    assert!(CvrpGenerator { route_length: f64::NAN, ..RECIPE }.generate().is_err());
}
