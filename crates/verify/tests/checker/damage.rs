//! Certificates that break the rules of the format.

use colim_verify::{Certificate, Cut, Rejection, Relaxation, Stage};

use crate::common::{assert_says, idle_stage};
use crate::{routes, tours};

/// Unchanged, the stage passes and falls short.
pub fn check_routes(change: impl FnOnce(&mut Certificate)) -> Result<(), Rejection> {
    let (instance, stages) = (routes::equidistant(4), vec![idle_stage()]);
    let mut certificate = Certificate { bound: 40, stages, ..routes::plain(&instance) };
    change(&mut certificate);
    routes::check(&instance, &certificate)
}

/// Unchanged, it passes.
pub fn check_tour(change: impl FnOnce(&mut Certificate)) -> Result<(), Rejection> {
    let (instance, bare) = tours::equidistant();
    let mut certificate = Certificate { bound: 30, stages: vec![idle_stage()], ..bare };
    change(&mut certificate);
    tours::check(&instance, &certificate)
}

fn routes_with(memory: Vec<Vec<[usize; 2]>>, load_unit: u64) -> Relaxation {
    Relaxation::Routes { timed: false, departure: 0, load_unit, second_resource: false, memory }
}

#[test]
fn the_undamaged_certificates() {
    assert_eq!(check_routes(|_| ()), Err(Rejection::FallsShort));
    assert_eq!(check_tour(|_| ()), Ok(()));
}

#[test]
fn a_relaxation() {
    let of_routes = |relaxation| check_routes(|c| c.relaxation = relaxation);
    let of_tour = |relaxation| check_tour(|c| c.relaxation = relaxation);
    let tours_with = |memory| Relaxation::Tours { memory };
    assert_says(of_routes(tours_with(vec![vec![]; 3])), "of another problem");
    assert_says(of_routes(routes_with(vec![vec![]; 2], 1)), "needs one memory");
    assert_says(of_routes(routes_with(vec![vec![]; 3], 0)), "unit of load is zero");
    assert_says(of_tour(routes_with(vec![vec![]; 3], 1)), "of another problem");
    assert_says(of_tour(tours_with(vec![vec![]; 4])), "needs one memory");
    assert_says(of_tour(tours_with(vec![vec![4]; 3])), "a memory has no location");

    let instance = routes::equidistant(4).with_windows(&[[0, 50]; 4], &[0; 4]).unwrap();
    let relaxation = routes_with(vec![vec![]; 3], 1);
    let untimed = Certificate { bound: 40, relaxation, ..routes::plain(&instance) };
    assert_says(routes::check(&instance, &untimed), "the load must be the time");
}

#[test]
fn prices() {
    assert_says(check_routes(|c| c.scale = 0), "scale is not positive");
    assert_says(check_tour(|c| c.scale = -1), "scale is not positive");
    assert_says(check_routes(|c| c.stages[0].customer_prices.push(40)), "needs one price");
    let of_cuts = |prices: &[(usize, i64)]| {
        check_routes(|certificate| {
            certificate.cuts.push(Cut::Capacity { set: vec![1], entries: 1 });
            certificate.stages[0].cut_prices = prices.to_vec();
        })
    };
    assert_says(of_cuts(&[(1, 0)]), "a price is for no cut");
    assert_says(of_cuts(&[(0, -1)]), "a cut has a negative price");
    assert_says(of_cuts(&[(0, 0), (0, 0)]), "a cut has two prices");
}

#[test]
fn subtour_cuts() {
    let subtour =
        |set: &[usize], witness| Cut::Subtour { set: set.to_vec(), witness, memory: vec![] };
    let capacity = Cut::Capacity { set: vec![1], entries: 1 };
    for cut in [subtour(&[1, 2], 3), subtour(&[0, 1], 1), subtour(&[1, 1], 1), capacity] {
        assert_says(check_tour(|c| c.cuts.push(cut)), "cut 0 is not valid");
    }
}

#[test]
fn arcs_and_routes() {
    let all = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]].map(|[a, b]| [a, b, 0, 0]);
    let with = |arcs: &[[u32; 4]], routes| {
        let arcs = Some([&all, arcs].concat());
        check_routes(|c| c.stages[0] = Stage { arcs, routes, ..idle_stage() })
    };
    assert_eq!(with(&[], None), Err(Rejection::FallsShort));
    assert_says(with(&[[1, 1, 0, 0]], None), "an arc has no ends");
    assert_says(with(&[[1, 4, 0, 0]], None), "an arc has no ends");
    assert_says(with(&[[1, 2, 0, 4]], None), "an arc has too much load");
    assert_says(with(&[[1, 0, 1, 0]], None), "a depot arc has a load");
    assert_says(with(&[[2, 1, 0, 0]], None), "an arc is listed twice");
    for route in [vec![1, 2, 1], vec![0, 1], vec![4]] {
        assert_says(with(&[], Some(vec![route])), "a listed route repeats a customer, or has");
    }
}
