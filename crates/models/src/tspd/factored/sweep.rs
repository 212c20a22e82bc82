//! The sweep: all partial tours that no other dominates, by the number of customers served.
//!
//! A tour with the drone on board also dominates one in flight, since it can drive the same way
//! and need not wait. That ends most flights after a few stops.

use colim_diagram::{Item, Limits, Stop};
use rayon::prelude::*;

use super::ON_BOARD;
use super::front::Front;
use super::join::Meetings;
use super::pricing::{Pair, Pricing};
use super::table::{Halt, Layer, Partial, Step, Table, Trails};
use crate::tspd::set::Set;

/// For each unit of its width, a narrow sweep keeps this many tours with the drone on board, and
/// lets the drone serve this many more neighbours of the truck's stops.
const TOGETHER_PER_WIDTH: usize = 3;
const TARGETS_PER_WIDTH: usize = 2;
const MIN_TARGETS: usize = 6;

pub(super) enum Abort {
    Stopped(Stop),
    /// The work allowed is spent.
    GaveUp,
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// The most tours for each stop and flight.
    pub width: Option<usize>,
    /// A tour with the drone on board must be this much cheaper to dominate one in flight.
    pub margin: i64,
    pub max_work: u64,
}

/// The work on one stop of one layer.
struct Gathering<'a, const W: usize> {
    pricing: &'a Pricing<'a, W>,
    scope: Scope,
    location: usize,
    held: Set<W>,
    front: Front<W>,
}

impl<'a, const W: usize> Gathering<'a, W> {
    /// Every arrival will remember `certain`.
    fn new(
        (pricing, scope): (&'a Pricing<'a, W>, Scope),
        stop: usize,
        together: Vec<Partial<W>>,
        certain: Set<W>,
    ) -> Self {
        let location = pricing.location(stop);
        let held = pricing.diagram.memory.held[location];
        let width = scope.width.map_or(usize::MAX, |width| TOGETHER_PER_WIDTH * width);
        Self { pricing, scope, location, held, front: Front::new(together, certain & held, width) }
    }

