//! The exact diagram, one layer at a time, pruned by the completion bounds of the labelling.
//!
//! If a layer grows too wide, its least promising labels go. The search is then a heuristic, and
//! proves only what the best of those might have become.

use colim_core::{Item, Limits, Stop};
use colim_diagram::{Fixing, Proof, Search};
use colim_search::Set;

use super::ON_BOARD;
use super::concatenation::ForwardLabel;
use super::pricing::Pricing;
use super::table::{Label, PrefixTree, StopEvents, Table};

/// Mostly for sorting.
const WORK_PER_QUEUED: u64 = 150;
/// A first search is this many times narrower. A better solution from it speeds up the second.
const FIRST_NARROWING: usize = 30;
/// The work allowed never narrows a search below this.
const MIN_WIDTH: u64 = 100;

/// A label that remembers every customer. Its clocks count ticks, so that no rounding misleads it.
#[derive(Clone, Copy)]
struct ExactLabel<const W: usize> {
    served: Set<W>,
    location: u16,
    drone: u16,
    launch: u16,
    time: i64,
    /// When the drone reaches its customer.
    drone_time: i64,
    prizes: i64,
    /// No solution that it leads to costs less.
    bound: i64,
    prefix: u32,
    pending: StopEvents,
}

impl<const W: usize> ExactLabel<W> {
    const ROOT: Self = Self {
        served: Set::EMPTY,
        location: 0,
        drone: ON_BOARD as u16,
        launch: 0,
        time: 0,
        drone_time: 0,
        prizes: 0,
        bound: i64::MIN,
        prefix: PrefixTree::START,
        pending: StopEvents { arrival: None, flights: 0, drone: 0 },
    };
}

/// Labels with as many customers are taken in this order, since a revisit leads to a later stage.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Flying,
    Together,
    /// The truck has come only to launch the drone.
    Revisiting,
}

struct Searcher<'a, const W: usize> {
    pricing: &'a Pricing<'a, W>,
    table: &'a Table<W>,
    width: usize,
    /// By customers served and stage: the labels, and the bound from which no more are taken.
    queues: Vec<[(Vec<ExactLabel<W>>, i64); 3]>,
    prefixes: PrefixTree,
    ceiling: i64,
    best: Option<ExactLabel<W>>,
    work: u64,
}

