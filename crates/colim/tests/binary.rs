//! MPS and LP files, through the command and the library.

mod common;

use std::time::Duration;

use colim::{Instance, Options, Outcome, Rules, Status};
use colim_testkit::{public_file, public_tests};
use common::{Folder, column, rows};

const LP: &str = include_str!("samples/binary/crew.lp");
const MPS: &str = include_str!("samples/binary/crew.mps");

fn solve(text: &str) -> Outcome {
    let instance = Instance::parse("p", text, &Rules::default()).unwrap();
    colim::solve(&instance, &Options::default(), |_| ()).unwrap()
}

fn of_xyz(objective: &str, constraints: &str) -> Outcome {
    solve(&format!("{objective}\nsubject to\n{constraints}\nbinary\nx y z\nend"))
}

#[test]
fn each_format_is_solved_and_its_solution_passes() {
    let folder = Folder::with_samples("binary");
    for (file, optimum) in [("crew.lp", 8.5), ("crew.mps", -18.5), ("packed.mps.gz", -18.5)] {
        let result = folder.json(&format!("solve {file} --solution s.sol --report r.html"));
        assert_eq!([&result["problem"], &result["status"]], ["binary", "optimal"]);
        for key in ["lower_bound", "upper_bound", "solution_cost"] {
            assert_eq!(result[key], optimum, "{file}: {result}");
        }
        assert_eq!(folder.read("s.sol"), format!("=obj= {optimum}\nbob 1\ncy 1\ns1 1\nvan 1\n"));
        assert_eq!(folder.json(&format!("verify {file} s.sol"))["accepted"], true);
        let again = folder.json(&format!("bound {file} --initial s.sol --time-limit 0"));
        assert_eq!(again["routes"], result["routes"]);
        assert!(again["gap_percent"].as_f64().unwrap() > 0.0);
    }
    assert_eq!(folder.json("solve crew.mps --upper-bound -19")["lower_bound"], -19.0);
    folder.refuse("solve kite.vrp --upper-bound -19", "not negative");
    folder.refuse("solve crew.mps --search beam", "takes auto, scip or scip-alone");
}

#[test]
fn a_table_has_negative_values() {
    let folder = Folder::with_samples("binary");
    folder.write("known.csv", "instance,best_known\npacked,-18.5\n");
    folder.succeed("bench packed.mps.gz --solve --best-known known.csv --out t.csv");
    assert_eq!(column(&folder.read("t.csv"), "gap_to_best_known_percent"), ["0.0"]);
    assert!(folder.succeed("report t.csv").contains("packed"));
}

#[test]
fn solutions_of_other_solvers_are_checked() {
    let folder = Folder::with_samples("binary");
    for (text, verdict) in [
        ("# Objective value = 8\nann 1\nbob 0\ns1 0.9999999\n", "accepted"),
        ("solution status: optimal\nobjective value: 5\nann 1 \t(obj:5)\n", "accepted"),
        ("=obj= 9\nann 1\nbob 1\n", "violates the constraint quarrel"),
        ("=obj= 6\nann 1\n", "the stated cost is 6"),
    ] {
        folder.write("s.sol", text);
        assert!(folder.run("verify crew.lp s.sol").stdout.contains(verdict), "{text}");
    }
    for (text, cause) in [("ann 0.5", "0 or 1"), ("eve 1", "a variable"), ("cy 1\ncy 0", "twice")] {
        folder.write("s.sol", text);
        folder.refuse("verify crew.lp s.sol", cause);
    }
}

#[test]
fn the_dialects_mean_the_same() {
    for (text, optimum) in [
        (MPS.replace("ROWS", "OBJSENSE\n    MAXIMIZE\nROWS"), -8.0),
        (MPS.replace("ROWS", "OBJSENSE MAX\nROWS"), -8.0),
        (MPS.replace("NAME", "OBJSENSE\n MAX\nNAME"), -8.0),
        (LP.replace("Subject", "\\* constant term = -2 *\\\nSubject"), 6.5),
        (LP.replace("van\nSubject To", "van + 2 ONE\nSubject To\n ONE = 1.0\n none: <= 1"), 10.5),
        (format!("*SENSE:Maximize\n{MPS}"), -8.0),
        (MPS.replace("    RHS ", "").replace(" BND ", " ").replace("\n ", "\n"), -18.5),
        (MPS.replace(" UP BND       cy                 1.0", " FX BND cy 0"), -18.0),
        (MPS.replace(" UP BND       cy                 1.0\n", ""), -18.5),
        (LP.replace("Binaries", "Bounds\n ann = 1\nBinaries"), 8.0),
        (LP.replace("Binaries\n ann", "Bounds\n 0 <= ann <= 1\nGeneral\n ann\nsemi\nbin\n"), 8.5),
        (LP.replace("seats: 2 ann", "-1e30 <= 2ann").replace("bob", "x[a-b,1]"), 8.5),
    ] {
        assert_eq!(solve(&text).solution_cost, Some(optimum), "{text}");
    }
}

