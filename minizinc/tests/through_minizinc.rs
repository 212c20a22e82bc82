//! Models as users run them. These tests need MiniZinc, with Gecode.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use fastrand::Rng;
use tempfile::TempDir;

const SOLVER: &str = env!("CARGO_BIN_EXE_fzn-colim");
const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");
const SEPARATOR: &str = "----------\n";

struct Home(TempDir);

fn text(output: Output) -> String {
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

impl Home {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        text(Command::new(SOLVER).arg("--install").arg(folder.path()).output().unwrap());
        Self(folder)
    }

    fn run(&self, model: &str, options: &str) -> Output {
        fs::write(self.0.path().join("model.mzn"), model).unwrap();
        let mut command = Command::new("minizinc");
        command.current_dir(&self.0).env("MZN_SOLVER_PATH", self.0.path());
        command.args(options.split_whitespace()).arg("model.mzn").output().unwrap()
    }

    fn colim(&self, model: &str, options: &str) -> String {
        text(self.run(model, &format!("--solver colim {options}")))
    }

    fn gecode(&self, model: &str, options: &str) -> String {
        text(self.run(model, &format!("--solver gecode -G std -I colim-portable {options}")))
    }

    /// Returns how many solutions there are.
    fn assert_same_solutions(&self, model: &str, options: &[&str]) -> usize {
        let listed = |text: String| {
            assert!(text.ends_with("=====\n"), "{text}");
            BTreeSet::from_iter(text.split_inclusive(SEPARATOR).map(String::from))
        };
        let expected = listed(self.gecode(model, "-a"));
        for options in options {
            assert_eq!(
                listed(self.colim(model, &format!("-a {options}"))),
                expected,
                "{options}\n{model}"
            );
        }
        expected.len() - 1
    }

    fn assert_same_optimum(&self, model: &str, options: &[&str]) {
        let model = format!("{model} output [show(cost)];");
        let expected = self.gecode(&model, "");
        for options in options {
            assert_eq!(self.colim(&model, options), expected, "{options}\n{model}");
        }
    }
}

fn model(name: &str, data: &str) -> String {
    fs::read_to_string(Path::new(PACKAGE).join("models").join(name)).unwrap() + data
}

fn numbers(rng: &mut Rng, count: usize, range: std::ops::RangeInclusive<i64>) -> Vec<i64> {
    (0..count).map(|_| rng.i64(range.clone())).collect()
}

fn statistic(text: &str, name: &str) -> u64 {
    let (_, rest) = text.split_once(&format!("mzn-stat: {name}=")).unwrap();
    rest.lines().next().unwrap().parse().unwrap()
}

/// Sliding sums and other constraints on seven variables.
fn roster(rng: &mut Rng) -> String {
    let mut text = String::from(
        "include \"globals.mzn\"; include \"colim.mzn\"; array[0..6] of var 1..3: x;\n",
    );
    for rule in 0..rng.usize(2..6) {
        let (span, kinds) =
            (rng.i64(2..6), ["{1}", "{2}", "{3}", "{1, 3}", "{2, 3}"][rng.usize(..5)]);
        let (least, [a, b]) = (rng.i64(0..=span / 2), [rng.usize(..3), rng.usize(3..7)]);
        let most = least + rng.i64(1..3);
        let constraint = match rng.u8(..if rule == 0 { 3 } else { 10 }) {
            0 | 1 => format!("sliding_sum({least}, {most}, {span}, [own in {kinds} | own in x])"),
            2 => format!("sliding_sum({}, {}, {span}, x)", span + least, span + most + 1),
            3 => format!("sum(i in {a}..{b})(x[i] in {kinds}) <= {most}"),
            4 => format!("among({least}, x[{a}..{b}], {kinds})"),
            5 => format!("all_different([x[{a}], x[{b}], x[{}]])", (b + 1) % 4 + 3),
            6 => format!("x[{b}] = {:?}[x[{a}]]", numbers(rng, 3, 1..=3)),
            7 => format!("sum(i in 0..6)({:?}[i + 1] * x[i]) >= {least}", numbers(rng, 7, -2..=2)),
            8 => format!("x[{b}] in {kinds}"),
            _ => format!(
                "sliding_sum({least}, {most}, {span}, [{:?}[own] | own in x])",
                numbers(rng, 3, 0..=1)
            ),
        };
        text += &format!("constraint {constraint};\n");
    }
    text + ["constraint diagram(x);\n", ""][rng.usize(..2)]
}

