//! Long runs of `colim bench`: resuming, shards, and what a row records.

mod common;

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use common::{Folder, KITE, column, rows};

fn with_instances(count: usize) -> (Folder, Vec<String>) {
    let (folder, names) = (Folder::new(), Vec::from_iter((0..count).map(|n| format!("n{n:02}"))));
    names
        .iter()
        .for_each(|name| folder.write(&format!("set/{name}.vrp"), &KITE.replace("kite", name)));
    (folder, names)
}

fn sorted(mut names: Vec<String>) -> Vec<String> {
    names.sort();
    names
}

/// A named pipe that nobody writes holds the campaign up halfway.
#[test]
#[cfg(unix)]
fn a_campaign_that_is_killed_halfway_ends_with_one_row_an_instance() {
    let (folder, names) = with_instances(12);
    let (held, moved) = (folder.path("set/n06.vrp"), folder.path("moved"));
    std::fs::rename(&held, &moved).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(&held).status().unwrap().success());
    let mut first =
        folder.command("bench set --out table.csv").stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(first.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("[6/12]")));
    let pipe = std::fs::File::create(&held).unwrap();
    folder.refuse("bench set --out table.csv --resume", "another campaign is writing it");
    first.kill().and_then(|()| first.wait()).unwrap();
    drop(pipe);

    std::fs::rename(moved, held).unwrap();
    let before = folder.read("table.csv");
    assert_eq!(rows(&before).len(), 6);
    folder.succeed("bench ./set --out table.csv --resume --jobs 2");
    let after = folder.read("table.csv");
    assert!(after.starts_with(&before));
    assert_eq!(sorted(column(&after, "instance")), names);
}

