//! Time windows and limits on the length of a route, from the command line.

mod common;

use common::{Folder, KITE, column, data_folder};

fn with_sample(change: impl Fn(String) -> String) -> Folder {
    let folder = Folder::new();
    let text = std::fs::read_to_string(data_folder().join("W-n41.txt")).unwrap();
    folder.write("windows/W-n41.txt", &change(text));
    folder
}

#[test]
fn a_solomon_file_is_found_and_solved_under_its_conventions() {
    let table = with_sample(|text| text).succeed("bench windows --solve --threads 1");
    let cells =
        ["problem", "status", "fleet", "rounding"].map(|name| column(&table, name).concat());
    assert_eq!(cells, ["vrptw", "optimal", "at most 15", "trunc1"]);
}

#[test]
fn a_customer_out_of_reach_is_named() {
    let folder = with_sample(|text| text + "41 50 80 1 0 29 10\n");
    let run = folder.run("bound windows/W-n41.txt");
    assert_eq!(run.code, Some(3));
    assert!(run.stdout.contains("customer 41 cannot be reached before 30, but is due by 29"));
}

#[test]
fn a_limit_on_the_length_raises_the_bound_without_a_warning() {
    let folder = Folder::new();
    for (limit, optimum) in [(131, 139.0), (130, 168.0)] {
        folder.write("limited.vrp", &format!("DISTANCE: {limit}\nSERVICE_TIME: 5\n{KITE}"));
        assert_eq!(folder.bound("limited.vrp")["lower_bound"], optimum);
        assert!(!folder.run("bound limited.vrp").stderr.contains("warning"));
    }
}
