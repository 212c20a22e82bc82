//! `colim bound`.

mod common;

use common::{Folder, KITE, KITE_SOLUTION, column};
use serde_json::{Value, json};

fn number(result: &Value, field: &str) -> f64 {
    result[field].as_f64().unwrap()
}

#[test]
fn a_solution_is_proved_optimal_and_written() {
    let folder = Folder::new();
    let result = folder.bound("kite.vrp --initial kite.sol --solution best.sol");
    assert_eq!((&result["status"], &result["routes"]), (&json!("optimal"), &json!([[1, 2], [3]])));
    assert_eq!(["lower_bound", "upper_bound"].map(|field| number(&result, field)), [139.0; 2]);
    assert_eq!(folder.read("best.sol"), KITE_SOLUTION);
}

#[test]
fn the_result_goes_to_stdout_and_progress_to_stderr() {
    let run = Folder::new().run("bound kite.vrp --threads 1");
    for line in ["fleet             free", "rounding          nearest", "lower bound       139"] {
        assert!(run.stdout.lines().any(|printed| printed == line), "{}", run.stdout);
    }
    assert!(run.stderr.contains("conflicts") && !run.stdout.contains("conflicts"));
}

#[test]
fn the_rules_change_the_bound_and_are_stated() {
    let folder = Folder::new();
    for (options, field, rule, optimum) in [
        ("--vehicles 3", "fleet", "exactly 3", 176.0),
        ("--max-vehicles 3", "fleet", "at most 3", 139.0),
        ("--rounding trunc1", "rounding", "trunc1", 137.9),
    ] {
        let result = folder.bound(&format!("kite.vrp {options}"));
        assert_eq!((&result[field], number(&result, "lower_bound")), (&json!(rule), optimum));
    }
}

#[test]
fn unrounded_bounds_enclose_the_true_cost() {
    let result = Folder::new().bound("kite.vrp --rounding none --initial kite.sol");
    let optimum = 50.0 + 1769f64.sqrt() + 829f64.sqrt() + 2.0 * 74f64.sqrt();
    assert!((number(&result, "upper_bound") - optimum).abs() < 1e-12);
    assert!((optimum - 1e-4..=optimum).contains(&number(&result, "lower_bound")));
}

#[test]
fn every_method_gives_a_valid_bound() {
    let folder = Folder::new();
    for options in [
        "--flow path-lp --relaxation q1 --no-refine --no-fixing --cuts none",
        "--flow arc-lp --relaxation exact",
        "--flow subgradient --time-limit 1",
        "--flow lagrangian --relaxation ng2 --seed 7 --time-limit 1",
    ] {
        let result = folder.bound(&format!("kite.vrp {options}"));
        let (relaxed, lower) =
            (number(&result, "relaxation_bound"), number(&result, "lower_bound"));
        assert!(0.0 <= relaxed && relaxed <= lower && lower <= 139.0, "{options}: {result}");
    }
}

#[test]
fn a_wrong_upper_bound_caps_the_bound_and_proves_nothing() {
    for value in [100.0, 138.5] {
        let result =
            Folder::new().bound(&format!("kite.vrp --initial kite.sol --upper-bound {value}"));
        assert_eq!(["lower_bound", "upper_bound"].map(|field| number(&result, field)), [value; 2]);
        assert_eq!(result["status"], "converged");
    }
}

#[test]
fn a_limit_is_a_result() {
    let folder = Folder::new();
    folder.succeed("generate cvrp --out large.vrp");
    assert_eq!(folder.bound("large.vrp --time-limit 0")["status"], "time_limit");
    assert_eq!(folder.bound("large.vrp --memory-limit 0.001")["status"], "memory_limit");
}

#[test]
fn an_infeasible_instance_names_why() {
    let run = Folder::new().run("bound kite.vrp --vehicles 1 --json");
    let result: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &result["status"]), (Some(3), &json!("infeasible")));
    assert_eq!(result["lower_bound"], Value::Null);
    assert!(run.stderr.contains("needs 2 vehicles"));
}

#[test]
fn the_trace_rises_to_the_result() {
    let folder = Folder::new();
    folder.succeed("generate cvrp --customers 20 --out small.vrp");
    let result = folder.bound("small.vrp --time-limit 0.5 --trace trace.csv");
    let bounds = column(&folder.read("trace.csv"), "lower_bound");
    let bounds: Vec<f64> = bounds.iter().map(|bound| bound.parse().unwrap()).collect();
    assert!(bounds.is_sorted());
    assert_eq!(bounds.last(), Some(&number(&result, "lower_bound")));
}

#[test]
fn bad_input_and_usage_are_refused() {
    let folder = Folder::new();
    folder.write("bad.vrp", &KITE.replace("3 5", "3 -5"));
    folder.write("bad.sol", "Route #1: 1 2");
    for (arguments, cause) in [
        ("bad.vrp", "bad.vrp:15: expected a demand"),
        ("none.vrp", "none.vrp"),
        ("kite.vrp --initial bad.sol", "bad.sol: not a solution of this instance: customer 3"),
        ("kite.vrp --time-limit -1", "not negative"),
        ("kite.vrp --upper-bound nan", "finite"),
        ("kite.vrp --threads 0", "--threads"),
        ("kite.vrp --vehicles 2 --max-vehicles 3", "cannot be used with"),
        ("kite.vrp --relaxation q0", "N from 1"),
        ("kite.vrp --cuts gomory", "capacity,comb"),
        ("kite.vrp --trace nowhere/trace.csv", "folder does not exist"),
        ("kite.vrp --solution .", "is a folder"),
        ("kite.vrp --solution ./kite.vrp", "would overwrite"),
        ("kite.vrp --solution out --trace out", "would overwrite"),
    ] {
        folder.refuse(&format!("bound {arguments}"), cause);
    }
    assert_eq!(folder.read("kite.vrp"), KITE);
}

#[test]
fn a_closed_pipe_loses_no_file() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command("bound kite.vrp --initial kite.sol --solution best.sol");
    let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
    assert_eq!((status.code(), folder.read("best.sol").as_str()), (Some(0), KITE_SOLUTION));
}
