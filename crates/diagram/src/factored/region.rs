//! The share of a sweep that one thread does: all arrivals at a run of tiles.

use pulp::{Simd, WithSimd};

use super::arrivals::{Arrival, Arrivals, Completions};
use super::beam::Beam;
use super::calendar::Calendar;
use super::edges::{Edges, Selection};
use super::far::FarEdges;
use super::front::{Front, Member};
use super::labelling::{Abort, Level, Plan};
use super::pricing::{MAX_COST, NO_COST, Pricing, State};
use crate::{Item, NO_ITEM};

/// Keeps the numbers of the steps at a location well within 32 bits.
const MAX_STEPS: usize = 1 << 30;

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
    depth: u16,
    dominated: bool,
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
    front: Front<W>,
    beam: Beam,
    cheapest_departure: i64,
    /// In order of load, which is also the order in which they depart.
    steps: Vec<Step<W>>,
    departed: usize,
}

pub(super) struct Region<'a, const W: usize> {
    pricing: &'a Pricing<'a, W>,
    plan: Plan,
    targets: Vec<Target<W>>,
    /// By target: only arrivals that cost less are of use.
    ceilings: Vec<i64>,
    /// The targets that have departures, by load.
    calendar: Calendar,
    /// The departures with `ready_load`, which have left the calendar.
    ready: Vec<Departure<W>>,
    ready_load: u32,
    pub work: u64,
    due: Vec<u32>,
    /// The edges that one departure may take.
    open: Vec<u32>,
    far_arrivals: Vec<(usize, Item, i64)>,
    /// By location: the departure that takes its far edges.
    far_departures: Vec<Departure<W>>,
    far: Option<FarEdges>,
}

impl<'a, const W: usize> Region<'a, W> {
    pub fn new(pricing: &'a Pricing<'a, W>, plan: Plan, selection: &Selection) -> Self {
        let diagram = pricing.diagram;
        let target = |&item: &Item| Target {
            item,
            weight: diagram.weights[item],
            front: Front::default(),
            beam: Beam::default(),
            cheapest_departure: NO_COST,
            steps: Vec::new(),
            departed: 0,
        };
        let places = selection.targets.clone();
        let is_complete = selection.windows.is_none() && !places.is_empty();
        Self {
            pricing,
            plan,
            targets: diagram.layout.order[places.clone()].iter().map(target).collect(),
            ceilings: vec![NO_COST; places.len()],
            calendar: Calendar::default(),
            ready: Vec::new(),
            ready_load: 0,
            work: 0,
            due: Vec::new(),
            open: vec![0; places.len() + 1],
            far_arrivals: Vec::new(),
            far_departures: vec![Departure::from_depot(); pricing.cuts.len()],
            far: is_complete.then(|| FarEdges::new(pricing, selection.direction, places)),
        }
    }

    /// The least load with which a partial path has yet to leave.
    pub fn next_load(&self) -> Option<u32> {
        if self.ready.is_empty() { self.calendar.next_load() } else { Some(self.ready_load) }
    }

    /// Adds the partial paths that leave a location with `load` to `departures`.
    pub fn depart(&mut self, load: u32, departures: &mut Vec<Departure<W>>) -> Result<(), Abort> {
        self.prepare(load)?;
        departures.append(&mut self.ready);
        Ok(())
    }

    /// Gets the departures with `load` ready, unless they are. All lighter ones must have left.
    pub fn prepare(&mut self, load: u32) -> Result<(), Abort> {
        self.calendar.take(load, &mut self.due);
        self.ready_load = load;
        let departures = &mut self.ready;
        for &number in &self.due {
            let target = &mut self.targets[number as usize];
            let (item, mut record) = (target.item as u16, None);
            while let Some(step) = target.steps.get(target.departed)
                && step.load + target.weight == load
            {
                let number = target.departed as u32;
                target.departed += 1;
                if step.dominated {
                    continue;
                }
                let (state, depth) = (self.pricing.visit(target.item, step.state), step.depth);
                if state.cost.abs() >= MAX_COST || target.steps.len() > MAX_STEPS {
                    return Err(Abort::GaveUp);
                } else if depth >= self.plan.max_depth {
                    return Err(Abort::Runaway(Trail { item, step: number }, Vec::new()));
                } else if state.cost < target.cheapest_departure {
                    (target.cheapest_departure, record) = (state.cost, Some(departures.len()));
                }
                departures.push(Departure { state, item, step: number, depth, is_record: false });
            }
            record.into_iter().for_each(|record| departures[record].is_record = true);
        }
        Ok(())
    }

