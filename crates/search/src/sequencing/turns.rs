//! How the restricted diagrams, the guide and the local search share the work.

use std::sync::atomic::Ordering;

use colim_core::{Incumbent, Limits, Settings};

use super::a_star;
use super::annealing::Annealing;
use super::guide::Guide;
use super::model::Sequencing;
use super::program::Guided;
use crate::run::MAX_WIDTH;
use crate::{Bounds, End, Program, Search};

const WIDENING: f64 = 4.0;
/// The guide gets this many times the work of the restricted diagrams that widen beside it. Where
/// costs are computed on demand it gets less, once it has a first set of multipliers.
const GUIDE_SHARE: f64 = 5.0;
const GUIDE_SHARE_ON_DEMAND: f64 = 0.2;
/// While the gap is wide, no restricted diagram can close it. The guide's share grows by this times
/// the relative gap.
const SHARE_PER_GAP: f64 = 200.0;
/// Whenever the multipliers have converged, or their work has grown by this factor, a restricted
/// diagram gets this share of what they have had since the last.
const PROBE_SPACING: f64 = 1.5;
const PROBE_SHARE: f64 = 0.05;
/// The local search goes first, with this much work times the cube of the items, up to a limit.
const HEAD_START: [u64; 2] = [50, 200_000_000];
/// So many nodes wait in a compilation by A*, unless the settings have a width.
const A_STAR_WIDTH: usize = 1_000;

pub(super) struct Turns<'a, M: Sequencing, const W: usize> {
    search: Search<'a, Guided<'a, M, W>>,
    /// It only reorders, and takes many steps.
    annealing: Option<Annealing>,
    settings: &'a Settings,
    incumbent: &'a Incumbent,
    limits: &'a Limits,
    /// That of the restricted diagrams that widen.
    work: u64,
    /// The work of the guide when it was last probed.
    probed: u64,
    /// Whether its multipliers ever have.
    has_converged: bool,
}

impl<'a, M: Sequencing, const W: usize> Turns<'a, M, W> {
    pub fn new(
        search: Search<'a, Guided<'a, M, W>>,
        settings: &'a Settings,
        incumbent: &'a Incumbent,
        limits: &'a Limits,
    ) -> Self {
        let model = search.program.model;
        let is_free = model.work_on_demand().is_none()
            && !(1..=model.items()).any(|item| model.is_optional(item));
        let annealing = is_free.then(|| Annealing::new(settings.seed));
        let (work, probed, has_converged) = Default::default();
        Self { search, annealing, settings, incumbent, limits, work, probed, has_converged }
    }

    pub fn run(&mut self, is_a_star: bool, bounds: &mut Bounds) -> Result<(), End> {
        bounds.raise(self.search.program.first_bound())?;
        let mut width = self.settings.width.unwrap_or(1);
        if is_a_star {
            self.restrict(1, bounds)?;
            self.compile_by_a_star(bounds)?;
        }
        loop {
            let started = self.limits.elapsed();
            let work = self.restrict(width, bounds)?;
            let (seconds, work_per_node) = (self.limits.elapsed() - started, work / width as u64);
            if width == MAX_WIDTH || !self.settings.branching && self.settings.width.is_some() {
                return Ok(());
            }
            self.work += work;
            self.anneal(bounds)?;
            self.strengthen(work_per_node, bounds)?;
            // A diagram that the time limit cuts short finds nothing.
            let fitting = 0.75 * self.limits.remaining().div_duration_f64(seconds);
            let factor = if fitting > 1.0 { fitting.min(WIDENING) } else { WIDENING };
            width = ((width as f64 * factor).ceil() as usize).min(MAX_WIDTH);
        }
    }

    /// Compiles a restricted diagram, and returns its work.
    fn restrict(&mut self, width: usize, bounds: &mut Bounds) -> Result<u64, End> {
        let before = self.search.work();
        self.search.restrict(width, bounds)?;
        Ok(self.search.work() - before
            + self.search.program.work_on_demand.swap(0, Ordering::Relaxed))
    }

    fn guide_work(&self) -> u64 {
        self.search.program.guide.as_ref().map_or(0, |guide| guide.work)
    }

    fn anneal(&mut self, bounds: &mut Bounds) -> Result<(), End> {
        let (model, others) = (self.search.program.model, self.work + self.guide_work());
        let Some(annealing) = &mut self.annealing else { return Ok(()) };
        let head_start = (HEAD_START[0] * (model.items() as u64).pow(3)).min(HEAD_START[1]);
        annealing.catch_up((model, self.incumbent), others.max(head_start), self.limits)?;
        bounds.raise(bounds.progress.lower_bound)
    }

    /// Gives the guide its share. A restricted diagram takes `work_per_node` for each of its width.
    fn strengthen(&mut self, work_per_node: u64, bounds: &mut Bounds) -> Result<(), End> {
        let is_on_demand = self.search.program.model.work_on_demand().is_some();
        while self.settings.multipliers {
            let gap = 1.0 - bounds.progress.lower_bound as f64 / self.incumbent.cutoff() as f64;
            let share = match self.has_converged {
                false => f64::INFINITY,
                true if is_on_demand => GUIDE_SHARE_ON_DEMAND,
                true => GUIDE_SHARE + SHARE_PER_GAP * gap.abs().min(1.0),
            };
            let budget = (self.incumbent.cutoff(), (share * self.work.max(1) as f64) as u64);
            let program = &mut self.search.program;
            let Some(gain) = program.strengthen(budget, self.settings, self.limits)? else { break };
            bounds.progress.arcs = gain.arcs;
            bounds.raise_with_fraction(gain.bound, gain.unrounded)?;
            let is_done = program.guide.as_ref().is_some_and(|own| own.multipliers.has_converged);
            self.has_converged |= is_done;
            if is_done || gain.work as f64 > PROBE_SPACING * self.probed as f64 {
                let since = gain.work - std::mem::replace(&mut self.probed, gain.work);
                let width = PROBE_SHARE * since as f64 / work_per_node.max(1) as f64;
                self.restrict((width as usize).clamp(1, MAX_WIDTH), bounds)?;
            }
            self.anneal(bounds)?;
        }
        Ok(())
    }

    fn compile_by_a_star(&mut self, bounds: &mut Bounds) -> Result<(), End> {
        let (model, width) = (self.search.program.model, self.settings.width);
        let room = (width.unwrap_or(A_STAR_WIDTH), self.incumbent.cutoff());
        let compiled = a_star::compile::<M, W>(model, room, self.limits, |own| bounds.raise(own))?;
        bounds.progress.arcs = compiled.0.arcs() as u64;
        let guide = Guide::new(model, compiled, (self.incumbent, self.settings));
        let gain = self.search.program.adopt(guide);
        gain.map_or(Ok(()), |gain| bounds.raise_with_fraction(gain.bound, gain.unrounded))
    }
}
