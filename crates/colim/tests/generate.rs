//! `colim generate`, and the instances in `data/`.

mod common;

use std::fs;

use common::{Folder, data_folder};

#[test]
fn the_documented_commands_reproduce_the_data_folder() {
    let folder = Folder::new();
    fs::create_dir(folder.path("data")).unwrap();
    let readme = fs::read_to_string(data_folder().join("README.md")).unwrap();
    for command in readme.lines().filter_map(|line| line.strip_prefix("colim ")) {
        folder.succeed(command);
    }
    let files = fs::read_dir(data_folder()).unwrap().map(|entry| entry.unwrap().file_name());
    let is_generated = |name: &String| name.starts_with(['D', 'G']);
    let files: Vec<_> =
        files.map(|name| name.into_string().unwrap()).filter(is_generated).collect();
    assert!(!files.is_empty());
    for name in files {
        let committed = fs::read_to_string(data_folder().join(&name)).unwrap();
        assert_eq!(folder.read(&format!("data/{name}")), committed, "{name}");
    }
}

#[test]
fn the_comment_reproduces_its_file() {
    let folder = Folder::new();
    let text = folder.succeed("generate cvrp --customers 9 --demands quadrant --route-length 2.5");
    let command = text.lines().find_map(|line| line.strip_prefix("COMMENT : colim ")).unwrap();
    assert_eq!(folder.succeed(command), text);
}

#[test]
fn two_centres_are_apart_and_dense() {
    let folder = Folder::new();
    let text = folder.succeed("generate tspd --locations 400 --placement double-center");
    let command = text.lines().next().unwrap().trim_matches(['/', '*', ' ']);
    assert_eq!(folder.succeed(command.strip_prefix("colim ").unwrap()), text);
    let point = |line: &str| [0, 1].map(|axis| line.split(' ').nth(axis).unwrap().parse().unwrap());
    let points: Vec<[f64; 2]> = text.lines().rev().take(400).map(point).collect();
    for centre in [0.0, 2000.0] {
        // Half are at each centre, and 68% of those within one standard deviation.
        let near = points.iter().filter(|[x, y]| (x - centre).hypot(*y) < 500.0).count();
        assert!((110..165).contains(&near), "{near}");
    }
}

#[test]
fn impossible_sizes_are_refused() {
    Folder::new().refuse("generate cvrp --customers 0", "at least one customer");
    Folder::new().refuse("generate cvrp --customers 50000", "limit of 49999");
}
