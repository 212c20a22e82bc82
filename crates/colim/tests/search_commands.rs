//! The commands on tours and graphs.

mod common;

use common::{Folder, column};

/// A cycle of five, whose vertices weigh 1, 2, 1, 1 and 4.
const GRAPH: &str = "c a comment\np edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\nn 2 2\nn 5 4\n";
/// The cheap way, 1 2 3 4, is barred: 3 comes before 2.
const SOP: &str = "NAME: swap\nTYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n\
    EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n4\n\
    0 1 7 99\n-1 0 -1 5\n-1 6 0 1\n-1 -1 -1 0\nEOF\n";
/// The cheap way, 0 1 2, waits at 1 until 2 has closed.
const TSPTW: &str = "3\n0 1 2.5\n4 0 1\n1 3 0\n0 50\n10 20\n0 5\n";

fn folder() -> Folder {
    let folder = Folder::new();
    for (name, text) in [("all/same.clq", GRAPH), ("all/same.sop", SOP), ("all/late.0", TSPTW)] {
        folder.write(name, text);
    }
    folder
}

#[test]
fn each_problem_is_recognised_solved_and_verified() {
    let folder = folder();
    for (text, problem, optimum) in
        [(GRAPH, "misp", 6.0), (SOP, "sop", 18.0), (TSPTW, "tsptw", 9.5)]
    {
        folder.write("unnamed", text);
        let json = folder.succeed("solve unnamed --json --solution best.sol");
        let result: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert_eq!([&result["problem"], &result["status"]], [problem, "optimal"]);
        assert_eq!([&result["lower_bound"], &result["upper_bound"]], [optimum; 2]);
        assert_eq!(result["maximise"], problem == "misp");
        assert!(folder.succeed("verify unnamed best.sol").contains("accepted"));
        assert_eq!(folder.bound("unnamed --initial best.sol")["solution_cost"], optimum);
    }
}

#[test]
fn a_faulty_solution_is_rejected_with_its_fault() {
    let folder = folder();
    for (file, solution, fault) in [
        ("same.clq", "Route #1: 1 5", "from 1 to 5"),
        ("same.clq", "Route #1: 2 5\nCost 7", "it costs 6"),
        ("same.sop", "Route #1: 1 2 3", "before"),
        ("late.0", "Route #1: 1 2", "customer 2"),
    ] {
        folder.write("wrong.sol", solution);
        let run = folder.run(&format!("verify all/{file} wrong.sol"));
        assert_eq!(run.code, Some(1), "{}", run.stderr);
        assert!(run.stdout.contains(fault), "{}", run.stdout);
    }
}

#[test]
fn a_damaged_file_is_refused_with_its_line() {
    let folder = folder();
    for (text, cause) in [
        (GRAPH.replace("e 4 5", "e 4 6"), "bad:6: expected a vertex from 1 to 5"),
        (GRAPH.replace("e 4 5\n", ""), "there are 4 edges, but line 2 says 5"),
        (SOP.replace("6 0 1", "x 0 1"), "bad:10:"),
        (TSPTW.replace("10 20", "20 10"), "bad:6:"),
    ] {
        folder.write("bad", &text);
        folder.refuse("bound bad", cause);
    }
}

#[test]
fn an_instance_without_a_tour_is_infeasible() {
    let folder = folder();
    for text in [SOP.replace("-1 6 0", "-1 -1 0"), TSPTW.replace("10 20\n0 5", "0 1\n0 1.5")] {
        folder.write("none", &text);
        assert_eq!(folder.run("solve none").code, Some(3));
    }
}

#[test]
fn an_option_that_would_do_nothing_is_refused() {
    let folder = folder();
    folder.refuse("bound kite.vrp --width 5", "the options of a search");
    folder.refuse("bound all/same.sop --flow path-lp", "the options of column elimination");
    folder.refuse("bound all/late.0 --certificate proof", "has no certificates");
    folder.refuse("solve all/same.sop --certificate proof --search beam", "has no certificates");
    folder.refuse("solve all/same.sop --checkpoint tree", "has no checkpoints");
    folder.refuse("solve all/same.clq --search branch-and-cut", "is for tours");
    folder.refuse("bound all/same.clq --upper-bound 6", "maximises");
}

#[test]
fn a_table_compares_each_bound_with_the_value_for_its_file() {
    let folder = folder();
    let known = "instance,file,best_known\nsame,x/same.clq,3\nsame,same.sop,20\nlate.0,,9.5\n";
    folder.write("known.csv", known);
    let table = folder.succeed("bench all --best-known known.csv --best-known-as-upper-bound");
    assert_eq!(column(&table, "instance"), ["late.0", "same", "swap"]);
    assert_eq!(column(&table, "gap_to_best_known_percent"), ["0.0", "50.0", "10.0"]);
}
