//! Depots, types of vehicle, open routes, prizes and batches, through the command.

mod common;

use std::fs;
use std::path::Path;

use colim::{Instance, Options, Rules};
use colim_testkit::{public_file, public_tests};
use common::{Folder, column, is_near};
use serde_json::{Value, json};

fn folder() -> Folder {
    Folder::with_samples("fleets")
}

#[test]
fn each_layout_is_solved_and_its_proofs_pass() {
    let folder = folder();
    for (file, problem, optimum) in [
        ("depots", "mdvrp", 24.0),
        ("types.txt", "hfvrp", 28.0),
        ("types.vrp", "hfvrp", 28.0),
        ("sites.vrp", "pcmdsdovrp", 107.0),
        ("team.txt", "top", 10.0),
        ("barred.vrp", "sdvrptw", 1056.0),
        ("two-routes.vrp", "ovrptw", 32.0),
        ("batch.pkl --index 1", "cvrp", 2.8),
        ("batch.npz --index 1", "ovrp", 2.0),
    ] {
        folder.assert_solved_with_proofs(file, problem, optimum);
    }
}

#[test]
fn a_fixed_cost_that_dwarfs_the_rest_is_priced_soon() {
    let folder = folder();
    let text = folder.read("barred.vrp").replace("1 1029\n2 10", "1 10\n2 1000000");
    folder.write(
        "dear.vrp",
        &text.replace("1 1\n2 0\nVEHICLES_ALLOWED", "1 0\n2 1\nVEHICLES_ALLOWED"),
    );
    let result = folder.json("solve dear.vrp --threads 1 --no-fixing");
    assert_eq!(
        [&result["status"], &result["upper_bound"]],
        [&json!("optimal"), &json!(1_000_086.0)]
    );
    assert!(result["rounds"].as_u64().unwrap() < 100, "{result}");
}

#[test]
fn a_result_names_the_vehicle_of_each_route_and_the_map_shows_each_depot() {
    let folder = folder();
    let result = folder.json("solve sites.vrp --solution s.sol --report r.html");
    assert_eq!(result["routes"], json!([[2], [3]]));
    assert_eq!(result["vehicles"], json!([{"depot": 0, "type": 0}, {"depot": 1, "type": 1}]));
    assert_eq!(folder.read("s.sol"), "Route #1: 2\nRoute #2:\nRoute #3: 3\nCost 107\n");
    // Two depots, on the map of the routes and on that of the flow.
    assert_eq!(folder.read("r.html").matches("width=\"26\" height=\"26\"").count(), 4);
    assert_eq!(folder.bound("kite.vrp")["vehicles"], Value::Null);
}

#[test]
fn a_wrong_solution_is_told_why() {
    let folder = folder();
    for (file, text, reason) in [
        ("sites.vrp", "Route #1: 3", "the vehicle of route 1 may not serve customer 3"),
        ("sites.vrp", "Route #1: 1", "route 1 visits 1, but the customers are 2 to 4"),
        ("sites.vrp", "Route #1 (type 7): 2", "the vehicle type 7, but the types are 0 to 1"),
        ("types.txt", "Route #1: 1 2\nRoute #2: 3", "route 1 carries 8, but the capacity is 4"),
        (
            "types.txt",
            "Route (type 1): 1 2\nRoute (type 1): 3",
            "type 1 has 2 routes, but may have 0 to 1",
        ),
        ("types.txt", "Route #4: 1 2", "customer 3 is not visited"),
        ("types.txt", "Route #4: 1 2\nRoute #1: 3\nCost 27", "the stated cost is 27"),
        ("depots", "24\n1 1 0 0 1 1 3\n2 1 0 0 2 2 4", "but the limit is 30"),
        ("team.txt", "Route #1: 1 2", "but the limit is 13"),
    ] {
        folder.write("s.sol", text);
        let run = folder.run(&format!("verify {file} s.sol"));
        assert!(
            run.code != Some(0) && run.stdout.contains(reason),
            "{text}: {}{}",
            run.stdout,
            run.stderr
        );
    }
    for text in ["Route #4: 1 2\nRoute #1: 3\nCost 28", "Route #4: 1 2\nRoute #2: 3\nCost: 2800"] {
        folder.write("s.sol", text);
        folder.succeed("verify types.txt s.sol");
    }
}

