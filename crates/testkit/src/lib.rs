//! Random networks and brute force, for the tests of the other crates.

pub mod brute;
pub mod cvrp;
pub mod drone;
pub mod random;
pub mod timed;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use colim_diagram::{
    Constraints, Diagram, Flow, FlowError, FlowProblem, FlowSolver, Ledger, Limits, Matrix,
    Network, Proof, Scale,
};
use proptest::test_runner::{Config, RngSeed};

/// Settings for a property test that tries the same cases in every run.
/// `COLIM_TEST_EFFORT` multiplies their number.
pub fn cases(count: u32) -> Config {
    let effort = std::env::var("COLIM_TEST_EFFORT").ok().and_then(|text| text.parse().ok());
    let (cases, rng_seed) = (count * effort.unwrap_or(1), RngSeed::Fixed(1));
    Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 0, ..Config::default() }
}

/// A file of the public data, or `None` with a note that the test is skipped.
pub fn public_file(name: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("COLIM_DATA");
    if folder.is_none() {
        eprintln!("skipped: set COLIM_DATA to the folder of public instances");
    }
    folder.map(|folder| PathBuf::from(folder).join(name))
}

/// Example 1 of Karahalios and van Hoeve, which has two vehicles.
pub fn example_one() -> Matrix {
    let costs = [
        [0, 5, 10, 5, 10],
        [5, 0, 10, 10, 15],
        [10, 10, 0, 10, 15],
        [5, 10, 10, 0, 10],
        [10, 15, 15, 10, 0],
    ];
    Matrix { costs: costs.map(Vec::from).into(), weights: vec![0, 1, 1, 1, 2], capacity: 3 }
}

/// The rows of `network`, without cuts.
pub fn constraints(network: &Matrix, paths: RangeInclusive<usize>) -> Constraints {
    let scale = Scale::new(network.costs.iter().flatten().copied().max().unwrap_or(0));
    Constraints { items: network.items(), paths, cuts: Vec::new(), scale }
}

struct BestBound(f64);

impl Ledger for BestBound {
    fn record(&mut self, proof: Proof) -> Result<(), FlowError> {
        self.0 = self.0.max(proof.unrounded_ticks());
        Ok(())
    }
}

/// Runs `solver` until it converges. Returns its flow, and its best bound in ticks.
pub fn converge(
    solver: &mut dyn FlowSolver,
    diagram: &mut dyn Diagram,
    constraints: &Constraints,
) -> (Flow, f64) {
    let (limits, mut ledger) = (Limits::default(), BestBound(f64::NEG_INFINITY));
    loop {
        let mut problem = FlowProblem::new(diagram, constraints, &limits, &mut ledger);
        let flow = solver.solve(&mut problem).expect("nothing limits the solver");
        if flow.converged {
            return (flow, ledger.0);
        }
    }
}