    fn targets(&self) -> impl Iterator<Item = Item> + use<'a, W> {
        let reach = self.scope.width.map_or(usize::MAX, |w| MIN_TARGETS + TARGETS_PER_WIDTH * w);
        let targets = self.pricing.diagram.targets[self.location].iter();
        targets.filter(move |&&(_, rank)| rank < reach).map(|&(customer, _)| customer)
    }

    /// Emits the arrivals from `layer` that cost less than `margin` above the front's ceiling.
    #[inline]
    fn arrive(
        &mut self,
        (layer, drone): (&Layer<W>, Item),
        (serves, margin): (bool, i64),
        mut emit: impl FnMut(&mut Self, Partial<W>),
    ) {
        let (pricing, to) = (self.pricing, self.location);
        let (prize, own) = if serves { (pricing.prize(to), Set::of(to)) } else { (0, Set::EMPTY) };
        let step = Step { arrival: Some(serves), ..Step::default() };
        self.front.work += 10 + 4 * pricing.tiles as u64;
        for from in
            pricing.screen(layer.floors(drone), to, self.front.ceiling + margin + prize).members()
        {
            let (drive, earned) =
                (pricing.drive(to, from) - prize, prize + pricing.pair(to, from).bonus);
            self.front.work += 8;
            for tour in layer.halts[from].leaving(drone) {
                let cost = tour.cost + drive;
                if cost >= self.front.ceiling + margin {
                    break;
                }
                if !tour.memory.meets(own) {
                    let (drone_cost, memory) =
                        (tour.drone_cost - earned, (tour.memory | own) & self.held);
                    emit(self, Partial { cost, drone_cost, memory, step, ..*tour });
                }
            }
        }
    }

    #[inline]
    fn land(&mut self, tour: Partial<W>, drone: Item) {
        let Pair { leg, toll, .. } = self.pricing.pair(self.location, drone);
        let cost = tour.cost.max(tour.drone_cost + leg) + toll;
        let instance = self.pricing.diagram.tandem.instance;
        if instance.may_fly(tour.launch.into(), drone, self.location) {
            let memory = tour.memory | Set::of(drone) & self.held;
            self.front.offer(Partial { cost, memory, step: tour.step.and_flight(drone), ..tour });
        }
    }

    /// Whether the flight has not paid: as much is served as cheaply with the drone on board.
    #[inline]
    fn is_overtaken(&mut self, tour: &Partial<W>, drone: Item) -> bool {
        self.front.covers(tour.cost - self.scope.margin, tour.memory | Set::of(drone))
    }

    /// Moves to `kept` the `tours` of one flight that no other dominates, the cheapest first.
    fn sift(&mut self, tours: &mut Vec<Partial<W>>, drone: Item, kept: &mut Vec<Partial<W>>) {
        let (instance, start) = (self.pricing.diagram.tandem.instance, kept.len());
        let flown = |tour: &Partial<W>| instance.leg(tour.launch.into(), drone);
        tours.sort_unstable_by_key(|tour| tour.cost);
        for tour in tours.drain(..) {
            let dominates = |other: &Partial<W>| {
                (other.drone_cost <= tour.drone_cost) & other.memory.is_within(tour.memory)
                    && (!instance.has_range() || flown(other) <= flown(&tour))
            };
            self.front.work += 20 + (kept.len() - start) as u64;
            if !kept[start..].iter().any(dominates) && !self.is_overtaken(&tour, drone) {
                kept.push(tour);
                if Some(kept.len() - start) == self.scope.width {
                    break;
                }
            }
        }
    }

    /// All that serves one more customer than `previous`: an arrival here, or a take-off.
    fn serve(mut self, previous: &Layer<W>, stop: usize, served: usize) -> (Halt<W>, u64) {
        let (pricing, here) = (self.pricing, self.location);
        let (serves, margin) = (here != 0, self.scope.margin);
        if serves {
            self.arrive((previous, ON_BOARD), (true, 0), |this, tour| this.front.offer(tour));
        }
        let allows_loops = pricing.diagram.tandem.instance.rules().allows_loops();
        let (mut waiting, mut ranges) = (Vec::new(), vec![0..0; pricing.end()]);
        for drone in self.targets() {
            let (start, is_open) = (waiting.len(), pricing.diagram.is_open(served, here, drone));
            let is_open = is_open && stop != pricing.end();
            let mut offer = |this: &mut Self, tour: Partial<W>, may_land: bool| {
                if !this.is_overtaken(&tour, drone) {
                    if may_land {
                        this.land(tour, drone);
                    }
                    waiting.extend(is_open.then_some(tour));
                }
            };
            if serves {
                self.arrive((previous, drone), (true, margin), |this, tour| {
                    offer(this, tour, true)
                });
            }
            let Pair { leg, toll, .. } = pricing.pair(here, drone);
            let prize = pricing.flight_prize(drone) - toll;
            let may_take_off =
                (is_open || allows_loops) && pricing.diagram.in_range[here].has(drone);
            let step = Step::default().and_flight(drone);
            for tour in previous.halts[stop].together.iter().take_while(|_| may_take_off) {
                let cost = tour.cost - prize;
                if !tour.memory.has(drone)
                    && (is_open || !self.front.covers(cost + 2 * leg, tour.memory | Set::of(drone)))
                {
                    let tour = Partial {
                        cost,
                        drone_cost: cost + leg,
                        step,
                        launch: here as u16,
                        ..*tour
                    };
                    offer(&mut self, tour, allows_loops);
                }
            }
            ranges[drone] = start..waiting.len();
        }
        let (mut flying, mut ends, mut tours) = (Vec::new(), Vec::new(), Vec::new());
        for (drone, range) in ranges.into_iter().enumerate() {
            if !range.is_empty() {
                tours.extend_from_slice(&waiting[range]);
                self.sift(&mut tours, drone, &mut flying);
            }
            ends.push(flying.len() as u32);
        }
        flying.shrink_to_fit();
        (Halt { together: self.front.tours, driving: Vec::new(), flying, ends }, self.front.work)
    }

    /// Arrivals within `layer`, which serve nobody: to let the drone land, or else with it.
    fn pass(mut self, layer: &Layer<W>, to_land: bool) -> (Vec<Partial<W>>, u64) {
        if to_land {
            for drone in self.targets() {
                self.arrive((layer, drone), (false, 0), |this, tour| this.land(tour, drone));
            }
        } else {
            self.arrive((layer, ON_BOARD), (false, 0), |this, tour| this.front.offer(tour));
        }
        (self.front.tours, self.front.work)
    }
}

