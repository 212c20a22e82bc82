//! An instance of any supported problem.

use std::path::Path;
use std::sync::Arc;

use colim_instance::{Cvrp, Graph, Rules, Sequence, Text, Tspd, Warning};

use crate::problems::Problem;
use crate::{Error, Solution};

/// A problem instance, with its rules.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) problem: Arc<dyn Problem>,
}

impl Instance {
    /// Reads an instance of any supported problem. The contents tell which, unless `rules` give a
    /// drone's speed.
    pub fn read(path: impl AsRef<Path>, rules: &Rules) -> Result<Self, Error> {
        Self::recognise(Text::read(path)?, rules)
    }

    /// Like [`Self::read`], for a file of this `name` that would hold `text`.
    pub fn parse(name: &str, text: &str, rules: &Rules) -> Result<Self, Error> {
        Self::recognise(Text::decode(name, text.as_bytes())?, rules)
    }

    fn recognise(text: Text, rules: &Rules) -> Result<Self, Error> {
        let problem: Arc<dyn Problem> = if rules.drone_speed.is_some() {
            Arc::new(Tspd::parse(&text, rules)?)
        } else if Graph::is_dimacs(&text) {
            Arc::new(Graph::parse(&text, rules)?)
        } else if Sequence::is_matrix(&text) || Sequence::is_tsplib(&text) {
            Arc::new(Sequence::parse(&text, rules)?)
        } else if Tspd::is_point_list(&text) && !Cvrp::is_solomon(&text) {
            Arc::new(Tspd::parse(&text, rules)?)
        } else {
            Arc::new(Cvrp::parse(&text, rules)?)
        };
        Ok(Self { problem })
    }

    /// Whether the dearest solution is the best.
    pub fn maximises(&self) -> bool {
        self.problem.maximises()
    }

    /// Of each location, the depot first, if the costs come from coordinates.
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
        Ok(self.problem.parse_solution(&Text::read(path)?)?)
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
