//! How the maximum independent set problem is read, run and reported.

use std::sync::Arc;

use colim_instance::{Graph, SolutionFault, Warning};

use crate::{About, Problem, Ran, Reader, Request, Solution};

pub(crate) const READER: Reader = Reader {
    extensions: &["clq", "col", "mis"],
    is_asked_for: |_| false,
    recognises: Graph::is_dimacs,
    is_instance: Graph::is_dimacs,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(Graph::parse(text, rules)?)),
};

impl Problem for Graph {
    fn about(&self) -> About {
        About::of_items(self.name(), "misp", (self.vertices(), "vertices"))
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings()
    }

    fn maximises(&self) -> bool {
        true
    }

    fn bound(&self, request: Request) -> Ran {
        request.on_path(|run| Ok((super::search(self, run)?, None)))
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(solution.path()?)
    }
}