#[test]
fn what_would_change_the_optimum_is_refused_with_its_line() {
    for (text, cause) in [
        (
            LP.replace(" s1 van\n", " van\n"),
            ":3: only binary programs are read, so the continuous variable s1",
        ),
        (LP.replace("Binaries", "Generals"), "the general integer variable ann"),
        (LP.replace("- 2 van", "+ [ ann * bob ] / 2"), ":3: a quadratic term"),
        (LP.replace("cy-van", "cy = 1 -> van"), ":6: an indicator"),
        (LP.replace("End", "SOS\n a: S1:: ann:1 cy:2\nEnd"), ":11: the section \"sos\""),
        (LP.replace("+ bob <= 1", "bob <= 1"), ":5: expected"),
        (LP.replace("+ bob <= 1", "+ 1e-9 bob + 1e9 cy <= 1"), ":5: a span of more than 15 digits"),
        (LP.replace("cy-van <= 0", "cy <= 1 van"), ":6: expected nothing but a number"),
        (LP.replace("ann + bob <= 1\n needs_van:", "1 >= ann + bob\n +"), ":6: two comparisons"),
        (LP.replace("End\n", ""), ":9: the file ends without End"),
        (MPS.replace("ENDATA\n", ""), ":29: the file ends without ENDATA"),
        (MPS.replace("-3.5", "-3,5"), ":14: expected a coefficient"),
        (MPS.replace("RHS       seats", "OTHER     seats"), ":21: a second set"),
        (MPS.replace("BV BND       van", "SC BND van 1"), ":29: expected a bound"),
        (MPS.replace("BV BND       van", "BV BND eve 1"), ":29: expected a variable"),
        (
            MPS.replace("BV BND       van", "FX BND ann 0"),
            ":29: the upper bound of \"ann\" is given twice",
        ),
        (format!("{MPS}QUADOBJ\n ann bob 1\nENDATA\n"), ":31: the section QUADOBJ"),
    ] {
        let error = Instance::parse("p", &text, &Rules::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn decimals_are_exact_and_long_ones_have_a_tolerance() {
    let most = |constraint| of_xyz("max x + y + z", constraint).solution_cost;
    assert_eq!(most("0.1 x + 0.1 y + 0.1 z <= 0.3"), Some(3.0));
    assert_eq!(most("0.1 x + 0.1 y + 0.1 z <= 0.2999"), Some(2.0));
    assert_eq!(most("1000000000001 x + 1000000000000 y <= 2000000000000"), Some(2.0));
    assert_eq!(most("x + y + z <= 1.9999999"), Some(1.0));
    assert_eq!(most("0.1 x + 0.1 y + 0.1 z <= 0.29999999999999993"), Some(3.0));
    assert_eq!(most("12345678.91 x + 0.01 y <= 12345678.91"), Some(2.0));
    assert_eq!(of_xyz("min x + y", "x + y + z >= 0.0000001\nz = 0").solution_cost, Some(1.0));
    assert!(of_xyz("min x", "odd: 2 x + 2 y = 1").reason.unwrap().ends_with("constraint odd"));
    assert_eq!(most("0.333 x + 0.333 y + 0.333 z = 1"), None);
    assert_eq!(most("0.333333333333 x + 0.333333333333 y + 0.333333333333 z = 1"), Some(3.0));
    for (sense, optimum) in [("max", 1e6 / 3.0), ("min", -1e6 / 7.0)] {
        let outcome = of_xyz(&format!("{sense} {} x {} y", 1e6 / 3.0, -1e6 / 7.0), "x + y + z = 1");
        assert_eq!(outcome.status, Status::Optimal);
        assert!(outcome.lower_bound <= Some(optimum) && Some(optimum) <= outcome.upper_bound);
    }
    let losing = of_xyz("max -3 x - 2 y - z", "x + y >= 1");
    assert_eq!([losing.lower_bound, losing.upper_bound], [Some(-2.0); 2]);
}

public_tests!(no_bound_passes_an_optimum_of_miplib);

fn no_bound_passes_an_optimum_of_miplib() {
    let (mut options, mut read) = (Options::default(), 0);
    (options.time_limit, options.threads) = (Duration::from_millis(500), 1);
    for row in rows(&std::fs::read_to_string(public_file("mip/values.csv")).unwrap()) {
        if row["file"].starts_with("miplib3") {
            let optimum: Option<f64> = row["optimum"].parse().ok();
            match Instance::read(public_file(&format!("mip/{}", row["file"])), &Rules::default()) {
                Err(error) => assert!(error.to_string().contains("only binary"), "{error}"),
                Ok(instance) => {
                    let outcome = colim::solve(&instance, &options, |_| ()).unwrap();
                    assert!(outcome.lower_bound.is_some() && outcome.lower_bound <= optimum);
                    assert!(outcome.upper_bound.or(optimum) >= optimum);
                    read += 1;
                }
            }
        }
    }
    assert_eq!(read, 9);
}
