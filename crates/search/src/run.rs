//! The order in which a search compiles, strengthens and branches.

use colim_diagram::Limits;
use colim_engine::{Error, Outcome, Progress, Solution};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::cache::Cache;
use crate::context::Context;
use crate::relaxed::Purpose;
use crate::standing::{End, Incumbent, Standing};
use crate::tree::Tree;
use crate::{Merging, Program, SearchMethod, Settings, VariableOrder};

const FIRST_WIDTH: usize = 4;
const WIDENING: usize = 4;
/// Positions in a layer have 32 bits.
const MAX_WIDTH: usize = 1 << 26;
/// That of each diagram in a tree.
const BRANCH_WIDTH: usize = 64;
/// Multipliers get this many times the work of the restricted diagrams that widen beside them.
const STRENGTHENING_SHARE: u64 = 4;
/// At a fixed width they come first, and get this much work for each second of the time limit.
const STRENGTHENING_PER_SECOND: f64 = 3e8;

/// What the user knows before a search, in ticks.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// The cost of some solution. It may be wrong: no bound above it is reported.
    pub upper_bound: Option<i64>,
    /// A solution that has been checked.
    pub solution: Option<Solution>,
}

/// What a search is asked to do.
pub struct Request<'a> {
    /// The choices.
    pub settings: Settings,
    /// What it starts from.
    pub known: Known,
    /// When it must stop.
    pub limits: &'a Limits,
    /// It is called on the calling thread.
    pub observer: &'a mut dyn FnMut(&Progress),
}

impl Request<'_> {
    /// Raises a lower bound on the paths of `program`, until the settings or the limits end that.
    pub fn run<P: Program>(self, program: P) -> Result<Outcome, Error> {
        let Self { settings, known, limits, observer } = self;
        if settings.width.is_some_and(|width| !(1..=MAX_WIDTH).contains(&width)) {
            return Err(Error::Usage(format!("the width is from 1 to {MAX_WIDTH}")));
        }
        let pool =
            (settings.threads > 1).then(|| ThreadPoolBuilder::new().num_threads(settings.threads));
        let pool = pool.map(ThreadPoolBuilder::build).transpose();
        let pool = pool.map_err(|error| Error::Solver(error.to_string()))?;
        let method = match settings.method {
            SearchMethod::Auto if program.is_guided() => SearchMethod::Beam,
            SearchMethod::Auto => SearchMethod::LastLayer,
            chosen => chosen,
        };
        let merging = match settings.merging {
            Merging::Auto if program.is_guided() => Merging::Objective,
            Merging::Auto => Merging::BorderTies,
            chosen => chosen,
        };
        // The degree sum gives the stronger single diagram, and the remainder the faster tree.
        let order = match settings.order {
            VariableOrder::Auto if settings.branching => VariableOrder::LeastRemainder,
            VariableOrder::Auto => VariableOrder::DegreeSum,
            chosen => chosen,
        };
        let (incumbent, settings) =
            (Incumbent::new(known), Settings { method, order, merging, ..settings });
        let mut standing = Standing::new(&incumbent, limits, observer);
        let mut search = Search { program, settings, incumbent: &incumbent, limits, pool, work: 0 };
        let end = search.run(&mut standing);
        Ok(standing.outcome(end))
    }
}

struct Search<'a, P> {
    program: P,
    settings: Settings,
    incumbent: &'a Incumbent,
    limits: &'a Limits,
    pool: Option<ThreadPool>,
    /// That of the restricted diagrams from the root.
    work: u64,
}

impl<P: Program> Search<'_, P> {
    fn run(&mut self, standing: &mut Standing) -> Result<(), End> {
        standing.raise(self.program.first_bound())?;
        let Settings { branching, method, width, cache, .. } = self.settings;
        let fixed_width = match (branching, method) {
            (false, _) => width,
            (true, SearchMethod::Beam) => None,
            (true, _) => width.or(Some(BRANCH_WIDTH)),
        };
        let Some(width) = fixed_width else { return self.widen(standing) };
        self.restrict(width, standing)?;
        let work = STRENGTHENING_PER_SECOND * self.limits.time().as_secs_f64();
        if self.strengthen(work as u64, standing)? {
            self.restrict(width, standing)?;
        }
        if !branching {
            return self.relax(width, standing);
        }
        let cache = cache.then(Cache::new);
        Tree::new(Context { cache: cache.as_ref(), pool: None, ..self.context() }, width)
            .run(standing)
    }

    fn widen(&mut self, standing: &mut Standing) -> Result<(), End> {
        let mut width = self.settings.width.unwrap_or(FIRST_WIDTH);
        loop {
            self.restrict(width, standing)?;
            if !self.settings.branching && !self.program.is_guided() {
                self.relax(width, standing)?;
            }
            if width == MAX_WIDTH {
                return Ok(());
            }
            self.strengthen(STRENGTHENING_SHARE * self.work, standing)?;
            width = (width * WIDENING).min(MAX_WIDTH);
        }
    }

    fn context(&self) -> Context<'_, P> {
        let Self { program, settings, incumbent, limits, pool, .. } = self;
        Context { program, settings, incumbent, limits, cache: None, pool: pool.as_ref() }
    }

    fn restrict(&mut self, width: usize, standing: &mut Standing) -> Result<(), End> {
        let context = self.context();
        self.work += context.restrict(&context.root(), width, |bound| standing.raise(bound))?.work;
        standing.progress.round += 1;
        Ok(())
    }

    fn relax(&self, width: usize, standing: &mut Standing) -> Result<(), End> {
        let context = self.context();
        standing.raise(context.relax(&context.root(), width, Purpose::Bound)?.bound)
    }

    /// Returns whether it took a step.
    fn strengthen(&mut self, work: u64, standing: &mut Standing) -> Result<bool, End> {
        let mut has_gained = false;
        while self.settings.multipliers
            && let Some(gain) = self.program.strengthen(
                (self.incumbent.cutoff(), work),
                &self.settings,
                self.limits,
            )?
        {
            (standing.progress.arcs, standing.progress.cuts) = (gain.arcs, gain.cuts);
            standing.raise_with_fraction(gain.bound, gain.unrounded)?;
            has_gained = true;
        }
        Ok(has_gained)
    }
}