impl<const W: usize> Table<W> {
    fn record(&mut self, location: usize, tours: &mut [Partial<W>]) {
        for tour in tours {
            tour.trail = self.trails.extend(tour.trail, location, std::mem::take(&mut tour.step));
        }
    }
}

impl<const W: usize> Pricing<'_, W> {
    /// Sweeps to the end of the tour. From half way on, the first half read backwards tells what
    /// each partial tour can become, and only those stay that `meetings` has a use for.
    pub fn sweep(
        &self,
        scope: Scope,
        meetings: &mut Meetings,
        limits: &Limits,
    ) -> Result<Table<W>, Abort> {
        let mut table = Table { layers: Vec::new(), trails: Trails::new(), work: 0 };
        let mut halts = vec![Halt::default(); self.end() + 1];
        let (memory, trail, step) = (Set::EMPTY, Trails::START, Step::default());
        halts[0].together.push(Partial { cost: 0, drone_cost: 0, memory, trail, step, launch: 0 });
        for served in 0..=self.customers {
            if let Some(previous) = table.layers.last() {
                let gather = |stop| -> Result<_, Stop> {
                    limits.check()?;
                    Ok(Gathering::new((self, scope), stop, vec![], Set::of(stop))
                        .serve(previous, stop, served))
                };
                let gathered: Result<Vec<_>, Stop> =
                    (0..=self.end()).into_par_iter().map(gather).collect();
                let works: Vec<u64>;
                (halts, works) = gathered?.into_iter().unzip();
                table.work += works.iter().sum::<u64>();
            }
            let size: usize =
                halts.iter().map(|halt| halt.flying.len() + halt.together.len()).sum();
            if table.work > scope.max_work || !table.trails.has_room(4 * size) {
                return Err(Abort::GaveUp);
            }
            limits.reserve(2 * size * size_of::<Partial<W>>())?;
            let layer = self.complete_layer(std::mem::take(&mut halts), scope, &mut table);
            table.layers.push(layer);
            if 2 * served > self.customers {
                self.prune(&mut table, served, scope.margin, meetings, limits)?;
            }
        }
        if let Some(tour) = table.layers[self.customers].halts[self.end()].together.first() {
            meetings.offer(tour.cost, tour.trail, None);
        }
        Ok(table)
    }

    /// Records the trails of `halts`, and adds the arrivals that serve nobody.
    fn complete_layer(
        &self,
        mut halts: Vec<Halt<W>>,
        scope: Scope,
        table: &mut Table<W>,
    ) -> Layer<W> {
        for (stop, halt) in halts.iter_mut().enumerate() {
            table.record(self.location(stop), &mut halt.together);
            table.record(self.location(stop), &mut halt.flying);
            halt.driving.clone_from(&halt.together);
        }
        let mut layer = Layer::new(halts, self.tiles);
        let passes = self.diagram.tandem.instance.rules().allows_revisits();
        let stops = if passes { 0 } else { self.end() }..self.end() + 1;
        // A pass to land and one to launch become two with the drone on board if a flight is left out.
        for to_land in [true, false, false].into_iter().take(if passes { 3 } else { 2 }) {
            let gather = |stop: usize| {
                let together = layer.halts[stop].together.clone();
                Gathering::new((self, scope), stop, together, Set::EMPTY).pass(&layer, to_land)
            };
            let gathered: Vec<_> = stops.clone().into_par_iter().map(gather).collect();
            for (stop, (mut together, work)) in stops.clone().zip(gathered) {
                table.record(self.location(stop), &mut together);
                table.work += work;
                layer.set_together(stop, together);
            }
        }
        layer
    }
}
