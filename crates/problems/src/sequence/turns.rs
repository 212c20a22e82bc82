//! The heuristic, the edge relaxation and the search on diagrams take turns, and help each other.
//!
//! Turns go by counted work, so one thread repeats its result.

use std::sync::Arc;

use colim_core::{Incumbent, Limits, Settings};
use colim_edges::BranchAndCut;
use colim_search::{Bounds, End, Search};

use super::heuristics::Heuristics;
use super::program::TourProgram;

/// The weaker of the two bounds gets less work than the other, down to this share once it is
/// behind by so much of the gap.
const WEAKER_SHARE: f64 = 0.2;
const FAR_BEHIND: f64 = 0.2;
/// The next turn of the diagrams is several times all their work before, and prices slow it down.
const DIAGRAM_WORK: u64 = 3;
/// The heuristic gets this share while it finds better tours, and ever less from then on.
const HEURISTIC_SHARE: f64 = 0.7;
const LEAST_HEURISTIC_SHARE: f64 = 0.1;
/// Once no bound can rise, it goes on until its work has grown so many times without a gain.
const MAX_STALENESS: f64 = 3.0;
/// For the same work, the prices of arcs bound a state better than the backward relaxation does.
/// But only that knows the time, so with windows it joins them if they leave such a gap.
const WIDE_GAP: f64 = 0.05;
/// Under rules, diagrams get this much work first. Most such tours need no more.
const HEAD_START: u64 = 3_000_000;

#[derive(Clone, Copy)]
enum Turn {
    Heuristic,
    Edges,
    Diagrams,
}

pub(super) struct Turns<'a, const W: usize> {
    pub settings: &'a Settings,
    pub incumbent: &'a Incumbent,
    pub limits: &'a Limits,
    pub heuristics: Heuristics<'a>,
    pub edges: BranchAndCut<'a>,
    /// `None` if there is no such search, or no longer.
    pub diagrams: Option<Search<'a, TourProgram<W>>>,
}

impl<const W: usize> Turns<'_, W> {
    pub fn run(&mut self, bounds: &mut Bounds) -> Result<(), End> {
        let mut of_diagrams = 0;
        // The first program takes its edges and its scale from a tour.
        self.heuristics.take_turn();
        self.report(bounds)?;
        while let Some(turn) = self.next(of_diagrams) {
            self.limits.check()?;
            match turn {
                Turn::Heuristic => self.heuristics.take_turn(),
                Turn::Edges => self.cut_or_branch()?,
                Turn::Diagrams => of_diagrams = self.widen(bounds)?,
            }
            self.report(bounds)?;
        }
        Ok(())
    }

    /// Whoever is furthest behind its share. The search on diagrams has proved `of_diagrams`.
    fn next(&self, of_diagrams: i64) -> Option<Turn> {
        let (edges, staleness) = (&self.edges, self.heuristics.staleness());
        let bounds = [edges.bound().ticks, of_diagrams];
        let gap = (self.incumbent.cutoff() - bounds[0].min(bounds[1])).max(1) as f64;
        let [edge_share, diagram_share] = bounds.map(|own| {
            let behind = (bounds[0].max(bounds[1]) - own) as f64 / gap;
            1.0 - (1.0 - WEAKER_SHARE) * (behind / FAR_BEHIND).min(1.0)
        });
        // Without rules a diagram knows nothing that the edges do not, and is their last resort.
        let diagrams =
            self.diagrams.as_ref().filter(|search| search.program.has_rules || edges.is_finished());
        let of_diagrams = diagrams.map(|search| {
            (
                Turn::Diagrams,
                (DIAGRAM_WORK * search.work()).saturating_sub(HEAD_START) as f64 / diagram_share,
            )
        });
        let of_edges = (!edges.is_finished())
            .then(|| (Turn::Edges, (edges.work + 1_000_000) as f64 / edge_share));
        let share = (HEURISTIC_SHARE / staleness.max(1.0).powi(2)).max(LEAST_HEURISTIC_SHARE);
        let is_wanted = of_diagrams.is_some() || of_edges.is_some() || staleness < MAX_STALENESS;
        let of_heuristic =
            is_wanted.then(|| (Turn::Heuristic, self.heuristics.work() as f64 / share));
        let all = [of_diagrams, of_heuristic, of_edges].into_iter().flatten();
        all.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(turn, _)| turn)
    }

    /// The root takes one thread, so the heuristic can have another.
    fn cut_or_branch(&mut self) -> Result<(), End> {
        let Self { edges, heuristics, .. } = self;
        let lacked_prices = edges.prices_without_combs().is_none();
        std::thread::scope(|scope| {
            // However the step ends, this is dropped, and that ends the heuristic.
            let step = Arc::new(());
            if self.settings.threads > 1 && edges.is_at_root() && edges.work > HEAD_START {
                let step = Arc::downgrade(&step);
                scope.spawn(move || {
                    while step.strong_count() > 0 {
                        heuristics.take_turn();
                    }
                });
            }
            edges.step()
        })?;
        self.heuristics.follow(&self.edges);
        if lacked_prices && self.edges.prices_without_combs().is_some() && self.settings.multipliers
        {
            self.diagrams.iter_mut().for_each(Search::restart);
        }
        Ok(())
    }

    /// Compiles the next diagram, on what the edge relaxation has left. Returns its bound.
    fn widen(&mut self, bounds: &mut Bounds) -> Result<i64, End> {
        let Some(search) = &mut self.diagrams else { return Ok(0) };
        self.edges.fix_edges()?;
        let prices = self.edges.prices_without_combs().filter(|_| self.settings.multipliers);
        search.program.follow(self.edges.graph(), prices, self.limits)?;
        let is_far_off =
            (self.edges.bound().ticks as f64) < (1.0 - WIDE_GAP) * self.incumbent.cutoff() as f64;
        let lacks_time =
            search.program.network.has_windows() && self.edges.is_finished() && is_far_off;
        search.program.is_relaxation_idle = self.edges.graph().is_directed() && !lacks_time;
        let can_widen = search.widen(bounds)?;
        let bound = search.bound();
        // A wider diagram would end the run for want of memory, and the tree with it.
        if !can_widen || self.limits.memory_is_short() && !self.edges.is_finished() {
            self.diagrams = None;
        }
        Ok(bound)
    }

    fn report(&self, bounds: &mut Bounds) -> Result<(), End> {
        let (edges, progress) = (&self.edges, &mut bounds.progress);
        (progress.round, progress.nodes) = (progress.round.max(edges.rounds), edges.nodes());
        (progress.arcs, progress.cuts) = (edges.graph().edges(), edges.cuts);
        bounds.raise_with_fraction(edges.bound().ticks, edges.bound().unrounded)
    }
}
