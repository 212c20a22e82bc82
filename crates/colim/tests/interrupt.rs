//! Ctrl-C keeps what has been found.
#![cfg(unix)]

mod common;

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use common::{Folder, column};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

/// Interrupts a command at the first line of its standard error that `is_cue`.
fn interrupt(arguments: &str, is_cue: fn(&str) -> bool) -> String {
    let folder = Folder::new();
    let hard = folder.succeed("generate cvrp --customers 300 --route-length 15");
    // The unknown key makes a warning, which shows that the run has begun.
    folder.write("a.vrp", &format!("UNKNOWN : 1\n{hard}"));
    folder.write("b.vrp", &hard);
    let mut command = folder.command(arguments);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| is_cue(&line.unwrap())));
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn bound_keeps_its_bound() {
    let has_bound = |row: &str| {
        row.split_whitespace().nth(2).is_some_and(|lower| lower.parse().unwrap_or(0.0) > 0.0)
    };
    let json = interrupt("bound b.vrp --json --threads 1", has_bound);
    let result: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(result["status"], "interrupted");
    assert!(result["lower_bound"].as_f64().unwrap() > 0.0);
}

#[test]
fn bench_writes_the_running_instance_and_starts_no_other() {
    let table = interrupt("bench a.vrp b.vrp --threads 1", |line| line.contains("UNKNOWN"));
    assert_eq!(column(&table, "status"), ["interrupted"]);
}
