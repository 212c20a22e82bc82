//! The dense simplex method against HiGHS, on programs that change between solves.

use colim_core::Limits;
use colim_testkit::seeds;
use fastrand::Rng;
use proptest::proptest;

use super::Simplex;
use crate::program::Program;
use crate::{Algorithm, Column, Lp, Row, Solution};

const ITEMS: usize = 12;

/// Few values, so that the programs are degenerate.
fn entries(rng: &mut Rng, indices: std::ops::Range<usize>) -> Vec<(usize, f64)> {
    some_of(rng, indices).into_iter().map(|index| (index, rng.u8(1..3).into())).collect()
}

fn some_of(rng: &mut Rng, indices: std::ops::Range<usize>) -> Vec<usize> {
    indices.filter(|_| rng.u8(..5) == 0).collect()
}

/// The first columns cover an item each, and stay. So there is always a solution.
fn change(simplex: &mut Simplex, rng: &mut Rng) {
    let (rows, columns) = (simplex.rows(), simplex.parts().1.len());
    match rng.u8(..8) {
        0 => simplex.delete_columns(&some_of(rng, ITEMS..columns)),
        1 => simplex.delete_rows(&some_of(rng, ITEMS..rows)),
        2 => simplex.close_columns(&some_of(rng, ITEMS..columns)),
        3 => simplex.set_costs(&[(); ITEMS].map(|()| rng.i8(-2..20).into())),
        4 | 5 => simplex.add_rows(&[(); 4].map(|()| Row {
            range: -f64::from(rng.u8(..3))..=[1.0, 2.0, f64::INFINITY][rng.usize(..3)],
            entries: entries(rng, ITEMS..columns),
        })),
        _ => simplex.add_columns(&[(); 15].map(|()| Column {
            upper: [0.5, f64::INFINITY][rng.usize(..2)],
            ..Column::new(rng.u8(..9).into(), entries(rng, 0..rows))
        })),
    }
}

/// HiGHS finds the same value, the solution is feasible, and its duals prove that value.
fn check(simplex: &Simplex, solution: &Solution) {
    let ((rows, columns), mut lp) = (simplex.parts(), Lp::default());
    lp.add_rows(&rows).and_then(|()| lp.add_columns(&columns)).unwrap();
    let expected = lp.solve(Algorithm::DualSimplex, &Limits::default()).unwrap().value;
    let least = |price: f64, (lower, upper): (f64, f64)| match price.abs() < 1e-7 {
        true => 0.0,
        false => (price * lower).min(price * upper),
    };
    let (mut sums, mut proved) = (vec![0.0; rows.len()], 0.0);
    for (column, &value) in columns.iter().zip(&solution.primal) {
        assert!((-1e-7..column.upper + 1e-7).contains(&value));
        column.entries.iter().for_each(|&(row, entry)| sums[row] += entry * value);
        let earned: f64 = column.entries.iter().map(|&(row, by)| by * solution.duals[row]).sum();
        proved += least(column.cost - earned, (0.0, column.upper));
    }
    for ((Row { range, .. }, sum), &dual) in rows.into_iter().zip(sums).zip(&solution.duals) {
        assert!((range.start() - 1e-7..range.end() + 1e-7).contains(&sum));
        proved += least(dual, range.into_inner());
    }
    assert!((solution.value - expected).abs() < 1e-6 && (proved - expected).abs() < 1e-5);
}

proptest! {
    #![proptest_config(colim_testkit::cases(100))]

    #[test]
    fn it_agrees_with_highs_after_every_change(seed in seeds()) {
        let (mut rng, mut simplex) = (Rng::with_seed(seed), Simplex::default());
        simplex.add_rows(&vec![Row { range: 1.0..=1.0, entries: vec![] }; ITEMS]);
        let single = |row| Column::new(10.0, vec![(row, 1.0)]);
        simplex.add_columns(&Vec::from_iter((0..ITEMS).map(single)));
        for _ in 0..20 {
            (0..rng.u8(1..4)).for_each(|_| change(&mut simplex, &mut rng));
            let solution = simplex.solve(&Limits::default()).unwrap().unwrap();
            check(&simplex, &solution);
            if rng.u8(..4) == 0 {
                simplex.invert(&Limits::default()).unwrap();
                assert_eq!(simplex.solve(&Limits::default()).unwrap().unwrap().iterations, 0);
            }
        }
    }
}

#[test]
fn highs_takes_over_a_program_that_is_large_or_fails() {
    for (rows, entry) in [(2000, 1.0), (1, 1.0 / f64::from(1 << 25))] {
        let mut program = Program::Dense(Simplex::default());
        program.add_rows(&vec![Row { range: entry..=entry, entries: vec![] }; rows]).unwrap();
        let columns = (0..rows).map(|row| Column::new(1.0, vec![(row, entry)]));
        program.add_columns(&columns.collect::<Vec<_>>()).unwrap();
        let (solution, _) = program.solve(Algorithm::DualSimplex, &Limits::default()).unwrap();
        assert!(matches!(program, Program::Sparse(_)) && solution.primal.len() == rows);
        assert!(entry < 1.0 || solution.value == 2000.0);
    }
}
