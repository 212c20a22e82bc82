//! The share of a sweep that one thread does: all arrivals at a run of tiles.

use super::arrivals::{Arrival, Arrivals, Completions};
use super::beam::Beam;
use super::calendar::Calendar;
use super::edges::{Edges, Selection};
use super::far::FarEdges;
use super::front::{Front, Member};
use super::labelling::{Abort, Level, Plan};
use super::pricing::{MAX_COST, NO_COST, Pricing, State};
use crate::{Item, NO_ITEM};

/// A partial path, as the last location that it visited and its step there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trail {
    pub item: u16,
    pub step: u32,
}

/// A partial path as it arrives at a location.
#[derive(Clone, Copy)]
pub(super) struct Step<const W: usize> {
    state: State<W>,
    load: u32,
    previous_step: u32,
    previous_item: u16,
    target: u16,
    depth: u16,
    dominated: bool,
}

impl<const W: usize> Step<W> {
    pub fn previous(&self) -> Trail {
        Trail { item: self.previous_item, step: self.previous_step }
    }
}

/// A partial path as it leaves a location.
#[derive(Clone, Copy)]
pub(super) struct Departure<const W: usize> {
    state: State<W>,
    item: u16,
    step: u32,
    depth: u16,
    /// Whether it is the cheapest yet from its location, and so has to take the far edges.
    is_record: bool,
}

impl<const W: usize> Departure<W> {
    pub fn from_depot() -> Self {
        Self { state: State::blank(0), item: NO_ITEM as u16, step: 0, depth: 0, is_record: true }
    }
}

/// What a region knows of one of its locations.
struct Target<const W: usize> {
    item: Item,
    weight: u32,
    bit: u64,
    front: Front<W>,
    beam: Beam,
    cheapest_departure: i64,
    /// The position of the departure that set that record.
    record: usize,
    arrivals: usize,
}

pub(super) struct Region<'a, const W: usize> {
    pricing: &'a Pricing<'a, W>,
    plan: Plan,
    targets: Vec<Target<W>>,
    /// By target: only arrivals that cost less are of use.
    ceilings: Vec<i64>,
    pub steps: Vec<Step<W>>,
    pub calendar: Calendar,
    pub work: u64,
    due: Vec<u32>,
    far_sources: Vec<(Item, i64)>,
    far_arrivals: Vec<(usize, Item, i64)>,
    /// By location: its departure among `far_sources`.
    far_departures: Vec<Departure<W>>,
    far: Option<FarEdges>,
}

impl<'a, const W: usize> Region<'a, W> {
    pub fn new(pricing: &'a Pricing<'a, W>, plan: Plan, selection: &Selection) -> Self {
        let diagram = pricing.diagram;
        let target = |&item: &Item| Target {
            item,
            weight: diagram.weights[item],
            bit: diagram.memory.bit(item),
            front: Front::default(),
            beam: Beam::default(),
            cheapest_departure: NO_COST,
            record: usize::MAX,
            arrivals: 0,
        };
        let places = selection.targets.clone();
        let is_complete = selection.windows.is_none() && !places.is_empty();
        Self {
            pricing,
            plan,
            targets: diagram.layout.order[places.clone()].iter().map(target).collect(),
            ceilings: vec![NO_COST; places.len()],
            steps: Vec::new(),
            calendar: Calendar::default(),
            work: 0,
            due: Vec::new(),
            far_sources: Vec::new(),
            far_arrivals: Vec::new(),
            far_departures: vec![Departure::from_depot(); pricing.cuts.len()],
            far: is_complete.then(|| FarEdges::new(pricing, selection.direction, places)),
        }
    }

    /// Adds the partial paths that leave a location with `load` to `departures`.
    pub fn depart(&mut self, load: u32, departures: &mut Vec<Departure<W>>) -> Result<(), Abort> {
        self.calendar.take(load, &mut self.due);
        for &number in &self.due {
            let step = &self.steps[number as usize];
            if step.dominated {
                continue;
            }
            let target = &mut self.targets[usize::from(step.target)];
            let (item, state) = (target.item as u16, self.pricing.visit(target.item, step.state));
            if state.cost.abs() >= MAX_COST {
                return Err(Abort::GaveUp);
            } else if step.depth >= self.plan.max_depth {
                return Err(Abort::Runaway(Trail { item, step: number }, Vec::new()));
            }
            let is_record = state.cost < target.cheapest_departure;
            if is_record {
                if let Some(beaten) = departures.get_mut(target.record).filter(|d| d.item == item) {
                    beaten.is_record = false;
                }
                (target.cheapest_departure, target.record) = (state.cost, departures.len());
            }
            departures.push(Departure { state, item, step: number, depth: step.depth, is_record });
        }
        Ok(())
    }

