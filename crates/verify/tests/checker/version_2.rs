//! Certificates with branches. Never edit a sample.

use colim_instance::{Cvrp, Rules, Tspd};
use colim_verify::{Branch, Certificate, Count, Rejection, cvrp, tspd};

use crate::common::{assert_says, text};

type Change<'a> = &'a dyn Fn(&mut Certificate);

fn changed(sample: &str, change: Change) -> Certificate {
    let mut certificate = Certificate::parse(sample).unwrap();
    assert_eq!(certificate.to_text(), sample);
    change(&mut certificate);
    certificate
}

fn routes(change: Change) -> Result<(), Rejection> {
    let instance = Cvrp::parse(&text(include_str!("../samples/branched.vrp")), &Rules::default());
    let certificate = changed(include_str!("../samples/branched-v2.certificate"), change);
    cvrp::certificate(&instance.unwrap(), &certificate, &|| Ok(()))
}

fn tour(change: Change) -> Result<(), Rejection> {
    let instance = Tspd::parse(&text(include_str!("../samples/tour.txt")), &Rules::default());
    let certificate = changed(include_str!("../samples/tour-v2.certificate"), change);
    tspd::certificate(&instance.unwrap(), &certificate, &|| Ok(()))
}

fn leaf(certificate: &mut Certificate) -> &mut Branch {
    &mut certificate.splits.last_mut().unwrap().at_most
}

#[test]
fn the_samples_prove_their_bound_and_no_more() {
    for check in [routes, tour] {
        assert_eq!(check(&|_| ()), Ok(()));
    }
    assert!(routes(&|certificate| certificate.bound += 1).is_err());
    // That run has ended a few ticks short of its tour.
    assert!(tour(&|certificate| certificate.bound += 100).is_err());
}

#[test]
fn a_dropped_leaf() {
    for check in [routes, tour] {
        assert_says(check(&|c| leaf(c).stages.clear()), "at most: the multipliers do not add up");
    }
    assert_says(routes(&|c| _ = c.splits.pop()), "leads to no split of its own");
}

#[test]
fn a_case_that_is_left_out() {
    for check in [routes, tour] {
        assert_says(check(&|c| c.splits[0].at_least.limit += 1), "leave a case out");
        assert_says(check(&|c| c.splits[0].at_most.limit = -1), "out of range");
        assert_says(
            check(&|c| c.splits[0].count = Count::Entries(vec![0])),
            "not in this instance",
        );
    }
    assert_says(routes(&|c| c.splits[0].count = Count::Flights(1)), "not in this instance");
    let border = |limits: [i64; 2]| {
        tour(&|c| {
            c.splits[0].count = Count::Border(vec![1]);
            [c.splits[0].at_most.limit, c.splits[0].at_least.limit] = limits;
        })
    };
    assert_says(border([1, 3]), "leave a case out");
    assert!(!matches!(border([2, 4]), Err(Rejection::InvalidSplit { .. })));
}

#[test]
fn a_leaf_that_is_closed_too_early() {
    assert_says(routes(&|c| c.splits.clear()), "the multipliers do not add up");
    // The prices of the other side rest on its own row.
    let swap = |c: &mut Certificate| {
        let split = c.splits.last_mut().unwrap();
        split.at_most.stages.clone_from(&split.at_least.stages);
    };
    assert_says(routes(&swap), "at most");
    let unpriced =
        |c: &mut Certificate| leaf(c).stages.iter_mut().for_each(|s| s.branch_prices.clear());
    assert_says(routes(&unpriced), "at most");
}

#[test]
fn splits_that_are_no_tree() {
    assert_says(routes(&|c| leaf(c).split = Some(0)), "no split of its own");
    assert_says(routes(&|c| c.splits.push(c.splits[0].clone())), "no earlier branch leads to it");
}

#[test]
fn prices_that_no_branch_has() {
    for check in [routes, tour] {
        assert_says(check(&|c| leaf(c).stages[0].branch_prices.push(0)), "for no branch");
        assert_says(check(&|c| leaf(c).stages[0].branch_prices[0] = -1), "negative price");
        assert_says(check(&|c| leaf(c).memory.push([0, 1, 1])), "has no customer");
    }
}