impl<const W: usize> Searcher<'_, W> {
    /// Drops the dominated labels of a queue, and then those beyond the width.
    fn prune_queue(&mut self, count: usize, stage: Stage) {
        let instance = self.pricing.diagram.vehicles.instance;
        // A faster label may belong to another branch, and then its prizes rule it out here.
        let is_branched = self.pricing.is_branched;
        let (labels, ceiling) = &mut self.queues[count][stage as usize];
        let node = |label: &ExactLabel<W>| (label.served, label.location, label.drone);
        let flown = |label: &ExactLabel<W>| instance.leg(label.launch.into(), label.drone.into());
        labels.sort_unstable_by_key(|label| (node(label), label.time, label.drone_time));
        let mut kept: Vec<ExactLabel<W>> = Vec::new();
        for label in labels.iter() {
            let dominates = |other: &ExactLabel<W>| {
                (!is_branched || other.prizes >= label.prizes)
                    && (stage != Stage::Flying
                        || (other.drone_time <= label.drone_time
                            && (!instance.has_range() || flown(other) <= flown(label))))
            };
            let mut rivals = kept.iter_mut().rev().take_while(|other| node(other) == node(label));
            match rivals.find(|other| dominates(other)) {
                // In a branch its own bound need not hold for the solutions that it now stands for.
                Some(other) => other.bound = other.bound.min(label.bound),
                None => kept.push(*label),
            }
        }
        if kept.len() > self.width {
            *ceiling = kept.select_nth_unstable_by_key(self.width, |label| label.bound).1.bound;
            kept.truncate(self.width);
        }
        *labels = kept;
    }

    fn push(&mut self, count: usize, stage: Stage, label: ExactLabel<W>) {
        let (labels, ceiling) = &mut self.queues[count][stage as usize];
        if label.bound < *ceiling {
            self.work += WORK_PER_QUEUED;
            labels.push(label);
            if labels.len() > 3 * self.width {
                self.prune_queue(count, stage);
            }
        }
    }

    fn reduced(&self, label: &ExactLabel<W>) -> Label<W> {
        let cost = |ticks| self.pricing.prices.scale().fixed(ticks) - label.prizes;
        let ExactLabel { served: memory, prefix, pending, launch, .. } = *label;
        let (cost, drone_cost) = (cost(label.time), cost(label.drone_time));
        Label { cost, drone_cost, memory, prefix, pending, launch }
    }

    /// Queues a label with the drone on board, if some completion that ends at its stop suits it.
    fn push_together(&mut self, count: usize, stage: Stage, label: ExactLabel<W>) {
        let (pricing, at) = (self.pricing, usize::from(label.location));
        if count == pricing.customers && at == 0 {
            self.best = self.best.filter(|best| best.time <= label.time).or(Some(label));
            return;
        }
        self.work += 20;
        let stop = if at == 0 { pricing.end() } else { at };
        // Without revisits, the completion has served this stop too.
        let is_shared = at != 0 && !pricing.diagram.vehicles.instance.rules().allows_revisits();
        let shared = if is_shared { at } else { 0 };
        let layer = &self.table.layers[pricing.customers - count + usize::from(is_shared)];
        let (cost, others) =
            (self.reduced(&label).cost + pricing.prize(shared), label.served.less(Set::of(shared)));
        let completions = layer.buckets[stop].together.iter();
        let mut cheap = completions.take_while(|completion| cost + completion.cost < self.ceiling);
        if let Some(completion) = cheap.find(|completion| !completion.memory.meets(others)) {
            let bound = label.bound.max(cost + completion.cost);
            self.push(count, stage, ExactLabel { bound, ..label });
        }
    }

    fn land(&mut self, count: usize, label: ExactLabel<W>) {
        let (vehicles, drone) = (self.pricing.diagram.vehicles, Item::from(label.drone));
        if vehicles.instance.may_fly(label.launch.into(), drone, label.location.into()) {
            let time =
                label.time.max(label.drone_time + vehicles.fly(drone, label.location.into()));
            let pending = label.pending.and_flight(drone);
            let prizes = label.prizes - self.pricing.pair(label.location.into(), drone).toll;
            let landed = ExactLabel { time, prizes, pending, drone: ON_BOARD as u16, ..label };
            self.push_together(count, Stage::Together, landed);
        }
    }

    /// The truck serves a customer when it first comes by, and any later call is a revisit.
    fn drive(&mut self, count: usize, mut label: ExactLabel<W>) {
        let (pricing, vehicles) = (self.pricing, self.pricing.diagram.vehicles);
        let (location, drone) = (label.location.into(), label.drone.into());
        let backward = pricing.backward_layer(self.table, count, drone);
        let leaving = ForwardLabel { label: &self.reduced(&label), location, drone, backward };
        let may_revisit = vehicles.instance.rules().allows_revisits() || count == pricing.customers;
        self.work += 15 + 2 * pricing.tiles as u64;
        for next in pricing.promising(leaving, self.ceiling) {
            let serves = next != 0 && !label.served.has(next);
            let completion =
                pricing.cheapest_completion(leaving, next, self.ceiling, &mut self.work);
            let Some((bound, _)) = completion.filter(|_| serves || may_revisit) else { continue };
            label.prefix =
                self.prefixes.extend(label.prefix, location, std::mem::take(&mut label.pending));
            let arrival = ExactLabel {
                served: if serves { label.served | Set::of(next) } else { label.served },
                location: next as u16,
                time: label.time + vehicles.drive(location, next),
                prizes: label.prizes
                    + pricing.pair(location, next).bonus
                    + if serves { pricing.prize(next) } else { 0 },
                bound: bound.max(label.bound),
                pending: StopEvents { arrival: Some(serves), ..StopEvents::default() },
                ..label
            };
            let count = count + usize::from(serves);
            match (drone, serves) {
                (ON_BOARD, true) => self.push_together(count, Stage::Together, arrival),
                (ON_BOARD, false) => self.push_together(count, Stage::Revisiting, arrival),
                (_, false) => self.land(count, arrival),
                (_, true) => {
                    self.land(count, arrival);
                    self.push(count, Stage::Flying, arrival);
                }
            }
        }
    }

    fn take_off(&mut self, count: usize, mut label: ExactLabel<W>) {
        let (pricing, vehicles) = (self.pricing, self.pricing.diagram.vehicles);
        let location = usize::from(label.location);
        label.prefix =
            self.prefixes.extend(label.prefix, location, std::mem::take(&mut label.pending));
        for &(drone, _) in
            pricing.diagram.targets[location].iter().filter(|t| !label.served.has(t.0))
        {
            let flying = ExactLabel {
                served: label.served | Set::of(drone),
                drone: drone as u16,
                launch: label.location,
                drone_time: label.time + vehicles.fly(location, drone),
                prizes: label.prizes + pricing.flight_prize(drone)
                    - pricing.pair(location, drone).toll,
                pending: StopEvents::default().and_flight(drone),
                ..label
            };
            if !self.table.layers[count + 1].buckets[location].leaving(drone).is_empty() {
                self.drive(count + 1, flying);
            }
            if vehicles.instance.rules().allows_loops() {
                self.land(count + 1, flying);
            }
        }
    }

    /// Goes through the layers, each as wide as `fixing` and the work left allow.
    fn run(&mut self, fixing: Fixing, limits: &Limits) -> Result<(), Stop> {
        let (customers, mut expanded) = (self.pricing.customers, 1);
        self.push_together(0, Stage::Together, ExactLabel::ROOT);
        for count in 0..=customers {
            // Each count has two full queues, but in the second half they hardly ever fill.
            let affordable = fixing.max_work.saturating_sub(self.work)
                / (1 + self.work / expanded)
                / (customers - count + 1) as u64;
            self.width = affordable.max(MIN_WIDTH).min(fixing.max_paths as u64) as usize;
            for stage in [Stage::Flying, Stage::Together, Stage::Revisiting] {
                self.prune_queue(count, stage);
                for label in std::mem::take(&mut self.queues[count][stage as usize].0) {
                    if expanded.is_multiple_of(64) {
                        limits.check()?;
                    }
                    if !self.prefixes.has_room(2 * customers + 2) {
                        return Err(Stop::Memory);
                    }
                    if stage != Stage::Revisiting {
                        self.drive(count, label);
                    }
                    if stage != Stage::Flying {
                        self.take_off(count, label);
                    }
                    expanded += 1;
                }
            }
        }
        Ok(())
    }
}

