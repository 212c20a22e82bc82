//! `colim report`. Its page is tested in a browser, by `scripts/tests/test_pages.py`.

mod common;

use common::{Folder, column};

const HEADER: &str =
    "instance,file,status,lower_bound,gap_percent,gap_to_best_known_percent,seconds,settings\n";

fn with_tables(tables: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    tables.iter().for_each(|(name, rows)| folder.write(name, &format!("{HEADER}{rows}")));
    folder
}

#[track_caller]
fn assert_has(text: &str, lines: &[&str]) {
    lines.iter().for_each(|&line| assert!(text.lines().any(|own| own == line), "{line}\n{text}"));
}

#[test]
fn shards_are_merged_and_summed_by_set() {
    let folder = with_tables(&[
        ("1.csv", "A-n5-k1,a.vrp,optimal,9,0,,1,bound\nc,CMT/c.vrp,time_limit,8,9,3,60,bound\n"),
        ("2.csv", "A-n6-k1,b.vrp,time_limit,7,2,,4,bound\nd,CMT/d.vrp,error,,,,,bound\n"),
    ]);
    let expected = [
        "| A | 2 | 2 | 1 | 1.000 | 2.000 | 2.50 |",
        "| CMT | 2 | 1 | 0 | 3.000 | 3.000 | 60.00 |",
        "| All | 4 | 3 | 1 | 1.667 | 3.000 | 21.67 |",
    ];
    assert_has(&folder.succeed("report 1.csv 2.csv ./1.csv"), &expected);
    folder.succeed("report 1.csv 2.csv --out all.csv");
    assert_has(&folder.succeed("report all.csv"), &expected);
}

#[test]
fn configurations_are_compared_on_the_instances_that_all_have() {
    let folder = with_tables(&[
        (
            "1.csv",
            "a,a,optimal,9,0,,1,bound\nb,b,converged,8,4,,4,bound\nc,c,optimal,1,0,,9,bound\n",
        ),
        ("2.csv", "a,a,optimal,9,0,,2,bound --no-fixing\nb,b,converged,9,2,,8,bound --no-fixing\n"),
        ("3.csv", "a,a,optimal,9,0,,3,bound\n"),
    ]);
    let expected = [
        "| default | 2 | 2 | 1 | 2.000 | 4.000 | 2.50 | 2.00 | 1 |",
        "| --no-fixing | 2 | 2 | 1 | 1.000 | 2.000 | 5.00 | 4.00 | 2 |",
    ];
    assert_has(&folder.succeed("report 1.csv 2.csv"), &expected);
    let repeated = folder.succeed("report 1.csv 3.csv");
    assert_has(&repeated, &["| 3.csv | 1 | 1 | 1 | 0.000 | 0.000 | 3.00 | 3.00 | 1 |"]);
}

#[test]
fn threads_tell_configurations_apart_only_if_they_share_an_instance() {
    let folder = Folder::new();
    for (instance, threads) in [("a", 1), ("b", 2), ("b", 1), ("a", 2)] {
        let table =
            format!("instance,lower_bound,settings,threads\n{instance},9,bound,{threads}\n");
        folder.write(&format!("{instance}{threads}.csv"), &table);
    }
    assert_has(
        &folder.succeed("report a1.csv b2.csv"),
        &["| bound --threads 1 or 2 | not recorded |"],
    );
    assert_has(
        &folder.succeed("report a1.csv b2.csv b1.csv a2.csv"),
        &["| --threads 1 | other | 2 | 0 | 0 | - | - | - |"],
    );
}

#[test]
fn a_bound_beyond_the_best_known_value_is_pointed_out() {
    let folder = Folder::new();
    folder
        .write("t.csv", "instance,lower_bound,best_known,gap_to_best_known_percent\na,9,8,-12.5\n");
    assert!(folder.run("report t.csv").stderr.contains("a: the bound is beyond the best-known 8"));
}

#[test]
fn names_stay_text_in_every_format() {
    let folder =
        with_tables(&[("t.csv", "'=1+1,a,optimal,9,-2,,1,\n<i>|a_1&\\b%,b,optimal,9,0,,1,\n")]);
    folder.succeed("report t.csv --out r.csv --out r.md --out r.tex --out r.html");
    assert_eq!(column(&folder.read("r.csv"), "instance")[0], "'=1+1");
    assert_eq!(column(&folder.read("r.csv"), "gap_percent")[0], "-2");
    for (file, name) in [
        ("r.md", r"| &lt;i>\|a\_1&amp;\\b% |"),
        ("r.tex", r"& \textless{}i\textgreater{}\textbar{}a\_1\&\textbackslash{}b\% &"),
        ("r.html", r">&lt;i&gt;|a_1&amp;\b%<"),
        ("r.html", ">=1+1<"),
    ] {
        assert!(folder.read(file).contains(name), "{}", folder.read(file));
    }
}

#[test]
fn a_fleet_of_one_is_shown_where_it_could_be_larger() {
    let folder = Folder::new();
    for (problem, is_shown) in [("cvrp", true), ("pdptw", true), ("top", true), ("pdtsp", false)] {
        let table = format!("instance,lower_bound,problem,fleet\na,9,{problem},exactly 1\n");
        folder.write("t.csv", &table);
        let report = folder.succeed("report t.csv");
        assert_eq!(report.contains("fleet exactly 1"), is_shown, "{report}");
    }
}

#[test]
fn a_table_of_version_1_opens() {
    let folder = Folder::new();
    folder.write("old.csv", include_str!("samples/table-v1.csv"));
    let row = "| other | kite | cvrp, fleet free, rounding nearest | best known | optimal | 139 | 139 | 139 | 0.000 | 0.00 |";
    assert_has(&folder.succeed("report old.csv"), &[row]);
}

#[test]
fn mistakes_are_named() {
    let folder = with_tables(&[
        ("none.csv", ""),
        ("cut.csv", "a,a,optimal,9"),
        ("text.csv", "a,a,,low,,,,\n"),
    ]);
    folder.write("new.csv", "format_version,instance,lower_bound\n2,a,9\n");
    for (arguments, cause) in [
        ("kite.vrp", "no line names the columns instance and lower_bound"),
        ("none.csv", "has no rows"),
        ("cut.csv", "cut.csv:2: the row is cut short"),
        ("text.csv", "text.csv:2: expected a number like 12.5, found \"low\" in lower_bound"),
        ("new.csv", "needs a later colim"),
        ("none.csv --out none.csv", "would overwrite"),
        ("none.csv --out page.pdf", "expected the extension"),
    ] {
        folder.refuse(&format!("report {arguments}"), cause);
    }
}
