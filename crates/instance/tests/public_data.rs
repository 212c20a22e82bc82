//! The public CVRP sets. `COLIM_DATA` names a folder with `best-known.csv` and the files it lists.

use std::collections::HashMap;
use std::path::PathBuf;

use colim_instance::{Cvrp, Fleet, Rules, SolutionFile, Warning};

/// Published solutions whose routes are wrong, although their stated cost is right.
const FAULTY: [&str; 4] = ["B-n50-k8", "B-n57-k7", "E-n30-k3", "XML100_1372_01"];
/// Its published solution is valid, but no longer the best known.
const OUTDATED: &str = "Leuven2";

#[test]
fn published_solutions_have_their_best_known_cost() {
    let Some(folder) = std::env::var_os("COLIM_DATA").map(PathBuf::from) else {
        eprintln!("skipped: COLIM_DATA is not set");
        return;
    };
    let mut table = csv::Reader::from_path(folder.join("best-known.csv")).unwrap();
    let rows = table.deserialize::<HashMap<String, String>>().map(Result::unwrap);
    let rows: Vec<_> = rows.filter(|row| row["problem"] == "cvrp").collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (name, path) = (row["instance"].as_str(), folder.join(&row["file"]));
        let cvrp = Cvrp::read(&path, &Rules::default()).unwrap();
        assert_eq!(cvrp.locations().to_string(), row["nodes"], "{name}");
        assert_eq!(cvrp.fleet(), row["vehicles"].parse().map_or(Fleet::Free, Fleet::Exactly));
        assert_eq!(cvrp.costs_are_exact(), row["distance_rule"] != "euclid_exact", "{name}");
        assert_eq!(cvrp.infeasibility(), None, "{name}");
        assert!(cvrp.warnings().iter().all(|w| *w == Warning::LengthLimitRelaxed), "{name}");

        let solution = SolutionFile::read(path.with_extension("sol")).unwrap();
        let best = if name == OUTDATED { solution.cost } else { row["best_known"].parse().ok() };
        let (checked, length) = (cvrp.check(&solution.routes), cvrp.length(&solution.routes));
        let tolerance =
            if cvrp.costs_are_exact() { 0.0 } else { half_last_digit(&row["best_known"]) };
        let is_right = checked.is_ok() && (length - best.unwrap()).abs() <= tolerance;
        assert_eq!(is_right, !FAULTY.contains(&name), "{name}: {checked:?}, {length}");
        if let Ok(ticks) = checked {
            let lost = length - ticks as f64 / cvrp.ticks_per_unit() as f64;
            assert!((0.0..0.01).contains(&lost), "{name} loses {lost} to ticks");
        }
    }
}

/// Some values have more digits than their authors computed, hence the floor.
fn half_last_digit(value: &str) -> f64 {
    let places = value.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    (0.5 / 10f64.powi(places as i32)).max(0.0003)
}
