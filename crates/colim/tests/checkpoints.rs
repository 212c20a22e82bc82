//! `solve --checkpoint`, `split` and `merge`.

mod common;

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use common::Folder;
use serde_json::Value;

/// Settings under which the tree has many nodes.
const WEAK: &str = "solve tree.vrp --cuts none --no-fixing";

/// It has the instance, and a checkpoint of version 1 with several open nodes. Never edit that.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("tree.vrp", include_str!("samples/tree.vrp"));
    fs::write(folder.path("tree"), include_bytes!("samples/tree-v1.checkpoint")).unwrap();
    folder
}

fn json(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.succeed(&format!("{arguments} --json"))).unwrap()
}

fn optimum(folder: &Folder) -> f64 {
    let result = json(folder, "solve tree.vrp");
    assert_eq!(result["status"], "optimal");
    result["lower_bound"].as_f64().unwrap()
}

/// Finishes the tree in the file `name`, which must prove the optimum to the checker.
fn assert_ends_well(folder: &Folder, name: &str) {
    let result = json(folder, &format!("solve tree.vrp --checkpoint {name} --certificate proof"));
    let optimum = Value::from(optimum(folder));
    assert_eq!((&result["status"], &result["lower_bound"]), (&"optimal".into(), &optimum));
    assert_eq!(json(folder, "verify tree.vrp proof")["lower_bound"], optimum);
}

#[test]
fn version_1_opens_whole() {
    let folder = folder();
    let stored =
        json(&folder, "solve tree.vrp --checkpoint tree --time-limit 0 --certificate proof");
    assert_eq!(
        (&stored["lower_bound"], &stored["solution_cost"]),
        (&6690.0.into(), &6831.0.into())
    );
    assert_eq!(json(&folder, "verify tree.vrp proof")["lower_bound"], stored["lower_bound"]);
    assert_ends_well(&folder, "tree");
}

#[test]
fn a_run_that_is_killed_goes_on() {
    let folder = folder();
    let bound =
        || json(&folder, "solve tree.vrp --checkpoint own --time-limit 0")["lower_bound"].as_f64();
    let mut command = folder.command(&format!("{WEAK} --checkpoint own --certificate proof"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !folder.path("own").exists() {
        assert!(child.try_wait().unwrap().is_none_or(|status| status.success()));
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(bound() <= Some(optimum(&folder)));
    assert_ends_well(&folder, "own");
}

#[test]
fn parts_of_parts_are_merged() {
    let (folder, lower) = (folder(), |result: Value| result["lower_bound"].as_f64().unwrap());
    let optimum = optimum(&folder);
    folder.succeed("split tree --parts 4 --out parts");
    folder.succeed("split parts/2 --parts 2 --out halves");
    for part in ["parts/1", "halves/1", "halves/2", "parts/3", "parts/4"] {
        let result =
            json(&folder, &format!("solve tree.vrp --checkpoint {part} --certificate proof"));
        assert!(result["reason"].as_str().unwrap().contains("merge"), "{result}");
        assert_eq!(lower(json(&folder, "verify tree.vrp proof")), lower(result.clone()));
        assert!(lower(result) < optimum);
    }
    folder.refuse("merge parts/1 parts/3 parts/4 --out tree", "part 2 of 4 is missing");
    folder.refuse("merge parts/1 parts/2 parts/3 parts/3 --out tree", "is part 3, and so is");
    folder.refuse("merge parts/1 halves/2 parts/3 parts/4 --out tree", "another split");
    folder.refuse("merge tree --out other", "no part of a split");
    folder.refuse("split tree --parts 2 --out parts", "may hold work that is not merged");
    folder.succeed("merge halves/2 halves/1 --out parts/2");
    let facts = folder.succeed("merge parts/1 parts/2 parts/3 parts/4 --out tree");
    assert!(facts.ends_with("open nodes        0\n"), "{facts}");
    assert_ends_well(&folder, "tree");
}

#[test]
fn a_checkpoint_that_does_not_fit_is_refused_and_kept() {
    let folder = folder();
    let bytes = fs::read(folder.path("tree")).unwrap();
    folder.refuse("solve kite.vrp --checkpoint tree", "the checkpoint is for the instance");
    folder.refuse("solve tree.vrp --checkpoint tree --max-vehicles 20", "is for the rule");
    folder.refuse("solve tree.vrp --checkpoint tree --rounding none", "is for the rounding");
    folder.refuse("solve tree.vrp --checkpoint tree --upper-bound 683", "has proved");
    folder.refuse("bound tree.vrp --checkpoint tree", "only `solve`");
    folder.refuse("solve tree.vrp --checkpoint kite.vrp", "is not a checkpoint");
    folder.refuse("solve tree.vrp --checkpoint tree --trace tree", "would overwrite");
    assert_eq!(fs::read(folder.path("tree")).unwrap(), bytes);

    fs::write(folder.path("cut"), &bytes[..bytes.len() - 1]).unwrap();
    folder.refuse("solve tree.vrp --checkpoint cut", "damaged or cut short");
    folder.write("later", "colim checkpoint 2 anything\n");
    folder.refuse("split later --parts 2 --out parts", "has version \"2\"");

    folder.succeed(&format!("{WEAK} --checkpoint plain --time-limit 1"));
    folder.refuse("solve tree.vrp --checkpoint plain --certificate proof", "begun without");
}

#[test]
fn an_upper_bound_that_is_too_low_stays_with_the_tree() {
    let folder = folder();
    let claim = optimum(&folder) - 1.0;
    folder.succeed(&format!("solve tree.vrp --checkpoint tree --upper-bound {claim}"));
    let result = json(&folder, "solve tree.vrp --checkpoint tree");
    assert_eq!((&result["status"], &result["lower_bound"]), (&"converged".into(), &claim.into()));
    assert!(result["reason"].as_str().unwrap().contains("earlier run"), "{result}");
}
