//! The files of the sequencing problems, through the command.

mod common;

use colim::{Due, Instance, Options, Rules, Solution, Status, Variant};
use colim_testkit::{public_file, public_tests};
use common::{Folder, column, is_near};

fn folder() -> Folder {
    Folder::with_samples("sequencing")
}

#[test]
fn each_layout_is_solved_and_its_solution_passes() {
    let folder = folder();
    for (file, problem, optimum) in [
        ("jobs.txt --problem tardiness", "tardiness", 7.0),
        ("wt3.txt --index 1", "tardiness", 10.0),
        ("sch.txt --index 0 --due 0.8", "due-date", 6.0),
        ("sch.txt --index 0 --due 0.8,0.8", "due-date", 6.0),
        ("pigments", "psp", 5.0),
        ("row", "srflp", 32.0),
        ("prizes.txt", "prize-sequencing", 10.0),
        ("loads.sop", "pdtsp", 17.0),
    ] {
        let result = folder.json(&format!("solve {file} --solution s.sol --report r.html"));
        assert_eq!([&result["problem"], &result["status"]], [problem, "optimal"], "{file}");
        assert!(is_near(&result["solution_cost"], optimum), "{file}: {result}");
        let side = if result["maximise"] == true { "lower_bound" } else { "upper_bound" };
        assert!(is_near(&folder.json(&format!("verify {file} s.sol"))[side], optimum), "{file}");
        let again = folder.json(&format!("bound {file} --initial s.sol --time-limit 0"));
        assert_eq!(again["routes"], result["routes"], "{file}");
    }
}

#[test]
fn a_result_states_the_rules_that_its_file_lacks() {
    let notes = |arguments| folder().json(arguments)["notes"].to_string();
    assert!(notes("solve sch.txt --index 1 --due 0.7").contains("the due date is 7,"));
    assert!(notes("solve sch.txt --index 1 --due 0.1,0.3").contains("window is 1 to 3,"));
    assert!(notes("solve loads.sop").contains("after EOF"));
}

#[test]
fn a_wrong_order_is_rejected() {
    let folder = folder();
    for (file, order, cause) in [
        ("row", "1 2", "lacks the department 3"),
        ("row", "1 2 2", "the department 2 twice"),
        ("orbits.csv", "1 2 3 4 6", "the asteroids are 1 to 5"),
        ("prizes.txt", "1 3", "no time for the job 3"),
        ("loads.sop", "1 2 3 4 5", "carries 4, but the capacity is 3"),
    ] {
        folder.write("s.sol", &format!("Route #1: {order}\n"));
        let run = folder.run(&format!("verify {file} s.sol"));
        assert!(run.code != Some(0) && run.stdout.contains(cause), "{file}: {}", run.stdout);
    }
}

#[test]
fn what_could_be_misread_is_refused() {
    let folder = folder();
    folder.write("many.txt", &folder.read("wt3.txt"));
    folder.write("windows.txt", "2\n0 1\n1 0\n0 9\n0 9\n");
    folder.write("wt1.txt", &folder.read("jobs.txt"));
    folder.write("wt2.txt", "3 2 3\n1 1 2\n");
    folder.write(
        "served.tsp",
        "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nSERVICE_TIME: 10\n\
         NODE_COORD_SECTION\n1 0 0\n2 0 3\n3 4 0\nEOF\n",
    );
    for (arguments, cause) in [
        ("wt1.txt --index 0", "each of the three lines has 3"),
        ("wt2.txt", "as if it were one job"),
        ("served.tsp --problem latency", "latency with service times"),
        ("wt3.txt", "choose one of them with --index 0 to 1"),
        ("wt3.txt --index 2", "an index from 0 to 1"),
        ("wt3.txt --index 0 --due 0.5", "--due is only for"),
        ("row --index 1", "its only index is 0"),
        ("many.txt --problem tardiness", "how many jobs"),
        ("sch.txt --index 0", "the due date is not in the file"),
        ("windows.txt --problem latency", "--problem position"),
        ("loads.sop --problem latency", "latency with a capacity"),
        ("loads.sop --certificate c", "no certificates"),
        ("pigments --search a-star", "prize-collecting"),
    ] {
        folder.refuse(&format!("solve {arguments}"), cause);
    }
    for (file, [from, to], cause) in [
        ("row --problem srflp", ["5,0,3", "4,0,3"], "both 5 and 4"),
        ("pigments --problem psp", ["2\n\n0 5", "3\n\n0 5"], "there are 2 orders"),
        ("prizes.txt", ["EOF", ""], "ends without EOF"),
        ("orbits.csv", ["0.05", "1.05"], ":3: expected e from 0 to 0.99"),
        ("loads.sop", ["4 -2", "4 -1"], "commodity 1"),
        ("loads.sop", ["CAPACITY: 3", ""], "CAPACITY"),
    ] {
        let name = file.split(' ').next().unwrap();
        let text = folder.read(name);
        folder.write(name, &text.replacen(from, to, 1));
        folder.refuse(&format!("solve {file}"), cause);
        folder.write(name, &text);
    }
}