#[test]
fn a_plain_file_can_be_made_open() {
    let folder = folder();
    let open = folder.json("solve kite.vrp --problem open");
    assert_eq!([&open["problem"], &open["status"]], ["ovrp", "optimal"]);
    folder.write("open.vrp", &common::KITE.replace("CVRP", "OVRP"));
    assert_eq!(folder.json("solve open.vrp")["upper_bound"], open["upper_bound"]);
    assert!(open["upper_bound"].as_f64().unwrap() < 139.0);
    folder.write("four.vrp", &folder.read("open.vrp").replace("CAPACITY", "VEHICLES: 9\nCAPACITY"));
    let run = folder.run("solve four.vrp");
    assert!(run.stderr.contains("exactly 9 routes") && run.stdout.contains("infeasible"));
    assert_eq!(folder.json("solve four.vrp --max-vehicles 9")["status"], "optimal");
}

#[test]
fn what_is_lacking_or_in_doubt_is_refused_by_name() {
    let (folder, sites) = (folder(), include_str!("samples/fleets/sites.vrp"));
    for (text, cause) in [
        (
            sites.replace("EOF", "VEHICLES_RELOAD_DEPOT_SECTION\n1 1"),
            "VEHICLES_RELOAD_DEPOT_SECTION is not supported",
        ),
        (common::KITE.replace("CVRP", "SDVRP"), "split deliveries are not supported"),
        (format!("TYPE: OVRP\n{sites}"), "end at no depot"),
        (sites.replace("5 7", "5 0"), "REQUIRED_SECTION"),
        (sites.replace("3 2\nVEHICLES_END", "3 3\nVEHICLES_END"), "expected the id of a depot"),
        (sites.replace("VEHICLES: 3", "VEHICLES: 4"), "has 3 entries, but needs 4"),
        (include_str!("samples/fleets/depots").replacen('2', "1", 1), "layout for the PVRP"),
        (
            include_str!("samples/fleets/types.txt").replace("8 2 1.25 0 1\n", ""),
            "ends without a vehicle type",
        ),
    ] {
        folder.write("bad.txt", &text);
        folder.refuse("bound bad.txt", cause);
    }
    folder.refuse("bound types.txt --vehicles 2", "over several depots or types");
    folder.refuse("bound types.txt --objective fewest-routes", "beside several depots or types");
    folder.refuse("bound batch.pkl", "--index 0 to 1");
    folder.refuse("bound batch.npz --index 2", "an index from 0 to 1");
    folder.refuse("bound references.pkl --index 0", "holds solutions");
    folder.refuse("bound kite.vrp --index 1", "is no batch");
}

#[test]
fn a_pickle_is_never_run() {
    let folder = folder();
    fs::write(folder.path("run.pkl"), b"\x80\x02]cos\nmkdir\n(X\x04\0\0\0madetRa.").unwrap();
    folder.refuse("bound run.pkl", "entry 0 is not a tuple");
    assert!(!folder.path("made").exists());
    let nested = [&b"\x80\x04"[..], &[b']'; 300_000], &[b'a'; 299_999], b"."].concat();
    fs::write(folder.path("nested.pkl"), nested).unwrap();
    folder.refuse("bound nested.pkl", "too deep");
    fs::write(folder.path("op.pkl"), b"\x80\x02]((K\0K\0t(K\x01K\x01t(K\x01tK\x02ta.").unwrap();
    folder.refuse("bound op.pkl", "orienteering");
}

#[test]
fn a_batch_is_benched_in_parts_and_reported() {
    let folder = folder();
    let bench = "bench batch.pkl --solve --best-known references.pkl --resume --out t.csv";
    folder.succeed(&format!("{bench} --shard 2/2"));
    let resumed = folder.run(bench);
    assert!(resumed.stderr.contains("1 rows are kept, and 1 are to come"), "{}", resumed.stderr);
    let table = folder.read("t.csv");
    assert_eq!(column(&table, "instance"), ["batch-1", "batch-0"]);
    assert_eq!(column(&table, "index"), ["1", "0"]);
    // The references cost 2 and 3.2, and the optima are 2 and 2.8.
    let report = folder.succeed("report t.csv");
    assert!(report.contains("| batch | 2 | 2 | 2.40000 | 2 | 2.60000 | 7.1429 |"), "{report}");
    folder.write("v.csv", "batch,index,reference_cost,feasible\nbatch,0,2.5,yes\nbatch,1,1,no\n");
    assert_eq!(
        column(&folder.succeed("bench batch.npz --best-known v.csv"), "best_known"),
        ["2.5", ""]
    );
    assert!(is_near(&folder.json("verify batch.pkl references.pkl --index 1")["upper_bound"], 3.2));
    let files = column(&folder.succeed("bench . --time-limit 5"), "file");
    assert_eq!(files.len(), 12, "{files:?}");
}

