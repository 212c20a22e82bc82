//! How a binary program is read, run and reported.

use std::sync::Arc;

use colim_core::SearchMethod;
use colim_instance::{BinaryProgram, ReadError, SolutionFault, Text, Warning};

use crate::{About, Problem, Ran, Reader, Request, Solution};

const UNCHECKED: &str =
    "this rests on SCIP's bounds, which are computed in floating point and are no proof";

pub(crate) const READER: Reader = Reader {
    extensions: &["mps", "lp"],
    is_asked_for: |_| false,
    recognises: BinaryProgram::recognises,
    is_instance: BinaryProgram::recognises,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(BinaryProgram::parse(text, rules)?)),
};

impl Problem for BinaryProgram {
    fn about(&self) -> About {
        About::of_items(&self.name, "binary", (self.variables.len(), "variables"))
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn maximises(&self) -> bool {
        self.objective.maximises
    }

    fn precision(&self) -> (i64, i64) {
        self.objective.precision
    }

    fn least_ticks(&self) -> i64 {
        let negative = self.objective.coefficients.iter().map(|&own| own.min(0));
        (self.objective.constant + negative.sum::<i64>() - self.objective.precision.1).min(0)
    }

    fn infeasibility(&self) -> Option<String> {
        let empty = self.constraints.iter().find(|own| own.limits[0] > own.limits[1])?;
        Some(format!("no values of 0 and 1 meet {}", empty.name))
    }

    fn why_nothing_is_feasible(&self) -> &'static str {
        "no values of 0 and 1 meet all constraints"
    }

    fn bound(&self, request: Request) -> Ran {
        let is_own = request.run.settings.search == SearchMethod::Auto;
        let mut answer = request.on_path(|run| Ok((colim_mip::bound(self, run)?, None)))?;
        if let Some(Solution::Routes(routes)) = &mut answer.solution {
            routes.iter_mut().for_each(|ones| ones.sort_unstable());
        }
        Ok(if is_own { answer } else { answer.without_proof(UNCHECKED) })
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(solution.path()?)
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        self.value(solution.path()?)
    }

    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        self.parse_solution(text).map(|(ones, stated)| (Solution::Routes(vec![ones]), stated))
    }

    fn format_solution(&self, solution: &Solution) -> Result<String, SolutionFault> {
        self.format_solution(solution.path()?)
    }

    fn summary(&self, solution: &Solution) -> String {
        format!("with {} of the variables at 1", solution.path().unwrap_or_default().len())
    }
}
