//! The arcs that labels follow one by one, and the one place where a label is extended.
//!
//! An arc has *memory* if a label can carry a remembered item or the state of a cut across it.
//! A *memoryless* arc gives a blank label, so only the cheapest label at its tail needs to take it,
//! or the cheapest for each value of the secondary resource.

use std::ops::Range;

use colim_core::{Item, NO_ITEM};

use super::cut_states::CutStates;
use super::direction::Direction;
use super::pricing::{Label, Pricing};
use super::resources::{MainResource, Resource, Resources, Way};
use crate::refinement::{Window, Windows};

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc<R: Resources, const W: usize> {
    /// The head's position in the layout, less the first that [`Arcs`] covers.
    pub target: u32,
    /// The most of the main resource with which a label may enter.
    pub latest: u32,
    pub cost: i64,
    /// The bits of the items that it carries.
    memory: u64,
    /// The bit of the head, if the arc carries it.
    barred: u64,
    /// The slots whose cut remembers it.
    cut_states: CutStates<W>,
    main: R::Main,
    secondary: R::Secondary,
}

impl<R: Resources, const W: usize> Arc<R, W> {
    /// The arc as if it carried nothing, unless no label can take it.
    #[inline]
    pub fn memoryless(pricing: &Pricing<R, W>, way: Way, target: u32) -> Option<Self> {
        let Way { graph, direction, tail, head, .. } = way;
        let ((main, latest), secondary) = (R::Main::on(way)?, R::Secondary::on(way)?);
        let cost = pricing.arc_cost(tail, head, graph.ticks(direction, tail, head));
        let (memory, barred, cut_states) = (0, 0, CutStates::ZERO);
        Some(Self { target, latest, cost, memory, barred, cut_states, main, secondary })
    }

    /// Whether `label` may take it with so much of the `main` resource. This does not branch.
    #[inline(always)]
    pub fn admits(&self, label: &Label<R, W>, main: u32) -> bool {
        (main <= self.latest)
            & (label.memory & self.barred == 0)
            & self.secondary.extend(label.secondary).1
    }

    /// The label on arrival at the head.
    #[inline(always)]
    pub fn extend(&self, label: &Label<R, W>) -> Label<R, W> {
        Label {
            cost: label.cost + self.cost,
            memory: label.memory & self.memory,
            cut_states: label.cut_states.masked(&self.cut_states),
            secondary: self.secondary.extend(label.secondary).0,
        }
    }

    /// The main resource on arrival at the head.
    #[inline(always)]
    pub fn arrival(&self, leaving: u32) -> u32 {
        self.main.extend(leaving)
    }

    fn has_memory(&self) -> bool {
        self.memory != 0 || !self.cut_states.is_zero()
    }
}

/// Which arcs to list.
#[derive(Clone, Debug)]
pub(super) struct Selection<'a> {
    pub direction: Direction,
    /// What is left of the graph, unless it is complete.
    pub windows: Option<&'a Windows>,
    /// The positions of the heads in the layout.
    pub targets: Range<usize>,
    /// Leaves out arcs that no path of interest enters with this much of the main resource or less.
    pub horizon: u32,
    /// Whether to list memoryless arcs even while the graph is complete.
    pub memoryless: bool,
    /// Whether the only memoryless arcs from an item are the promising ones.
    pub is_sparse: bool,
    /// In a complete graph, an item tries only so many memoryless arcs: those that earn the most.
    pub most_tried: usize,
    /// Whether the secondary resource binds everywhere.
    pub is_exact: bool,
}

/// Lists the arcs from one tail at a time.
pub(super) struct ArcLister<'a, R, const W: usize> {
    pricing: &'a Pricing<'a, R, W>,
    selection: Selection<'a>,
    /// By head: what the arc from the current tail carries.
    carried: Vec<(u64, CutStates<W>)>,
    heads_with_memory: Vec<Item>,
}

impl<'a, R: Resources, const W: usize> ArcLister<'a, R, W> {
    pub fn new(pricing: &'a Pricing<'a, R, W>, selection: Selection<'a>) -> Self {
        let carried = vec![(0, CutStates::ZERO); pricing.locations()];
        Self { pricing, selection, carried, heads_with_memory: Vec::new() }
    }

