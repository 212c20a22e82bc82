//! Instances and certificates that are too large to check.

use colim_instance::{Cvrp, DroneRules, Fleet, Rules, Tspd};
use colim_verify::{Certificate, Cut, Stage, Subject, cvrp, tspd};

use crate::common::{assert_says, idle_stage, text};
use crate::damage::check_routes;
use crate::{routes, tours};

#[test]
fn the_locations() {
    let times = vec![vec![1; tspd::MAX_TOUR_LOCATIONS + 1]; tspd::MAX_TOUR_LOCATIONS + 1];
    let instance = Tspd::from_matrices("many", &times, &times, DroneRules::Strict).unwrap();
    let claim = Certificate { subject: Subject::of_tspd(&instance), ..tours::equidistant().1 };
    assert_says(tours::check(&instance, &claim), "so many locations");

    // The size is checked before the subject.
    let size = cvrp::MAX_LOCATIONS + 1;
    let rows = |rest: &str| (2..=size).map(|id| format!("{id} {id}{rest}\n")).collect::<String>();
    let file = format!(
        "DIMENSION: {size}\nCAPACITY: {size}\nEDGE_WEIGHT_TYPE: EUC_2D\n\
         NODE_COORD_SECTION\n1 0 0\n{}DEMAND_SECTION\n1 0\n{}",
        rows(" 0"),
        rows("")
    );
    let instance = Cvrp::parse(&text(&file), &Rules::default()).unwrap();
    assert_says(
        routes::check(&instance, &routes::plain(&routes::equidistant(4))),
        "so many locations",
    );
}

#[test]
fn the_cuts() {
    // A bit for each two of them is just over 4 GB.
    let count = 185_400;
    let result = check_routes(|certificate| {
        certificate.cuts = vec![Cut::Capacity { set: vec![1], entries: 1 }; count];
        certificate.stages[0].cut_prices = (0..count).map(|cut| (cut, 0)).collect();
    });
    assert_says(result, "so many cuts");
}

#[test]
fn the_cost_of_a_long_route() {
    // Only the route to customer 1 is within the gap. The first stage keeps a chain from there,
    // along which the second adds up more than 2⁶⁰. The heavy end puts all that in the first half.
    let size = 1030;
    let mut costs = vec![vec![1; size]; size];
    (costs[0][1], costs[1][0]) = (0, 0);
    let demands = [vec![0], vec![1; size - 2], vec![2000]].concat();
    let instance = Cvrp::from_matrix("chain", costs, demands, 4000, Fleet::Free).unwrap();
    let arcs = Some((1..size as u32).map(|head| [head - 1, head, 0, 0]).collect());
    let stage = Stage { customer_prices: vec![0; size - 1], arcs, ..idle_stage() };
    let (scale, stages) = ((1 << 50) - 1, vec![stage; 2]);
    let certificate = Certificate { bound: 1, scale, stages, ..routes::plain(&instance) };
    assert_says(
        routes::check(&instance, &certificate),
        "stage 1: the checker cannot hold the costs",
    );
}
