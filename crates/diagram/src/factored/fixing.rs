//! Arc fixing on the factored diagram: each arc keeps only a window of amounts.

use colim_core::{Item, Limits, NO_ITEM};
use rayon::prelude::*;

use super::allowance::Allowance;
use super::arcs::{Arc, ArcLister, Selection};
use super::bidirectional::Bidirectional;
use super::direction::Direction;
use super::graph::Factored;
use super::label_index::{Completions, LabelIndex};
use super::pricing::{Abort, Label, Pricing};
use super::region::Plan;
use super::resources::Resources;
use crate::refinement::{Window, Windows};
use crate::{Enumerated, Fixing};

/// A complete graph is priced faster than a list with more arcs than this at each location.
const MAX_LISTED_DEGREE: usize = 120;
/// The tails tried first, to see whether enough arcs go.
const SAMPLED_TAILS: usize = 16;
/// An enumeration that may find so many paths is dear if it fails, so trials come first.
const MIN_PATHS_FOR_TRIALS: usize = 100_000;

impl<R: Resources, const W: usize> Pricing<'_, R, W> {
    /// The windows that are left, and the paths within the slack if they are few. Sets the `work` of
    /// the labelling, if that ends.
    pub fn fix(
        &self,
        fixing: Fixing,
        work: &mut u64,
        limits: &Limits,
    ) -> Result<(Vec<Windows>, Option<Enumerated>), Abort> {
        let plan = Plan { horizon: self.diagram.capacity, max_work: fixing.max_work };
        let mut ends = Bidirectional::new(self, (plan, fixing.slack), limits)?;
        ends.complete(fixing.slack, limits)?;
        *work = ends.work();
        let reach = ends.labels;
        drop(ends.labellings);
        let windows = self.windows(&reach, fixing.slack, limits)?;
        match self.enumerate_if_likely(&reach, &windows, fixing, limits) {
            Err(Abort::Stopped(stop)) => Err(stop.into()),
            enumerated => Ok((windows, enumerated.ok())),
        }
    }

    /// Gives up early if the growth between two smaller slacks shows that the paths are too many.
    fn enumerate_if_likely(
        &self,
        reach: &[Vec<LabelIndex<R, W>>],
        windows: &[Windows],
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Enumerated, Abort> {
        let allowance = Allowance::new(fixing, limits);
        if fixing.max_paths >= MIN_PATHS_FOR_TRIALS && fixing.slack > 0 {
            let first = allowance.first_trial();
            self.enumerate(reach, windows, &first).map(drop)?;
            self.enumerate(reach, windows, &allowance.second_trial(&first)).map(drop)?;
        }
        let routes = self.enumerate(reach, windows, &allowance)?;
        Ok(Enumerated::new(self.prices.items(), self.diagram.symmetric, routes))
    }

    /// By direction: the arcs that lie on a path within the slack.
    fn windows(
        &self,
        reach: &[Vec<LabelIndex<R, W>>],
        slack: i64,
        limits: &Limits,
    ) -> Result<Vec<Windows>, Abort> {
        let items = self.prices.items();
        let mut all = Vec::new();
        for (&direction, opposite) in self.diagram.directions().iter().zip(reach.iter().rev()) {
            let windows = self.diagram.windows.get(direction as usize);
            let selection = Selection {
                direction,
                windows,
                targets: 0..items,
                horizon: u32::MAX,
                memoryless: true,
                is_sparse: false,
                most_tried: usize::MAX,
                is_exact: false,
            };
            let completions = Completions { opposite, slack };
            let windows_of = |tails: Vec<Item>| {
                let row = |lister: &mut ArcLister<R, W>, tail: Item| {
                    limits.check()?;
                    let mut arcs = Vec::new();
                    lister.list(tail, &mut arcs);
                    let labels = &reach[direction as usize][tail];
                    let window = |arc| self.window(direction, (tail, labels), arc, &completions);
                    let mut windows: Vec<_> = arcs.iter().filter_map(window).collect();
                    windows.sort_unstable_by_key(|window| window.head);
                    Ok(windows)
                };
                let lister = || ArcLister::new(self, selection.clone());
                tails.into_par_iter().map_init(lister, row).collect::<Result<Windows, Abort>>()
            };
            if self.diagram.windows.is_empty()
                && self.diagram.is_plain()
                && items > MAX_LISTED_DEGREE
            {
                let sample = windows_of((1..=items).step_by(items / SAMPLED_TAILS).collect())?;
                if sample.iter().map(Vec::len).sum::<usize>() > sample.len() * MAX_LISTED_DEGREE {
                    return Err(Abort::GaveUp);
                }
            }
            all.push(windows_of((0..=items).collect())?);
        }
        Ok(close_windows(self.diagram, &all))
    }

    /// The window of `arc` from the least main resource at which a path within the slack enters it.
    fn window(
        &self,
        direction: Direction,
        (tail, labels): (Item, &LabelIndex<R, W>),
        arc: &Arc<R, W>,
        completions: &Completions<R, W>,
    ) -> Option<Window> {
        let head = self.diagram.layout.order[arc.target as usize];
        let completes = |label: Label<R, W>, main: u32| {
            arc.admits(&label, main)
                && completions.exist(self, (head, arc.arrival(main)), arc.extend(&label), &mut 0)
        };
        let earliest = if tail == NO_ITEM {
            completes(Label::blank(0), 0).then_some(0)?
        } else {
            let weight = self.diagram.weights[tail];
            let crossing_cost = arc.cost - self.crossing.prize(tail);
            (labels.bands().map(|(main, band)| (main.saturating_add(weight), band)))
                .take_while(|&(main, _)| main <= arc.latest)
                .find(|&(main, band)| {
                    let hopeful =
                        |cost| cost < completions.ceiling(self, (head, arc.arrival(main)));
                    (band.iter().take_while(|indexed| hopeful(indexed.label.cost + crossing_cost)))
                        .any(|a| completes(self.visit(tail, a.label), a.main + weight))
                })?
                .0
        };
        let known = self.diagram.window(direction, tail, head).map_or(0, |old| old.earliest);
        Some(Window { head, earliest: earliest.max(known), latest: arc.latest })
    }
}

/// The main resource beyond an arc is at least its first main resource in the other direction,
/// which limits the main resource before it.
fn close_windows(diagram: &Factored, directions: &[Windows]) -> Vec<Windows> {
    let close = |((own, opposite), &direction): ((&Windows, &Windows), _)| {
        let row = |(tail, windows): (Item, &Vec<Window>)| {
            let closed = |window: &Window| {
                if tail == NO_ITEM {
                    return Some(*window);
                }
                let beyond = Window::find(&opposite[window.head], tail)?.earliest;
                let travel_time = diagram.travel_time(direction, (tail, window.head));
                let latest = window.latest.min(diagram.capacity.checked_sub(beyond + travel_time)?);
                (window.earliest <= latest).then_some(Window { latest, ..*window })
            };
            windows.iter().filter_map(closed).collect()
        };
        own.iter().enumerate().map(row).collect()
    };
    directions.iter().zip(directions.iter().rev()).zip(diagram.directions()).map(close).collect()
}