    /// Takes the departures of a level along every edge into this region.
    pub fn extend(&mut self, level: &Level<W>, edges: &Edges<W>) -> Result<(), Abort> {
        self.pricing.diagram.arch.dispatch(
            #[inline(always)]
            || self.take_edges(level, edges),
        )
    }

    /// Inlined with all that it calls, so that it is compiled for each instruction set.
    #[inline(always)]
    fn take_edges(&mut self, level: &Level<W>, edges: &Edges<W>) -> Result<(), Abort> {
        if level.load > 0 {
            self.take_far_edges(level, edges);
        }
        for departures in level.departures.chunks(1024) {
            for departure in departures {
                let edges = edges.from(departure.item.into(), departure.is_record);
                self.work += 10 + 2 * edges.len() as u64;
                for edge in edges {
                    let target = edge.target as usize;
                    if (departure.state.cost + edge.cost < self.ceilings[target])
                        & (level.load <= edge.last_load)
                        && let Some(state) = edge.cross(&departure.state, self.targets[target].bit)
                    {
                        self.arrive(target, state, departure, level);
                    }
                }
            }
            level.limits.check()?;
            if self.work > self.plan.max_work {
                return Err(Abort::GaveUp);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn take_far_edges(&mut self, level: &Level<W>, edges: &Edges<W>) {
        let Some(far) = &mut self.far else { return };
        self.far_sources.clear();
        for departure in level.departures.iter().filter(|departure| departure.is_record) {
            self.far_sources.push((departure.item.into(), departure.state.cost));
            self.far_departures[usize::from(departure.item)] = *departure;
        }
        let mut arrivals = std::mem::take(&mut self.far_arrivals);
        self.work += far.relax(self.pricing, edges, &self.far_sources, &mut arrivals);
        let room = self.pricing.diagram.capacity - level.load;
        for (target, tail, cost) in arrivals.drain(..) {
            if self.targets[target].weight <= room && cost < self.ceilings[target] {
                let departure = self.far_departures[tail];
                self.arrive(target, State::blank(cost), &departure, level);
            }
        }
        self.far_arrivals = arrivals;
    }

    #[inline(always)]
    fn arrive(&mut self, number: usize, state: State<W>, from: &Departure<W>, level: &Level<W>) {
        let (target, load) = (&mut self.targets[number], level.load);
        let incompletable = |completions: &Completions<W>| {
            !completions.exist(self.pricing, (target.item, load), state, &mut self.work)
        };
        if level.completions.is_some_and(incompletable) {
            return;
        }
        let Plan { width, load_shift, horizon, .. } = self.plan;
        let mut charged = None;
        if load_shift > 0 {
            charged = target.beam.admits((load, load >> load_shift), state.cost, width);
            if charged.is_none() {
                return self.work += 10;
            }
        }
        let prices = &self.pricing.cuts[target.item].prices;
        let step = self.steps.len() as u32;
        let new =
            Member { state, worst_cost: state.cost + state.tally.at_risk(prices), load, step };
        self.work += 12;
        if target.front.dominates(&new, prices, &mut self.work) {
            return;
        }
        let mut drop_step = |step: u32| {
            let was_dropped = std::mem::replace(&mut self.steps[step as usize].dominated, true);
            target.arrivals -= usize::from(!was_dropped);
        };
        let mut retire = |retired: Member<W>| {
            if retired.load == load {
                drop_step(retired.step);
            }
        };
        self.work += 70 + target.front.insert(&new, prices, &mut retire);
        let full_at = target.front.trim(width, retire).unwrap_or(NO_COST);
        let pushed_out = charged.and_then(|by| target.beam.insert((state.cost, by), step, width));
        pushed_out.into_iter().for_each(drop_step);
        let ceiling = if state.memory == 0 { full_at.min(new.worst_cost) } else { full_at };
        if ceiling < self.ceilings[number] {
            self.ceilings[number] = ceiling;
            self.far.iter_mut().for_each(|far| far.set_ceiling(number, ceiling));
        }
        target.arrivals += 1;
        self.steps.push(Step {
            state,
            load,
            previous_step: from.step,
            previous_item: from.item,
            target: number as u16,
            depth: from.depth + 1,
            dominated: false,
        });
        if load + target.weight <= horizon {
            self.calendar.push(load + target.weight, step);
        }
    }

    /// The arrivals at each location of the region, in the order of the layout.
    pub fn arrivals(&self) -> Vec<Arrivals<W>> {
        let empty = |target: &Target<W>| Vec::with_capacity(target.arrivals);
        let mut lists: Vec<_> = self.targets.iter().map(empty).collect();
        for (number, step) in self.steps.iter().enumerate().filter(|(_, step)| !step.dominated) {
            let arrival = Arrival { state: step.state, load: step.load, step: number as u32 };
            lists[usize::from(step.target)].push(arrival);
        }
        lists.into_iter().map(Arrivals::new).collect()
    }
}
