//! Backhauls, pickups, requests, durations and release times, through the command.

mod common;

use std::fs;

use common::Folder;
use serde_json::{Value, json};

fn folder() -> Folder {
    Folder::with_samples("pickups")
}

/// Writes `changed.txt`, which is `file` with one piece of text replaced.
fn change(folder: &Folder, file: &str, [from, to]: [&str; 2]) {
    assert!(folder.read(file).contains(from), "{file} lacks {from}");
    folder.write("changed.txt", &folder.read(file).replacen(from, to, 1));
}

#[test]
fn each_layout_is_solved_and_its_proofs_pass() {
    let folder = folder();
    for (file, problem, optimum) in [
        ("backhauls.vrpb", "vrpb", 160.0),
        ("column.vrpb", "vrpb", 160.0),
        ("both.vrpspd", "vrpspd", 160.0),
        ("shift.vrp", "vrptw", 80.0),
        ("li-lim.txt", "pdptw", 120.0),
        ("li-lim.txt --objective cost", "pdptw", 80.0),
        ("ropke-cordeau.txt", "pdptw", 10_120.0),
    ] {
        folder.assert_solved_with_proofs(file, problem, optimum);
    }
    // The folder also has the kite.
    assert_eq!(folder.succeed("bench . --solve").matches(",optimal,").count(), 6 + 1);
}

#[test]
fn each_rule_changes_the_optimum() {
    let folder = folder();
    for (file, replaced, optimum) in [
        ("backhauls.vrpb", ["VRPB", "VRPSPD"], 140),
        ("backhauls.vrpb", ["CAPACITY", "VEHICLES: 2\nCAPACITY"], 180),
        ("backhauls.vrpb", ["3 -1", "2 3 4 -1\nBACKHAULS_ALONE: YES"], 180),
        ("both.vrpspd", ["CAPACITY: 8", "CAPACITY: 10"], 140),
        ("shift.vrp", ["260", "259"], 140),
        ("shift.vrp", ["3 80", "3 81"], 140),
        ("li-lim.txt", ["5 10 1", "5 9 1"], 80),
    ] {
        change(&folder, file, replaced);
        let result = folder.json("solve changed.txt");
        assert_eq!(result["status"], "optimal", "{replaced:?}");
        assert!(common::is_near(&result["upper_bound"], optimum.into()), "{replaced:?}: {result}");
    }
    change(&folder, "backhauls.vrpb", ["3 -1", "2 3 4 -1"]);
    assert!(folder.run("solve changed.txt").stdout.contains("infeasible"));
}

#[test]
fn a_wrong_solution_is_told_why() {
    let folder = folder();
    change(&folder, "shift.vrp", ["260", "259"]);
    for (file, text, reason) in [
        ("backhauls.vrpb", "Route #1: 1 2 3", "delivers to customer 3 after a backhaul"),
        ("backhauls.vrpb", "Route #1: 1 3\nRoute #2: 2", "route 2 has nothing but backhauls"),
        ("both.vrpspd", "Route #1: 1 2 3", "carries 10, but the capacity is 8"),
        ("li-lim.txt", "Route #1: 1 4\nRoute #2: 3 2", "the pickup 3 and then its delivery 4"),
        ("changed.txt", "Route #1: 1 2", "lasts 260 at least, waiting included"),
    ] {
        folder.write("s.sol", text);
        let run = folder.run(&format!("verify {file} s.sol"));
        assert!(run.code != Some(0) && run.stdout.contains(reason), "{text}: {}", run.stdout);
    }
}