/// The first instance is a named pipe, which holds the campaign up while its program is replaced.
#[test]
#[cfg(unix)]
fn a_campaign_outlives_its_program_file() {
    use std::io::Write;
    use std::process::Command;

    let folder = Folder::new();
    let (program, held) = (folder.path("colim"), folder.path("held.vrp"));
    // A copy made by this process could still be open in another test's child, and so be busy.
    let copy = Command::new("cp").arg(env!("CARGO_BIN_EXE_colim")).arg(&program).status();
    assert!(copy.unwrap().success());
    assert!(Command::new("mkfifo").arg(&held).status().unwrap().success());
    let mut campaign = Command::new(&program);
    campaign.args(["bench", "held.vrp", "kite.vrp"]).current_dir(folder.path(""));
    let campaign = campaign.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut pipe = std::fs::File::create(&held).unwrap();
    std::fs::remove_file(&program).unwrap();
    folder.write("colim", "half of another build");
    pipe.write_all(KITE.as_bytes()).unwrap();
    drop(pipe);
    let table = String::from_utf8(campaign.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(column(&table, "status"), ["optimal"; 2]);
}

/// Only the parent reads the best-known values, which are made large here.
#[test]
#[cfg(unix)]
fn the_peak_memory_is_that_of_the_run_alone() {
    let folder = Folder::new();
    let remark = "x".repeat(30 << 20);
    folder.write("known.csv", &format!("instance,best_known,remark\nkite,139,{remark}\n"));
    let [alone, beside] = ["", "--best-known known.csv"].map(|more| {
        let table = folder.succeed(&format!("bench kite.vrp --threads 1 {more}"));
        column(&table, "peak_memory_mb")[0].parse::<f64>().unwrap()
    });
    assert!(alone > 1.0 && (beside - alone).abs() < 10.0, "{alone} MB, and {beside} MB");
}

#[test]
fn a_row_that_is_cut_short_or_unfinished_is_run_again() {
    let (folder, names) = with_instances(3);
    folder.succeed("bench set --out table.csv");
    let whole = folder.read("table.csv");
    let damaged = [1, 3, 90].map(|lost| whole[..whole.len() - lost].to_owned());
    let unfinished = ["interrupted", "error"].map(|status| whole.replacen("optimal", status, 1));
    for table in damaged.iter().chain(&unfinished) {
        folder.write("table.csv", table);
        assert!(
            folder.run("bench set --out table.csv --resume").stderr.contains("2 rows are kept")
        );
        let table = folder.read("table.csv");
        assert_eq!(sorted(column(&table, "instance")), names);
        assert_eq!(column(&table, "status"), ["optimal"; 3]);
    }
}

#[test]
fn a_run_that_was_short_of_memory_is_repeated_with_more() {
    let folder = Folder::new();
    folder.succeed("bench kite.vrp --out table.csv --memory-limit 1");
    folder.write("table.csv", &folder.read("table.csv").replace("optimal", "memory_limit"));
    for (gigabytes, status) in [(1.1, "memory_limit"), (2.0, "optimal")] {
        folder.succeed(&format!(
            "bench kite.vrp --out table.csv --resume --memory-limit {gigabytes}"
        ));
        assert_eq!(column(&folder.read("table.csv"), "status"), [status]);
    }
}

#[test]
fn best_known_values_are_not_mixed() {
    let folder = Folder::new();
    let resume = "bench kite.vrp --out table.csv --resume --best-known known.csv";
    folder.write("known.csv", "instance,best_known\nkite,140.1\n");
    folder.succeed(resume);
    folder.succeed(resume);
    folder.write("known.csv", "instance,best_known\nkite,139\n");
    folder.refuse(resume, "has another best-known value for kite.vrp");
}

#[test]
#[cfg(unix)]
fn links_in_a_folder_are_followed() {
    let (folder, _) = with_instances(1);
    folder.write("other/kite.vrp", KITE);
    for (target, link) in [("../other", "more"), (".", "again"), ("nowhere", "z.vrp")] {
        std::os::unix::fs::symlink(target, folder.path("set").join(link)).unwrap();
    }
    let table = folder.run("bench set").stdout;
    assert_eq!(column(&table, "instance"), ["kite", "n00", "z"]);
    assert_eq!(column(&table, "status"), ["optimal", "optimal", "error"]);
}

#[test]
fn rows_are_not_lost_or_mixed_by_mistake() {
    let folder = Folder::new();
    folder.succeed("bench kite.vrp --out table.csv --time-limit 5");
    let table = folder.read("table.csv");
    folder.refuse("bench kite.vrp --out table.csv --time-limit 5", "--resume");
    folder
        .refuse("bench kite.vrp --out table.csv --resume", "has rows for \"bound --time-limit 5\"");
    folder.refuse("bench kite.vrp --out kite.sol --resume", "cannot be resumed");
    folder.succeed("bench kite.vrp --out table.csv --resume --time-limit 5.0 --seed 1 --threads 1");
    assert_eq!(folder.read("table.csv"), table);
    folder.succeed("bench kite.vrp --out table.csv --overwrite --vehicles 3");
    assert_eq!(column(&folder.read("table.csv"), "lower_bound"), ["176.0"]);
}

#[test]
fn shards_share_the_instances() {
    let (folder, names) = with_instances(7);
    let shard =
        |number| column(&folder.succeed(&format!("bench set --shard {number}/3")), "instance");
    assert_eq!(shard(2), ["n01", "n04"]);
    assert_eq!(sorted((1..=3).flat_map(shard).collect()), names);
    folder.refuse("bench set --shard 0/3", "I from 1 to N");
}

#[test]
fn a_row_records_how_it_was_made() {
    let table = Folder::new().succeed("bench kite.vrp --no-fixing --solve --threads 2 --cuts none");
    let row = &rows(&table)[0];
    assert_eq!(row["settings"], "solve --time-limit 60 --cuts none --no-fixing");
    assert_eq!([&row["colim_version"], &row["threads"]], [env!("CARGO_PKG_VERSION"), "2"]);
    let number = |name: &str| row[name].parse::<f64>().unwrap();
    assert!(number("cores") >= 1.0 && number("memory_gb") > 0.0);
    assert!(number("seconds_to_5_percent") <= number("seconds_to_0_1_percent"));
    assert!(number("seconds_to_0_1_percent") <= number("seconds_to_close"));
    assert!(number("seconds_to_close") <= number("seconds"));
}

#[test]
fn a_shell_can_complete_the_options() {
    assert!(Folder::new().succeed("completions bash").contains("--best-known-as-upper-bound"));
}