#[test]
fn a_campaign_runs_each_instance_of_a_file_under_its_published_name() {
    let folder = folder();
    folder.write(
        "values.csv",
        "instance,file,best_known\nwt3-1,wt3.txt,7\nwt3-2,wt3.txt,10\nother,x,infeasible\n",
    );
    let arguments = "bench wt3.txt --solve --best-known values.csv --out table.csv";
    folder.succeed(arguments);
    folder.succeed(&format!("{arguments} --resume"));
    assert_eq!(column(&folder.read("table.csv"), "instance"), ["wt3-1", "wt3-2"]);
    assert_eq!(column(&folder.read("table.csv"), "gap_to_best_known_percent"), ["0.0", "0.0"]);
    let windows = folder.succeed("bench sch.txt --due 0.1,0.2");
    assert_eq!(column(&windows, "instance"), ["sch-1-h0.1-0.2", "sch-2-h0.1-0.2"]);
}

#[test]
fn generated_prizes_repeat_and_can_be_read() {
    let folder = folder();
    for family in ["particle", "avionic"] {
        let arguments = format!("generate prizes --jobs 12 --resources 3 --family {family}");
        folder.write("own.txt", &folder.succeed(&arguments));
        assert_eq!(folder.read("own.txt"), folder.succeed(&arguments));
        assert_eq!(folder.json("solve own.txt")["status"], "optimal");
    }
    folder.refuse("generate prizes --resources 8", "1 to 7 resources");
}

fn public(file: &str, index: Option<usize>, due: Option<Due>) -> Instance {
    let mut rules = Rules::default();
    (rules.index, rules.due) = (index, due);
    rules.problem = file.starts_with("tdtsp").then_some(Variant::Latency);
    Instance::read(public_file(file), &rules).unwrap()
}

fn the_checked_values_are_proved() {
    let window = |from, to| Some(Due::Window(from, to));
    for (file, index, due, optimum) in [
        ("tdtsp/dantzig42.tsp", None, None, 12_528.0),
        ("tardiness/wt40.txt", Some(0), None, 913.0),
        ("due-date/sch20.txt", Some(0), window(0.1, 0.2), 4_089.0),
        ("due-date/sch20.txt", Some(0), window(0.2, 0.5), 1_162.0),
        ("due-date/sch20.txt", Some(1), window(0.1, 0.2), 8_251.0),
        ("due-date/sch20.txt", Some(1), window(0.2, 0.5), 2_770.0),
        // Hooker has 39250, which is below the bound of the time-indexed relaxation.
        ("due-date/sch50.txt", Some(0), window(0.1, 0.2), 39_461.0),
        ("due-date/sch10.txt", Some(0), Some(Due::Date(0.8)), 818.0),
        ("due-date/sch10.txt", Some(0), window(0.8, 0.8), 998.0),
        ("psp/psp_50_5_100_100_0", None, None, 269_340.0),
        ("psp/psp_50_5_90_100_0", None, None, 233_569.0),
        ("srflp/S8H", None, None, 2_324.5),
        ("srflp/O-5_t", None, None, 150.0),
        ("srflp/Cl5", None, None, 800.0),
    ] {
        let outcome = colim::solve(&public(file, index, due), &Options::default(), |_| ()).unwrap();
        assert_eq!(
            (outcome.status, outcome.lower_bound),
            (Status::Optimal, Some(optimum)),
            "{file}"
        );
    }
}

fn published_voyages_cost_what_was_published() {
    for (index, order, cost) in [
        (2, &[8, 5, 0, 6, 9, 7, 4, 2, 1, 3][..], 346.725),
        (2, &[1, 2, 4, 7, 9, 8, 6, 0, 5, 3], 391.308),
        (4, &[0, 6, 3, 1, 4, 9, 5, 7, 8, 2], 324.741),
        (7, &[13, 9, 7, 2, 4, 12, 14, 1, 11, 0, 8, 6, 10, 5, 3], 508.115),
    ] {
        let order = Solution::Routes(vec![order.iter().map(|index| index + 1).collect()]);
        let own = public("asteroids/selection.csv", Some(index), None).check(&order).unwrap();
        assert!((own - cost).abs() < 0.1, "{own} for {cost}");
    }
}

fn no_file_with_loads_is_read_as_a_plain_sop() {
    let table =
        Folder::new().succeed(&format!("bench {} --time-limit 0", public_file("pdtsp").display()));
    assert_eq!(column(&table, "problem"), ["pdtsp"; 184]);
}

public_tests!(
    the_checked_values_are_proved,
    published_voyages_cost_what_was_published,
    no_file_with_loads_is_read_as_a_plain_sop
);