    pub fn list(&mut self, tail: Item, arcs: &mut Vec<Arc<R, W>>) {
        self.find_memory(tail);
        let Selection {
            direction,
            windows,
            ref targets,
            horizon,
            memoryless,
            is_sparse,
            most_tried,
            is_exact,
        } = self.selection;
        let graph = self.pricing.diagram;
        let mut add = |head: Item, latest: u32| {
            let (place, way) =
                (graph.layout.place[head], Way { graph, direction, tail, head, is_exact });
            if head != tail
                && targets.contains(&place)
                && let Some(arc) =
                    Arc::memoryless(self.pricing, way, (place - targets.start) as u32)
            {
                let (memory, cut_states) = self.carried[head];
                let (latest, barred) = (latest.min(arc.latest), memory & graph.memory.bit(head));
                arcs.push(Arc { latest, memory, barred, cut_states, ..arc });
            }
        };
        if is_sparse && tail != NO_ITEM {
            let others = graph
                .promising
                .heads(tail)
                .filter(|&head| self.carried[head] == (0, CutStates::ZERO));
            for head in self.heads_with_memory.iter().copied().chain(others) {
                let latest = |windows: &Windows| {
                    Window::find(&windows[tail], head).map(|window| window.latest)
                };
                windows
                    .map_or(Some(u32::MAX), latest)
                    .into_iter()
                    .for_each(|latest| add(head, latest));
            }
        } else if let Some(windows) = windows {
            let open = windows[tail].iter().filter(|window| window.earliest <= horizon);
            open.for_each(|window| add(window.head, window.latest));
        } else if memoryless && tail != NO_ITEM && most_tried < targets.len() {
            let heads = &graph.layout.order[targets.clone()];
            let mut ticks = vec![0; heads.len()];
            direction.costs(graph.network, tail, heads, &mut ticks);
            let loss = |(&head, ticks)| {
                (self.pricing.prices.scale().fixed(ticks) - self.pricing.crossing.prize(head), head)
            };
            let mut losses: Vec<_> = heads.iter().zip(ticks).map(loss).collect();
            losses.select_nth_unstable(most_tried);
            let best = losses[..most_tried].iter().map(|&(_, head)| head);
            let memoryless = best.filter(|&head| self.carried[head] == (0, CutStates::ZERO));
            self.heads_with_memory
                .iter()
                .copied()
                .chain(memoryless)
                .for_each(|head| add(head, u32::MAX));
        } else if memoryless || tail == NO_ITEM {
            graph.layout.order[targets.clone()].iter().for_each(|&head| add(head, u32::MAX));
        } else {
            self.heads_with_memory.iter().for_each(|&head| add(head, u32::MAX));
        }
    }

    fn find_memory(&mut self, tail: Item) {
        self.heads_with_memory.drain(..).for_each(|head| self.carried[head] = (0, CutStates::ZERO));
        let (memory, slots) = (&self.pricing.diagram.memory, self.pricing.slots);
        let mut note = |head: Item, carried: &(u64, CutStates<W>)| {
            if *carried == (0, CutStates::ZERO) {
                self.heads_with_memory.push(head);
            }
        };
        for &(head, item) in memory.carried(tail) {
            note(head, &self.carried[head]);
            self.carried[head].0 |= memory.bit(item);
        }
        for &(head, slot) in &slots.edges[tail] {
            note(head, &self.carried[head]);
            self.carried[head].1.set(slot, 7);
        }
    }
}

/// The selected arcs of every tail, those with memory first.
pub(super) struct Arcs<R: Resources, const W: usize> {
    pub all: Vec<Arc<R, W>>,
    /// By tail: where its arcs start, where those with memory end, and where all end.
    rows: Vec<[u32; 3]>,
    /// That of listing them.
    pub work: u64,
}

impl<R: Resources, const W: usize> Arcs<R, W> {
    pub fn new(pricing: &Pricing<R, W>, selection: Selection) -> Self {
        let is_dense = selection.memoryless && selection.windows.is_none() && !selection.is_sparse;
        let heads = selection.targets.len();
        let tried = if is_dense && selection.most_tried < heads {
            (heads / 5 + selection.most_tried).min(heads) * pricing.locations()
        } else {
            0
        };
        let mut lister = ArcLister::new(pricing, selection);
        let (mut all, mut rows, mut row) = (Vec::new(), Vec::new(), Vec::new());
        for tail in 0..pricing.locations() {
            lister.list(tail, &mut row);
            let start = all.len() as u32;
            all.extend(row.iter().copied().filter(Arc::has_memory));
            let with_memory = all.len() as u32;
            all.extend(row.drain(..).filter(|arc| !arc.has_memory()));
            rows.push([start, with_memory, all.len() as u32]);
        }
        Self { work: 30 * (all.len() + tried) as u64, all, rows }
    }

    /// Leaves each item the `count` memoryless arcs with the least `rank`.
    pub fn keep_memoryless(&mut self, count: usize, rank: impl Fn(&Arc<R, W>) -> i64) {
        for [_, first, end] in &mut self.rows[1..] {
            let arcs = &mut self.all[*first as usize..*end as usize];
            if count < arcs.len() {
                arcs.select_nth_unstable_by_key(count, &rank);
                *end = *first + count as u32;
            }
        }
    }

    /// The numbers of the arcs from `tail`.
    #[inline]
    pub fn numbers(&self, tail: Item, memoryless_too: bool) -> Range<usize> {
        let [start, with_memory, end] = self.rows[tail];
        start as usize..(if memoryless_too { end } else { with_memory }) as usize
    }

    #[inline]
    pub fn from(&self, tail: Item, memoryless_too: bool) -> &[Arc<R, W>] {
        &self.all[self.numbers(tail, memoryless_too)]
    }
}
