//! How a problem hands a run to column elimination or to the search.

use colim_core::{Error, Method, Outcome, Route, Run, Status};
use colim_engine::{Journal, Report};
use colim_search::Sequencing;
use colim_verify::Certificate;

use crate::solution::{Solution, customers, routes};

/// A run whose first solution is still in the user's terms.
pub struct Request<'a> {
    /// It knows no solution yet.
    pub run: Run<'a>,
    /// It has been checked, and comes with its cost in ticks.
    pub initial: Option<(&'a Solution, i64)>,
}

/// What a run has found.
pub struct Answer {
    /// In ticks.
    pub outcome: Outcome,
    /// The best, in the user's terms.
    pub solution: Option<Solution>,
    /// That of the bound, if the settings ask for one.
    pub certificate: Option<Certificate>,
    /// Why the solution may not be the best, if the bounds do not tell.
    pub remark: Option<String>,
}

/// The answer of a run, or why it has none.
pub type Ran = Result<Answer, Error>;

impl Answer {
    fn in_routes((outcome, certificate): (Outcome, Option<Certificate>)) -> Self {
        let routes = outcome.solution.as_ref().map(|best| customers(&best.routes));
        Self { outcome, solution: routes.map(Solution::Routes), certificate, remark: None }
    }

    /// For a run whose bound is no proof. The `remark` says why.
    pub(crate) fn without_proof(mut self, remark: &str) -> Self {
        if self.outcome.status == Status::Optimal {
            self.outcome.status = Status::Converged;
        }
        Self { remark: Some(remark.into()), ..self }
    }
}

/// Runs `bound`. If the settings ask for a certificate, `certify` makes it from the journal.
pub(crate) fn certified(
    run: Run,
    bound: impl FnOnce(Run) -> Result<Report, Error>,
    certify: impl FnOnce(Journal, i64) -> Certificate,
) -> Result<(Outcome, Option<Certificate>), Error> {
    let is_wanted = run.settings.certificate;
    let Report { outcome, journal } = bound(run)?;
    let journal = journal.filter(|_| is_wanted && outcome.status != Status::Infeasible);
    let certificate = journal.map(|journal| certify(journal, outcome.progress.lower_bound));
    Ok((outcome, certificate))
}

impl<'a> Request<'a> {
    /// The run for `method`. `restate` gives the routes of a solution.
    pub(crate) fn run_for(
        self,
        method: Method,
        restate: impl FnOnce(&Solution) -> Vec<Route>,
    ) -> Result<Run<'a>, Error> {
        let Self { mut run, initial } = self;
        run.settings.check_for(method).map_err(Error::Usage)?;
        run.known.solution =
            initial.map(|(known, cost)| colim_core::Solution { cost, routes: restate(known) });
        Ok(run)
    }

    /// Runs `search` on a problem whose solution is one path.
    pub fn on_path(
        self,
        search: impl FnOnce(Run) -> Result<(Outcome, Option<Certificate>), Error>,
    ) -> Ran {
        let path =
            |known: &Solution| vec![Route::covering(known.routes().unwrap_or_default().concat())];
        search(self.run_for(Method::Search, path)?).map(Answer::in_routes)
    }

    /// Searches the orders of the items of `model`.
    pub fn on_sequence(self, model: &impl Sequencing) -> Ran {
        self.on_path(|run| Ok((colim_search::sequence(model, run)?, None)))
    }

    /// Runs `bound` on a problem whose solutions are routes.
    pub fn on_routes(
        self,
        bound: impl FnOnce(Run) -> Result<(Outcome, Option<Certificate>), Error>,
    ) -> Ran {
        let restate = |known: &Solution| routes(known.routes().unwrap_or_default());
        bound(self.run_for(Method::Elimination, restate)?).map(Answer::in_routes)
    }
}
