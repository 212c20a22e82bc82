//! Scripts that read version 1 of a format keep working.
//!
//! Never edit a sample. A change that breaks these tests needs a new version and a new sample.

mod common;

use common::{Folder, rows};
use serde_json::{Map, Value};

/// These depend on the machine or on how the solver gets there, so only their type is compared.
const VARYING: [&str; 7] =
    ["seconds", "peak_memory_mb", "relaxation_bound", "rounds", "arcs", "conflicts", "cuts"];
/// These depend on whether the solver finds a solution of its own.
const OPTIONAL: [&str; 2] = ["status", "solution_cost"];

fn assert_extends(table: &str, sample: &str) {
    assert!(table.starts_with(sample.lines().next().unwrap()), "{table}");
    let last = rows(table).pop().unwrap();
    for (name, value) in rows(sample).pop().unwrap() {
        if VARYING.contains(&name.as_str()) {
            assert!(last[&name].parse::<f64>().is_ok(), "{name}");
        } else if !OPTIONAL.contains(&name.as_str()) {
            assert_eq!(last[&name], value, "{name}");
        }
    }
}

#[test]
#[cfg_attr(not(unix), ignore = "peak memory is measured on Unix only")]
fn table_and_trace() {
    let folder = Folder::new();
    folder.write("best.csv", "instance,best_known\nkite,139\n");
    let options = "--best-known best.csv --best-known-as-upper-bound --traces . --threads 1";
    let table = folder.succeed(&format!("bench kite.vrp {options}"));
    assert_extends(&table, include_str!("samples/table-v1.csv"));
    assert_extends(&folder.read("kite.csv"), include_str!("samples/trace-v1.csv"));
}

#[test]
fn json() {
    let result = Folder::new().bound("kite.vrp --initial kite.sol");
    let sample: Map<String, Value> =
        serde_json::from_str(include_str!("samples/result-v1.json")).unwrap();
    for (name, value) in sample {
        if VARYING.contains(&name.as_str()) {
            assert!(result[&name].is_number(), "{name}");
        } else {
            assert_eq!(result.get(&name), Some(&value), "{name}");
        }
    }
}
