//! `colim solve`.

mod common;

use common::{Folder, column, data_folder};
use serde_json::Value;

/// Settings under which `bound` leaves a gap.
const WEAK: &str = "G-n31-s1.vrp --cuts capacity --no-fixing --threads 1";

fn folder() -> Folder {
    let folder = Folder::new();
    for name in ["G-n31-s1.vrp", "G-n201-s3.vrp"] {
        std::fs::copy(data_folder().join(name), folder.path(name)).unwrap();
    }
    folder
}

fn run(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.succeed(&format!("{arguments} --json"))).unwrap()
}

#[test]
fn branches_close_the_gap_that_a_bound_leaves() {
    let folder = folder();
    let optimum = folder.bound("G-n31-s1.vrp")["upper_bound"].as_f64().unwrap();
    assert!(run(&folder, &format!("bound {WEAK}"))["lower_bound"].as_f64().unwrap() < optimum);
    let result = run(&folder, &format!("solve {WEAK} --solution best.sol --trace trace.csv"));
    assert_eq!((&result["status"], &result["lower_bound"]), (&"optimal".into(), &optimum.into()));
    assert!(result["nodes"].as_u64().unwrap() > 1);
    folder.succeed("verify G-n31-s1.vrp best.sol");
    let bounds = column(&folder.read("trace.csv"), "lower_bound");
    assert!(bounds.iter().map(|bound| bound.parse::<f64>().unwrap()).is_sorted());

    let result = run(&folder, &format!("solve {WEAK} --upper-bound {}", optimum - 1.0));
    assert_eq!(result["status"], "converged");
    assert_eq!(result["lower_bound"], optimum - 1.0);
    assert_eq!(column(&folder.succeed(&format!("bench --solve {WEAK}")), "status"), ["optimal"]);
}

#[test]
fn a_limit_leaves_the_bound_of_all_branches_and_the_best_solution() {
    let result = run(&folder(), "solve G-n201-s3.vrp --cuts none --time-limit 2");
    assert_eq!(result["status"], "time_limit");
    assert!(result["lower_bound"].as_f64() < result["solution_cost"].as_f64());
    assert!(result["routes"].is_array());
}

#[test]
fn unrounded_costs_are_solved_to_the_tick() {
    let result = run(&folder(), "solve G-n31-s1.vrp --rounding none --cuts none --threads 1");
    assert_eq!(result["status"], "optimal");
}