    /// Takes the departures of a level along every edge into this region.
    pub fn extend(&mut self, level: &Level<W>, edges: &Edges<W>) -> Result<(), Abort> {
        struct Extend<'r, 'a, const W: usize>(
            &'r mut Region<'a, W>,
            &'r Level<'r, W>,
            &'r Edges<W>,
        );
        impl<const W: usize> WithSimd for Extend<'_, '_, W> {
            type Output = Result<(), Abort>;

            #[inline(always)]
            fn with_simd<S: Simd>(self, _: S) -> Self::Output {
                self.0.take_edges(self.1, self.2)
            }
        }
        self.pricing.diagram.arch.dispatch(Extend(self, level, edges))
    }

    /// Inlined with all that it calls, so that it is compiled for each instruction set.
    #[inline(always)]
    fn take_edges(&mut self, level: &Level<W>, edges: &Edges<W>) -> Result<(), Abort> {
        if level.load > 0 {
            self.take_far_edges(level, edges)?;
        }
        for departures in level.departures.chunks(1024) {
            for departure in departures {
                let edges = edges.from(departure.item.into(), departure.is_record);
                self.work += 60 + 3 * edges.len() as u64;
                // Most edges fail, and at random, so they are sifted without a branch.
                let mut count = 0;
                for (position, edge) in (0..).zip(edges) {
                    let ceiling = self.ceilings[edge.target as usize];
                    self.open[count] = position;
                    count += usize::from(
                        (departure.state.cost + edge.cost < ceiling)
                            & (level.load <= edge.last_load)
                            & edge.admits(&departure.state),
                    );
                }
                for place in 0..count {
                    let edge = &edges[self.open[place] as usize];
                    self.arrive(
                        edge.target as usize,
                        edge.cross(&departure.state),
                        departure,
                        level,
                    );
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
    fn take_far_edges(&mut self, level: &Level<W>, edges: &Edges<W>) -> Result<(), Abort> {
        let Some(far) = &mut self.far else { return Ok(()) };
        let places = &self.pricing.diagram.layout.place;
        for departure in level.departures.iter().filter(|departure| departure.is_record) {
            far.depart(places[usize::from(departure.item)], departure.state.cost);
            self.far_departures[usize::from(departure.item)] = *departure;
        }
        let mut arrivals = std::mem::take(&mut self.far_arrivals);
        self.work += far.relax(self.pricing, Some(edges), &mut arrivals, level.limits)?;
        let room = self.pricing.diagram.capacity - level.load;
        for (target, tail, cost) in arrivals.drain(..) {
            if self.targets[target].weight <= room && cost < self.ceilings[target] {
                let departure = self.far_departures[tail];
                self.arrive(target, State::blank(cost), &departure, level);
            }
        }
        self.far_arrivals = arrivals;
        Ok(())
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
        let step = target.steps.len() as u32;
        let new =
            Member { state, worst_cost: state.cost + state.tally.at_risk(prices), load, step };
        self.work += 25 + 3 * W as u64;
        if target.front.dominates(&new, prices, &mut self.work) {
            return;
        }
        let mut drop_step = |step: u32| target.steps[step as usize].dominated = true;
        let mut retire = |retired: Member<W>| {
            if retired.load == load {
                drop_step(retired.step);
            }
        };
        self.work += 110 + 10 * W as u64 + target.front.insert(&new, prices, &mut retire);
        let full_at = target.front.trim(width, retire).unwrap_or(NO_COST);
        let pushed_out = charged.and_then(|by| target.beam.insert((state.cost, by), step, width));
        pushed_out.into_iter().for_each(drop_step);
        let ceiling = if state.memory == 0 { full_at.min(new.worst_cost) } else { full_at };
        if ceiling < self.ceilings[number] {
            self.ceilings[number] = ceiling;
            self.far.iter_mut().for_each(|far| far.set_ceiling(number, ceiling));
        }
        let is_new_load = target.steps.last().is_none_or(|last| last.load < load);
        if is_new_load && load + target.weight <= horizon {
            self.calendar.push(load + target.weight, number as u32);
        }
        target.steps.push(Step {
            state,
            load,
            previous_step: from.step,
            previous_item: from.item,
            depth: from.depth + 1,
            dominated: false,
        });
    }

    /// The partial path that `step` at a target extends.
    pub fn previous(&self, target: usize, step: u32) -> Trail {
        let step = &self.targets[target].steps[step as usize];
        Trail { item: step.previous_item, step: step.previous_step }
    }

    /// The arrivals at each location of the region, in the order of the layout.
    pub fn arrivals(&self) -> Vec<Arrivals<W>> {
        let at = |target: &Target<W>| {
            let live = (0..).zip(&target.steps).filter(|(_, step)| !step.dominated);
            let mut arrivals = Vec::with_capacity(live.clone().count());
            arrivals.extend(live.map(|(step, &Step { state, load, .. })| Arrival {
                state,
                load,
                step,
            }));
            Arrivals::new(arrivals)
        };
        self.targets.iter().map(at).collect()
    }
}
