//! How far a run goes.

use colim::{Error, Instance, Options, Outcome, Progress};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Bound,
    Solve,
}

impl Goal {
    pub fn pursue(
        self,
        instance: &Instance,
        options: &Options,
        observe: impl FnMut(&Progress),
    ) -> Result<Outcome, Error> {
        match self {
            Self::Bound => colim::bound(instance, options, observe),
            Self::Solve => colim::solve(instance, options, observe),
        }
    }
}