#[test]
fn rosters_have_the_solutions_and_the_optima_that_gecode_finds() {
    let (home, mut solutions) = (Home::new(), 0);
    let others = ["among --width 3", "sums --width 2", "local", "regular", "general"];
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let (model, other) = (roster(rng), format!("--sequence {}", others[seed as usize % 5]));
        solutions += home.assert_same_solutions(&model, &["", &other]);
        let cost = format!(
            "var int: cost = sum(i in 0..6)({:?}[i + 1] * (x[i] = 2));",
            numbers(rng, 7, -5..=5)
        );
        let goal = ["minimize", "maximize"][rng.usize(..2)];
        home.assert_same_optimum(&format!("{model} {cost} solve {goal} cost;"), &["", "-f"]);
    }
    assert!(solutions > 1_000, "{solutions}");
}

#[test]
fn each_encoding_has_the_same_solutions() {
    let home = Home::new();
    let encodings = ["AD", "CS", "CD", "PS", "LG", "LO"]
        .map(|own| format!("--width 0 -Dcolim_encoding=\"{own}\""));
    for (limits, values) in
        [("2, 3, 5", "0..1"), ("1, 1, 3", "0..1"), ("1, 1, 1", "0..1"), ("-1, 0, 6", "{-1, 1}")]
    {
        let model = format!(
            "include \"sliding_sum.mzn\"; array[2..10] of var {values}: x; constraint sliding_sum({limits}, x);"
        );
        assert!(home.assert_same_solutions(&model, &encodings.each_ref().map(String::as_str)) > 0);
    }
}

#[test]
fn machines_have_the_solutions_and_the_optima_that_gecode_finds() {
    let (home, mut solutions) = (Home::new(), 0);
    for seed in 0..15 {
        let rng = &mut Rng::with_seed(seed);
        let (durations, releases) = (numbers(rng, 5, 1..=3), numbers(rng, 5, -2..=8));
        let jobs = format!(
            "include \"globals.mzn\"; include \"colim.mzn\"; array[1..5] of var -2..20: start;
            constraint forall(i in 1..5)(start[i] - {releases:?}[i] in 0..{});",
            rng.i64(3..7)
        );
        solutions += home.assert_same_solutions(
            &format!("{jobs} constraint disjunctive(start, {durations:?});"),
            &["--width 32", "--width 2"],
        );
        let setups = format!(
            "{jobs} array[1..5] of var 1..5: order; var int: cost; constraint disjunctive_setups(
            order, start, {:?}, array2d(1..5, 1..5, {:?}), cost);",
            numbers(rng, 5, 0..=1),
            numbers(rng, 25, 0..=3)
        );
        solutions += home.assert_same_solutions(&setups, &["--width 2"]);
        home.assert_same_optimum(&format!("{setups} solve minimize cost;"), &["", "--width 0"]);
    }
    assert!(solutions > 1_000, "{solutions}");
}

#[test]
fn other_constraints_go_to_the_host() {
    let home = Home::new();
    for constraint in [
        "x[1] mod x[2] = x[3] /\\ x[1] < x[2] + 3",
        "x[1] div x[2] = abs(x[3]) xor b",
        "pow(x[1], 2) * x[2] > max(x) + min(x) -> b",
        "(b < (x[1] = 1)) \\/ ((x[2] < 0) <= (x[3] >= x[1]))",
        "x[x[1]] = x[3] /\\ [b, true, not b][x[2]]",
        "cumulative(x, [2, 1, 3], [1, 2, 1], x[1] + 1)",
        "disjunctive(x, [0, 1, 2]) /\\ disjunctive_strict(x, [1, 0, 1])",
        "cumulative([-1, x[1], -1, x[2]], [2, 2, 3, 3], [1, 2, 2, 2], 3) /\\ x[1] in 0..2 /\\ x[2] in 0..2",
        "let { var 7..21: own } in own div own = min(x[1], 0) /\\ own = x[2] + 14",
        "b -> diagram(x)",
        "table(x, [|1, 2, 3|-2, 0, 0|3, 3, 3|])",
        "regular(x, 2, 2, [|1, 2|2, 0|], 1, {2}) /\\ regular([x[1]], 2, 2, [|1, 2|2, 0|], 1, {2})",
        "circuit(x) /\\ lex_less(x, [3, 3, 3])",
        "let { var set of 1..3: s } in card(s) = x[1] /\\ x[2] in s",
        "x[1] = x[2] /\\ x[3] = 2 /\\ b",
        "x[1] > x[2] /\\ x[2] > x[3] /\\ x[3] > x[1]",
    ] {
        let model = format!(
            "include \"globals.mzn\"; include \"colim.mzn\";
            array[1..3] of var -2..3: x; var bool: b; var int: y = x[1];
            constraint {constraint}; output [show(x), show(b), show(y)];"
        );
        home.assert_same_solutions(&model, &[""]);
    }
}

