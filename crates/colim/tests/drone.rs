//! The TSP with drone, from the command line.

mod common;

use common::{Folder, column};

fn folder() -> Folder {
    let folder = Folder::new();
    folder.succeed("generate tspd --locations 9 --drone-speed 4 --seed 3 --out nine.txt");
    folder
}

#[test]
fn a_result_states_its_rules_and_its_solution_can_be_read_back() {
    let folder = folder();
    let result = folder.bound("nine.txt --solution nine.sol");
    for (key, value) in [("problem", "tspd"), ("status", "optimal"), ("drone_rules", "loops")] {
        assert_eq!(result[key], value);
    }
    assert_eq!(result["drone_speed"], 4.0);
    let again = folder.bound("nine.txt --initial nine.sol --time-limit 0");
    assert_eq!(
        (&again["operations"], &again["upper_bound"]),
        (&result["operations"], &result["upper_bound"])
    );
    let flights = result["operations"].as_array().unwrap().iter().filter(|o| !o["drone"].is_null());
    assert_eq!(flights.count() + result["routes"][0].as_array().unwrap().len(), 8);
}

#[test]
fn stricter_rules_cost_no_less() {
    let folder = folder();
    let optimum = |rules| {
        folder.bound(&format!("nine.txt --drone-rules {rules}"))["lower_bound"].as_f64().unwrap()
    };
    let optima = ["revisits", "loops", "strict"].map(optimum);
    assert!(optima.is_sorted() && optima[0] < optima[2], "{optima:?}");
}

#[test]
fn each_method_of_the_paper_can_be_chosen() {
    let folder = Folder::new();
    folder.succeed("generate tspd --locations 6 --out six.txt");
    let optimum = folder.bound("six.txt")["lower_bound"].as_f64().unwrap();
    for flow in ["arc-lp", "lag-adapt", "lag-restart"] {
        let result =
            folder.bound(&format!("six.txt --flow {flow} --relaxation bucket4 --no-fixing"));
        let bound = result["lower_bound"].as_f64().unwrap();
        assert!((0.99 * optimum..=optimum).contains(&bound), "{flow}: {bound}");
    }
}

#[test]
fn a_speed_turns_coordinates_into_a_tour_with_drone() {
    let run = Folder::new().run("bound kite.vrp --drone-speed 2");
    assert!(run.stdout.contains("tspd") && run.stdout.contains("drone rules       loops"));
    assert!(run.stderr.contains("the demands have no effect"), "{}", run.stderr);
}

#[test]
fn what_does_not_apply_is_refused() {
    let folder = folder();
    folder.refuse("bound nine.txt --cuts rank1", "has only capacity cuts");
    folder.refuse("bound nine.txt --relaxation q1", "q-routes are for the CVRP");
    folder.refuse("bound kite.vrp --relaxation bucket2", "for the TSP with drone");
    folder.refuse("bound nine.txt --vehicles 2", "the fleet rule exactly 2 is not supported");
    folder
        .refuse("bound nine.txt --initial kite.sol", "kite.sol:1: expected a number of operations");
    folder.refuse("generate tspd --locations 1", "at least 2 locations");
}

#[test]
fn bench_tells_instances_from_other_text() {
    let folder = folder();
    folder.bound("nine.txt --solution nine-solved.txt");
    folder.write("notes.txt", "3 things to do\n");
    let table = folder.succeed("bench . --threads 1");
    assert_eq!(column(&table, "instance"), ["kite", "nine"]);
    assert_eq!(column(&table, "drone_rules"), ["", "loops"]);
}
