//! The samples pass, and each way to spoil them is named.
//!
//! Never edit a sample: users' certificates of version 1 must pass in every release.

use colim_instance::{Cvrp, DroneRules, Fleet, Rounding, Rules, Tspd};
use colim_verify::{Certificate, Cut, Rejection, cvrp, tspd};

use crate::common::{assert_says, text};

const ROUTES: &str = include_str!("../samples/routes.vrp");
const ROUTES_CERTIFICATE: &str = include_str!("../samples/routes-v1.certificate");
const TOUR: &str = include_str!("../samples/tour.txt");
const TOUR_CERTIFICATE: &str = include_str!("../samples/tour-v1.certificate");

fn rules(change: impl FnOnce(&mut Rules)) -> Rules {
    let mut rules = Rules::default();
    change(&mut rules);
    rules
}

fn check_routes(change: impl FnOnce(&mut Certificate)) -> Result<(), Rejection> {
    let mut certificate = Certificate::parse(ROUTES_CERTIFICATE).unwrap();
    change(&mut certificate);
    cvrp::certificate(
        &Cvrp::parse(&text(ROUTES), &Rules::default()).unwrap(),
        &certificate,
        &|| Ok(()),
    )
}

fn check_tour(change: impl FnOnce(&mut Certificate)) -> Result<(), Rejection> {
    let mut certificate = Certificate::parse(TOUR_CERTIFICATE).unwrap();
    change(&mut certificate);
    tspd::certificate(&Tspd::parse(&text(TOUR), &Rules::default()).unwrap(), &certificate, &|| {
        Ok(())
    })
}

#[test]
fn version_1_passes() {
    assert_eq!(check_routes(|certificate| assert_eq!(certificate.bound, 4449)), Ok(()));
    assert_eq!(check_tour(|_| ()), Ok(()));
}

#[test]
fn version_1_is_written_as_it_was_read() {
    for sample in [ROUTES_CERTIFICATE, TOUR_CERTIFICATE] {
        assert_eq!(Certificate::parse(sample).unwrap().to_text(), sample);
    }
}

#[test]
fn a_raised_bound() {
    // Both bounds are optima.
    assert!(check_routes(|certificate| certificate.bound += 1).is_err());
    assert!(check_routes(|certificate| certificate.bound = i64::MAX).is_err());
    assert_says(check_tour(|certificate| certificate.bound += 1), "ticks is below the bound");
}

#[test]
fn an_altered_multiplier() {
    let by_ticks = |stage: usize, ticks: i64| {
        check_routes(|c| c.stages[stage].customer_prices[2] += ticks * c.scale)
    };
    assert_says(by_ticks(0, 100), "stage 0: a route through customer");
    assert_says(by_ticks(2, 5), "stage 2: a route through customer");
    assert_eq!(by_ticks(2, -5), Err(Rejection::FallsShort));
    assert_says(check_routes(|c| c.stages[0].cut_prices[0].1 = -1), "a cut has a negative price");
    assert_says(check_routes(|c| c.stages[0].cut_prices.push((0, 0))), "a cut has two prices");
    assert_says(check_routes(|c| c.stages[0].route_price = i64::MIN), "cannot hold such prices");
}

#[test]
fn an_invalid_cut() {
    for number in 0..Certificate::parse(ROUTES_CERTIFICATE).unwrap().cuts.len() {
        let result = check_routes(|certificate| match &mut certificate.cuts[number] {
            Cut::Capacity { entries, .. } | Cut::Comb { entries, .. } => *entries += 1,
            Cut::RankOne { limit, .. } => *limit -= 1,
            Cut::Subtour { .. } | Cut::Precedence { .. } | Cut::Weighted { .. } => unreachable!(),
        });
        assert_says(result, &format!("cut {number} is not valid: its right-hand side"));
    }
}

#[test]
fn a_wrongly_fixed_arc() {
    let with_arcs = |change: fn(&mut Vec<[u32; 4]>)| {
        check_routes(|certificate| change(certificate.stages[0].arcs.as_mut().unwrap()))
    };
    assert_says(with_arcs(|arcs| arcs.retain(|arc| arc[..2] != [2, 11])), "from 2 to 11 is fixed");
    assert_says(with_arcs(|arcs| arcs.retain(|arc| arc[..2] != [0, 16])), "from 0 to 16 is fixed");
    let heavier = |arcs: &mut Vec<[u32; 4]>| {
        arcs.iter_mut().filter(|arc| arc[..2] == [2, 11]).for_each(|arc| arc[2] += 1);
    };
    assert_says(with_arcs(heavier), "from 2 to 11 is fixed");
}

#[test]
fn a_route_left_off_the_list() {
    let result = check_routes(|certificate| {
        certificate.stages[0]
            .routes
            .as_mut()
            .unwrap()
            .retain(|route| route[..] != [2, 11, 12, 6, 5, 16]);
    });
    assert_says(result, "the list lacks the route");
}

#[test]
fn another_instance_or_other_rules() {
    let certificate = Certificate::parse(ROUTES_CERTIFICATE).unwrap();
    let check = |file: &str, rules: Rules| {
        cvrp::certificate(&Cvrp::parse(&text(file), &rules).unwrap(), &certificate, &|| Ok(()))
    };
    let roomier = ROUTES.replace("CAPACITY : 50", "CAPACITY : 51");
    assert_says(check(&roomier, Rules::default()), "is for the instance");
    assert_says(check(ROUTES, rules(|r| r.fleet = Some(Fleet::Exactly(3)))), "the rule \"free\"");
    assert_says(check(ROUTES, rules(|r| r.rounding = Some(Rounding::None))), "the rounding");
    assert_eq!(
        check(&ROUTES.replace("G-n19", "renamed").replace('\n', "\r\n"), Rules::default()),
        Ok(())
    );

    let tour = Tspd::parse(&text(TOUR), &rules(|r| r.drone = Some(DroneRules::Revisits))).unwrap();
    assert_says(tspd::certificate(&tour, &certificate, &|| Ok(())), "the problem");
    let certificate = Certificate::parse(TOUR_CERTIFICATE).unwrap();
    assert_says(tspd::certificate(&tour, &certificate, &|| Ok(())), "the rule \"loops\"");
}

#[test]
fn a_truncated_file() {
    let whole = ROUTES_CERTIFICATE.trim_end();
    for end in (0..whole.len()).rev().step_by(97) {
        assert!(matches!(Certificate::parse(&whole[..end]), Err(Rejection::Damaged(_))), "{end}");
    }
    assert_eq!(
        check_routes(|certificate| certificate.stages.truncate(2)),
        Err(Rejection::FallsShort)
    );
}

#[test]
fn a_later_version() {
    let later = r#"{"certificate_version": 6, "anything": []}"#;
    assert_eq!(Certificate::parse(later), Err(Rejection::UnknownVersion(6)));
}