#[test]
fn variables_need_no_bounds() {
    let model = "include \"sliding_sum.mzn\"; var int: u; var int: v;
        constraint max(u, v) = 4 /\\ min(u, v) = 2 /\\ u - v = 2 /\\ sliding_sum(6, 6, 2, [u, v, u]);";
    assert_eq!(Home::new().colim(model, "-a"), "u = 4;\nv = 2;\n----------\n==========\n");
}

/// Gecode may have no such constraint.
#[test]
fn a_power_may_have_a_variable_exponent() {
    let home = Home::new();
    for power in [16, 68, 1, -8] {
        let model = format!("var -3..4: x; var 0..4: y; constraint pow(x, y) = {power};");
        let pairs = (-3..=4_i64).flat_map(|x| (0..=4).map(move |y| x.pow(y)));
        assert_eq!(
            home.colim(&model, "-a").matches(SEPARATOR).count(),
            pairs.filter(|&own| own == power).count()
        );
    }
}

#[test]
fn the_rosters_of_the_papers_are_counted() {
    let home = Home::new();
    for (class, count) in [(1, 2_284), (2, 3)] {
        let listed =
            home.colim(&model("work_and_rest.mzn", &format!("days = 40; class = {class};")), "-a");
        assert_eq!(listed.matches(SEPARATOR).count(), count);
    }
    for class in 1..=3 {
        let first =
            home.colim(&model("work_and_rest.mzn", &format!("days = 80; class = {class};")), "-s");
        assert_eq!((statistic(&first, "failures"), statistic(&first, "filters")), (0, 1));
    }
    let failures =
        |options| statistic(&home.colim(&model("shifts.mzn", "days = 40;"), options), "failures");
    assert!(failures("-s") == 0 && failures("-s --width 0") > 0);
}

#[test]
fn the_other_models_are_solved() {
    let home = Home::new();
    let shop = "jobs = 2; machines = 2; machine = [|0, 1|1, 0|]; duration = [|3, 2|4, 1|];";
    assert!(home.colim(&model("job_shop.mzn", shop), "-f").contains("makespan = 6;"));
    let tour = "locations = 3; travel = [|0, 1, 5|5, 0, 1|1, 5, 0|]; opens = [0, 9, 0]; closes = [20, 12, 6];";
    assert!(
        home.colim(&model("tsptw.mzn", tour), "").starts_with("tour = [1, 3, 2, 1];\ncost = 15;")
    );
    let cars = "n_cars = 5; n_options = 1; n_classes = 2; option_max_per_block = [1]; option_block_size = [2];
        cars_in_class = [2, 3]; class_option_need = [|0|1|];";
    assert!(home.colim(&model("cars.mzn", cars), "").starts_with("class = [2, 1, 2, 1, 2];"));
    let rules = "days = 4; Shift = 0..1; span = [2]; least = [1]; most = [1]; kinds = [{1}];";
    assert_eq!(home.assert_same_solutions(&model("sequences.mzn", rules), &[""]), 2);
}

#[test]
fn the_standard_flags_limit_a_run() {
    let home = Home::new();
    let listed = home.colim("var 1..9: x;", "-n 4");
    assert!(listed.matches(SEPARATOR).count() == 4 && listed.ends_with(SEPARATOR));
    let rising = "var 1..3: x; solve :: int_search([x], input_order, indomain_min) maximize x;";
    assert_eq!(home.colim(rising, ""), "x = 3;\n----------\n==========\n");
    assert_eq!(home.colim(rising, "-i").matches(SEPARATOR).count(), 3);
    assert!(home.colim("var 1..3: x; solve minimize 0 * x;", "").ends_with("==========\n"));
    let pigeons =
        "array[1..30] of var 1..30: x; constraint forall(i, j in 1..30 where i < j)(x[i] != x[j]);";
    assert!(
        home.colim(&format!("{pigeons} solve minimize max(x);"), "-t 1500").ends_with(SEPARATOR)
    );
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    let folder = TempDir::new().unwrap();
    for (model, cause) in [
        (
            "% a; b\nvar 1..3: x;\n\nconstraint int_le(x 2);\nsolve satisfy;",
            "a.fzn:4: cannot read `constraint",
        ),
        ("var 1..3: x;\nsolve satisfy", "a.fzn:2:"),
        ("", "missing solve item"),
        ("var 0.0..1.0: x;\nsolve satisfy;", "x is neither an integer nor a Boolean"),
        ("var 1..3: x;\nconstraint mine(x);\nsolve satisfy;", "mine"),
    ] {
        fs::write(folder.path().join("a.fzn"), model).unwrap();
        let output = Command::new(SOLVER).current_dir(&folder).arg("a.fzn").output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(cause), "{message}");
    }
}
