//! Extends labels to one stop of one layer, and drops those that are dominated.
//!
//! A label with the drone on board also dominates one in flight, since it can drive the same way
//! and need not wait. That ends most flights after a few stops.

use colim_core::Item;
use colim_search::Set;

use super::ON_BOARD;
use super::front::ParetoFront;
use super::pricing::{Pair, Pricing};
use super::table::{Bucket, Label, Layer, StopEvents};

/// For each unit of its width, heuristic pricing keeps this many labels with the drone on board,
/// and lets the drone serve this many more neighbours of the truck's stops.
const TOGETHER_PER_WIDTH: usize = 3;
const TARGETS_PER_WIDTH: usize = 2;
const MIN_TARGETS: usize = 6;

/// How thorough the labelling is.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The most labels for each stop and flight. A limit makes the pricing heuristic.
    pub width: Option<usize>,
    /// A label with the drone on board must be this much cheaper to dominate one in flight.
    pub margin: i64,
    pub max_work: u64,
}

pub(super) struct Extension<'a, const W: usize> {
    pricing: &'a Pricing<'a, W>,
    effort: Effort,
    location: usize,
    held: Set<W>,
    front: ParetoFront<W>,
}

impl<'a, const W: usize> Extension<'a, W> {
    /// Every arrival will remember `certain`.
    pub fn new(
        (pricing, effort): (&'a Pricing<'a, W>, Effort),
        stop: usize,
        together: Vec<Label<W>>,
        certain: Set<W>,
    ) -> Self {
        let location = pricing.location(stop);
        let held = pricing.diagram.memory.held[location];
        let width = effort.width.map_or(usize::MAX, |width| TOGETHER_PER_WIDTH * width);
        Self {
            pricing,
            effort,
            location,
            held,
            front: ParetoFront::new(together, certain & held, width),
        }
    }

