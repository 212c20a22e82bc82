//! Certificates on edges and on operations. Never edit a sample.

use colim_instance::{Rules, Sequence, Tspd};
use colim_verify::{Branch, Certificate, Cut, Rejection, Relaxation, Stage, sequence, tspd};

use crate::common::{assert_says, text};

type Change<'a> = &'a dyn Fn(&mut Certificate);

fn check([instance, sample]: [&str; 2], change: Change) -> Result<(), Rejection> {
    let instance = Sequence::parse(&text(instance), &Rules::default()).unwrap();
    let mut certificate = Certificate::parse(sample).unwrap();
    assert_eq!(certificate.to_text(), sample);
    change(&mut certificate);
    sequence::certificate(&instance, &certificate, &|| Ok(()))
}

const CITIES: [&str; 2] =
    [include_str!("../samples/cities.tsp"), include_str!("../samples/cities-v3.certificate")];
const ORDER: [&str; 2] =
    [include_str!("../samples/order.sop"), include_str!("../samples/order-v3.certificate")];

#[test]
fn the_samples_prove_their_bound_and_no_more() {
    for sample in [CITIES, ORDER] {
        assert_eq!(check(sample, &|_| ()), Ok(()));
        assert!(check(sample, &|certificate| certificate.bound += 1).is_err());
    }
}

#[test]
fn a_tree_must_close_every_case() {
    for sample in [CITIES, ORDER] {
        assert_says(check(sample, &|own| own.splits.clear()), "do not add up");
        assert_says(check(sample, &|own| own.splits[0].at_least.limit = 2), "leave a case out");
        let drop_leaf =
            |own: &mut Certificate| own.splits.last_mut().unwrap().at_most = Branch::default();
        assert_says(check(sample, &drop_leaf), "do not add up");
    }
}

#[test]
fn a_stronger_cut_is_named() {
    let strengthen = |certificate: &mut Certificate| {
        for cut in &mut certificate.cuts {
            match cut {
                Cut::Comb { entries, .. } => *entries += 1,
                Cut::Precedence { segments } => segments.push(segments[0].clone()),
                _ => {}
            }
        }
    };
    assert_says(check(CITIES, &strengthen), "call for other entries");
    assert_says(check(ORDER, &strengthen), "before the one before it has ended");
}

#[test]
fn it_is_for_one_instance_and_its_directions() {
    assert_says(
        check([&ORDER[0].replacen("\n-1 0 ", "\n-1 0 1", 1), ORDER[1]], &|_| ()),
        "the instance",
    );
    let undirected = |own: &mut Certificate| own.relaxation = Relaxation::Edges { directed: false };
    assert_says(check(ORDER, &undirected), "have a direction");
    assert_says(check(ORDER, &|own| own.stages[0].entry_prices.clear()), "needs its prices");
    assert_says(check(ORDER, &|own| own.stages[0].route_price = i64::MAX), "cannot hold");
}

fn check_operations(change: Change) -> Result<(), Rejection> {
    let instance = text(include_str!("../samples/operations.txt"));
    let instance = Tspd::parse(&instance, &Rules::default()).unwrap();
    let sample = include_str!("../samples/operations-v3.certificate");
    let mut certificate = Certificate::parse(sample).unwrap();
    assert_eq!(certificate.to_text(), sample);
    change(&mut certificate);
    tspd::certificate(&instance, &certificate, &|| Ok(()))
}

/// Applies `change` to the stage of the last leaf.
fn check_leaf(change: &dyn Fn(&mut Stage)) -> Result<(), Rejection> {
    check_operations(&|own| change(&mut own.splits.last_mut().unwrap().at_least.stages[0]))
}

#[test]
fn the_sample_on_operations_proves_its_bound_and_no_more() {
    assert_eq!(check_operations(&|_| ()), Ok(()));
    assert_says(check_operations(&|own| own.bound += 1), "do not add up");
    assert_says(check_operations(&|own| own.splits.clear()), "do not add up");
    // Without their memory, the cuts pay for a truck that only passes through.
    let forget = |own: &mut Certificate| {
        for cut in &mut own.cuts {
            if let Cut::Subtour { memory, .. } = cut {
                memory.clear();
            }
        }
    };
    assert_says(check_operations(&forget), "lower reduced cost than is claimed");
}

#[test]
fn prices_on_operations_must_be_in_range() {
    assert_says(check_leaf(&|stage| stage.route_price = 1), "wrong sign");
    assert_says(check_leaf(&|stage| stage.flight_prices[0] = -1), "out of range");
    assert_says(check_leaf(&|stage| stage.flight_prices.clear()), "one price for its flight");
    let remember_witness = |own: &mut Certificate| {
        if let Cut::Subtour { witness, memory, .. } = &mut own.cuts[0] {
            memory.push(*witness);
        }
    };
    assert_says(check_operations(&remember_witness), "other than its witness");
}
