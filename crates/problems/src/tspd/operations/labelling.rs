//! The cheapest operations in which the drone serves one customer.
//!
//! No part of an operation has a negative cost, so labels are taken up in the order of their costs.
//! Times are symmetric, so each label is also a second half, and none is needed beyond half of the
//! flight's prize.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use colim_core::Stop;

use super::bucket::{Bucket, Dominance, Label};
use super::costs::{Costs, FlightCosts};
use super::operation::Operation;

const NO_LABEL: u32 = u32::MAX;
/// A way ends after so many drives for each location, or it could circle among close customers for
/// the whole of a long flight. Dominance adds at most one lap to a way, and the operations that the
/// checker tries have at most four.
const MAX_LAPS: usize = 5;
/// A heuristic pass tries no launch whose leg takes longer than so many prizes.
const FARTHEST_LAUNCH: i64 = 4;

/// How thorough a pass is.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// A heuristic pass tries so many drives from each stop.
    pub width: Option<usize>,
    /// Its dominance overlooks memory, and penalties up to this share of the prize.
    pub tolerance: f64,
    /// Whether it repeats no stop at all.
    pub is_elementary: bool,
    /// The most operations for one customer.
    pub count: usize,
    /// For one customer. The labelling then stops short, and proves less.
    pub max_work: u64,
}

pub(super) struct Priced {
    /// No operation of this customer has a lower reduced cost, if the pass was not heuristic.
    pub least: i64,
    /// With their reduced costs, the cheapest first.
    pub operations: Vec<(i64, Operation)>,
    pub was_cut_short: bool,
    pub work: u64,
}

pub(super) struct Labelling<'a> {
    costs: &'a Costs<'a>,
    flights: &'a FlightCosts<'a>,
    effort: Effort,
    /// Only operations that cost less are of interest.
    ceiling: i64,
    dominance: Dominance<'a>,
    labels: Vec<Label>,
    /// By stop.
    buckets: Vec<Bucket>,
    /// The cost, the parent and the stop of each label that is still to come.
    queue: BinaryHeap<Reverse<(i64, u32, u16)>>,
    /// By cost, since equal costs nearly always mean the same operation.
    operations: BTreeMap<i64, Operation>,
    work: u64,
}

impl<'a> Labelling<'a> {
    pub fn new(costs: &'a Costs<'a>, flights: &'a FlightCosts<'a>, effort: Effort) -> Self {
        let (labels, queue, operations) = Default::default();
        Self {
            costs,
            flights,
            effort,
            ceiling: flights.prize,
            dominance: Dominance {
                instance: costs.context.vehicles.instance,
                states: &costs.states,
                customer: flights.customer,
                tolerance: (effort.tolerance * flights.prize as f64) as i64,
            },
            labels,
            buckets: vec![Bucket::default(); flights.tolls.len()],
            queue,
            operations,
            work: 30 * flights.tolls.len() as u64,
        }
    }

    pub fn run(mut self) -> Result<Priced, Stop> {
        self.launch();
        let mut was_cut_short = false;
        while let Some(Reverse((cost, parent, stop))) = self.queue.pop() {
            if 2 * cost >= self.ceiling {
                break;
            }
            if self.work > self.effort.max_work {
                (self.ceiling, was_cut_short) = (2 * cost, true);
                break;
            }
            if let Some(position) = self.settle((cost, parent, stop.into())) {
                self.extend(position, None);
                self.check_limits(position)?;
            }
        }
        let half = (self.ceiling + 1) / 2;
        for position in 0..self.labels.len() as u32 {
            if self.labels[position as usize].cost < half {
                self.extend(position, Some(half));
                self.check_limits(position)?;
            }
        }
        let Self { ceiling, flights, operations, work, .. } = self;
        let least = operations.keys().fold(ceiling, |least, &cost| least.min(cost)) - flights.prize;
        let operations =
            operations.into_iter().map(|(cost, own)| (cost - flights.prize, own)).collect();
        Ok(Priced { least, operations, was_cut_short, work })
    }

    fn check_limits(&self, position: u32) -> Result<(), Stop> {
        if position.is_multiple_of(256) { self.costs.context.limits.check() } else { Ok(()) }
    }

