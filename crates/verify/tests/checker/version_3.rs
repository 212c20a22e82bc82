//! Certificates for one tour. Never edit a sample.

use colim_instance::{Rules, Sequence};
use colim_verify::{Branch, Certificate, Cut, Rejection, Relaxation, sequence};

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
