//! Linear programs whose variables are all 0 or 1, from MPS and LP files.

mod lp;
mod mps;
mod read;
mod restated;
mod scaling;
mod solution;

use crate::orders::check_selection;
use crate::{ReadError, Rules, SolutionFault, Text, Warning};

/// The most variables of a binary program.
pub const MAX_VARIABLES: usize = 65_535;

/// A constraint, scaled to whole numbers.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// How a message refers to it.
    pub name: String,
    /// Variables from 0, each once, with coefficients whose sizes add up to at most 2^50.
    pub terms: Vec<(usize, i64)>,
    /// The least and the most that they may add up to. Neither is more than 1 beyond their reach.
    pub limits: [i64; 2],
}

/// The objective, in ticks whose sizes add up to at most 2^49.
#[derive(Clone, Debug)]
pub struct LinearObjective {
    /// By variable. They are rounded down, or up if it maximises.
    pub coefficients: Vec<i64>,
    /// Rounded in the same way.
    pub constant: i64,
    /// Whether more is better.
    pub maximises: bool,
    /// The ticks in one of the file's units, and the most that a solution loses to them.
    pub precision: (i64, i64),
    /// The terms as they are written, and the constant.
    written: (Vec<(usize, f64)>, f64),
}

/// A binary program. A solution is the variables that are 1, which count from 1 there.
#[derive(Clone, Debug)]
pub struct BinaryProgram {
    /// That of the file.
    pub name: String,
    /// Their names, in the order in which the file first has them.
    pub variables: Vec<String>,
    /// What is to be least or most.
    pub objective: LinearObjective,
    /// The bounds that fix a variable are among them.
    pub constraints: Vec<Constraint>,
    /// What the user should know.
    pub warnings: Vec<Warning>,
}

impl BinaryProgram {
    /// Whether `text` begins like an MPS or an LP file.
    pub fn recognises(text: &Text) -> bool {
        mps::recognises(text) || lp::recognises(text)
    }

    /// Reads either format.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        let mut program = read::program(text).map_err(|fault| text.locate(fault))?;
        if *rules != Rules::default() {
            program.warnings.push(Warning::Unused("on a binary program, the rules of routing"));
        }
        Ok(program)
    }

    /// The objective of a solution, in ticks.
    pub fn check(&self, ones: &[usize]) -> Result<i64, SolutionFault> {
        check_selection(ones, ("variable", self.variables.len()))?;
        let mut is_one = vec![false; self.variables.len()];
        ones.iter().for_each(|item| is_one[item - 1] = true);
        for Constraint { name, terms, limits: [least, most] } in &self.constraints {
            let sum = terms.iter().filter(|(at, _)| is_one[*at]).map(|(_, value)| value).sum();
            if !(least..=most).contains(&&sum) {
                return Err(SolutionFault::Violates { constraint: name.clone() });
            }
        }
        let LinearObjective { coefficients, constant, .. } = &self.objective;
        Ok(constant + ones.iter().map(|item| coefficients[item - 1]).sum::<i64>())
    }

    /// The objective of a solution, in the units of the file.
    pub fn value(&self, ones: &[usize]) -> Result<f64, SolutionFault> {
        let (ticks, (per_unit, lost)) = (self.check(ones)?, self.objective.precision);
        let rounded = ticks as f64 / per_unit as f64;
        if lost == 0 {
            return Ok(rounded);
        }
        let ((terms, constant), mut ones) = (&self.objective.written, ones.to_vec());
        ones.sort_unstable();
        let taken = terms.iter().filter(|(at, _)| ones.binary_search(&(at + 1)).is_ok());
        let sum = constant + taken.map(|(_, value)| value).sum::<f64>();
        // The noise of that sum must not take it past a bound.
        Ok(if self.objective.maximises { sum.min(rounded) } else { sum.max(rounded) })
    }
}
