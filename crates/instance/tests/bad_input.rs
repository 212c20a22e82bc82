//! Bad input is refused with its file, line and cause.

mod common;

use colim_instance::{Cvrp, Fleet, Rules};
use common::{CLEAN, edited, read, try_read, with_matrix, written};

macro_rules! refused {
    ($($name:ident: $bytes:expr => $place:literal, $cause:literal;)*) => {$(
        #[test]
        fn $name() {
            let message = try_read($bytes, Rules::default()).unwrap_err().to_string();
            assert!(message.starts_with(concat!("test.vrp", $place, ": ")), "{message}");
            assert!(message.contains($cause), "{message}");
        }
    )*};
}

refused! {
    empty: " \n" => "", "empty";
    compressed: b"BZh9\0\0\0" => ":1", "not a text file";
    damaged_gzip: b"\x1f\x8b\x08\0\0\0" => "", "gzip file is damaged";
    stray_nul: edited("CVRP", "CV\0RP") => ":2", "NUL byte";
    another_format: "3\n0 0\n" => ":1", "VRPLIB key";
    another_problem: edited(": CVRP", ": VRPB") => ":2", "VRPB is not supported";
    no_capacity: edited("CAPACITY : 10\n", "") => ":18", "without CAPACITY";
    zero_capacity: edited(": 10", ": 0") => ":5", "positive capacity";
    two_capacities: edited("EOF", "CAPACITY : 9") => ":19", "CAPACITY is given twice";
    only_a_depot: edited(": 4", ": 1") => ":3", "at least 2 locations";
    too_many_locations: edited(": 4", ": 4000000000") => ":3", "limit of 50000";
    too_large_a_matrix: with_matrix("LOWER_ROW", "1").replace(": 4", ": 5001") => ":3", "of 5000";
    dimension_too_high: edited(": 4", ": 5") => ":10", "node 5 is missing";
    dimension_too_low: edited(": 4", ": 3") => ":10", "a node id from 1 to 3";
    repeated_id: edited("3 5", "2 5") => ":14", "node 2 of DEMAND_SECTION is given twice";
    repeated_section: edited("EOF", "DEMAND_SECTION") => ":19", "given twice";
    short_row: edited("2 30 40", "2 30") => ":8", "a node id and 2 numbers";
    second_demand: edited("2 4\n", "2 4 1\n") => ":13", "a node id and 1 number";
    negative_demand: edited("3 5", "3 -5") => ":14", "not negative";
    nan_coordinate: edited("30 40", "NaN 40") => ":8", "finite";
    decimal_comma: edited("3 5", "3 5,5") => ":14", "decimal mark";

    too_far: edited("30 40", "1e14 40") => ":6", "exceeds the limit";
    demand_at_depot: edited("1 0\n2 4", "1 3\n2 4") => ":12", "0 at the depot";
    two_depots: edited("1\n-1", "1\n2\n-1") => ":18", "more than one depot";
    backhauls: edited("EOF", "BACKHAUL_SECTION\n2 -1") => ":19", "BACKHAUL_SECTION is not supported";
    time_windows: edited("EOF", "TIME_WINDOW_SECTION") => ":19", "node 1 is missing";
    no_time_windows: edited(": CVRP", ": VRPTW") => ":19", "without TIME_WINDOW_SECTION";

    unknown_rule: edited("EOF", "MAX_STOPS : 3") => ":19", "MAX_STOPS is not supported";
    unknown_switch: edited("EOF", "ROUND_TRIP : no") => ":19", "ROUND_TRIP is not supported";
    other_problem: edited("EOF", "PROBLEM_TYPE : OVRP") => ":19", "PROBLEM_TYPE is not supported";
    key_with_spaces: edited("EOF", "Number of vehicles: 2") => ":19", "may change the problem";
    two_fleets: edited("EOF", "VEHICLES 2\nSALESMEN 3") => ":20", "vehicles is given twice";
    name_against_fleet: edited("kite", "A-n4-k2\nVEHICLES 3") => ":2", "--vehicles";
    key_after_eof: edited("EOF", "EOF\nDISTANCE 90") => ":20", "after EOF";
    data_after_eof: edited("EOF", "EOF\n5 1 1") => ":20", "after EOF";
    unit_square: edited("30 40\n3 -10 27\n4 7 -5", ".3 .4\n3 .1 .9\n4 .7 .5") => ":3", "--rounding";
    other_id: edited("4 7 -5", "9 7 -5") => ":15", "one of the instance's nodes";
    fixed_costs: edited("EOF", "VEHICLES_FIXED_COST : 5") => ":19", "not supported";
    unknown_weights: edited("EUC_2D", "SPECIAL") => ":4", "weight types";
    matrix_and_metric: edited("EOF", "EDGE_WEIGHT_SECTION\n1") => ":19", "EXPLICIT";
    unknown_layout: with_matrix("SPIRAL", "1") => ":6", "matrix layout";
    short_matrix: with_matrix("LOWER_ROW", "1 2 3\n4 5") => ":9", "has 5 numbers";
    negative_distance: with_matrix("LOWER_ROW", "1 2 3\n4 -5 6") => ":9", "not negative";
}

#[test]
fn a_truncated_file_is_refused_unless_nothing_is_lost() {
    let whole = edited("4 6", "4 6.25");
    for end in 0..whole.len() {
        if let Ok(cvrp) = try_read(&whole[..end], Rules::default()) {
            assert_eq!(written(&cvrp), written(&read(&whole)), "cut at {end}");
        }
    }
}

#[test]
fn damaged_bytes_are_refused_or_give_a_sound_instance() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            bytes[rng.usize(..CLEAN.len())] = *rng.choice(b"019-.e:_ \n\xe9\xffA").unwrap();
        }
        match try_read(bytes, Rules::default()) {
            Ok(cvrp) => assert!(cvrp.capacity() > 0 && cvrp.cost(0, 1) >= 0),
            Err(error) => assert!(error.line.is_some(), "{error}"),
        }
    }
}

#[test]
fn a_missing_file_is_named() {
    let error = Cvrp::read("no-such.vrp", &Rules::default()).unwrap_err();
    assert!(error.to_string().starts_with("no-such.vrp: "));
}

#[test]
fn a_matrix_in_memory_is_checked() {
    let build = |costs, demands| Cvrp::from_matrix("m", costs, demands, 5, Fleet::Free);
    assert!(build(vec![vec![-1, 2], vec![3, -1]], vec![0, 1]).is_ok());
    assert!(build(vec![vec![0, -2], vec![3, 0]], vec![0, 1]).is_err());
    assert!(build(vec![vec![0, 2], vec![3]], vec![0, 1]).is_err());
    assert!(build(vec![vec![0, 2], vec![3, 0]], vec![1, 1]).is_err());
    assert!(build(vec![], vec![]).is_err());
}
