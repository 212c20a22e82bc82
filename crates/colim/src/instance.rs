//! An instance of any supported problem.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use colim_instance::{Batch, Rules, Text, Warning, read_file};
use colim_problems::{Problem, registry};

use crate::{Error, Solution};

/// A problem instance, with its rules.
#[derive(Clone)]
pub struct Instance {
    pub(crate) problem: Arc<dyn Problem>,
    /// Its place in a batch, which is also that of its solution in a batch of those.
    index: Option<usize>,
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Instance").field(&self.problem.about()).finish()
    }
}

impl Instance {
    pub(crate) fn of(problem: Arc<dyn Problem>) -> Self {
        Self { problem, index: None }
    }

    /// Reads an instance of any supported problem. The contents tell which, unless `rules` give a
    /// drone's speed or a problem. Of a file that holds many it reads the one at their index.
    pub fn read(path: impl AsRef<Path>, rules: &Rules) -> Result<Self, Error> {
        Self::decode(path.as_ref(), &read_file(path.as_ref())?, rules)
    }

    /// Like [`Self::read`], for a file of this `name` that would hold `text`.
    pub fn parse(name: &str, text: &str, rules: &Rules) -> Result<Self, Error> {
        Self::decode(name.as_ref(), text.as_bytes(), rules)
    }

    /// The same for any `bytes`. For the Python package; no part of the public interface.
    #[doc(hidden)]
    pub fn decode(path: &Path, bytes: &[u8], rules: &Rules) -> Result<Self, Error> {
        if Batch::recognises(bytes) {
            return Self::of_batch(&Batch::parse(path, bytes)?, rules);
        }
        let text = Text::decode(path, bytes)?;
        let problem = registry::parse(&text, rules)?;
        if rules.index.is_some_and(|index| index > 0) && registry::names(&text, rules).is_none() {
            return Err(Error::Usage(format!(
                "{} is no batch, so its only index is 0",
                path.display()
            )));
        }
        Ok(Self::of(problem))
    }

    /// For the command, which reads a batch once; no part of the public interface.
    #[doc(hidden)]
    pub fn of_batch(batch: &Batch, rules: &Rules) -> Result<Self, Error> {
        if batch.has_solutions() {
            return Err(Error::Usage("the batch holds solutions, and no instances".into()));
        }
        Ok(Self { problem: registry::parse(&batch.text(rules.index)?, rules)?, index: rules.index })
    }

    /// The file at `path`, or this instance's entry if that is a batch.
    pub(crate) fn read_proof(&self, path: &Path) -> Result<Text, Error> {
        let bytes = read_file(path)?;
        Ok(match Batch::recognises(&bytes) {
            true => Batch::parse(path, &bytes)?.text(self.index)?,
            false => Text::decode(path, &bytes)?,
        })
    }

    /// For the command; no part of the public interface.
    #[doc(hidden)]
    pub fn problem(&self) -> &dyn Problem {
        &*self.problem
    }

    /// Whether the dearest solution is the best.
    pub fn maximises(&self) -> bool {
        self.problem.maximises()
    }

    /// Of each location, a depot first, if the costs come from coordinates.
    pub fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.problem.coordinates()
    }

    /// What the user should know about the file.
    pub fn warnings(&self) -> &[Warning] {
        self.problem.warnings()
    }

    /// The cost of a solution.
    pub fn check(&self, solution: &Solution) -> Result<f64, Error> {
        Ok(self.problem.cost_of(solution)?)
    }

    /// Reads a solution file without checking it. Also returns the cost that it states.
    pub fn read_solution(&self, path: impl AsRef<Path>) -> Result<(Solution, Option<f64>), Error> {
        Ok(self.problem.parse_solution(&self.read_proof(path.as_ref())?)?)
    }

    /// Like [`Self::read_solution`], for the text of a file.
    pub fn parse_solution(&self, text: &str) -> Result<(Solution, Option<f64>), Error> {
        Ok(self.problem.parse_solution(&Text::decode("the solution", text.as_bytes())?)?)
    }

    /// The text of a solution file.
    pub fn solution_text(&self, solution: &Solution) -> Result<String, Error> {
        Ok(self.problem.format_solution(solution)?)
    }
}