    /// Queues a label at each launch, and tries the loops.
    fn launch(&mut self) {
        let (instance, customer) = (self.costs.context.vehicles.instance, self.flights.customer);
        let nearest = (0..instance.locations()).filter(|&stop| stop != customer);
        let nearest = nearest
            .min_by(|&a, &b| instance.leg(customer, a).total_cmp(&instance.leg(customer, b)));
        // With one customer, the truck may go from the start of its tour straight to the end.
        let allows_loops = instance.rules().allows_loops() || instance.locations() == 2;
        for stop in 0..instance.locations() {
            let label = self.at_launch(stop);
            let is_near =
                self.effort.width.is_none() || label.drone_cost < FARTHEST_LAUNCH * self.ceiling;
            if is_near
                && 2 * label.cost < self.ceiling
                && instance.may_fly(stop, customer, nearest.unwrap_or(0))
            {
                self.queue.push(Reverse((label.cost, NO_LABEL, stop as u16)));
                if allows_loops {
                    self.offer([&label, &label], 0);
                }
            }
        }
    }

    #[inline]
    fn at_launch(&self, stop: usize) -> Label {
        let (context, cost) = (&self.costs.context, self.flights.tolls[stop]);
        let drone_cost =
            cost + (context.vehicles.fly(self.flights.customer, stop) << context.shift);
        let stop = stop as u16;
        Label {
            cost,
            drone_cost,
            state: 0,
            parent: NO_LABEL,
            memory: 0,
            drives: 0,
            stop,
            launch: stop,
        }
    }

    /// The label at `position` after a drive of this reduced `cost`, all told.
    #[inline]
    fn drive(&self, position: u32, to: usize, cost: i64) -> Label {
        let (label, context) = (&self.labels[position as usize], &self.costs.context);
        let from = label.stop.into();
        let may_return = label.parent == NO_LABEL && context.allows_revisits();
        let own = if may_return { 0 } else { self.costs.context.memory.bit(to, from) };
        Label {
            cost: label.cost + cost,
            drone_cost: cost
                + (label.drone_cost - (context.vehicles.drive(from, to) << context.shift))
                    .max(label.cost - self.flights.longest_leg),
            state: self.costs.states.after(label.state, [from, to]) & !self.flights.own_bits[to],
            parent: position,
            memory: self.costs.context.memory.carry(label.memory, [from, to]) | own,
            drives: label.drives + 1,
            stop: to as u16,
            launch: label.launch,
        }
    }

    /// Tries each drive from the label at `position`. While labels are still to come, it lands the
    /// drone and queues them. Afterwards it joins those from the `half` up with second halves.
    fn extend(&mut self, position: u32, half: Option<i64>) {
        let (label, flights) = (self.labels[position as usize], self.flights);
        let (context, from) = (&self.costs.context, usize::from(label.stop));
        let room = self.ceiling - label.cost - flights.floors[from];
        let drives = self.costs.drives[from].iter().take(self.effort.width.unwrap_or(usize::MAX));
        for &(reduced, to) in drives.take_while(|drive| drive.0 < room) {
            self.work += 12;
            // With revisits the truck may land anywhere, as it may when its way is read backwards.
            let is_repeat = label.memory & context.memory.bit(from, to) != 0;
            if to == flights.customer || is_repeat && (half.is_some() || !context.allows_revisits())
            {
                continue;
            }
            // The proof has paid for any drive with a negative cost.
            let mut cost = reduced.max(0) + flights.refund(from, to);
            let room = self.ceiling - label.cost - flights.floors[to];
            if cost >= room || !self.may_gain((&label, to, cost), half) {
                continue;
            }
            self.work += 25;
            cost += self.costs.states.penalty_of_drive(label.state, [from, to], room - cost);
            if cost >= room
                || !self.may_gain((&label, to, cost), half)
                || self.effort.is_elementary && self.way(&label).any(|stop| stop == to)
            {
                continue;
            }
            self.work += 60;
            let next = self.drive(position, to, cost);
            if half.is_some() {
                if half <= Some(next.cost) && to != 0 {
                    self.join(&next);
                }
                continue;
            }
            // Once the drone can land at the least cost, the truck gains nothing by going on.
            let landing = self.at_launch(to);
            let is_over = self.offer([&next, &landing], 0)
                && total([&next, &landing]) == next.cost + flights.floors[to];
            let may_go_on =
                to != 0 && !is_repeat && usize::from(next.drives) < MAX_LAPS * context.locations();
            if may_go_on
                && !is_over
                && 2 * next.cost < self.ceiling
                && !self.buckets[to].champion_dominates(&next, &self.dominance, &mut self.work)
            {
                self.queue.push(Reverse((next.cost, position, to as u16)));
            }
        }
    }

