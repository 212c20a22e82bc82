//! Runs the binary in a folder of its own.
#![allow(dead_code, reason = "each test file uses its own part")]

pub mod brute;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const KITE: &str = include_str!("../samples/kite.vrp");
pub const KITE_SOLUTION: &str = "Route #1: 1 2\nRoute #2: 3\nCost 139\n";

/// Starts with `kite.vrp` and `kite.sol` in it.
pub struct Folder(TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// A new one that also has the files of the folder `name` among the samples.
    pub fn with_samples(name: &str) -> Self {
        let (folder, samples) =
            (Self::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples"));
        for entry in fs::read_dir(format!("{samples}/{name}")).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
        }
        folder
    }

    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("kite.vrp", KITE);
        folder.write("kite.sol", KITE_SOLUTION);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_colim"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Run { code: output.status.code(), stdout, stderr }
    }

    /// Runs a command that must give a result, and returns its standard output.
    pub fn succeed(&self, arguments: &str) -> String {
        let run = self.run(arguments);
        assert_eq!(run.code, Some(0), "{arguments}: {}", run.stderr);
        run.stdout
    }

    /// Runs a command that must be refused with `cause`, before any result.
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.succeed(&format!("{arguments} --json"))).unwrap()
    }

    /// Solves `file`, checks its solution and its certificate, and resumes its checkpoint.
    pub fn assert_solved_with_proofs(&self, file: &str, problem: &str, optimum: f64) {
        let files = "--solution s.sol --certificate c --checkpoint tree --report r.html";
        let result = self.json(&format!("solve {file} {files}"));
        assert_eq!([&result["problem"], &result["status"]], [problem, "optimal"], "{file}");
        assert!(is_near(&result["solution_cost"], optimum), "{file}: {result}");
        let mut sides = ["upper_bound", "lower_bound"];
        sides.rotate_left(usize::from(problem == "top"));
        for (proof, side) in ["s.sol", "c"].into_iter().zip(sides) {
            assert!(
                is_near(&self.json(&format!("verify {file} {proof}"))[side], optimum),
                "{file} {proof}"
            );
        }
        let again = self.json(&format!("solve {file} --checkpoint tree --initial s.sol"));
        // The first of two steps has no checkpoint.
        let most_nodes = u64::from(problem == "pdptw");
        assert!(
            again["status"] == "optimal" && again["nodes"].as_u64() <= Some(most_nodes),
            "{again}"
        );
        std::fs::remove_file(self.path("tree")).unwrap();
    }

    pub fn refuse(&self, arguments: &str, cause: &str) {
        let run = self.run(arguments);
        assert_eq!((run.code, run.stdout.as_str()), (Some(2), ""), "{arguments}");
        assert!(run.stderr.contains(cause), "{arguments}: {}", run.stderr);
    }

    pub fn bound(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.succeed(&format!("bound --json --threads 1 {arguments}")))
            .unwrap()
    }
}

pub fn data_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data")
}

pub fn rows(csv: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

pub fn column(csv: &str, name: &str) -> Vec<String> {
    rows(csv).iter().map(|row| row[name].clone()).collect()
}

pub fn is_near(value: &Value, expected: f64) -> bool {
    (value.as_f64().unwrap() - expected).abs() < 1e-4
}
