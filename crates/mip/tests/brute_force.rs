//! Random programs, against brute force and against HiGHS.

use colim_core::{Known, Limits, Outcome, Run, Settings, Status, VariableOrder};
use colim_instance::{BinaryProgram, Rules, Text};
use fastrand::Rng;
use good_lp::{Expression, ResolutionError, Solution, SolverModel, highs, variable, variables};

/// Terms, a comparison and a limit.
type Row = (Vec<(usize, i64)>, &'static str, i64);

struct Program {
    maximises: bool,
    gains: Vec<i64>,
    rows: Vec<Row>,
}

/// Most are built around one solution.
fn program(rng: &mut Rng, size: usize) -> Program {
    let (planted, is_planted) =
        (Vec::from_iter((0..size).map(|_| rng.u8(..3) == 0)), rng.u8(..5) > 0);
    let (mut rows, kinds, step) = (Vec::new(), rng.u8(1..=8), rng.i64(1..=3));
    for _ in 0..rng.usize(size..=5 * size) {
        let (kind, length) = (rng.u8(..kinds), rng.usize(2..=6));
        let mut members = rng.choose_multiple(0..size, if kind == 2 { 2 } else { length });
        rng.shuffle(&mut members);
        let coefficient = |rng: &mut Rng| match kind {
            0 | 1 | 4 | 5 => 1,
            2 => [-1, 1][rng.usize(..2)],
            3 => rng.i64(1..20),
            _ => rng.i64(-9..=9),
        };
        let terms = Vec::from_iter(members.into_iter().map(|at| (at, coefficient(rng))));
        let row = match kind {
            0 | 1 => (terms, "<=", 1),
            2 => (terms, "<=", rng.i64(-1..=1)),
            3 => (terms, "<=", rng.i64(5..40)),
            4 => (terms, ">=", 1),
            5 => (terms, "=", rng.i64(1..=2)),
            _ => (terms, ["<=", ">=", "="][rng.usize(..3)], rng.i64(-6..=6)),
        };
        rows.extend((!is_planted || holds(&row, &planted)).then_some(row));
    }
    let least = [-9, 0, 6][rng.usize(..3)];
    let gains = (0..size).map(|_| step * rng.i64(least..=9)).collect();
    Program { maximises: rng.u8(..3) > 0, gains, rows }
}

fn holds((terms, comparison, limit): &Row, values: &[bool]) -> bool {
    let sum: i64 = terms.iter().filter(|(at, _)| values[*at]).map(|(_, value)| value).sum();
    (sum <= *limit || *comparison == ">=") && (sum >= *limit || *comparison == "<=")
}

impl Program {
    const CONSTANT: i64 = 7;

    /// In the ticks of a run, unless the `values` are no solution.
    fn cost(&self, values: &[bool]) -> Option<i64> {
        let gain: i64 =
            self.gains.iter().zip(values).map(|(gain, &own)| gain * i64::from(own)).sum();
        let sign = if self.maximises { -1 } else { 1 };
        self.rows.iter().all(|row| holds(row, values)).then_some(sign * (gain + Self::CONSTANT))
    }

    fn by_brute_force(&self) -> Option<i64> {
        let values =
            |bits: u32| Vec::from_iter((0..self.gains.len()).map(|at| bits >> at & 1 == 1));
        (0..1 << self.gains.len()).filter_map(|bits| self.cost(&values(bits))).min()
    }

    fn by_highs(&self) -> Option<i64> {
        let mut all = variables!();
        let own = all.add_vector(variable().binary(), self.gains.len());
        let sum = |terms: &mut dyn Iterator<Item = (usize, i64)>| -> Expression {
            terms.map(|(at, value)| value as f64 * own[at]).sum()
        };
        let gain = sum(&mut self.gains.iter().copied().enumerate());
        let problem = if self.maximises { all.maximise(gain) } else { all.minimise(gain) };
        let mut model =
            problem.using(highs).set_option("mip_rel_gap", 0.0).set_option("threads", 1);
        for (terms, comparison, limit) in &self.rows {
            let (sum, limit) = (sum(&mut terms.iter().copied()), *limit as f64);
            model.add_constraint(match *comparison {
                "<=" => sum.leq(limit),
                ">=" => sum.geq(limit),
                _ => sum.eq(limit),
            });
        }
        match model.solve() {
            Err(ResolutionError::Infeasible) => None,
            solved => {
                let solution = solved.unwrap();
                let values = Vec::from_iter(own.iter().map(|&own| solution.value(own) > 0.5));
                Some(self.cost(&values).unwrap())
            }
        }
    }

    fn text(&self) -> String {
        let term = |(at, value): (usize, i64)| format!(" {value:+} x{at}");
        let mut text = format!("{} {}", if self.maximises { "max" } else { "min" }, Self::CONSTANT);
        text.extend(self.gains.iter().copied().enumerate().map(term));
        text += "\nst\n";
        for (terms, comparison, limit) in &self.rows {
            text.extend(terms.iter().copied().map(term));
            text += &format!(" {comparison} {limit}\n");
        }
        text + "bin"
            + &String::from_iter((0..self.gains.len()).map(|at| format!(" x{at}")))
            + "\nend"
    }

    /// Also checks each bound on the way, and the solution.
    fn run(&self, settings: Settings, known: Known, optimum: Option<i64>) -> Outcome {
        let (text, limits) = (self.text(), &Limits::default());
        let program =
            BinaryProgram::parse(&Text::decode("p", text.as_bytes()).unwrap(), &Rules::default());
        let most = optimum.unwrap_or(i64::MAX);
        let observer = &mut |at: &colim_core::Progress| {
            assert!(at.lower_bound <= most && at.relaxation_bound <= most as f64, "{at:?}\n{text}");
        };
        let run = Run { settings, known, limits, store: None, observer };
        let outcome = colim_mip::bound(&program.unwrap(), run).unwrap();
        assert!(outcome.progress.lower_bound <= most, "{text}");
        if let Some(best) = &outcome.solution {
            let mut values = vec![false; self.gains.len()];
            best.routes[0].items().for_each(|item| values[item - 1] = true);
            assert_eq!(self.cost(&values), Some(best.cost), "{text}");
        }
        outcome
    }

    /// Returns the nodes.
    fn assert_solved(&self, settings: Settings, optimum: Option<i64>) -> usize {
        let outcome = self.run(Settings { branching: true, ..settings }, Known::default(), optimum);
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        let found = (outcome.status, outcome.solution.map(|best| best.cost));
        assert_eq!(found, (status, optimum), "{}", self.text());
        outcome.progress.nodes
    }
}

/// Narrow diagrams have to merge, and find few solutions that could hide a wrong bound.
fn narrow(rng: &mut Rng) -> Settings {
    let orders = [VariableOrder::Static, VariableOrder::LeastState, VariableOrder::LeastRemainder];
    Settings {
        width: Some(rng.usize(1..=4)),
        ordering: orders[rng.usize(..3)],
        multipliers: rng.u8(..4) > 0,
        threads: rng.usize(1..=2),
        ..Settings::default()
    }
}

#[test]
fn small_programs_have_the_optimum_of_brute_force() {
    let (mut infeasible, mut branched) = (0, 0);
    for seed in 0..6_000 {
        let rng = &mut Rng::with_seed(seed);
        let program =
            program(rng, if seed < 200 { 1 + seed as usize % 8 } else { 9 + seed as usize % 5 });
        let optimum = program.by_brute_force();
        program.assert_solved(Settings::default(), optimum);
        branched += usize::from(program.assert_solved(narrow(rng), optimum) > 1);
        infeasible += usize::from(optimum.is_none());
        let upper_bound = optimum.map(|own| own + rng.i64(0..4));
        program.run(narrow(rng), Known { upper_bound, solution: None }, optimum);
    }
    assert!(infeasible > 100 && branched > 50, "{infeasible} {branched}");
}

#[test]
fn larger_programs_have_the_optimum_of_highs() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let program = program(rng, if seed % 50 == 0 { 135 } else { 15 + seed as usize % 30 });
        let optimum = program.by_highs();
        program.assert_solved(Settings::default(), optimum);
        program.assert_solved(narrow(rng), optimum);
    }
}

#[cfg(feature = "scip")]
#[test]
fn scip_finds_the_same_optimum_with_diagrams_and_without() {
    use colim_core::SearchMethod::{Scip, ScipAlone};
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let program = program(rng, 10 + seed as usize % 80);
        let optimum = program.by_highs();
        for search in [Scip, ScipAlone] {
            program.assert_solved(Settings { search, ..narrow(rng) }, optimum);
        }
    }
}