    /// Whether a drive of this `cost` may be of use.
    #[inline]
    fn may_gain(&self, (label, to, cost): (&Label, usize, i64), half: Option<i64>) -> bool {
        let context = &self.costs.context;
        let time = context.vehicles.drive(label.stop.into(), to) << context.shift;
        let drone_cost = label.drone_cost + cost - time;
        let least = self.buckets[to].least_drone_costs.last();
        match half {
            None => {
                2 * (label.cost + cost) < self.ceiling
                    || drone_cost + self.at_launch(to).drone_cost < self.ceiling
            }
            Some(_) => least.is_some_and(|least| drone_cost + least < self.ceiling),
        }
    }

    /// Keeps a label from the queue, unless another dominates it. Returns its position.
    fn settle(&mut self, (cost, parent, stop): (i64, u32, usize)) -> Option<u32> {
        self.work += 150;
        let before = self.labels.get(parent as usize);
        let label = before
            .map_or(self.at_launch(stop), |before| self.drive(parent, stop, cost - before.cost));
        // With revisits, the truck may come back to a launch but to no other stop.
        if label.cost + self.flights.floors[stop] >= self.ceiling
            || parent != NO_LABEL
                && self.buckets[stop].dominates(&label, &self.dominance, &mut self.work)
        {
            return None;
        }
        self.buckets[stop].push(label);
        self.labels.push(label);
        Some(self.labels.len() as u32 - 1)
    }

    /// Joins `label` with each second half that suits it.
    fn join(&mut self, label: &Label) {
        let stop = usize::from(label.stop);
        let cheap = self.buckets[stop]
            .labels
            .partition_point(|other| label.cost + other.cost < self.ceiling);
        for at in (0..cheap).rev() {
            let (bucket, ceiling) = (&self.buckets[stop], self.ceiling);
            if label.drone_cost + bucket.least_drone_costs[at] >= ceiling {
                break;
            }
            self.work += 5;
            let (other, room) = (bucket.labels[at], ceiling - total([label, &bucket.labels[at]]));
            if room > 0 && label.memory & other.memory == 0 {
                self.offer(
                    [label, &other],
                    self.costs.states.penalty(label.state & other.state, stop, room),
                );
            }
        }
    }

    /// Takes note of the operation that two `halves` at one stop make, if it is among the best.
    /// Returns whether it did.
    #[inline]
    fn offer(&mut self, halves: [&Label; 2], penalty: i64) -> bool {
        let (cost, customer) = (total(halves) + penalty, self.flights.customer);
        let [launch, landing] = halves.map(|half| half.launch.into());
        if cost >= self.ceiling
            || !self.costs.context.vehicles.instance.may_fly(launch, customer, landing)
        {
            return false;
        }
        let mut stops: Vec<_> = self.way(halves[0]).collect();
        stops.reverse();
        let length = stops.len();
        stops.extend(self.way(halves[1]).skip(1));
        self.work += 100;
        if !self.effort.is_elementary
            || !stops[length..].iter().any(|stop| stops[..length].contains(stop))
        {
            self.operations.insert(cost, Operation::new(stops, Some(customer)));
            if self.operations.len() > self.effort.count {
                self.operations.pop_last();
            }
            if let Some((&dearest, _)) = self
                .operations
                .last_key_value()
                .filter(|_| self.operations.len() == self.effort.count)
            {
                self.ceiling = self.ceiling.min(dearest);
            }
        }
        true
    }

    /// The stops of `label`, backwards.
    fn way<'s>(&'s self, label: &'s Label) -> impl Iterator<Item = usize> {
        let labels =
            std::iter::successors(Some(label), |label| self.labels.get(label.parent as usize));
        labels.map(|label| label.stop.into())
    }
}

/// An operation lasts as long as its slower vehicle.
#[inline]
fn total([first, second]: [&Label; 2]) -> i64 {
    (first.cost + second.cost).max(first.drone_cost + second.drone_cost)
}