#[test]
fn what_is_lacking_or_in_doubt_is_refused_by_name() {
    let folder = folder();
    for (file, replaced, cause) in [
        ("backhauls.vrpb", ["VRPB", "CVRP"], "give the TYPE VRPB or VRPSPD"),
        ("backhauls.vrpb", ["3 -1", "1 -1"], "changed.txt:17: expected the id of a customer"),
        ("backhauls.vrpb", ["3 -1", "1 0\n2 5\n3 0\n4 0"], "has a demand and a pickup"),
        ("both.vrpspd", ["3 0 0 10000000", "3 0 5 90"], "let the TYPE end in TW"),
        ("both.vrpspd", ["1 0 0 10000000", "1 0 0 150"], "let the TYPE end in TW"),
        ("shift.vrp", ["RELEASE_TIME_SECTION\n1 0", "RELEASE_TIME_SECTION\n1 9"], "0 at a depot"),
        ("li-lim.txt", ["220 0 1 0", "220 0 3 0"], "who names this one in turn"),
        ("li-lim.txt", ["-5 200", "-4 200"], "changed.txt:4: expected -5"),
        ("li-lim.txt", ["5 10 1", "5 10 2"], "a speed other than 1"),
        ("ropke-cordeau.txt", ["10 1000", "10 90"], "a limit on the ride time"),
        ("ropke-cordeau.txt", ["2 2", "2 3"], "ends without a node"),
    ] {
        change(&folder, file, replaced);
        folder.refuse("bound changed.txt", cause);
    }
    change(&folder, "backhauls.vrpb", ["3 -1", "1 0\n2 0\n3 1\n4 0"]);
    change(&folder, "changed.txt", ["VRPB", "VRPMB"]);
    folder.refuse("bound changed.txt", "has a demand and a pickup");
    folder.refuse("bound li-lim.txt --upper-bound 120", "a cost is no upper bound");
}

#[test]
fn a_number_of_routes_that_is_not_proved_is_not_called_optimal() {
    let folder = folder();
    folder.write("two.sol", "Route #1: 1 2\nRoute #2: 3 4");
    let result = folder.json("solve li-lim.txt --initial two.sol --time-limit 0");
    assert_eq!(result["status"], "time_limit");
    assert!(result["reason"].as_str().unwrap().contains("has 2 routes"), "{result}");
    assert!(common::is_near(
        &folder.json("solve li-lim.txt --initial two.sol")["upper_bound"],
        120.0
    ));
}

#[test]
fn customers_at_one_place_do_not_stall_the_run() {
    let folder = folder();
    let rows = "0 10 82 0 0 500 0\n1 52 15 0 178 334 0\n2 52 15 0 18 113 0\n";
    folder.write("twins.txt", &format!("twins\nVEHICLE\nNUMBER CAPACITY\n3 10\nCUSTOMER\n{rows}"));
    let result = folder.json("solve twins.txt --objective fewest-routes --time-limit 30");
    assert_eq!(result["status"], "optimal");
}

#[test]
fn a_stored_certificate_of_version_5_passes_and_its_steps_cannot_be_forged() {
    let folder = folder();
    let text = include_str!("../../verify/tests/samples/two-steps-v5.certificate");
    folder.write("c", text);
    assert!(common::is_near(&folder.json("verify li-lim.txt c")["lower_bound"], 120.0));
    assert_ne!(folder.run("verify li-lim.txt c --objective cost").code, Some(0));
    for (pointer, value) in [
        ("/bound", json!(120_000_001)),
        ("/relaxation/in_two_steps/routes/bound", json!(2)),
        ("/relaxation/in_two_steps/cost/least", json!(2)),
        ("/relaxation/in_two_steps/cost/solution", json!([[1, 2, 3, 4]])),
        ("/relaxation/in_two_steps/cost/solution", json!([[1, 2], [3, 4]])),
        ("/relaxation/in_two_steps/cost", Value::Null),
    ] {
        let mut forged: Value = serde_json::from_str(text).unwrap();
        *forged.pointer_mut(pointer).unwrap() = value;
        fs::write(folder.path("c"), forged.to_string()).unwrap();
        assert_ne!(folder.run("verify li-lim.txt c").code, Some(0), "{pointer}");
    }
}
