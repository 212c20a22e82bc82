//! `colim verify`, and the certificates that `colim bound` writes for it.

mod common;

use colim_testkit::public_file;
use common::{Folder, data_folder, rows};
use serde_json::{Value, json};

fn verdict(folder: &Folder, arguments: &str) -> (Option<i32>, Value) {
    let run = folder.run(&format!("verify --json {arguments}"));
    (run.code, serde_json::from_str(&run.stdout).unwrap())
}

fn assert_rejects(folder: &Folder, arguments: &str, words: &str) {
    let (code, verdict) = verdict(folder, arguments);
    assert_eq!((code, &verdict["accepted"]), (Some(1), &json!(false)), "{verdict}");
    assert!(verdict["reason"].as_str().unwrap().contains(words), "{verdict}");
    assert!(verdict["lower_bound"].is_null() && verdict["upper_bound"].is_null());
}

#[test]
fn a_solution_passes_or_has_its_fault_named() {
    let folder = Folder::new();
    assert_eq!(verdict(&folder, "kite.vrp kite.sol").1["upper_bound"], 139.0);
    assert!(folder.succeed("verify kite.vrp kite.sol").contains("solution          accepted"));
    assert_rejects(&folder, "kite.vrp kite.sol --vehicles 3", "the fleet rule is exactly 3");
    for (text, words) in [
        ("Route #1: 1 2 3", "route 1 carries 15"),
        ("Route #1: 1 2", "customer 3 is not visited"),
        ("Route #1: 1 2\nRoute #2: 3\nCost 138", "the stated cost is 138, but it costs 139"),
        ("Route #1: 1 2\nRoute #2: 3\nCost 139.4", "the stated cost is 139.4"),
    ] {
        folder.write("bad.sol", text);
        assert_rejects(&folder, "kite.vrp bad.sol", words);
    }
    folder.write("bad.sol", "Route #1: 1 x");
    folder.refuse("verify kite.vrp bad.sol", "bad.sol:1");
    folder.refuse("verify kite.vrp none.sol", "none.sol");
}

#[test]
fn a_certificate_proves_the_bound_that_was_reported() {
    let folder = Folder::new();
    for name in ["G-n31-s1.vrp", "G-n201-s3.vrp", "W-n41.txt", "D-n30-r2-s1.txt"] {
        std::fs::copy(data_folder().join(name), folder.path(name)).unwrap();
    }
    for (instance, options) in [
        ("G-n31-s1.vrp", "--solution best"),
        ("G-n31-s1.vrp --rounding none --max-vehicles 6", "--flow path-lp"),
        ("G-n31-s1.vrp", "--upper-bound 4000"),
        ("G-n31-s1.vrp", "--relaxation q1 --no-refine --cuts none"),
        ("G-n201-s3.vrp", "--time-limit 0"),
        ("G-n201-s3.vrp", "--time-limit 1"),
        ("W-n41.txt", "--solution best"),
        ("W-n41.txt --rounding none", ""),
        ("D-n30-r2-s1.txt", "--time-limit 0"),
        ("D-n30-r2-s1.txt", "--solution best"),
    ] {
        let result = folder.bound(&format!("{instance} {options} --certificate proof"));
        let (code, checked) = verdict(&folder, &format!("{instance} proof"));
        assert_eq!((code, &checked["lower_bound"]), (Some(0), &result["lower_bound"]), "{checked}");
        if options.contains("best") {
            assert_eq!(
                verdict(&folder, &format!("{instance} best")).1["upper_bound"],
                result["upper_bound"]
            );
        }
    }
}

#[test]
fn a_spoilt_certificate_is_rejected() {
    let folder = Folder::new();
    folder.bound("kite.vrp --certificate proof");
    let text = folder.read("proof");
    assert_rejects(&folder, "kite.vrp proof --vehicles 2", "the rule \"free\"");
    folder.write("proof", &text.replace("\"bound\":139", "\"bound\":140"));
    assert_eq!(verdict(&folder, "kite.vrp proof").0, Some(1));
    folder.write("proof", &text[..text.len() / 2]);
    assert_rejects(&folder, "kite.vrp proof", "damaged: EOF");
}

#[test]
fn what_has_no_certificate_is_refused_before_the_run() {
    let folder = Folder::new();

    folder.refuse("bound kite.vrp --certificate proof --flow arc-lp", "needs a factored diagram");
    folder.refuse("bound kite.vrp --certificate kite.vrp", "would overwrite");
    folder.succeed("generate tspd --locations 129 --out large.txt");
    folder.refuse("bound large.txt --relaxation ng5 --certificate proof", "at most 128 locations");
    assert!(!folder.path("proof").exists());
}

colim_testkit::public_tests!(the_public_solutions_pass_but_for_four);

fn the_public_solutions_pass_but_for_four() {
    let (mut accepted, mut rejected) = (0, Vec::new());
    for row in rows(&std::fs::read_to_string(public_file("best-known.csv")).unwrap()) {
        let file = public_file(&row["file"]);
        let solution = match row["problem"].as_str() {
            "cvrp" | "vrptw" => file.with_extension("sol"),
            "tspd" => file.with_file_name(format!("solutions/{}-DP.txt", row["instance"])),
            _ => continue,
        };
        if solution.exists() {
            let instance = colim::Instance::read(&file, &colim::Rules::default()).unwrap();
            match colim::verify(&instance, &solution, &colim::Options::default()).unwrap().reason {
                Some(reason) => rejected.push(format!("{}: {reason}", row["instance"])),
                None => accepted += 1,
            }
        }
    }
    let faults = [
        "B-n50-k8: route 3 visits customer 2, who was visited before",
        "B-n57-k7: the stated cost is 1153, but it costs 1155",
        "E-n30-k3: the stated cost is 534, but it costs 537",
        "XML100_1372_01: customer 100 is not visited",
    ];
    assert_eq!((accepted, rejected), (293 + 196 + 520, faults.map(String::from).to_vec()));
}

/// With this one price changed, the last search of the checker has to try nearly every tour.
#[test]
fn a_check_that_reaches_its_limit_does_not_pass() {
    let folder = Folder::new();
    let certificate = include_str!("../../verify/tests/samples/tour-v1.certificate");
    folder.write("tour.txt", include_str!("../../verify/tests/samples/tour.txt"));
    folder.write("proof", &certificate.replace("167100]", "8590101692]"));
    let run = folder.run("verify tour.txt proof --time-limit 0.2");
    assert_eq!(run.code, Some(1));
    assert!(run.stdout.contains("has reached its time limit"), "{}", run.stdout);
}