    fn targets(&self) -> impl Iterator<Item = Item> + use<'a, W> {
        let reach = self.effort.width.map_or(usize::MAX, |w| MIN_TARGETS + TARGETS_PER_WIDTH * w);
        let targets = self.pricing.diagram.targets[self.location].iter();
        targets.filter(move |&&(_, rank)| rank < reach).map(|&(customer, _)| customer)
    }

    /// Emits the arrivals from `layer` that cost less than `margin` above the front's ceiling.
    #[inline]
    fn arrive(
        &mut self,
        (layer, drone): (&Layer<W>, Item),
        (serves, margin): (bool, i64),
        mut emit: impl FnMut(&mut Self, Label<W>),
    ) {
        let (pricing, to) = (self.pricing, self.location);
        let (prize, own) = if serves { (pricing.prize(to), Set::of(to)) } else { (0, Set::EMPTY) };
        let pending = StopEvents { arrival: Some(serves), ..StopEvents::default() };
        self.front.work += 10 + 4 * pricing.tiles as u64;
        for from in
            pricing.screen(layer.floors(drone), to, self.front.ceiling + margin + prize).members()
        {
            let (drive, earned) =
                (pricing.drive(to, from) - prize, prize + pricing.pair(to, from).bonus);
            self.front.work += 8;
            for label in layer.buckets[from].leaving(drone) {
                let cost = label.cost + drive;
                if cost >= self.front.ceiling + margin {
                    break;
                }
                if !label.memory.meets(own) {
                    let (drone_cost, memory) =
                        (label.drone_cost - earned, (label.memory | own) & self.held);
                    emit(self, Label { cost, drone_cost, memory, pending, ..*label });
                }
            }
        }
    }

    /// Emits `labels` with the drone sent off. Unless they `may_leave`, only a loop is of use.
    #[inline]
    fn take_off(
        &mut self,
        labels: &[Label<W>],
        drone: Item,
        may_leave: bool,
        mut emit: impl FnMut(&mut Self, Label<W>),
    ) {
        if !self.pricing.diagram.in_range[self.location].has(drone) {
            return;
        }
        let Pair { leg, toll, .. } = self.pricing.pair(self.location, drone);
        let prize = self.pricing.flight_prize(drone) - toll;
        let (pending, launch) = (StopEvents::default().and_flight(drone), self.location as u16);
        for label in labels.iter().filter(|label| !label.memory.has(drone)) {
            let cost = label.cost - prize;
            if may_leave || !self.front.covers(cost + 2 * leg, label.memory | Set::of(drone)) {
                emit(self, Label { cost, drone_cost: cost + leg, pending, launch, ..*label });
            }
        }
    }

    #[inline]
    fn land(&mut self, label: Label<W>, drone: Item) {
        let Pair { leg, toll, .. } = self.pricing.pair(self.location, drone);
        let cost = label.cost.max(label.drone_cost + leg) + toll;
        let instance = self.pricing.diagram.vehicles.instance;
        if instance.may_fly(label.launch.into(), drone, self.location) {
            let memory = label.memory | Set::of(drone) & self.held;
            let pending = label.pending.and_flight(drone);
            self.front.offer(Label { cost, memory, pending, ..label });
        }
    }

    /// Whether the flight has not paid: as much is served as cheaply with the drone on board.
    #[inline]
    fn is_overtaken(&mut self, label: &Label<W>, drone: Item) -> bool {
        self.front.covers(label.cost - self.effort.margin, label.memory | Set::of(drone))
    }

    /// Moves to `kept` the `labels` of one flight that no other dominates, the cheapest first.
    fn keep_undominated(
        &mut self,
        labels: &mut Vec<Label<W>>,
        drone: Item,
        kept: &mut Vec<Label<W>>,
    ) {
        let (instance, start) = (self.pricing.diagram.vehicles.instance, kept.len());
        let flown = |label: &Label<W>| instance.leg(label.launch.into(), drone);
        labels.sort_unstable_by_key(|label| label.cost);
        for label in labels.drain(..) {
            let dominates = |other: &Label<W>| {
                (other.drone_cost <= label.drone_cost) & other.memory.is_within(label.memory)
                    && (!instance.has_range() || flown(other) <= flown(&label))
            };
            self.front.work += 20 + (kept.len() - start) as u64;
            if !kept[start..].iter().any(dominates) && !self.is_overtaken(&label, drone) {
                kept.push(label);
                if Some(kept.len() - start) == self.effort.width {
                    break;
                }
            }
        }
    }

    /// The labels that serve one more customer than `previous`, by an arrival here or a take-off.
    pub fn serve(mut self, previous: &Layer<W>, stop: usize, served: usize) -> (Bucket<W>, u64) {
        let (pricing, here) = (self.pricing, self.location);
        let (serves, margin) = (here != 0, self.effort.margin);
        if serves {
            self.arrive((previous, ON_BOARD), (true, 0), |this, label| this.front.offer(label));
        }
        let allows_loops = pricing.diagram.vehicles.instance.rules().allows_loops();
        let (mut waiting, mut ranges) = (Vec::new(), vec![0..0; pricing.end()]);
        for drone in self.targets() {
            let (start, is_open) = (waiting.len(), pricing.diagram.is_open(served, here, drone));
            let is_open = is_open && stop != pricing.end();
            let mut offer = |this: &mut Self, label: Label<W>, may_land: bool| {
                if !this.is_overtaken(&label, drone) {
                    if may_land {
                        this.land(label, drone);
                    }
                    waiting.extend(is_open.then_some(label));
                }
            };
            if serves {
                self.arrive((previous, drone), (true, margin), |this, label| {
                    offer(this, label, true)
                });
            }
            if is_open || allows_loops {
                self.take_off(&previous.buckets[stop].together, drone, is_open, |this, label| {
                    offer(this, label, allows_loops)
                });
            }
            ranges[drone] = start..waiting.len();
        }
        let (mut flying, mut ends, mut labels) = (Vec::new(), Vec::new(), Vec::new());
        for (drone, range) in ranges.into_iter().enumerate() {
            if !range.is_empty() {
                labels.extend_from_slice(&waiting[range]);
                self.keep_undominated(&mut labels, drone, &mut flying);
            }
            ends.push(flying.len() as u32);
        }
        flying.shrink_to_fit();
        (Bucket { together: self.front.labels, driving: Vec::new(), flying, ends }, self.front.work)
    }

    /// Arrivals that serve nobody, and so stay within `layer`. The truck comes `to_land` the drone,
    /// or else with the drone on board.
    pub fn revisit(mut self, layer: &Layer<W>, to_land: bool) -> (Vec<Label<W>>, u64) {
        if to_land {
            for drone in self.targets() {
                self.arrive((layer, drone), (false, 0), |this, label| this.land(label, drone));
            }
        } else {
            self.arrive((layer, ON_BOARD), (false, 0), |this, label| this.front.offer(label));
        }
        (self.front.labels, self.front.work)
    }
}