impl<const W: usize> Pricing<'_, W> {
    /// Looks for the best solution below `ceiling`, given the [useful
    /// labels](Self::useful_labels).
    pub fn search(
        &self,
        table: &Table<W>,
        mut ceiling: i64,
        fixing: Fixing,
        limits: &Limits,
    ) -> Search {
        let proof =
            |cost: i64| Proof::new(self.prices.clone(), (cost - self.prices.of_path()).into());
        let mut search = Search { best: None, bound: 0, was_cut_short: true };
        for max_paths in [fixing.max_paths.div_ceil(FIRST_NARROWING), fixing.max_paths] {
            let queues = vec![std::array::from_fn(|_| (Vec::new(), ceiling)); self.customers + 1];
            let (width, prefixes) = (max_paths, PrefixTree::new());
            let mut searcher = Searcher {
                pricing: self,
                table,
                width,
                queues,
                prefixes,
                ceiling,
                best: None,
                work: 0,
            };
            // The loop notices a limit by itself, and should have what the first search found.
            if searcher.run(Fixing { max_paths, ..fixing }, limits).is_err() {
                break;
            }

            let lost = searcher.queues.iter().flatten().map(|queue| queue.1).min();
            let lost =
                lost.filter(|&lost| lost < ceiling).map_or(i64::MAX, |lost| proof(lost).ticks());
            let found = searcher.best.map(|best| {
                let prefix = searcher.prefixes.extend(best.prefix, 0, best.pending);
                self.diagram.vehicles.path(searcher.prefixes.events(prefix).controls())
            });
            search.best = search.best.into_iter().chain(found).min_by_key(|path| path.cost);
            let least = search.best.as_ref().map_or(i64::MAX, |best| best.cost);
            search.bound = search.bound.max(lost.min(least));
            search.was_cut_short = search.bound < least;
            if !search.was_cut_short {
                break;
            } else if search.best.is_some() {
                ceiling = ceiling.min(proof(0).slack(least) + self.prices.of_path() + 1);
            }
        }
        search
    }
}
