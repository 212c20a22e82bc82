//! The order in which a search compiles, strengthens and branches.

use colim_core::{
    Error, Incumbent, Limits, Merging, Outcome, Run, SearchMethod, Settings, VariableOrder,
};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Program;
use crate::bounds::{Bounds, End};
use crate::cache::Cache;
use crate::context::Context;
use crate::relaxed::Purpose;
use crate::tree::Tree;

const FIRST_WIDTH: usize = 4;
const WIDENING: usize = 4;
/// Positions in a layer have 32 bits.
pub const MAX_WIDTH: usize = 1 << 26;
/// That of each diagram in a tree.
const BRANCH_WIDTH: usize = 64;
/// Multipliers get this many times the work of the restricted diagrams that widen beside them.
const STRENGTHENING_SHARE: u64 = 4;
/// At a fixed width they come first, and get this much work for each second of the time limit.
const STRENGTHENING_PER_SECOND: f64 = 3e8;

/// Raises a lower bound on the paths of `program`, until the settings or the limits end that.
pub fn search<P: Program>(program: P, request: Run) -> Result<Outcome, Error> {
    let Run { settings, known, limits, observer, .. } = request;
    let incumbent = Incumbent::new(known);
    let mut bounds = Bounds::new(&incumbent, observer);
    let end = Search::new(program, settings, &incumbent, limits)?.run(&mut bounds);
    Ok(bounds.outcome(end))
}

/// Refuses a width that no diagram can have.
pub fn check_width(settings: &Settings) -> Result<(), Error> {
    let fits = settings.width.is_none_or(|width| (1..=MAX_WIDTH).contains(&width));
    fits.then_some(()).ok_or_else(|| Error::Usage(format!("the width is from 1 to {MAX_WIDTH}")))
}

/// A search that can take turns with other methods, one diagram at a time.
pub struct Search<'a, P> {
    /// It may change between diagrams, as long as it keeps the solutions below the cutoff.
    pub program: P,
    settings: Settings,
    incumbent: &'a Incumbent,
    limits: &'a Limits,
    pool: Option<ThreadPool>,
    /// That of the next diagram that widens.
    width: usize,
    bound: i64,
    /// That of the restricted diagrams from the root, and that of the multipliers.
    work: [u64; 2],
}

impl<'a, P: Program> Search<'a, P> {
    /// Checks the `settings`, and makes the choices that they leave open.
    pub fn new(
        program: P,
        settings: Settings,
        incumbent: &'a Incumbent,
        limits: &'a Limits,
    ) -> Result<Self, Error> {
        check_width(&settings)?;
        let pool =
            (settings.threads > 1).then(|| ThreadPoolBuilder::new().num_threads(settings.threads));
        let pool = pool.map(ThreadPoolBuilder::build).transpose();
        let pool = pool.map_err(|error| Error::Solver(error.to_string()))?;
        let method = match settings.search {
            SearchMethod::BranchAndCut => {
                return Err(Error::Usage("branch-and-cut is for tours".into()));
            }
            SearchMethod::AStar => {
                return Err(Error::Usage("a-star is for prize-collecting sequencing".into()));
            }
            SearchMethod::Scip | SearchMethod::ScipAlone => {
                return Err(Error::Usage("SCIP is for binary programs".into()));
            }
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
        let order = match settings.ordering {
            VariableOrder::Auto if settings.branching => VariableOrder::LeastRemainder,
            VariableOrder::Auto => VariableOrder::DegreeSum,
            chosen => chosen,
        };
        let (width, bound) = (settings.width.unwrap_or(FIRST_WIDTH), program.first_bound());
        let settings = Settings { search: method, ordering: order, merging, ..settings };
        Ok(Self { program, settings, incumbent, limits, pool, width, bound, work: [0; 2] })
    }

    /// That of all its diagrams from the root, and of their multipliers.
    pub fn work(&self) -> u64 {
        self.work.iter().sum()
    }

    /// Goes back to the first width and forgets its work, since the rough bounds are far better now.
    pub fn restart(&mut self) {
        (self.width, self.work) = (self.settings.width.unwrap_or(FIRST_WIDTH), [0; 2]);
    }

    /// The best that a restricted diagram or the multipliers have proved.
    pub fn bound(&self) -> i64 {
        self.bound
    }

    pub(crate) fn run(&mut self, bounds: &mut Bounds) -> Result<(), End> {
        bounds.raise(self.program.first_bound())?;
        let Settings { branching, search: method, width, cache, .. } = self.settings;
        let fixed_width = match (branching, method) {
            (false, _) => width,
            (true, SearchMethod::Beam) => None,
            (true, _) => width.or(Some(BRANCH_WIDTH)),
        };
        let Some(width) = fixed_width else {
            while self.widen(bounds)? {}
            return Ok(());
        };
        self.restrict(width, bounds)?;
        let work = STRENGTHENING_PER_SECOND * self.limits.time().as_secs_f64();
        if self.strengthen(work as u64, bounds)? {
            self.restrict(width, bounds)?;
        }
        if !branching {
            return self.relax(width, bounds);
        }
        let cache = cache.then(Cache::new);
        Tree::new(Context { cache: cache.as_ref(), pool: None, ..self.context() }, width)
            .run(bounds)
    }

    /// Compiles the diagrams of the next width. Returns whether there is a greater one.
    pub fn widen(&mut self, bounds: &mut Bounds) -> Result<bool, End> {
        self.restrict(self.width, bounds)?;
        if !self.settings.branching && !self.program.is_guided() {
            self.relax(self.width, bounds)?;
        }
        if self.width == MAX_WIDTH {
            return Ok(false);
        }
        self.strengthen(STRENGTHENING_SHARE * self.work[0], bounds)?;
        self.width = (self.width * WIDENING).min(MAX_WIDTH);
        Ok(true)
    }

    fn context(&self) -> Context<'_, P> {
        let Self { program, settings, incumbent, limits, pool, .. } = self;
        Context { program, settings, incumbent, limits, cache: None, pool: pool.as_ref() }
    }

    pub(crate) fn restrict(&mut self, width: usize, bounds: &mut Bounds) -> Result<(), End> {
        let context = self.context();
        let diagram = context.restrict(&context.root(), width, |bound| bounds.raise(bound))?;
        (self.work[0], self.bound) = (self.work[0] + diagram.work, self.bound.max(diagram.bound));
        bounds.progress.round += 1;
        Ok(())
    }

    fn relax(&self, width: usize, bounds: &mut Bounds) -> Result<(), End> {
        let context = self.context();
        let diagram = context.relax(&context.root(), width, Purpose::Bound)?;
        bounds.progress.arcs = diagram.arcs;
        bounds.raise(diagram.bound)
    }

    /// Returns whether it took a step.
    fn strengthen(&mut self, work: u64, bounds: &mut Bounds) -> Result<bool, End> {
        let mut has_gained = false;
        while self.settings.multipliers
            && let Some(gain) = self.program.strengthen(
                (self.incumbent.cutoff(), work),
                &self.settings,
                self.limits,
            )?
        {
            (bounds.progress.arcs, bounds.progress.cuts) = (gain.arcs, gain.cuts);
            (self.work[1], self.bound) = (gain.work, self.bound.max(gain.bound));
            bounds.raise_with_fraction(gain.bound, gain.unrounded)?;
            has_gained = true;
        }
        Ok(has_gained)
    }
}
