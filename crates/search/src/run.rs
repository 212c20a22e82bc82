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
const MAX_WIDTH: usize = 1 << 26;
/// That of each diagram in a tree.
const BRANCH_WIDTH: usize = 64;
/// Multipliers get this many times the work of the restricted diagrams that widen beside them.
const STRENGTHENING_SHARE: u64 = 4;
/// At a fixed width they come first, and get this much work for each second of the time limit.
const STRENGTHENING_PER_SECOND: f64 = 3e8;

/// Raises a lower bound on the paths of `program`, until the settings or the limits end that.
pub fn search<P: Program>(program: P, request: Run) -> Result<Outcome, Error> {
    let Run { settings, known, limits, observer, .. } = request;
    if settings.width.is_some_and(|width| !(1..=MAX_WIDTH).contains(&width)) {
        return Err(Error::Usage(format!("the width is from 1 to {MAX_WIDTH}")));
    }
    let pool =
        (settings.threads > 1).then(|| ThreadPoolBuilder::new().num_threads(settings.threads));
    let pool = pool.map(ThreadPoolBuilder::build).transpose();
    let pool = pool.map_err(|error| Error::Solver(error.to_string()))?;
    let method = match settings.search {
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
    let (incumbent, settings) =
        (Incumbent::new(known), Settings { search: method, ordering: order, merging, ..settings });
    let mut bounds = Bounds::new(&incumbent, limits, observer);
    let mut search = Search { program, settings, incumbent: &incumbent, limits, pool, work: 0 };
    let end = search.run(&mut bounds);
    Ok(bounds.outcome(end))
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
    fn run(&mut self, bounds: &mut Bounds) -> Result<(), End> {
        bounds.raise(self.program.first_bound())?;
        let Settings { branching, search: method, width, cache, .. } = self.settings;
        let fixed_width = match (branching, method) {
            (false, _) => width,
            (true, SearchMethod::Beam) => None,
            (true, _) => width.or(Some(BRANCH_WIDTH)),
        };
        let Some(width) = fixed_width else { return self.widen(bounds) };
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

    fn widen(&mut self, bounds: &mut Bounds) -> Result<(), End> {
        let mut width = self.settings.width.unwrap_or(FIRST_WIDTH);
        loop {
            self.restrict(width, bounds)?;
            if !self.settings.branching && !self.program.is_guided() {
                self.relax(width, bounds)?;
            }
            if width == MAX_WIDTH {
                return Ok(());
            }
            self.strengthen(STRENGTHENING_SHARE * self.work, bounds)?;
            width = (width * WIDENING).min(MAX_WIDTH);
        }
    }

    fn context(&self) -> Context<'_, P> {
        let Self { program, settings, incumbent, limits, pool, .. } = self;
        Context { program, settings, incumbent, limits, cache: None, pool: pool.as_ref() }
    }

    fn restrict(&mut self, width: usize, bounds: &mut Bounds) -> Result<(), End> {
        let context = self.context();
        self.work += context.restrict(&context.root(), width, |bound| bounds.raise(bound))?.work;
        bounds.progress.round += 1;
        Ok(())
    }

    fn relax(&self, width: usize, bounds: &mut Bounds) -> Result<(), End> {
        let context = self.context();
        bounds.raise(context.relax(&context.root(), width, Purpose::Bound)?.bound)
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
            bounds.raise_with_fraction(gain.bound, gain.unrounded)?;
            has_gained = true;
        }
        Ok(has_gained)
    }
}