#[test]
fn a_stored_certificate_of_version_4_passes() {
    let folder = folder();
    folder.write("c", include_str!("../../verify/tests/samples/fleet-v4.certificate"));
    folder.write("fleet.vrp", include_str!("../../verify/tests/samples/fleet.vrp"));
    let stored: Value = serde_json::from_str(&folder.read("c")).unwrap();
    assert!(stored["certificate_version"] == 4 && stored["splits"].is_array());
    let optimum = folder.json("solve fleet.vrp")["upper_bound"].clone();
    assert_eq!(folder.json("verify fleet.vrp c")["lower_bound"], optimum);
}

/// The solutions of these sets, each with the value that `values.csv` has for its instance.
fn every_public_solution_passes_at_its_value() {
    let (table, mut count) = (fs::read_to_string(public_file("variants/values.csv")).unwrap(), 0);
    // Its README tells why each of these is dearer, and why P-n55-k8 has too few routes.
    let dearer = [
        "X129-FSMFD",
        "X181-HD",
        "B-n50-k8",
        "A048-10f",
        "A048-16f",
        "A056-05f",
        "J4",
        "K1",
        "M4",
        "C1_4_1",
        "C2_4_1",
        "R1_2_1",
        "R1_4_1",
        "RC1_4_1",
        "CMT3X",
    ];
    for row in common::rows(&table) {
        if ["hfvrp/classic", "hfvrp/X-original", "top"].contains(&&*row["set"]) {
            continue;
        }
        let (file, name) = (public_file(&row["file"]), &row["instance"]);
        let instance = Instance::read(&file, &Rules::default()).unwrap();
        let folder = file.parent().unwrap();
        let entries =
            [folder, &folder.join("solutions")].map(fs::read_dir).into_iter().flatten().flatten();
        let beside = entries.map(|entry| entry.unwrap().path());
        let is_own = |path: &Path| {
            path.file_name().unwrap().to_string_lossy().starts_with(&format!("{name}."))
        };
        for proof in beside.filter(|path| *path != file && is_own(path)) {
            let verdict = colim::verify(&instance, &proof, &Options::default()).unwrap();
            assert_eq!(verdict.accepted, name != "P-n55-k8", "{name}: {:?}", verdict.reason);
            let excess = verdict
                .upper_bound
                .map_or(0.0, |cost| cost - row["best_known"].parse::<f64>().unwrap());
            assert!(
                if dearer.contains(&&**name) { excess > 0.0 } else { excess.abs() < 0.011 },
                "{name}: {excess}"
            );
            count += 1;
        }
    }
    assert_eq!(count, 5 + 28 + 63 + 62 + 57 + 6 + 40 + 14 + 18 + 105 + 32 + 12 + 25 + 98);
}

fn the_references_of_the_public_batches_have_their_values() {
    let folder = Folder::new();
    let values = common::rows(&fs::read_to_string(public_file("neural/values.csv")).unwrap());
    for (batch, references, infeasible) in [
        ("cvrp100_uniform.pkl", "hgs_cvrp100_uniform.pkl", None),
        ("vrptw50_uniform.pkl.xz", "hgs_vrptw50_uniform.pkl", Some("30 of its solutions")),
        ("routefinder_cvrp50.npz", "routefinder_cvrp50_sol_pyvrp.npz", None),
    ] {
        let [batch, references] =
            [batch, references].map(|name| public_file(&format!("neural/{name}")));
        let mut command = folder.command("bench --shard 1/200 --time-limit 0.2 --best-known");
        let output = command.args([references, batch]).output().unwrap();
        let [table, notes] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(
            infeasible.map_or(!notes.contains("not feasible"), |count| notes.contains(count)),
            "{notes}"
        );
        assert_eq!(common::rows(&table).len(), 5, "{notes}");
        for row in common::rows(&table).into_iter().filter(|row| !row["best_known"].is_empty()) {
            let stated = values
                .iter()
                .find(|own| format!("{}-{}", own["batch"], own["index"]) == row["instance"]);
            let [ours, theirs] = [&row["best_known"], &stated.unwrap()["reference_cost"]]
                .map(|cell| cell.parse::<f64>().unwrap());
            assert!((ours - theirs).abs() < 1e-6, "{row:?}");
        }
    }
}

public_tests!(
    every_public_solution_passes_at_its_value,
    the_references_of_the_public_batches_have_their_values
);
