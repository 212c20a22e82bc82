//! Solutions as MIPLIB, SCIP and Gurobi write them: a line with a name and a value for a variable.

use std::collections::HashMap;

use super::BinaryProgram;
use crate::text::Fault;
use crate::{Cause, ReadError, SolutionFault, Text};

/// What stands before the objective, in lower case.
const OBJECTIVES: [&str; 3] = ["=obj=", "objective value:", "# objective value ="];
/// Other solvers write values that are only nearly whole.
const TOLERANCE: f64 = 1e-5;

impl BinaryProgram {
    /// The solution in a file, unchecked, and the objective that it states.
    pub fn parse_solution(&self, text: &Text) -> Result<(Vec<usize>, Option<f64>), ReadError> {
        self.read_solution(text).map_err(|fault| text.locate(fault))
    }

    fn read_solution(&self, text: &Text) -> Result<(Vec<usize>, Option<f64>), Fault> {
        let numbers: HashMap<_, _> = self.variables.iter().map(String::as_str).zip(0..).collect();
        let (mut values, mut stated) = (vec![None; self.variables.len()], None);
        for line in text.all_lines().filter(|line| !line.text.is_empty()) {
            let lower = line.text.to_ascii_lowercase();
            if let Some(start) = OBJECTIVES.iter().find(|&own| lower.starts_with(own)) {
                stated = Some(line.piece(&line.text[start.len()..]).real("the objective")?);
                continue;
            }
            let words = Vec::from_iter(line.words().filter(|own| !own.text.starts_with("(obj:")));
            let (at, word) = match (words.first().and_then(|own| numbers.get(own.text)), &words[..])
            {
                (Some(&at), &[_, word]) => (at, word),
                _ if lower.starts_with('#') || lower.starts_with("solution status:") => continue,
                _ => return Err(line.expected("a variable of the program, and its value")),
            };
            let value = word.real("a value")?;
            if value.abs().min((value - 1.0).abs()) > TOLERANCE {
                return Err(word.expected("0 or 1"));
            } else if values[at].replace(value > 0.5).is_some() {
                return Err(line.fault(Cause::Repeated(format!("{:?}", self.variables[at]))));
            }
        }
        Ok(((1..=values.len()).filter(|item| values[item - 1] == Some(true)).collect(), stated))
    }

    /// The text of a solution file, which lists the variables that are 1.
    pub fn format_solution(&self, ones: &[usize]) -> Result<String, SolutionFault> {
        let start = format!("{} {}\n", OBJECTIVES[0], self.value(ones)?);
        Ok(ones.iter().fold(start, |text, item| text + &self.variables[item - 1] + " 1\n"))
    }
}
